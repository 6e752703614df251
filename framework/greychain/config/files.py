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
from greychain.config.faults import Fault, refusal
from greychain.config.reader import read_yaml
from greychain.config.tree import Node, Origin, Place
from greychain.reading.sources.encodings import decode

RECORD_FORMAT = 1
NOT_AN_EXPERIMENT = (
    "this is not an experiment, which has `data:` and `models:` keys. For a data file, use `greychain forecast FILE`"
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
        return Node(place.below("config"), record["config"]), True
    if len(content) > limits.CONFIG_BYTES:
        limit = f"the file is larger than {limits.CONFIG_BYTES:,} bytes, which is the limit"
        raise _refused(place, f"{limit}. Put long series in a data file")
    return read_yaml(_text(content, place), place, faults), False


def read_record(path: Path) -> Mapping[str, Any] | None:
    place = Place(Origin(str(path)))
    # A pipe can be read only once, and that is for the experiment.
    return _record(_content(path, place), place) if os.path.isfile(path) else None  # noqa: PTH113


def located(name: str, origin: Origin, *, moved: bool) -> str:
    """An absolute path. With `moved`, a file that is gone is also sought in the origin's folder and the one above."""
    written = [origin.folder / os.path.expanduser(form) for form in (name, name.replace("\\", "/"))]  # noqa: PTH111
    candidates = list(written)
    if moved:
        candidates += [folder / written[1].name for folder in (origin.folder, origin.folder / "..")]
    found = next((path for path in candidates if os.path.exists(path)), written[0])  # noqa: PTH110
    # A link keeps its own name, which may name the series.
    return str(Path(os.path.realpath(found.parent)) / found.name)


def missing_file(path: Path) -> str:
    return f"there is no such file. {file_hint(path)}"


def _content(path: Path, place: Place) -> bytes:
    """A record is read whole. Anything else is read only far enough to see that it is too large."""
    try:
        if path.is_dir():
            raise _refused(place, "this is a folder: name the experiment file, or the run.json, in it")
        with path.open("rb") as file:
            start = file.read(limits.CONFIG_BYTES + 1)
            return start + file.read() if _RECORD_KEY.match(start) else start
    except ConfigError:
        raise
    except FileNotFoundError:
        raise _refused(place, missing_file(path)) from None
    except (OSError, ValueError) as error:
        raise _refused(place, f"the file cannot be opened ({getattr(error, 'strerror', None) or error})") from None


def _text(content: bytes, place: Place) -> str:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        # Read in some other encoding, a UTF-8 file with a stray byte would have all its names garbled.
        lenient = content.decode("utf-8", "replace")
        if len(_CHINESE.findall(lenient)) > 2 * lenient.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise _refused(place._replace(line=line), "this line is not valid UTF-8: retype it") from None
    try:
        return decode(content, None, [])
    except DataError:
        raise _refused(place, "this is not a text file, or it is damaged. Save the experiment as UTF-8 text") from None


def _record(content: bytes, place: Place) -> Mapping[str, Any] | None:
    try:
        record = json.loads(content)
    except (ValueError, RecursionError) as error:
        if not _RECORD_KEY.match(content):
            return None
        line, reason = getattr(error, "lineno", 0), getattr(error, "msg", "it is not JSON")
        raise _refused(place._replace(line=line), f"this record of a run is damaged ({reason})") from None
    if not isinstance(record, dict) or "format" not in record or "models" in record:
        return None
    if type(record["format"]) is int and record["format"] > RECORD_FORMAT:
        raise _refused(
            place,
            f"this run was recorded in format {record['format']}, by greychain {record.get('greychain', '?')}. "
            f"This version reads format {RECORD_FORMAT}: upgrade greychain",
        )
    if record["format"] != RECORD_FORMAT or not isinstance(record.get("config"), dict):
        raise _refused(place, "this record of a run is damaged (its `format` or `config` is not valid)")
    return record


def _refused(place: Place, message: str) -> ConfigError:
    return refusal([Fault(place, message)])
