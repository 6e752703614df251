"""The training window: all that a stage may know."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array, Batch, BatchError, Log

ROUNDING = 1e-10

TOO_FEW = Text(
    "{name} needs at least {needed} points and has {found}: give more data, widen `window`, or use a simpler model",
    zh="{name} 至少需要 {needed} 个点，现有 {found} 个：请提供更多数据、加大 `window`，或改用更简单的模型",
)
NO_DRIVERS = Text(
    "this model needs drivers: name their columns in `data.drivers` (--drivers)",
    zh="该模型需要驱动因素：请在 `data.drivers`（--drivers）中指定其列名",
)
DRIVER_MISSING = Text(
    "driver '{name}' has no value at point {point}: give it for all {length} points, or shorten the horizon",
    zh="驱动因素 '{name}' 在第 {point} 个点没有数值：请补全 {length} 个点，或缩短预测期",
)


@dataclass(frozen=True, kw_only=True)
class History(Batch):
    """Series of one length, oldest value first. `values` is finite, of shape (series, time)."""

    values: Array
    season: int = 1
    _times: Array | None = None  # may run past the values; None counts 1, 2, 3, ...
    _drivers: dict[str, Array] = field(default_factory=dict)  # may run past the values; NaN where unknown
    _magnitude: Array | None = None

    @classmethod
    def of(
        cls, values: Array, *, season: int = 1, times: Array | None = None, drivers: dict[str, Array] | None = None
    ) -> Self:
        """A history with a log of its own. Every array is (series, time); times and drivers may include the future."""
        rows = np.arange(len(values))
        return cls(_log=Log(), _rows=rows, values=values, season=season, _times=times, _drivers=drivers or {})

    @property
    def length(self) -> int:
        return int(self.values.shape[-1])

    @property
    def tolerance(self) -> Array:
        """Differences below this, shape (series, 1), are rounding. Use it to settle ties alike in any unit."""
        return ROUNDING * self._largest()

    @property
    def driver_names(self) -> list[str]:
        return list(self._drivers)

    @property
    def uneven(self) -> Any:
        """Which series have unevenly spaced time points, known future ones included."""
        if self._times is None:
            return np.zeros(self._rows.shape, dtype=bool)
        steps = np.diff(self._times, axis=-1)
        return (np.abs(steps - steps[..., :1]) > 1e-9 * steps[..., :1]).any(axis=-1)

    def times(self, horizon: int = 0) -> Array:
        """The time of each value and of `horizon` more. Past the given times, even steps go on; uneven ones step 1."""
        length = self.length + horizon
        if self._times is None:
            return np.broadcast_to(np.arange(1.0, length + 1), (*self.values.shape[:-1], length))
        known = self._times[..., :length]
        if known.shape[-1] == length:
            return known
        step = np.where(self.uneven[..., None], 1.0, known[..., 1:2] - known[..., :1]) if known.shape[-1] > 1 else 1.0
        return np.concatenate([known, known[..., -1:] + step * np.arange(1, length - known.shape[-1] + 1)], axis=-1)

    def drivers(self, horizon: int = 0) -> dict[str, Array]:
        """Each driver over the history and `horizon` more steps. A series that lacks some of them is rejected."""
        if not self._drivers:
            raise BatchError(NO_DRIVERS)
        length, columns = self.length + horizon, {}
        for name, known in self._drivers.items():
            column = np.full((*known.shape[:-1], length), np.nan)
            column[..., : known.shape[-1]] = known[..., :length]
            missing = ~np.isfinite(column)
            for point in np.unique(np.nonzero(missing)[-1]).tolist():
                self.reject(missing[..., point], DRIVER_MISSING.format(name=name, point=point + 1, length=length))
            columns[name] = np.where(missing, 1.0, column)
        return columns

    def require(self, points: int, name: str) -> None:
        """Fail the batch if it is shorter than stage `name` needs."""
        if self.length < points:
            raise BatchError(TOO_FEW.format(name=name, needed=points, found=self.length))

    def with_values(self, values: Array) -> Self:
        """Other values at the same times, in any unit."""
        return replace(self, values=values, _magnitude=None)

    def with_part(self, values: Array) -> Self:
        """A part of these values, such as residuals or a band. It keeps their `tolerance`."""
        return replace(self, values=values, _magnitude=self._largest())

    def first(self, points: int) -> Self:
        """The history as it stood after its first `points` values, for an inner backtest."""
        return replace(self, values=self.values[..., :points], _magnitude=None)

    def last(self, points: int) -> Self:
        """The newest `points` values, or all if there are fewer."""
        cut = self.length - points
        if cut <= 0:
            return self
        return replace(
            self,
            values=self.values[..., cut:],
            _times=None if self._times is None else self._times[..., cut:],
            _drivers={name: column[..., cut:] for name, column in self._drivers.items()},
        )

    def _largest(self) -> Array:
        largest: Array = np.abs(self.values).max(axis=-1, keepdims=True) if self._magnitude is None else self._magnitude
        return largest
