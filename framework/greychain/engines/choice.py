"""From the user's options to an engine."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from greychain.basics.errors import ConfigError
from greychain.engines.engine import Engine, InProcess

MOST_JOBS = 1024


@dataclass(frozen=True)
class Resources:
    jobs: int = 1
    scheduler: Any = None
    chunk_size: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.jobs, Integral) or not (1 <= self.jobs <= MOST_JOBS or self.jobs == -1):
            raise ConfigError(f"jobs must be from 1 to {MOST_JOBS}, or -1 for one a core, not {self.jobs!r}")
        if self.chunk_size is not None and (not isinstance(self.chunk_size, Integral) or self.chunk_size < 1):
            raise ConfigError(f"the chunk size must be a number of series, 1 or more, not {self.chunk_size!r}")
        if self.jobs != 1 and self.scheduler is not None:
            raise ConfigError("give either jobs (local processes) or a scheduler (a Dask cluster), not both")


def open_engine(resources: Resources) -> AbstractContextManager[Engine]:
    if resources.scheduler is not None:
        from greychain.engines.cluster import connected

        return connected(resources.scheduler)
    if resources.jobs != 1:
        from greychain.engines.processes import Processes

        return Processes(resources.jobs)
    return nullcontext(InProcess())
