"""Markov transitions, a row of each array a series.

There are few states and many series, so the work is done with the series along the last axis, where NumPy is quick.
"""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

import greychain as gc

TIE = 1e-9  # probabilities closer than this differ only by rounding


def transition_matrices(memberships: gc.Array, lags: int) -> gc.Array:
    """R(m) for m = 1..lags, counted from the pairs m steps apart: (series, lags, from, to).

    A state that was never left says nothing about what follows it, so its row is the states' overall frequencies.
    """
    p: NDArray[Any] = _series_last(memberships)
    length, states, count = p.shape
    if ((crisp := p != 0) == p).all():  # small whole numbers are quicker to count
        p = crisp.astype(np.min_scalar_type(length))
    counts = np.empty((lags, states, states, count))
    for m, state in product(range(1, lags + 1), range(states)):
        counts[m - 1, state] = (p[:-m, state, None] * p[m:]).sum(axis=0, dtype=p.dtype)
    exits = _total(counts.transpose(2, 0, 1, 3))[:, :, None]
    matrices = counts / np.maximum(exits, TIE)
    np.copyto(matrices, p.sum(axis=0, dtype=p.dtype) / length, where=exits <= TIE)
    return _series_first(matrices)


def ahead(memberships: gc.Array, matrices: gc.Array, weights: gc.Array, horizon: int) -> gc.Array:
    """p(t) = the sum over m of w(m) p(t - m) R(m), for each step ahead: (series, horizon, states).

    Where t - m is itself ahead, its predicted distribution stands in for its state.
    """
    count, lags, states = matrices.shape[:3]
    oldest_first = _weighted(matrices, weights)[::-1]
    path = np.empty((lags + horizon, states, count))
    path[:lags] = _series_last(memberships[:, -lags:])
    for step in range(horizon):
        (path[step : lags + step, :, None] * oldest_first).sum(axis=(0, 1), out=path[lags + step])
    return _series_first(path[lags:])


def one_step(memberships: gc.Array, matrices: gc.Array, weights: gc.Array) -> gc.Array:
    """The same sum at each observed time, over the lags that reach it. It is all zeros where none does."""
    p, weighted = _series_last(memberships), _weighted(matrices, weights)
    expected, reached = np.zeros(p.shape), np.zeros((len(p), 1, p.shape[2]))
    for m, matrix in enumerate(weighted, start=1):
        for state, row in enumerate(matrix):
            expected[m:] += p[:-m, state, None] * row
        reached[m:] += weights[:, m - 1]
    return _series_first(expected / np.maximum(reached, TIE))


def expectation(p: gc.Array, centres: gc.Array) -> gc.Array:
    """Of the states' centres, at each time: (series, time)."""
    return np.ascontiguousarray(_total(p.T * centres.T[:, None]).T)


def _total(terms: gc.Array) -> gc.Array:
    """Added in turn: `sum` would round a lone series in another order than one of many."""
    total: gc.Array = terms[0].copy()
    for term in terms[1:]:
        total += term
    return total


def _weighted(matrices: gc.Array, weights: gc.Array) -> gc.Array:
    return _series_last(matrices) * _series_last(weights)[:, None, None]


def _series_last(array: gc.Array) -> gc.Array:
    return np.ascontiguousarray(array.transpose(*range(1, array.ndim), 0))


def _series_first(array: gc.Array) -> gc.Array:
    return array.transpose(-1, *range(array.ndim - 1))
