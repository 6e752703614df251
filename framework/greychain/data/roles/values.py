"""Choosing the columns of numbers to read."""

from __future__ import annotations

from greychain.data.cells.parts import suffix, unit_of_numbers
from greychain.data.cells.stamps import Kind, readings
from greychain.data.names import is_value_name, some
from greychain.data.roles.keys import is_constant_within
from greychain.data.roles.time import Time
from greychain.data.spec import option
from greychain.data.table import Codes, Column, count
from greychain.errors import DataError


def grid_parts(time: Time | None, columns: list[Column]) -> tuple[list[Column], str | None]:
    """The columns of a year-by-month or day-by-hour grid, and the unit of their headings if those are bare numbers."""
    if time is None or len(columns) < 2:
        return [], None
    stamps = [stamp for text in time.periods.sample[:20] for stamp in readings(text).values()]
    kinds = {stamp.kind for stamp in stamps if not stamp.seconds}
    unit = unit_of_numbers([column.name for column in columns])
    by_clock = kinds == {Kind.INSTANT}
    if (kinds != {Kind.YEAR} and not by_clock) or (unit == "hour") != by_clock:
        unit = None
    endings = {column: suffix(column.name, unit) for column in columns}
    parts = [column for column, ending in endings.items() if ending and ending.startswith(" ") == by_clock]
    if (kinds != {Kind.YEAR} and not by_clock) or len(parts) < 2 or 2 * len(parts) <= len(columns):
        return [], None
    # Quarterly totals may stand among the months.
    months = [column for column in parts if "Q" not in str(endings[column]) and "H" not in str(endings[column])]
    parts = months or parts
    names = [column.name.lower() for column in parts]
    if all(name[0] == "m" and name[1:].isdecimal() for name in names) and len(parts) not in (12, 13):
        return [], None  # M1, M2 and M3 are meters, models or money
    return parts, unit


def value_columns(numeric: list[Column], groups: Codes, time: Time | None, every: bool) -> list[Column]:
    """Every column of a wide table, or the one column of a long table."""
    if not numeric:
        raise DataError(
            f"No column of numbers was found beside the periods. Name one with {option('value')}, or, if the periods "
            f"are really the values, set {option('time', 'none')}."
        )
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
    raise DataError(
        f"Several columns could be the values: {some([column.name for column in varying], 20)}. "
        f"Name one, or more, with {option('value')}."
    )
