"""The optimiser kind: finding the point with the least error inside a box."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from pydantic import Field

from greychain.basics.text import Text
from greychain.stages.batch import Array
from greychain.stages.mistakes import ContractError
from greychain.stages.stage import Stage

NOT_POINTS = Text(
    "search.errors takes finite numbers of shape (points, {options}), and was given shape {found}",
    zh="search.errors 接受形状为 (点数, {options}) 的有限数值，而传入的形状为 {found}",
)


class Search:
    """One series' problem, with an axis an option. It remembers the best point that it has been asked about."""

    low: Array
    """Shape (options,), as are `high` and `whole`."""
    high: Array
    whole: Any
    """Which options take whole numbers only."""
    best: Array | None
    """None until a point has had a finite error. Of equal points, it is the one nearest to the middle."""
    convergence: list[float]
    """The least error so far, after each call of `errors`."""
    evaluations: int

    def __init__(
        self, error: Callable[[Array], Any], low: Any, high: Any, whole: Any = False, *, together: bool = False
    ) -> None:
        """`error` takes one point, or with `together` all the points of a call."""
        self.low, self.high = np.array(low, dtype=float), np.array(high, dtype=float)
        self.whole = np.full(self.low.shape, whole, dtype=bool)
        self.best, self.convergence, self.evaluations = None, [], 0
        self._errors = error if together else lambda points: [error(point) for point in points]
        self._least = (np.inf, 0.0)

    def errors(self, points: Any) -> Array:
        """The error at each row of `points`, or infinity where the model fails. Call it once an iteration.

        A point is first moved into the box, and rounded where `whole` says so.
        """
        points = np.array(points, dtype=float, ndmin=2)
        if points.shape[1:] != self.low.shape or not np.isfinite(points).all():
            raise ContractError(NOT_POINTS.format(options=len(self.low), found=points.shape))
        points = np.clip(np.where(self.whole, points.round(), points), self.low, self.high)
        errors = np.array(self._errors(points), dtype=float)
        errors[np.isnan(errors)] = np.inf
        off_middle = np.square((points - self.low) / (self.high - self.low) - 0.5).sum(axis=1)
        for point, standing in zip(points, zip(errors.tolist(), off_middle.tolist(), strict=True), strict=True):
            if standing < self._least:
                self.best, self._least = point, standing
        self.convergence.append(self._least[0])
        self.evaluations += len(points)
        return errors


class Optimiser(Stage):
    """Searches for the options with the least error."""

    kind = "optimiser"

    seed: int = Field(
        0, ge=0, lt=2**32, description="Starts the random numbers, if it uses any, for each series alike."
    )

    @abstractmethod
    def minimise(self, search: Search) -> bool:
        """Try points with `search.errors`. Return whether it converged, rather than ran out of iterations."""
