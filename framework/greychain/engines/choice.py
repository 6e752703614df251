"""From the user's options to an engine."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.engines.engine import Engine, InProcess

MOST_JOBS = 1024

BAD_JOBS = Text(
    "jobs must be from 1 to {most}, or -1 for one a core, not {given!r}",
    zh="jobs 应在 1 到 {most} 之间，或为 -1（每核一个），而不是 {given!r}",
)
BAD_CHUNK_SIZE = Text(
    "the chunk size must be a number of series, 1 or more, not {given!r}",
    zh="工作单元的大小是序列的个数，至少为 1，而不是 {given!r}",
)
BOTH = Text(
    "give either jobs (local processes) or a scheduler (a Dask cluster), not both",
    zh="jobs（本机进程）与 scheduler（Dask 集群）只能二选一",
)


@dataclass(frozen=True)
class Resources:
    jobs: int = 1
    scheduler: Any = None
    chunk_size: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.jobs, Integral) or not (1 <= self.jobs <= MOST_JOBS or self.jobs == -1):
            raise ConfigError(BAD_JOBS.format(most=MOST_JOBS, given=self.jobs))
        if self.chunk_size is not None and (not isinstance(self.chunk_size, Integral) or self.chunk_size < 1):
            raise ConfigError(BAD_CHUNK_SIZE.format(given=self.chunk_size))
        if self.jobs != 1 and self.scheduler is not None:
            raise ConfigError(BOTH)


def open_engine(resources: Resources) -> AbstractContextManager[Engine]:
    if resources.scheduler is not None:
        from greychain.engines.cluster import connected

        return connected(resources.scheduler)
    if resources.jobs != 1:
        from greychain.engines.processes import Processes

        return Processes(resources.jobs)
    return nullcontext(InProcess())
