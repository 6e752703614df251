"""Least absolute deviations without a solver: from vertex to vertex, by weighted medians.

At a vertex, as many equations hold exactly as there are parameters. Letting one of them go leaves a line, along which
the sum of absolute deviations is least at a weighted median. There another equation takes its place.
"""

import numpy as np
from numpy.typing import NDArray

import greychain as gc
from greychain_plugins.numerics.linear_algebra import dot, least_squares
from greychain_plugins.numerics.programmes import Stack

MARGIN = 1e-6  # a multiplier this near to 1 may mean a tie
STEPS_A_PARAMETER = 15


def descend(stack: Stack) -> gc.Array:
    """Each series' u, or NaN where it is not proved to be the only optimum."""
    columns = list(np.ascontiguousarray(np.moveaxis(stack.Q, 2, 0)))
    return _certified(columns, stack.r, _best_vertex(columns, stack.r))


def _best_vertex(columns: list[gc.Array], r: gc.Array) -> NDArray[np.intp]:
    """The equations that hold there: (series, parameters).

    T[c] is how every deviation moves when equation c of the vertex is let go. The first steps each fix a parameter.
    """
    count = len(columns)
    T, held, rows = np.stack(columns), np.zeros((len(r), count), dtype=np.intp), np.arange(len(r))
    for step in range(STEPS_A_PARAMETER * count):
        if step < count:
            c = np.full(len(rows), step)
        else:
            pull = np.abs(np.einsum("pse,se->ps", T, np.sign(r)))  # letting an equation go costs 1, and gains this
            going = np.flatnonzero(pull.max(axis=0) > 1 + MARGIN)
            if not going.size:
                break
            T, r, rows, c = T.take(going, axis=1), r[going], rows[going], pull.argmax(axis=0)[going]
        each = np.arange(len(rows))
        line = T[c, each]
        held[rows, c] = met = _weighted_median(r / line, np.abs(line))
        line /= line[each, met, None]
        r = r - r[each, met, None] * line
        T -= T[:, each, met, None] * line
        T[c, each] = line
    return held


def _weighted_median(values: gc.Array, weights: gc.Array) -> NDArray[np.intp]:
    """Its place in each row."""
    order, each = values.argsort(axis=1), np.arange(len(values))
    below = weights.take(order + each[:, None] * values.shape[1]).cumsum(axis=1)
    place: NDArray[np.intp] = order[each, (below >= below[:, -1:] / 2).argmax(axis=1)]
    return place


def _certified(columns: list[gc.Array], r: gc.Array, held: NDArray[np.intp]) -> gc.Array:
    """The vertex solved anew, so that the proof owes nothing to the search.

    It is the only optimum if its equations balance the others' signs with multipliers inside (-1, 1).
    """
    each, held = np.arange(len(r))[:, None], np.sort(held, axis=1)
    square = np.stack([column[each, held] for column in columns])
    u = least_squares(square, r[each, held])
    deviations = r - sum(u[:, [index]] * column for index, column in enumerate(columns))
    holds = np.abs(deviations[each, held]) < MARGIN**2
    signs = np.sign(deviations)
    signs[each, held] = 0.0
    pull = np.hstack([dot(column, signs) for column in columns])
    equations = np.ascontiguousarray(square.T)
    multipliers = least_squares(equations, pull)
    balanced = np.abs(pull - sum(multipliers[:, [index]] * row for index, row in enumerate(equations))) < MARGIN**2
    distinct = (np.diff(held) > 0).all(axis=1, keepdims=True)
    proved = distinct & holds & balanced & (np.abs(multipliers) < 1 - MARGIN)
    return np.where(proved.all(axis=1, keepdims=True), u, np.nan)
