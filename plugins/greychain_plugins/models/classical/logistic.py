from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc

LEAST_ROOM, MOST_ROOM = 1e-6, 100.0  # of the highest value, between it and a ceiling that is searched for
GRID, ZOOMS = 17, 8

NOT_POSITIVE = gc.Text(
    "logistic needs values above zero: add `transforms: [shift]`, or leave out the leading zeros",
    zh="logistic 要求数值大于 0：请加入 `transforms: [shift]`，或去掉开头的零值",
)
TOO_LOW = gc.Text(
    "the history already reaches the ceiling, {ceiling:g}: raise `ceiling`, or leave it out",
    zh="历史数据已达到饱和值 {ceiling:g}：请调高 `ceiling`，或不设此项",
)
NO_CEILING = gc.Text(
    "the history shows no sign of a ceiling, so the curve is nearly exponential: give `ceiling` if one is known",
    zh="历史数据没有趋于饱和的迹象，曲线近似指数增长：如已知饱和值，请给出 `ceiling`",
)
IN_WORDS = gc.Text(
    "Use follows an S-curve that levels off at {ceiling:,.8g}, {source}.",
    zh="采用饱和曲线（Logistic）法，饱和值为 {ceiling:,.8g}（{source}）。",
)
GIVEN, FITTED = gc.Text("as given", zh="给定值"), gc.Text("which fits the history best", zh="由历史数据拟合")


class Logistic(gc.Model):
    """The planners' S-curve, which levels off at a ceiling that is given or found.

    x(t) = K / (1 + exp(a - b t)). For a given K, ln(K / x - 1) = a - b t is fitted by least squares. Otherwise K is
    the one whose curve has the least squared error.
    """

    name = "logistic"
    detail_words = {"ceiling": "饱和值"}
    uneven = True

    ceiling: float | None = Field(None, gt=0, description="The level of saturation, K. By default it is fitted.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        ceiling = float(f"{details['parameters']['ceiling']:.5g}")
        return IN_WORDS.format(ceiling=ceiling, source=FITTED if self.ceiling is None else GIVEN)

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(4 if self.ceiling is None else 2, self.name)
        history.reject(history.values <= 0, NOT_POSITIVE)
        x, t = np.where(history.values > 0, history.values, 1.0), history.times()
        highest = x.max(axis=1, keepdims=True)
        if self.ceiling is None:
            room = _best_room(x / highest, t)
            history.note(room > MOST_ROOM / 2, NO_CEILING)
            k = highest * (1 + room)
        else:
            history.reject(highest >= self.ceiling, TOO_LOW.format(ceiling=self.ceiling))
            k = np.where(highest < self.ceiling, self.ceiling, 2 * highest)
        a, b = _line(x, t, k)

        def predict(horizon: int) -> gc.Array:
            return _curve(history.times(horizon)[:, history.length :], k, a, b)

        return gc.Fit(_curve(t, k, a, b), predict, {"parameters": {"ceiling": k[:, 0], "a": a[:, 0], "b": b[:, 0]}})


def _line(x: gc.Array, t: gc.Array, k: gc.Array) -> tuple[gc.Array, gc.Array]:
    y, middle = np.log(k / x - 1), t.mean(axis=-1, keepdims=True)
    b = -((t - middle) * y).sum(axis=-1, keepdims=True) / ((t - middle) ** 2).sum(axis=-1, keepdims=True)
    return y.mean(axis=-1, keepdims=True) + b * middle, b


def _curve(t: gc.Array, k: gc.Array, a: gc.Array, b: gc.Array) -> gc.Array:
    curve: gc.Array = k * np.exp(-np.logaddexp(0, a - b * t))
    return curve


def _best_room(x: gc.Array, t: gc.Array) -> gc.Array:
    """K - 1 for values that peak at 1, by a grid on its logarithm that closes in on the best point."""
    ends = np.log([LEAST_ROOM, MOST_ROOM])
    best, reach = np.full((len(x), 1), ends.mean()), np.ptp(ends) / 2
    x, t = x[:, None], np.ascontiguousarray(t)[:, None]
    for _ in range(ZOOMS):
        tried = np.clip(best + reach * np.linspace(-1, 1, GRID), *ends)
        k = 1 + np.exp(tried)[..., None]
        errors = ((_curve(t, k, *_line(x, t, k)) - x) ** 2).sum(axis=-1)
        best, reach = np.take_along_axis(tried, errors.argmin(axis=1, keepdims=True), axis=1), 2 * reach / (GRID - 1)
    room: gc.Array = np.exp(best)
    return room
