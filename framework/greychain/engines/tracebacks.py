"""Bringing back the tracebacks that stages log on workers, for `--debug`."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any

LOGGER = logging.getLogger("greychain")
Logged = dict[str, str]


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.logged: Logged = {}

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self.logged:
            self.logged[message] = self.format(record).removeprefix(message)


def collecting(wanted: bool, work: Callable[..., Any], *arguments: Any) -> tuple[Any, Logged]:
    """On a worker: the work's result, and what it logged."""
    collector = _Collector()
    if wanted:
        LOGGER.setLevel(logging.DEBUG)
        LOGGER.addHandler(collector)
    try:
        return work(*arguments), collector.logged
    finally:
        LOGGER.removeHandler(collector)


def submit(executor: Any, work: Callable[..., Any], *arguments: Any, **how: Any) -> Any:
    return executor.submit(collecting, LOGGER.isEnabledFor(logging.DEBUG), work, *arguments, **how)


def result_of(future: Any) -> Any:
    """The result of what `submit` sent, once its tracebacks have been logged here."""
    done, logged = future.result()
    for message, traceback in logged.items():
        LOGGER.debug(message.replace("%", "%%") + "%s", traceback)
    return done
