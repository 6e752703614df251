"""Prediction intervals for any chain, from its own out-of-sample errors.

The chain is refitted at a few origins inside the history. So few errors cannot give a spread for each step, so each is
divided by the size that its lead, its training length and the series' level would suggest, and they are pooled. A few
small errors may be luck, so the result is drawn towards the size of the series' own changes. The bounds are the
forecast plus and minus that spread times a quantile of Student's t. docs/accuracy.md has the evidence.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.evaluation.origins import FEWEST_POINTS
from greychain.evaluation.spread import MOST_FREEDOM, Spread, variances
from greychain.stages.batch import Array
from greychain.stages.history import History
from greychain.stages.inheriting import setting
from greychain.stages.links import Link

REFITS = 8
LEVEL_POWER = 0.7  # errors grow with the level, but less than in proportion
LEAST_LEVEL = 0.1  # of the mean: a start near zero would make its errors look vast
LEARNING_POINTS = 4  # a fit to this many points has twice the error variance of a fit to very many
RECENCY = 0.8  # an origin's weight against that of one a year, or season cycle, later
CHANGE_WEIGHT = 0.4  # of the series' own changes, in a geometric mean with the errors
MOST_CHANGE = 4  # in errors: a model that does far better than "no change" has more than luck
BLEND_SCALE = 0.82  # the changes only ever raise the spread, and this takes their usual effect out
ASSUMED_CHANGE = 0.1

FROM_CHANGES = Text(
    "the series is too short to test this model inside it, so the intervals come from the size of its changes from "
    "one period to the next: treat them as rough",
    zh="序列太短，无法在其内部检验该模型，预测区间改按相邻各期的变动幅度估计：仅供粗略参考",
)
ASSUMED = Text(
    "one value says nothing about errors, so the intervals assume changes of 10% a period: give more data",
    zh="仅有一个数值，无从估计误差，预测区间假定每期变动 10%：请提供更多数据",
)
NO_WIDTH = Text(
    "the history shows no error to measure, so the intervals have no width: the future is not that certain",
    zh="历史数据中没有可度量的误差，预测区间宽度为零：这并不表示未来没有不确定性",
)


@dataclass(frozen=True)
class Intervals:
    low: Array
    """(levels, series, horizon)."""
    high: Array
    notes: dict[str, list[int]]
    """Each remark, and the rows that it is about."""
    spread: Spread


def prediction_intervals(
    chain: Chain,
    history: History,
    forecast: Array,
    levels: Sequence[float],
    refitted: Mapping[int, Array] | None = None,
) -> Intervals:
    """`forecast` is the chain's own from this history; `levels` rise, in per cent.

    `refitted` holds forecasts to the end of the history that were made already, by their training length.
    """
    with np.errstate(all="ignore"):
        sizes = _Sizes(chain, history)
        errors, weights = _errors(chain, history, sizes, refitted or {})
        typical, origins = _pooled(errors, weights)
        untested = origins == 0
        leads = _leads(history, history.length, forecast.shape[1])
        size = _steadied(typical, history, sizes) * sizes.expected(history.length, leads, forecast)
        for stage in chain.stages():
            if isinstance(stage, Link):
                size *= setting(stage, Link, "error_profile")(history, forecast.shape[1])
        if untested.any():
            size = np.where(untested[:, None], _typical_change(history) * np.sqrt(leads), size)

        freedom = np.clip(np.where(untested, history.length - 1, origins + 1), 1, MOST_FREEDOM)
        spread = Spread(size, freedom, errors, history.season)
        widths = np.array([spread.half_widths(level) for level in levels]).reshape(-1, *forecast.shape)
        never_negative = (history.values >= 0).all(axis=1, keepdims=True) & (forecast >= 0)
        largest = np.finfo(float).max
        low = np.maximum(forecast - widths, np.where(never_negative, 0.0, -largest))
        high = np.minimum(forecast + widths, largest)

    flat, made = (size == 0).all(axis=1), ~np.isnan(forecast[:, 0])
    marks = {FROM_CHANGES if history.length > 1 else ASSUMED: untested & ~flat & made, NO_WIDTH: flat & made}
    notes: dict[str, list[int]] = {text: np.flatnonzero(rows).tolist() for text, rows in marks.items() if rows.any()}
    return Intervals(low, high, notes, spread)


def refit_lengths(length: int, season: int) -> range:
    """The origins, newest first. Where the data allow, the first `REFITS` span two cycles and leave two to train on."""
    least = max(FEWEST_POINTS, 2 * season if length >= 2.5 * season else season)
    widest = 1 if season == 1 else max(2, season // 4)
    stride = min(widest, max(1, ceil((length - least) / REFITS)))
    return range(length - 1, least - 1, -stride)


def _errors(
    chain: Chain, history: History, sizes: _Sizes, refitted: Mapping[int, Array]
) -> tuple[list[Array], list[Array]]:
    """For each origin, the errors in units of their expected size, NaN where there is none, and their weights.

    A filled-in gap is no outcome, and no place to forecast from. A series with gaps goes back further for its origins.
    """
    errors, weights = [], []
    observed, tolerance = history.observed, history.tolerance
    cutoffs = np.array(refit_lengths(history.length, history.season), dtype=np.int64)
    usable = ~np.isnan(observed[:, cutoffs - 1])
    usable &= usable.cumsum(axis=1) <= REFITS
    for index in np.flatnonzero(usable.any(axis=0)).tolist():
        cutoff, rows = int(cutoffs[index]), usable[:, index]
        actual = observed[:, cutoff : cutoff + limits.HORIZON]
        steps = actual.shape[1]
        if (forecast := refitted.get(cutoff)) is None and rows.all():
            forecast = chain.fit(history.first(cutoff)).predict(steps)
        elif forecast is None:
            forecast = np.full(actual.shape, np.nan)
            forecast[rows] = chain.fit(history.take(rows).first(cutoff)).predict(steps)
        error = actual - forecast
        error[np.abs(error) <= tolerance] = 0.0
        errors.append(error / sizes.expected(cutoff, _leads(history, cutoff, steps), forecast))
        # An origin's later errors largely repeat its first ones, so they weigh less.
        weights.append(RECENCY ** ((history.length - cutoff) / history.season) / np.arange(1, steps + 1))
    return errors or [np.full((len(history), 1), np.nan)], weights or [np.ones(1)]


def _pooled(errors: list[Array], weights: list[Array]) -> tuple[Array, NDArray[np.int64]]:
    """Each series' mean absolute error, and how many origins gave one."""
    total, weight = np.zeros((2, len(errors[0]), 1))
    origins = np.zeros(len(total), dtype=np.int64)
    for error, of_step in zip(errors, weights, strict=True):
        known = np.isfinite(error)
        total += (np.where(known, np.abs(error), 0.0) * of_step).sum(axis=1, keepdims=True)
        counted = (known * of_step).sum(axis=1, keepdims=True)
        weight += counted
        origins += counted[:, 0] > 0
    return total / weight, origins


