from collections.abc import Mapping
from typing import Any

import numpy as np

import greychain as gc

HELD_AT_ZERO = gc.Text(
    "the trend would take the forecast below zero, where the data has never been, so it is held at zero",
    zh="按趋势预测值将低于零，而数据从未为负，故将其取为零",
)


class NonNegative(gc.Corrector):
    """Holds the forecast, and its Markov state, at zero or above, for a series that has never been negative."""

    name = "non_negative"
    detail_words = {"applies": "是否适用"}

    def in_words(self, details: Mapping[str, Any]) -> str:
        return ""

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        history = baseline.history
        applies = history.values.min(axis=1, keepdims=True) >= 0

        def lift(path: gc.Array) -> gc.Array:
            return np.where(applies & (path < 0), -path, 0.0)

        def predict(horizon: int) -> gc.Array:
            correction = lift(baseline.predict(horizon))
            history.note(correction > history.tolerance, HELD_AT_ZERO)
            return correction

        def state_interval(horizon: int) -> tuple[gc.Array, gc.Array]:
            assert baseline.state_interval
            low, high = baseline.state_interval(horizon)
            return lift(low), lift(high)

        ends = state_interval if baseline.state_interval else None
        return gc.Fit(lift(baseline.fitted), predict, {"applies": applies[:, 0]}, 0, ends, lift(baseline.level))
