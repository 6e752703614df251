"""Backtesting and forecasting one batch with one chain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.chain.fitted import FittedChain
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.intervals import REFITS, prediction_intervals, refit_lengths
from greychain.evaluation.origins import Origins
from greychain.evaluation.spread import Spread
from greychain.panel.panel import Panel
from greychain.stages.batch import Array

DRIVER_MISSING = Text(
    "driver {names} has no value for {periods}: add rows with the drivers for those periods, or shorten the horizon",
    zh="驱动因素 {names} 缺少 {periods} 的数值：请补充这些时期的驱动因素，或缩短预测期",
)


@dataclass(frozen=True)
class Trial:
    """One model's results on one batch. A failure is a row of NaN."""

    backtest: Array
    """(series, origins, horizon)."""
    fitted: Array
    """NaN also where the residual would mean nothing and the model gives no value."""
    skip: NDArray[np.int64]
    forecast: dict[str, Array]
    """The forecast table's numeric columns, each (series, horizon)."""
    failures: list[tuple[int, int, str]]
    """Row, points in the training window, reason."""
    notes: dict[str, list[int]]
    spread: Spread | None = None
    """Kept only for a plan, and only if some series has a forecast."""

    @property
    def succeeded(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.forecast["forecast"][:, 0])


def run_trial(
    chain: Chain,
    panel: Panel,
    batch: SeriesBatch,
    origins: Origins,
    levels: Sequence[float],
    *,
    keep_spread: bool = False,
    ahead: SeriesBatch | None = None,
) -> Trial:
    """`ahead` is the batch with the drivers that the final forecast assumes, where they differ."""
    failures: list[tuple[int, int, str]] = []

    def forecast_from(batch: SeriesBatch, points: int, horizon: int) -> tuple[FittedChain, Array]:
        fit = chain.fit(batch.history(points, horizon))
        forecast = fit.predict(horizon)
        reasons = fit.failures
        if reasons and has_tag(chain, "uses_drivers"):
            reasons |= _missing_drivers(panel, batch, list(reasons), chain.window or points, points, horizon)
        failures.extend((row, points, reason) for row, reason in reasons.items())
        return fit, forecast

    measures = bool(levels) or keep_spread
    # With no gap, the backtest and the intervals cut the same windows, and one fit serves both.
    shares = measures and not (batch.uneven or batch.drivers or batch.weather or np.isnan(batch.values).any())
    shared = refit_lengths(batch.length, batch.season)[:REFITS] if shares else range(0)
    backtest, refitted = np.empty((len(batch.series), len(origins.cutoffs), origins.horizon)), {}
    for index, cutoff in enumerate(origins.cutoffs):
        fit, backtest[:, index] = forecast_from(batch, cutoff, origins.horizon)
        if cutoff in shared:
            refitted[cutoff] = fit.predict(min(batch.length - cutoff, limits.HORIZON))

    batch = ahead or batch
    fit, forecast = forecast_from(batch, batch.length, batch.horizon)
    columns, notes, spread = {"forecast": forecast}, fit.notes, None
    low = high = np.full((len(levels), *forecast.shape), np.nan)
    if measures and not np.isnan(forecast[:, 0]).all():
        intervals = prediction_intervals(chain, batch.history(batch.length, batch.horizon), forecast, levels, refitted)
        low, high, spread = intervals.low, intervals.high, intervals.spread if keep_spread else None
        notes |= intervals.notes
    for index, level in enumerate(levels):
        columns |= {f"lo_{level:g}": low[index], f"hi_{level:g}": high[index]}
    if states := fit.state_interval(batch.horizon):
        columns |= {"state_lo": states[0], "state_hi": states[1]}
    return Trial(backtest, fit.fitted, fit.skip, columns, failures, notes, spread)


def has_tag(chain: Chain, tag: str) -> bool:
    return any(getattr(stage, tag, False) for stage in chain.stages())


def _missing_drivers(
    panel: Panel, batch: SeriesBatch, rows: list[int], window: int, points: int, horizon: int
) -> dict[int, str]:
    """A stage knows points only by number. The user needs the periods."""
    reasons: dict[int, str] = {}
    start, end, drivers = max(points - window, 0), points + horizon, batch.known_drivers(points, horizon)
    for row in rows:
        lacking = {name: np.isnan(column[row, start:end]) for name, column in drivers.items()}
        if names := [f"'{name}'" for name, marks in lacking.items() if marks.any()]:
            series, positions = int(batch.series[row]), batch.positions[row, start:end]
            labels = panel.calendar(series).labels(panel.starts[series] + positions[np.any(list(lacking.values()), 0)])
            shown = labels if len(labels) <= 12 else [*labels[:6], "...", labels[-1]]
            reasons[row] = DRIVER_MISSING.format(names=", ".join(names), periods=", ".join(shown))
    return reasons
