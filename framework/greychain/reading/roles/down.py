"""The roles in a table with a row for each period."""

from __future__ import annotations

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice
from greychain.reading.cells.clocks import apart_at_clock_changes
from greychain.reading.cells.conventions import joined_in_turn
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.parts import suffix
from greychain.reading.layout.finder import LAYOUT_CHOICES, SHORTEST_SERIES
from greychain.reading.names import is_code_name, is_derived_name, is_key_name, is_remark_name, is_time_name, some
from greychain.reading.roles import keys as key_rules
from greychain.reading.roles import rows as row_rules
from greychain.reading.roles.roles import GRID, Roles, note_unused
from greychain.reading.roles.standing import in_headings, in_labels, in_periods
from greychain.reading.roles.time import find_time, is_counter
from greychain.reading.roles.values import grid_parts, underived, value_columns
from greychain.reading.spec import TWO_ROLES, DataSpec
from greychain.reading.table import Codes, Column, Table

_DOWN = Text("Time runs down, in {time}.", zh="时间自上而下排列，位于 {time}。")
_NO_PERIODS = Advice(
    "The table has names down its side and across its top, but no periods. {hint}",
    zh="表格的左侧和顶部都是名称，没有时间。{hint}",
)


def roles_down(table: Table, spec: DataSpec, notes: list[str], every_column: bool) -> Roles:
    values = [table.column(name, "value") for name in spec.value] or table.values
    given = [table.column(name, "series") for name in spec.series if not spec.unkeyed]
    given = given or [column for column in table.columns if column.name == "unique_id"][:1]
    drivers = {name: column for name in spec.inputs if (column := table.find(name))}
    if both := [name for name, column in drivers.items() if column in values]:
        raise DataError(TWO_ROLES.format(name=both[0], one="value", other=spec.inputs[both[0]]))
    taken = {*values, *given, *drivers.values()}
    time_notes: list[str] = []
    time = find_time(table, [column for column in table.columns if column not in taken], spec, time_notes)
    spent = time.columns if time else [c for c in table.columns if c not in taken and is_time_name(c.name)]
    free = [column for column in table.columns if column not in taken and column not in spent]
    numeric, labels = _numbers_and_labels(table, free, values)

    if time:
        cells, periods, when = time.periods, row_rules.periods_of(time.periods, spec, time_notes), time.periods.codes
        keep = row_rules.rows_with_periods(table, cells, periods, [*values, *numeric, *drivers.values()], notes)
    else:
        cells, when = Column.of_texts("", [""]), np.zeros(len(table.rows), dtype=np.int32)
        keep = row_rules.rows_without_totals(table, labels + spent, notes)
    if keep is not None and not keep.all():
        return roles_down(table.take(keep), spec, notes, every_column)
    notes += time_notes

    if given or spec.unkeyed:
        keys = [key_rules.tidied(column, when) for column in given]
    else:
        slots = apart_at_clock_changes(periods, when) if time else when
        labels = [part for column in labels for part in key_rules.unpacked(column)]
        labels = [key_rules.tidied(column, when) for column in labels if _could_name(column, table)]
        keys = key_rules.chosen_keys(table, labels + table.sections, slots)
        if not time:
            if len(numeric) > 1 and not (spec.time or every_column):
                row_rules.refuse_countdown(numeric[0])
            keys = _undated_keys(keys, spent + labels, len(values or numeric), spec, every_column)
        elif not keys and (key := key_rules.numbered_key(numeric, len(numeric + values), slots)):
            keys, numeric = [key], [column for column in numeric if column is not key]
    groups = key_rules.group_codes(keys, len(table.rows))

    measured = set(numeric)
    candidates = values or [column for column in free if column in measured or column.is_empty]
    parts, unit = grid_parts(time, candidates, spec) if time and not every_column else ({}, None)
    derived: list[Column] = []
    if not (parts or values or every_column or spec.select):
        names = [column.name for column in numeric]
        ordinary = [numeric[position] for position in underived(names, list(map(is_derived_name, names)), notes)]
        derived, numeric = list(set(numeric) - set(ordinary)), ordinary
    values = list(parts) or values or value_columns(table, numeric, groups, time, every_column)
    if parts:
        cells, when = _crossed(cells, list(parts.values()), unit, notes)
        periods = row_rules.periods_of(cells, spec, notes)
    elif not time:
        periods, when = row_rules.counted_rows(groups)
    elif not spec.time and (len(time.columns) > 1 or not is_time_name(time.sources[0].name)):
        notes.append(_DOWN.format(time=some([table.title_of(column) for column in time.sources])))
    used = {*values, *derived, *drivers.values(), *(time.sources if time else [])}
    unused = [column for column in table.columns if column not in used and all(column.name != k.name for k in keys)]
    doubtful = [one for one in unused if (one in numeric or _has_numbers(one)) and not (spec.value or suffix(one.name))]
    note_unused(table, unused, [one for one in doubtful if not key_rules.is_constant_within(one, groups)], notes)
    measures = [column.name or (str(number) if len(values) > 1 else "") for number, column in enumerate(values, 1)]
    remarks = in_headings(list(parts.values()))
    if time:
        merged = [column.filled_down() for column in time.sources[:-1]]
        remarks += [found for column in [*merged, time.sources[-1]] for found in in_periods(column)]
        beside = [column for column in free if column in unused and not column.is_numeric]
        remarks += [found for column in beside for found in in_labels(column)]
    measures = [""] if parts else measures
    labels += [column for column in numeric if keys and column in unused]  # a region may have just a number
    return Roles(table, values, keys, [*keys, *labels], cells, periods, when, measures, drivers, remarks)


