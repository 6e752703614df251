import greychain as gc
from greychain_plugins.numerics.linear_algebra import least_squares


class LeastSquares(gc.Estimator):
    """Ordinary least squares.

    Minimises the sum of squared deviations. A column that repeats the earlier ones gets the coefficient zero.
    """

    name = "least_squares"

    def solve(self, regression: gc.Regression) -> gc.Array:
        return least_squares(regression.columns.values(), regression.target)
