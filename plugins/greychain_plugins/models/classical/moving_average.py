import numpy as np
from pydantic import Field

import greychain as gc


class MovingAverage(gc.Model):
    """The mean of the newest values, repeated.

    Each fitted value is the mean of the `points` values before it, or of as many as there are.
    """

    name = "moving_average"
    detail_words = {"mean": "均值"}
    uneven = True

    points: int = Field(3, ge=1, description="How many values to average. A shorter series gives all it has.")

    def fit(self, history: gc.History) -> gc.Fit:
        x, n = history.values, history.length
        sums = np.cumsum(np.pad(x - x[:, :1], ((0, 0), (1, 0))), axis=1)
        ends = np.arange(1, n + 1)
        counts = np.minimum(ends, min(self.points, n))
        means = x[:, :1] + (sums[:, ends] - sums[:, ends - counts]) / counts
        return gc.Fit(
            fitted=np.concatenate([np.full((len(x), 1), np.nan), means[:, :-1]], axis=1),
            predict=lambda horizon: np.repeat(means[:, -1:], horizon, axis=1),
            details={"parameters": {"mean": means[:, -1]}},
            skip=1,
            start=means[:, -1:],
        )
