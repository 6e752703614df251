"""Changing a folder of results safely: one save at a time, and moves that can be undone even after a kill."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, in_language

LOCK = ".greychain-lock"
JOURNAL = ".greychain-moves.json"
SCRATCH = ".greychain-save-"
PATIENT_SECONDS = 10

WAITING = Text("waiting for another run to finish saving in {folder}", zh="正在等待另一次运行保存完毕：{folder}")
NOT_RESTORED = Text(
    "a save in {folder} was cut short, and the earlier results cannot be put back ({error}): close any that is open "
    "in Excel, check that the folder can be written to, and try again",
    zh="{folder} 中的一次保存被中断，且无法恢复先前的结果（{error}）：请关闭在 Excel 中打开的结果文件，"
    "确认该文件夹可写，然后重试",
)


class Move(NamedTuple):
    """Within one folder, by relative names."""

    source: str
    target: str
    digest: str | None = None
    """Of a new file, so that undoing its arrival never takes away what the user has since changed."""


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Sole use of the folder. The system frees the lock of a killed process, whose work is then cleared away."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(PATIENT_SECONDS)
    except Timeout:
        warnings.warn(in_language(WAITING.format(folder=folder)), stacklevel=1)
        lock.acquire()
    try:
        _clear(folder)
        try:
            yield
        finally:
            _clear(folder)
    finally:
        if os.name != "nt":  # there filelock removes it; here it sees that a file it waited on is gone, and tries again
            (folder / LOCK).unlink(missing_ok=True)
        lock.release()


def restore(path: str | os.PathLike[str]) -> None:
    """Before reading a folder of results, or a file in one: undo a killed save there, or wait for a live one."""
    for folder in (Path(path), Path(path).parent):
        if os.path.exists(folder / JOURNAL):  # noqa: PTH110 (Path.exists raises on a name that is too long)
            try:
                with locked(folder):
                    pass
            except OSError as error:
                raise ConfigError(NOT_RESTORED.format(folder=folder, error=error)) from None


def move_all(folder: Path, moves: Sequence[Move], scratch: Path) -> None:
    """Under the lock. While the journal stands the moves have not counted, and whoever next sees it undoes them."""
    (scratch / JOURNAL).write_text(json.dumps(moves), encoding="ascii")
    (scratch / JOURNAL).replace(folder / JOURNAL)
    for source, target, _ in moves:
        (folder / target).parent.mkdir(parents=True, exist_ok=True)
        (folder / source).replace(folder / target)
    (folder / JOURNAL).unlink()


def _clear(folder: Path) -> None:
    """Each step can be taken twice, so this too may be killed."""
    for move in reversed(_journal(folder)):
        source, target = folder / move.source, folder / move.target
        if target.is_file() and not source.exists() and move.digest in (None, file_digest(target)):
            try:
                source.parent.mkdir(parents=True, exist_ok=True)
                target.replace(source)
            except OSError as error:
                raise ConfigError(NOT_RESTORED.format(folder=folder, error=error)) from None
            if target.parent != folder:
                with suppress(OSError):
                    target.parent.rmdir()
    (folder / JOURNAL).unlink(missing_ok=True)
    for scratch in list(folder.glob(f"{SCRATCH}*")):
        with suppress(OSError):
            # Renamed first, so that a worker that is still writing cannot add to it.
            scratch = scratch.rename(f"{scratch}-done")
        shutil.rmtree(scratch, ignore_errors=True)


def _journal(folder: Path) -> list[Move]:
    """The folder may have come from anyone, so no move may lead out of it."""
    try:
        moves, home = [Move(*move) for move in json.loads((folder / JOURNAL).read_bytes())], folder.resolve()
        return [move for move in moves if all((home / name).parent.resolve().is_relative_to(home) for name in move[:2])]
    except (FileNotFoundError, ValueError, TypeError):
        return []
