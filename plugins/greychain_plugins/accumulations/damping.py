from typing import Annotated

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.powers import power


class Damping(gc.Accumulation):
    """Damping accumulation: a running sum in which newer values count for more, by a fixed factor.

    X(k) = x(1) + x(2) / r + ... + x(k) / r^(k-1), restored by r^(k-1) (X(k) - X(k-1)).
    """

    name = "damping"
    detail_words = {"accumulation.order": "阻尼累加系数"}

    order: Annotated[float, gc.Auto(0, 1)] = Field(
        "auto",
        validate_default=True,
        gt=0,
        le=2,
        description="r: 1 is the running sum. `auto` takes the best fit up to 1.",
    )

    def accumulate(self, series: gc.History) -> gc.Array:
        return np.cumsum(series.values / power(self.order, np.arange(float(series.length))), axis=-1)

    def restore(self, accumulated: gc.History) -> gc.Array:
        return np.diff(accumulated.values, prepend=0.0) * power(self.order, np.arange(float(accumulated.length)))
