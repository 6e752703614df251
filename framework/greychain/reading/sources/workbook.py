"""Sheets of xlsx, xlsb, xls and ods workbooks."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from greychain.basics.errors import DataError, suggestion
from greychain.basics.text import Text
from greychain.reading.advice import Advice, option
from greychain.reading.layout.finder import find_table
from greychain.reading.layout.grid import Grid, NoTableError
from greychain.reading.names import folded, some
from greychain.reading.sources.sheet_files import blank_formulas, refuse_oversized
from greychain.reading.spec import DataSpec
from greychain.reading.table import EXACT, Table

_SHEET = Text("Sheet '{name}' is read.", zh="已读取工作表“{name}”。")
_OTHER_SHEETS = Advice(
    "Sheet '{name}' is read. For another ({others}), set `sheet: NAME`.",
    zh="已读取工作表“{name}”。如需其他工作表（{others}），请设置 `sheet: NAME`。",
)
_DAMAGED = Text(
    "The workbook cannot be opened ({reason}). It may be damaged, have a password, or be an archive of another kind. "
    "Open it in a spreadsheet and save it again as xlsx or CSV.",
    zh="无法打开工作簿（{reason}）。它可能已损坏、设有密码，或是其他类型的压缩包。请用电子表格软件打开，另存为 xlsx 或 "
    "CSV。",
)
_EMPTY = Text("The workbook has no sheets.", zh="工作簿中没有工作表。")
_IN_SHEET = Advice("Sheet '{name}': {problem}{hint}", zh="工作表“{name}”：{problem}{hint}")
_SHEETS = Advice(
    " The sheets are {names}: choose one with `sheet: NAME`.", zh="工作表有：{names}，可用 `sheet: NAME` 选择。"
)
_NO_COLUMN = Text(
    "No visible sheet has a column for {key}. Sheet '{name}' has: {headings}.{hint}",
    zh="可见的工作表中都没有 {key} 这一列。工作表“{name}”的列有：{headings}。{hint}",
)
_NO_SHEET = Text("{key} names no sheet. {hint}", zh="{key} 不是任何工作表的名称。{hint}")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are not an Exception
        raise DataError(_DAMAGED.format(reason=str(error)[:200])) from None


def read_workbook(data: bytes, spec: DataSpec, notes: list[str]) -> Table:
    """The sheet asked for, or else the first with the value's column and dated numbers, or else with numbers."""
    with _reporting_damage():
        if data.startswith(b"PK"):
            refuse_oversized(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    found: tuple[str, Table, list[str]] | None = None
    failures: list[tuple[Text, list[str]]] = []
    for name in visible if spec.sheet is None else [_named_sheet(spec.sheet, names)]:
        with _reporting_damage():
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            own_notes = blank_formulas(data, [sheet.name for sheet in book.sheets_metadata].index(name), rows, spec)
        try:
            table = find_table(Grid.of([_cells(row) for row in rows]), spec, own_notes)
        except DataError as error:
            others = [other for other in names if other != name]
            hint = _SHEETS.format(names=some(names, 20), choices=others) if others else ""
            failures.append((_IN_SHEET.format(name=name, problem=error.text, hint=hint), own_notes))
            if isinstance(error, NoTableError) or (found and not _has_values(found[1], spec)):
                continue  # only looking for a table, or for a column
            found, failures = None, failures[-1:]
            break
        if found is None or _worth(table, spec) > _worth(found[1], spec):
            found = name, table, own_notes
        if all(_worth(table, spec)):
            break
    if found is None:
        problem, own_notes = failures[0] if failures else (_EMPTY, [])
        notes += own_notes
        raise DataError(problem)
    name, table, own_notes = found
    others = [other for other in names if other != name]
    if spec.sheet is None and others and not _has_values(table, spec):
        headings = some([column.name for column in table.columns if column.name], 20)
        key, hint = option("value", ", ".join(spec.value)), _SHEETS.format(names=some(names, 20))
        raise DataError(_NO_COLUMN.format(key=key, name=name, headings=headings, hint=hint))
    notes += [(_OTHER_SHEETS if others else _SHEET).format(name=name, others=some(others)), *own_notes]
    return table


def _worth(table: Table, spec: DataSpec) -> tuple[bool, bool, bool]:
    """A cover or a list of contents has a number or a date here and there."""
    return _has_values(table, spec), len(table.across or table.rows) > 2, table.dated


def _has_values(table: Table, spec: DataSpec) -> bool:
    """Whether the sheet has the columns that `value` names. A number or a row is looked up later."""
    named = [name for name in spec.value if not name.isdecimal() and not table.across]
    return all(map(table.find, named))


def _named_sheet(wanted: str, names: list[str]) -> str:
    if matches := [name for name in names if name == wanted] or [n for n in names if folded(n) == folded(wanted)]:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise DataError(_NO_SHEET.format(key=option("sheet", wanted), hint=suggestion(wanted, names)))


def _cells(row: Sequence[object]) -> list[str | float]:
    return [] if row.count("") == len(row) else list(map(_cell, row))


def _cell(cell: object) -> str | float:
    if isinstance(cell, str | float):
        return cell
    if isinstance(cell, int) and not isinstance(cell, bool):
        return float(cell) if abs(cell) < EXACT else str(cell)
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500) * (cell.year < 9999)).isoformat(timespec="seconds")
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
