"""A chunk's arrays as the long tables that users see, ordered by series, then model, then time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.config.experiment import Experiment
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.chunk import BatchResult, Chunk
from greychain.evaluation.grey_checks import diagnostics_table
from greychain.evaluation.scoring import BASELINE, shown_metrics
from greychain.panel.panel import Panel

Columns = dict[str, NDArray[Any]]
STATE_COLUMNS = ["state_lo", "state_hi"]
PARTS = ["fit", "test"]
PERIOD_COLUMNS = ("cutoff", "period")
WHOLE_COLUMNS = ("series", "model", *PERIOD_COLUMNS, "part", "step", "rank", "windows", "failed")


def score_columns(experiment: Experiment) -> list[str]:
    return [*shown_metrics(experiment.rank), BASELINE]


def table_of(chunk: Chunk, experiment: Experiment, name: str, *, states: bool = True) -> pd.DataFrame:
    """One of forecast, fitted, backtest, holdout, ranking_by_series, diagnostics and failures."""
    if name == "diagnostics":
        return diagnostics_table(chunk, experiment)
    if name == "failures":
        return _failures(chunk, experiment)
    bounds = [f"{end}_{level:g}" for level in experiment.forecast.levels for end in ("lo", "hi")]
    layouts: dict[str, tuple[Callable[[BatchResult, Experiment], Columns | None], list[str]]] = {
        "forecast": (_forecast, ["series", "model", "period", "forecast", *bounds, *STATE_COLUMNS * states]),
        "fitted": (_fitted, ["series", "model", "period", "actual", "fitted"]),
        "backtest": (_backtest, ["series", "model", "cutoff", "step", "period", "actual", "forecast"]),
        "holdout": (_holdout, ["series", "model", "period", "part", "actual", "value", "ape"]),
        "ranking_by_series": (_ranking, ["series", "rank", "model", *score_columns(experiment), "windows", "failed"]),
    }
    piece_of, names = layouts[name]
    pieces = [piece for result in chunk.results if (piece := piece_of(result, experiment))]
    columns = {column: _joined(pieces, column) for column in names}
    if len(pieces) > 1:  # each is in order already
        order = columns["series"].argsort(kind="stable")
        columns = {column: values[order] for column, values in columns.items()}
    text = {column: _periods(chunk.panel, columns[column]) for column in PERIOD_COLUMNS if column in names}
    words = {"series": chunk.panel.names, "model": list(experiment.models), "part": PARTS}
    text |= {column: _text(words[column]).take(columns[column]) for column in words if column in names}
    return pd.DataFrame(columns | text, copy=False)


def _forecast(result: BatchResult, _: Experiment) -> Columns:
    batch, trials = result.batch, result.trials
    absent = np.full((len(batch.series), batch.horizon), np.nan)
    names = {name for trial in trials for name in trial.forecast}
    values = {name: _by_model(trial.forecast.get(name, absent) for trial in trials) for name in names}
    return _flat(batch, ~np.isnan(values["forecast"]), period=_ticks(batch)[..., batch.length :], **values)


def _fitted(result: BatchResult, _: Experiment) -> Columns:
    batch, fitted = result.batch, _by_model(trial.fitted for trial in result.trials)
    keep = _by_model(trial.succeeded[:, None] for trial in result.trials)
    return _flat(batch, keep, period=_ticks(batch)[..., : batch.length], actual=batch.values[:, None], fitted=fitted)


def _backtest(result: BatchResult, _: Experiment) -> Columns:
    batch, cutoffs = result.batch, np.array(result.origins.cutoffs, dtype=np.int64)[:, None]
    steps, ticks = np.arange(1, result.origins.horizon + 1), _ticks(batch)
    points, forecast = cutoffs + steps - 1, _by_model(trial.backtest for trial in result.trials)
    return _flat(
        batch,
        ~np.isnan(forecast),
        cutoff=ticks.take(cutoffs - 1, axis=-1),
        step=steps,
        period=ticks.take(points, axis=-1),
        actual=batch.values[:, None].take(points, axis=-1),
        forecast=forecast,
    )


def _holdout(result: BatchResult, experiment: Experiment) -> Columns | None:
    """The last origin's fit is made again: keeping it would cost every run memory."""
    batch, origins = result.batch, result.origins
    if not origins.cutoffs:
        return None
    history, place = batch.history(origins.cutoffs[-1], origins.horizon), np.arange(batch.length)
    fits = [chain.fit(history) for chain in experiment.models.values()]
    tested = _by_model(trial.backtest[:, -1] for trial in result.trials)
    value, actual = np.concatenate([_by_model(fit.fitted for fit in fits), tested], axis=-1), batch.values[:, None]
    # A point that a model sets out from is no test of its fit.
    counts = (place >= _by_model(np.minimum(fit.skip, history.length)[:, None] for fit in fits)) & (actual != 0)
    with np.errstate(all="ignore"):
        ape = np.where(counts, 100 * np.abs(actual - value) / np.abs(actual), np.nan)
    period, part = _ticks(batch)[..., : batch.length], (place >= history.length).astype(np.int64)
    return _flat(batch, ~np.isnan(tested[..., :1]), period=period, part=part, actual=actual, value=value, ape=ape)


