from typing import Annotated

from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.recurrence import iterate


class NewInformation(gc.Accumulation):
    """A running sum in which older values fade.

    X(k) = x(k) + d x(k-1) + d^2 x(k-2) + ..., restored by x(k) = X(k) - d X(k-1). The grey literature calls it new
    information priority accumulation.
    """

    name = "new_information"
    detail_words = {"accumulation.discount": "累加折扣系数"}

    discount: Annotated[float, gc.Auto(0, 1)] = Field(
        "auto",
        validate_default=True,
        ge=0,
        le=1,
        description="d, the share of its weight that a value keeps each period: 1 is the running sum. "
        "`auto` takes the best fit.",
    )

    def accumulate(self, series: gc.History) -> gc.Array:
        x = series.values
        return iterate(x[..., :1], self.discount, x[..., 1:])

    def restore(self, accumulated: gc.History) -> gc.Array:
        X = accumulated.values
        x = X.copy()
        x[..., 1:] -= self.discount * X[..., :-1]
        return x
