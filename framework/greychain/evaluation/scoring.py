"""Scoring each series' backtest, with all its models on the same windows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from greychain.chain.chain import Chain
from greychain.config.experiment import RankSpec, Scale
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.origins import Origins
from greychain.stages.batch import Array
from greychain.stages.scores import Comparison, Metric

ALWAYS_SHOWN = ("mape", "smape", "mase", "rmse")
BASELINE = "baseline_smape"


@dataclass(frozen=True)
class Scores:
    """One batch's scores. Each array is (series, models)."""

    values: dict[str, Array]
    windows: NDArray[np.int64]
    """How many windows the model was scored on: the same for all of a series' models, or 0 if it was left out."""
    failed: NDArray[np.int64]
    baseline: str


def shown_metrics(rank: RankSpec) -> dict[str, Metric]:
    degree = Metric.parse({"use": "grey_degree", "scale": rank.scale, "rho": rank.rho})
    errors = {name: Metric.parse(name) for name in ALWAYS_SHOWN}
    return {"grey_degree": degree, **errors, **({} if rank.by.name == degree.name else {rank.by.name: rank.by})}


def other_scalings(rank: RankSpec) -> dict[str, Metric]:
    """The grey degree as it would be under each scaling that was not asked for."""
    others = [scale for scale in get_args(Scale) if scale != rank.scale]
    return {f"scale:{scale}": Metric.parse({"use": "grey_degree", "scale": scale, "rho": rank.rho}) for scale in others}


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


def score_batch(batch: SeriesBatch, origins: Origins, forecasts: Array, rank: RankSpec) -> Scores:
    """`forecasts` is (series, models, origins, horizon), with NaN for a window that failed."""
    count, models = forecasts.shape[:2]
    actual = batch.values[:, np.add.outer(origins.cutoffs, np.arange(origins.horizon))]
    baseline_name = "seasonal_naive" if 1 < batch.season <= origins.cutoffs[0] and not batch.uneven else "drift"
    baseline, naive_error = _baseline(baseline_name, batch, origins)
    known, succeeded = ~np.isnan(actual), ~np.isnan(forecasts[..., 0])

    metrics = shown_metrics(rank) | (other_scalings(rank) if models > 1 else {})
    values = {name: np.full((count, models), np.nan) for name in (*metrics, BASELINE)}
    windows = np.zeros((count, models), dtype=np.int64)
    for rows in alike(np.concatenate([succeeded.reshape(count, -1), known.reshape(count, -1)], axis=1)):
        scorable = succeeded[rows[0]] & known[rows[0]].any(axis=1)
        if not (chosen := comparable(scorable)).any():
            continue
        common = scorable[chosen].all(axis=0)
        points, cells = (known[rows[0]] & common[:, None]).ravel(), np.ix_(rows, np.flatnonzero(chosen))
        truth, scale = _at(actual[rows], points), _at(naive_error[rows], points)
        comparison = Comparison.of(truth, _at(forecasts[cells], points), scale)
        with np.errstate(all="ignore"):
            for name, metric in metrics.items():
                values[name][cells] = _for_all_or_none(metric.score(comparison))
            values[BASELINE][cells] = metrics["smape"].score(Comparison.of(truth, _at(baseline[rows, None], points)))
        windows[cells] = common.sum()
    return Scores(values, windows, (~succeeded).sum(axis=2), baseline_name)


def ranks(
    values: dict[str, Array], windows: NDArray[np.int64], failed: NDArray[np.int64], by: Metric
) -> NDArray[np.int64]:
    """1 for the best along the last axis. Models that failed more often than the rest come after them."""
    fewest = np.where(windows > 0, failed, np.iinfo(np.int64).max).min(axis=-1, keepdims=True)
    score = -values[by.name] if by.higher_is_better else values[by.name]
    order = np.lexsort([values["rmse"], values["mase"], score, failed > fewest, windows == 0], axis=-1)
    return order.argsort(axis=-1) + 1


def _baseline(name: str, batch: SeriesBatch, origins: Origins) -> tuple[Array, Array]:
    """The baseline's forecasts and MASE's scale, each (series, origins, horizon)."""
    chain = Chain.parse(name)
    forecasts, scales = [], []
    for cutoff in origins.cutoffs:
        history = batch.history(cutoff, origins.horizon)
        lag = batch.season if cutoff > batch.season and not batch.uneven else 1
        error = np.abs(history.values[:, lag:] - history.values[:, :-lag]).mean(axis=1, keepdims=True)
        scales.append(np.where(error > history.tolerance, error, np.nan).repeat(origins.horizon, axis=1))
        forecasts.append(chain.fit(history).predict(origins.horizon))
    return np.stack(forecasts, axis=1), np.stack(scales, axis=1)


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
    return np.ascontiguousarray(values.reshape(*values.shape[:-2], -1).compress(points, axis=-1))


def _for_all_or_none(scores: Array) -> Array:
    return np.where(np.isnan(scores).any(axis=1, keepdims=True), np.nan, scores)
