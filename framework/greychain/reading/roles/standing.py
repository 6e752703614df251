"""The values that are not actual figures of whole periods, going by the words beside them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Caution, Text
from greychain.reading.advice import Doubt
from greychain.reading.cells.periods import Periods
from greychain.reading.cells.qualifiers import Standing, standing_of, standing_of_period, standing_of_remark
from greychain.reading.cells.stamps import Kind
from greychain.reading.names import is_remark_name, some
from greychain.reading.table import Codes, Column

_NOTES = {
    Standing.PLAN: Caution(
        "Plans and forecasts are not actual figures, and are left out: {cells}. To keep one, delete its remark.",
        zh="计划、预测数不是实际值，已略去：{cells}。如需保留，请删除其标注。",
    ),
    Standing.PART_YEAR: Caution(
        "Figures for part of a year are left out: {cells}. To keep one, delete its remark.",
        zh="不足一年的数据已略去：{cells}。如需保留，请删除其标注。",
    ),
    Standing.PROVISIONAL: Text(
        "Provisional or estimated figures are read as actual ones: {cells}.", zh="初步数或估计数按实际值读取：{cells}。"
    ),
    Standing.UNKNOWN: Doubt(
        "These have a remark, but are read as actual figures of whole periods: {cells}. If the last ones are not, "
        "leave them out with `end: PERIOD`.",
        zh="以下各期带有标注，仍按完整期间的实际值读取：{cells}。如末尾几期并非如此，请用 `end: PERIOD` 略去。",
    ),
}
_FEW = 20  # distinct cells, in a column that may say which rows are plans


class Remarks(NamedTuple):
    texts: list[str]
    standings: NDArray[np.int8]  # of `texts`
    codes: Codes  # of a shape that broadcasts to (value columns, rows)


def _remarks(texts: list[str], codes: Codes, judge: Callable[[str], Standing | None]) -> list[Remarks]:
    standings = np.array([judge(text) or 0 for text in texts], dtype=np.int8)
    return [Remarks(texts, standings, codes)] if standings.any() else []


def in_periods(column: Column) -> list[Remarks]:
    if column.cells.dtype.kind == "M" or column.holds_floats or not re.search(r"[^\d :/.TZQ+-]", "".join(column.texts)):
        return []
    return _remarks(column.texts, column.codes, standing_of_period)


def in_headings(headings: list[str], judge: Callable[[str], Standing | None] = standing_of_period) -> list[Remarks]:
    """`headings` has one for each column of values."""
    return _remarks(headings, np.arange(len(headings), dtype=np.int32)[:, None], judge)


def in_labels(column: Column) -> list[Remarks]:
    """A column of remarks, or one that says `actual` or `forecast` of each row or of merged rows."""
    named = is_remark_name(column.name)
    if not named and (len(column.distinct) > _FEW or "EST" in column.texts):  # a time zone, not an estimate
        return []
    if standing_of(column.text_at(0)) == Standing.ACTUAL and all(
        standing_of(text) in (Standing.ACTUAL, Standing.PLAN) for text in column.sample
    ):
        column = column.filled_down()
    return _remarks(column.texts, column.codes, standing_of_remark if named else standing_of)


def not_actual(
    remarks: list[Remarks],
    shape: tuple[int, int],
    periods: Periods,
    period_texts: list[str],
    when: Codes,
    series: Codes,
    valued: NDArray[np.bool_],
    notes: list[str],
) -> NDArray[np.bool_]:
    """Plans and parts of years. A series that has nothing else keeps them."""
    each = [np.broadcast_to(one.standings[one.codes], shape).reshape(-1) for one in remarks]
    standings = np.maximum.reduce(each)
    standings[(standings < Standing.PLAN) & (periods.kinds == Kind.UNREADABLE)[when]] = Standing.ACTUAL  # a fault
    standings[(standings == Standing.PART_YEAR) & (periods.kinds != Kind.YEAR)[when]] = Standing.UNKNOWN
    unfit = standings >= Standing.PART_YEAR
    has_actuals = np.bincount(series, weights=valued & ~unfit) > 0
    standings[unfit & ~has_actuals[series]] = Standing.UNKNOWN
    for standing, note in _NOTES.items():
        cells = np.flatnonzero((standings == standing) & valued)
        cells = np.sort(cells[np.unique(when[cells], return_index=True)[1]])
        shown = []
        for cell in cells[:5].tolist():
            source = remarks[int(np.argmax([own[cell] for own in each]))]
            remark, period = source.texts[np.broadcast_to(source.codes, shape).flat[cell]], period_texts[when[cell]]
            shown.append(remark if period in remark else f"{period} ('{remark}')")
        if shown:
            notes.append(note.format(cells=some(shown, total=len(cells))))
    return np.asarray(standings >= Standing.PART_YEAR)