def _numbers_and_labels(table: Table, free: list[Column], values: list[Column]) -> tuple[list[Column], list[Column]]:
    """Row numbers are neither, and digits under a heading such as `id` are labels."""
    numeric = [column for column in free if column.is_numeric and column not in table.labels]
    if len(numeric) > 1 or values:
        numeric = [column for column in numeric if not is_counter(column) and not _names_series(column)]
    measured = set(numeric)
    labels = [column for column in free if column not in measured and not column.is_empty]
    labels = [column for column in labels if not is_counter(column) or is_key_name(column.name)]
    return numeric, sorted(labels, key=lambda column: column.is_numeric)  # words make better names than codes


def _has_numbers(column: Column) -> bool:
    """Too few to make it a column of numbers, among cells such as `ca. 40`."""
    return not column.is_numeric and any(map(is_number, column.sample)) and not is_remark_name(column.name)


def _names_series(column: Column) -> bool:
    """Under `area` or `meter`, numbers that never recur are values."""
    return key_rules.is_identifier(column) and (is_code_name(column.name) or len(column.distinct) < len(column.cells))


def _crossed(rows: Column, parts: list[str], unit: str | None, notes: list[str]) -> tuple[Column, Codes]:
    """The periods of a grid's cells."""
    texts = joined_in_turn(rows.texts * len(parts), [part for part in parts for _ in rows.texts], unit, notes)
    cells = Column.of_texts("", texts)
    notes.append(GRID)
    return cells, cells.codes.reshape(len(parts), -1)[:, rows.codes]


def _could_name(column: Column, table: Table) -> bool:
    """A column with blanks names series only as merged cells do: from its first row on, ahead of the numbers."""
    if column not in table.columns or "" not in column.texts:
        return True
    after = table.columns[table.columns.index(column) + 1 :]
    return bool(column.text_at(0)) and any(other.is_numeric for other in after)


def _undated_keys(keys: list[Column], labels: list[Column], width: int, spec: DataSpec, lenient: bool) -> list[Column]:
    """Without dates, a column whose cells never repeat labels the rows: it cannot split them into series."""
    repeating = [key for key in keys if 2 * len(key.distinct) <= len(key.cells)]
    if spec.time or spec.layout or lenient:
        return repeating
    for column in labels:
        row_rules.refuse_unread_periods(column)
    repeating = [key for key in repeating if not all(map(suffix, key.sample))]
    in_turn = any(is_time_name(column.name) or all(map(suffix, column.sample)) for column in labels)
    if keys and not repeating and not in_turn and width >= SHORTEST_SERIES:
        raise DataError(_NO_PERIODS.format(hint=LAYOUT_CHOICES))
    return repeating
