import numpy as np

import greychain as gc


class Equal(gc.Weighting):
    """Every lag counts the same (Li et al., 2016)."""

    name = "equal"
    detail_words = {"equal": "等权"}

    def weigh(self, lags: gc.Lags) -> gc.Array:
        return np.full((len(lags), lags.count), 1 / lags.count)
