"""The distribution of a forecast's errors: of each step, and of a sum of steps such as a year's months."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from greychain.evaluation.student import half_width
from greychain.stages.batch import Array

MOST_FREEDOM = 5  # real errors have heavy tails, however many were seen
SCALE = 1.1  # the scale of that t, in mean absolute errors
LEAD_POWER = 0.8  # between a random walk's 0.5 and a wrong slope's 1
SPELL = 0.3  # the usual correlation of one period's passing error with the next one's
USUAL_SUMS = 4.0  # the usual share counts for this many of a series' own sums
TAIL_POWER = 0.6  # a bad year's errors lean one way, so less of them cancels at the bounds than on average


def variances(leads: Array, season: int) -> tuple[float, Array]:
    """The passing and the lasting part of an error's. Within a year most is weather and the like, which passes."""
    return 1 - 1 / season, (leads / season) ** (2 * LEAD_POWER)


@dataclass(frozen=True)
class Spread:
    """Student's t about the forecast. A row is NaN where the model gave none."""

    size: Array
    """(series, horizon): the mean absolute error to expect."""
    freedom: NDArray[np.int64]
    errors: list[Array]
    """For each origin inside the history, (series, steps): its errors against their expected size, or NaN."""
    season: int

    def half_widths(self, level: float) -> Array:
        """(series, horizon), for the interval that holds `level` per cent."""
        return self._quantiles(level)[:, None] * self.size

    def half_width_of_sum(self, level: float, start: int, stop: int) -> Array:
        """(series,), for the sum of the steps `start:stop`, counted from 0.

        Errors partly cancel in a sum. The share that is left is measured on the sums of as many errors inside the
        history and, since there are few of those, drawn towards the share that is usual.
        """
        count, usual = stop - start, self._usual_share(start, stop)
        left, whole, sums = np.zeros((3, len(self.size)))
        for error in self.errors:
            if (first := min(start, error.shape[1] - count)) >= 0:
                run = np.ascontiguousarray(error[:, first : first + count])
                known = np.isfinite(run).all(axis=1)
                left += np.where(known, np.abs(run.sum(axis=1)) / self._usual_share(first, first + count), 0.0)
                whole += np.where(known, np.abs(run).sum(axis=1), 0.0)
                sums += known
        own = np.divide(left, whole, out=np.ones(len(left)), where=whole > 0)
        share = np.minimum(usual * (sums * own + USUAL_SUMS) / (sums + USUAL_SUMS), 1.0)
        width: Array = (
            share**TAIL_POWER * self._quantiles(level) * np.ascontiguousarray(self.size[:, start:stop]).sum(axis=1)
        )
        return width

    def _usual_share(self, start: int, stop: int) -> float:
        """The spread of the sum against the sum of the spreads."""
        passing, lasting = variances(np.arange(start + 1.0, stop + 1), self.season)
        lags = np.arange(1, stop - start)
        of_sum = (
            passing * (len(lasting) + 2 * ((len(lasting) - lags) * SPELL**lags).sum()) + np.sqrt(lasting).sum() ** 2
        )
        return float(np.sqrt(of_sum) / np.sqrt(passing + lasting).sum())

    def _quantiles(self, level: float) -> Array:
        return np.array([SCALE * half_width(level, df + 1) for df in range(MOST_FREEDOM)]).take(self.freedom - 1)
