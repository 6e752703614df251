"""What the estimators that are linear programmes share: scaling, stacking series, and calling cvxpy."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import greychain as gc
from greychain_plugins.numerics.linear_algebra import Basis, dot

STACKED_EQUATIONS = 4000  # about 200 series: smaller programmes pay cvxpy's overhead, larger ones the simplex's
EXACT = 1e-13  # least-squares deviations below this share of the target are rounding
TOUCHING = 1e-8
SLACK = 1e-11

_cvxpy_lock = threading.Lock()  # cvxpy numbers its variables from one unguarded counter


@dataclass(frozen=True)
class Stack:
    """Several series' problems `Q u ~ r`, each with orthonormal columns and a largest target of one."""

    Q: gc.Array
    """(series, equations, parameters)."""
    r: gc.Array

    def take(self, rows: Any) -> "Stack":
        return Stack(self.Q[rows], self.r[rows])

    def matrix(self, blocks: gc.Array | None = None) -> Any:
        """Each series' block, by default its Q, along the diagonal of one sparse matrix."""
        from scipy.sparse import bsr_matrix

        blocks = self.Q if blocks is None else blocks
        return bsr_matrix((blocks, np.arange(len(blocks)), np.arange(len(blocks) + 1))).tocsc()

    def deviations(self, u: gc.Array) -> gc.Array:
        fitted: gc.Array = np.einsum("sep,sp->se", self.Q, u.reshape(len(self.r), -1))
        return self.r - fitted

    def tie_breaker(self) -> gc.Array:
        """A direction for u that is unlikely to lie along any edge, so that just one optimum is furthest along it."""
        direction: gc.Array = (self.Q.any(axis=1) * np.cos(np.arange(1.0, self.Q.shape[2] + 1))).ravel()
        return direction


def solve_stacked(regression: gc.Regression, solve: Callable[[Stack], gc.Array]) -> gc.Array:
    """The parameters, as a step from the least-squares ones. In that form no unit is too large for the solver."""
    basis = Basis.of(regression.columns.values())
    coordinates, residual = basis.project(regression.target)
    norms = np.sqrt(np.hstack(basis.inverse_squares))
    Q, size = np.stack(basis.columns, axis=2) * norms[:, None], np.abs(residual).max(axis=1, keepdims=True)
    inexact = size > EXACT * np.sqrt(dot(regression.target, regression.target))
    rows = np.flatnonzero(
        inexact[:, 0] & np.isfinite(size[:, 0]) & np.isfinite(Q).all(axis=(1, 2)) & ~regression.rejected
    )
    u, step = np.zeros(norms.shape), max(1, STACKED_EQUATIONS // residual.shape[1])
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        with _cvxpy_lock:
            u[some] = solve(Stack(Q[some], residual[some] / size[some]))
    return basis.parameters(np.hsplit(np.hstack(coordinates) + u * norms * size, len(coordinates)))


def minimise(objective: Any, constraints: list[Any]) -> None:
    import cvxpy as cp

    problem = cp.Problem(cp.Minimize(objective), constraints)
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": "off"}
    try:
        problem.solve(solver=cp.HIGHS, **options)
    except cp.SolverError as error:
        raise gc.FitError(f"the solver HiGHS failed ({error}): try `estimator: least_squares`") from error
    if problem.status != cp.OPTIMAL:
        raise gc.FitError(f"the solver HiGHS ended as '{problem.status}': try `estimator: least_squares`")
