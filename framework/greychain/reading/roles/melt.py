"""A table with roles, turned into observations."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.reading.advice import Advice
from greychain.reading.cells.bounds import after_end
from greychain.reading.cells.clocks import on_local_time
from greychain.reading.cells.number_columns import Numbers, read_numbers
from greychain.reading.cells.numbers import parse_number
from greychain.reading.cells.periods import Periods
from greychain.reading.cells.stamps import Kind
from greychain.reading.names import is_summary, is_value_name, made_unique, some
from greychain.reading.observations import COLUMNS, ROWS, Observations
from greychain.reading.roles.keys import group_codes, group_names, is_constant_within
from greychain.reading.roles.roles import Roles
from greychain.reading.roles.standing import not_actual
from greychain.reading.roles.units import unit_problems
from greychain.reading.spec import DataSpec
from greychain.reading.table import Codes, Column, count, factorize, first_rows

_NOT_A_NUMBER = Advice(
    "'{text}' in {place} is not a number. Correct it or, if it means no value, set `missing: {text}`.",
    zh="{place}的“{text}”不是数字。请更正；若它表示缺失，请设置 `missing: {text}`。",
)
_MIXED_UNITS = Text(
    "'{text}' in {place} has a different unit from other cells ({others}). Convert the values to one unit.",
    zh="{place}的“{text}”与其他单元格的单位（{others}）不同。请将数值换算为同一单位。",
)
_NO_UNIT = Text("no unit", zh="无单位")
_NOT_A_PERIOD = Text(
    "The value in row {row} has '{text}' where its period should be. Correct the period, or delete the value.",
    zh="第 {row} 行的数值对应的时间为“{text}”，无法识别。请更正时间或删除该数值。",
)
_ROW = Text("row {row}", zh="第 {row} 行")
_CELL = Text("row {row}, under '{heading}',", zh="第 {row} 行“{heading}”列")
_POSITION = Text("position {position}", zh="第 {position} 个位置")
_AFTER_END = Text("Values after {end} are left out, as `end` asks.", zh="已按 `end` 的设置略去 {end} 之后的数值。")
DEFAULT_NAME = "value"


def melt(roles: Roles, spec: DataSpec, notes: list[str]) -> Observations:
    table, width, height = roles.table, len(roles.values), len(roles.table.rows)
    columns = [*roles.values, *roles.drivers.values()]
    numbers = read_numbers(columns, spec, table, notes)
    groups = group_codes(roles.keys, height)
    if table.across or len(roles.measures) < width:
        measure, distinct = factorize(np.array(roles.measures, dtype=object))
        measures = distinct.tolist()
    else:
        measure, measures = np.arange(width, dtype=np.int32), made_unique(roles.measures)
    series = _each_value(groups * np.int32(len(measures)) + measure[:, None], width, height)
    when = _each_value(roles.when, width, height)
    values = numbers[0].values if width == 1 else np.concatenate([column.values for column in numbers[:width]])
    if roles.time.cells.dtype.kind != "M" and any(text.endswith(" 24:00") for text in roles.time.texts):
        roles.periods = on_local_time(roles.periods, roles.time.texts, when[~np.isnan(values)], notes)

    unwanted = _after_end(roles.periods, when, values, spec, notes)
    if roles.remarks:
        valued = ~np.isnan(values) if unwanted is None else ~np.isnan(values) & ~unwanted
        unfit = not_actual(roles.remarks, (width, height), roles.periods, roles.time.texts, when, series, valued, notes)
        unwanted = unfit if unwanted is None else unwanted | unfit

    problems = unit_problems(roles, series, values, unwanted)
    for position, (column, read) in enumerate(zip(columns, numbers, strict=True)):
        faulty = read.unreadable
        if unwanted is not None and position < width:
            faulty = faulty[~unwanted[position * height + faulty]]
        for row in faulty.tolist():
            for owner in series[row::height].tolist() if position >= width else [int(series[position * height + row])]:
                if owner not in problems:
                    heading = table.across.get(column, column.name)
                    place = (_CELL if heading else _ROW).format(row=table.rows[row], heading=heading)
                    problems[owner] = _fault(column.text_at(row), place, read, spec)
    if not roles.periods.kinds.all():
        mistyped = (roles.periods.kinds == Kind.UNREADABLE) & ~np.array(list(map(is_summary, roles.time.texts)))
        for index in np.flatnonzero(mistyped[when] & ~np.isnan(values)).tolist():
            if int(series[index]) not in problems:
                row, text = table.rows[index % height], roles.time.texts[when[index]]
                problems[int(series[index])] = _NOT_A_PERIOD.format(row=row, text=text[:60])

    by_column = bool(table.across) and roles.when.shape[-1] == 1
    places = table.rows
    if by_column:
        places = np.flatnonzero([column in table.across for column in table.columns]).astype(np.int32)[:, None] + 1
    return Observations(
        names=_names(roles, groups, measures),
        periods=roles.periods,
        series=series,
        when=when,
        values=values,
        places=_each_value(places, width, height),
        place_word=COLUMNS if by_column else ROWS,
        drivers={
            column.name: np.tile(read.values, width)
            for column, read in zip(columns[width:], numbers[width:], strict=True)
        },
        labels=_labels(roles, groups, measures),
        weather=tuple(column.name for name, column in roles.drivers.items() if name in spec.weather),
        measures=[] if table.across or roles.is_grid else [column.name for column in roles.values],
        problems=problems,
        as_listed=not roles.is_grid,
        unwanted=unwanted,
    )


def _after_end(
    periods: Periods, when: Codes, values: NDArray[np.float64], spec: DataSpec, notes: list[str]
) -> NDArray[np.bool_] | None:
    if not (late := after_end(periods, spec)).any():
        return None
    if not np.isnan(values[late[when]]).all():
        notes.append(_AFTER_END.format(end=spec.end))
    return late[when]


def _fault(text: str, place: Text, numbers: Numbers, spec: DataSpec) -> Text:
    if numbers.units and (number := parse_number(text)) and number.unit:
        others = some([unit or _NO_UNIT for unit in numbers.units if unit != number.unit])
        return _MIXED_UNITS.format(text=text[:60], place=place, others=others)
    return _NOT_A_NUMBER.format(text=text[:60], place=place, choices=[[*spec.missing, text]])


def _each_value(cells: Codes, width: int, height: int) -> Codes:
    return np.broadcast_to(cells, (width, height)).reshape(-1)


def _names(roles: Roles, groups: Codes, measures: list[str]) -> list[str]:
    names = group_names(roles.keys, groups)
    if len(measures) > 1:
        one = len(names) == 1
        names = [measure if one else f"{name} / {measure}" for name in names for measure in measures]
    elif not roles.keys:
        # One series cut from a long table is better named by its own label than by `Value`.
        constant = [column.texts[0] for column in roles.labels if len(column.distinct) == 1 and column.texts[0]]
        names = constant[:1] if constant and (not measures[0] or is_value_name(measures[0])) else measures
    if names == [""]:
        return [roles.table.title if re.fullmatch(r"[^:：=]{1,60}", roles.table.title) else DEFAULT_NAME]
    return made_unique(names if all(names) else [name or DEFAULT_NAME for name in names])


def _labels(roles: Roles, groups: Codes, measures: list[str]) -> list[Column]:
    rows = np.repeat(first_rows(groups), len(measures))
    labels = [
        column.take(rows) for column in roles.labels if column in roles.keys or is_constant_within(column, groups)
    ]
    measure = np.tile(np.arange(len(measures)), count(groups))
    labels.append(Column.of_texts("", measures, measure))
    if len(measures) == len(roles.values):
        for level in range(max(len(column.aliases) for column in roles.values)):
            aliases = ["".join(column.aliases[level : level + 1]) for column in roles.values]
            labels.append(Column.of_texts("", aliases, measure))
    return labels


def melt_lists(cells: Column, lengths: list[int], spec: DataSpec, notes: list[str]) -> Observations:
    """Series given as bare lists, one after another in `cells`."""
    (numbers,) = read_numbers([cells], spec, None, notes)
    series: NDArray[np.int32] = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    starts = (np.cumsum(lengths) - lengths).astype(np.int32)
    when = np.arange(len(series), dtype=np.int32) - starts[series]
    periods = Periods.of(Kind.COUNT, np.arange(1, max(lengths, default=0) + 1))
    if (unwanted := _after_end(periods, when, numbers.values, spec, notes)) is not None:
        numbers = numbers._replace(unreadable=numbers.unreadable[~unwanted[numbers.unreadable]])
    return Observations(
        names=[DEFAULT_NAME] if len(lengths) == 1 else list(map(str, range(1, len(lengths) + 1))),
        periods=periods,
        series=series,
        when=when,
        values=numbers.values,
        places=when,
        problems=_list_problems(cells, numbers, series, when, spec),
        unwanted=unwanted,
    )


def _list_problems(cells: Column, numbers: Numbers, series: Codes, when: Codes, spec: DataSpec) -> dict[int, str]:
    _, firsts = np.unique(series[numbers.unreadable], return_index=True)
    return {
        int(series[row]): _fault(cells.text_at(row), _POSITION.format(position=when[row] + 1), numbers, spec)
        for row in numbers.unreadable[firsts].tolist()
    }
