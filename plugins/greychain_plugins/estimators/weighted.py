import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.linear_algebra import least_squares


class Weighted(gc.Estimator):
    """Least squares in which recent points count for more.

    Minimises the sum of d^(n-k) e(k)^2, where e(k) is the deviation of equation k and n is the newest.
    """

    name = "weighted"

    discount: float = Field(
        0.8, gt=0, le=1, description="d, each equation's weight relative to the next one's. 1 is plain least squares."
    )

    def solve(self, regression: gc.Regression) -> gc.Array:
        age = np.arange(regression.target.shape[1])[::-1]
        root = self.discount ** (age / 2)
        return least_squares((column * root for column in regression.columns.values()), regression.target * root)
