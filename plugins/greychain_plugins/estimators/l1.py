from typing import Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.descent import descend
from greychain_plugins.numerics.linear_algebra import least_squares
from greychain_plugins.numerics.programmes import SLACK, TOUCHING, Stack, minimise, solve_stacked


class L1(gc.Estimator):
    """Least absolute deviations, which one odd value cannot drag far.

    The goal programme of Zhou and Xiang (2012), solved by cvxpy with HiGHS:

        minimise the sum of d+(k) + d-(k), subject to row(k) . parameters + d-(k) - d+(k) = target(k) and d+, d- >= 0.

    Where several answers are equally good, the same one is taken in any unit and in any batch.
    """

    name = "l1"

    solver: Literal["cvxpy", "descent"] = Field(
        "cvxpy",
        description="`descent` steps from vertex to vertex, and is much faster on large panels. It proves each "
        "optimum, and hands cvxpy the series for which it cannot.",
    )

    def solve(self, regression: gc.Regression) -> gc.Array:
        return solve_stacked(regression, _least_absolute, descend if self.solver == "descent" else None)


def _least_absolute(stack: Stack) -> gc.Array:
    u, total, goals = _goal_programme(stack)
    minimise(total.sum(), [goals])
    deviations = stack.deviations(u.value)
    # An equation whose dual is inside (-1, 1) holds in every optimum. Unless those fix every parameter, there are ties.
    binding = stack.Q * (np.abs(goals.dual_value).reshape(*stack.r.shape, 1) < 1 - 1e-9)
    if (tied := np.linalg.matrix_rank(binding, tol=1e-6) < stack.Q.any(axis=1).sum(axis=1)).any():
        ties = stack.take(tied)
        u, total, goals = _goal_programme(ties)
        totals = ties.matrix(np.ones((len(ties.r), 1, ties.r.shape[1]))) @ total
        minimise(ties.tie_breaker() @ u, [goals, totals <= np.abs(deviations[tied]).sum(axis=1) + SLACK])
        deviations[tied] = ties.deviations(u.value)
    # The optimum is where those equations meet. Solving them anew leaves no trace of the solver's path.
    met = np.abs(deviations) < TOUCHING
    return least_squares((column * met for column in np.moveaxis(stack.Q, 2, 0)), stack.r * met)


def _goal_programme(stack: Stack) -> tuple[Any, Any, Any]:
    import cvxpy as cp

    Q = stack.matrix()
    u, above, below = (
        cp.Variable(Q.shape[1]),
        cp.Variable(Q.shape[0], nonneg=True),
        cp.Variable(Q.shape[0], nonneg=True),
    )
    return u, above + below, Q @ u + below - above == stack.r.ravel()
