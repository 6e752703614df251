"""Local worker processes. loky starts each afresh on every system, and needs no `__main__` guard in a script."""

from __future__ import annotations

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from itertools import islice
from multiprocessing import Pipe
from typing import Any, Self

import loky

from greychain.basics.errors import FitError
from greychain.basics.text import Text
from greychain.config.experiment import Experiment
from greychain.engines.engine import AHEAD, Done, Item
from greychain.engines.shipping import Shipment
from greychain.engines.tracebacks import result_of, submit

RESTARTS = 2
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

DYING = Text(
    "worker processes keep dying, perhaps for lack of memory: try fewer jobs or a smaller chunk size, or run without "
    "jobs to see whether a stage crashes",
    zh="工作进程反复退出，可能是内存不足：请减小 --jobs 或 --chunk-size，或不用 --jobs 运行，看是否有环节崩溃",
)


class Processes:
    def __init__(self, jobs: int) -> None:
        self.workers: int = loky.cpu_count() if jobs == -1 else jobs
        self._pool: Any = None

    def __enter__(self) -> Self:
        self._lifeline, self._held = Pipe(duplex=False)
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        self._lifeline.close()
        self._held.close()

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
                        futures.append(submit(self._pool, shipment.run, task, item))
                    done = result_of(futures.popleft())
                except BrokenProcessPool as error:
                    if (deaths := deaths + 1) > RESTARTS:
                        raise FitError(DYING) from error
                    self._stop()
                    futures.clear()
                    continue
                unfinished.popleft()
                yield done
        finally:
            self._stop()

    def _start(self, workers: int) -> Any:
        return loky.ProcessPoolExecutor(workers, env=ONE_THREAD, initializer=_serve, initargs=(self._lifeline,))

    def _stop(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=True, kill_workers=True)
            self._pool = None


def _serve(lifeline: Any) -> None:
    """In a new worker. The pipe's other end closes when the parent dies, however it dies."""

    def leave_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the parent alone should answer
