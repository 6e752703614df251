"""What every stage input has in common: a leading axis of series, and a log of what befell each."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, TypeAlias, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from greychain.basics.errors import FitError
from greychain.basics.text import Text

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_] | np.bool_ | bool
Index: TypeAlias = int | slice | NDArray[np.int64] | NDArray[np.bool_]
Derived = TypeVar("Derived", bound="Batch")

DIFFER = Text(
    "the series differ in a number that a batch must share, such as `skip`",
    zh="同一批序列必须一致的某个数值（如 `skip`）各不相同",
)


class BatchError(FitError):
    """A failure that holds for every series of a batch, so that splitting the batch cannot help."""


class Regroup(FitError):
    """The series of a batch must be fitted in groups, one for each label."""

    def __init__(self, labels: NDArray[np.int64]) -> None:
        super().__init__(DIFFER)
        self.labels = labels


@dataclass
class Log:
    """Failures and notes by row. The parts of a batch share one log."""

    failures: dict[int, str] = field(default_factory=dict)
    notes: list[tuple[NDArray[np.int64], str]] = field(default_factory=list)
    cause: Exception | None = None


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Inputs for many series. Every array field has the series as its first axis."""

    _log: Log
    _rows: NDArray[np.int64]

    def __len__(self) -> int:
        return self._rows.size

    def reject(self, where: Mask, reason: str) -> None:
        """Fail the series that `where` marks. Carry on with the batch: their results are thrown away."""
        for row in self._marked(where).tolist():
            self._log.failures.setdefault(row, reason)

    def note(self, where: Mask, text: str) -> None:
        """Tell the user something about the series that `where` marks."""
        if (rows := self._marked(where)).size:
            self._log.notes.append((rows, text))

    @property
    def rejected(self) -> NDArray[np.bool_]:
        """Which series have failed so far."""
        failures = self._log.failures
        if not failures:
            return np.zeros(self._rows.shape, dtype=bool)
        return np.array([row in failures for row in self._rows.ravel().tolist()]).reshape(self._rows.shape)

    def shared(self, numbers: NDArray[np.int64]) -> int:
        """One whole number, such as `skip`, from one a series. Where they differ, the batch is refitted in groups."""
        counted = numbers[~self.rejected]
        if (counted != counted[:1]).any():
            raise Regroup(numbers)
        return int(counted[0] if counted.size else numbers[0])

    def take(self, index: Index) -> Self:
        """Some of the series. An integer gives one series, whose arrays lose their first axis."""
        return replace(self, **{item.name: take_rows(getattr(self, item.name), index) for item in fields(self)})

    def derive(self, kind: type[Derived], /, **inputs: Any) -> Derived:
        """Inputs of another type about the same series, such as the `Regression` that a model gives an estimator."""
        return kind(_log=self._log, _rows=self._rows, **inputs)

    def _marked(self, where: Mask) -> NDArray[np.int64]:
        marks = np.asarray(where)
        rows = self._rows.reshape(-1)
        if not marks.any():
            return rows[:0]
        return rows if marks.ndim == 0 else rows[marks.reshape(len(rows), -1).any(axis=1)]


def take_rows(value: Any, index: Index) -> Any:
    """Index the series axis of an array, a batch, a mapping of them, or a stage's tuned options. All else is shared."""
    if isinstance(value, np.ndarray):
        return value[index, ...] if value.ndim else value
    if isinstance(value, Batch):
        return value.take(index)
    if isinstance(value, dict):
        return {key: take_rows(item, index) for key, item in value.items()}
    return _take_options(value, index) if value is not None and isinstance(value, BaseModel) else value


def _take_options(stage: BaseModel, index: Index) -> BaseModel:
    """An option that was `auto` holds a value a series, shape (series, 1). One series gets it as a number."""
    changes = {}
    for key, declared in type(stage).model_fields.items():
        option = getattr(stage, key)
        if isinstance(option, np.ndarray) and _is_number(declared.annotation):
            changes[key] = option[index].item() if isinstance(index, int) else option[index]
        elif isinstance(option, BaseModel) and (taken := _take_options(option, index)) is not option:
            changes[key] = taken
    return stage.model_copy(update=changes) if changes else stage


def _is_number(annotation: Any) -> bool:
    return annotation is float or any(float in (one, *get_args(one)[:1]) for one in get_args(annotation))
