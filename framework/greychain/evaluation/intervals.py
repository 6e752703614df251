"""Prediction intervals for any chain, from its own out-of-sample errors.

The chain is refitted at a few origins inside the history. So few errors cannot give a spread for each step, so each is
divided by the size that its lead, its training length and the series' level would suggest, and they are pooled. A few
small errors may be luck, so the result is drawn towards the size of the series' own changes. The bounds are the
forecast plus and minus that spread times a quantile of Student's t. docs/accuracy.md has the evidence.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.evaluation.origins import FEWEST_POINTS
from greychain.evaluation.student import half_width
from greychain.stages.batch import Array
from greychain.stages.history import History

REFITS = 8
MOST_FREEDOM = 5  # real errors have heavy tails, however many were seen
SCALE = 1.1  # the scale of that t, in mean absolute errors
LEAD_POWER = 0.8  # between a random walk's 0.5 and a wrong slope's 1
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


def prediction_intervals(chain: Chain, history: History, forecast: Array, levels: Sequence[float]) -> Intervals:
    """`forecast` is the chain's own from this history, and finite; `levels` rise, in per cent."""
    with np.errstate(all="ignore"):
        typical, origins = _pooled_error(chain, history)
        untested = origins == 0
        leads = _leads(history, history.length, forecast.shape[1])
        spread = _steadied(typical, history) * _expected_size(chain, history, history.length, leads, forecast)
        if untested.any():
            spread = np.where(untested[:, None], _typical_change(history) * np.sqrt(leads), spread)

        freedom = np.clip(np.where(untested, history.length - 1, origins + 1), 1, MOST_FREEDOM)
        quantiles = np.array([[half_width(level, df + 1) for df in range(MOST_FREEDOM)] for level in levels])
        widths = SCALE * quantiles.reshape(-1, MOST_FREEDOM)[:, freedom - 1, None] * spread
        never_negative = (history.values >= 0).all(axis=1, keepdims=True) & (forecast >= 0)
        largest = np.finfo(float).max
        low = np.maximum(forecast - widths, np.where(never_negative, 0.0, -largest))
        high = np.minimum(forecast + widths, largest)

    flat = (spread == 0).all(axis=1)
    marks = {FROM_CHANGES if history.length > 1 else ASSUMED: untested & ~flat, NO_WIDTH: flat}
    return Intervals(low, high, {text: np.flatnonzero(rows).tolist() for text, rows in marks.items() if rows.any()})


def _cutoffs(length: int, season: int) -> range:
    """The newest origins, spread over two season cycles or more, and leaving two to train on where the data allows."""
    least = max(FEWEST_POINTS, 2 * season if length >= 2.5 * season else season)
    widest = 1 if season == 1 else max(2, season // 4)
    stride = min(widest, max(1, ceil((length - least) / REFITS)))
    return range(length - 1, least - 1, -stride)[:REFITS]


def _pooled_error(chain: Chain, history: History) -> tuple[Array, NDArray[np.int64]]:
    """Each series' mean absolute error in units of `_expected_size`, and how many origins gave one."""
    total, weight = np.zeros((2, len(history), 1))
    origins, tolerance = np.zeros(len(history), dtype=np.int64), history.tolerance
    for cutoff in _cutoffs(history.length, history.season):
        actual = history.values[:, cutoff : cutoff + limits.HORIZON]
        forecast = chain.fit(history.first(cutoff)).predict(actual.shape[1])
        errors, leads = np.abs(actual - forecast), _leads(history, cutoff, actual.shape[1])
        errors = np.where(errors <= tolerance, 0.0, errors) / _expected_size(chain, history, cutoff, leads, forecast)
        # An origin's later errors largely repeat its first ones, so they weigh less.
        weights = RECENCY ** ((history.length - cutoff) / history.season) / np.arange(1, actual.shape[1] + 1)
        weighted = np.ascontiguousarray(errors * weights).sum(axis=1, keepdims=True)
        worked = np.isfinite(weighted)
        total += np.where(worked, weighted, 0.0)
        weight += worked * weights.sum()
        origins += worked[:, 0]
    return total / weight, origins


def _steadied(error: Array, history: History) -> Array:
    """The pooled error, blended with the mean absolute change over a cycle."""
    later, earlier = history.values[:, history.season :], history.values[:, : -history.season]
    changes = np.ascontiguousarray(np.abs(later - earlier) / _by_level(history, (later + earlier) / 2))
    change = changes.sum(axis=1, keepdims=True) / changes.shape[1]
    # A model that errs by more than the series changes is a poor one, and must not borrow a narrower interval.
    ratio = np.minimum(np.fmax(change / error, 1.0), MOST_CHANGE)
    steadied: Array = BLEND_SCALE * error * ratio**CHANGE_WEIGHT
    return steadied


def _leads(history: History, cutoff: int, horizon: int) -> Array:
    """How far each step lies past the cutoff, in the series' mean steps."""
    n = history.length
    times = history.times(max(cutoff + horizon - n, 0))
    step = (times[:, n - 1 : n] - times[:, :1]) / (n - 1) if n > 1 else 1.0
    return (times[:, cutoff : cutoff + horizon] - times[:, cutoff - 1 : cutoff]) / step


def _expected_size(chain: Chain, history: History, cutoff: int, leads: Array, forecast: Array) -> Array:
    """How large errors tend to be, up to a factor that is the same throughout a series."""
    x, m = history.values, history.season
    # Within a year most of the error is weather and the like, which does not build up.
    by_lead = np.sqrt(1 - 1 / m + (leads / m) ** (2 * LEAD_POWER))
    by_length = np.sqrt(1 + LEARNING_POINTS / min(cutoff, chain.window or cutoff))
    level = (x[:, max(cutoff - m, 0) : cutoff].mean(axis=1, keepdims=True) + np.abs(forecast)) / 2
    size: Array = by_lead * by_length * _by_level(history, level)
    return size


def _by_level(history: History, level: Array) -> Array:
    x = history.values
    relative = np.maximum(level / x.mean(axis=1, keepdims=True), LEAST_LEVEL)
    positive = (x > history.tolerance).all(axis=1, keepdims=True)
    return np.where(positive, relative**LEVEL_POWER, 1.0)


def _typical_change(history: History) -> Array:
    x = history.values
    if history.length == 1:
        return ASSUMED_CHANGE * np.abs(x)
    change: Array = np.abs(np.diff(x)).mean(axis=1, keepdims=True)
    return change
