"""Periods as spans of years, and a panel's flat arrays as tables of series by period."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from greychain.panel.calendar import Calendar
from greychain.panel.panel import Panel
from greychain.stages.batch import Array

Ints: TypeAlias = NDArray[np.int64]


class Year(NamedTuple):
    number: int
    first: int
    """Its first tick."""
    stop: int
    """The tick after its last."""


def in_years(calendar: Calendar, ticks: Ints) -> Array:
    """When each period begins: 2027.5 is midway through 2027's days. With no dates, a season cycle is a year."""
    if calendar.frequency == "none":
        return (calendar.origin + ticks * calendar.step - 1) / calendar.season + 1
    starts = calendar.starts(ticks)
    year = starts.astype("datetime64[Y]")
    new_year, next_year = year.astype(starts.dtype), (year + np.timedelta64(1, "Y")).astype(starts.dtype)
    moments: Array = year.astype(np.int64) + 1970 + (starts - new_year) / (next_year - new_year)
    return moments


def whole_years(calendar: Calendar, first: int, stop: int) -> list[Year]:
    """The years whose periods all lie among the ticks `first:stop`. A period counts for the year that it begins in."""
    years = np.floor(in_years(calendar, np.arange(first - 1, stop + 1))).astype(np.int64)
    edges = np.flatnonzero(np.diff(years)).tolist()
    return [Year(int(years[at + 1]), first + at, first + end) for at, end in pairwise(edges)]


def window(panel: Panel, series: Ints, first: int, stop: int, column: Array | None = None) -> Array:
    """The values, or a driver's `column`, for the ticks `first:stop`: shape (series, time), NaN where there is none."""
    places = np.arange(first, stop) - panel.starts[series, None]
    ends = panel.lengths[series] if column is None else panel.offsets[series + 1] - panel.offsets[series]
    inside = (places >= 0) & (places < ends[:, None])
    found = np.full(places.shape, np.nan)
    found[inside] = (panel.values if column is None else column)[(panel.offsets[series, None] + places)[inside]]
    return found


def with_future(panel: Panel, horizons: Ints) -> Panel:
    """The panel with rows for at least so many periods ahead. The new ones are blank."""
    spans = np.diff(panel.offsets)
    offsets = np.concatenate([[0], np.cumsum(np.maximum(spans, panel.lengths + horizons))])
    rows = np.repeat(offsets[:-1] - panel.offsets[:-1], spans) + np.arange(len(panel.values))

    def spread(column: Array) -> Array:
        longer = np.full(offsets[-1], np.nan)
        longer[rows] = column
        return longer

    drivers, weather = ({name: spread(one) for name, one in some.items()} for some in (panel.drivers, panel.weather))
    return replace(panel, offsets=offsets, values=spread(panel.values), drivers=drivers, weather=weather)


def without_gaps(panel: Panel, gaps: str) -> Panel:
    """The panel with straight lines across its gaps, if that is how the experiment reads them."""
    known = np.flatnonzero(~np.isnan(panel.values))
    if gaps != "interpolate" or not known.size:
        return panel
    # A series begins and ends with a value, so no line inside it leans on its neighbour.
    return replace(panel, values=np.interp(np.arange(len(panel.values)), known, panel.values[known]))


def never_negative(panel: Panel) -> NDArray[np.bool_]:
    marks = np.ones(len(panel), dtype=bool)
    marks[panel.owners[panel.values < 0]] = False
    return marks


def yearly(panel: Panel, series: int, how: str) -> dict[int, float]:
    """One series' sum, mean or max for each year that it has whole."""
    values, start = panel.history(series), int(panel.starts[series])
    years = whole_years(panel.calendar(series), start, start + len(values))
    found = {year.number: float(getattr(np, how)(values[year.first - start : year.stop - start])) for year in years}
    return {year: value for year, value in found.items() if not np.isnan(value)}
