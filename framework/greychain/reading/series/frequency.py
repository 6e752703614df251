"""Each series' calendar, worked out from its periods."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.panel.calendar import PERIODS_IN_YEAR, Calendar
from greychain.reading.cells.periods import DAY, PARTS_IN_YEAR, Periods, months_of
from greychain.reading.cells.stamps import Kind
from greychain.reading.series.runs import Runs

FREQUENCIES = ("none", *PERIODS_IN_YEAR, "weekly", "weekdays", "daily", "hourly", "minutely", "secondly")
_CODE = {name: code for code, name in enumerate(FREQUENCIES)}
_OF_KIND = np.array([0, 0, 1, 2, 3, 4, _CODE["daily"]])
_MONTH = 25 * DAY  # no two monthly dates are closer, last working days included


@dataclass
class Grids:
    """Each series' frequency, and each row's period as a count of that frequency's unit."""

    frequency: NDArray[np.int64]
    units: NDArray[Any]


def coarsened(periods: Periods) -> Periods:
    """Dates that stand for whole months, quarters or years become those, so that they meet periods written out."""
    instant = periods.kinds == Kind.INSTANT
    seconds = np.unique(periods.ordinals[instant])
    if not len(seconds) or (len(seconds) == 1 and instant.all()):
        return periods
    steps, months = np.diff(seconds), months_of(seconds)
    weeks = len(steps) > 2 and steps.min() == steps.max() and steps[0] % (7 * DAY) == 0
    at_an_end = (months_of(seconds - DAY) != months) | (months_of(seconds + DAY) != months)
    spaced = steps.min(initial=_MONTH) >= _MONTH and np.diff(months).all() and not weeks
    # Some series may be dated by the first day of the month, and others by the last.
    if not (spaced or (at_an_end.all() and len(seconds) > 2 and steps.min() >= DAY)):
        return periods
    kind = Kind.MONTH
    for written in (Kind.QUARTER, Kind.YEAR):
        distinct = np.diff(months * PARTS_IN_YEAR[written] // 12).all()
        if distinct and (periods.kinds == written).any() and not (periods.kinds == Kind.MONTH).any():
            kind = written
    ordinals = np.where(instant, months_of(periods.ordinals) * PARTS_IN_YEAR[kind] // 12, periods.ordinals)
    return Periods(np.where(instant, np.int8(kind), periods.kinds), ordinals, periods.since_january)


def find_grids(runs: Runs, kinds: NDArray[np.int64], ordinals: NDArray[Any], valued: NDArray[np.bool_]) -> Grids:
    """`ordinals` are sorted within each series, and `kinds` gives each series' kind."""
    grids = Grids(_OF_KIND[kinds], ordinals)
    if (kinds == Kind.INSTANT).any():
        _from_instants(grids, runs, kinds == Kind.INSTANT)
    if np.isin(grids.frequency, (_CODE["quarterly"], _CODE["monthly"])).any():
        _from_spaced_months(grids, runs, valued)
    return grids


def _from_instants(grids: Grids, runs: Runs, instant: NDArray[np.bool_]) -> None:
    seconds = grids.units
    steps = runs.steps(seconds)
    step, smallest = runs.gcd(steps), runs.smallest(steps)
    weeks = (runs.sizes > 3) & (runs.reduce(np.maximum, steps) == step) & (step % (7 * DAY) == 0)
    del steps
    monthly = instant & (step > 0) & (smallest >= _MONTH) & ~weeks
    # Readings taken once a day keep their day even if the hour varies.
    daily = instant & ~monthly & ((step % DAY == 0) | (smallest > 0.8 * DAY))
    fine = instant & ~monthly & ~daily
    on_minutes = fine & (step % 60 == 0)
    grids.frequency[fine] = _CODE["secondly"]
    grids.frequency[on_minutes] = np.where(step[on_minutes] % 3600, _CODE["minutely"], _CODE["hourly"])
    grids.frequency[daily & (step > 0) & (step % (7 * DAY) == 0)] = _CODE["weekly"]
    grids.frequency[monthly] = _CODE["monthly"]
    if monthly.any():
        rows = monthly[runs.series]
        seconds[rows] = months_of(seconds[rows])
    seconds //= np.where(daily, DAY, np.where(on_minutes, 60, 1)).astype(np.int32)[runs.series]

    days = grids.units
    first, last = runs.ends(days)
    candidates = (grids.frequency == _CODE["daily"]) & instant & (runs.sizes >= 8) & (2 * runs.sizes > last - first)
    if candidates.any():
        weekdays = candidates & (runs.count((days + 3) % 7 >= 5) == 0)  # 1970-01-01 was a Thursday
        rows = weekdays[runs.series]
        days[rows] = np.busday_count("1970-01-01", days[rows].astype("datetime64[D]"))
        grids.frequency[weekdays] = _CODE["weekdays"]


def _from_spaced_months(grids: Grids, runs: Runs, valued: NDArray[np.bool_]) -> None:
    """Values in every third month are quarterly, whether the months between are blank or absent."""
    everywhere = bool(valued.all())
    held = runs if everywhere else Runs(runs.series[valued], len(runs.sizes))
    step = held.gcd(held.steps(grids.units if everywhere else grids.units[valued]))
    per_year = np.select([grids.frequency == _CODE["monthly"], grids.frequency == _CODE["quarterly"]], [12, 4], 0)
    # Two values a year apart in a panel of months are more likely a series with gaps.
    enough = (held.sizes >= 4) | ((held.sizes == runs.sizes) & (step == np.gcd.reduce(step[per_year > 0])))
    divisor = np.ones(len(step), dtype=np.int32)
    for name in ("quarterly", "half-yearly", "annual"):
        size = per_year // PERIODS_IN_YEAR[name]
        coarser = (size > 1) & enough & (step > 0) & (step % np.maximum(size, 1) == 0)
        grids.frequency[coarser], divisor[coarser] = _CODE[name], size[coarser]
    if (divisor > 1).any():
        grids.units //= divisor[runs.series]


def find_steps(runs: Runs, grids: Grids) -> NDArray[np.int64]:
    """The units from one period to the next. Periods listed with no value count, so that a blank stays a gap."""
    steps = runs.steps(grids.units)
    step = runs.gcd(steps)
    smallest = runs.smallest(steps) if (step > 1).any() else step
    shared = np.zeros(len(FREQUENCIES), dtype=np.int64)
    np.gcd.at(shared, grids.frequency, step)
    uneven_years = (grids.frequency <= _CODE["monthly"]) & (smallest > step)
    step = np.where(runs.sizes < 3, shared[grids.frequency], step)
    step[uneven_years & (runs.sizes >= 3) & (step < 5)] = 1
    return np.maximum(step, np.where(grids.frequency == _CODE["weekly"], 7, 1))


def _season(frequency: str, step: int) -> int:
    if frequency == "weekly":
        return 52 * 7 // step if 52 * 7 % step == 0 else 1
    cycles = {"weekdays": 5, "daily": 7, "hourly": 1440, "minutely": 1440, "secondly": DAY, **PERIODS_IN_YEAR}
    cycle = cycles.get(frequency, 1)
    return cycle // step if cycle % step == 0 else 1


def calendars_of(
    frequency: NDArray[np.int64], step: NDArray[np.int64], origin: NDArray[np.int64], season: int | None
) -> tuple[tuple[Calendar, ...], NDArray[np.int64]]:
    """The distinct calendars, and each series' place among them."""
    index = pd.factorize(pd.factorize(step * len(FREQUENCIES) + frequency)[0] * (origin.max() + 1) + origin)[0]
    calendars = []
    for series in np.unique(index, return_index=True)[1].tolist():
        name, size = FREQUENCIES[frequency[series]], int(step[series])
        calendars.append(Calendar(name, season or _season(name, size), size, int(origin[series])))
    return tuple(calendars), index.astype(np.int64)
