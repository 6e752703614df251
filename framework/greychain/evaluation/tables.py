"""A chunk's arrays as the long tables that users see, ordered by series, then model, then time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import BatchResult, Chunk
from greychain.evaluation.grey_checks import diagnostics_table
from greychain.evaluation.scoring import BASELINE, shown_metrics

Columns = dict[str, NDArray[Any]]
STATE_COLUMNS = ["state_lo", "state_hi"]
PERIOD_COLUMNS = ("cutoff", "period")
WHOLE_COLUMNS = ("series", "model", *PERIOD_COLUMNS, "step", "rank", "windows", "failed")


def score_columns(experiment: Experiment) -> list[str]:
    return [*shown_metrics(experiment.rank), BASELINE]


def table_of(chunk: Chunk, experiment: Experiment, name: str) -> pd.DataFrame:
    """One of forecast, fitted, backtest, ranking_by_series, diagnostics and failures."""
    if name == "diagnostics":
        return diagnostics_table(chunk, experiment)
    if name == "failures":
        return _failures(chunk, experiment)
    bounds = [f"{end}_{level:g}" for level in experiment.forecast.levels for end in ("lo", "hi")]
    layouts: dict[str, tuple[Callable[[BatchResult, Experiment], Iterator[Columns]], list[str]]] = {
        "forecast": (_forecast, ["series", "model", "period", "forecast", *bounds, *STATE_COLUMNS]),
        "fitted": (_fitted, ["series", "model", "period", "actual", "fitted"]),
        "backtest": (_backtest, ["series", "model", "cutoff", "step", "period", "actual", "forecast"]),
        "ranking_by_series": (_ranking, ["series", "rank", "model", *score_columns(experiment), "windows", "failed"]),
    }
    pieces_of, names = layouts[name]
    pieces = [piece for result in chunk.results for piece in pieces_of(result, experiment)]
    columns = {column: _joined(pieces, column) for column in names}
    order = np.lexsort([columns["rank" if "rank" in columns else "model"], columns["series"]])
    columns = {column: values[order] for column, values in columns.items()}
    text = {column: _periods(chunk, columns["series"], columns[column]) for column in PERIOD_COLUMNS if column in names}
    text["series"] = _text(chunk.panel.names).take(columns["series"])
    text["model"] = _text(list(experiment.models)).take(columns["model"])
    return pd.DataFrame(columns | text, copy=False)


def _forecast(result: BatchResult, _: Experiment) -> Iterator[Columns]:
    batch = result.batch
    for model, trial in enumerate(result.trials):
        period = batch.positions[:, batch.length :]
        yield _flat(
            trial.succeeded[:, None], series=batch.series[:, None], model=model, period=period, **trial.forecast
        )


def _fitted(result: BatchResult, _: Experiment) -> Iterator[Columns]:
    batch = result.batch
    for model, trial in enumerate(result.trials):
        yield _flat(
            trial.succeeded[:, None],
            series=batch.series[:, None],
            model=model,
            period=batch.positions[:, : batch.length],
            actual=batch.values,
            fitted=trial.fitted,
        )


def _backtest(result: BatchResult, _: Experiment) -> Iterator[Columns]:
    batch, cutoffs = result.batch, np.array(result.origins.cutoffs, dtype=np.int64)[:, None]
    steps = np.arange(1, result.origins.horizon + 1)
    points = cutoffs + steps - 1
    for model, trial in enumerate(result.trials):
        yield _flat(
            ~np.isnan(trial.backtest),
            series=batch.series[:, None, None],
            model=model,
            cutoff=batch.positions[:, cutoffs - 1],
            step=steps,
            period=batch.positions[:, points],
            actual=batch.values[:, points],
            forecast=trial.backtest,
        )


def _ranking(result: BatchResult, experiment: Experiment) -> Iterator[Columns]:
    if scores := result.scores:
        yield _flat(
            scores.windows.any(axis=1, keepdims=True),
            series=result.batch.series[:, None],
            rank=scores.order(experiment.rank.by).argsort(axis=1) + 1,
            model=np.arange(len(experiment.models)),
            windows=scores.windows,
            failed=scores.failed,
            **{name: scores.values[name] for name in score_columns(experiment)},
        )


def _failures(chunk: Chunk, experiment: Experiment) -> pd.DataFrame:
    """`cutoff` is empty where the final forecast failed. The reasons stay `Text`, for the Chinese report."""
    models, panel = list(experiment.models), chunk.panel
    found = [(series, model, -1, why) for series, why in chunk.unusable.items() for model in range(len(models))]
    for result in chunk.results:
        batch = result.batch
        for model, trial in enumerate(result.trials):
            for row, points, why in trial.failures:
                cutoff = -1 if points == batch.length else int(batch.positions[row, points - 1])
                found.append((int(batch.series[row]), model, cutoff, why))
    found.sort(key=lambda failure: failure[:3])
    series, model_index, cutoffs = np.array([failure[:3] for failure in found], dtype=np.int64).reshape(-1, 3).T
    return pd.DataFrame(
        {
            "series": _text(panel.names[series]),
            "model": _text(models).take(model_index),
            "reason": pd.Series([failure[3] for failure in found], dtype=object),
            "cutoff": pd.Series(panel.periods(series, cutoffs), dtype=object).where(cutoffs >= 0, None),
        }
    )


def _flat(keep: Any, **columns: Any) -> Columns:
    kept, *spread = np.broadcast_arrays(keep, *columns.values())
    return {name: values[kept] for name, values in zip(columns, spread, strict=True)}


def _joined(pieces: list[Columns], column: str) -> NDArray[Any]:
    parts = [piece[column] if column in piece else np.full(len(piece["series"]), np.nan) for piece in pieces]
    return np.concatenate(parts) if parts else np.empty(0, dtype=np.int64 if column in WHOLE_COLUMNS else float)


def _periods(chunk: Chunk, series: NDArray[np.int64], positions: NDArray[np.int64]) -> Any:
    """Each distinct period is put into words once."""
    panel = chunk.panel
    count = len(panel.calendars)
    codes, distinct = pd.factorize((panel.starts[series] + positions) * count + panel.calendar_index[series])
    labels = np.empty(len(distinct), dtype=object)
    for index, calendar in enumerate(panel.calendars):
        labels[distinct % count == index] = calendar.labels(distinct[distinct % count == index] // count)
    return _text(labels).take(codes)


def _text(words: Any) -> Any:
    return pd.Index(words, dtype=str).array


def cells_of(column: pd.Series[Any]) -> list[Any]:
    """Plain Python values, with None for what is missing or not finite."""
    values = column.astype(object).where(column.notna(), None).tolist()
    return [None if isinstance(value, float) and not math.isfinite(value) else value for value in values]
