"""Finding the column, or the columns, that say when each row is."""

from __future__ import annotations

import re
from typing import NamedTuple

from greychain.basics.errors import DataError
from greychain.reading.advice import Advice
from greychain.reading.cells.conventions import completed, full_year, joined_in_turn, rewritten
from greychain.reading.cells.evidence import Evidence, evidence_of_time
from greychain.reading.cells.parts import OF_DAY, month_or_quarter, suffix, unit_of_numbers
from greychain.reading.cells.periods import CENTURY
from greychain.reading.cells.stamps import Kind, is_period, readings
from greychain.reading.names import is_counter_name, is_time_name, is_total, is_value_name, some, time_unit
from greychain.reading.roles.rows import may_be_periods
from greychain.reading.spec import DataSpec
from greychain.reading.table import SAMPLE, Column, Table, as_text, count, first_rows, paired

_FINER_UNITS = ("quarter", "month", "week", "day")
_SLOT = "(?i)period|interval|(time|load).?block|slot|^(he|hh|sp)$|时段|時段|時刻|コマ"
_SEVERAL = Advice(
    "Several columns hold periods: {names}. Name the right one with `time: NAME`.",
    zh="有多列都是时间：{names}。请用 `time: NAME` 指定一列。",
)


class Time(NamedTuple):
    periods: Column  # a whole period for each row
    sources: list[Column]  # the columns that it is made from
    repeats: list[Column]  # others that say the same, such as an end date

    @property
    def columns(self) -> list[Column]:
        return [*self.sources, *self.repeats]


def find_time(table: Table, free: list[Column], spec: DataSpec, notes: list[str]) -> Time | None:
    """`free` are the columns to which the spec gives no other role."""
    if spec.undated:
        return None
    if spec.time:
        given = [table.column(name, "time") for name in spec.time]
        main = max(given, key=lambda column: (_holds_periods(column), time_unit(column.name) == "year"))
        parts = sorted((column for column in given if column is not main), key=_fineness)
    elif found := _main_column(table, free):
        main, parts = found, []
    else:
        return None
    periods = _with_full_years(main, table, notes)
    parts = parts or _parts(periods, main, free)
    periods = completed(periods.filled_down() if parts else periods)
    for part in parts:
        periods = _joined(periods, part if part is parts[-1] else part.filled_down(), notes)
    others = [column for column in free if column is not main and column not in parts]
    repeats = [column for column in others if _tells_time(column)]
    return Time(periods, [main, *parts], repeats)


def _tells_time(column: Column) -> bool:
    """`outage time` is a measure, though its name is like that of a column of periods."""
    if not is_time_name(column.name):
        return not column.is_numeric and _evidence(column).written
    return not column.is_numeric or bool(time_unit(column.name)) or _counts_rows(column) or _holds_periods(column)


def _with_full_years(main: Column, table: Table, notes: list[str]) -> Column:
    """Years such as 19, 108 or 2562 must be spelt out before months or quarters can join them."""
    if time_unit(main.name) != "year" or not all(re.fullmatch(r"\d\d?|1[01]\d|25\d\d", text) for text in main.sample):
        return main
    if not any(
        time_unit(other.name) in ("month", "quarter") or month_or_quarter(other.name) for other in table.columns
    ):
        return main
    notes.append(CENTURY.format(text=main.sample[0], year=full_year(main.sample[0])))
    return Column.of_texts(
        main.name, [full_year(text) if text.isdecimal() else text for text in main.texts], main.codes
    )


def _joined(whole: Column, part: Column, notes: list[str]) -> Column:
    codes = paired(whole.codes, part.codes)
    rows, unit = first_rows(codes), _unit(part)
    wholes, parts = ([column.texts[code] for code in column.codes[rows].tolist()] for column in (whole, part))
    return Column.of_texts(whole.name, joined_in_turn(wholes, parts, unit, notes), codes)


def _evidence(column: Column) -> Evidence:
    if column.cells.dtype.kind == "M":
        return Evidence.WRITTEN
    # The first cells rule most columns out, and finding the distinct cells of a long column of values is slow.
    head = list(filter(None, map(as_text, column.cells[:20].tolist()))) if column.holds_floats else column.sample[:20]
    if 2 * sum(map(is_period, rewritten(head, True, []))) < len(head) and not any(map(suffix, head)):
        return Evidence.NONE
    return evidence_of_time(completed(column).sample) if head else Evidence.NONE


