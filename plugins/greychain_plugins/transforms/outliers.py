from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import Logged, median

MIN_POINTS = 4
NOTABLE = 3.0  # a change gets a note if it is this many times the limit: smaller ones are common in sound data

LEVEL_BREAK = gc.Text(
    "a sudden jump was read as a new level and not as growth: the forecast goes on from the new level",
    zh="序列中的突变被视为水平变化而非增长：预测从新的水平延续",
)
NEWEST_IS_ODD = gc.Text(
    "the newest value is far from those before it and was given less weight: check it, as it may start a new level",
    zh="最新值与此前数值相差很大，已降低其权重：请核实该值，它也可能是新水平的开始",
)


class Outliers(gc.Transform):
    """Takes out level breaks and odd values, so that neither is mistaken for a trend.

    Let y be the logarithm of the series (the series itself, unless it is positive) less its median step, and let the
    limit be `threshold` times the median size of a step. A value further than the limit from the median of the
    2 `lasting` - 1 around it is odd, and is pulled in to the limit. Where `lasting` values in a row all lie further
    than the limit from the `lasting` before them, the level broke, and the earlier values are moved to the new level.
    The forecast stays on the newest level. On seasonal data, put it after `seasonal`. It does nothing to fewer than
    four points or two season cycles.
    """

    name = "outliers"
    detail_words = {"breaks": "突变点", "odd_values": "异常点"}

    threshold: float = Field(4.0, gt=0, description="How many typical steps make a jump.")
    lasting: int = Field(
        1, ge=1, le=100, description="How many periods a jump must last to be a new level. With 1, every jump is one."
    )

    def transform(self, history: gc.History) -> gc.Transformed:
        x, n = history.values, history.length
        if n < max(MIN_POINTS, 2 * self.lasting, 2 * history.season):
            return gc.Transformed(x, lambda path: path, {"breaks": [], "odd_values": []})
        logged = Logged.of(history)
        positive, rounding, steps = logged.is_log, logged.rounding, np.diff(logged.values)
        limit = self.threshold * median(np.abs(steps))
        y = logged.values - median(steps) * np.arange(n)

        odd = self._excess(y, limit, rounding)
        jumps = self._jumps(y - odd, limit + rounding)
        change = np.cumsum(jumps[:, ::-1], axis=1)[:, ::-1] - jumps - odd
        history.note(np.abs(jumps) > NOTABLE * limit, LEVEL_BREAK)
        history.note(np.abs(odd[:, -1:]) > (NOTABLE - 1) * limit, NEWEST_IS_ODD)

        def moved(values: gc.Array, by: gc.Array) -> gc.Array:
            return np.where(positive, values * np.exp(np.where(positive, by, 0.0)), values + by)

        def undo(path: gc.Array) -> gc.Array:
            return np.concatenate([moved(path[:, :n], -change), path[:, n:]], axis=1)

        def details(row: int) -> dict[str, Any]:
            return {"breaks": np.flatnonzero(jumps[row]) + 1, "odd_values": np.flatnonzero(odd[row]) + 1}

        return gc.Transformed(moved(x, change), undo, details)

    def _excess(self, y: gc.Array, limit: gc.Array, rounding: gc.Array) -> gc.Array:
        """How far each value lies past the limit around its running median."""
        reach = self.lasting - 1
        if not reach:
            return np.zeros(y.shape)
        medians = median(sliding_window_view(y, 2 * reach + 1, axis=1))[..., 0]
        departure = y - np.pad(medians, ((0, 0), (reach, reach)), mode="edge")
        return np.where(np.abs(departure) > limit + rounding, departure - np.sign(departure) * limit, 0.0)

    def _jumps(self, y: gc.Array, limit: gc.Array) -> gc.Array:
        """The size of each break, at the first point of its new level."""
        p, n = self.lasting, y.shape[1]
        runs = sliding_window_view(y, p, axis=1)
        low, high = runs.min(axis=2), runs.max(axis=2)
        broke = (low[:, p:] - high[:, :-p] > limit) | (low[:, :-p] - high[:, p:] > limit)
        jumps = np.zeros(y.shape)
        jumps[:, p : n - p + 1] = np.where(broke, np.diff(y)[:, p - 1 : n - p], 0.0)
        return jumps
