"""What calamine does not tell of a workbook: its size, and the formulas that it reads as blanks."""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from greychain.basics import limits
from greychain.basics.errors import DataError
from greychain.basics.text import Caution, Text
from greychain.reading.cells.number_columns import FAILED_FORMULAS
from greychain.reading.cells.numbers import FAILED_FORMULA
from greychain.reading.layout.extent import cell_range
from greychain.reading.layout.grid import column_number, refuse_too_many_cells
from greychain.reading.names import some
from greychain.reading.spec import DataSpec

_CELL = rb"<(?:\w+:)?c [^<>]*?\br=[\"']([A-Z]{1,7})(\d{1,12})[\"'][^<>]*(?<!/)>"
_FORMULA = rb"(<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*(?:<(?:\w+:)?v>([^<]*))?"
_XLS_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!"}
_TOO_LARGE = Text(
    "The workbook unpacks to {size:,} bytes, past the limit of {limit:,}. Save the sheet that you need as CSV.",
    zh="工作簿解压后有 {size:,} 字节，超过上限 {limit:,}。请把所需的工作表另存为 CSV。",
)
_UNWORKED = Caution(
    "Formulas with no stored value are read as blanks: {cells}. Open the workbook in a spreadsheet, recalculate it and "
    "save it.",
    zh="没有保存计算结果的公式按空白读取：{cells}。请用电子表格软件打开工作簿，重新计算后保存。",
)


def blank_formulas(data: bytes, sheet: int, rows: list[list[Any]], spec: DataSpec) -> list[str]:
    """Warnings of formulas that failed or were never worked out. A 0 that stands in for a result is blanked."""
    failed, unworked = list[str](), list[str]()
    inside = [range(10**9)[part] for part in cell_range(spec.range or "A1")]
    with suppress(LookupError):  # a workbook whose parts lie in unusual places is still read
        for row, column, error in _formulas(data, sheet):
            if row in inside[0] and column in inside[1]:
                place = f"{_letters(column)}{row + 1}"
                (failed if error else unworked).append(f"{place} ({error})" if error else place)
                if not error and row < len(rows) and column < len(rows[row]):
                    rows[row][column] = ""
    notes = ((FAILED_FORMULAS, failed), (_UNWORKED, unworked))
    return [note.format(cells=some(cells)) for note, cells in notes if cells]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _formulas(data: bytes, sheet: int) -> Iterator[tuple[int, int, str]]:
    """The row and column of each, from 0, and its error if it has one."""
    if not data.startswith(b"PK"):  # in xls, a record opens each sheet, and another holds each formula's result
        records = b"".join(data.split(b"\x09\x08\x10\x00\x00\x06\x10\x00")[sheet + 1 : sheet + 2])
        for place, code in re.findall(rb"(?s)\x06\x00.[\0-\x08](...\0)..\x02.(.)...\xff\xff", records):
            if code[0] in _XLS_ERRORS:
                row, column = struct.unpack("<HH", place)
                yield row, column, _XLS_ERRORS[code[0]]
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            for table in re.split(rb"<table:table[ >]", archive.read("content.xml"))[sheet + 1 : sheet + 2]:
                for row, column, xml in _open_cells(table):
                    if error := re.search(rf"(?i)>({FAILED_FORMULA})<".encode(), xml):
                        yield row - 1, column - 1, error[1].decode()
            return
        book, links = archive.read("xl/workbook.xml"), archive.read("xl/_rels/workbook.xml.rels")
        key = re.findall(rb"<(?:\w+:)?sheet [^<>]*?:id=[\"']([^\"']+)", book)[sheet]
        link = re.findall(rb"<[^<>]*\bId=[\"']%b[\"'][^<>]*>" % re.escape(key), links)[0]
        content = archive.read("xl/" + re.findall(rb"Target=[\"'](?:/?xl/)?([^\"']+)", link)[0].decode())
    if not re.search(rb"[<:]f[ >]|t=[\"']e", content):
        return
    cells = [cell for cell in re.finditer(_CELL + rb"\s*" + _FORMULA, content) if cell[3] or b"#" in (cell[4] or b"")]
    # Programs that cannot calculate store nothing, or else 0 for every formula.
    stand_in = b"0" if b"fullCalcOnLoad" in book and all(cell[4] == b"0" for cell in cells) else b""
    for cell in cells:
        value = (cell[4] or b"").decode()
        is_text = not value and re.search(rb"\bt=[\"'](str|inlineStr)", cell[0])
        if re.fullmatch(FAILED_FORMULA, value.lower()) or (value.encode() == stand_in and not is_text):
            yield int(cell[2]) - 1, column_number(cell[1].decode()) - 1, value.removeprefix("0")


def refuse_oversized(data: bytes) -> None:
    """calamine fills the whole rectangle up to the furthest cell, and aborts the process if memory runs out."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.WORKBOOK_BYTES:
            raise DataError(_TOO_LARGE.format(size=unpacked, limit=limits.WORKBOOK_BYTES))
        for member in archive.infolist():
            content = archive.read(member)  # which also checks that the stated size is the true one
            if "worksheets/" in member.filename:
                cells = re.findall(_CELL, content)
                width = max((column_number(letters.decode()) for letters in {cell[0] for cell in cells}), default=0)
                refuse_too_many_cells(max((int(row) for _, row in cells), default=0), width)
            elif member.filename == "content.xml":
                for table in re.split(rb"<table:table[ >]", content):
                    places = [(0, 0, b""), *_open_cells(table)]
                    refuse_too_many_cells(places[-1][0], max(column for _, column, _ in places))


def _open_cells(table: bytes) -> Iterator[tuple[int, int, bytes]]:
    """An ods file writes a repeated row or cell once, with a count. Empty ones at the ends cost nothing."""
    row = 0
    for cells in re.split(rb"<table:table-row\b", table)[1:]:
        row += _repeats(cells.partition(b">")[0])
        column = 0
        for cell in re.split(rb"<table:(?:covered-)?table-cell\b", cells)[1:]:
            column += _repeats(tag := cell.partition(b">")[0])
            if b"value" in tag:
                yield row, column, cell


def _repeats(tag: bytes) -> int:
    count = re.search(rb"-repeated=[\"'](\d{1,18})", tag)
    return int(count[1]) if count else 1
