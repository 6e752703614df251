"""Partial sums of the scores, from which the overall ranking is reduced without seeing the series again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from greychain.evaluation.resampling import LARGEST, Pool, Windows
from greychain.evaluation.scoring import Scores, alike, comparable
from greychain.evaluation.standing import Standing
from greychain.stages.batch import Array

MOST_TERMS = 64


@dataclass(frozen=True)
class Sums:
    """Over the series on which one set of models was compared."""

    series: int
    windows: int
    exploded: NDArray[np.int64]
    counts: NDArray[np.int64]
    """On how many of the series each metric is defined."""
    terms: Array
    """(metrics, models, a few numbers): their sum is exactly that of the scores, and so the same for any chunks."""
    pool: Pool | None
    sample: Windows | None
    """These two are for resampling, so a lone model has neither."""

    @classmethod
    def of(cls, scores: Scores, rows: NDArray[np.int64], models: tuple[bool, ...]) -> Sums:
        first = models.index(True)
        values = {name: column[rows].T for name, column in scores.values.items()}
        terms = np.array(list(values.values()), order="C")
        undefined = np.isnan(terms)
        terms[undefined] = 0.0
        sample = scores.samples.get(models)
        return cls(
            len(rows),
            int(scores.windows[rows, first].sum()),
            scores.exploded[rows].sum(axis=0),
            len(rows) - undefined[:, first].sum(axis=1),
            _condensed(terms),
            Pool.of({name: values[name] for name in scores.deciding}) if sample else None,
            sample,
        )

    @classmethod
    def joined(cls, parts: Sequence[Sums]) -> Sums:
        if len(parts) == 1:
            return parts[0]
        pools = [part.pool for part in parts if part.pool]
        return cls(
            sum(part.series for part in parts),
            sum(part.windows for part in parts),
            np.sum([part.exploded for part in parts], axis=0),
            np.sum([part.counts for part in parts], axis=0),
            _condensed(np.concatenate([part.terms for part in parts], axis=-1)),
            Pool.joined(pools) if pools else None,
            None,
        )


@dataclass(frozen=True)
class Overall(Standing):
    """Each model's mean scores, all over the same series."""

    undefined: dict[str, int]
    """On how many of those series each metric has no value."""
    pool: Pool | None
    sample: Windows | None
    """The backtest itself, if there is only one series."""


@dataclass
class Totals:
    by_models: dict[tuple[bool, ...], Sums] = field(default_factory=dict)
    metrics: tuple[str, ...] = ()
    failed: NDArray[np.int64] = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    tried: int = 0
    baselines: set[str] = field(default_factory=set)

    def add(self, scores: Scores) -> None:
        scored, sums = scores.windows > 0, {}
        for rows in alike(scored):
            if any(models := tuple(scored[rows[0]].tolist())):
                sums[models] = Sums.of(scores, rows, models)
        tried = scores.tried * len(scored)
        self.merge(Totals(sums, tuple(scores.values), scores.failed.sum(axis=0), tried, {scores.baseline}))

    def merge(self, other: Totals) -> None:
        self.metrics = self.metrics or other.metrics
        self.failed = self.failed + other.failed
        self.tried += other.tried
        self.baselines |= other.baselines
        for models, theirs in other.by_models.items():
            ours = self.by_models.get(models)
            self.by_models[models] = Sums.joined([ours, theirs]) if ours else theirs

    def overall(self) -> Overall | None:
        if not self.by_models:
            return None
        sets, every = np.array(list(self.by_models)), list(self.by_models.values())
        chosen = comparable(sets.T, np.array([sums.series for sums in every]))
        used = Sums.joined([sums for sums, models in zip(every, sets, strict=True) if models[chosen].all()])
        totals = np.array([[_exact_sum(terms) for terms in metric] for metric in used.terms.tolist()])
        counts = used.counts[:, None]
        means = np.where(chosen & (counts > 0), totals / np.maximum(counts, 1), np.nan)
        values = dict(zip(self.metrics, means, strict=True))
        undefined = dict(zip(self.metrics, (used.series - used.counts).tolist(), strict=True))
        windows, exploded = chosen * used.windows, chosen * used.exploded
        return Overall(
            values, windows, self.failed, exploded, self.tried, used.series, undefined, used.pool, used.sample
        )


def _condensed(terms: Array) -> Array:
    """A few numbers along the last axis with exactly the same sum.

    Adding and taking away a large power of two leaves each term's leading digits, which add up without rounding.
    """
    if (count := terms.shape[-1]) <= MOST_TERMS:
        return terms
    rest = np.where(np.abs(terms) < LARGEST, terms, 0.0)
    with np.errstate(all="ignore"):
        parts = [(terms - rest).sum(axis=-1)]
    while (largest := np.abs(rest).max(axis=-1, keepdims=True)).any():
        power = np.ldexp(1.0, np.frexp(largest)[1] + count.bit_length() + 1)
        leading = (rest + power) - power
        parts.append(leading.sum(axis=-1))
        rest -= leading
    return np.stack(parts, axis=-1)


def _exact_sum(terms: list[float]) -> float:
    rough = sum(terms)
    return math.fsum(terms) if math.isfinite(rough) else rough
