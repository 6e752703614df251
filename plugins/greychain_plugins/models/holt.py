import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.smoothing import averaged, likelihood_weights, slope_of

ALPHAS = (0.1, 0.3, 0.6, 0.8, 1.0)
BETAS = (0.0, 0.1, 0.3, 0.6)  # a year's worth, shared among its periods
FIRST_SLOPE_CYCLES = 10


class Holt(gc.Model):
    """Holt's linear trend: a straight line whose level and slope follow the recent values.

    With the error e(k) = x(k) - l(k-1) - b(k-1), the level is l(k) = l(k-1) + b(k-1) + alpha e(k), the slope is
    b(k) = b(k-1) + alpha beta e(k), and the forecast is l(n) + h b(n) (Holt, 1957). It starts from the mean of the
    first year and the slope of the first ten. For a constant that is not given, several are averaged by how well each
    forecast one step ahead.
    """

    name = "holt"

    alpha: float | None = Field(None, gt=0, le=1, description="How fast the level follows the data.")
    beta: float | None = Field(None, ge=0, le=1, description="How fast the slope follows the level.")

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(2, self.name)
        x, n, m = history.values, history.length, history.season
        betas = np.divide(BETAS, m) if self.beta is None else self.beta
        grid = np.meshgrid(ALPHAS if self.alpha is None else self.alpha, betas)
        alpha, beta = (axis.ravel() for axis in grid)

        slope = slope_of(x[:, : FIRST_SLOPE_CYCLES * m])
        level = x[:, :m].mean(axis=1, keepdims=True) - slope * (min(m, n) - 1) / 2
        errors = np.empty((len(x), len(alpha), n - 1))
        for k in range(1, n):
            errors[..., k - 1] = e = x[:, k : k + 1] - level - slope
            level, slope = level + slope + alpha * e, slope + alpha * beta * e

        weights = likelihood_weights(errors, history.tolerance)
        found = {"level": level, "slope": slope, "alpha": alpha, "beta": beta}
        means = {name: (weights * value).sum(axis=1) for name, value in found.items()}
        start = means["level"][:, None]
        return gc.Fit(
            fitted=np.concatenate([x[:, :1], x[:, 1:] - averaged(errors, weights)], axis=1),
            predict=lambda horizon: start + means["slope"][:, None] * np.arange(1, horizon + 1),
            details={"parameters": means},
            skip=1,
            start=start,
        )
