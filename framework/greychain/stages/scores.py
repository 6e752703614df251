"""The metric kind."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from greychain.stages.batch import Array, Batch, Log
from greychain.stages.stage import Stage


@dataclass(frozen=True, kw_only=True)
class Comparison(Batch):
    """Several models' forecasts of the same points. All are finite."""

    actual: Array
    """(series, 1, points), so that it broadcasts against `forecasts`."""
    forecasts: Array
    """(series, models, points)."""
    naive_error: Array
    """The mean error of the (seasonal) naive forecast in each point's training data, shaped like `actual`; or NaN."""

    @classmethod
    def of(cls, actual: Array, forecasts: Array, naive_error: Array | None = None) -> Self:
        """From `actual` and `naive_error` of shape (series, points)."""
        scale = np.full(actual.shape, np.nan) if naive_error is None else naive_error
        rows = np.arange(len(actual))
        return cls(_log=Log(), _rows=rows, actual=actual[:, None], forecasts=forecasts, naive_error=scale[:, None])

    @property
    def errors(self) -> Array:
        return self.actual - self.forecasts


class Metric(Stage):
    """Scores forecasts, one against the others where needed."""

    kind = "metric"
    higher_is_better: ClassVar[bool] = False
    ignores_level: ClassVar[bool] = False
    """It compares shapes only, so it must not order forecasts."""

    @abstractmethod
    def score(self, comparison: Comparison) -> Array:
        """(series, models), with NaN where the score is not defined."""
