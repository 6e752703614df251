"""The server's temporary folder. The browser knows what is in it by random handles, never by path."""

from __future__ import annotations

import os
import re
import secrets
import shutil
from collections.abc import AsyncIterator
from pathlib import Path

from greychain.basics.errors import DataError, file_hint
from greychain.basics.text import Text

MEGABYTE = 1_000_000
UPLOAD_BYTES = 50 * MEGABYTE

TOO_LARGE = Text(
    "The file is larger than {limit} MB, which is the page's limit. Use `greychain forecast FILE` for it.",
    zh="文件超过 {limit} MB，这是本页面的上限。请改用命令 `greychain forecast 文件名`。",
).format(limit=UPLOAD_BYTES // MEGABYTE)
GONE = Text("The server does not have this file. Drop it in again.", zh="服务中没有这个文件，请重新拖入。")
NOT_A_FILE = Text("{path}: there is no such file. {hint}", zh="{path}：没有这个文件。{hint}")

_UNFIT = re.compile(r'[\x00-\x1f\x7f-\x9f\ud800-\udfff:*?"<>|]')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._paths: dict[str, Path] = {}

    def folder(self) -> Path:
        folder = self.root / secrets.token_hex(8)
        folder.mkdir()
        return folder

    def handle(self, path: Path) -> str:
        self._paths[handle := secrets.token_hex(16)] = path
        return handle

    def path(self, handle: str) -> Path:
        if handle not in self._paths:
            raise DataError(GONE)
        return self._paths[handle]

    def copy(self, file: Path) -> str:
        """A file that the command line or an example names."""
        if not file.is_file():
            raise DataError(NOT_A_FILE.format(path=file, hint=file_hint(file)))
        if file.stat().st_size > UPLOAD_BYTES:
            raise DataError(TOO_LARGE)
        return self.handle(Path(shutil.copyfile(file, self.folder() / file_name(file.name))))

    async def receive(self, name: str, pieces: AsyncIterator[bytes]) -> str:
        path = self.folder() / file_name(name)
        try:
            with path.open("wb") as file:
                async for piece in pieces:
                    file.write(piece)
        except BaseException:
            shutil.rmtree(path.parent)
            raise
        return self.handle(path)

    def without_folders(self, message: str) -> str:
        """A message names a file as its user does."""
        return re.sub(re.escape(f"{self.root}{os.sep}") + r"\w+[/\\]", "", message)


def file_name(name: str) -> str:
    """As near to the user's name as is safe on any system, since documents and projects show it."""
    last = _UNFIT.sub("_", re.split(r"[/\\]", name)[-1]).strip(" .").lstrip("~")
    stem, suffix = os.path.splitext(last)  # noqa: PTH122
    return f"{'_' * bool(_DEVICE.match(last))}{stem[:55] or 'data'}{suffix[:8] or '.txt'}"
