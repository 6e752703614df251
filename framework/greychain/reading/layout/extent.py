"""Where a table lies among the cells: what the user points to, its caption, and what is left unread."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice, Doubt, option
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.units import unit_in
from greychain.reading.layout.grid import (
    BLANK,
    MISSING,
    NUMBER,
    PERIOD,
    TEXT,
    Grid,
    NoTableError,
    are_periods,
    column_number,
)
from greychain.reading.names import folded, is_summary, some
from greychain.reading.spec import DataSpec
from greychain.reading.table import Table, as_text

_CORNER = r"([A-Z]{1,3})?([1-9]\d{0,8})?"
_FACT = r"^[^:：=(（]{,30}(?<!\d)[:：=]|^[#(（\[]|^单位"
_LONGEST_TITLE = 200
_NEAR = 30  # rows
_BAD_RANGE = Text(
    "{key} is not a range of cells. Write its top left and bottom right, as in B4:M30.",
    zh="{key} 不是单元格区域。请写出左上角和右下角，如 B4:M30。",
)
_NO_HEADER = Advice(
    "Row {row} has no headings. Count from the top of the sheet, or leave out `header`.",
    zh="第 {row} 行没有表头。请从整张表的第一行数起，或去掉 `header`。",
)
_ABOVE = Text(
    "The values start in row {first}. The rows above it are read as titles and headings.",
    zh="数值从第 {first} 行开始，其上各行视为标题和表头。",
)
_BELOW = Text(
    "The values are in rows {first} to {last}. What follows from row {row} ('{text}') is not read.",
    zh="数值位于第 {first} 至 {last} 行；第 {row} 行（“{text}”）起的内容未读取。",
)
_LOST_ROWS = Doubt(
    "The values are in rows {first} to {last}. Other rows hold numbers that are not read: {rows}. To read those "
    "instead, set `range: CELLS`.",
    zh="数值位于第 {first} 至 {last} 行；以下各行的数字未读取：{rows}。如要改读这些行，请设置 `range: CELLS`。",
)
_EMPTY_RANGE = Advice(
    "The cells {cells} are empty. Give others, or leave out `range`.",
    zh="区域 {cells} 是空的。请改用其他区域，或去掉 `range`。",
)


def cell_range(text: str) -> tuple[slice, slice]:
    """The rows and columns of B4:M30. An end that is left out, as in B4:M or B4, is open."""
    if match := re.fullmatch(rf"{_CORNER}(?::{_CORNER})?", folded(text).replace("$", "").upper()):
        left, top, right, bottom = match.groups("")
        rows = slice(int(top or 1) - 1, int(bottom or 0) or None)
        columns = slice(column_number(left or "A") - 1, column_number(right) or None)
        if (top or right) and all(part.stop is None or part.start < part.stop for part in (rows, columns)):
            return rows, columns
    raise DataError(_BAD_RANGE.format(key=option("range", text)))


def as_pointed_out(grid: Grid, spec: DataSpec) -> Grid:
    """The cells that `range` and `header` leave, with `missing` marked. Every cell keeps its place."""
    if marks := {folded(mark) for mark in spec.missing if not is_number(mark)}:
        marked = np.array([folded(as_text(cell)) in marks for cell in grid.distinct], dtype=bool)
        grid = grid.with_text(marked[grid.codes] & (grid.kinds != BLANK), "NA", MISSING)
    if not (spec.range or spec.header):
        return grid
    rows, columns = cell_range(spec.range or "A1")
    outside = np.ones(grid.kinds.shape, dtype=bool)
    outside[rows, columns] = False
    if not grid.kinds[rows, columns].any() and spec.range:
        raise NoTableError(_EMPTY_RANGE.format(cells=spec.range))
    if spec.header:
        if not grid.kinds[spec.header - 1 : spec.header, columns].any():
            raise NoTableError(_NO_HEADER.format(row=spec.header))
        outside[: spec.header - 1], outside[spec.header - 1, columns] = True, False
    grid = grid.with_text(outside, "", BLANK)
    return replace(grid, codes=grid.codes[:, : columns.stop], kinds=grid.kinds[:, : columns.stop])


def add_caption(grid: Grid, table: Table) -> None:
    """The title is the first line of words that stands alone above the table, but for a fact such as `Unit: GWh`."""
    first, above_headings = int(table.rows[0]) - 1, True
    for row in [*range(min(first, _NEAR)), *range(table.last_row, min(table.last_row + _NEAR, len(grid.kinds)))]:
        cells = [" ".join(text.split()) for text in grid.texts(row) if text]
        words = [text for text in cells if not (re.search(_FACT, text) and (len(cells) == 1 or unit_in(text)))]
        above_headings = above_headings and row < first and len(words) < 2
        if above_headings and words and TEXT in grid.kinds[row] and len(words[0]) <= _LONGEST_TITLE:
            table.title = table.title or ("" if any(one.name == words[0] for one in table.columns) else words[0])
        table.caption += [text for text in cells if text not in words] + [" ".join(words)] * (len(words) < 3)


def note_extent(grid: Grid, table: Table, notes: list[str]) -> None:
    """Words around a table are routine. Numbers there may be data."""
    first, last = int(table.rows[0]), table.last_row
    if (grid.filled[: first - 1] > 0).sum() > 1:
        notes.append(_ABOVE.format(first=first))
    around = np.flatnonzero(grid.filled)
    around = around[(around < first - 1) | (around >= last)]
    kinds, lead = grid.kinds[around], (grid.kinds[around] != BLANK).argmax(axis=1)
    opening = kinds[np.arange(len(around)), lead]
    numbers = (kinds == NUMBER).sum(axis=1) > (opening == NUMBER)
    dated = are_periods(opening)
    numbers |= dated & ((kinds > PERIOD).sum(axis=1) > (opening > PERIOD)) & (around >= last)
    above = numbers & dated & (around < first)
    labels = {row: grid.text(row, column)[:40] for row, column in zip(around.tolist(), lead.tolist(), strict=True)}
    lost = around[(above & (above.sum() > 1)) | (numbers & (around >= last))].tolist()
    if lost := [f"{row + 1} ('{labels[row]}')" for row in lost if not is_summary(labels[row])]:
        notes.append(_LOST_ROWS.format(first=first, last=last, rows=some(lost, 3)))
    elif below := [row for row in labels if row >= last]:
        notes.append(_BELOW.format(first=first, last=last, row=below[0] + 1, text=labels[below[0]]))
