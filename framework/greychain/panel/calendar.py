"""Regular grids of periods, and the text of each period."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

PERIODS_IN_YEAR = {"annual": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12}
_WITHIN_YEAR = {"half-yearly": "{}-H{}", "quarterly": "{}-Q{}", "monthly": "{}-{:02}"}
_NUMPY_UNIT = {"weekly": "D", "daily": "D", "hourly": "m", "minutely": "m", "secondly": "s"}
_DAYS = 365.2425
_UNITS_IN_YEAR = {**PERIODS_IN_YEAR, "weekdays": _DAYS * 5 / 7, "D": _DAYS, "m": _DAYS * 1440, "s": _DAYS * 86400}


@dataclass(frozen=True)
class Calendar:
    """Numbers consecutive periods with consecutive ticks.

    Tick `t` is `origin + t * step` units after the epoch. The unit is the frequency's own period, counted from year 0,
    down to `monthly`. Finer units count from 1970: days for `weekly` and `daily`, Mondays to Fridays for `weekdays`,
    minutes for `hourly` and `minutely`, seconds for `secondly`. With frequency `none` the data have no dates.
    """

    frequency: str = "none"
    season: int = 1
    step: int = 1
    origin: int = 0

    @property
    def per_year(self) -> float:
        """With no dates, a season cycle stands for a year."""
        units = _UNITS_IN_YEAR.get(_NUMPY_UNIT.get(self.frequency, self.frequency))
        return self.season if units is None else units / self.step

    def starts(self, ticks: NDArray[np.int64]) -> NDArray[np.datetime64]:
        """When each period begins, to the second; NaT without dates."""
        units = self.origin + ticks * self.step
        if self.frequency in PERIODS_IN_YEAR:
            stamps = (units * (12 // PERIODS_IN_YEAR[self.frequency]) - 1970 * 12).astype("datetime64[M]")
        elif self.frequency == "weekdays":
            stamps = np.busday_offset(np.datetime64("1970-01-01"), units)
        elif self.frequency in _NUMPY_UNIT:
            stamps = units.astype(f"datetime64[{_NUMPY_UNIT[self.frequency]}]")
        else:
            stamps = np.full(np.shape(ticks), np.datetime64("NaT", "s"))
        return stamps.astype("datetime64[s]")

    def labels(self, ticks: ArrayLike) -> list[str]:
        """`2010`, `2020-Q3`, `2020-11`, ISO 8601 for anything finer, or `21` without dates."""
        units = self.origin + np.asarray(ticks, dtype=np.int64).ravel() * self.step
        if self.frequency in _WITHIN_YEAR:
            years, parts = np.divmod(units, PERIODS_IN_YEAR[self.frequency])
            return list(map(_WITHIN_YEAR[self.frequency].format, years.tolist(), (parts + 1).tolist()))
        if self.frequency == "weekdays":
            return [str(day) for day in np.busday_offset(np.datetime64("1970-01-01"), units)]
        if self.frequency in _NUMPY_UNIT:
            stamps = units.astype(f"datetime64[{_NUMPY_UNIT[self.frequency]}]")
            return list(np.datetime_as_string(stamps).tolist())
        return list(map(str, units.tolist()))
