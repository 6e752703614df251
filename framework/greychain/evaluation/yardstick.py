"""What every backtest is measured against: a naive model's forecasts, and the scale of MASE."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from greychain.chain.chain import Chain
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.origins import Origins
from greychain.evaluation.refits import refits
from greychain.stages.batch import Array


class Yardstick(NamedTuple):
    """The arrays are (series, origins, horizon)."""

    model: str
    forecasts: Array
    naive_error: Array


def yardsticks(batches: Sequence[SeriesBatch], origins: Sequence[Origins]) -> dict[int, Yardstick]:
    """By its place, for each batch that has a backtest."""
    by_model: dict[str, list[int]] = {}
    for index, (batch, own) in enumerate(zip(batches, origins, strict=True)):
        if own.cutoffs:
            seasonal = 1 < batch.season <= own.cutoffs[0] and not batch.uneven
            by_model.setdefault("seasonal_naive" if seasonal else "drift", []).append(index)
    found = {}
    for model, places in by_model.items():
        chain, windows = Chain.parse(f"builtin:{model}"), [origins[index].windows for index in places]
        for index, made in zip(places, refits(chain, [batches[index] for index in places], windows), strict=True):
            forecasts = np.stack([made[window].forecast for window in origins[index].windows], axis=1)
            found[index] = Yardstick(model, forecasts, _naive_error(batches[index], origins[index]))
    return found


def _naive_error(batch: SeriesBatch, origins: Origins) -> Array:
    scales = np.empty((len(batch.series), len(origins.cutoffs), origins.horizon))
    for index, cutoff in enumerate(origins.cutoffs):
        history = batch.history(cutoff, 0)
        lag = batch.season if cutoff > batch.season and not batch.uneven else 1
        error = np.abs(history.values[:, lag:] - history.values[:, :-lag]).mean(axis=1, keepdims=True)
        scales[:, index] = np.where(error > history.tolerance, error, np.nan)
    return scales
