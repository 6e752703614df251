"""The usual error measures, with e = actual - forecast."""

import numpy as np

import greychain as gc


class MAPE(gc.Metric):
    """Mean absolute percentage error.

    The mean of 100 |e| / |actual|. It is undefined for a series with an actual value of zero.
    """

    name = "mape"

    def score(self, comparison: gc.Comparison) -> gc.Array:
        size = np.where(comparison.actual == 0, np.nan, np.abs(comparison.actual))
        return _mean(100 * np.abs(comparison.errors) / size)


class SMAPE(gc.Metric):
    """Symmetric mean absolute percentage error.

    The mean of 200 |e| / (|actual| + |forecast|), where a zero forecast of a zero counts as no error.
    """

    name = "smape"

    def score(self, comparison: gc.Comparison) -> gc.Array:
        size = np.abs(comparison.actual) + np.abs(comparison.forecasts)
        return _mean(200 * (np.abs(comparison.errors) / np.where(size == 0, 1.0, size)))


class MASE(gc.Metric):
    """Mean absolute scaled error.

    The mean of |e| over the mean error of the (seasonal) naive forecast on the training window. It is undefined
    for a series where that is zero.
    """

    name = "mase"

    def score(self, comparison: gc.Comparison) -> gc.Array:
        return _mean(np.abs(comparison.errors) / comparison.naive_error)


class RMSE(gc.Metric):
    """Root mean squared error, in the data's units."""

    name = "rmse"

    def score(self, comparison: gc.Comparison) -> gc.Array:
        return np.sqrt(_mean(comparison.errors**2))


def _mean(values: gc.Array) -> gc.Array:
    mean: gc.Array = values.mean(axis=-1)
    return mean
