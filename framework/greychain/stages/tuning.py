"""Options set to `auto`: declaring one, and choosing its value for each series."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from greychain.basics.errors import FitError
from greychain.stages.batch import Array, Log
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.stage import Stage

Tuned = TypeVar("Tuned", bound=Stage)
Marks: TypeAlias = NDArray[np.int64]

MARKS = 2000  # a range is searched on this many equal steps
WHOLE_RANGE = np.arange(0, MARKS + 1, 100)
ZOOMS = (20 * np.arange(-4, 5), 4 * np.arange(-4, 5), np.arange(-3, 4))
TIE = 1e-8  # mean relative errors closer than this differ only by rounding
TRIAL_VALUES = 100_000  # candidates are fitted side by side, up to this many values at once


@dataclass(frozen=True)
class Auto:
    """Lets a number option of a grey model, or of a stage that it holds, be set to `auto`.

        order: Annotated[float, gc.Auto(0, 2)] = Field(0.5, description="...")

    Each series then gets the value from `low` to `high` whose fit to the training window has the least mean absolute
    percentage error. Ties go to the middle of the range. The stage never sees the word: the option arrives like a
    parameter, as an array of shape (series, 1), or as a number under `per_series`.
    """

    low: float
    high: float

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.union_schema([(handler(source), "float"), (core_schema.literal_schema(["auto"]), "str")])

    def _at(self, marks: Marks) -> Array:
        """Rounded, so that the value in the details can be typed back in for the same fit."""
        digits = 10 - int(np.log10(self.high - self.low))
        return np.round(self.low + (self.high - self.low) * marks / MARKS, digits)


def open_options(stage: Stage) -> dict[str, Auto]:
    """The options that are set to `auto`, here and in the stages held here, by dotted path."""
    found = {}
    for key, auto in _tunable_or_held(type(stage)):
        value = getattr(stage, key)
        if auto is None:
            for path, inner in open_options(value).items():
                found[f"{key}.{path}"] = inner
        elif isinstance(value, str):
            found[key] = auto
    return found


def with_options(stage: Tuned, values: Mapping[str, Array]) -> Tuned:
    """A copy in which each dotted path holds a value a series."""
    for path, value in values.items():
        key, _, rest = path.partition(".")
        stage = stage.model_copy(update={key: with_options(getattr(stage, key), {rest: value}) if rest else value})
    return stage


def tune(
    stage: Tuned, options: Mapping[str, Auto], history: History, fit: Callable[[Tuned, History], Fit]
) -> dict[str, Array]:
    """Each open option's best value, shape (series, 1).

    Options take turns, first over their whole range and then in finer and finer steps. That is 46 fits for one option
    and 67 each for several, so the cost adds up where a full grid's would multiply. It finds a local best.
    """
    marks = {path: np.full((len(history), 1), MARKS // 2) for path in options}

    def improve(path: str, candidates: Marks) -> None:
        def errors_at(rows: Marks, tried: Marks) -> Array:
            values = {key: options[key]._at(tried if key == path else marks[key][rows]) for key in options}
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
    return {path: auto._at(marks[path]) for path, auto in options.items()}


@cache
def _tunable_or_held(stage: type[Stage]) -> list[tuple[str, Auto | None]]:
    """Each option that may be `auto`, with its range, and each that holds a stage, with None."""
    found: list[tuple[str, Auto | None]] = []
    for key, field in stage.model_fields.items():
        found += [(key, mark) for mark in field.metadata if isinstance(mark, Auto)]
        if isinstance(field.annotation, type) and Stage in field.annotation.__mro__:
            found.append((key, None))
    return found


def _errors(stage: Tuned, history: History, fit: Callable[[Tuned, History], Fit]) -> Array:
    """Each row's mean relative error, or infinity where it fails. A failed candidate does not fail its series."""
    trial = replace(history, _log=Log(), _rows=np.arange(len(history)))
    try:
        fitted = fit(stage, trial).fitted
    except FitError:
        return np.full(len(trial), np.inf)  # if every candidate fails, the final fit gives the reason
    size = np.abs(trial.values)
    # A zero has no percentage error, so its error is measured against the series' mean.
    size = np.where(size > trial.tolerance, size, size.mean(axis=1, keepdims=True))
    errors = (np.abs(fitted - trial.values) / np.where(size > 0, size, 1.0)).mean(axis=1)
    return np.where(np.isfinite(errors) & ~trial.rejected, errors, np.inf)


def _best(candidates: Marks, errors: Array) -> Marks:
    tied = errors <= errors.min(axis=1, keepdims=True) * (1 + TIE) + TIE
    from_middle = np.where(tied, np.abs(candidates - MARKS // 2), MARKS)
    return np.take_along_axis(candidates, from_middle.argmin(axis=1, keepdims=True), axis=1)
