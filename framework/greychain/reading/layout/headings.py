"""The rows above a table's values, and the name that they give each column."""

from __future__ import annotations

import re
from collections.abc import Sequence

from greychain.reading.cells.stamps import is_date_range, is_period
from greychain.reading.layout.grid import BLANK, Grid, filled_right
from greychain.reading.names import is_time_name, rank_as_name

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
    rows = sorted(headings, key=lambda row: _rank(row[time or 0], row is headings[-1]) if time is not None else 0)
    names = [next(filter(None, cells), "") for cells in zip(*rows, strict=True)]
    if time is not None and not is_time_name(names[time]) and len(headings) > 1:
        names[time] = ""  # the cells above the periods only say what each header row is
    for row in rows:
        if tells_apart(row, numeric):
            return [name if column == time else row[column] or name for column, name in enumerate(names)]
    together = joined_levels([filled_right(row) for row in headings[:-1]] + headings[-1:], numeric)
    for column in numeric:
        if not is_time_name(names[column]):
            names[column] = together[column] or names[column]
    return names


def tells_apart(row: list[str], columns: list[int]) -> bool:
    return len({row[column] for column in columns} - {""}) == len(columns)


def joined_levels(levels: list[list[str]], columns: list[int], given: Sequence[list[str]] = ()) -> list[str]:
    """Each column's name from the rows of headings that tell it from more columns than the `given` rows do."""

    def kinds(rows: list[list[str]]) -> int:
        return len({tuple(row[column] for row in [*given, *rows]) for column in columns})

    varying = [level for level in levels if given and kinds([level]) == len(columns)][:1]
    for level in levels:
        if kinds([*varying, level]) > kinds(varying):
            varying.append(level)
    return [" / ".join(filter(None, (row[column] for row in varying))) for column in range(len(levels[0]))]


def _rank(label: str, is_last: bool) -> int:
    """`Period` heads the column of periods where it stands right above them. Higher up, it may be one more fact."""
    return (-1 if is_last else 1) if is_time_name(label) else rank_as_name(label)


def _as_name(heading: str) -> str:
    """Among several header rows, a unit in brackets, a date of release or a span of dates is no name."""
    is_date = len(heading) > 7 and (is_period(heading) or is_date_range(heading))
    return "" if is_date or re.fullmatch(r"[(（\[].*[)）\]]", heading) else heading
