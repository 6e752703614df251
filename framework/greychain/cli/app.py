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
from collections.abc import Callable, Sequence
from copy import copy
from typing import Annotated

import typer

from greychain import __version__
from greychain.basics.errors import FitError, GreychainError
from greychain.basics.folders import restore
from greychain.basics.text import Caution, Text
from greychain.cli import configs, examples, experiments, inspect, plugins, rank, serve
from greychain.cli.console import WARNING, described, say, warn
from greychain.cli.data_flags import DataCommand
from greychain.cli.languages import in_both_languages, language_of, usage_error

COMMANDS: dict[str, Callable[..., None]] = {
    "forecast": experiments.forecast,
    "run": experiments.run,
    "app": serve.serve,
    "init": examples.init,
    "inspect": inspect.inspect,
    "rank": rank.rank,
    "check": configs.check,
    "schema": configs.schema,
}

ERROR = Text("Error: {error}", zh="错误：{error}")
UNEXPECTED = Text(
    "Unexpected error: {kind}: {error}\nRun the command again with --debug to see where.",
    zh="意外错误：{kind}：{error}\n加上 --debug 再运行一次，可查看出错位置。",
)

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for name, command in COMMANDS.items():
    app.command(name, cls=DataCommand)(command)
app.add_typer(plugins.app, name="plugins")
in_both_languages(app)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"greychain {__version__}")
        raise typer.Exit


@app.callback()
@described(
    Text(
        "Forecast short series with chains of grey models. Start with `greychain forecast FILE` or `greychain init`.",
        zh="用灰色模型链预测短序列。可从 `greychain forecast 文件` 或 `greychain init` 开始。",
    )
)
def _greychain(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help=Text("Show the version.", zh="显示版本。"))
    ] = False,
    debug: Annotated[
        bool,
        typer.Option(
            "--debug",
            help=Text("Show an error's traceback. Any command takes it.", zh="显示错误的调用栈。所有命令均可使用。"),
        ),
    ] = False,
) -> None:
    pass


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
    warnings.showwarning = lambda message, *_, **__: warn(Caution(WARNING, WARNING.zh).format(note=message))
    if "--debug" not in sys.argv:
        logging.disable()  # Dask logs a traceback for each fault that is then reported in words
    else:
        _show_tracebacks()
    sys.exit(run_command(sys.argv[1:]))


def run_command(arguments: Sequence[str]) -> int:
    """One command, in this process, and its exit status."""
    with language_of(arguments):
        try:
            for argument in arguments:  # any may name a folder of results, or a file in one
                restore(argument.removeprefix("--out="))
            given = [argument for argument in arguments if argument != "--debug"]
            return _only(given)(given, prog_name="greychain", windows_expand_args=False, standalone_mode=False) or 0
        except Exception as error:
            if usage := usage_error(error):
                warn(usage)
                return 2
            if "--debug" in arguments:
                raise
            if isinstance(error, GreychainError | OSError):
                warn(ERROR.format(error=error))
                return 1 if isinstance(error, FitError) else 2
            warn(UNEXPECTED.format(kind=type(error).__name__, error=error))
            return 1


def _only(arguments: Sequence[str]) -> typer.Typer:
    """Typer would build every command in order to run one, which is a thirtieth of a short run."""
    asked = [command for command in app.registered_commands if [command.name] == arguments[:1]]
    if not asked:
        return app
    lean = copy(app)
    lean.registered_commands, lean.registered_groups = asked, []
    return lean
