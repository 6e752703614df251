"""Replacing a folder's earlier results all at once, and nothing else in it.

Files are written to a hidden folder inside the target and then moved. `run.json` lists each with its hash, which is how
the next save tells its own files from the user's.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import time
import uuid
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any, Self

from greychain.basics.errors import ConfigError
from greychain.output.digests import file_digest

RECORD = "run.json"
PREFIX = ".greychain-"
ABANDONED_SECONDS = 7 * 24 * 3600


class Staging:
    def __init__(self, folder: Path, inputs: Sequence[Path]) -> None:
        self.folder, self._inputs = folder, inputs
        self._root = folder / f"{PREFIX}{uuid.uuid4().hex[:12]}"
        self.path = self._root / "new"
        """Where to write."""

    def __enter__(self) -> Self:
        self._made = [folder for folder in (self.folder, *self.folder.parents) if not folder.exists()]
        try:
            self.path.mkdir(parents=True)
        except OSError as error:
            raise ConfigError(f"cannot write to {self.folder} ({error.strerror}): choose another folder") from None
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            # Renamed first, so that a worker that is still writing cannot add to it.
            self._root = self._root.rename(f"{self._root}-done")
        shutil.rmtree(self._root, ignore_errors=True)
        for folder in self._made:
            with suppress(OSError):
                folder.rmdir()

    def check(self, names: Iterable[str]) -> None:
        """Refuse if one of these files, or a folder above it, is the user's."""
        ours = self._earlier()
        for name in names:
            target = self.folder / name
            if self._is_input(target):
                raise ConfigError(f"{target} is an input of this run, and would be replaced: choose another folder")
            in_the_way = [above for above in PurePosixPath(name).parents if (self.folder / above).is_file()]
            if in_the_way or target.is_dir() or ((target.exists() or target.is_symlink()) and name not in ours):
                raise ConfigError(
                    f"{self.folder / (in_the_way[0] if in_the_way else name)} is not from an earlier run, and would be "
                    "replaced: move it, or choose another folder"
                )

    def digests(self) -> dict[str, str]:
        files = sorted(file for file in self.path.rglob("*") if file.is_file())
        return {file.relative_to(self.path).as_posix(): file_digest(file) for file in files}

    def commit(self, names: Sequence[str]) -> list[Path]:
        """Move the named files into place. If anything goes wrong, every move is undone."""
        self.check(names)
        moves, kept = [], []
        for name, digests in self._earlier().items():
            old = self.folder / name
            if not old.is_file() or self._is_input(old):
                continue
            if file_digest(old) in digests:
                moves.append((old, self._root / "old" / name))
            elif name in names:
                kept.append((old, _free_name(old)))
        arrivals = [(self.path / name, self.folder / name) for name in names]
        _move_all(moves + kept + arrivals)
        for old, new in kept:
            warnings.warn(f"{old} was changed after it was saved, so it is kept as {new.name}", stacklevel=2)
        self._tidy([old for old, _ in moves])
        return [target for _, target in arrivals]

    def _earlier(self) -> dict[str, set[str]]:
        """The files of earlier saves, with their hashes. A save that was killed leaves its record in its own folder."""
        found: dict[str, set[str]] = {}
        abandoned = [file for file in self.folder.glob(f"{PREFIX}*/*/{RECORD}") if self._root not in file.parents]
        for record in [*abandoned, self.folder / RECORD]:
            with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
                content = json.loads(record.read_bytes())
                if content["greychain"]:
                    for name, digest in content["files"].items():
                        if _is_inside(name):
                            found.setdefault(name, set()).add(digest)
                    if record.parent == self.folder:
                        found[RECORD] = {file_digest(record)} if content == sealed(content) else set()
        return found

    def _is_input(self, file: Path) -> bool:
        real = file.resolve()
        return any(real.is_relative_to(path.resolve()) or _same_file(file, path) for path in self._inputs)

    def _tidy(self, removed: Iterable[Path]) -> None:
        for folder in {file.parent for file in removed} - {self.folder}:
            with suppress(OSError):
                folder.rmdir()
        for leftover in self.folder.glob(f"{PREFIX}*"):
            with suppress(OSError):
                if (leftover / "new").is_dir() and time.time() - leftover.stat().st_mtime > ABANDONED_SECONDS:
                    shutil.rmtree(leftover)


def sealed(record: Mapping[str, Any]) -> dict[str, Any]:
    """A record with a hash of its own content, since it cannot list itself among the files."""
    content = {key: value for key, value in record.items() if key != "checksum"}
    return {**content, "checksum": hashlib.sha256(json.dumps(content).encode()).hexdigest()}


def _move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    begun: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                shutil.move(target, source)
        raise


def _is_inside(name: str) -> bool:
    return not (name.startswith("/") or ".." in name or "\\" in name or ":" in name)


def _same_file(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _free_name(file: Path) -> Path:
    names = (file.with_stem(f"{file.stem}-edited{'' if number == 1 else number}") for number in count(1))
    return next(name for name in names if not name.exists())
