"""Sheets of xlsx, xlsb, xls and ods workbooks."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from greychain.basics import limits
from greychain.basics.errors import DataError, suggestion
from greychain.basics.text import Text
from greychain.reading.layout.finder import find_table
from greychain.reading.layout.grid import Grid, NoTableError, refuse_too_many_cells
from greychain.reading.names import folded, some
from greychain.reading.spec import DataSpec, option
from greychain.reading.table import Table

_SHEET = Text("Sheet '{name}' is read.", zh="已读取工作表“{name}”。")
_OTHER_SHEETS = Text(
    "Sheet '{name}' is read. For another ({others}), set {key}.",
    zh="已读取工作表“{name}”。如需其他工作表（{others}），请设置 {key}。",
)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are not an Exception
        raise DataError(
            f"The workbook cannot be opened ({str(error)[:200]}). It may be damaged, have a password, or be an "
            "archive of another kind. Open it in a spreadsheet and save it again as xlsx or CSV."
        ) from None


def read_workbook(data: bytes, spec: DataSpec, notes: list[str]) -> Table:
    """The sheet asked for, or else the first with the value's column and dated numbers, or else with numbers."""
    with _reporting_damage():
        if data.startswith(b"PK"):
            _refuse_oversized(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    found: tuple[str, Table, list[str]] | None = None
    for name in visible if spec.sheet is None else [_named_sheet(spec.sheet, names)]:
        with _reporting_damage():
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        own_notes: list[str] = []
        try:
            table = find_table(Grid.of([_cells(row) for row in rows]), spec, own_notes)
        except NoTableError:
            continue
        except DataError as error:
            if found and not _has_values(found[1], spec):
                continue  # only looking for a column
            raise DataError(f"Sheet '{name}': {error}" + _sheet_hint(names)) from None
        if found is None or _worth(table, spec) > _worth(found[1], spec):
            found = name, table, own_notes
        if all(_worth(table, spec)):
            break
    if found is None:
        where = "any sheet" if spec.sheet is None else f"sheet '{spec.sheet}'"
        raise DataError(f"No numbers were found in {where}.{_sheet_hint(names)}")
    name, table, own_notes = found
    if spec.sheet is None and len(names) > 1 and not _has_values(table, spec):
        headings = some([column.name for column in table.columns if column.name], 20)
        raise DataError(
            f"No visible sheet has a column for {option('value', ', '.join(spec.value))}. "
            f"Sheet '{name}' has: {headings}.{_sheet_hint(names)}"
        )
    others = [other for other in names if other != name]
    notes += [(_OTHER_SHEETS if others else _SHEET).format(name=name, others=some(others), key=option("sheet"))]
    notes += own_notes
    return table


def _worth(table: Table, spec: DataSpec) -> tuple[bool, bool, bool]:
    """A cover or a list of contents has a number or a date here and there."""
    return _has_values(table, spec), len(table.across or table.rows) > 2, table.dated


def _has_values(table: Table, spec: DataSpec) -> bool:
    """Whether the sheet has the columns that `value` names. A number or a row is looked up later."""
    named = [name for name in spec.value if not name.isdecimal() and not table.across]
    return all(any(column.is_called(name) for column in table.columns) for name in named)


def _sheet_hint(names: list[str]) -> str:
    return f" The sheets are {some(names, 20)}: choose one with {option('sheet')}." if len(names) > 1 else ""


def _named_sheet(wanted: str, names: list[str]) -> str:
    if matches := [name for name in names if name == wanted] or [n for n in names if folded(n) == folded(wanted)]:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise DataError(f"{option('sheet', wanted)} names no sheet. {suggestion(wanted, names)}")


def _cells(row: Sequence[object]) -> list[str | float]:
    return [] if row.count("") == len(row) else list(map(_cell, row))


def _cell(cell: object) -> str | float:
    if isinstance(cell, str | float):
        return cell
    if isinstance(cell, int) and not isinstance(cell, bool):
        return float(cell) if abs(cell) < 2**53 else str(cell)
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500) * (cell.year < 9999)).isoformat(timespec="seconds")
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)


def _refuse_oversized(data: bytes) -> None:
    """calamine fills the whole rectangle up to the furthest cell, and aborts the process if memory runs out."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.WORKBOOK_BYTES:
            raise DataError(
                f"The workbook unpacks to {unpacked:,} bytes, past the limit of {limits.WORKBOOK_BYTES:,}. "
                "Save the sheet that you need as CSV."
            )
        for member in archive.infolist():
            content = archive.read(member)  # which also checks that the stated size is the true one
            if "worksheets/" in member.filename:
                refuse_too_many_cells(*_extent(content))
            elif member.filename == "content.xml":
                for table in re.split(rb"<table:table[ >]", content):
                    refuse_too_many_cells(*_open_extent(table))


def _extent(sheet: bytes) -> tuple[int, int]:
    cells = re.findall(rb"<(?:\w+:)?c [^<>]*?\br=[\"']([A-Z]{1,7})(\d{1,12})[\"'][^<>]*(?<!/)>", sheet)
    letters = max({column for column, _ in cells}, key=lambda column: (len(column), column), default=b"")
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return max((int(row) for _, row in cells), default=0), width


def _open_extent(table: bytes) -> tuple[int, int]:
    """An ods file writes a repeated row or cell once, with a count. Empty ones at the ends cost nothing."""
    height = width = row = 0
    for cells in re.split(rb"<table:table-row\b", table)[1:]:
        row += _repeats(cells.partition(b">")[0])
        column = 0
        for cell in re.findall(rb"<table:(?:covered-)?table-cell\b[^<>]*>", cells):
            column += _repeats(cell)
            if b"value" in cell:
                height, width = row, max(width, column)
    return height, width


def _repeats(tag: bytes) -> int:
    count = re.search(rb"-repeated=[\"'](\d{1,18})", tag)
    return int(count[1]) if count else 1
