"""Workers of a dask.distributed cluster."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any

from greychain.basics.errors import ConfigError, FitError
from greychain.basics.text import Text
from greychain.config.experiment import Experiment
from greychain.engines.engine import AHEAD, Done, Item
from greychain.engines.shipping import Shipment
from greychain.engines.tracebacks import result_of, submit

CONNECT_SECONDS = 4
NO_WORKER_SECONDS = 30

NO_DASK = Text(
    'a scheduler needs Dask. Install it with: pip install "greychain[dask]"',
    zh='使用调度器需要 Dask。安装命令：pip install "greychain[dask]"',
)
NO_ADDRESS = Text(
    "the scheduler's address is empty: give one such as tcp://127.0.0.1:8786",
    zh="调度器地址为空：请给出形如 tcp://127.0.0.1:8786 的地址",
)
UNREACHABLE = Text(
    "cannot reach a Dask scheduler at {address}: {reason}. Check the address and that `dask scheduler` is running, or "
    "use --jobs to work on this machine",
    zh="无法连接 {address} 的 Dask 调度器（{reason}）。请检查地址并确认 `dask scheduler` 正在运行，"
    "或改用 --jobs 在本机计算",
)
CLOSED = Text("the Dask client is {status}: open a new one", zh="Dask 客户端的状态为 {status}：请新建一个")
NO_WORKERS = Text(
    "the Dask scheduler has had no workers for {seconds} seconds: start some with `dask worker ADDRESS`",
    zh="Dask 调度器已有 {seconds} 秒没有工作进程：请用 `dask worker 地址` 启动",
)
DIED = Text(
    "several workers died on one chunk: give them more memory, or use a smaller chunk size",
    zh="多个工作进程在同一工作单元上退出：请增加其内存，或减小 --chunk-size",
)
LOST = Text(
    "the connection to the Dask scheduler was lost: restart it, and run again",
    zh="与 Dask 调度器的连接已断开：请重启调度器后再运行",
)
LACKS = Text(
    "a worker lacks '{name}': install the same packages on every worker",
    zh="某个工作进程缺少“{name}”：请在所有工作节点上安装相同的包",
)


@contextmanager
def connected(scheduler: Any) -> Iterator[Cluster]:
    """A `Client` of the caller's is left open."""
    try:
        import distributed
    except ImportError:
        raise ConfigError(NO_DASK) from None
    with ExitStack() as stack:
        if not isinstance(scheduler, distributed.Client):
            if not scheduler:  # Dask would start a cluster of its own
                raise ConfigError(NO_ADDRESS)
            try:
                if isinstance(scheduler, str):  # a Client that meets a malformed address cannot be closed
                    distributed.comm.get_address_host_port(scheduler)
                client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, TypeError) as error:
                raise ConfigError(UNREACHABLE.format(address=scheduler, reason=str(error).partition("\n")[0])) from None
            scheduler = stack.enter_context(client)
        elif scheduler.status != "running":
            raise ConfigError(CLOSED.format(status=scheduler.status))
        yield Cluster(scheduler)


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self.workers = max(self._threads(), 1)

    def map(
        self, task: Callable[[Experiment, Item], Done], experiment: Experiment, items: Iterable[Item]
    ) -> Iterator[Done]:
        """An item travels inside its task and is not scattered, so the scheduler can redo a dead worker's tasks."""
        shipment, waiting = Shipment.of(experiment), iter(items)
        futures: deque[Any] = deque()
        try:
            while True:
                for item in islice(waiting, AHEAD * self.workers - len(futures)):
                    futures.append(submit(self._client, shipment.run, task, item, pure=False))
                if not futures:
                    return
                yield self._result(futures[0])
                futures.popleft().release()
        finally:
            with suppress(Exception):  # the scheduler may be gone
                self._client.cancel(list(futures))

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        staffed, finished = time.monotonic(), threading.Event()
        future.add_done_callback(lambda _: finished.set())
        try:
            while not finished.wait(1):
                if threads := self._threads():
                    self.workers, staffed = threads, time.monotonic()
                elif time.monotonic() - staffed > NO_WORKER_SECONDS:
                    raise ConfigError(NO_WORKERS.format(seconds=NO_WORKER_SECONDS))
            return result_of(future)
        except KilledWorker as error:
            raise FitError(DIED) from error
        except (CancelledError, ConnectionError) as error:
            raise ConfigError(LOST) from error
        except ImportError as error:
            raise ConfigError(LACKS.format(name=error.name)) from error

    def _threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError
        return sum(self._client.nthreads().values())
