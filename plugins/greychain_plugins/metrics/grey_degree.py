from typing import Literal

import numpy as np
from pydantic import Field

import greychain as gc

ROUNDING = 1e-10


def scaled(values: gc.Array, scale: str) -> gc.Array:
    """Each series by itself along the last axis; NaN where that would divide by zero."""
    if scale == "none":
        return values
    if scale == "minmax":
        values = values - values.min(axis=-1, keepdims=True)
        span = values.max(axis=-1, keepdims=True)
        unit: gc.Array = np.where(span == 0, 1.0, span)
    else:
        unit = values[..., :1] if scale == "initial" else values.mean(axis=-1, keepdims=True)
    return values / np.where(unit == 0, np.nan, unit)


class GreyDegree(gc.Metric):
    """Deng's grey relational degree of each forecast to the actual values.

    With d(k) = |actual(k) - forecast(k)|, and lo and hi the least and greatest d of all the models, the degree is
    the mean of (lo + rho hi) / (d(k) + rho hi). It is relative: a lone model has none, and perfect
    forecasts have 1.
    """

    name = "grey_degree"
    higher_is_better = True

    scale: Literal["none", "initial", "mean", "minmax"] = Field(
        "none", description="Divide each series by its first value or its mean, or map it to 0..1. All three hide bias."
    )
    rho: float = Field(0.5, gt=0, le=1, description="The distinguishing coefficient.")

    def score(self, comparison: gc.Comparison) -> gc.Array:
        if comparison.forecasts.shape[-2] == 1:
            return np.full(comparison.forecasts.shape[:-1], np.nan)
        actual = scaled(comparison.actual, self.scale)
        d = np.abs(actual - scaled(comparison.forecasts, self.scale))
        d[d <= ROUNDING * np.abs(actual).max(axis=-1, keepdims=True)] = 0
        lo, hi = d.min(axis=(-2, -1), keepdims=True), d.max(axis=(-2, -1), keepdims=True)
        hi[hi == 0] = 1
        degree: gc.Array = ((lo + self.rho * hi) / (d + self.rho * hi)).mean(axis=-1)
        return degree
