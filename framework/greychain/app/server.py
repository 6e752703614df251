"""Starting and stopping the page's server, on loopback."""

from __future__ import annotations

import secrets
import socket
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import uvicorn

from greychain.app.guards import Guard
from greychain.app.routes import Routes
from greychain.app.store import Store
from greychain.app.workers import Workers

LOOPBACK = "127.0.0.1"


class Server:
    """It listens from the start, so its address may be opened before `run` is called."""

    def __init__(self, listener: socket.socket, store: Store, workers: Workers, file: Path | None, lang: str | None):
        token = secrets.token_hex(16)
        self.port: int = listener.getsockname()[1]
        self.address = f"http://{LOOPBACK}:{self.port}/{token}/"
        routes = Routes(store, workers, store.copy(file) if file else None, lang, self.stop)
        config = uvicorn.Config(
            Guard(routes.under(token), self.port, token),
            log_config=None,  # uvicorn's own needs a console, and would log the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        self._listener, self._uvicorn = listener, uvicorn.Server(config)

    def run(self) -> None:
        self._uvicorn.run([self._listener])

    def stop(self) -> None:
        self._uvicorn.should_exit = True


@contextmanager
def opened(port: int = 0, file: Path | None = None, lang: str | None = None) -> Iterator[Server]:
    """A busy port gives way to a free one. Leaving ends the workers, and deletes all that was uploaded."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError:
        listener = socket.create_server((LOOPBACK, 0))
    with (
        listener,
        tempfile.TemporaryDirectory(prefix="greychain-app-", ignore_cleanup_errors=True) as folder,
        closing(Workers()) as workers,
    ):
        yield Server(listener, Store(Path(folder).resolve()), workers, file, lang)
