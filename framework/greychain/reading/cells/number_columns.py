"""Columns of numbers, read with the one decimal mark that the whole table shows."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Caution, Text
from greychain.reading.advice import Advice
from greychain.reading.cells.numbers import FAILED_FORMULA, Number, is_missing, lacks_small_numbers, parse_number
from greychain.reading.names import folded, some
from greychain.reading.spec import DataSpec
from greychain.reading.table import MARKUP, Column, Table

_DECIMAL_COMMA = Text("The comma is read as the decimal mark.", zh="逗号按小数点读取。")
_ASSUMED = Advice(
    "'{text}' is read as {number:.12g}. If that is wrong, set `decimal: comma`.",
    zh="“{text}”读作 {number:.12g}。如有误，请设置 `decimal: comma`。",
)
_FLAGS = Text("Flags and units after numbers are ignored: {cells}.", zh="已忽略数字后的标记和单位：{cells}。")
_BRACKETS = Text("Numbers in brackets are read as negative: {cells}.", zh="括号中的数字按负数读取：{cells}。")
_SENTINEL = Text("{number:g} is read as a mark for a missing value.", zh="{number:g} 按缺失值标记读取。")
_SENTINELS = (-99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999)
_EITHER_MARK = Advice(
    "'{text}' can be {one:.12g} or {other:.12g}, and no other cell settles it. For the first set `decimal: point`; for "
    "the second, `decimal: comma`.",
    zh="“{text}”可能是 {one:.12g}，也可能是 {other:.12g}，其他单元格无法判定。前者请设置 `decimal: point`，后者请设置 "
    "`decimal: comma`。",
)
FAILED_FORMULAS = Caution(
    "Formulas that ended in an error are read as blanks: {cells}. Mend each formula in the spreadsheet, or type the "
    "number.",
    zh="出错的公式按空白读取：{cells}。请在电子表格中修正公式，或直接填入数值。",
)


class Numbers(NamedTuple):
    values: NDArray[np.float64]  # NaN for a blank or unreadable cell
    unreadable: NDArray[np.intp]  # rows
    units: tuple[str, ...] = ()  # where the cells have several, which makes those with a unit unreadable


def read_numbers(columns: list[Column], spec: DataSpec, table: Table | None, notes: list[str]) -> list[Numbers]:
    texts = dict.fromkeys(
        cell for column in columns if not column.holds_floats for cell in column.distinct if isinstance(cell, str)
    )
    parsed = {text: number for text in texts if (number := parse_number(text.strip()))}
    with_comma = (spec.decimal or _decimal_mark(parsed, columns, table, notes)) == "comma"
    if flagged := [text for text, number in parsed.items() if number.flagged or number.unit]:
        notes.append(_FLAGS.format(cells=some(flagged, 3)))
    if table:
        table.caption += {number.unit for number in parsed.values()}
    if bracketed := [text for text, number in parsed.items() if number.bracketed]:
        notes.append(_BRACKETS.format(cells=some(bracketed, 3)))
    marks = set(map(folded, spec.missing))
    if failed := [text for text in texts if re.fullmatch(FAILED_FORMULA, text.lower()) and folded(text) not in marks]:
        notes.append(FAILED_FORMULAS.format(cells=some(failed)))
    return _without_sentinel([_read_column(column, parsed, with_comma, marks) for column in columns], notes)


def _without_sentinel(columns: list[Numbers], notes: list[str]) -> list[Numbers]:
    """-999 marks a missing value, unless other values come near it."""
    lowest = min(np.fmin.reduce(column.values, initial=0.0) for column in columns)
    if lowest not in _SENTINELS or any(((lowest < one.values) & (one.values < lowest / 2)).any() for one in columns):
        return columns
    notes.append(_SENTINEL.format(number=lowest))
    return [one._replace(values=np.where(one.values == lowest, np.nan, one.values)) for one in columns]


def _decimal_mark(parsed: dict[str, Number], columns: list[Column], table: Table | None, notes: list[str]) -> str:
    points = sum(math.isnan(number.with_comma) for number in parsed.values())
    commas = sum(math.isnan(number.with_point) for number in parsed.values())
    if commas > points:
        notes.append(_DECIMAL_COMMA)
        return "comma"
    open_cells = [text for text, number in parsed.items() if number.with_point != number.with_comma]
    if points or not open_cells:
        return "point"
    text, number = open_cells[0], parsed[open_cells[0]]
    has_comma = abs(number.with_point) > abs(number.with_comma)
    separator = table.separator if table and not _in_east_asia(table) else ""
    series = [] if table and table.across else [column for column in columns if not column.holds_floats]
    thousands = any(lacks_small_numbers(filter(None, map(parsed.get, column.distinct))) for column in series)
    # Semicolons go with decimal commas, and tabs, spaces and markup with either mark.
    settled = thousands or separator in (",", "", MARKUP) if has_comma else not thousands and separator != ";"
    if not settled:
        raise DataError(_EITHER_MARK.format(text=text, one=number.with_point, other=number.with_comma))
    if has_comma or separator in ("\t", MARKUP):
        notes.append(_ASSUMED.format(text=text, number=number.with_point))
    return "point"


def _in_east_asia(table: Table) -> bool:
    """There the decimal mark is a point, whatever the separator."""
    texts = [column.name for column in table.columns[:5]] + table.columns[0].sample[:5]
    return bool(re.search("[\u4e00-\u9fff\uac00-\ud7a3]", "".join(texts)))


def _read_column(column: Column, parsed: dict[str, Number], with_comma: bool, marks: set[str]) -> Numbers:
    if column.holds_floats:
        values = column.cells.astype(np.float64, copy=False)
        infinite = np.isinf(values)
        return Numbers(np.where(infinite, np.nan, values) if infinite.any() else values, np.flatnonzero(infinite))
    cells = column.distinct.tolist()
    numbers = [Number(cell, cell) if isinstance(cell, float) and cell == cell else parsed.get(cell) for cell in cells]
    # 9000 beside 1.2万, or MWh beside GWh, would be wrong by a power of ten.
    units = tuple(dict.fromkeys(number.unit for number in numbers if number))
    mixed_units = len(units) > 1
    distinct = np.array(
        [number[with_comma] if number and not (mixed_units and number.unit) else np.nan for number in numbers],
        dtype=np.float64,
    )
    unreadable = ~np.isfinite(distinct)
    distinct[unreadable] = np.nan
    for position in np.flatnonzero(unreadable):
        unreadable[position] = not is_missing(text := column.texts[position]) and folded(text) not in marks
    return Numbers(distinct[column.codes], np.flatnonzero(unreadable[column.codes]), units if mixed_units else ())
