"""A last look at the finished panel, for signs that the table was misunderstood."""

from __future__ import annotations

import re

import numpy as np

from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice
from greychain.reading.cells.parts import month_or_quarter
from greychain.reading.cells.stamps import is_date_range
from greychain.reading.names import is_code_name, is_key_name, some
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


def suspicion(panel: Panel, spec: DataSpec, notes: list[str]) -> Text | None:
    """Why the reading cannot be trusted. What the user has stated is not questioned."""
    if not (held := panel.lengths > 0).any():
        return None
    names = panel.names[held][:SAMPLE].tolist()
    gaps = np.flatnonzero(np.isnan(panel.values))
    inner = np.searchsorted(gaps, panel.offsets[:-1] + panel.lengths) - np.searchsorted(gaps, panel.offsets[:-1])
    sizes = (panel.lengths - inner)[held]
    sparse = 2 * (inner[held] > 3 * sizes).sum() > len(sizes)
    calendars = [panel.calendars[index] for index in np.unique(panel.calendar_index[held])]
    if (
        sparse
        and not (spec.time or spec.layout)
        and remarks.SORTED in notes
        and calendars[0].frequency in ("none", "annual")
    ):
        ends = panel.starts[held.argmax()] + np.array([0, panel.lengths[held.argmax()] - 1])
        first, last = panel.calendar(int(held.argmax())).labels(ends)
        return _PERIODS.format(first=first, last=last)
    if spec.series or spec.layout or spec.header:
        return None
    if not any(is_key_name(key) or is_code_name(key) for key in panel.keys):
        scattered = len(np.unique(panel.starts[held])) > len(sizes) / 2
        if np.median(sizes) < _TINY and len(sizes) >= (_MANY if scattered else _THOUSANDS):
            return _TINY_SERIES.format(count=len(sizes), names=some(names, 3))
        if len({(one.frequency, one.step) for one in calendars}) > 2 and 2 * (inner[held] > 0).sum() > len(sizes):
            return _MIXED.format(names=some(names, 3))
        if 2 * sum(bool(re.fullmatch(r"-?(?=.{5})\d+[.,]\d+", name)) for name in names) > len(names):
            return _NAMES.format(names=some(names, 3))
    months = {month_or_quarter(part) for name in names for part in name.split(" / ")} - {None}
    if not spec.value and (len(months) > 8 or all(map(is_date_range, names))):
        return _NAMES.format(names=some(names, 3))
    return None


def mostly_failing(panel: Panel) -> Text | None:
    """One series' fault is its own. The same fault in most of them is the table's."""
    faults = {series: problem for series, problem in panel.problems.items() if problem is not remarks.NO_VALUES}
    count = len(panel) - len(panel.problems) + len(faults)
    if len(faults) < 3 or 2 * len(faults) <= count:
        return None
    problem = remarks.OF_SERIES.format(name=panel.names[min(faults)], problem=faults[min(faults)])
    return _FAILING.format(faults=len(faults), count=count, problem=problem)
