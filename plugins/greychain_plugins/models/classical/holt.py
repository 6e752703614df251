import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.smoothing import averaged, likelihood_weights, slope_of

ALPHAS = (0.1, 0.3, 0.6, 0.8, 1.0)
BETAS = (0.0, 0.1, 0.3, 0.6)  # a year's worth, shared among its periods
FIRST_SLOPE_CYCLES = 10


class Holt(gc.Model):
    """Holt's linear trend: a straight line whose level and slope follow the recent values.

    With the error e(k) = x(k) - l(k-1) - b(k-1), the level is l(k) = l(k-1) + b(k-1) + alpha e(k), the slope is
    b(k) = b(k-1) + alpha beta e(k), and the forecast is l(n) + h b(n). It starts from the mean of the
    first year and the slope of the first ten. For a constant that is not given, several are averaged by how well each
    forecast one step ahead.
    """

    name = "holt"
    detail_words = {"level": "水平", "slope": "斜率"}

    alpha: float | None = Field(None, gt=0, le=1, description="How fast the level follows the data.")
    beta: float | None = Field(None, ge=0, le=1, description="How fast the slope follows the level.")

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(2, self.name)
        x, n, m = history.values, history.length, history.season
        betas = np.divide(BETAS, m) if self.beta is None else self.beta
        grid = np.meshgrid(ALPHAS if self.alpha is None else self.alpha, betas)
        alpha, beta = (axis.reshape(-1, 1) for axis in grid)

        slope = slope_of(x[:, : FIRST_SLOPE_CYCLES * m]).T
        level = x[:, :m].mean(axis=1) - slope * (min(m, n) - 1) / 2
        errors, gain = np.empty((n - 1, len(alpha), len(x))), alpha * beta
        for k, value in enumerate(np.ascontiguousarray(x.T[1:])):
            ahead = level + slope
            errors[k] = e = value - ahead
            level, slope = ahead + alpha * e, slope + gain * e

        weights = likelihood_weights(errors, history.tolerance)
        start, step = averaged(level, weights), averaged(slope, weights)
        found = {"level": start, "slope": step, "alpha": averaged(alpha, weights), "beta": averaged(beta, weights)}
        return gc.Fit(
            fitted=np.concatenate([x[:, :1], x[:, 1:] - averaged(errors, weights)], axis=1),
            predict=lambda horizon: start + step * np.arange(1, horizon + 1),
            details={"parameters": {name: value[:, 0] for name, value in found.items()}},
            skip=1,
            start=start,
        )
