from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import Logged, held_at_ends, median, running_median, typical_size

MIN_POINTS = 4
NOTABLE = 3.0  # a change gets a note if it is this many times the limit: smaller ones are common in sound data

LARGE = 4.0  # typical steps: the limit counts as this at most in that
SUDDEN = 0.1  # the newest change is worth a look if it is this far from the usual one, and far beyond the others
CAUSES = gc.Text(
    "It may cover only part of the period, be a typing error, or be in another unit or scope: correct it, or leave it "
    "out with `end` (--end)",
    zh="它可能只含该期的一部分、录入有误，或单位、统计口径有变：请更正，或用 `end`（--end）将其排除",
)
NEWEST_IS_BREAK = gc.Caution(
    "the newest value is far from those before it, and the forecast goes on from it as a new level. {causes}",
    zh="最新值与此前数值相差很大，预测把它当作新的水平延续。{causes}",
).format(causes=CAUSES)
NEWEST_IS_ODD = gc.Caution(
    "one of the newest values is far from those before it, and was given less weight although it may start a new "
    "level. {causes}",
    zh="最近的数值与此前相差很大，已降低其权重，但它也可能是新水平的开始。{causes}",
).format(causes=CAUSES)
LEVEL_BREAK = gc.Text(
    "a sudden jump was read as a new level and not as growth: the forecast goes on from the new level",
    zh="序列中的突变被视为水平变化而非增长：预测从新的水平延续",
)
ODD_VALUE = gc.Text(
    "a value far from its neighbours was given less weight", zh="有数值与相邻各期相差很大，已降低其权重"
)


class Outliers(gc.Transform):
    """Takes out level breaks and odd values, so that neither is mistaken for a trend.

    Let y be the logarithm of the series (the series itself, unless it is positive) less its median step, and let the
    limit be `threshold` times the median size of a step, or for rounded data that mostly stand still, of the
    least step. A value further than the limit from the median of the
    2 `lasting` - 1 around it is odd, and is pulled in to the limit. Where `lasting` values in a row all lie further
    than the limit from the `lasting` before them, the level broke, and the earlier values are moved to the new level.
    The forecast stays on the newest level, and a warning names a newest value that is a break or odd.
    On seasonal data, put it after `seasonal`. It does nothing to fewer than
    four points or two season cycles.
    """

    name = "outliers"
    detail_words = {"breaks": "突变点", "odd_values": "异常点"}

    threshold: float = Field(4.0, gt=0, description="How many typical steps make a jump.")
    lasting: int = Field(
        1, ge=1, le=100, description="How many periods a jump must last to be a new level. With 1, every jump is one."
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        said = gc.Text("Sudden jumps and odd values were not counted as growth.", zh="突变和异常值不计入增长趋势。")
        return said if details.get("breaks") or details.get("odd_values") else ""

    def transform(self, history: gc.History) -> gc.Transformed:
        x, n = history.values, history.length
        if n < max(MIN_POINTS, 2 * self.lasting, 2 * history.season):
            return gc.Transformed.unchanged(history, {"breaks": [], "odd_values": []})
        logged = Logged.of(history)
        positive, rounding, steps = logged.is_log, logged.rounding, np.diff(logged.values)
        typical, usual = typical_size(steps, rounding), median(steps)
        limit, y = self.threshold * typical, logged.values - usual * np.arange(n)

        odd = self._excess(y, limit, rounding)
        jumps = self._jumps(y - odd, limit + rounding)
        newest = np.arange(n) >= n - max(self.lasting - 1, 1)
        if self.lasting == 1:
            history.note_at(newest & ((jumps != 0) | _ends_suddenly(steps - usual, positive)), NEWEST_IS_BREAK)
        if not (jumps.any() or odd.any()):
            return gc.Transformed.unchanged(history, {"breaks": [], "odd_values": []})
        history.note_at(newest & (odd != 0), NEWEST_IS_ODD)
        history.note_at(~newest & (np.abs(odd) > (NOTABLE - 1) * limit), ODD_VALUE)
        history.note_at(~newest & (np.abs(jumps) > NOTABLE * np.minimum(limit, LARGE * typical)), LEVEL_BREAK)
        change = np.cumsum(jumps[:, ::-1], axis=1)[:, ::-1] - jumps - odd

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
        departure = y - held_at_ends(running_median(y, 2 * reach + 1), reach)
        return np.where(np.abs(departure) > limit + rounding, departure - np.sign(departure) * limit, 0.0)

    def _jumps(self, y: gc.Array, limit: gc.Array) -> gc.Array:
        """The size of each break, at the first point of its new level."""
        p, n = self.lasting, y.shape[1]
        runs = [y[:, first : n - p + 1 + first] for first in range(p)]
        low, high = reduce(np.minimum, runs), reduce(np.maximum, runs)
        broke = (low[:, p:] - high[:, :-p] > limit) | (low[:, :-p] - high[:, p:] > limit)
        jumps = np.zeros(y.shape)
        jumps[:, p : n - p + 1] = np.where(broke, np.diff(y)[:, p - 1 : n - p], 0.0)
        return jumps


def _ends_suddenly(surprises: gc.Array, positive: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """In fast, steady growth ten months pass for a year by the size of the step, but not by its surprise."""
    sizes = np.abs(surprises)
    sudden: NDArray[np.bool_] = positive & (
        sizes[:, -1:] > np.maximum(SUDDEN, NOTABLE * sizes[:, :-1].max(axis=1, keepdims=True))
    )
    return sudden
