"""Local worker processes. loky starts each afresh on every system, and needs no `__main__` guard in a script."""

from __future__ import annotations

import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import Any, Self

import loky

from greychain.basics.errors import FitError
from greychain.config.experiment import Experiment
from greychain.engines.engine import AHEAD, Done, Item
from greychain.engines.shipping import Shipment

RESTARTS = 2
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Processes:
    def __init__(self, jobs: int) -> None:
        self.workers: int = loky.cpu_count() if jobs == -1 else jobs
        self._pool: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def map(
        self, task: Callable[[Experiment, Item], Done], experiment: Experiment, items: Iterable[Item]
    ) -> Iterator[Done]:
        shipment, waiting, deaths = Shipment.of(experiment), iter(items), 0
        unfinished: deque[Item] = deque()
        futures: deque[Any] = deque()
        try:
            while True:
                unfinished.extend(islice(waiting, AHEAD * self.workers - len(unfinished)))
                if not unfinished:
                    return
                self._pool = self._pool or self._start(min(self.workers, len(unfinished)))
                try:
                    for item in list(unfinished)[len(futures) :]:
                        futures.append(self._pool.submit(shipment.run, task, item))
                    done = futures.popleft().result()
                except BrokenProcessPool as error:
                    if (deaths := deaths + 1) > RESTARTS:
                        raise FitError(
                            "worker processes keep dying, perhaps for lack of memory: try fewer jobs or a smaller "
                            "chunk size, or run without jobs to see whether a stage crashes"
                        ) from error
                    self._stop()
                    futures.clear()
                    continue
                unfinished.popleft()
                yield done
        finally:
            self._stop()

    def _start(self, workers: int) -> Any:
        # Ctrl-C reaches the whole process group. Only this process should answer it.
        ignore_interrupt = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
        return loky.ProcessPoolExecutor(workers, env=ONE_THREAD, **ignore_interrupt)

    def _stop(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=True, kill_workers=True)
            self._pool = None
