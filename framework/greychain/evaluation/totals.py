"""Partial sums of the scores, from which the overall ranking is reduced without seeing the series again."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from greychain.evaluation.scoring import Scores, alike, comparable
from greychain.stages.batch import Array


@dataclass
class Sums:
    """Over the series on which one set of models was compared."""

    series: int = 0
    windows: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    terms: dict[tuple[str, int], list[float]] = field(default_factory=dict)
    """By metric and model: each partial sum with its rounding error, so that the total is the same for any chunks."""


@dataclass(frozen=True)
class Overall:
    """Each model's mean scores, all over the same series."""

    values: dict[str, Array]
    windows: NDArray[np.int64]
    failed: NDArray[np.int64]
    series: int
    undefined: dict[str, int]
    """On how many of those series each metric has no value."""


@dataclass
class Totals:
    by_models: dict[tuple[bool, ...], Sums] = field(default_factory=dict)
    failed: Counter[int] = field(default_factory=Counter)
    baselines: set[str] = field(default_factory=set)

    def add(self, scores: Scores) -> None:
        self.failed.update(dict(enumerate(scores.failed.sum(axis=0).tolist())))
        self.baselines.add(scores.baseline)
        for rows in alike(scores.windows > 0):
            scored = scores.windows[rows[0]] > 0
            if not scored.any():
                continue
            sums = self.by_models.setdefault(tuple(scored.tolist()), Sums())
            sums.series += len(rows)
            sums.windows += int(scores.windows[rows].max(axis=1).sum())
            for name, values in scores.values.items():
                defined = rows[~np.isnan(values[rows, scored.argmax()])]
                sums.counts[name] += len(defined)
                for model in np.flatnonzero(scored).tolist():
                    sums.terms.setdefault((name, model), []).extend(_exact_sum(values[defined, model].tolist()))

    def merge(self, other: Totals) -> None:
        self.failed.update(other.failed)
        self.baselines |= other.baselines
        for models, theirs in other.by_models.items():
            ours = self.by_models.setdefault(models, Sums())
            ours.series += theirs.series
            ours.windows += theirs.windows
            ours.counts.update(theirs.counts)
            for key, terms in theirs.terms.items():
                ours.terms.setdefault(key, []).extend(terms)

    def overall(self) -> Overall | None:
        if not self.by_models:
            return None
        sets, every = np.array(list(self.by_models)), list(self.by_models.values())
        chosen = comparable(sets.T, np.array([sums.series for sums in every]))
        used = [sums for sums, models in zip(every, sets, strict=True) if models[chosen].all()]
        series, values, undefined = sum(sums.series for sums in used), {}, {}
        for name in used[0].counts:
            count = sum(sums.counts[name] for sums in used)
            values[name], undefined[name] = np.full(len(chosen), np.nan), series - count
            for model in np.flatnonzero(chosen).tolist() if count else []:
                values[name][model] = _exact_sum([t for sums in used for t in sums.terms[name, model]])[0] / count
        failed = np.array([self.failed[model] for model in range(len(chosen))])
        return Overall(values, chosen * sum(sums.windows for sums in used), failed, series, undefined)


def _exact_sum(terms: list[float]) -> list[float]:
    rough = sum(terms)
    if not math.isfinite(rough):
        return [rough]
    total = math.fsum(terms)
    return [total, math.fsum([*terms, -total])]
