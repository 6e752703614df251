"""A chain's forecasts from earlier cutoffs, with as few fits as will do."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from greychain.chain.chain import Chain
from greychain.evaluation.batches import SeriesBatch
from greychain.stages.batch import Array

SMALL_BATCH = 64  # series; below this, a fit's cost is mostly fixed

Window: TypeAlias = tuple[int, int]
"""How many points it trains on, and how many steps it forecasts."""


class Refit(NamedTuple):
    forecast: Array
    failures: dict[int, str]


def refits(
    chain: Chain, batches: Sequence[SeriesBatch], wanted: Iterable[Iterable[Window]]
) -> list[dict[Window, Refit]]:
    """For each batch, a forecast for each window that is wanted of it.

    Where a history does not depend on the horizon, one fit serves every horizon. Series of different lengths are as
    long as each other when they are cut at the same point, so small batches share their fits too.
    """
    pools: dict[Hashable, list[tuple[int, Window]]] = {}
    for index, (batch, windows) in enumerate(zip(batches, wanted, strict=True)):
        shares = batch.is_plain and len(batch.series) <= SMALL_BATCH
        owner = batch.panel.calendar(batch.series[0]) if shares else index
        for window in dict.fromkeys(windows):
            pools.setdefault((owner, window[0] if batch.is_plain else window), []).append((index, window))

    made: list[dict[Window, Refit]] = [{} for _ in batches]
    for pool in pools.values():
        members = {index: batches[index] for index, _ in pool}
        fit = chain.fit(_joined(list(members.values()), pool[0][1][0]).history(*pool[0][1]))
        ends = np.cumsum([len(batch.series) for batch in members.values()]).tolist()
        rows = dict(zip(members, zip([0, *ends], ends, strict=False), strict=True))
        for index, window in sorted(pool, key=lambda case: case[1]):
            (first, end), forecast = rows[index], fit.predict(window[1])
            failures = {row - first: reason for row, reason in fit.failures.items() if first <= row < end}
            made[index][window] = Refit(forecast[first:end], failures)
    return made


def _joined(batches: list[SeriesBatch], points: int) -> SeriesBatch:
    if len(batches) == 1:
        return batches[0]
    series = np.concatenate([batch.series for batch in batches])
    values = np.concatenate([batch.values[:, :points] for batch in batches])
    return replace(batches[0], series=series, values=values, positions=np.broadcast_to(np.arange(points), values.shape))
