"""Deciding which way time runs in a grid of cells."""

from __future__ import annotations

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice
from greychain.reading.layout.across import read_across
from greychain.reading.layout.decoys import without_decoys
from greychain.reading.layout.down import Anchor, find_anchor, read_down
from greychain.reading.layout.extent import add_caption, as_pointed_out, note_extent
from greychain.reading.layout.grid import BLANK, NUMBER, TEXT, Grid, NoTableError
from greychain.reading.layout.period_row import PeriodRow, find_period_row
from greychain.reading.layout.years import read_blocks
from greychain.reading.names import some
from greychain.reading.spec import DataSpec
from greychain.reading.table import MARKUP, Column, Table

SHORTEST_SERIES = 4  # what GM(1,1) needs
LAYOUT_CHOICES = Advice(
    "If each column is a series, set `layout: down`; if each row is, set `layout: across`.",
    zh="若每列是一个序列，请设置 `layout: down`；若每行是一个序列，请设置 `layout: across`。",
).format()
_EMPTY = Text("The table is empty.", zh="表格是空的。")
_NO_NUMBERS = Text(
    "No numbers were found. The last row is: {cells}.{hint}", zh="没有找到数字。最后一行是：{cells}。{hint}"
)
_SPLIT_WRONGLY = Advice(
    " If its cells are split wrongly, set `separator: CHARACTER`.", zh="如果分列有误，请设置 `separator: CHARACTER`。"
)
_EITHER_WAY = Advice(
    "Time can run across row {row} ({periods}) or down column {column} (from {first}). {hint}",
    zh="时间可能横排在第 {row} 行（{periods}），也可能竖排在第 {column} 列（自 {first} 起）。{hint}",
)
_BARE = Advice(
    "The table has {height} rows and {width} columns, with no dates or headings. {hint}",
    zh="表格有 {height} 行、{width} 列，既无日期也无表头。{hint}",
)


def find_table(cells: Grid, spec: DataSpec, notes: list[str]) -> Table:
    grid = without_decoys(as_pointed_out(cells, spec))
    if not (grid.kinds >= NUMBER).any():
        last = [grid.texts(row) for row in np.flatnonzero(grid.filled)[-1:].tolist()]
        hint = _SPLIT_WRONGLY.format() if grid.separator not in ("", MARKUP) else ""
        raise NoTableError(_NO_NUMBERS.format(cells=some(last[0]), hint=hint) if last else _EMPTY)
    anchor = find_anchor(grid, spec) if spec.layout != "across" and not spec.undated else None
    in_blocks = read_blocks(grid, anchor, notes) if spec.layout in (None, "grid") and not spec.time else None
    table = in_blocks or _one_block(grid, anchor, spec, notes)
    note_extent(grid, table, notes)
    add_caption(cells, table)
    return table


def _one_block(grid: Grid, anchor: Anchor | None, spec: DataSpec, notes: list[str]) -> Table:
    period_row = None
    if spec.layout in (None, "across") and not spec.undated:
        period_row = find_period_row(grid, dated_down=bool(anchor and (anchor.evidence or anchor.named)))
    if period_row and (not anchor or _runs_across(grid, period_row, anchor)):
        return read_across(grid, period_row, notes)
    table = read_down(grid, anchor, spec.header, notes)
    if not anchor and not spec.layout and (grid.row_is_series or _is_bare_rows(grid, table)):
        table.across = {column: str(number) for number, column in enumerate(_number_columns(table), 1)}
    return table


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
        first = row.row + int(column.rows[row.row :].argmax())
        facts = np.delete(grid.kinds[:first, dated], row.row, axis=0)
        if not row.named and (facts != BLANK).all(axis=1).sum() > 1 and (facts == TEXT).all(axis=1).any():
            return False  # dates of release, among other facts about each column
        has_own_values = (grid.kinds[row.row + 1 : first, dated] >= NUMBER).any()
        if has_own_values or column.column > dated[0]:
            return True
        if down.unbroken != across.unbroken:
            return across.unbroken and len(dated) > 2
        if down.written != across.written:
            return across.written
    periods, first = some([row.headings.periods[index] for index in dated], 3), int(column.rows.argmax())
    place = {"row": row.row + 1, "column": column.column + 1, "first": grid.text(first, column.column)}
    raise DataError(_EITHER_WAY.format(periods=periods, hint=LAYOUT_CHOICES, **place))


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
    raise DataError(_BARE.format(height=height, width=width, hint=LAYOUT_CHOICES))
