"""The training window: all that a stage may know."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.panel.calendar import Calendar
from greychain.panel.relatives import Relatives, Summarise
from greychain.stages.batch import Array, Batch, BatchError, Log, Mask
from greychain.stages.periods import Periods, note_on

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
    holidays: str | None = None
    """The code of the country whose holidays apply, such as CN."""
    _weather: dict[str, Array] = field(default_factory=dict)  # as the drivers
    _foresight: dict[str, NDArray[np.int64]] = field(default_factory=dict)  # steps ahead that a column is known for
    _observed: Array | None = None  # None while that is `values`
    _calendar: Calendar | None = None
    _starts: NDArray[np.int64] | int = 1  # the first value's tick or, with a calendar and `_times`, that of time 1
    _relatives: Relatives | None = None
    _groups: NDArray[np.int64] | None = None
    _cutoffs: NDArray[np.int64] | None = None  # the first tick that is hidden in the related series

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
    def observed(self) -> Array:
        """The values as they were read: before any transform, and NaN where a gap was filled in."""
        return self.values if self._observed is None else self._observed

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

    def drivers(self, horizon: int = 0, names: Collection[str] | None = None) -> dict[str, Array]:
        """Each driver, or those named, over the history and `horizon` more steps. A series with a blank is rejected."""
        if not self._drivers:
            raise BatchError(NO_DRIVERS)
        length, columns = self.length + horizon, {}
        for name in self._drivers if names is None else names:
            column = _padded(self._drivers[name], length)
            missing = ~np.isfinite(column)
            for point in np.unique(np.nonzero(missing)[-1]).tolist():
                self.reject(missing[..., point], DRIVER_MISSING.format(name=name, point=point + 1, length=length))
            columns[name] = np.where(missing, 1.0, column)
        return columns

    def given_drivers(self, horizon: int = 0) -> dict[str, Array]:
        """As `drivers`, but with NaN where there is no value, and empty where there are no drivers.

        In a backtest they reach as far ahead as they do for the real forecast, and no further.
        """
        return self._given(self._drivers, horizon)

    def weather(self, horizon: int = 0) -> dict[str, Array]:
        """Each column of degree days or temperature, as in `given_drivers`."""
        return self._given(self._weather, horizon)

    def periods(self, horizon: int = 0) -> Periods:
        """The calendar period of each value and of `horizon` more."""
        return Periods(self._calendar or Calendar(season=self.season), self._ticks(horizon))

    def related(self, summarise: Summarise, points: int | None = None) -> Array | None:
        """What `summarise` finds in each series' group, a row a series; or None without `data.related`.

        It is given an array (members, time) of the group's values as they were read, the series' own among them, with
        NaN where there is none. The last column is this history's cutoff, and there are `points` columns, or as many
        as the group has. It returns a number, or numbers of one shape. Its answer serves every series of the group
        that has that cutoff, and is kept for the same function: so pass a function or a method, not a new lambda.
        """
        if self._relatives is None or self._groups is None or self._cutoffs is None:
            return None
        groups, cutoffs = np.ravel(self._groups), np.ravel(self._cutoffs)
        cases = groups * (np.ptp(cutoffs) + 1) + cutoffs - cutoffs.min()
        _, firsts, places = np.unique(cases, return_index=True, return_inverse=True)
        found = [self._relatives.summary(summarise, int(groups[at]), int(cutoffs[at]), points) for at in firsts]
        summaries: Array = np.array(found, dtype=float)[places.reshape(self._rows.shape)]
        return summaries

    def note_at(self, where: Mask, text: str) -> None:
        """As `note`, naming the periods that `where` marks. It is shaped like `values`."""
        if (marks := np.atleast_2d(where)).any():
            rows, ticks = self._rows.reshape(-1)[marks.nonzero()[0]], np.atleast_2d(self._ticks(0))[marks]
            distinct = np.unique(ticks)
            for tick, label in zip(distinct, (self._calendar or Calendar()).labels(distinct), strict=True):
                self._log.notes.append((rows[ticks == tick], note_on(text, label)))

    def require(self, points: int, name: str) -> None:
        """Fail the batch if it is shorter than stage `name` needs."""
        if self.length < points:
            raise BatchError(TOO_FEW.format(name=name, needed=points, found=self.length))

    def with_values(self, values: Array) -> Self:
        """Other values at the same times, in any unit."""
        return self._with(values=values, _magnitude=None, _observed=self.observed)

    def with_part(self, values: Array) -> Self:
        """A part of these values, such as residuals or a band. It keeps their `tolerance`."""
        return self._with(values=values, _magnitude=self._largest(), _observed=self.observed)

    def first(self, points: int) -> Self:
        """The history as it stood after its first `points` values, for an inner backtest."""
        values, observed = self.values[..., :points], None
        if self._observed is not None:
            observed = self._observed[..., :points]
            if np.isnan(observed[..., -1:]).any():  # a gap that is still open cannot lean on the value after it
                newest = points - 1 - np.isnan(observed[..., ::-1]).argmin(axis=-1, keepdims=True)
                values = np.take_along_axis(values, np.minimum(np.arange(points), newest), axis=-1)
        earlier = self._with(values=values, _magnitude=None, _observed=observed)
        if self._cutoffs is None:
            return earlier
        return earlier._with(_cutoffs=np.minimum(self._cutoffs, earlier._ticks(0)[..., -1] + 1))

    def last(self, points: int) -> Self:
        """The newest `points` values, or all if there are fewer."""
        cut = self.length - points
        if cut <= 0:
            return self
        return self._with(
            values=self.values[..., cut:],
            _observed=None if self._observed is None else self._observed[..., cut:],
            _times=None if self._times is None else self._times[..., cut:],
            _starts=self._starts + cut if self._times is None or self._calendar is None else self._starts,
            _drivers={name: column[..., cut:] for name, column in self._drivers.items()},
            _weather={name: column[..., cut:] for name, column in self._weather.items()},
        )

    def every(self, step: int, start: int) -> History:
        """Every `step`-th value from column `start` on, as a series with no season, dates or relatives."""
        columns, since = np.s_[..., start::step], (self.length - 1 - start) % step
        return self.derive(
            History,
            values=self.values[columns],
            _observed=self.observed[columns],
            _drivers={name: column[columns] for name, column in self._drivers.items()},
            _weather={name: column[columns] for name, column in self._weather.items()},
            _foresight={name: (steps + since) // step for name, steps in self._foresight.items()},
        )

    def extended(self, forecast: Array) -> Self:
        """With a forecast added as the newest values. Nothing else becomes known: related series stay cut."""
        return self._with(
            values=np.concatenate([self.values, forecast], axis=-1),
            _observed=None if self._observed is None else np.concatenate([self._observed, forecast * np.nan], axis=-1),
            _magnitude=None,
            _foresight={name: steps - forecast.shape[-1] for name, steps in self._foresight.items()},
        )

    def _with(self, **changes: Any) -> Self:
        """`dataclasses.replace`, at a fraction of its cost."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **changes)
        return copy

    def _ticks(self, horizon: int) -> NDArray[np.int64]:
        counted = self._times is None or self._calendar is None
        steps = np.arange(self.length + horizon) if counted else self.times(horizon).astype(np.int64) - 1
        ticks: NDArray[np.int64] = (self._starts + 0 * self._rows)[..., None] + steps
        return ticks

    def _given(self, columns: dict[str, Array], horizon: int) -> dict[str, Array]:
        given = {name: _padded(known, self.length + horizon) for name, known in columns.items()}
        for name, column in given.items():
            if name in self._foresight:
                column[np.arange(-self.length, horizon) >= self._foresight[name][..., None]] = np.nan
        return given

    def _largest(self) -> Array:
        if self._magnitude is not None:
            return self._magnitude
        largest: Array = np.abs(self.values.T, order="C").max(axis=0, keepdims=True).T  # quick along the many series
        return largest


def _padded(known: Array, length: int) -> Array:
    column = np.full((*known.shape[:-1], length), np.nan)
    column[..., : known.shape[-1]] = known[..., :length]
    return column
