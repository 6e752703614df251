"""Deciding which way time runs in a grid of cells."""

from __future__ import annotations

import re

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.layout.across import read_across
from greychain.reading.layout.down import Anchor, find_anchor, read_down
from greychain.reading.layout.grid import BLANK, NUMBER, TEXT, Grid, NoTableError
from greychain.reading.layout.period_row import PeriodRow, find_period_row
from greychain.reading.names import some
from greychain.reading.spec import DataSpec, option
from greychain.reading.table import Column, Table

_TABLE_ROWS = Text(
    "The values are in rows {first} to {last}. What follows from row {row} ('{text}') is not read.",
    zh="数值位于第 {first} 至 {last} 行；第 {row} 行（“{text}”）起的内容未读取。",
)
_ABOVE = Text(
    "The values start in row {first}. The rows above it are read as titles and headings.",
    zh="数值从第 {first} 行开始，其上各行视为标题和表头。",
)
_LONGEST_TITLE = 60
SHORTEST_SERIES = 4  # what GM(1,1) needs
LAYOUT_CHOICES = (
    f"If each column is a series, set {option('layout', 'down')}; if each row is, set {option('layout', 'across')}."
)


def find_table(grid: Grid, spec: DataSpec, notes: list[str]) -> Table:
    if not (grid.kinds >= NUMBER).any():
        first = next((grid.texts(row) for row in np.flatnonzero(grid.filled)[-1:].tolist()), None)
        remedy = f" If its cells are split wrongly, set {option('separator', 'CHARACTER')}." if grid.separator else ""
        raise NoTableError(
            f"No numbers were found. The last row is: {some(first)}.{remedy}" if first else "The table is empty."
        )
    anchor = find_anchor(grid, spec) if spec.layout != "across" and not spec.undated else None
    period_row = None
    if spec.layout in (None, "across") and not spec.undated:
        period_row = find_period_row(grid, dated_down=bool(anchor and (anchor.evidence or anchor.named)))
    if period_row and (not anchor or _runs_across(grid, period_row, anchor)):
        table = read_across(grid, period_row, notes)
    else:
        table = read_down(grid, anchor, notes)
        if not anchor and not spec.layout and (grid.row_is_series or _is_bare_rows(grid, table)):
            table.across = {column: str(number) for number, column in enumerate(_number_columns(table), 1)}
    _note_extent(grid, table, notes)
    table.title = _title(grid, int(table.rows[0]) - 1)
    return table


def _title(grid: Grid, first: int) -> str:
    """The first line of words that stands alone above the table, unless it states a fact, as `Unit: GWh` does."""
    for row in np.flatnonzero(grid.filled[:first]).tolist():
        if grid.filled[row] > 1:
            break
        text = " ".join(next(filter(None, grid.texts(row))).split())
        if TEXT in grid.kinds[row] and len(text) <= _LONGEST_TITLE and not re.search(r"[:：=]|^[#(（\[]|^单位", text):
            return text
    return ""


def _runs_across(grid: Grid, row: PeriodRow, column: Anchor) -> bool:
    """Both a row and a column look like periods."""
    dated, across, down = row.dated, row.headings.evidence, column.evidence
    if not down or not column.rows[row.row :].any():
        return across > 0
    if column.rows[row.row]:
        # The row is among the column's own, so one of the two only looks like periods.
        if column.named or (row.named and column.column in dated):
            return not column.named
        if across != down:
            return across > down
    else:
        if row.row > 1 and not row.named and (grid.kinds[row.row - 2 : row.row, dated] != BLANK).all():
            return False  # dates of release, among other facts about each column
        first = row.row + int(column.rows[row.row :].argmax())
        has_own_values = (grid.kinds[row.row + 1 : first, dated] >= NUMBER).any()
        if has_own_values or column.column > dated[0]:
            return True
        if down.unbroken != across.unbroken:
            return across.unbroken and len(dated) > 2
        if down.written != across.written:
            return across.written
    raise DataError(
        f"Time can run across row {row.row + 1} ({some([row.headings.periods[index] for index in dated], 3)}) or down "
        f"column {column.column + 1} (from {grid.text(int(column.rows.argmax()), column.column)}). {LAYOUT_CHOICES}"
    )


def _number_columns(table: Table) -> list[Column]:
    first = next((index for index, column in enumerate(table.columns) if column.is_numeric), len(table.columns))
    return table.columns[first:]


def _is_bare_rows(grid: Grid, table: Table) -> bool:
    """With no dates and no headings, only the shape says whether rows or columns are the series."""
    numbers = _number_columns(table)
    height, width = len(table.rows), len(numbers)
    headed = any(column.name for column in numbers[1:])
    if headed or width < 2 or (grid.kinds[table.rows - 1] == TEXT).any(axis=0).sum() > len(table.columns) - width:
        return False
    if width < len(table.columns):
        return len(table.columns[0].distinct) == height and width > 2
    if numbers[0].texts[:SHORTEST_SERIES] == [str(number + 1) for number in range(SHORTEST_SERIES)]:
        return height == 1
    if height == 1 or height < SHORTEST_SERIES <= width:
        return True
    if width < SHORTEST_SERIES:
        return False
    raise DataError(f"The table has {height} rows and {width} columns, with no dates or headings. {LAYOUT_CHOICES}")


def _note_extent(grid: Grid, table: Table, notes: list[str]) -> None:
    filled, first, last = grid.filled > 0, int(table.rows[0]), table.last_row
    if filled[: first - 1].sum() > 1:
        notes.append(_ABOVE.format(first=first))
    if filled[last:].any():
        row = last + int(filled[last:].argmax())
        text = next(filter(None, grid.texts(row)))
        notes.append(_TABLE_ROWS.format(first=first, last=last, row=row + 1, text=text[:40]))
