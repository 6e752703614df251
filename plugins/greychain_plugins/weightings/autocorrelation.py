from typing import Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.linear_algebra import dot

NONE = 1e-9  # a correlation below this is rounding


class Autocorrelation(gc.Weighting):
    """Each lag counts by the size of its autocorrelation.

    w(m) = |r(m)| / sum |r|. With d the series less its mean, r(m) = sum d(k) d(k+m) / sqrt(sum d(k)^2 sum d(k+m)^2),
    each sum over the overlap (Dong et al.). Where there is no correlation at any lag, the weights are equal.
    """

    name = "autocorrelation"
    detail_words = {"autocorrelation": "自相关"}

    of: Literal["residuals", "fitted"] = Field(
        "residuals", description="Whose autocorrelation. Chen et al. (2022) take the fitted values'."
    )

    def weigh(self, lags: gc.Lags) -> gc.Array:
        series = lags.residuals if self.of == "residuals" else lags.fitted
        d = series.values - series.values.mean(axis=1, keepdims=True)
        d[np.abs(d) <= series.tolerance] = 0.0
        r = np.hstack([_correlation(d[:, :-m], d[:, m:]) for m in range(1, lags.count + 1)])
        return shares(r)


def shares(r: gc.Array) -> gc.Array:
    size = np.where(np.abs(r) > NONE, np.abs(r), 0.0)
    size[~size.any(axis=1)] = 1.0
    weights: gc.Array = size / size.sum(axis=1, keepdims=True)
    return weights


def _correlation(early: gc.Array, late: gc.Array) -> gc.Array:
    spread = np.sqrt(dot(early, early)) * np.sqrt(dot(late, late))
    return dot(early, late) / np.where(spread > 0, spread, np.inf)
