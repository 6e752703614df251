"""Replacing a folder's earlier results all at once, and nothing else in it.

Files are written to a hidden folder inside the target and then moved. `run.json` lists each with its hash, which is how
the next save tells its own files from the user's.
"""

from __future__ import annotations

import hashlib
import json
import uuid
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from greychain.basics.errors import ConfigError
from greychain.basics.folders import SCRATCH, Move, file_digest, locked, move_all
from greychain.basics.text import Text, in_language

RECORD = "run.json"

CANNOT_WRITE = Text(
    "cannot write to {folder} ({reason}): choose another folder", zh="无法写入 {folder}（{reason}）：请另选文件夹"
)
IS_INPUT = Text(
    "{file} is an input of this run, and would be replaced: choose another folder",
    zh="{file} 是本次运行的输入，保存会将其覆盖：请另选文件夹",
)
NOT_OURS = Text(
    "{file} is not from an earlier run, and would be replaced: move it, or choose another folder",
    zh="{file} 并非先前运行的结果，保存会将其覆盖：请把它移走，或另选文件夹",
)
KEPT = Text(
    "{file} was changed after it was saved, so it is kept as {name}", zh="{file} 在保存之后被修改过，已保留为 {name}"
)


@contextmanager
def staged(folder: Path, inputs: Sequence[Path]) -> Iterator[Staging]:
    """Holds the folder's lock. Unless the staged files are committed, the folder is left as it was."""
    with ExitStack() as stack:
        stack.callback(_remove_empty, [one for one in (folder, *folder.parents) if not one.exists()])
        staging = Staging(folder, inputs)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder))
            staging.path.mkdir(parents=True)
        except OSError as error:
            raise ConfigError(CANNOT_WRITE.format(folder=folder, reason=error.strerror)) from None
        yield staging


class Staging:
    def __init__(self, folder: Path, inputs: Sequence[Path]) -> None:
        self.folder, self._inputs = folder, inputs
        self._scratch = f"{SCRATCH}{uuid.uuid4().hex[:12]}"
        self.path = folder / self._scratch / "new"
        """Where to write."""

    def check(self, names: Iterable[str]) -> None:
        """Refuse if one of these files, or a folder above it, is the user's."""
        ours = self._earlier()
        for name in names:
            target = self.folder / name
            if self._is_input(target):
                raise ConfigError(IS_INPUT.format(file=target))
            in_the_way = [above for above in PurePosixPath(name).parents if (self.folder / above).is_file()]
            if in_the_way or target.is_dir() or ((target.exists() or target.is_symlink()) and name not in ours):
                raise ConfigError(NOT_OURS.format(file=self.folder / (in_the_way[0] if in_the_way else name)))

    def digests(self) -> dict[str, str]:
        files = sorted(file for file in self.path.rglob("*") if file.is_file())
        return {file.relative_to(self.path).as_posix(): file_digest(file) for file in files}

    def commit(self, files: Mapping[str, str]) -> list[Path]:
        """Move these files into place. The record leaves first and comes last, so it never lists absent files."""
        arriving = {**files, RECORD: file_digest(self.path / RECORD)}
        self.check(arriving)
        leaving, kept = [], []
        for name, digest in self._earlier().items():
            old = self.folder / name
            if not old.is_file() or self._is_input(old):
                continue
            if file_digest(old) == digest:
                leaving.append(Move(name, f"{self._scratch}/old/{name}"))
            elif name in arriving:
                kept.append(Move(name, _free_name(old).relative_to(self.folder).as_posix()))
        moves = sorted(leaving + kept, key=lambda move: move.source != RECORD)
        moves += [Move(f"{self._scratch}/new/{name}", name, digest) for name, digest in arriving.items()]
        move_all(self.folder, moves, self.path.parent)
        for move in kept:
            warnings.warn(in_language(KEPT.format(file=self.folder / move.source, name=move.target)), stacklevel=2)
        _remove_empty(sorted({(self.folder / move.source).parent for move in leaving} - {self.folder}, reverse=True))
        return [self.folder / name for name in arriving]

    def _earlier(self) -> dict[str, str | None]:
        """The files of the last save, with their hashes."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            content = json.loads((record := self.folder / RECORD).read_bytes())
            if content["greychain"]:
                files = {name: digest for name, digest in content["files"].items() if _is_inside(name)}
                return files | {RECORD: file_digest(record) if content == sealed(content) else None}
        return {}

    def _is_input(self, file: Path) -> bool:
        real = file.resolve()
        return any(real.is_relative_to(path.resolve()) or _same_file(file, path) for path in self._inputs)


def sealed(record: Mapping[str, Any]) -> dict[str, Any]:
    """A record with a hash of its own content, since it cannot list itself among the files."""
    content = {key: value for key, value in record.items() if key != "checksum"}
    return {**content, "checksum": hashlib.sha256(json.dumps(content).encode()).hexdigest()}


def _remove_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _is_inside(name: str) -> bool:
    return not (name.startswith("/") or ".." in name or "\\" in name or ":" in name)


def _same_file(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _free_name(file: Path) -> Path:
    names = (file.with_stem(f"{file.stem}-edited{'' if number == 1 else number}") for number in count(1))
    return next(name for name in names if not name.exists())
