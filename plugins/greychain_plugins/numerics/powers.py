"""Powers that round alike for a series alone and in a batch."""

import numpy as np

import greychain as gc


def power(base: gc.Array | float, exponent: gc.Array | float) -> gc.Array:
    """NumPy has short cuts for a lone exponent such as 0.5, so both sides are written out in full."""
    shape = np.broadcast(base, exponent).shape
    powered: gc.Array = np.power(np.full(shape, base), np.full(shape, exponent))
    return powered
