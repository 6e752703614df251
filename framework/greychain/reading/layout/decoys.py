"""Headings that would pass for periods or for values, put right before the table is looked for."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from greychain.reading.cells.evidence import evidence_of_time
from greychain.reading.cells.parts import has_months
from greychain.reading.cells.qualifiers import in_one_calendar
from greychain.reading.layout.grid import BLANK, NUMBER, PERIOD, TEXT, Grid
from greychain.reading.names import time_unit
from greychain.reading.table import SAMPLE

_TOP = 12  # rows that may be headings


def without_decoys(grid: Grid) -> Grid:
    for upper, lower in pairwise(np.flatnonzero(grid.filled > 2)[:_TOP].tolist()):
        if _numbers_columns(grid, lower):
            grid = _with_row(grid, lower, [""] * grid.kinds.shape[1])
        elif merged := _in_one_calendar(grid.texts(upper)[:SAMPLE], grid.texts(lower)[:SAMPLE]):
            grid = _with_row(_with_row(grid, lower, [""] * len(merged)), upper, merged)
    return _with_totals_named(grid)


def _with_row(grid: Grid, row: int, texts: list[str]) -> Grid:
    new, codes, kinds = Grid.of([texts]), grid.codes.copy(), grid.kinds.copy()
    codes[row, : len(texts)], kinds[row, : len(texts)] = new.codes + len(grid.distinct), new.kinds
    return replace(grid, codes=codes, kinds=kinds, distinct=np.append(grid.distinct, new.distinct))


def _numbers_columns(grid: Grid, row: int) -> bool:
    """Yearbooks put 1, 2, 3, `4=2+3` under the headings, even under that of the names or the periods."""
    columns = np.flatnonzero(grid.kinds[row]).tolist()
    below = grid.kinds[row + 1 : row + 2, columns]
    if not len(below) or below[0, 0] in (BLANK, NUMBER) or NUMBER in grid.kinds[row - 1]:
        return False
    return all(re.fullmatch(rf"\(?{count}\)?( ?=.*)?", grid.text(row, at)) for count, at in enumerate(columns, 1))


def _in_one_calendar(upper: list[str], lower: list[str]) -> list[str]:
    """One row for two that give the same years, as 2556 does over 2013. Nothing, if they do not."""
    merged, years = [], set()
    for above, below in zip(upper, lower, strict=True):
        both = f"{above} ({below.strip('()')})".lower()
        if not re.search(r"\d", above + below):
            merged.append(above or below)
        elif not (year := in_one_calendar(both)).isdecimal():
            return []
        else:
            merged.append(year)
            years.add(year)
    may_be_values = re.fullmatch(r"1\d\d", lower[-1]) and lower[0] and not re.search("民[国國]", lower[0])
    return merged if len(years) > 2 and not may_be_values else []


def _with_totals_named(grid: Grid) -> Grid:
    """`Year` after December heads the year's total, unless years stand under it."""
    after_months = np.arange(grid.kinds.shape[1]) >= 4
    for row, column in np.argwhere((grid.kinds[:SAMPLE] == TEXT) & after_months)[: 10 * SAMPLE].tolist():
        if time_unit(grid.text(row, column)) == "year" and has_months(grid.texts(row)[:column]):
            below = row + np.flatnonzero(grid.kinds[row:, column] >= PERIOD)
            if not evidence_of_time(grid.sample(below, column)).unbroken:
                return grid.with_text((grid.codes == grid.codes[row, column]) & after_months, "Total", TEXT)
    return grid
