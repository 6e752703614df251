from typing import Annotated

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.powers import power


class Conformable(gc.Accumulation):
    """Conformable fractional accumulation: a running sum with a weight for each place.

    With c = ceil(r), the values x(j) j^(r-c) are summed c times. They are restored by c differences, times k^(c-r).
    Up to order 1 that is X(k) = x(1) + x(2) 2^(r-1) + ... + x(k) k^(r-1).
    """

    name = "conformable"
    detail_words = {"accumulation.order": "累加阶数"}

    order: Annotated[float, gc.Auto(0, 2)] = Field(
        "auto",
        validate_default=True,
        ge=0,
        le=5,
        description="r: 1 is the running sum, 0 is no accumulation. `auto` takes the best fit from 0 to 2.",
    )

    def accumulate(self, series: gc.History) -> gc.Array:
        X = series.values * self._weights(series.length)
        for done in range(int(np.ceil(self.order).max())):
            X = np.where(done < self.order, X.cumsum(axis=-1), X)
        return X

    def restore(self, accumulated: gc.History) -> gc.Array:
        X = accumulated.values
        for done in range(int(np.ceil(self.order).max())):
            X = np.where(done < self.order, np.diff(X, prepend=0.0), X)
        return X / self._weights(accumulated.length)

    def _weights(self, length: int) -> gc.Array:
        return power(np.arange(1.0, length + 1), self.order - np.ceil(self.order))
