"""A last look at the finished panel, for signs that the table was misunderstood."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import ArrayLike

from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice
from greychain.reading.cells.parts import month_or_quarter
from greychain.reading.cells.stamps import is_date_range, is_period
from greychain.reading.names import is_code_name, is_key_name, some, time_unit
from greychain.reading.series import remarks
from greychain.reading.spec import DataSpec
from greychain.reading.table import SAMPLE

_MANY, _THOUSANDS = 8, 1000  # series
_TINY = 4  # values
_PERIODS = Text(
    "The periods would run from {first} to {last}, out of order and with few values between them, as measurements do.",
    zh="时间将从 {first} 到 {last}，顺序杂乱且其间几乎没有数值，更像是测量值。",
)
_TINY_SERIES = Text(
    "There would be {count:,} series of a few values each: {names}.",
    zh="将得到 {count:,} 个序列，每个只有几个数值：{names}。",
)
_MIXED = Text(
    "The series would have many different frequencies, and gaps: {names}.",
    zh="各序列的频率将各不相同，且多有缺失：{names}。",
)
_NAMES = Text(
    "The series would be named after measurements or dates: {names}.", zh="序列将以测量值或日期命名：{names}。"
)
_FAILING = Advice(
    "{faults:,} of the {count:,} series cannot be read, so the table may be misunderstood. {problem} Or point to the "
    "table with `header: N` or `range: CELLS`, or keep some series with `select: NAME`.",
    zh="{count:,} 个序列中有 {faults:,} 个无法读取，表格可能被误读。{problem}也可用 `header: N` 或 `range: CELLS` "
    "指明表格的位置，或用 `select: NAME` 只保留部分序列。",
)
_COPIES = Text(
    "There would be several series of each name, twelve values long and with no years: {names}.",
    zh="每个名称将对应多个序列，各有 12 个数值且没有年份：{names}。",
)


def suspicion(panel: Panel, spec: DataSpec, notes: list[str]) -> Text | None:
    """Why the reading cannot be trusted. What the user has stated is not questioned."""
    if spec.layout or not len(held := np.flatnonzero(panel.lengths)):
        return None
    blanks, firsts = np.flatnonzero(np.isnan(panel.values)), panel.offsets[held]
    gaps = np.searchsorted(blanks, firsts + panel.lengths[held]) - np.searchsorted(blanks, firsts)
    sizes = panel.lengths[held] - gaps
    calendars = [panel.calendars[index] for index in np.unique(panel.calendar_index[held])]
    frequencies = {calendar.frequency for calendar in calendars}
    if not spec.time and remarks.SORTED in notes and frequencies <= {"none", "annual"} and _most(gaps > 3 * sizes):
        first, last = panel.periods(held[[0, 0]], np.array([0, panel.lengths[held[0]] - 1]))
        return _PERIODS.format(first=first, last=last)
    if (spec.series and not spec.unkeyed) or spec.header:
        return None
    names = panel.names[held[:SAMPLE]].tolist()
    guessed = not any(is_key_name(key) or is_code_name(key) for key in panel.keys)
    scattered = 2 * len(np.unique(panel.starts[held])) > len(held)
    months = {month_or_quarter(part) for name in names for part in name.split(" / ")} - {None}
    signs = (
        (_TINY_SERIES, guessed and _most(sizes < _TINY) and len(held) >= (_MANY if scattered else _THOUSANDS)),
        (_MIXED, guessed and len({(one.frequency, one.step) for one in calendars}) > 2 and _most(gaps > 0)),
        (_NAMES, guessed and not spec.value and _most(list(map(_is_figure, names)))),
        (_NAMES, len(months) > 8 and not spec.value),
        (_NAMES, frequencies == {"annual"} and len(held) % 12 == 0 and "month" in map(time_unit, panel.keys)),
        (_COPIES, frequencies == {"none"} and sizes.max() == 12 and 3 * sum(map(_is_copy, names)) > len(names)),
    )
    return next((sign.format(count=len(held), names=some(names, 3, len(held))) for sign, shows in signs if shows), None)


def _most(flags: ArrayLike) -> bool:
    return bool(np.mean(np.asarray(flags)) > 0.5)


def _is_figure(name: str) -> bool:
    """A measurement, a date or a span of dates. Whole numbers and short ones, such as 0.4 kV, do name things."""
    is_date = is_date_range(name) or (len(name) > 6 and is_period(name))
    return not name.isdecimal() and (is_date or bool(re.fullmatch(r"-?(?=.{5})\d+[.,]\d+", name)))


def _is_copy(name: str) -> bool:
    return bool(re.search(r". \(\d+\)$", name))


def mostly_failing(panel: Panel) -> Text | None:
    """One series' fault is its own. The same fault in most of them is the table's."""
    faults = {series: problem for series, problem in panel.problems.items() if problem is not remarks.NO_VALUES}
    count = len(panel) - len(panel.problems) + len(faults)
    if len(faults) < 3 or 2 * len(faults) <= count:
        return None
    problem = remarks.OF_SERIES.format(name=panel.names[min(faults)], problem=faults[min(faults)])
    return _FAILING.format(faults=len(faults), count=count, problem=problem)
