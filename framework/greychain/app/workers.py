"""Processes that do the work, one task at a time. A thread could not be stopped in the middle of a fit."""

from __future__ import annotations

import asyncio
import multiprocessing
import signal
import traceback
from collections.abc import AsyncGenerator
from contextlib import suppress
from typing import Any

from greychain.app.messages import failure, message
from greychain.basics.errors import GreychainError
from greychain.basics.text import Text

KEPT_READY = 2
PULSE_SECONDS = 0.2

DIED = Text(
    "The work stopped unexpectedly, perhaps for lack of memory. Try fewer series or models.",
    zh="计算意外中止，可能是内存不足。请减少序列或模型后重试。",
)


class Workers:
    def __init__(self) -> None:
        self._idle = [_Worker()]

    async def do(self, task: str, *arguments: Any) -> AsyncGenerator[tuple[str, Any], None]:
        """`progress` several times a second, then `result` or `error`. Closing this early ends the work."""
        worker, kind, share = self._idle.pop() if self._idle else _Worker(), "progress", 0.0
        try:
            worker.pipe.send((task, arguments))
            while kind == "progress":
                if await asyncio.to_thread(worker.pipe.poll, PULSE_SECONDS):
                    kind, content = worker.pipe.recv()
                    share = content
                yield kind, share
        except (EOFError, OSError):
            yield "error", message(DIED)
        finally:
            # The last one used is the next one used, since it remembers the data and the run.
            if kind != "progress" and len(self._idle) < KEPT_READY:
                self._idle.append(worker)
            else:
                worker.end()
                self._idle = self._idle or [_Worker()]

    def close(self) -> None:
        while self._idle:
            self._idle.pop().end()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def end(self) -> None:
        self._process.kill()
        self._process.join()


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group
    from greychain.app import tasks

    tasks.warm_up()
    with suppress(EOFError, OSError):  # the server has gone
        while True:
            task, arguments = pipe.recv()
            try:
                pipe.send(("result", getattr(tasks, task)(*arguments, lambda share: pipe.send(("progress", share)))))
            except Exception as error:
                if not isinstance(error, GreychainError):
                    traceback.print_exc()
                pipe.send(("error", failure(error)))
