"""Measuring a series' changes: in proportion where it is positive, and in its own unit where it is not."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import greychain as gc


@dataclass(frozen=True)
class Logged:
    """The logarithm of each series that is positive, and the others as they are."""

    values: gc.Array
    is_log: NDArray[np.bool_]
    """Shape (series, 1), like `rounding`."""
    rounding: gc.Array
    """The history's tolerance, on the scale of `values`."""

    @classmethod
    def of(cls, history: gc.History, *, allowed: bool = True) -> "Logged":
        x, tolerance = history.values, history.tolerance
        is_log = (x.min(axis=1, keepdims=True) > tolerance) & allowed
        unit = np.where(is_log, x.max(axis=1, keepdims=True), 1.0)
        return cls(np.where(is_log, np.log(np.where(is_log, x / unit, 1.0)), x), is_log, tolerance / unit)


def steadiness(values: gc.Array, lag: int, rounding: gc.Array) -> gc.Array:
    """The mean change over `lag` periods against its root mean square, shape (series, 1).

    It is 1 where every change is the same, and near 0 where they cancel or there are none.
    """
    changes = (values[:, lag:] - values[:, :-lag]) / np.where(rounding > 0, rounding, 1.0)
    count = max(changes.shape[1], 1)
    net, squares = changes.sum(axis=1, keepdims=True), np.square(changes).sum(axis=1, keepdims=True)
    share: gc.Array = np.abs(net) / np.sqrt(count * (squares + 1.0))
    return np.minimum(share, 1.0)


def median(values: gc.Array) -> gc.Array:
    """Along the last axis, which is kept. On short rows NumPy's own takes several times as long."""
    ordered, count = np.sort(values), values.shape[-1]
    return (ordered[..., (count - 1) // 2, None] + ordered[..., count // 2, None]) / 2


def running_median(values: gc.Array, width: int) -> gc.Array:
    """Of each run of `width` neighbours, an odd number: (series, time - width + 1)."""
    runs = values.take(np.arange(values.shape[1] - width + 1)[:, None] + np.arange(width), axis=1)
    runs.sort()
    return runs[..., width // 2]


def held_at_ends(values: gc.Array, reach: int) -> gc.Array:
    """With its first and last value each repeated `reach` times more. `np.pad` costs ten times as much."""
    return values.take(np.arange(-reach, values.shape[1] + reach), axis=1, mode="clip")


def median_of_known(values: gc.Array) -> gc.Array:
    """As `median`, over the values that are not NaN."""
    ordered, count = np.sort(values), (~np.isnan(values)).sum(axis=-1, keepdims=True)
    return (np.take_along_axis(ordered, (count - 1) // 2, -1) + np.take_along_axis(ordered, count // 2, -1)) / 2


def typical_size(changes: gc.Array, rounding: gc.Array) -> gc.Array:
    """The median size. Rounded data often stand still, and then it is the least change that they can show."""
    sizes = np.sort(np.abs(changes))
    count = sizes.shape[1]
    typical: gc.Array = (sizes[:, (count - 1) // 2, None] + sizes[:, count // 2, None]) / 2
    if not (sizes[:, (count - 1) // 2, None] <= rounding).any():
        return typical
    moves = sizes > rounding
    least = np.where(moves, sizes, np.inf).min(axis=1, keepdims=True)
    return np.where(moves.sum(axis=1, keepdims=True) > 1, np.maximum(typical, least), typical)
