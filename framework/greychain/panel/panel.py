"""Many series in flat arrays: what the readers produce and the evaluation consumes."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from greychain.panel.calendar import Calendar
from greychain.panel.relatives import Relatives


@dataclass(frozen=True)
class Panel:
    """Series on regular grids of periods, oldest first.

    Series `i` owns rows `offsets[i]:offsets[i + 1]` of `values` and of each driver; its row `k` is the period
    `starts[i] + k` of its calendar. Its first `lengths[i]` rows run from its first value to its last, with NaN for a
    gap. Any rows after those are future periods that have drivers and no value.
    """

    names: NDArray[np.object_]
    offsets: NDArray[np.int64]
    lengths: NDArray[np.int64]
    starts: NDArray[np.int64]
    values: NDArray[np.float64]
    calendars: tuple[Calendar, ...]
    calendar_index: NDArray[np.int64]
    drivers: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    problems: dict[int, str] = field(default_factory=dict)  # why a series cannot be forecast, gaps aside
    notes: tuple[str, ...] = ()  # every assumption made in reading; a `Caution` among them is a warning
    weather: dict[str, NDArray[np.float64]] = field(default_factory=dict)  # laid out like the drivers
    keys: dict[str, NDArray[np.object_]] = field(default_factory=dict)  # by key column: its text for each series
    groups: NDArray[np.int64] | None = None  # series with one number are related
    relatives: Relatives | None = None  # the whole groups, which `take` keeps
    holidays: str | None = None  # a country code
    title: str = ""
    unit: str = ""  # where all the series share one

    def __len__(self) -> int:
        return len(self.names)

    @property
    def filled(self) -> NDArray[np.intp]:
        """The series that have rows."""
        return np.flatnonzero(np.diff(self.offsets))

    @property
    def owners(self) -> NDArray[np.int32]:
        """The series of each row."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def extremes(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The lowest and the highest value of each series in `filled`."""
        firsts = self.offsets[self.filled]
        return np.fmin.reduceat(self.values, firsts), np.fmax.reduceat(self.values, firsts)

    def calendar(self, series: int) -> Calendar:
        return self.calendars[int(self.calendar_index[series])]

    def history(self, series: int) -> NDArray[np.float64]:
        """One series from its first value to its last."""
        first = self.offsets[series]
        return self.values[first : first + self.lengths[series]]

    def periods(self, series: NDArray[np.int64], positions: NDArray[np.int64]) -> NDArray[np.object_]:
        """The label of each (series, position) pair. A position past the end is a future period."""
        labels = np.empty(len(series), dtype=object)
        for index, calendar in enumerate(self.calendars):
            chosen = self.calendar_index[series] == index
            ticks, inverse = np.unique(self.starts[series[chosen]] + positions[chosen], return_inverse=True)
            labels[chosen] = np.array(calendar.labels(ticks), dtype=object)[inverse]
        return labels

    def take(self, series: NDArray[np.int64]) -> Panel:
        """A panel of just these series, in this order."""
        spans = self.offsets[series + 1] - self.offsets[series]
        offsets = np.concatenate([[0], np.cumsum(spans)])
        rows = np.repeat(self.offsets[series] - offsets[:-1], spans) + np.arange(offsets[-1])
        return replace(
            self,
            names=self.names[series],
            offsets=offsets,
            lengths=self.lengths[series],
            starts=self.starts[series],
            values=self.values[rows],
            calendar_index=self.calendar_index[series],
            drivers={name: column[rows] for name, column in self.drivers.items()},
            weather={name: column[rows] for name, column in self.weather.items()},
            keys={name: column[series] for name, column in self.keys.items()},
            groups=None if self.groups is None else self.groups[series],
            problems={new: self.problems[old] for new, old in enumerate(series.tolist()) if old in self.problems},
        )
