from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import Logged, steadiness

STEADINESS_CYCLES = 10
ERRATIC = 0.5  # changes whose standard deviation is this share of their mean, or more, are damped in full


class Damp(gc.Corrector):
    """Flattens the forecast's trend, the more the further ahead.

    With f(n) the level that the forecast sets out from and m the season length, each step is shrunk:

        forecast(n + h) = f(n) + sum over j = 1..h of factor^(j / m) (f(n + j) - f(n + j - 1)).

    `by_steadiness` suits that to the series. Let v be the standard deviation of the last ten years' growth rates over
    their mean, and the steadiness s = 1 / sqrt(1 + v^2). The factor becomes factor^min(2 v, 1), and the sum is
    multiplied by sqrt(s) for a rise or by s^2 for a fall, since an unsteady fall in demand seldom lasts. So change at a
    constant rate is kept whole, and the trend of a series that only wandered is dropped.

    It flattens a seasonal pattern too, so remove that first with the `seasonal` transform.
    """

    name = "damp"
    detail_words = {"factor": "衰减系数", "steadiness": "趋势稳定度"}

    factor: float = Field(
        0.9,
        ge=0,
        le=1,
        description="The share of the trend that is left after each year, or season cycle: 1 keeps it, 0 removes it.",
    )
    by_steadiness: bool = Field(False, description="Damp steady growth less, and an erratic trend more.")
    max_growth: float | None = Field(
        None,
        ge=0,
        description="Before damping, hold a positive forecast to this growth a year, or season cycle: 0.2 is 20%.",
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        return gc.Text("The trend was slowed, the more the further ahead.", zh="趋势随预测期延长而逐步放缓。")

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        history, level = baseline.history, baseline.level
        s, factor = np.ones(level.shape), np.full(level.shape, self.factor)
        if self.by_steadiness:
            s = _recent_steadiness(history)
            factor = factor ** np.minimum(np.sqrt(1 / s**2 - 1) / ERRATIC, 1.0)

        def predict(horizon: int) -> gc.Array:
            path = forecast = baseline.predict(horizon)
            cycles = np.arange(1, horizon + 1) / history.season
            if self.max_growth is not None:
                path = np.where(level > 0, np.minimum(path, level * (1 + self.max_growth) ** cycles), path)
            steps = np.diff(path, axis=1, prepend=level)
            share = np.where(steps[:, :1] < 0, s**2, np.sqrt(s))
            correction: gc.Array = level + share * np.cumsum(factor**cycles * steps, axis=1) - forecast
            return correction

        details = {"factor": factor[:, 0], **({"steadiness": s[:, 0]} if self.by_steadiness else {})}
        return gc.Fit(np.zeros(history.values.shape), predict, details)


def _recent_steadiness(history: gc.History) -> gc.Array:
    y = Logged.of(history.last(STEADINESS_CYCLES * history.season))
    return steadiness(y.values, history.season if history.length > history.season + 1 else 1, y.rounding)
