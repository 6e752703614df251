"""Tables that are kept in pieces: under section headings, or side by side."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.reading.layout.grid import TEXT, Grid, Rows, refuse_too_many_cells
from greychain.reading.names import folded, is_footnote, is_time_name, made_unique
from greychain.reading.table import Column, Table

_SIDE_BY_SIDE = Text(
    "{count} tables stand side by side, each with its own '{name}', and are read as one.",
    zh="{count} 个表格左右并排，各有自己的“{name}”，已合并读取。",
)


def section_names(grid: Grid, body: Rows) -> list[Column]:
    """A column of the lone heading above each row, if the rows stand under several."""
    lone = np.flatnonzero((grid.filled == 1) & np.any(grid.kinds == TEXT, axis=1)).tolist()
    titles = {row: text for row in lone if not is_footnote(text := grid.text(row, int(grid.kinds[row].argmax())))}
    sections = np.searchsorted(list(titles), body, side="right")
    if sections[0] == sections[-1]:
        return []
    return [Column.of_texts("", ["", *titles.values()], sections)]


def stacked(table: Table, notes: list[str]) -> Table:
    """Tables side by side, each opening with the same heading of time, put one under another."""
    first = next((column for column in table.columns if is_time_name(column.name)), None)
    starts = [
        index for index, column in enumerate(table.columns) if first and folded(column.name) == folded(first.name)
    ]
    if not first or all(np.array_equal(table.columns[start].cells, first.cells) for start in starts):
        return table
    lead = starts[0]  # each table may open with other columns, such as row numbers
    parts = [table.columns[start - lead : end - lead] for start, end in pairwise([*starts, len(table.columns) + lead])]
    height = len(table.rows)
    refuse_too_many_cells(height * len(parts), len({column.name for column in table.columns}))
    cells: dict[str, NDArray[np.object_]] = defaultdict(lambda: np.full(height * len(parts), "", dtype=object))
    for index, part in enumerate(parts):
        for name, column in zip(made_unique([column.name for column in part]), part, strict=True):
            own = cells[first.name if folded(name) == folded(first.name) else name]
            own[index * height : (index + 1) * height] = column.distinct[column.codes]
    notes.append(_SIDE_BY_SIDE.format(count=len(parts), name=first.name))
    columns = [Column(name, own) for name, own in cells.items()]
    return replace(table, columns=columns, rows=np.tile(table.rows, len(parts)))
