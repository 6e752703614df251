import numpy as np

import greychain as gc


def repeat_last(history: gc.History, period: int) -> gc.Fit:
    """Every value is forecast by the one `period` steps before it."""
    x = history.values
    fitted = np.full(x.shape, np.nan)
    fitted[:, period:] = x[:, :-period]
    return gc.Fit(fitted, lambda horizon: x[:, -period:][:, np.arange(horizon) % period], skip=period, start=x[:, -1:])


class Naive(gc.Model):
    """The last value, repeated."""

    name = "naive"
    uneven = True

    def fit(self, history: gc.History) -> gc.Fit:
        return repeat_last(history, 1)
