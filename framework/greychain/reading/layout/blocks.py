"""Tables that are kept in pieces: under section headings, or side by side."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from greychain.basics.text import Text
from greychain.reading.cells.qualifiers import mentions_plan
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


def heads_plans(grid: Grid, table: Table, below: Table) -> bool:
    """Whether a line between two tables says that the second holds plans or forecasts."""
    titles = [text for row in range(table.last_row, below.rows[0] - 1) for text in grid.texts(row)[:2]]
    return mentions_plan(" ".join(titles))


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
    notes.append(_SIDE_BY_SIDE.format(count=len(parts), name=first.name))
    return replace(table, columns=piled(parts), rows=np.tile(table.rows, len(parts)))


def piled(parts: list[list[Column]]) -> list[Column]:
    """Tables put one under another, with their columns matched by heading."""
    ends = np.cumsum([len(part[0].cells) for part in parts])
    refuse_too_many_cells(int(ends[-1]), len({column.name for part in parts for column in part}))
    columns: dict[str, Column] = {}
    for end, part in zip(ends, parts, strict=True):
        for key, column in zip(made_unique([folded(column.name) for column in part]), part, strict=True):
            if key not in columns:
                columns[key] = Column(column.name, np.full(ends[-1], "", dtype=object), aliases=column.aliases)
            columns[key].cells[end - len(column.cells) : end] = column.distinct[column.codes]
    return list(columns.values())
