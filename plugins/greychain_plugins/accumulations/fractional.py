from typing import Annotated

import numpy as np
from pydantic import Field

import greychain as gc


class Fractional(gc.Accumulation):
    """Accumulation of any order: below 1, newer values count for more than older ones.

    X(k) = w(0) x(k) + ... + w(k-1) x(1), with w(0) = 1 and w(j) = w(j-1) (r + j - 1) / j, restored by the same sum at
    order -r. Each X(k) weighs all earlier values afresh, so the time taken is quadratic in the length of the series
    with its forecast.
    """

    name = "fractional"
    detail_words = {"accumulation.order": "累加阶数"}

    order: Annotated[float, gc.Auto(0, 2)] = Field(
        "auto",
        validate_default=True,
        ge=-5,
        le=5,
        description="r: 1 is the running sum, 0 is no accumulation, -1 is differencing. "
        "`auto` takes the best fit from 0 to 2.",
    )

    def accumulate(self, series: gc.History) -> gc.Array:
        return _accumulate(series.values, self.order)

    def restore(self, accumulated: gc.History) -> gc.Array:
        return _accumulate(accumulated.values, -self.order)


def _accumulate(values: gc.Array, order: gc.Array | float) -> gc.Array:
    x, r = np.ascontiguousarray(values.T), np.ravel(order)  # time first, so that each pass reads one stretch of memory
    X, w = x.copy(), np.ones_like(r)
    for j in range(1, len(x)):
        w = w * (r + j - 1) / j
        X[j:] += w * x[:-j]
    return np.ascontiguousarray(X.T)
