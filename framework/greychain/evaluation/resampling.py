"""The bootstrap behind "how often the winner stays first": of the series, or of a lone series' windows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from greychain.evaluation.standing import TIE
from greychain.stages.batch import Array
from greychain.stages.scores import Comparison, Metric

RESAMPLES, FEWEST_RESAMPLES = 1000, 100
MOST_CELLS, CELLS_AT_ONCE = 10**8, 10**6  # forecast values scored in all, and in one call
BUCKET_BITS = 10
BUCKETS = 2**BUCKET_BITS
SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio: a product's top bits depend on all the others
LARGEST = 1e280  # sums of these stay finite


@dataclass(frozen=True)
class Pool:
    """The scores of each series. Beyond `BUCKETS` series they are summed in that many random groups, to stay small.

    A series' group follows from its own scores, so it is the same in any chunk and any order of rows.
    """

    scores: dict[str, Array]
    """By metric: (models, series or groups). A score that is undefined is so for every model, and counts as 0."""
    buckets: NDArray[np.intp]
    series: int

    @classmethod
    def of(cls, scores: Mapping[str, Array]) -> Pool:
        finite = {name: np.nan_to_num(values).clip(-LARGEST, LARGEST) for name, values in scores.items()}
        bits = np.concatenate(list(finite.values())).view(np.uint64).sum(axis=0)
        buckets = ((bits ^ bits >> 32) * SCRAMBLE >> 64 - BUCKET_BITS).astype(np.intp)
        return cls.joined([cls(finite, buckets, len(buckets))])

    @classmethod
    def joined(cls, pools: Sequence[Pool]) -> Pool:
        scores = {name: np.concatenate([pool.scores[name] for pool in pools], axis=1) for name in pools[0].scores}
        buckets, series = np.concatenate([pool.buckets for pool in pools]), sum(pool.series for pool in pools)
        if series <= BUCKETS:
            return cls(scores, buckets, series)
        for name, rows in scores.items():
            scores[name] = np.array([np.bincount(buckets, row, BUCKETS) for row in rows], dtype=float)
        return cls(scores, np.arange(BUCKETS), series)

    def resampled(self, metric: str, models: NDArray[np.intp]) -> Array:
        """These models' summed scores, (resamples, models)."""
        scores = self.scores[metric][models]
        if self.series <= BUCKETS:
            scores = scores[:, np.lexsort(scores)]
        units = scores.shape[1]
        drawn = _draws(RESAMPLES, units) + units * np.arange(RESAMPLES)[:, None]
        return np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape) @ scores.T


@dataclass(frozen=True)
class Windows:
    """One series' backtest. Each array ends in (windows, horizon), and `actual` has NaN for a gap."""

    actual: Array
    forecasts: Array
    naive_error: Array
    models: NDArray[np.intp]
    """Whose the forecasts are."""

    def resampled(self, metric: Metric, models: NDArray[np.intp]) -> Array:
        """(resamples, models). Each is scored afresh, since a degree or an RMSE is not a mean over windows."""
        count = min(RESAMPLES, max(FEWEST_RESAMPLES, MOST_CELLS // self.forecasts.size))
        draws = np.sort(_draws(count, len(self.actual)), axis=1)
        places, known = np.arange(self.actual.size).reshape(self.actual.shape), ~np.isnan(self.actual)
        lengths, step = known.sum(axis=1)[draws].sum(axis=1), max(1, CELLS_AT_ONCE // self.forecasts.size)
        forecasts, scores = self.forecasts.reshape(len(self.forecasts), -1), []
        for length in set(lengths.tolist()):
            alike = draws[lengths == length]
            for drawn in np.split(alike, range(step, len(alike), step)):
                points = places[drawn][known[drawn]].reshape(-1, length)
                actual, scale = self.actual.take(points), self.naive_error.take(points)
                with np.errstate(all="ignore"):
                    scores.append(metric.score(Comparison.of(actual, forecasts[:, points].swapaxes(0, 1), scale)))
        return np.concatenate(scores)[:, np.searchsorted(self.models, models)]


def shares_first(losses: Array) -> Array:
    """How often each column is the least of its row. A tie, or a row with no scores, goes to the earlier column."""
    least = losses.min(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        firsts = (losses <= least + TIE * np.abs(least)).argmax(axis=1)
    return np.bincount(firsts, minlength=losses.shape[1]) / len(losses)


def _draws(resamples: int, units: int) -> NDArray[np.int64]:
    return np.random.default_rng(0).integers(units, size=(resamples, units))
