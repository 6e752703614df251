"""Small least-squares problems, a row of each array a series.

NumPy's `lstsq` takes no batches, and its batched `qr` and `pinv` are many times slower at these sizes. Each row is
computed apart from the others, so an answer does not depend on what else is in the batch.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

import greychain as gc

DEPENDENT = 1e-11  # a column with less of its own length than this repeats the earlier ones
UNDERFLOW = 1e-280


def dot(left: gc.Array, right: gc.Array) -> gc.Array:
    """Row by row, with shape (series, 1)."""
    product: gc.Array = np.einsum("ij,ij->i", left, right)[:, None]
    return product


@dataclass(frozen=True)
class Basis:
    """Orthogonal columns that span a design, by modified Gram-Schmidt, which is blind to each column's scale."""

    columns: list[gc.Array]
    inverse_squares: list[gc.Array]
    """One over each column's squared length; zero for a dependent column, which so gets the coefficient zero."""
    overlaps: list[list[gc.Array]]

    @classmethod
    def of(cls, design: Iterable[gc.Array]) -> "Basis":
        basis = cls([], [], [])
        for column in design:
            before = dot(column, column)
            if before.min() < UNDERFLOW:
                before = np.where((before < UNDERFLOW) & column.any(axis=1, keepdims=True), np.nan, before)
            overlaps, column = basis.project(column)
            after = dot(column, column) if overlaps else before
            # A square that overflows or underflows must show as NaN, not pass for a dependent column.
            basis.inverse_squares.append(np.where(after > DEPENDENT**2 * before, 1 / after, 0 * before))
            basis.columns.append(column)
            basis.overlaps.append(overlaps)
        return basis

    def project(self, target: gc.Array, *, residual: bool = True) -> tuple[list[gc.Array], gc.Array]:
        """The target's coordinates in this basis, and the residual, which is left unfinished if it is not wanted."""
        coordinates = []
        for column, inverse in zip(self.columns, self.inverse_squares, strict=True):
            coordinates.append(dot(column, target) * inverse)
            if residual or len(coordinates) < len(self.columns):
                target = target - coordinates[-1] * column
        return coordinates, target

    def parameters(self, coordinates: list[gc.Array]) -> gc.Array:
        """The same point as coefficients of the design's own columns: (series, parameters)."""
        solved = list(coordinates)
        for later in range(len(solved) - 1, 0, -1):
            for earlier, overlap in enumerate(self.overlaps[later]):
                solved[earlier] = solved[earlier] - overlap * solved[later]
        return np.concatenate(solved, axis=1)


def least_squares(design: Iterable[gc.Array], target: gc.Array) -> gc.Array:
    basis = Basis.of(design)
    return basis.parameters(basis.project(target, residual=False)[0])
