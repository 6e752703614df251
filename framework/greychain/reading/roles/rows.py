"""The period of each row, and the rows that have none."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Caution, Text
from greychain.reading.advice import Advice
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.parts import suffix
from greychain.reading.cells.periods import Periods, read_periods
from greychain.reading.cells.stamps import Kind
from greychain.reading.names import is_summary, is_time_name, is_total, some
from greychain.reading.spec import DataSpec
from greychain.reading.table import Codes, Column, Table

_LEFT_OUT = Text("Rows with no period are left out: {rows}.", zh="已略去没有时间的行：{rows}。")
_UNREAD = Advice(
    "Some cells{heading} cannot be read as periods: {cells}. Write them as 2020, 2020-Q3, 2020-11 or 2020-11-30, or "
    "name the right column with `time: NAME`. If the rows run from oldest to newest, set `time: none`; if each row is "
    "a series, `layout: across`.",
    zh="有些单元格{heading}无法识别为时间：{cells}。请写成 2020、2020-Q3、2020-11 或 2020-11-30，或用 `time: NAME` "
    "指定时间列。若各行由旧到新排列，请设置 `time: none`；若每行是一个序列，请设置 `layout: across`。",
)
_LOST = Caution("Rows of numbers with no period are left out: {rows}.", zh="以下各行有数字但没有时间，已略去：{rows}。")


def periods_of(column: Column, spec: DataSpec, notes: list[str]) -> Periods:
    """The periods of a column's distinct cells."""
    if column.cells.dtype.kind == "M":
        return Periods.of_instants(column.distinct)
    periods = read_periods(column.texts, spec.date_order, notes)
    unreadable = [text for text, kind in zip(column.texts, periods.kinds.tolist(), strict=True) if not kind and text]
    if not periods.kinds.any() or 2 * sum(bool(re.search(r"\d", text)) for text in unreadable) > len(column.texts):
        raise _unread(column, unreadable)
    return periods


def _has_numbers(columns: list[Column], rows: NDArray[np.intp]) -> NDArray[np.bool_]:
    found = np.zeros(len(rows), dtype=bool)
    for column in columns:
        part = column.take(rows)
        found |= np.array(list(map(is_number, part.texts)), dtype=bool)[part.codes]
    return found


def rows_with_periods(
    table: Table, time: Column, periods: Periods, numeric: list[Column], notes: list[str]
) -> NDArray[np.bool_] | None:
    """Leaves out totals, headings and footers. A mistyped or missing period stays, to be reported with its series."""
    if periods.kinds.all():
        return None
    keep: NDArray[np.bool_] = (periods.kinds != Kind.UNREADABLE)[time.codes]
    first, last = np.flatnonzero(keep)[[0, -1]]
    undated = np.flatnonzero(~keep)
    left_out: dict[Text, list[str]] = {}
    for row in undated[_has_numbers(numeric, undated)].tolist():
        text = time.text_at(row)
        mistyped = re.match(r"\W?\d", text) or (first < row < last and re.search(r"\d|^$", text))
        labelled_total = not text and any(is_total(column.text_at(row)) for column in table.columns[:5])
        if is_summary(text) or labelled_total or not mistyped:
            note = _LEFT_OUT if is_summary(text) or labelled_total else _LOST
            left_out.setdefault(note, []).append(f"{table.rows[row]} ('{text}')" if text else str(table.rows[row]))
        else:
            keep[row] = True
    notes += [note.format(rows=some(rows)) for note, rows in left_out.items()]
    return keep


def rows_without_totals(table: Table, labels: list[Column], notes: list[str]) -> NDArray[np.bool_] | None:
    """In a table with no dates, a row labelled as a total is no period."""
    for column in labels:
        totals = np.array(list(map(is_total, column.texts)), dtype=bool)[column.codes]
        if totals.sum() == 1 and totals[-1] and len(totals) > 1:
            notes.append(_LEFT_OUT.format(rows=f"{table.rows[-1]} ('{column.text_at(len(totals) - 1)}')"))
            return ~totals
    return None


def may_be_periods(column: Column) -> bool:
    """Whether cells that cannot be read as periods may be meant as such."""
    if column.is_numeric or column.is_empty:
        return False
    if is_time_name(column.name):
        return all(re.search(r"\d", text) for text in column.sample)
    return all(re.search(r"(?<!\d)(19|20)\d\d|\d\d?[-/.]\d\d?(?!\d)|\d[年月]", text) for text in column.sample)


def refuse_unread_periods(column: Column) -> None:
    """Labels that may be periods in an unknown form could be running backwards."""
    endings = [suffix(column.text_at(row)) for row in range(min(len(column.cells), 24))]
    if all(endings):
        if 2 * sum(str(one) <= str(other) for one, other in pairwise(endings)) >= len(endings) - 1:
            return
    elif not may_be_periods(column):
        refuse_countdown(column)
        return
    raise _unread(column, column.sample)


def refuse_countdown(column: Column) -> None:
    """Labels such as H29, H28, H27 or 21, 20, 19, 18 may be periods, newest first."""
    counts = [int(match[1]) for text in column.sample if (match := re.fullmatch(r"[^\d.-]*(\d{1,4})\D*", text))]
    if len(counts) == len(column.sample) > 3 and all(one - other == 1 for one, other in pairwise(counts)):
        raise _unread(column, column.sample)


def _unread(column: Column, cells: list[str]) -> DataError:
    return DataError(_UNREAD.format(heading=f" ({column.name})" if column.name else "", cells=some(cells, 3)))


def counted_rows(groups: Codes) -> tuple[Periods, Codes]:
    """Each row's place in its own series, for data with no dates."""
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups)
    when = np.empty(len(groups), dtype=np.int32)
    when[order] = np.arange(len(groups)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return Periods.of(Kind.COUNT, np.arange(1, sizes.max() + 1)), when