def _holds_periods(column: Column) -> bool:
    """Whether a column that is meant as time holds whole periods, rather than parts or counts."""
    if column.cells.dtype.kind == "M":
        return True
    texts = rewritten(completed(column).sample, True, [])
    return 2 * sum(map(is_period, texts)) >= len(texts) > 0


def is_counter(column: Column) -> bool:
    return is_counter_name(column.name) and column.is_numeric and _counts_rows(column)


def _counts_rows(column: Column) -> bool:
    texts = [text for text in column.sample if text[0].isdigit()]
    start = 0 if "0" in texts else 1
    return len(texts) > 1 and set(texts) == {str(start + number) for number in range(len(texts))}


def _main_column(table: Table, free: list[Column]) -> Column | None:
    if ds := [column for column in free if column.name == "ds"]:
        return ds[0]
    filled = [column for column in free if not column.is_empty]
    named = [column for column in filled if is_time_name(column.name)]
    if dated := list(filter(_holds_periods, named)):
        return _finest(dated + [c for c in filled if not c.is_numeric and c not in named and _evidence(c).written])
    evidence = {column: _evidence(column) for column in filled[:SAMPLE] if not is_value_name(column.name)}
    if written := [column for column, strength in evidence.items() if strength.written and len(column.distinct) > 1]:
        return _finest(written)
    numeric = [column for column in table.columns if column.is_numeric]
    if len(numeric) > 1:
        for column, strength in evidence.items():
            if (strength and column is numeric[0]) or (strength.unbroken and is_period(column.sample[0])):
                return column
    counts = [column for column in named if column.is_numeric or re.search(r"\d", column.sample[0])]
    counts = [column for column in counts if not all(map(suffix, column.sample))]
    counts.sort(key=lambda column: time_unit(column.name) != "year")
    if counts or len(numeric) < 2 or any(map(may_be_periods, filled[:SAMPLE])):
        return next(iter(counts), None)
    return next(filter(is_counter, reversed(filled)), None)


def _finest(columns: list[Column]) -> Column:
    """Of several columns of periods, the one from which the others follow."""
    finest = max(columns, key=lambda column: len(column.distinct)) if len(columns) > 1 else columns[0]
    names = [column.name for column in columns if column.name]
    for column in columns:
        if column is finest:
            continue
        if is_time_name(column.name) and count(paired(finest.codes, column.codes)) > len(finest.distinct):
            raise DataError(_SEVERAL.format(names=some(names), choices=names))
    return finest


def _unit(part: Column) -> str | None:
    named, counted = time_unit(part.name), unit_of_numbers(part.sample)
    return counted if named == "hour" and counted in OF_DAY else named or counted


def _fineness(part: Column) -> int:
    if _unit(part) in OF_DAY:
        return 4
    if (unit := time_unit(part.name)) in _FINER_UNITS:
        return _FINER_UNITS.index(unit)
    ending = next(filter(None, map(suffix, part.sample)), "")
    return 4 if ending.startswith(" ") else 0 if "Q" in ending else 1


def _is_part(column: Column, beside: bool) -> bool:
    unit = time_unit(column.name)
    if column.holds_floats and not (unit or beside):
        return False
    if not unit and beside and (is_time_name(column.name) or column.name.upper() in ("", "Q", "M")):
        unit = unit_of_numbers(column.sample)
    elif beside and re.search(_SLOT, column.name) and _unit(column) in OF_DAY:
        unit = _unit(column)
    texts = [text for text in column.sample if not is_total(text)]
    return 2 * sum(suffix(text, unit) is not None for text in texts) > len(texts)


def _parts(periods: Column, main: Column, free: list[Column]) -> list[Column]:
    """The month, day and hour columns that make a column of years or days finer."""
    first = periods.sample[:20] if any(column is not main for column in free) else []
    stamps = [stamp for text in rewritten(first, True, []) for stamp in readings(text).values()]
    if not stamps or any(stamp.seconds for stamp in stamps):
        return []
    kind = max(stamp.kind for stamp in stamps)
    recurs = 2 * len(main.distinct) <= len(main.cells) + 1
    after = free[free.index(main) + 1 :][:1] if main in free and recurs else []
    parts: dict[int, Column] = {}
    for column in free[:SAMPLE]:
        if column is not main and _is_part(column, column in after):
            parts.setdefault(_fineness(column), column)
    if kind == Kind.YEAR:
        wanted = [1, 3, 4] if {1, 3} <= parts.keys() else [1] if 1 in parts else [2] if 2 in parts else [0]
    else:
        wanted = {Kind.MONTH: [3, 4] if 3 in parts else [], Kind.INSTANT: [4]}.get(kind, [])
    return [parts[level] for level in wanted if level in parts]
