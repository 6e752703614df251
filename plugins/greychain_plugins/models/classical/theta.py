from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.smoothing import averaged, likelihood_weights, slope_of, smoothed_levels
from greychain_plugins.transforms.seasonal import Seasonal

ALPHAS = np.linspace(0.1, 1.0, 10)


class Theta(gc.Model):
    """The theta method: exponential smoothing plus half the long-run slope.

    forecast(n + h) = l(n) + (b / 2) (h - 1 + (1 - (1 - alpha)^n) / alpha), where l is the smoothed level and b the
    slope of the least-squares line. Seasonal data is adjusted first, as by the `seasonal` transform.
    """

    name = "theta"
    detail_words = {"slope": "斜率"}
    seasonal = True

    alpha: float | None = Field(
        None,
        gt=0,
        le=1,
        description="How fast the level follows the data. By default, several values are averaged by how well each "
        "forecast one step ahead.",
    )

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(3, self.name)
        adjusted = Seasonal(mode="auto", test=True).transform(history)
        x, n = adjusted.values, history.length
        alpha = np.reshape(ALPHAS if self.alpha is None else self.alpha, (-1, 1))
        levels, b = smoothed_levels(x, alpha, x[:, :1]), slope_of(x)
        weights = likelihood_weights(x.T[1:, None] - levels[1:-1], history.tolerance)
        lag = (1 - (1 - alpha) ** np.arange(n + 1)[:, None, None]) / alpha
        ahead = averaged(levels + b.T / 2 * lag, weights)  # the one-step forecasts of points 1..n + 1

        def predict(horizon: int) -> gc.Array:
            path = np.concatenate([x, ahead[:, -1:] + b / 2 * np.arange(horizon)], axis=1)
            return adjusted.undo(path)[:, n:]

        details: dict[str, Any] = {"parameters": {"alpha": averaged(alpha, weights)[:, 0], "slope": b[:, 0]}}
        start = adjusted.undo(np.concatenate([x[:, :-1], ahead[:, -1:] - b / 2], axis=1))[:, -1:]
        return gc.Fit(adjusted.undo(ahead[:, :-1]), predict, details, skip=1, start=start)
