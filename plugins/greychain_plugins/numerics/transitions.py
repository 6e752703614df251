"""Markov transitions, a row of each array a series."""

import numpy as np

import greychain as gc

TIE = 1e-9  # probabilities closer than this differ only by rounding


def transition_matrices(memberships: gc.Array, lags: int) -> gc.Array:
    """R(m) for m = 1..lags, counted from the pairs m steps apart: (series, lags, from, to).

    A state that was never left says nothing about what follows it, so its row is the states' overall frequencies.
    """
    length = memberships.shape[1]
    by_state = memberships.transpose(0, 2, 1)
    counts = np.stack([by_state[:, :, :-m] @ memberships[:, m:] for m in range(1, lags + 1)], axis=1)
    exits = np.einsum("slij->sli", counts)[..., None]
    frequencies = np.einsum("sti->si", memberships)[:, None, None] / length
    matrices: gc.Array = np.where(exits > TIE, counts / np.maximum(exits, TIE), frequencies)
    return matrices


def ahead(memberships: gc.Array, matrices: gc.Array, weights: gc.Array, horizon: int) -> gc.Array:
    """p(t) = the sum over m of w(m) p(t - m) R(m), for each step ahead: (series, horizon, states).

    Where t - m is itself ahead, its predicted distribution stands in for its state.
    """
    count, lags, states = matrices.shape[:3]
    oldest_first = (matrices * weights[..., None, None])[:, ::-1].reshape(count, lags * states, states)
    path = np.concatenate([memberships[:, -lags:], np.empty((count, horizon, states))], axis=1)
    for step in range(horizon):
        path[:, lags + step] = np.einsum("si,sij->sj", path[:, step : lags + step].reshape(count, -1), oldest_first)
    return path[:, lags:]


def one_step(memberships: gc.Array, matrices: gc.Array, weights: gc.Array) -> gc.Array:
    """The same sum at each observed time, over the lags that reach it. It is all zeros where none does."""
    expected, reached = np.zeros(memberships.shape), np.zeros((*memberships.shape[:2], 1))
    for m in range(1, matrices.shape[1] + 1):
        weight = weights[:, m - 1, None, None]
        expected[:, m:] += memberships[:, :-m] @ (weight * matrices[:, m - 1])
        reached[:, m:] += weight
    return expected / np.maximum(reached, TIE)
