"""Choosing, for each series, the value of each option that is set to `auto`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import FitError
from greychain.stages.auto import Holder, Open, take_options, with_options
from greychain.stages.batch import Array, BatchError, Log, Regroup
from greychain.stages.fit import Fit
from greychain.stages.history import History

Marks: TypeAlias = NDArray[np.int64]

MARKS = 2000  # a range is searched on this many equal steps
WHOLE_RANGE = np.arange(0, MARKS + 1, 100)
ZOOMS = (20 * np.arange(-4, 5), 4 * np.arange(-4, 5), np.arange(-3, 4))
TIE = 1e-8  # mean relative errors closer than this differ only by rounding
TRIAL_VALUES = 100_000  # candidates are fitted side by side, up to this many values at once


def tune(
    stage: Holder, options: Mapping[str, Open], history: History, fit: Callable[[Holder, History], Fit]
) -> dict[str, Array]:
    """Each open option's best value, shape (series, 1).

    Options take turns, first over their whole range and then in finer and finer steps. That is 46 fits for one option
    and 67 each for several, so the cost adds up where a full grid's would multiply. It finds a local best.
    """
    marks = {path: np.full((len(history), 1), MARKS // 2) for path in options}

    def improve(path: str, candidates: Marks) -> None:
        def errors_at(rows: Marks, tried: Marks) -> Array:
            values = {key: _value_at(options[key], tried if key == path else marks[key][rows]) for key in options}
            return _errors(with_options(stage, values), history.take(rows), fit)

        rows, tried = np.arange(len(history)).repeat(candidates.shape[1]), candidates.reshape(-1, 1)
        size = max(1, TRIAL_VALUES // history.length)
        parts = [errors_at(rows[at : at + size], tried[at : at + size]) for at in range(0, len(rows), size)]
        marks[path] = _best(candidates, np.concatenate(parts).reshape(candidates.shape))

    for path in [*options] * min(len(options), 2):
        improve(path, np.tile(WHOLE_RANGE, (len(history), 1)))
    for zoom in ZOOMS:
        for path in options:
            improve(path, np.clip(marks[path] + zoom, 0, MARKS))
    return {path: _value_at(span, marks[path]) for path, span in options.items()}


def _value_at(span: Open, marks: Marks) -> Array:
    """Rounded, so that the value in the details can be typed back in for the same fit."""
    values = span.low + (span.high - span.low) * marks / MARKS
    return values.round().astype(int) if span.whole else values.round(10 - int(np.log10(span.high - span.low)))


def _errors(stage: Holder, history: History, fit: Callable[[Holder, History], Fit]) -> Array:
    """Each row's mean relative error, or infinity where it fails. A failed candidate does not fail its series."""
    trial = replace(history, _log=Log(), _rows=np.arange(len(history)))
    try:
        found = fit(stage, trial)
    except FitError as error:
        if len(trial) == 1 or isinstance(error, BatchError):
            return np.full(len(trial), np.inf)  # if every candidate fails, the final fit gives the reason
        halves = trial._rows * 2 // len(trial)
        labels = error.labels if isinstance(error, Regroup) and len(error.labels) == len(trial) else halves
        errors = np.empty(len(trial))
        for rows in (labels == label for label in np.unique(labels)):
            errors[rows] = _errors(take_options(stage, rows), history.take(rows), fit)
        return errors
    size = np.abs(trial.values)
    # A zero has no percentage error, so its error is measured against the series' mean.
    size = np.where(size > trial.tolerance, size, size.mean(axis=1, keepdims=True))
    relative = np.abs(found.fitted - trial.values) / np.where(size > 0, size, 1.0)
    unfitted = np.isnan(relative) & (np.arange(trial.length) < found.skip)
    errors = np.where(unfitted, 0.0, relative).sum(axis=1) / (~unfitted).sum(axis=1)
    return np.where(np.isfinite(errors) & ~trial.rejected, errors, np.inf)


def _best(candidates: Marks, errors: Array) -> Marks:
    tied = errors <= errors.min(axis=1, keepdims=True) * (1 + TIE) + TIE
    from_middle = np.where(tied, np.abs(candidates - MARKS // 2), MARKS)
    return np.take_along_axis(candidates, from_middle.argmin(axis=1, keepdims=True), axis=1)
