"""The roles in a table with a column for each period."""

from __future__ import annotations

import re

import numpy as np

from greychain.basics.text import Text
from greychain.reading.cells.conventions import joined_in_turn
from greychain.reading.cells.parts import suffix, unit_of_numbers
from greychain.reading.cells.qualifiers import standing_of
from greychain.reading.cells.stamps import Kind, readings, simplified, split_year
from greychain.reading.names import is_time_name, time_unit
from greychain.reading.roles import keys as key_rules
from greychain.reading.roles.roles import GRID, Roles, note_unused
from greychain.reading.roles.rows import periods_of
from greychain.reading.roles.standing import in_headings, in_periods
from greychain.reading.roles.time import is_counter
from greychain.reading.spec import DataSpec
from greychain.reading.table import Codes, Column, Table, count

_ACROSS = Text("Time runs across, with a row for each series.", zh="时间横向排列，每行一个序列。")


def count_across(table: Table, spec: DataSpec) -> None:
    """Take the columns of numbers as periods 1, 2, 3, whatever their headings."""
    first = next((index for index, column in enumerate(table.columns) if column.is_numeric), 0)
    numbers = [one for one in table.columns[first:] if not any(map(one.is_called, spec.series))]
    numbers = [one for one in numbers if one.is_numeric or one.is_empty]
    table.across = {column: str(number) for number, column in enumerate(numbers, 1)}
    for column in numbers:
        column.name = ""


def roles_across(table: Table, spec: DataSpec, notes: list[str]) -> Roles:
    values = list(table.across)
    others = [column for column in table.columns if column not in table.across and not column.is_empty]
    labels = [part for column in others if _describes(column, table, others) for part in key_rules.unpacked(column)]
    named = Table(list(dict.fromkeys(labels + others)), table.rows)
    given = [named.column(name, "series") for name in spec.series if not spec.unkeyed]
    headings, first = list(table.across.values()), table.columns.index(values[0])
    part, unit = _part_rows(
        headings, [column for column in others if column not in given and _may_be_parts(column, others)]
    )
    rows: Codes = np.zeros(len(table.rows), dtype=np.int32)
    if part:
        rows, wholes = part.codes, [heading for heading in headings for _ in part.texts]
        time = Column.of_texts("", joined_in_turn(wholes, part.texts * len(headings), unit, notes))
        when = time.codes.reshape(len(values), -1)[:, rows]
        labels = [column for column in labels if column is not part]
    else:
        time = Column.of_texts("", headings)
        when = time.codes[:, None]
    merged = {column: key_rules.tidied(column, rows) for column in labels if part or _is_merged(column, labels)}
    labels = [merged.get(column, column) for column in labels]
    keys = [merged.get(column, column) for column in given] or key_rules.chosen_keys(table, labels, rows)
    if not part:
        keys = keys or labels[:1]
        if count(key_rules.group_codes(keys, len(rows))) < len(rows):
            keys = [key_rules.one_for_each_row(keys, len(rows))]
    notes.append(GRID if part else _ACROSS)
    unused = [column for column in others if column.is_numeric and column not in [*labels, *keys, part]]
    note_unused(
        table,
        unused,
        [one for one in unused if table.columns.index(one) > first or re.search(r"\d\d", one.name)],
        notes,
    )
    labels += [column for column in unused if table.columns.index(column) < first and keys]
    periods = periods_of(time, spec, notes)
    cells, beside = zip(*(table.written.get(column, (table.across[column], "")) for column in values), strict=True)
    remarks = in_headings(list(cells)) + in_headings(list(beside), standing_of) + (in_periods(part) if part else [])
    return Roles(table, values, keys, labels, time, periods, when, [column.name for column in values], remarks=remarks)


def _describes(column: Column, table: Table, others: list[Column]) -> bool:
    """Whether a column beside the periods names the rows, rather than holding a total or a row number."""
    if not column.is_numeric or column in table.labels:
        return True
    if all(other.is_numeric for other in others):
        return column is table.columns[0]
    return not is_counter(column) and key_rules.is_identifier(column) and not _has_words(others, column)


def _has_words(columns: list[Column], code: Column) -> bool:
    """Whether some column of words names the rows as well as their numeric code does."""
    return any(not column.is_numeric and len(column.distinct) >= len(code.distinct) for column in columns)


def _is_merged(column: Column, labels: list[Column]) -> bool:
    """Outer names are written once, above or beside several inner ones."""
    return column is not labels[-1] and bool(column.text_at(0)) and "" in column.texts


def _part_rows(headings: list[str], columns: list[Column]) -> tuple[Column | None, str | None]:
    """The column of months in a month-by-year grid, or of hours under a row of days."""
    stamp = next(iter(readings(headings[0]).values()), None)
    kind = Kind.YEAR if split_year(simplified(headings[0])) else stamp.kind if stamp else None
    for column in columns if kind in (Kind.YEAR, Kind.INSTANT) else ():
        unit = time_unit(column.name) or _unit_of_cells(column)
        endings = [ending for text in column.sample if (ending := suffix(text, unit))]
        fitting = [ending for ending in endings if ending.startswith(" ") == (kind == Kind.INSTANT)]
        may_be_names = (
            not unit and len(endings) < 12 and all(text[0] in "Mm" and text[1:].isdecimal() for text in column.sample)
        )
        if len(fitting) > max(len(column.sample) / 2, 1) and not may_be_names:
            return column, unit
    return None, None


def _unit_of_cells(column: Column) -> str | None:
    """1 to 12 under a blank corner, or one such as `month/year`, are months."""
    unit = unit_of_numbers(column.sample)
    may_be_months = not column.name or "month" in map(time_unit, re.split(r"[\\/]", column.name))
    return unit if is_time_name(column.name) or (unit == "month" and may_be_months) else None


def _may_be_parts(column: Column, others: list[Column]) -> bool:
    """Numbers with no heading, beside the names of the rows, only count those rows."""
    return bool(column.name) or not column.is_numeric or all(other.is_numeric for other in others)
