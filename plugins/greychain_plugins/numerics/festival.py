"""Where the lunar new year falls."""

import re
from functools import cache

import numpy as np
from numpy.typing import NDArray

import greychain as gc

# Around New Year's Day: work winds down before it, and takes two weeks to resume.
DAYS = np.arange(-5, 13).astype("timedelta64[D]")
USUAL_YEARS = range(2001, 2020)  # the dates nearly repeat every 19 years
NAME = re.compile(r"(^|; )(Chinese|Korean|Lunar) New Year('s Day)?( \(.*\))?($|;)")


def keeps_festival(country: str | None) -> bool:
    return country is not None and _new_year(country, USUAL_YEARS[-1]) is not None


def festival_shares(country: str, year: NDArray[np.int64], month: NDArray[np.int64]) -> gc.Array:
    """The share of the festival's days in each month, less its usual share. NaN in a year with no known date."""
    first = int(year.min())
    by_year = np.array([_shares(country, one) for one in range(first, int(year.max()) + 1)])
    shares: gc.Array = (by_year - _usual_shares(country))[year - first, month - 1]
    return shares


@cache
def _usual_shares(country: str) -> gc.Array:
    usual: gc.Array = np.nanmean([_shares(country, year) for year in USUAL_YEARS], axis=0)
    return usual


@cache
def _shares(country: str, year: int) -> gc.Array:
    if (day := _new_year(country, year)) is None:
        return np.full(12, np.nan)
    return np.bincount((day + DAYS).astype("datetime64[M]").astype(int) % 12, minlength=12) / len(DAYS)


@cache
def _new_year(country: str, year: int) -> np.datetime64 | None:
    import holidays

    if not 1 <= year <= 9999:
        return None
    named = holidays.country_holidays(country, years=year, language="en_US", observed=False)
    days = [day for day, name in named.items() if NAME.search(name)]
    return np.datetime64(min(days)) if days else None
