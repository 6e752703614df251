"""Exponential smoothing with several constants at once, averaged by how well each forecast one step ahead.

A short series cannot pin down one best constant, and an average needs no optimiser. Arrays of candidates have the
shape (series, candidates).
"""

import numpy as np

import greychain as gc

ALPHAS = np.array([0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0])


def smoothed_levels(values: gc.Array, alphas: gc.Array, first: gc.Array) -> gc.Array:
    """l(k) = l(k-1) + alpha (x(k) - l(k-1)) from l(0) = `first`, for k = 0..n: (series, candidates, n + 1)."""
    levels = np.empty((values.shape[1] + 1, len(values), len(alphas)))
    levels[0] = first
    for k in range(values.shape[1]):
        levels[k + 1] = levels[k] + alphas * (values[:, k : k + 1] - levels[k])
    return np.ascontiguousarray(levels.transpose(1, 2, 0))


def likelihood_weights(errors: gc.Array, rounding: gc.Array) -> gc.Array:
    """Each candidate's weight, from its errors (series, candidates, time).

    It is the square root of the normal likelihood, SSE^(-count/4): the errors of a real series are not independent,
    so the full likelihood would be too sure. Errors below `rounding`, shape (series, 1), count as equal.
    """
    unit = np.where(rounding > 0, rounding, 1.0)[..., None]
    squares = np.square(errors / unit).sum(axis=-1) + 1.0
    weights: gc.Array = (squares / squares.min(axis=1, keepdims=True)) ** (-errors.shape[-1] / 4)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


def averaged(paths: gc.Array, weights: gc.Array) -> gc.Array:
    """Candidates' paths (series, candidates, time) as one path a series."""
    path: gc.Array = (paths * weights[..., None]).sum(axis=1)
    return path


def slope_of(values: gc.Array) -> gc.Array:
    """The slope of the least-squares line through each series: (series, 1)."""
    t = np.arange(values.shape[1]) - (values.shape[1] - 1) / 2
    slope: gc.Array = ((values - values[:, :1]) * t).sum(axis=1, keepdims=True) / np.square(t).sum()
    return slope
