"""The calendar period of each point of a history."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.panel.calendar import Calendar

ON_PERIOD = Text("{text} ({period})", zh="{text}（{period}）")


@dataclass(frozen=True)
class Periods:
    """Each array is (series, time). Data with no dates count their first point as the start of year 1."""

    _calendar: Calendar
    _ticks: NDArray[np.int64]

    @property
    def frequency(self) -> str:
        """annual, half-yearly, quarterly, monthly, weekly, daily, weekdays, hourly, minutely, secondly, or none."""
        return self._calendar.frequency

    @property
    def per_year(self) -> float:
        """How many periods make a year. With no dates it is the season length."""
        return self._calendar.per_year

    @property
    def labels(self) -> NDArray[np.object_]:
        """As in the tables: `2020`, `2020-Q3`, `2020-11`, or with no dates the point's number."""
        ticks, places = np.unique(self._ticks, return_inverse=True)
        return np.array(self._calendar.labels(ticks), dtype=object)[places].reshape(self._ticks.shape)

    @property
    def start(self) -> NDArray[np.datetime64]:
        """When each period begins, or NaT with no dates."""
        return self._calendar.starts(self._ticks)

    @property
    def days(self) -> NDArray[np.float64]:
        """From each period's start to the next one's, or NaN with no dates."""
        days: NDArray[np.float64] = (self._calendar.starts(self._ticks + 1) - self.start) / np.timedelta64(1, "D")
        return days

    @property
    def year(self) -> NDArray[np.int64]:
        if self.frequency == "none":
            return (self._ticks - 1) // self._calendar.season + 1
        return self.start.astype("datetime64[Y]").astype(np.int64) + 1970

    @property
    def month(self) -> NDArray[np.int64]:
        """The month in which each period begins, 1 to 12; with no dates, its place in the season, from 1."""
        if self.frequency == "none":
            return (self._ticks - 1) % self._calendar.season + 1
        return self.start.astype("datetime64[M]").astype(np.int64) % 12 + 1


def note_on(text: str, period: str) -> Text:
    """A note that names a period. It keeps both parts, so that a panel's many such notes can share one line."""
    note = ON_PERIOD.format(text=text, period=period)
    vars(note)["parts"] = (text, period)
    return note
