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
from greychain.config.experiment import Experiment
from greychain.engines.engine import AHEAD, Done, Item
from greychain.engines.shipping import Shipment

CONNECT_SECONDS = 4
NO_WORKER_SECONDS = 30


@contextmanager
def connected(scheduler: Any) -> Iterator[Cluster]:
    """A `Client` of the caller's is left open."""
    try:
        import distributed
    except ImportError:
        raise ConfigError('a scheduler needs Dask. Install it with: pip install "greychain[dask]"') from None
    with ExitStack() as stack:
        if not isinstance(scheduler, distributed.Client):
            if not scheduler:  # Dask would start a cluster of its own
                raise ConfigError("the scheduler's address is empty: give one such as tcp://127.0.0.1:8786")
            try:
                if isinstance(scheduler, str):  # a Client that meets a malformed address cannot be closed
                    distributed.comm.get_address_host_port(scheduler)
                client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, TypeError) as error:
                raise ConfigError(
                    f"cannot reach a Dask scheduler at {scheduler}: {str(error).partition(chr(10))[0]}. Check the "
                    "address and that `dask scheduler` is running, or use --jobs to work on this machine"
                ) from None
            scheduler = stack.enter_context(client)
        elif scheduler.status != "running":
            raise ConfigError(f"the Dask client is {scheduler.status}: open a new one")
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
                    futures.append(self._client.submit(shipment.run, task, item, pure=False))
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
                    raise ConfigError(
                        f"the Dask scheduler has had no workers for {NO_WORKER_SECONDS} seconds: start some with "
                        "`dask worker ADDRESS`"
                    )
            return future.result()
        except KilledWorker as error:
            raise FitError(
                "several workers died on one chunk: give them more memory, or use a smaller chunk size"
            ) from error
        except (CancelledError, ConnectionError) as error:
            raise ConfigError("the connection to the Dask scheduler was lost: restart it, and run again") from error
        except ImportError as error:
            raise ConfigError(f"a worker lacks '{error.name}': install the same packages on every worker") from error

    def _threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError
        return sum(self._client.nthreads().values())
