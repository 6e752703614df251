"""Exponential smoothing with several constants at once, averaged by how well each forecast one step ahead.

A short series cannot pin down one best constant, and an average needs no optimiser. The candidates' paths have the
shape (time, candidates, series), since NumPy is several times faster with the long axis last.
"""

import numpy as np

import greychain as gc


def smoothed_levels(values: gc.Array, alphas: gc.Array, first: gc.Array) -> gc.Array:
    """l(k) = l(k-1) + alpha (x(k) - l(k-1)) from l(0) = `first`, for k = 0..n. `alphas` is (candidates, 1)."""
    levels = np.empty((values.shape[1] + 1, len(alphas), len(values)))
    levels[0] = first.T
    for x, before, after in zip(np.ascontiguousarray(values.T), levels, levels[1:], strict=False):
        np.subtract(x, before, out=after)
        after *= alphas
        after += before
    return levels


def likelihood_weights(errors: gc.Array, rounding: gc.Array) -> gc.Array:
    """Each candidate's weight, shape (candidates, series), from its path of errors.

    It is the square root of the normal likelihood, SSE^(-count/4): the errors of a real series are not independent,
    so the full likelihood would be too sure. Errors below `rounding`, shape (series, 1), count as equal.
    """
    if errors.shape[1] == 1:
        return np.ones(errors.shape[1:])
    unit = np.where(rounding > 0, rounding, 1.0).T
    squares = np.add.reduce(np.square(errors / unit, order="C"), axis=0, initial=1.0)
    weights: gc.Array = (squares / squares.min(axis=0)) ** (-len(errors) / 4)
    return weights / sum(weights)


def averaged(paths: gc.Array, weights: gc.Array) -> gc.Array:
    """The candidates' paths as one a series, (series, time). Without a time axis, the result has one column.

    They are added in turn, as NumPy's own sum would round a lone series differently from one in a batch.
    """
    total = sum(paths[..., index, :] * weight for index, weight in enumerate(weights))
    return np.ascontiguousarray(np.atleast_2d(total).T)


def slope_of(values: gc.Array) -> gc.Array:
    """The slope of the least-squares line through each series: (series, 1)."""
    t = np.arange(values.shape[1]) - (values.shape[1] - 1) / 2
    slope: gc.Array = ((values - values[:, :1]) * t).sum(axis=1, keepdims=True) / np.square(t).sum()
    return slope
