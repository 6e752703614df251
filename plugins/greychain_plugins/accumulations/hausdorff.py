from typing import Annotated

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.powers import power


class Hausdorff(gc.Accumulation):
    """Hausdorff fractional accumulation: a running sum over the time k^r.

    X(k) is the sum of x(j) (j^r - (j-1)^r) up to j = k, restored by (X(k) - X(k-1)) / (k^r - (k-1)^r).
    """

    name = "hausdorff"
    detail_words = {"accumulation.order": "累加阶数"}

    order: Annotated[float, gc.Auto(0, 2)] = Field(
        "auto",
        validate_default=True,
        gt=0,
        le=5,
        description="r: 1 is the running sum, and above it newer values count for more. `auto` takes the best fit up "
        "to 2.",
    )

    def accumulate(self, series: gc.History) -> gc.Array:
        return np.cumsum(series.values * self._weights(series.length), axis=-1)

    def restore(self, accumulated: gc.History) -> gc.Array:
        return np.diff(accumulated.values, prepend=0.0) / self._weights(accumulated.length)

    def _weights(self, length: int) -> gc.Array:
        return np.diff(power(np.arange(length + 1.0), self.order))
