import numpy as np

import greychain as gc


class Zero(gc.Model):
    """Always zero, so that a corrector models the series itself."""

    name = "zero"
    uneven = True

    def fit(self, history: gc.History) -> gc.Fit:
        return gc.Fit(np.zeros(history.values.shape), lambda horizon: np.zeros((len(history), horizon)))
