"""Backtesting and forecasting one batch with one chain."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.intervals import REFITS, prediction_intervals, refit_lengths
from greychain.evaluation.origins import Origins
from greychain.evaluation.refits import Refit, Window, refits
from greychain.evaluation.spread import Spread
from greychain.stages.batch import Array
from greychain.stages.stage import Stage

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


def run_trials(
    chain: Chain,
    batches: Sequence[SeriesBatch],
    aheads: Sequence[SeriesBatch],
    origins: Sequence[Origins],
    levels: Sequence[float],
    *,
    keep_spread: bool,
) -> list[Trial]:
    """A trial for each batch. `aheads` are the same batches with the drivers that the final forecast assumes."""
    for_intervals = [_interval_windows(batch) if levels or keep_spread else [] for batch in batches]
    made = refits(chain, batches, [own.windows + more for own, more in zip(origins, for_intervals, strict=True)])
    return [
        _trial(chain, *case, levels, keep_spread)
        for case in zip(batches, aheads, origins, for_intervals, made, strict=True)
    ]


def _interval_windows(batch: SeriesBatch) -> list[Window]:
    """Those that can be fitted along with the backtest's. The intervals cut any other for themselves."""
    lengths = refit_lengths(batch.length, batch.season)[:REFITS] if batch.is_plain else range(0)
    return [(points, min(batch.length - points, limits.HORIZON)) for points in lengths]


def _trial(
    chain: Chain,
    tested: SeriesBatch,
    batch: SeriesBatch,
    origins: Origins,
    for_intervals: list[Window],
    made: dict[Window, Refit],
    levels: Sequence[float],
    keep_spread: bool,
) -> Trial:
    failures: list[tuple[int, int, str]] = []

    def record(reasons: dict[int, str], batch: SeriesBatch, points: int, horizon: int) -> None:
        if reasons and needs_drivers(chain.stages()):
            reasons = reasons | _missing_drivers(batch, list(reasons), chain.window or points, points, horizon)
        failures.extend((row, points, reason) for row, reason in reasons.items())

    backtest = np.empty((len(batch.series), len(origins.cutoffs), origins.horizon))
    for index, cutoff in enumerate(origins.cutoffs):
        backtest[:, index], reasons = made[cutoff, origins.horizon]
        record(reasons, tested, cutoff, origins.horizon)

    history = batch.history(batch.length, batch.horizon)
    fit = chain.fit(history)
    forecast = fit.predict(batch.horizon)
    record(fit.failures, batch, batch.length, batch.horizon)
    columns, notes, spread = {"forecast": forecast}, fit.notes, None
    low = high = np.full((len(levels), *forecast.shape), np.nan)
    if (levels or keep_spread) and not np.isnan(forecast[:, 0]).all():
        refitted = {window[0]: made[window].forecast for window in for_intervals}
        intervals = prediction_intervals(chain, history, forecast, levels, refitted)
        low, high, spread = intervals.low, intervals.high, intervals.spread if keep_spread else None
        notes |= intervals.notes
    for index, level in enumerate(levels):
        columns |= {f"lo_{level:g}": low[index], f"hi_{level:g}": high[index]}
    if states := fit.state_interval(batch.horizon):
        columns |= {"state_lo": states[0], "state_hi": states[1]}
    return Trial(backtest, fit.fitted, fit.skip, columns, failures, notes, spread)


def has_tag(chain: Chain, tag: str) -> bool:
    return any(getattr(stage, tag, False) for stage in chain.stages())


def needs_drivers(stages: Iterable[Stage]) -> bool:
    """Whether their chain fails without their values, the future ones included."""
    users = (stage for stage in stages if getattr(stage, "uses_drivers", False))
    return not all(getattr(stage, "forecasts_drivers", False) for stage in users)


def _missing_drivers(batch: SeriesBatch, rows: list[int], window: int, points: int, horizon: int) -> dict[int, str]:
    """A stage knows points only by number. The user needs the periods."""
    reasons: dict[int, str] = {}
    panel = batch.panel
    start, end, drivers = max(points - window, 0), points + horizon, batch.known_drivers(points, horizon)
    for row in rows:
        lacking = {name: np.isnan(column[row, start:end]) for name, column in drivers.items()}
        if names := [f"'{name}'" for name, marks in lacking.items() if marks.any()]:
            series, positions = int(batch.series[row]), batch.positions[row, start:end]
            labels = panel.calendar(series).labels(panel.starts[series] + positions[np.any(list(lacking.values()), 0)])
            shown = labels if len(labels) <= 12 else [*labels[:6], "...", labels[-1]]
            reasons[row] = DRIVER_MISSING.format(names=", ".join(names), periods=", ".join(shown))
    return reasons
