"""Giving each column of a table its role."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from greychain.data.cells.parts import joined, suffix, unit_of_numbers
from greychain.data.cells.periods import Periods
from greychain.data.cells.stamps import Kind, readings
from greychain.data.layout.finder import LAYOUT_CHOICES, SHORTEST_SERIES
from greychain.data.names import is_key_name, is_remark_name, is_time_name, some, time_unit
from greychain.data.roles import keys as key_rules
from greychain.data.roles import rows as row_rules
from greychain.data.roles.time import find_time, is_counter
from greychain.data.roles.values import grid_parts, value_columns
from greychain.data.spec import DataSpec
from greychain.data.table import Codes, Column, Table, count
from greychain.errors import DataError
from greychain.text import Text

_DOWN = Text("Time runs down, in {time}.", zh="时间自上而下排列，位于 {time}。")
_ACROSS = Text("Time runs across, with a row for each series.", zh="时间横向排列，每行一个序列。")
_GRID = Text(
    "The table is read as a grid: its rows and columns together give the period.",
    zh="表格按二维表读取：行与列共同确定时间。",
)
_UNUSED = Text("Columns that are not used: {names}.", zh="未使用的列：{names}。")


@dataclass
class Roles:
    table: Table
    values: list[Column]
    keys: list[Column]
    labels: list[Column]  # the keys, and other columns that describe a series
    time: Column  # a cell for each row, for each value column, or for each value in turn
    periods: Periods  # of the distinct cells of `time`
    when: Codes  # of the shape (value columns, rows), or one that broadcasts to it
    measures: list[str]  # what each value column adds to the series' name
    drivers: dict[str, Column] = field(default_factory=dict)


def assign_roles(table: Table, spec: DataSpec, notes: list[str], every_column: bool = False) -> Roles:
    if not len(table.rows) or not table.columns:
        raise DataError("The table has no rows.")
    if spec.layout == "across" and not table.across:
        first = next((index for index, column in enumerate(table.columns) if column.is_numeric), 0)
        numbers = [column for column in table.columns[first:] if not any(map(column.is_called, spec.series))]
        table.across = {column: str(number) for number, column in enumerate(numbers, 1)}
        for column in numbers:
            column.name = ""
    return _across(table, spec, notes) if table.across else _down(table, spec, notes, every_column)


def _across(table: Table, spec: DataSpec, notes: list[str]) -> Roles:
    values = list(table.across)
    others = [column for column in table.columns if column not in table.across and not column.is_empty]
    labels = [part for column in others if _describes(column, table, others) for part in key_rules.unpacked(column)]
    named = Table(list(dict.fromkeys(labels + others)), table.rows)
    given = [named.column(name, "series") for name in spec.series]
    headings = list(table.across.values())
    part, unit = _part_rows(headings, [column for column in others if column not in given])
    rows: Codes = np.zeros(len(table.rows), dtype=np.int32)
    if part:
        rows = part.codes
        time = Column.of_texts("", [joined(heading, text, unit) for heading in headings for text in part.texts])
        when = time.codes.reshape(len(values), -1)[:, rows]
        labels = [column for column in labels if column is not part]
    else:
        time = Column.of_texts("", headings)
        when = time.codes[:, None]
    labels = [key_rules.tidied(column, rows) if _is_merged(column, labels) else column for column in labels]
    keys = given or key_rules.needed_keys(labels, rows) or ([] if part else labels[:1])
    if table.stable_names and not given:
        keys = _stable_keys(labels)
    notes.append(_GRID if part else _ACROSS)
    _note_unused([column for column in others if column.is_numeric and column not in [*labels, *keys, part]], notes)
    periods = row_rules.periods_of(time, spec, notes)
    if not part and count(key_rules.group_codes(keys, len(rows))) < len(rows):
        keys = [key_rules.one_for_each_row(keys, len(rows))]
    return Roles(table, values, keys, labels, time, periods, when, [column.name for column in values])


def _describes(column: Column, table: Table, others: list[Column]) -> bool:
    """Whether a column beside the periods names the rows, rather than holding a total or a row number."""
    if not column.is_numeric or column in table.labels:
        return True
    only_numbers = all(other.is_numeric for other in others)
    return only_numbers and column is table.columns[0] if is_counter(column) or only_numbers else (
        key_rules.is_identifier(column)
    )


def _is_merged(column: Column, labels: list[Column]) -> bool:
    """Outer names are written once, above or beside several inner ones."""
    return column is not labels[-1] and bool(column.text_at(0)) and "" in column.texts


def _part_rows(headings: list[str], columns: list[Column]) -> tuple[Column | None, str | None]:
    """The column of months in a month-by-year grid, or of hours under a row of days."""
    stamp = next(iter(readings(headings[0]).values()), None)
    for column in columns if stamp and stamp.kind in (Kind.YEAR, Kind.INSTANT) else ():
        unit = time_unit(column.name) or (unit_of_numbers(column.sample) if is_time_name(column.name) else None)
        endings = [ending for text in column.sample if (ending := suffix(text, unit))]
        fitting = [ending for ending in endings if stamp and ending.startswith(" ") == (stamp.kind == Kind.INSTANT)]
        codes_only = all(text[0] in "Mm" and text[1:].isdecimal() for text in column.sample) and len(endings) < 12
        if len(fitting) > max(len(column.sample) / 2, 1) and (unit or not codes_only):
            return column, unit
    return None, None


def _stable_keys(labels: list[Column]) -> list[Column]:
    candidates = [column for column in labels if not is_remark_name(column.name)]
    return [column for column in candidates if column.name == "unique_id"] or candidates


def _down(table: Table, spec: DataSpec, notes: list[str], every_column: bool) -> Roles:
    values = [table.column(name, "value") for name in spec.value] or table.values
    given = [table.column(name, "series") for name in spec.series]
    given = given or [column for column in table.columns if column.name == "unique_id"][:1]
    drivers = {name: column for name in spec.drivers if (column := table.find(name))}
    if both := [name for name, column in drivers.items() if column in values]:
        raise DataError(f"'{both[0]}' is both the value and a driver. Remove it from `drivers` (--drivers).")
    free = [column for column in table.columns if column not in [*values, *given, *drivers.values()]]
    time = find_time(table, free, spec)
    spent = [*time.sources, *time.repeats] if time else [column for column in free if is_time_name(column.name)]
    free = [column for column in free if column not in spent]
    numeric = [column for column in free if column.is_numeric and column not in table.labels]
    if len(numeric) > 1 or values:
        numeric = [column for column in numeric if not is_counter(column) and not key_rules.is_identifier(column)]
    labels = [column for column in free if column not in numeric and not column.is_empty]
    labels = [column for column in labels if not is_counter(column) or is_key_name(column.name)]

    own_notes: list[str] = []
    if time:
        periods = row_rules.periods_of(time.periods, spec, own_notes)
        keep = row_rules.rows_with_periods(table, time.periods, periods, [*values, *numeric, *drivers.values()], notes)
    else:
        keep = row_rules.rows_without_totals(table, labels + spent, notes)
    if keep is not None and not keep.all():
        return _down(row_rules.with_rows(table, keep), spec, notes, every_column)
    notes += own_notes

    when = time.periods.codes if time else np.zeros(len(table.rows), dtype=np.int32)
    if given:
        keys = [key_rules.tidied(column, when) for column in given]
    else:
        labels = [part for column in labels for part in key_rules.unpacked(column)]
        labels = [key_rules.tidied(column, when) for column in labels if _could_name(column, table, time)]
        keys = _stable_keys(labels) if table.stable_names else key_rules.needed_keys(labels, when)
        if not time:
            keys = _undated_keys(keys, spent, len(values or numeric), spec, every_column)
        elif not keys and (key := key_rules.numbered_key(numeric + values, when)) and key not in values:
            keys, numeric = [key], [column for column in numeric if column is not key]
    groups = key_rules.group_codes(keys, len(table.rows))

    parts, unit = grid_parts(time, values or [column for column in free if column in numeric or column.is_empty])
    values = parts or values or value_columns(numeric, groups, time, every_column)
    if time and parts:
        texts = [joined(text, column.name, unit) for column in parts for text in time.periods.texts]
        cells = Column.of_texts("", texts)
        periods, when = row_rules.periods_of(cells, spec, notes), cells.codes.reshape(len(parts), -1)[:, when]
        notes.append(_GRID)
    elif time:
        cells = time.periods
        if len(table.columns) > 2 and not spec.time and time.sources[0].name != "ds":
            notes.append(_DOWN.format(time=some([_title(column, table) for column in time.sources])))
    else:
        cells = Column.of_texts("", [""])
        periods, when = row_rules.counted_rows(groups)
    used = {column.name for column in [*values, *keys, *drivers.values(), *(time.sources if time else [])]}
    _note_unused([column for column in table.columns if column.name not in used], notes)
    measures = [""] if parts else [column.name for column in values]
    if not parts and len(values) > 1:
        measures = [name or str(number) for number, name in enumerate(measures, 1)]
    return Roles(table, values, keys, [*keys, *labels], cells, periods, when, measures, drivers)


def _could_name(column: Column, table: Table, time: object) -> bool:
    """A column with blanks names series only as merged cells do: from its first row on, ahead of the numbers."""
    if "" not in column.texts or column not in table.columns:
        return True
    ahead = not all(other.is_numeric is False or other is column for other in table.columns[table.columns.index(column) :])
    return ahead and bool(column.text_at(0))


def _undated_keys(keys: list[Column], time_named: list[Column], width: int, spec: DataSpec, lenient: bool) -> list[Column]:
    """Without dates, a column whose cells never repeat labels the rows: it cannot split them into series."""
    if spec.time or spec.layout:
        return [key for key in keys if 2 * len(key.distinct) <= len(key.cells)]
    for column in [*time_named, *keys][:1]:
        row_rules.refuse_unread_periods(column)
    repeating = [key for key in keys if 2 * len(key.distinct) <= len(key.cells) and not all(map(suffix, key.sample))]
    if keys and not repeating and not time_named and width >= SHORTEST_SERIES and not lenient:
        if not all(map(suffix, keys[0].sample)):
            raise DataError(f"The table has names down its side and across its top, but no periods. {LAYOUT_CHOICES}")
    return repeating


def _title(column: Column, table: Table) -> str:
    return f"'{column.name}'" if column.name else f"#{table.columns.index(column) + 1}"


def _note_unused(columns: list[Column], notes: list[str]) -> None:
    if names := [column.name for column in columns if column.name]:
        notes.append(_UNUSED.format(names=some(names, 10)))
