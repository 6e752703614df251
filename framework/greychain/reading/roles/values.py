"""Choosing the columns of numbers to read."""

from __future__ import annotations

import re

from greychain.basics.errors import DataError
from greychain.reading.advice import Advice
from greychain.reading.cells.conventions import rewritten
from greychain.reading.cells.parts import OF_DAY, suffix, unit_of_numbers
from greychain.reading.cells.stamps import Kind, readings
from greychain.reading.names import is_derived_name, is_value_name, some
from greychain.reading.observations import Observations
from greychain.reading.roles.keys import is_constant_within
from greychain.reading.roles.time import Time
from greychain.reading.spec import DataSpec
from greychain.reading.table import Codes, Column, Table, count

_DERIVED = Advice(
    "Growth rates and shares are left out: {names}. To forecast one, name it with `value: NAME`.",
    zh="已略去增速、占比等派生指标：{names}。如需预测，请用 `value: NAME` 指定。",
)
_UNIT_OF_WIDTH = {4: "quarter", 12: "month", 24: "hour"}
_UNHEADED = Advice(
    "The {count} columns after the periods have no headings. If they are months or hours, set `layout: grid`; if each "
    "is a series, `layout: down`.",
    zh="时间之后的 {count} 列没有表头。若是各月或各小时，请设置 `layout: grid`；若每列是一个序列，请设置 `layout: "
    "down`。",
)
_NO_GRID = Advice(
    "A grid needs years beside 12 months or 4 quarters, or days beside hours. Leave out `layout`.",
    zh="二维表应为年份配 12 个月或 4 个季度，或日期配各小时。请去掉 `layout`。",
)
_NO_NUMBERS = Advice(
    "No column of numbers was found beside the periods. Name one with `value: NAME`, or, if the periods are really the "
    "values, set `time: none`.",
    zh="时间之外没有找到数值列。请用 `value: NAME` 指定；若这些“时间”其实是数值，请设置 `time: none`。",
)
_SEVERAL = Advice(
    "Several columns could be the values: {names}. Name one, or more, with `value: NAME`.",
    zh="有多列都可能是要预测的数值：{names}。请用 `value: NAME` 指定一列或多列。",
)


def grid_parts(time: Time, columns: list[Column], spec: DataSpec) -> tuple[dict[Column, str], str | None]:
    """The columns of a year-by-month or day-by-hour grid with their headings, and the unit of bare numbers."""
    if spec.layout == "down" or (len(columns) < 2 and not spec.layout):
        return {}, None
    texts = rewritten(time.periods.sample[:20], True, [])
    kinds = {stamp.kind for text in texts for stamp in readings(text).values() if not stamp.seconds}
    by_clock = kinds == {Kind.INSTANT}
    if by_clock or kinds == {Kind.YEAR}:
        if (found := _headed_parts(columns, by_clock))[0]:
            return found
        unit = _UNIT_OF_WIDTH.get(len(columns))
        if unit and (unit == "hour") == by_clock:
            if spec.layout == "grid":
                return {column: str(number) for number, column in enumerate(columns, 1 - by_clock)}, unit
            if unit != "quarter" and not any(column.name for column in columns):
                raise DataError(_UNHEADED.format(count=len(columns)))
    if spec.layout == "grid":
        raise DataError(_NO_GRID.format())
    return {}, None


def _headed_parts(columns: list[Column], by_clock: bool) -> tuple[dict[Column, str], str | None]:
    unit = unit_of_numbers([column.name for column in columns])
    if (unit in OF_DAY) != by_clock:
        unit = None
    endings = {column: suffix(column.name, unit) or "" for column in columns}
    parts = [column for column, ending in endings.items() if ending and ending.startswith(" ") == by_clock]
    if len(parts) < 2 or 2 * len(parts) <= len(columns):
        return {}, None
    # Quarterly totals may stand among the months.
    parts = [column for column in parts if not re.search("[QH]", endings[column])] or parts
    if all(re.fullmatch(r"(?i)m\d+", column.name) for column in parts) and len(parts) not in (12, 13):
        return {}, None  # M1, M2 and M3 are meters, models or money
    return {column: column.name for column in parts}, unit


def underived(names: list[str], derived: list[bool], notes: list[str]) -> list[int]:
    """The positions of the ordinary measures, or of all where none is ordinary."""
    if all(derived) or not any(derived):
        return list(range(len(names)))
    left_out = dict.fromkeys(name for name, is_derived in zip(names, derived, strict=True) if is_derived)
    notes.append(_DERIVED.format(names=some(list(left_out))))
    return [position for position, is_derived in enumerate(derived) if not is_derived]


def without_derived_rows(observations: Observations, notes: list[str]) -> Observations:
    """Where time runs across, such a measure is a row under its value's, or a column under each period."""
    names = [re.sub(r" \(\d+\)$", "", name.rpartition(" / ")[2]) for name in observations.names]
    kept = underived(names, [is_derived_name(name, alone=True) for name in names], notes)
    return observations if len(kept) == len(names) else observations.of_series(kept)


def value_columns(table: Table, numeric: list[Column], groups: Codes, time: Time | None, every: bool) -> list[Column]:
    """Every column of a wide table, or the one column of a long table."""
    if not numeric:
        raise DataError(_NO_NUMBERS.format())
    if every or len(numeric) == 1:
        return numeric
    named = [column for column in numeric if is_value_name(column.name)]
    if time and time.sources[0].name == "ds" and (y := [column for column in numeric if column.name == "y"]):
        return y
    if count(groups) == 1:
        if len(named) == 1 and all(is_constant_within(column, groups) for column in numeric if column not in named):
            return named
        return numeric
    varying = [column for column in numeric if not is_constant_within(column, groups)] or numeric
    if len(named) == 1 or len(varying) == 1:
        return named if len(named) == 1 else varying
    names = table.keys_for(varying)
    raise DataError(_SEVERAL.format(names=some(names, 20), choices=names))
