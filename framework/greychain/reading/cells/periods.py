"""A column of periods, with the order of day and month settled from all of its cells."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice, option
from greychain.reading.cells.conventions import LATEST_SHORT_YEAR, rewritten
from greychain.reading.cells.stamps import Kind, Stamp, count_in, readings
from greychain.reading.names import some

HOUR, DAY = 3600, 86_400
PARTS_IN_YEAR = np.array([1, 1, 1, 2, 4, 12, 12])  # by Kind
_UNREADABLE = Stamp(Kind.UNREADABLE, 1970)
_ORDERS = {
    "dmy": Text("day, month, year", zh="日、月、年"),
    "mdy": Text("month, day, year", zh="月、日、年"),
    "ymd": Text("year, month, day", zh="年、月、日"),
}
_ORDER = Text("Dates such as '{text}' are read as {order}.", zh="“{text}”这样的日期按{order}的顺序读取。")
CENTURY = Text("'{text}' is read as a period of {year}.", zh="“{text}”按 {year} 年读取。")
IN_UTC = Text("The offset from UTC changes, so times are given in UTC.", zh="时区偏移有变化，时间已换算为 UTC。")
_OPEN_ORDER = Advice(
    "The dates can be read in more than one way, so set `date_order: ORDER`. '{text}' is {ways}.",
    zh="日期有多种读法，请设置 `date_order: ORDER`。“{text}”可以是 {ways}。",
)
_DAYS_OR_MONTHS = Advice(
    "'{one}' and '{other}' can be days with no year, or months with a two-digit year. For days, add the year or set "
    "`time: none`; for months, set `date_order: ymd`.",
    zh="“{one}”和“{other}”可能是不带年份的日期，也可能是两位年份的月份。若是日期，请补上年份或设置 `time: none`；"
    "若是月份，请设置 `date_order: ymd`。",
)


@dataclass(frozen=True)
class Periods:
    """Ordinals count periods of their kind from year 0, or seconds from 1970 for an instant."""

    kinds: NDArray[np.int8]
    ordinals: NDArray[np.int64]
    since_january: NDArray[np.bool_]

    @classmethod
    def of(cls, kind: Kind, ordinals: NDArray[Any], readable: NDArray[np.bool_] | bool = True) -> Periods:
        kinds = np.where(readable, np.full(len(ordinals), kind, dtype=np.int8), np.int8(Kind.UNREADABLE))
        return cls(kinds, np.where(readable, ordinals, 0).astype(np.int64), np.zeros(len(ordinals), dtype=bool))

    @classmethod
    def of_instants(cls, stamps: NDArray[np.datetime64]) -> Periods:
        # Spreadsheets store 01:00 as 00:59:59.999.
        seconds = (stamps.astype("datetime64[ms]").astype(np.int64) + 500) // 1000
        return cls.of(Kind.INSTANT, seconds, ~np.isnat(stamps))


def months_of(seconds: NDArray[np.int64]) -> NDArray[np.int64]:
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) + 1970 * 12


def years_of(periods: Periods) -> NDArray[np.int64]:
    ordinals = np.where(periods.kinds == Kind.INSTANT, months_of(periods.ordinals), periods.ordinals)
    return np.asarray(ordinals // PARTS_IN_YEAR[periods.kinds])


def read_periods(texts: list[str], date_order: str | None, notes: list[str], named: bool = True) -> Periods:
    """Read distinct cells, given in the order in which they appear. `named` says that they are meant as periods."""
    if (instants := _plain_iso(texts)) is not None:
        return Periods.of_instants(instants)
    cells = [readings(text) for text in rewritten(texts, named, notes)]
    counts = list(map(count_in, texts)) if named and not all(cells) else []
    # A count that runs on past 1600 does not turn into years.
    if counts and (not any(cells) or {1, 2, 3} <= set(counts) or {1598, 1599} <= set(counts)):
        readable = np.array([count is not None for count in counts])
        return Periods.of(Kind.COUNT, np.array([count or 0 for count in counts]), readable)
    order = date_order or _settled_order(texts, cells, notes)
    stamps = _in_order(cells, order)
    if short := [index for index, stamp in enumerate(stamps) if stamp.year < 100]:
        if not date_order:
            _refuse_days_without_years([texts[index] for index in short], [stamps[index] for index in short])
        notes.append(CENTURY.format(text=texts[short[0]], year=_full_years(stamps)[short[0]]))
    return _as_periods(stamps, notes)


def _plain_iso(texts: list[str]) -> NDArray[np.datetime64] | None:
    """NumPy reads a long column of ISO dates far faster than the general rules do."""
    if not texts or not re.fullmatch(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?", texts[0]):
        return None
    if set(map(len, texts)) != {len(texts[0])}:
        return None
    try:
        return np.array(texts, dtype="datetime64[s]")
    except ValueError:
        return None


def _in_order(cells: list[dict[str, Stamp]], order: str) -> list[Stamp]:
    return [cell.get("") or cell.get(order) or _UNREADABLE for cell in cells]


def _settled_order(texts: list[str], cells: list[dict[str, Stamp]], notes: list[str]) -> str:
    open_cells = [index for index, cell in enumerate(cells) if cell and "" not in cell]
    if not open_cells:
        return ""
    readable = {order: sum(order in cells[index] for index in open_cells) for order in _ORDERS}
    candidates: dict[str, Periods] = {}
    for order in (order for order in _ORDERS if readable[order] == max(readable.values())):
        periods = _as_periods(_in_order(cells, order), [])
        if not any(np.array_equal(periods.ordinals, other.ordinals) for other in candidates.values()):
            candidates[order] = periods
    fill = {order: filled_share(periods) for order, periods in candidates.items()}
    best, *others = sorted(fill, key=lambda order: -fill[order])
    if others and (fill[best] < 0.75 or fill[others[0]] > 0.5):
        shown = next(index for index in open_cells if len({cells[index].get(order) for order in fill}) > 1)
        days = [np.datetime64(int(periods.ordinals[shown]) // DAY, "D") for periods in candidates.values()]
        ways = some([f"{day}: {option('date_order', order)}" for day, order in zip(days, candidates, strict=True)])
        raise DataError(_OPEN_ORDER.format(text=texts[shown], ways=ways, choices=list(candidates)))
    notes.append(_ORDER.format(text=texts[open_cells[-1]], order=_ORDERS[best]))
    return best


def _refuse_days_without_years(texts: list[str], stamps: list[Stamp]) -> None:
    """23-Feb, 23-Mar are months of 2023, but 23-Feb, 24-Feb may as well be days."""
    if any(stamp.kind != Kind.MONTH or stamp.year > 31 for stamp in stamps) or "年" in texts[0]:
        return
    if 2 * sum(one.part == other.part for one, other in pairwise(stamps)) >= len(stamps) > 1:
        raise DataError(_DAYS_OR_MONTHS.format(one=texts[0], other=texts[1]))


def _full_years(stamps: list[Stamp]) -> NDArray[np.int64]:
    """Two-digit years run on unbroken, and end before `LATEST_SHORT_YEAR`."""
    years = np.array([stamp.year for stamp in stamps], dtype=np.int64)
    short = np.unique(years[years < 100])
    if not len(short):
        return years
    last = short[np.argmax(np.diff(short, append=short[0] + 100))]
    full_last = LATEST_SHORT_YEAR - (LATEST_SHORT_YEAR - last) % 100
    return np.where(years < 100, full_last - (last - years) % 100, years)


def _as_periods(stamps: list[Stamp], notes: list[str]) -> Periods:
    kinds, _, parts, days, seconds, offsets, since_january = np.array(stamps, dtype=np.int64).reshape(-1, 7).T
    ordinals = _full_years(stamps) * PARTS_IN_YEAR[kinds] + parts - 1
    instant = kinds == Kind.INSTANT
    if len(set(offsets[instant].tolist())) > 1 and len(set(seconds[instant].tolist())) > 1:
        seconds = seconds - offsets
        notes.append(IN_UTC)
    month_starts = (ordinals - 1970 * 12).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    ordinals = np.where(instant, month_starts + (days - 1) * DAY + seconds, ordinals)
    return Periods(kinds.astype(np.int8), ordinals, since_january.astype(bool))


def commonest(periods: Periods) -> tuple[Kind, NDArray[np.int64]]:
    kind = Kind(int(np.bincount(periods.kinds, minlength=len(Kind))[1:].argmax()) + 1)
    return kind, periods.ordinals[periods.kinds == kind]


def filled_share(periods: Periods) -> float:
    """How much of their own regular grid the periods fill."""
    kind, ordinals = commonest(periods)
    ordinals = np.unique(ordinals)
    if kind == Kind.INSTANT and len(months := np.unique(months_of(ordinals))) == len(ordinals):
        ordinals = months
    steps = np.diff(ordinals)
    return float(len(steps) * np.gcd.reduce(steps) / steps.sum()) if len(steps) else 0.0
