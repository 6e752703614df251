"""Sorting a panel's series into batches of one length, and cutting training windows from them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.stages.batch import Array, Log
from greychain.stages.history import History

DEFAULT_HORIZON = 5

GAP = Text(
    "'{series}' has no value for {period}{more}: set `gaps: interpolate` (--gaps interpolate) to fill gaps in, "
    "or `gaps: keep` with a model for uneven data such as gm11_uneven",
    zh="“{series}”在 {period} 没有数值{more}：可设置 `gaps: interpolate`（--gaps interpolate）插值补全，"
    "或设置 `gaps: keep` 并使用 gm11_uneven 等非等间距模型",
)
MORE_GAPS = Text(" and {count} more", zh="（另有 {count} 期）")
EMPTY = Text("the series has no values", zh="该序列没有数值")


@dataclass(frozen=True)
class SeriesBatch:
    """Series with the same number of points, calendar and horizon."""

    series: NDArray[np.int64]
    """Their places in the panel."""
    values: Array
    """NaN for a gap that is to be interpolated."""
    positions: NDArray[np.int64]
    """Each point's periods since the series' start, the horizon's included."""
    uneven: bool
    drivers: dict[str, Array]
    fills_drivers: bool
    season: int
    horizon: int
    weather: dict[str, Array]
    panel: Panel

    @property
    def length(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def is_plain(self) -> bool:
        """It has no gaps, drivers or weather."""
        return not (self.uneven or self.drivers or self.weather or np.isnan(self.values).any())

    def history(self, points: int, horizon: int) -> History:
        """What was known after the first `points` values, with the times and drivers of `horizon` more."""
        observed = np.array(self.values[:, :points])
        values = observed if self.is_plain else interpolated(observed)
        values.flags.writeable = observed.flags.writeable = False
        panel, starts = self.panel, self.panel.starts[self.series]
        return History(
            _log=Log(),
            _rows=np.arange(len(values)),
            values=values,
            season=self.season,
            holidays=panel.holidays,
            _observed=None if values is observed else observed,
            _times=self.positions[:, : points + horizon].astype(np.float64) + 1 if self.uneven else None,
            _drivers=self.known_drivers(points, horizon),
            _weather={name: column[:, : points + horizon] for name, column in self.weather.items()},
            _foresight=self._foresight,
            _calendar=panel.calendar(self.series[0]),
            _starts=starts,
            _relatives=panel.relatives,
            _groups=None if panel.groups is None else panel.groups[self.series],
            _cutoffs=None if panel.groups is None else starts + self.positions[:, points - 1] + 1,
        )

    def foresees(self, columns: Iterable[str]) -> NDArray[np.bool_]:
        """Which series have a future value in any of these columns."""
        return np.asarray(np.max([self._foresight[name] for name in columns], axis=0) > 0)

    @cached_property
    def _foresight(self) -> dict[str, NDArray[np.int64]]:
        """How many steps ahead each driver and weather column is given: a test must not know more than the forecast."""
        foresight = {}
        for name, column in (self.drivers | self.weather).items():
            lacking = np.isnan(column[:, : self.length - 1 : -1])
            steps = np.where(lacking.all(axis=1), 0, self.horizon - lacking.argmin(axis=1))
            foresight[name] = np.where(steps == self.horizon, limits.SERIES_LENGTH, steps)
        return foresight

    def known_drivers(self, points: int, horizon: int) -> dict[str, Array]:
        """Gaps are filled from this window alone. The true future is never made up by holding the last value."""
        known = {name: column[:, : points + horizon] for name, column in self.drivers.items()}
        if not self.fills_drivers:
            return known
        return {name: interpolated(column, hold_last=points < self.length) for name, column in known.items()}


def batches_of(panel: Panel, gaps: str, horizon: int | None) -> tuple[list[SeriesBatch], dict[int, str]]:
    """The batches, and why each series that is in none cannot be forecast."""
    missing_before = np.concatenate([[0], np.cumsum(np.isnan(panel.values))])
    missing = missing_before[panel.offsets[:-1] + panel.lengths] - missing_before[panel.offsets[:-1]]
    unusable = {int(series): EMPTY for series in np.flatnonzero(panel.lengths == 0)} | panel.problems
    if gaps == "error":
        unusable = {int(series): _gap(panel, int(series)) for series in np.flatnonzero(missing)} | unusable

    seasons = np.array([calendar.season for calendar in panel.calendars])[panel.calendar_index]
    kept = missing if gaps == "keep" else np.zeros_like(missing)
    keys = np.stack([panel.lengths - kept, kept > 0, seasons, horizons_of(panel, horizon), panel.calendar_index])

    usable = np.delete(np.arange(len(panel)), list(unusable))
    order = usable[np.lexsort(keys[:, usable])]
    groups = np.split(order, np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1) if order.size else []
    return [_batch(panel, series, gaps, *keys[:-1, series[0]].tolist()) for series in groups], unusable


def horizons_of(panel: Panel, horizon: int | None) -> NDArray[np.int64]:
    """Each series' steps ahead. By default as far as its drivers go, or else one season."""
    if horizon is not None:
        return np.full(len(panel), horizon)
    ahead = np.diff(panel.offsets) - panel.lengths
    seasons = np.array([calendar.season for calendar in panel.calendars])[panel.calendar_index]
    return np.where(ahead > 0, ahead, np.where(seasons > 1, seasons, DEFAULT_HORIZON))


def interpolated(values: Array, *, hold_last: bool = True) -> Array:
    """Straight lines across gaps. A gap at the end has nothing after it to lean on, so it holds the last value."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    length = values.shape[1]
    place = np.arange(length)
    before = np.maximum.accumulate(np.where(missing, 0, place), axis=1)
    after = np.minimum.accumulate(np.where(missing, length, place)[:, ::-1], axis=1)[:, ::-1]
    after = np.where(after < length, after, before if hold_last else length - 1)
    left, right = np.take_along_axis(values, before, 1), np.take_along_axis(values, after, 1)
    filled: Array = left + (right - left) * (place - before) / np.maximum(after - before, 1)
    return np.where(missing, filled, values)


def _batch(
    panel: Panel, series: NDArray[np.int64], gaps: str, points: int, uneven: int, season: int, horizon: int
) -> SeriesBatch:
    if uneven:
        past = np.array([np.flatnonzero(~np.isnan(panel.history(one))) for one in series.tolist()])
        positions = np.concatenate([past, past[:, -1:] + np.arange(1, horizon + 1)], axis=1)
    else:
        positions = np.broadcast_to(np.arange(points + horizon), (len(series), points + horizon))
    first, end = panel.offsets[series, None], panel.offsets[series + 1, None]
    drivers, weather = (
        {
            name: np.where(first + positions < end, column[np.minimum(first + positions, end - 1)], np.nan)
            for name, column in columns.items()
        }
        for columns in (panel.drivers, panel.weather)
    )
    values = panel.values[first + positions[:, :points]]
    return SeriesBatch(
        series, values, positions, bool(uneven), drivers, gaps == "interpolate", season, horizon, weather, panel
    )


def _gap(panel: Panel, series: int) -> str:
    gaps = np.flatnonzero(np.isnan(panel.history(series)))
    shown = panel.calendar(series).labels(panel.starts[series] + gaps[:3])
    more = MORE_GAPS.format(count=len(gaps) - 3) if len(gaps) > 3 else ""
    return GAP.format(series=panel.names[series], period=", ".join(shown), more=more)
