import numpy as np

import greychain as gc


class Drift(gc.Model):
    """The straight line through the first and last values.

    x(n + h) = x(n) + h (x(n) - x(1)) / (n - 1). With uneven time points, the steps are measured in time.
    """

    name = "drift"
    detail_words = {"slope": "斜率"}
    uneven = True

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(2, self.name)
        x, t, n = history.values, history.times(), history.length
        slope = (x[:, -1:] - x[:, :1]) / (t[:, -1:] - t[:, :1])
        fitted = np.full(x.shape, np.nan)
        fitted[:, 1:] = x[:, :-1] + slope * np.diff(t)

        def predict(horizon: int) -> gc.Array:
            return x[:, -1:] + slope * (history.times(horizon)[:, n:] - t[:, -1:])

        return gc.Fit(fitted, predict, {"parameters": {"slope": slope[:, 0]}}, skip=1, start=x[:, -1:])
