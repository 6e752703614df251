"""The commands in one place, and how their errors become exit statuses."""

from __future__ import annotations

import atexit
import gc
import io
import logging
import os
import signal
import sys
import warnings
from typing import Annotated

import typer

from greychain import __version__
from greychain.basics.errors import FitError, GreychainError
from greychain.cli import configs, examples, experiments, inspect, plugins, rank
from greychain.cli.console import say, warn

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    experiments.forecast,
    experiments.run,
    examples.init,
    inspect.inspect,
    rank.rank,
    configs.check,
    configs.schema,
):
    app.command()(command)
app.add_typer(plugins.app, name="plugins")


def _show_version(asked: bool) -> None:
    if asked:
        say(f"greychain {__version__}")
        raise typer.Exit


@app.callback()
def _greychain(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show an error's traceback. Any command takes it.")] = False,
) -> None:
    """Forecast short series with chains of grey models. Start with `greychain forecast FILE` or `greychain init`."""


def _show_tracebacks() -> None:
    """A stage's exception only fails a series, so it is logged. Many series may meet the same one."""
    shown: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.msg not in shown
        shown.add(record.msg)
        return new

    logger = logging.getLogger("greychain")
    logger.setLevel(logging.DEBUG)
    logger.addFilter(is_new)
    logger.addHandler(logging.StreamHandler())


def main() -> None:
    # Searching the newly imported modules for cycles, over and over and again at exit, took a fifth of a short run.
    gc.disable()
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected, it takes the system's code page, and a Western one has no Chinese.
            if "PYTHONIOENCODING" not in os.environ and not "电".encode(stream.encoding, "ignore"):
                stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8")
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that workers and unfinished files are cleared
    warnings.showwarning = lambda message, *_, **__: warn(f"Warning: {message}")
    if "--debug" not in sys.argv:
        logging.disable()  # Dask logs a traceback for each fault that is then reported in words
    else:
        _show_tracebacks()
    arguments = [argument for argument in sys.argv[1:] if argument != "--debug"]
    try:
        app(arguments, prog_name="greychain", windows_expand_args=False)
    except Exception as error:
        if "--debug" in sys.argv:
            raise
        if isinstance(error, GreychainError | OSError):
            warn(f"Error: {error}")
            sys.exit(1 if isinstance(error, FitError) else 2)
        warn(f"Unexpected error: {type(error).__name__}: {error}\nRun the command again with --debug to see where.")
        sys.exit(1)
