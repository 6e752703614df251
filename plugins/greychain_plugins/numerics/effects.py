"""What the transforms that take out an outside effect share: how it is measured, and how it is put back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import greychain as gc
from greychain_plugins.numerics.shrinkage import shrunk


@dataclass(frozen=True)
class Affected:
    """A series on the scale where an effect is a share of it: its logarithm, or itself over its mean size."""

    history: gc.History
    positive: NDArray[np.bool_]
    size: gc.Array

    @classmethod
    def of(cls, history: gc.History) -> "Affected":
        size = np.abs(history.values).mean(axis=1, keepdims=True)
        return cls(history, history.values.min(axis=1, keepdims=True) > history.tolerance, size)

    def coefficients(self, columns: gc.Array, prior: gc.Array | float, doubt: gc.Array | float, lag: int) -> gc.Array:
        """From changes over `lag` periods, which hold no season. `columns` is (series, column, time)."""
        return shrunk(self.changes(lag), _changes(columns, lag), prior, doubt)

    def changes(self, lag: int) -> gc.Array:
        """NaN where a gap was filled."""
        relative = self.history.values / np.where(self.size > 0, self.size, 1.0)
        y = np.where(self.positive, np.log(np.where(self.positive, relative, 1.0)), relative)
        return _changes(np.where(np.isnan(self.history.observed), np.nan, y), lag)

    def without(self, effect: gc.Array) -> gc.Array:
        return self.with_effect(self.history.values, -effect)

    def with_effect(self, path: gc.Array, effect: gc.Array) -> gc.Array:
        return np.where(self.positive, path * np.exp(effect), path + self.size * effect)


def _changes(values: gc.Array, lag: int) -> gc.Array:
    return values[..., lag:] - values[..., : max(values.shape[-1] - lag, 0)]
