"""The interface that every engine has, and the engine that needs nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeAlias, TypeVar

from greychain.config.experiment import Experiment

Item = TypeVar("Item")
Done = TypeVar("Done")
Progress: TypeAlias = Callable[[float], None]
"""Is told the share of the work that is done."""

AHEAD = 4  # tasks handed out for each worker: enough to keep it busy, and few enough to bound memory


class Engine(Protocol):
    workers: int

    def map(
        self, task: Callable[[Experiment, Item], Done], experiment: Experiment, items: Iterable[Item]
    ) -> Iterator[Done]:
        """The task's result for each item, in order. A task may be run twice, if its worker dies."""


class InProcess:
    workers = 1

    def map(
        self, task: Callable[[Experiment, Item], Done], experiment: Experiment, items: Iterable[Item]
    ) -> Iterator[Done]:
        return (task(experiment, item) for item in items)
