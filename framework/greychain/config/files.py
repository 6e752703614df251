"""Opening an experiment file or a run's record, and finding the files that they name."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from greychain.basics import limits
from greychain.basics.errors import ConfigError, DataError, file_hint
from greychain.basics.folders import restore
from greychain.basics.text import Text
from greychain.basics.validation import AT_PATH
from greychain.chain.tree import Node, Origin, Place
from greychain.config.faults import Fault, refusal
from greychain.config.reader import read_yaml
from greychain.reading.sources.encodings import decode
from greychain.registry.names import as_recorded

RECORD_FORMAT = 2  # format 1 differs only in lacking keys, which take their defaults

NOT_AN_EXPERIMENT = Text(
    "this is not an experiment, which has `data:` and `models:` keys. For a data file, use `greychain forecast FILE`",
    zh="这不是实验文件，实验文件应有 `data:` 和 `models:` 两个键。若是数据文件，请用 `greychain forecast 文件`",
)
TOO_LARGE = Text(
    "the file is larger than {most:,} bytes, which is the limit. Put long series in a data file",
    zh="文件超过了 {most:,} 字节的上限。请把长序列放在数据文件中",
)
NO_FILE = Text("there is no such file. {hint}", zh="找不到该文件。{hint}")
IS_FOLDER = Text(
    "this is a folder: name the experiment file, or the run.json, in it",
    zh="这是一个文件夹：请指明其中的实验文件或 run.json",
)
CANNOT_OPEN = Text("the file cannot be opened ({reason})", zh="无法打开该文件（{reason}）")
NOT_UTF8 = Text("this line is not valid UTF-8: retype it", zh="此行不是有效的 UTF-8：请重新输入")
NOT_TEXT = Text(
    "this is not a text file, or it is damaged. Save the experiment as UTF-8 text",
    zh="这不是文本文件，或文件已损坏。请把实验另存为 UTF-8 文本",
)
DAMAGED = Text("this record of a run is damaged ({reason})", zh="此运行记录已损坏（{reason}）")
NOT_JSON = Text("it is not JSON", zh="不是 JSON")
BAD_KEYS = Text("its `format` or `config` is not valid", zh="其 `format` 或 `config` 无效")
OF_RANKING = Text(
    "this is the record of `greychain rank`, not of an experiment: to repeat it, give that command again",
    zh="这是 `greychain rank` 的记录，不是实验：若要重做，请再次运行该命令",
)
TOO_NEW = Text(
    "this run was recorded in format {format}, by greychain {version}. This version reads up to format {ours}: "
    "upgrade greychain",
    zh="该次运行由 greychain {version} 以格式 {format} 记录，而当前版本最高只能读取格式 {ours}：请升级 greychain",
)
_RECORD_KEY = re.compile(rb'\A(\xef\xbb\xbf)?\s*\{\s*"(format|greychain|config|versions)"\s*:')
_CHINESE = re.compile("[\u4e00-\u9fff]")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


def read_file(path: Path, faults: list[Fault]) -> tuple[Node, bool]:
    """The experiment in a file, and whether the file is a run's record."""
    place = Place(Origin(str(path), path.parent))
    if path.suffix.lower() in _TABLES:
        raise _refused(place, NOT_AN_EXPERIMENT)
    content = _content(path, place)
    if (record := _record(content, place)) is not None:
        return Node(place.below("config"), as_recorded(record["config"], record.get("plugins"))), True
    if len(content) > limits.CONFIG_BYTES:
        raise _refused(place, TOO_LARGE.format(most=limits.CONFIG_BYTES))
    return read_yaml(_text(content, place), place, faults), False


def read_record(path: Path) -> Mapping[str, Any] | None:
    place = Place(Origin(str(path)))
    restore(path)
    # A pipe can be read only once, and that is for the experiment.
    return _record(_content(path, place), place) if os.path.isfile(path) else None  # noqa: PTH113


def located(name: str, origin: Origin, *, moved: bool) -> str:
    """An absolute path. With `moved`, a file that is gone is also sought in the origin's folder and the one above."""
    written = [origin.folder / os.path.expanduser(form) for form in (name, name.replace("\\", "/"))]  # noqa: PTH111
    restore(written[0])
    candidates = list(written)
    if moved:
        candidates += [folder / written[1].name for folder in (origin.folder, origin.folder / "..")]
    found = next((path for path in candidates if os.path.exists(path)), written[0])  # noqa: PTH110
    # A link keeps its own name, which may name the series.
    return str(Path(os.path.realpath(found.parent)) / found.name)


def missing_file(path: Path) -> str:
    return AT_PATH.format(path=path, message=NO_FILE.format(hint=file_hint(path)))


def _content(path: Path, place: Place) -> bytes:
    """A record is read whole. Anything else is read only far enough to see that it is too large."""
    try:
        if path.is_dir():
            raise _refused(place, IS_FOLDER)
        with path.open("rb") as file:
            start = file.read(limits.CONFIG_BYTES + 1)
            return start + file.read() if _RECORD_KEY.match(start) else start
    except ConfigError:
        raise
    except FileNotFoundError:
        raise _refused(place, NO_FILE.format(hint=file_hint(path))) from None
    except (OSError, ValueError) as error:
        raise _refused(place, CANNOT_OPEN.format(reason=getattr(error, "strerror", None) or error)) from None


def _text(content: bytes, place: Place) -> str:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        # Read in some other encoding, a UTF-8 file with a stray byte would have all its names garbled.
        lenient = content.decode("utf-8", "replace")
        if len(_CHINESE.findall(lenient)) > 2 * lenient.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise _refused(place._replace(line=line), NOT_UTF8) from None
    try:
        return decode(content, None, [])
    except DataError:
        raise _refused(place, NOT_TEXT) from None


def _record(content: bytes, place: Place) -> Mapping[str, Any] | None:
    try:
        record = json.loads(content)
    except (ValueError, RecursionError) as error:
        if not _RECORD_KEY.match(content):
            return None
        line, reason = getattr(error, "lineno", 0), getattr(error, "msg", NOT_JSON)
        raise _refused(place._replace(line=line), DAMAGED.format(reason=reason)) from None
    if isinstance(record, dict) and {"greychain", "rank", "files"} <= record.keys():
        raise _refused(place, OF_RANKING)
    if not isinstance(record, dict) or "format" not in record or "models" in record:
        return None
    if type(record["format"]) is int and record["format"] > RECORD_FORMAT:
        version = record.get("greychain", "?")
        raise _refused(place, TOO_NEW.format(format=record["format"], version=version, ours=RECORD_FORMAT))
    if record["format"] not in range(1, RECORD_FORMAT + 1) or not isinstance(record.get("config"), dict):
        raise _refused(place, DAMAGED.format(reason=BAD_KEYS))
    return record


def _refused(place: Place, message: str) -> ConfigError:
    return refusal([Fault(place, message)])
