"""A path to a table. The first bytes decide the format, since downloads are often misnamed."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from greychain.basics.errors import DataError, file_hint
from greychain.reading.layout.finder import find_table
from greychain.reading.sources.clean_csv import read_clean_csv
from greychain.reading.sources.delimited import read_text
from greychain.reading.sources.encodings import as_utf8
from greychain.reading.sources.parquet import read_parquet
from greychain.reading.spec import DataSpec, option
from greychain.reading.table import Table

_PARQUET = b"PAR1"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ARCHIVES = (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"Rar!", b"7z\xbc\xaf", b"%PDF")


def read_file(name: str, spec: DataSpec, notes: list[str]) -> Table:
    path = Path(os.path.expanduser(name))  # noqa: PTH111 - Path's own raises for a name such as ~$book.xlsx
    if path.suffix.lower() in (".yaml", ".yml"):
        raise DataError(f"This is an experiment's config, not a table. Run it with: greychain run {name}")
    data = sys.stdin.buffer.read() if name == "-" else _content(path)
    if isinstance(data, Path) or data.startswith(_PARQUET):
        return read_parquet(data, spec)
    if data.startswith(_WORKBOOKS):
        from greychain.reading.sources.workbook import read_workbook

        return read_workbook(data, spec, notes)
    if data.startswith(_ARCHIVES):
        raise DataError("This is an archive or a PDF, not a table. Unpack it, or save the table as CSV or xlsx.")
    if spec.sheet is not None:
        raise DataError(f"This is a text file, which has no sheets. Leave out {option('sheet', spec.sheet)}.")
    utf8 = as_utf8(data, spec.encoding, notes)
    as_stored = path.absolute() if utf8 is data and name != "-" and path.is_file() else None
    return read_clean_csv(utf8, spec, as_stored) or find_table(read_text(utf8.decode(), spec), spec, notes)


def _content(path: Path) -> bytes | Path:
    """The bytes of a file, or the path itself where pyarrow is to read it."""
    try:
        if path.is_dir():
            return path
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                if file.read(len(_PARQUET)) == _PARQUET:
                    return path
        return path.read_bytes()
    except FileNotFoundError:
        raise DataError(f"There is no such file. {file_hint(path)}") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"The file cannot be opened ({reason}). If a spreadsheet has it open, close it.") from None
