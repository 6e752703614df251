"""The page's addresses. The server keeps files, and each tab keeps its own choices."""

from __future__ import annotations

import asyncio
import json
import math
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.requests import Request
from starlette.responses import FileResponse, Response, StreamingResponse
from starlette.routing import Mount, Route

from greychain.app import project
from greychain.app.messages import failure
from greychain.app.store import GONE, TOO_LARGE, UPLOAD_BYTES, Store
from greychain.app.work import Order
from greychain.app.workers import Workers
from greychain.basics.errors import DataError, GreychainError
from greychain.basics.text import Text, in_language

PACKAGE = Path(__file__).parents[1]
STATIC = {file.name: file for file in (*(PACKAGE / "app/static").iterdir(), PACKAGE / "report/templates/shared.css")}
EXAMPLES = {file.name: file for file in (PACKAGE / "app/examples").iterdir()}
# Windows takes these from its registry, where scripts are often plain text, which a browser will not run.
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@dataclass
class Routes:
    store: Store
    workers: Workers
    first: str | None
    """The file that the command line named."""
    lang: str | None
    stop: Callable[[], None]

    def under(self, token: str) -> Starlette:
        routes = [
            Route("/", self.static),
            Route("/static/{name}", self.static),
            Route("/start", self.start, methods=["POST"]),
            Route("/upload", self.upload, methods=["POST"]),
            Route("/example", self.example, methods=["POST"]),
            Route("/open", self.open, methods=["POST"]),
            *(Route(f"/{task}", partial(self.do, task), methods=["POST"]) for task in ("read", "run", "save")),
            Route("/download", self.download),
            Route("/quit", self.quit, methods=["POST"]),
        ]
        handlers: Any = dict.fromkeys((GreychainError, ValidationError, OSError), self.refuse)
        return Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers)

    async def static(self, request: Request) -> Response:
        file = STATIC.get(request.path_params.get("name", "index.html"))
        return FileResponse(file, media_type=TYPES[file.suffix]) if file else Response(status_code=404)

    async def start(self, request: Request) -> Response:
        limit = {"bytes": UPLOAD_BYTES, "refusal": TOO_LARGE}
        return self._answer({"file": self.first, "lang": self.lang, "limit": limit})

    async def upload(self, request: Request) -> Response:
        return self._answer(await self.store.receive(request.query_params.get("name", ""), _limited(request)))

    async def example(self, request: Request) -> Response:
        if (file := EXAMPLES.get(request.query_params.get("name", ""))) is None:
            raise DataError(GONE)
        return self._answer(self.store.copy(file))

    async def open(self, request: Request) -> Response:
        """What an upload holds: data, or a project's work."""
        handle = request.query_params.get("file", "")
        file = self.store.path(handle)
        if (found := await asyncio.to_thread(project.unpack, file, self.store.folder())) is None:
            return self._answer({"name": file.name, "file": handle})
        work, results = found
        paths = {"file": work.file, "previous": work.previous, "results": results}
        handles = {key: path and self.store.handle(Path(path)) for key, path in paths.items()}
        return self._answer({"name": Path(work.file).name, **work.model_dump(), **handles})

    async def do(self, task: str, request: Request) -> Response:
        """A line of JSON for each piece of news. The browser cancels the work by hanging up."""
        order = Order.model_validate_json(b"".join([piece async for piece in _limited(request)]))
        order.work = order.work.located(self.store.path)
        arguments = (order, self.store.folder()) if task == "save" else (order,)

        async def lines() -> AsyncIterator[str]:
            async with aclosing(self.workers.do(task, *arguments)) as news:
                async for kind, content in news:
                    if await request.is_disconnected():
                        return
                    yield self._line({kind: content})

        return StreamingResponse(lines(), media_type="application/x-ndjson")

    async def download(self, request: Request) -> Response:
        handle, name = (request.query_params.get(key, "") for key in ("file", "name"))
        return FileResponse(self.store.path(handle), filename=name or "download")

    async def quit(self, request: Request) -> Response:
        return Response(self._line({"result": None}), background=BackgroundTask(self.stop))

    async def refuse(self, request: Request, error: Exception) -> Response:
        return Response(self._line({"error": failure(error)}), 413 if TOO_LARGE in error.args else 400)

    def _answer(self, result: Any) -> Response:
        return Response(self._line({"result": result}), media_type="application/json")

    def _line(self, content: Any) -> str:
        return json.dumps(self._for_browser(content)) + "\n"

    def _for_browser(self, value: Any) -> Any:
        """A `Text` goes in both languages, a path as a handle, and a number that JSON lacks as null."""
        match value:
            case Text():
                return {lang: self.store.without_folders(in_language(value, lang)) for lang in ("en", "zh")}
            case Path():
                return self.store.handle(value)
            case dict():
                return {key: self._for_browser(item) for key, item in value.items()}
            case list() | tuple():
                return [self._for_browser(item) for item in value]
            case float() if not math.isfinite(value):
                return None
        return value


async def _limited(request: Request) -> AsyncIterator[bytes]:
    if int(request.headers.get("content-length", 0)) > UPLOAD_BYTES:
        raise DataError(TOO_LARGE)
    size = 0
    async for piece in request.stream():
        if (size := size + len(piece)) > UPLOAD_BYTES:
            raise DataError(TOO_LARGE)
        yield piece
