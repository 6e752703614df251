"""Choosing where a grey model's curve starts. Any response that sets out from x(1) can be given another value there."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from greychain.basics.errors import FitError
from greychain.basics.text import Caution, Text
from greychain.stages.batch import Array, Log
from greychain.stages.grey_series import GreySeries

Curve: TypeAlias = Callable[[GreySeries, dict[str, Array]], Array]

STEPS, HALVINGS = 50, 20
NUDGE = 1e-4  # of the start, to measure the curve's slope against it
SETTLED = 1e-13  # a smaller change of the curve, as a share of the data, is rounding
CLOSE = 1e-8

NO_CURVE = Text(
    "no {name} curve with these parameters goes through the newest point: use `initial: first` or `least_squares`",
    zh="在这组参数下，{name} 没有经过最新数据点的曲线：请使用 `initial: first` 或 `least_squares`",
)
TOO_STEEP = Text(
    "the {name} curve is so steep that rounding would decide its start: use a shorter `window`, or `initial: first`",
    zh="{name} 的曲线过于陡峭，舍入误差会左右其初始值：请缩短 `window`，或使用 `initial: first`",
)
NO_EFFECT = Caution(
    "`initial` changes nothing here, as the {name} curve does not depend on where it starts",
    zh="此处 {name} 的曲线与起点无关，`initial` 不起作用",
)


def starting_at(s: GreySeries, start: Array) -> GreySeries:
    """With `start` as both x(1) and X(1), however the response reads it."""
    x, X = (np.concatenate([start, series[:, 1:]], axis=1) for series in (s.x, s.X))
    return replace(s, history=s.history.with_values(x), X=X)


def through_newest(s: GreySeries, p: dict[str, Array], response: Curve, name: str) -> Array:
    """The start whose response equals X(n) at k = n."""
    start, miss = _closest(s, lambda start: _tried(s, p, response, start)[:, -1:], s.X[:, -1:])
    s.reject(~(np.abs(miss) <= CLOSE * _size(s.X)), NO_CURVE.format(name=name))
    return start


def best_fitting(s: GreySeries, p: dict[str, Array], restored: Curve, name: str) -> Array:
    """The start with the least squared errors over k = 2..n. An exponential runs back to k = 1, so x(1) counts too."""
    plain = _tried(s, p, restored, s.x1)[:, 1:]
    back = plain[:, :1] / plain[:, 1:2]
    exponential = _size(plain[:, :-1] - back * plain[:, 1:]) < CLOSE * _size(plain)

    def curve(start: Array) -> Array:
        x = _tried(s, p, restored, start)[:, 1:]
        return np.concatenate([np.where(exponential, back * x[:, :1], s.x1), x], axis=1)

    start, miss = _closest(s, curve, s.x, reach=np.abs(plain[:, :1]))
    blurred = curve(start + 1e-15 * (np.abs(start) + np.abs(plain[:, :1])))
    s.reject(_size(blurred - (s.x - miss)) > 1e-6 * _size(s.x), TOO_STEEP.format(name=name))
    unmoved = _size(curve(s.x1 + _size(s.x)) - curve(s.x1)) <= SETTLED * _size(s.X)
    s.note(unmoved & (_size(miss) > s.history.tolerance), NO_EFFECT.format(name=name))
    return start


def _closest(
    s: GreySeries, curve: Callable[[Array], Array], target: Array, reach: Array | float = 0.0
) -> tuple[Array, Array]:
    """Gauss-Newton from x(1), halving a step until it helps: the start, and what it misses the target by.

    A linear model takes one step. Each series stops by itself, so that its neighbours change nothing.
    `reach` is a change of the start that the curve should feel, where that may be far more than x(1).
    """
    unit = np.where(s.x.any(axis=1, keepdims=True), _size(s.x), 1.0)

    def missed(start: Array) -> Array:
        return (target - curve(start)) / unit

    def slope_at(start: Array, miss: Array, nudge: Array) -> Array:
        """How far a nudge moves the curve, to second order."""
        return (3 * miss - 4 * missed(start + nudge) + missed(start + 2 * nudge)) / 2

    start, miss, moving = s.x1, missed(s.x1), ~s.rejected[:, None]
    for _ in range(HALVINGS):  # from x(1) itself the curve may run into a pole
        if not (lost := moving & np.isnan(_size(miss))).any():
            break
        start = np.where(lost, start / 2, start)
        miss = missed(start)
    for _ in range(STEPS):
        rounding = SETTLED * np.fmax(_size(s.X) / unit, _size(miss))
        nudge = NUDGE * np.where(start == 0, unit, np.abs(start))
        slope = slope_at(start, miss, nudge)
        # The nudge must be shorter beside a pole, and longer for a curve that hardly feels its start.
        if (steep := moving & ~(_size(slope) < 100 * NUDGE)).any():
            nudge = np.where(steep, nudge * NUDGE, nudge)
            slope = slope_at(start, miss, nudge)
        if (faint := moving & (_size(slope) < 1e5 * rounding)).any():
            stride = np.fmax(nudge / NUDGE, reach)
            longer = slope_at(start, miss, stride)
            faint &= _size(longer * nudge / stride - slope) < rounding
            slope, nudge = np.where(faint, longer, slope), np.where(faint, stride, nudge)
        nudges = _dot(slope, miss) / _dot(slope, slope)
        unseen = rounding + 1e-7 * _size(miss)  # a smaller move does not show in the sum of squares
        moving = moving & (_size(slope) > rounding) & (np.abs(nudges) * _size(slope) > unseen)
        step, pending = nudges * nudge, moving
        for _ in range(HALVINGS):
            if not pending.any():
                break
            tried = missed(np.where(pending, start + step, start))
            better = pending & (_dot(tried, tried) < _dot(miss, miss))
            start, miss = np.where(better, start + step, start), np.where(better, tried, miss)
            step, pending = step / 2, pending & ~better
        if not (moving := moving & ~pending).any():
            break
    return start, miss * unit


def _tried(s: GreySeries, p: dict[str, Array], curve: Curve, start: Array) -> Array:
    """NaN where the model refuses that start, which does not fail the series."""
    log = Log()
    trial = starting_at(replace(s, _log=log, history=replace(s.history, _log=log)), start)
    try:
        return np.where(np.isfinite(values := curve(trial, p)) & ~trial.rejected[:, None], values, np.nan)
    except FitError:
        return np.full(s.x.shape, np.nan)


def _size(values: Array) -> Array:
    size: Array = np.abs(values).max(axis=1, keepdims=True)
    return size


def _dot(left: Array, right: Array) -> Array:
    product: Array = (left * right).sum(axis=1, keepdims=True)
    return product
