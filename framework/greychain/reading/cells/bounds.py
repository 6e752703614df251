"""The periods that the keys `start` and `end` name."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice, option
from greychain.reading.cells.periods import DAY, HOUR, PARTS_IN_YEAR, Periods, read_periods
from greychain.reading.cells.stamps import Kind, count_in, simplified, split_year
from greychain.reading.spec import DataSpec

_NO_PERIOD = Text(
    "{key} is not a period. Write 2000, 2020-Q1, 2020-01 or 2020-01-31.",
    zh="{key} 不是时间。请写成 2000、2020-Q1、2020-01 或 2020-01-31。",
)
_NEEDS_PERIOD = Text(
    "The data have dates, so {key} must be a period, such as 2009 or 2020-06.",
    zh="数据带有日期，{key} 应为时间，如 2009 或 2020-06。",
)
_NEEDS_COUNT = Advice(
    "The data have no dates, so {key} must be a count, such as {count}. To date them, set `start: PERIOD`.",
    zh="数据没有日期，{key} 应为期数，如 {count}。如需指定时间，请设置 `start: PERIOD`。",
)


def named_period(key: str, text: str, date_order: str | None) -> Periods:
    period = read_periods([text.strip()], date_order, [])
    if period.kinds[0] == Kind.UNREADABLE:
        raise DataError(_NO_PERIOD.format(key=option(key, text)))
    return period


def has_clock(text: str) -> bool:
    return bool(re.search("[:时点]", text)) and not text.endswith(" 00:00:00")  # which is how Python prints a day


def after_end(periods: Periods, spec: DataSpec) -> NDArray[np.bool_]:
    """The periods that are not over by the close of `end`."""
    readable: NDArray[np.bool_] = periods.kinds != Kind.UNREADABLE
    if spec.end is None or not readable.any():
        return np.zeros(len(readable), dtype=bool)
    late: NDArray[np.bool_]
    if (periods.kinds == Kind.COUNT).any():
        late = periods.ordinals > _last_count(periods.ordinals[readable], spec.end, spec)
    else:
        in_years = bool((periods.kinds[readable] == Kind.YEAR).all())
        late = _closes(periods) > _close_of(spec.end, in_years, spec)
    return late & readable


def _closes(periods: Periods) -> NDArray[np.int64]:
    """The second after each period, counted from 1970."""
    instant = periods.kinds == Kind.INSTANT
    months = np.where(instant, 0, (periods.ordinals + 1) * 12 // PARTS_IN_YEAR[periods.kinds] - 1970 * 12)
    seconds = months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    return np.where(instant, periods.ordinals + 1, seconds)


def _close_of(end: str, in_years: bool, spec: DataSpec) -> int:
    first_year = split_year(simplified(end)) if in_years else None  # among months, 2010/11 is November
    period = named_period("end", first_year or end, spec.date_order)
    if period.kinds[0] == Kind.COUNT:
        raise DataError(_NEEDS_PERIOD.format(key=option("end", end)))
    if period.kinds[0] == Kind.INSTANT and not has_clock(end):
        return int(period.ordinals[0]) + DAY * (7 if re.search(r"(?i)w\d+$|\d[周週]$", end) else 1)
    return int(_closes(period)[0])


def _last_count(counts: NDArray[np.int64], end: str, spec: DataSpec) -> int:
    """For data with no dates of their own, where `end` is a count or else a period reckoned from `start`."""
    start = named_period("start", spec.start, spec.date_order) if spec.start else None
    count = count_in(end.strip())
    is_count = count is not None and named_period("end", end, spec.date_order).kinds[0] == Kind.COUNT
    if start is None:
        if count is not None and (is_count or count <= counts.max()):
            return count
        raise DataError(_NEEDS_COUNT.format(key=option("end", end), count=counts.max()))
    kind, first = Kind(int(start.kinds[0])), int(start.ordinals[0])
    if count is not None and (is_count or kind == Kind.COUNT):
        kept = count - first + 1 if kind == Kind.COUNT else count
    else:
        step = 1 if kind != Kind.INSTANT else HOUR if has_clock(str(spec.start)) else DAY
        span = min(int(np.ptp(counts)), limits.SERIES_LENGTH) + 1
        closes = _closes(Periods.of(kind, first + step * np.arange(span)))
        kept = int((closes <= _close_of(end, kind == Kind.YEAR, spec)).sum())
    return int(counts.min()) + (kept - 1) * max(int(np.gcd.reduce(counts - counts.min())), 1)
