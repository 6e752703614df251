"""Scoring each series' backtest, with all its models on the same windows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from greychain.config.experiment import RankSpec, Scale
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.origins import Origins
from greychain.evaluation.resampling import Windows
from greychain.evaluation.standing import TIE_BREAKERS, Standing
from greychain.evaluation.yardstick import Yardstick
from greychain.registry.names import is_built_in
from greychain.stages.batch import Array
from greychain.stages.scores import Comparison, Metric

ALWAYS_SHOWN = ("mape", "smape", "mase", "rmse")
BASELINE = "baseline_smape"
DEGREE, SCALED = "grey_degree", "scale:"
FAR_FROM_DATA = 2  # an error of this many times the series' largest value
FAR_FROM_BEST = 10  # and of this many times the steadiest model's worst error, is an explosion


@dataclass(frozen=True)
class Scores(Standing):
    """One batch's scores. Each array is (series, models)."""

    baseline: str
    deciding: tuple[str, ...]
    """The metric that orders the models, and those that break its ties."""
    samples: dict[tuple[bool, ...], Windows]
    """For each set of several models that was compared: one series' windows, in case it proves to be the only one."""


def shown_metrics(rank: RankSpec) -> dict[str, Metric]:
    errors = {name: _metric(name) for name in ALWAYS_SHOWN}
    chosen = {} if rank.by.name == DEGREE and is_built_in(type(rank.by)) else {rank.by.name: rank.by}
    return {DEGREE: _metric(DEGREE, scale=rank.scale, rho=rank.rho), **errors, **chosen}


def other_scalings(rank: RankSpec) -> dict[str, Metric]:
    """The grey degree as it would be under each scaling that was not asked for."""
    others = [scale for scale in get_args(Scale) if scale != rank.scale]
    return {f"{SCALED}{scale}": _metric(DEGREE, scale=scale, rho=rank.rho) for scale in others}


@lru_cache
def _metric(name: str, **options: object) -> Metric:
    return Metric.parse({"use": f"builtin:{name}", **options})


def comparable(succeeded: NDArray[np.bool_], weights: NDArray[np.int64] | int = 1) -> NDArray[np.bool_]:
    """Which models to compare, given where each succeeded: (models, cases).

    A model that managed under half of what the best did is left out, or the rest would be judged on its few cases.
    So are the least covered, until some case is common to all.
    """
    covered = (succeeded * weights).sum(axis=1)
    chosen: NDArray[np.bool_] = (covered > 0) & (2 * covered >= covered.max(initial=0))
    while chosen.any() and not succeeded[chosen].all(axis=0).any():
        chosen[min(np.flatnonzero(chosen)[::-1], key=covered.__getitem__)] = False
    return chosen


def score_batch(batch: SeriesBatch, origins: Origins, forecasts: Array, yardstick: Yardstick, rank: RankSpec) -> Scores:
    """`forecasts` is (series, models, origins, horizon), with NaN for a window that failed."""
    count, models = forecasts.shape[:2]
    actual = batch.values.take(np.add.outer(origins.cutoffs, np.arange(origins.horizon)), axis=1)
    baseline_name, baseline, naive_error = yardstick
    known, succeeded = ~np.isnan(actual), ~np.isnan(forecasts[..., 0])

    metrics = shown_metrics(rank) | (other_scalings(rank) if models > 1 else {})
    values = {name: np.full((count, models), np.nan) for name in (*metrics, BASELINE)}
    windows, exploded = np.zeros((2, count, models), dtype=np.int64)
    samples = {}
    for rows in alike(np.concatenate([succeeded.reshape(count, -1), known.reshape(count, -1)], axis=1)):
        first = rows[0]
        scorable = succeeded[first] & known[first].any(axis=1)
        if not (chosen := comparable(scorable)).any():
            continue
        common = scorable[chosen].all(axis=0)
        points = (known[first] & common[:, None]).ravel()
        group = slice(None) if len(rows) == count else rows  # a slice copies nothing
        cells = group if chosen.all() else np.ix_(rows, np.flatnonzero(chosen))
        truth = _at(actual[group], points)
        comparison = Comparison.of(truth, _at(forecasts[cells], points), _at(naive_error[group], points))
        with np.errstate(all="ignore"):
            if chosen.sum() > 1:
                exploded[cells] = exploding(comparison, batch.values[group])
                kept = np.flatnonzero(chosen & (exploded[first] == 0))
                sample = Windows(
                    actual[first, common], forecasts[first, kept][:, common], naive_error[first, common], kept
                )
                samples[tuple(chosen.tolist())] = sample
            for name, scores in scored(metrics, comparison, exploded[cells] > 0).items():
                values[name][cells] = _for_all_or_none(scores)
            values[BASELINE][cells] = metrics["smape"].score(Comparison.of(truth, _at(baseline[group, None], points)))
        windows[cells] = common.sum()
    failed, deciding = (~succeeded).sum(axis=2), (rank.by.name, *TIE_BREAKERS)
    return Scores(values, windows, failed, exploded, len(origins.cutoffs), 1, baseline_name, deciding, samples)


def exploding(comparison: Comparison, data: Array) -> NDArray[np.bool_]:
    """Which forecasts, (series, models), stray far from both the series' `data` and the steadiest model."""
    worst = np.abs(comparison.errors).max(axis=-1)
    largest = np.fmax.reduce(np.abs(data), axis=1, keepdims=True)
    far: NDArray[np.bool_] = worst > np.maximum(FAR_FROM_DATA * largest, FAR_FROM_BEST * worst.min(axis=1)[:, None])
    return far


def scored(metrics: Mapping[str, Metric], comparison: Comparison, exploded: NDArray[np.bool_]) -> dict[str, Array]:
    """Each metric's scores. A degree is relative, so the models that did not explode are scored among themselves."""
    values = {name: np.array(metric.score(comparison), dtype=float) for name, metric in metrics.items()}
    touched = np.flatnonzero(exploded.any(axis=1))
    for group in alike(exploded[touched]):
        rows = touched[group]
        cells = np.ix_(rows, np.flatnonzero(~exploded[rows[0]]))
        rest = Comparison.of(comparison.actual[rows, 0], comparison.forecasts[cells], comparison.naive_error[rows, 0])
        for name, metric in metrics.items():
            if name == DEGREE or name.startswith(SCALED):
                values[name][rows] = 0.0  # the limit of Deng's coefficient as the distance grows
            values[name][cells] = metric.score(rest)
    return values


def alike(patterns: NDArray[np.bool_]) -> Iterator[NDArray[np.int64]]:
    """The rows of each distinct pattern."""
    whole = patterns.all(axis=1)
    if whole.any():
        yield np.flatnonzero(whole)
    groups: dict[bytes, list[int]] = {}
    for row in np.flatnonzero(~whole).tolist():
        groups.setdefault(patterns[row].tobytes(), []).append(row)
    yield from map(np.array, groups.values())


def _at(values: Array, points: NDArray[np.bool_]) -> Array:
    """Row-major, since the order of a sum, and so its last digit, follows the layout."""
    flat = values.reshape(*values.shape[:-2], -1)
    return np.ascontiguousarray(flat if points.all() else flat.compress(points, axis=-1))


def _for_all_or_none(scores: Array) -> Array:
    return np.where(np.isnan(scores).any(axis=1, keepdims=True), np.nan, scores)
