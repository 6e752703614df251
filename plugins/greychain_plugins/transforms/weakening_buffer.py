import numpy as np

import greychain as gc


class WeakeningBuffer(gc.Transform):
    """Pulls older values towards the newest, for a trend that is expected to slow.

    y(k) = (x(k) + ... + x(n)) / (n - k + 1), the average weakening buffer operator. The last value stays.
    The effect is meant to last, so it is not undone: fitted values
    follow y, not x. List it twice for the second-order operator.
    """

    name = "weakening_buffer"
    undone = False

    def transform(self, history: gc.History) -> gc.Transformed:
        return gc.Transformed(mean_from_here_on(history.values), lambda path: path)


def mean_from_here_on(x: gc.Array) -> gc.Array:
    totals: gc.Array = x[:, ::-1].cumsum(axis=1)[:, ::-1]
    return totals / np.arange(x.shape[1], 0.0, -1)
