"""How surely cells are periods, where no heading says so."""

from __future__ import annotations

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.reading.cells.conventions import rewritten
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.periods import DAY, commonest, filled_share, months_of, read_periods
from greychain.reading.cells.stamps import Kind


class Evidence(IntEnum):
    """Bare numbers such as 2010 may be values; written periods such as 2010年 cannot."""

    NONE = 0
    NUMBERS_WITH_GAPS = 1
    NUMBERS = 2
    WRITTEN_WITH_GAPS = 3
    WRITTEN = 4

    @property
    def written(self) -> bool:
        return self >= Evidence.WRITTEN_WITH_GAPS

    @property
    def unbroken(self) -> bool:
        return self in (Evidence.NUMBERS, Evidence.WRITTEN)


def evidence_of_time(texts: list[str]) -> Evidence:
    """`texts` are distinct, and in the order in which they appear."""
    if not texts:
        return Evidence.NONE
    try:
        periods = read_periods(texts, None, [], named=False)
    except DataError:
        return Evidence.WRITTEN_WITH_GAPS  # dates, though their order is open
    readable = [text for text, kind in zip(texts, periods.kinds, strict=True) if kind]
    numbers, fill = sum(map(is_number, texts)), filled_share(periods)
    if numbers == len(texts) > 3 and fill < 1 and _are_coded_dates(texts):
        return Evidence.NUMBERS
    if 2 * len(readable) < len(texts):
        return Evidence.NONE
    if 2 * sum(not is_number(text) for text in readable) > len(readable):
        return Evidence.WRITTEN if fill == 1 else Evidence.WRITTEN_WITH_GAPS
    kind, ordinals = commonest(periods)
    if len(ordinals) < 2 or len(readable) < 0.8 * numbers:
        return Evidence.NONE
    steps = np.diff(ordinals)
    one_way = bool((steps > 0).all() or (steps < 0).all())
    typical = np.median(np.diff(np.sort(ordinals)))
    if kind == Kind.YEAR:
        spaced = one_way and (typical <= 5 or (typical == 10 and fill >= 0.75) or _are_chosen_years(ordinals))
        plausible = ordinals.max() <= 2100 and ((typical == 1 and fill >= 0.5) or spaced)
    else:
        plausible = fill >= 0.5 and (kind == Kind.INSTANT or typical in (1, 3, 6, 12))
    if not plausible:
        return Evidence.NONE
    return Evidence.NUMBERS if fill == 1 else Evidence.NUMBERS_WITH_GAPS


def _are_chosen_years(years: NDArray[np.int64]) -> bool:
    """Yearbooks give a first year, some round ones, and then the latest: 1978, 1990, 2000, 2019, 2020."""
    usual = (years % 5 == 0) | np.isin(years + 1, years) | np.isin(years - 1, years) | (years == years.min())
    return len(years) > 2 and years.min() >= 1900 and years.max() <= 2060 and bool(usual.mean() >= 0.8)


def _are_coded_dates(texts: list[str]) -> bool:
    """Excel's day counts or fractions of a year, falling so regularly that they cannot be values."""
    if (dates := rewritten(texts, True, [])) == texts:
        return False
    periods = read_periods(dates, None, [])
    kind, ordinals = commonest(periods)
    if filled_share(periods) < 1 or kind != Kind.INSTANT:
        return filled_share(periods) == 1 and kind == Kind.MONTH
    at_an_end = months_of(ordinals - DAY) != months_of(ordinals + DAY)
    return bool(at_an_end.all()) or set(np.diff(np.sort(ordinals)).tolist()) in (
        {900},
        {1800},
        {3600},
        {DAY},
        {7 * DAY},
    )
