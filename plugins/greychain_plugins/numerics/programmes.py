"""What the estimators that are linear programmes share: scaling, stacking series, and calling cvxpy."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

import greychain as gc
from greychain_plugins.numerics.linear_algebra import Basis, dot

STACKED_EQUATIONS = 4000  # about 200 series: smaller programmes pay cvxpy's overhead, larger ones the simplex's
EXACT = 1e-13  # least-squares deviations below this share of the target are rounding
TOUCHING = 1e-8
SLACK = 1e-11
ATTEMPTS = ((1e-10, "off"), (1e-9, "on"), (1e-7, "on"))  # HiGHS's tolerance, and its presolve

UNSOLVED = gc.Text(
    "the solver HiGHS found no optimum, as when one value dwarfs the rest: check the data, or try "
    "`estimator: least_squares`",
    zh="求解器 HiGHS 未能求得最优解（某个数值远大于其余数值时会如此）：请检查数据，或改用 `estimator: least_squares`",
)

Solve: TypeAlias = Callable[["Stack"], gc.Array]

_cvxpy_lock = threading.Lock()  # cvxpy numbers its variables from one unguarded counter


class _Unsolved(Exception):
    pass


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


def solve_stacked(regression: gc.Regression, solve: Solve, first: Solve | None = None) -> gc.Array:
    """The parameters, as a step from the least-squares ones. In that form no unit is too large for the solver.

    `first` is a quicker way that needs no cvxpy. `solve` then gets only the series for which it gives NaN.
    """
    basis = Basis.of(regression.columns.values())
    coordinates, residual = basis.project(regression.target)
    norms = np.sqrt(np.hstack(basis.inverse_squares))
    Q, size = np.stack(basis.columns, axis=2) * norms[:, None], np.abs(residual).max(axis=1, keepdims=True)
    inexact = size > EXACT * np.sqrt(dot(regression.target, regression.target))
    rows = np.flatnonzero(
        inexact[:, 0] & np.isfinite(size[:, 0]) & np.isfinite(Q).all(axis=(1, 2)) & ~regression.rejected
    )
    u, step = np.zeros(norms.shape), max(1, STACKED_EQUATIONS // residual.shape[1])
    if first and rows.size:
        u[rows] = first(Stack(Q[rows], residual[rows] / size[rows]))
        rows = rows[np.isnan(u[rows, 0])]
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        u[some] = _solved(Stack(Q[some], residual[some] / size[some]), solve)
    regression.reject(np.isnan(u), UNSOLVED)
    return basis.parameters(np.hsplit(np.hstack(coordinates) + u * norms * size, len(coordinates)))


def _solved(stack: Stack, solve: Solve) -> gc.Array:
    """One series can defeat the solver for its whole stack, which is then halved. That series gets NaN."""
    try:
        with _cvxpy_lock:
            return solve(stack)
    except _Unsolved:
        if len(stack.r) == 1:
            return np.full(stack.Q.shape[::2], np.nan)
    half = len(stack.r) // 2
    return np.vstack([_solved(stack.take(rows), solve) for rows in (slice(half), slice(half, None))])


def minimise(objective: Any, constraints: list[Any]) -> None:
    import cvxpy as cp

    problem = cp.Problem(cp.Minimize(objective), constraints)
    for tolerance, presolve in ATTEMPTS:
        options = {"primal_feasibility_tolerance": tolerance, "dual_feasibility_tolerance": tolerance}
        with suppress(cp.SolverError, ValueError):  # cvxpy raises the latter for HiGHS's status "unknown"
            problem.solve(solver=cp.HIGHS, warm_start=False, presolve=presolve, **options)
            if problem.status == cp.OPTIMAL:
                return
    raise _Unsolved
