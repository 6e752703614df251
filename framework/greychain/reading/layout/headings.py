"""The rows above a table's values, and the name that they give each column."""

from __future__ import annotations

import re

from greychain.reading.cells.stamps import is_period
from greychain.reading.layout.grid import BLANK, Grid, filled_right
from greychain.reading.names import is_time_name

_MOST_ROWS = 30


def header_rows(grid: Grid, first: int, numeric: list[int]) -> list[int]:
    """The nearest run of rows above `first` with something written over the columns of numbers."""
    rows: list[int] = []
    for row in range(first - 1, max(first - _MOST_ROWS, -1), -1):
        if (grid.kinds[row, numeric] != BLANK).any():
            rows.insert(0, row)
            if grid.kinds.shape[1] == 1:
                break  # any line above would be a title
        elif rows and not (grid.filled[row] and grid.filled[rows[0]] > 1 and _is_fact(grid, row - 1, rows[0])):
            break
    return rows


def _is_fact(grid: Grid, row: int, below: int) -> bool:
    """Whether a block of facts such as `Unit | GWh` goes on above one that is left blank."""
    opens_alike = row >= 0 and bool(((grid.kinds[row] != BLANK) == (grid.kinds[below] != BLANK)).all())
    return opens_alike and not is_time_name(grid.text(below, 0))


def column_names(headings: list[list[str]], numeric: list[int], time: int | None) -> list[str]:
    """One header row if it tells the columns of numbers apart, or else the rows that do so together."""
    if len(headings) > 1:
        worded = [[_as_name(text) for text in row] for row in headings]
        if all(any(row[column] for row in worded) for column in numeric):
            headings = worded
    rows = sorted(headings, key=lambda row: time is None or not is_time_name(row[time]))
    names = [next(filter(None, cells), "") for cells in zip(*rows, strict=True)]
    if time is not None and not is_time_name(names[time]) and len(headings) > 1:
        names[time] = ""  # the cells above the periods only say what each header row is
    for row in rows:
        if len({row[column] for column in numeric} - {""}) == len(numeric):
            return [name if column == time else row[column] or name for column, name in enumerate(names)]
    levels = [filled_right(row) for row in headings[:-1]] + headings[-1:]
    varying: list[list[str]] = []
    for level in levels:
        if _kinds_of_column([*varying, level], numeric) > _kinds_of_column(varying, numeric):
            varying.append(level)
    for column in numeric:
        if not is_time_name(names[column]):
            names[column] = " / ".join(filter(None, (row[column] for row in varying))) or names[column]
    return names


def _as_name(heading: str) -> str:
    """Among several header rows, a unit in brackets or a date of release is no name."""
    return "" if re.fullmatch(r"[(（\[].*[)）\]]", heading) or (len(heading) > 7 and is_period(heading)) else heading


def _kinds_of_column(levels: list[list[str]], columns: list[int]) -> int:
    return len({tuple(row[column] for row in levels) for column in columns})
