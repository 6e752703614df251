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
