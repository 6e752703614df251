import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.linear_algebra import dot, least_squares


class Ridge(gc.Estimator):
    """Least squares that shrinks the parameters, to steady a fit with collinear drivers or few points.

    Minimises the sum of squared deviations plus L times the sum of (s(j) p(j))^2, where p(j) is a parameter and s(j)^2
    is its column's sum of squares about the mean. So the units do not matter, and a constant term is not shrunk. The
    discrete models' beta shrinks towards 1, which is no growth.
    """

    name = "ridge"

    penalty: float = Field(0.01, ge=0, le=1e6, description="L: 0 is plain least squares, and 1 halves a lone slope.")

    def solve(self, regression: gc.Regression) -> gc.Array:
        # The penalty is one more equation a parameter, sqrt(L) s(j) p(j) = 0.
        count = len(regression.columns)
        design = []
        for column, own_equation in zip(regression.columns.values(), np.eye(count), strict=True):
            centred = column - column.mean(axis=1, keepdims=True)
            design.append(np.hstack([column, np.sqrt(self.penalty * dot(centred, centred)) * own_equation]))
        return least_squares(design, np.pad(regression.target, ((0, 0), (0, count))))