def _steadied(error: Array, history: History, sizes: _Sizes) -> Array:
    """The pooled error, blended with the mean absolute change over a cycle."""
    later, earlier = history.observed[:, history.season :], history.observed[:, : -history.season]
    change = _mean_of_known(np.abs(later - earlier) / sizes.by_level((later + earlier) / 2))
    # A model that errs by more than the series changes is a poor one, and must not borrow a narrower interval.
    ratio = np.minimum(np.fmax(change / error, 1.0), MOST_CHANGE)
    steadied: Array = BLEND_SCALE * error * ratio**CHANGE_WEIGHT
    return steadied


def _mean_of_known(values: Array) -> Array:
    known = ~np.isnan(values)
    total = np.ascontiguousarray(np.where(known, values, 0.0)).sum(axis=1, keepdims=True)
    mean: Array = total / known.sum(axis=1, keepdims=True)
    return mean


def _leads(history: History, cutoff: int, horizon: int) -> Array:
    """How far each step lies past the cutoff, in the series' mean steps."""
    if history._times is None:
        return np.arange(1.0, horizon + 1)
    n = history.length
    times = history.times(max(cutoff + horizon - n, 0))
    step = (times[:, n - 1 : n] - times[:, :1]) / (n - 1) if n > 1 else 1.0
    return (times[:, cutoff : cutoff + horizon] - times[:, cutoff - 1 : cutoff]) / step


class _Sizes:
    """How large errors tend to be, up to a factor that is the same throughout a series."""

    def __init__(self, chain: Chain, history: History) -> None:
        self._x, self._season, self._window = history.values, history.season, chain.window
        self._mean = self._x.mean(axis=1, keepdims=True)
        self._positive = (self._x > history.tolerance).all(axis=1, keepdims=True)

    def expected(self, cutoff: int, leads: Array, forecast: Array) -> Array:
        m = self._season
        by_length = sqrt(1 + LEARNING_POINTS / min(cutoff, self._window or cutoff))
        recent = self._x[:, max(cutoff - m, 0) : cutoff]
        level = (recent.sum(axis=1, keepdims=True) / recent.shape[1] + np.abs(forecast)) / 2
        passing, lasting = variances(leads, m)
        size: Array = np.sqrt(passing + lasting) * by_length * self.by_level(level)
        return size

    def by_level(self, level: Array) -> Array:
        return np.where(self._positive, np.maximum(level / self._mean, LEAST_LEVEL) ** LEVEL_POWER, 1.0)


def _typical_change(history: History) -> Array:
    """Over one period. A change across a gap is taken as that of a random walk."""
    x = history.values
    if history.length == 1:
        return ASSUMED_CHANGE * np.abs(x)
    known = ~np.isnan(history.observed)
    places = np.arange(history.length)
    before = np.maximum.accumulate(np.where(known, places, 0), axis=1)[:, :-1]
    changes = np.abs(x[:, 1:] - np.take_along_axis(x, before, axis=1)) / np.sqrt(places[1:] - before)
    return _mean_of_known(np.where(known[:, 1:], changes, np.nan))