def _ranking(result: BatchResult, experiment: Experiment) -> Columns | None:
    if not (scores := result.scores):
        return None
    order, rows = scores.order(experiment.rank.by), np.arange(len(scores.windows))[:, None]
    values: Columns = {name: scores.values[name] for name in score_columns(experiment)}
    values |= {"windows": scores.windows, "failed": scores.failed}
    keep, rank = scores.windows.max(axis=1)[:, None] > 0, np.arange(1, order.shape[1] + 1)
    return _flat(result.batch, keep, rank=rank, model=order, **{name: values[name][rows, order] for name in values})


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


def _by_model(arrays: Iterable[NDArray[Any]]) -> NDArray[Any]:
    return np.stack(list(arrays), axis=1)


def _flat(batch: SeriesBatch, keep: NDArray[np.bool_], **columns: NDArray[Any]) -> Columns:
    """Arrays that broadcast to (series, models, ...), as columns, with those of the series and the model."""
    inner = [1] * (keep.ndim - 2)
    series, model = batch.series.reshape(-1, 1, *inner), np.arange(keep.shape[1]).reshape(-1, *inner)
    columns = {"series": series, "model": model, **columns}
    (kept, *spread), whole = np.broadcast_arrays(keep, *columns.values()), keep.all()
    return {name: values.flatten() if whole else values[kept] for name, values in zip(columns, spread, strict=True)}


def _joined(pieces: list[Columns], column: str) -> NDArray[Any]:
    parts = [piece[column] if column in piece else np.full(len(piece["series"]), np.nan) for piece in pieces]
    if not parts:
        return np.empty(0, dtype=np.int64 if column in WHOLE_COLUMNS else float)
    return np.concatenate(parts) if len(parts) > 1 else parts[0]


def _ticks(batch: SeriesBatch) -> NDArray[np.int64]:
    """Each point's period and calendar as one number, (series, 1, time)."""
    panel, series = batch.panel, batch.series[:, None, None]
    return (panel.starts[series] + batch.positions[:, None]) * len(panel.calendars) + panel.calendar_index[series]


def _periods(panel: Panel, ticks: NDArray[np.int64]) -> Any:
    """Each distinct period is put into words once."""
    codes, distinct = pd.factorize(ticks)
    places, calendars = np.divmod(distinct, len(panel.calendars))
    labels = np.empty(len(distinct), dtype=object)
    for index, calendar in enumerate(panel.calendars):
        labels[calendars == index] = calendar.labels(places[calendars == index])
    return _text(labels).take(codes)


def _text(words: Any) -> Any:
    return pd.Index(words, dtype=str).array


def cells_of(column: pd.Series[Any]) -> list[Any]:
    """Plain Python values, with None for what is missing or not finite."""
    values = column.astype(object).where(column.notna(), None).tolist()
    return [None if isinstance(value, float) and not math.isfinite(value) else value for value in values]
