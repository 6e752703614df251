"""The first-order recurrence behind discrete grey models and discounted sums."""

import numpy as np

import greychain as gc


def iterate(first: gc.Array, factor: gc.Array | float, forcing: gc.Array) -> gc.Array:
    """y(1) = first and y(k+1) = factor y(k) + forcing(k): one column more than `forcing` has.

    Stepping needs no special case at factor = 1, where the closed forms divide by zero.
    """
    y = np.concatenate([first, forcing], axis=-1)
    for k in range(1, y.shape[-1]):
        y[..., k : k + 1] += factor * y[..., k - 1 : k]
    return y


def trapezoid(first: gc.Array, a: gc.Array, F: gc.Array) -> gc.Array:
    """X(k) = ((1 - a/2) X(k-1) + F(k)) / (1 + a/2) from X(1) = first, with F given for k = 2, 3, ..."""
    return iterate(first, (1 - a / 2) / (1 + a / 2), F / (1 + a / 2))
