import numpy as np

import greychain as gc
from greychain_plugins.numerics.linear_algebra import least_squares
from greychain_plugins.numerics.programmes import SLACK, TOUCHING, Stack, minimise, solve_stacked


class Minimax(gc.Estimator):
    """Chebyshev's fit, whose largest deviation is least. One odd value decides it.

    Minimises t subject to -t <= target(k) - row(k) . parameters <= t, by cvxpy with HiGHS. Where several answers are
    equally good, the same one is taken in any unit and in any batch.
    """

    name = "minimax"

    def solve(self, regression: gc.Regression) -> gc.Array:
        return solve_stacked(regression, _least_largest)


def _least_largest(stack: Stack) -> gc.Array:
    import cvxpy as cp

    Q, spread = stack.matrix(), stack.matrix(np.ones((*stack.r.shape, 1)))
    u, t = cp.Variable(Q.shape[1]), cp.Variable(len(stack.r))
    within = [stack.r.ravel() - Q @ u <= spread @ t, Q @ u - stack.r.ravel() <= spread @ t]
    minimise(t.sum(), within)
    largest = np.abs(stack.deviations(u.value)).max(axis=1)
    minimise(stack.tie_breaker() @ u, [*within, t == largest + SLACK])
    # The optimum is where the largest deviations are equal. Solving for that leaves no trace of the solver's path.
    deviations = stack.deviations(u.value)
    met = np.abs(deviations) > largest[:, None] - TOUCHING
    design = [*np.moveaxis(stack.Q, 2, 0), np.sign(deviations)]
    return least_squares((column * met for column in design), stack.r * met)[:, :-1]
