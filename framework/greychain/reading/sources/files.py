"""A path to a table. The first bytes decide the format, since downloads are often misnamed."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

from greychain.basics.errors import DataError, file_hint
from greychain.basics.text import Text
from greychain.reading.advice import Advice
from greychain.reading.layout.finder import find_table
from greychain.reading.sources.clean_csv import read_clean_csv
from greychain.reading.sources.delimited import read_text
from greychain.reading.sources.encodings import as_utf8
from greychain.reading.sources.markup import declared_encoding, read_markup, unwrapped
from greychain.reading.sources.parquet import MAGIC, is_parquet, read_parquet
from greychain.reading.spec import DataSpec
from greychain.reading.table import Table

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ARCHIVES = (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"Rar!", b"7z\xbc\xaf", b"%PDF")
_CONFIG = Text(
    "This is an experiment's config, not a table. Run it with: greychain run {name}",
    zh="这是实验配置，不是表格。请这样运行：greychain run {name}",
)
_ARCHIVE = Text(
    "This is an archive or a PDF, not a table. Unpack it, or save the table as CSV or xlsx.",
    zh="这是压缩包或 PDF，不是表格。请先解压，或把表格另存为 CSV 或 xlsx。",
)
_NO_SHEETS = Advice(
    "This is a text file, which has no sheets. Leave out `sheet`.", zh="文本文件没有工作表。请去掉 `sheet`。"
)
_NO_FILE = Text("There is no such file. {hint}", zh="文件不存在。{hint}")
_UNOPENED = Text(
    "The file cannot be opened ({reason}). If a spreadsheet has it open, close it.",
    zh="无法打开文件（{reason}）。如果它已在电子表格软件中打开，请先关闭。",
)


def read_file(name: str, spec: DataSpec, notes: list[str]) -> Table:
    path = Path(os.path.expanduser(name))  # noqa: PTH111 - Path's own raises for a name such as ~$book.xlsx
    if path.suffix.lower() in (".yaml", ".yml"):
        raise DataError(_CONFIG.format(name=name))
    data = sys.stdin.buffer.read() if name == "-" else _content(path)
    if isinstance(data, Path) or data.startswith(MAGIC):
        return read_parquet(data, spec)
    if data.startswith(_WORKBOOKS):
        from greychain.reading.sources.workbook import read_workbook

        return read_workbook(data, spec, notes)
    if data.startswith(_ARCHIVES):
        raise DataError(_ARCHIVE)
    if spec.sheet is not None:
        raise DataError(_NO_SHEETS.format())
    page = unwrapped(data)
    utf8 = as_utf8(page, spec.encoding or declared_encoding(page), notes)
    if re.match(rb"\s*+<[!?a-zA-Z]", utf8):
        return find_table(read_markup(utf8.decode()), spec, notes)
    as_stored = path.absolute() if utf8 is data and name != "-" and path.is_file() else None
    return read_clean_csv(utf8, spec, as_stored) or find_table(read_text(utf8.decode(), spec), spec, notes)


def _content(path: Path) -> bytes | Path:
    """The bytes of a file, or the path itself where pyarrow is to read it."""
    try:
        # A pipe is no file, and can be read only once.
        return path if path.is_dir() or (path.is_file() and is_parquet(path)) else path.read_bytes()
    except FileNotFoundError:
        raise DataError(_NO_FILE.format(hint=file_hint(path))) from None
    except (OSError, ValueError) as error:
        raise DataError(_UNOPENED.format(reason=getattr(error, "strerror", None) or error)) from None
