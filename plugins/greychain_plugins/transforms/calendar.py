from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.effects import Affected
from greychain_plugins.numerics.festival import festival_shares, keeps_festival

DAYS_IN_YEAR = 365.2425
DAYS_DOUBT = 0.3  # energy follows a month's length in full, but a peak or a mean does not
WINTER = 1.15  # errors in January and February against the other months'
PEAK = 0.1  # and how much larger they are for each standard deviation that a month's daily use is above the rest
FLAT = 0.02  # a pattern smaller than this has no peaks to speak of

NO_DATE = gc.Caution(
    "the date of the lunar new year is not known for every year here, so those years are taken to have it at the usual "
    "time: check January and February",
    zh="部分年份的春节日期未知，这些年份按春节处于常年位置处理：请核对 1 月和 2 月",
)


class CalendarEffects(gc.Transform):
    """Takes out the months' lengths, the leap day and the moving lunar new year, and puts them back on the forecast.

    ln x(k) = ln y(k) + c ln(days(k) / mean days) + f s(k), where s is the share of the 18 days from 5 before the lunar
    new year to 12 after it that fall in the month, less that month's usual share. c and f come from the changes on the
    year before, and are pulled towards 1 and `festival`, the more the shorter and noisier the history.

    The festival needs monthly data, and `data.holidays` set to a country that keeps it, such as CN, KR or VN. Annual
    data, data finer than a month and data with no dates are left as they are. Put it before `seasonal`.

    It also widens the intervals of January, February and the peak months, which are the hardest to forecast.
    """

    name = "calendar"
    detail_words = {"days_effect": "天数效应", "festival_effect": "春节效应"}

    festival: float = Field(
        -0.1, ge=-2, le=2, description="The prior for f: -0.1 is 10% less in a month that holds the whole festival."
    )
    doubt: float = Field(0.08, ge=0, description="That prior's standard deviation; 0 fixes f.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        if "festival_effect" in details:
            return gc.Text(
                "The months' lengths and the moving lunar new year were allowed for.",
                zh="考虑了各月天数不同和春节日期变动的影响。",
            )
        return (
            gc.Text("The periods' lengths in days were allowed for.", zh="考虑了各期天数不同的影响。")
            if details
            else ""
        )

    def error_profile(self, history: gc.History, horizon: int) -> gc.Array | float:
        recent = history.last(min(history.length // 12, 4) * 12 or 1)
        periods = recent.periods()
        if periods.frequency != "monthly" or periods.per_year != 12 or recent.length < 12:
            return 1.0
        daily = (recent.values / periods.days).reshape(len(history), -1, 12).sum(axis=1)
        high = daily - daily.mean(axis=1, keepdims=True)
        high /= high.std(axis=1, keepdims=True) + FLAT * np.abs(daily).mean(axis=1, keepdims=True) + 1e-300
        profile: gc.Array = np.exp(PEAK * high) * np.where(periods.month[:, :12] <= 2, WINTER, 1.0)
        profile /= profile.mean(axis=1, keepdims=True)
        return profile.take(np.arange(horizon) % 12, axis=1)

    def transform(self, history: gc.History) -> gc.Transformed:
        periods, n = history.periods(), history.length
        if periods.frequency not in ("monthly", "quarterly") or periods.per_year not in (4, 12):
            return gc.Transformed.unchanged(history)
        country = history.holidays if periods.per_year == 12 and keeps_festival(history.holidays) else None

        def columns(horizon: int) -> gc.Array:
            periods = history.periods(horizon)
            days = np.log(periods.days * periods.per_year / DAYS_IN_YEAR)
            if country is None:
                return days[:, None]
            shares = festival_shares(country, periods.year, periods.month)
            history.note(np.isnan(shares), NO_DATE)
            return np.stack([days, np.nan_to_num(shares)], axis=1)

        past, series = columns(0), Affected.of(history)
        prior, doubt = np.array([[1.0, self.festival], [DAYS_DOUBT, self.doubt]])[:, : past.shape[1]]
        varies = np.ptp(history.values, axis=1, keepdims=True) > history.tolerance
        b = varies * series.coefficients(past, prior, doubt, int(periods.per_year))

        known: gc.Array = np.einsum("ij,ijk->ik", b, past)

        def effect(length: int) -> gc.Array:
            nonlocal known
            if length > known.shape[1]:
                known = np.einsum("ij,ijk->ik", b, columns(length - n))
            return known[:, :length]

        def details(row: int) -> dict[str, Any]:
            return dict(zip(("days_effect", "festival_effect"), b[row], strict=False))

        return gc.Transformed(
            series.without(effect(n)), lambda path: series.with_effect(path, effect(path.shape[1])), details
        )
