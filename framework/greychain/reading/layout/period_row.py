"""Finding a row of headings that are periods."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from greychain.reading.cells.conventions import completed, rewritten
from greychain.reading.cells.evidence import Evidence, evidence_of_time
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.parts import month_or_quarter
from greychain.reading.cells.stamps import count_in, is_period
from greychain.reading.layout.grid import NUMBER, PERIOD, TEXT, Grid, are_periods
from greychain.reading.names import is_counter_name, is_key_name, is_summary, is_time_name, time_unit
from greychain.reading.table import SAMPLE, Column


class Headings(NamedTuple):
    """What a row says about each column. Both lists are blank above a column of names."""

    evidence: Evidence
    periods: list[str]
    measures: list[str]  # the `sales` of `sales 2020`


NO_PERIODS = Headings(Evidence.NONE, [], [])


def read_headings(texts: list[str], dated_down: bool) -> Headings:
    """Where a column holds periods too, `sales 2020` and `March` are taken for names."""
    label = next(filter(None, texts), "")
    found = _written_periods(texts, is_time_name(label))
    if found.evidence or dated_down:
        return found
    found = _periods_among_words(texts)
    return found if found.evidence else _months_without_years(texts)


def _written_periods(headings: list[str], named: bool) -> Headings:
    if named or re.fullmatch(r"25\d\d", headings[-1]):  # Buddhist years, if they run in turn
        headings = rewritten(headings, True, [])
    first = next((column for column, text in enumerate(headings) if is_period(text)), None)
    if first is None:
        return NO_PERIODS
    row = completed(Column.of_texts("", headings[first:]))
    texts = headings[:first] + [row.texts[code] for code in row.codes]
    periods = [text if is_period(text) else "" for text in texts]
    distinct = list(dict.fromkeys(filter(None, periods)))
    stray_numbers = sum(is_number(text) for text, period in zip(texts, periods, strict=True) if not period)
    among_names = len(periods) - periods.count("") < (len(texts) - texts.count("") - 20) / 4
    if len(distinct) < 2 or among_names or stray_numbers > (len(distinct) // 4 if named or first else 0):
        return NO_PERIODS
    evidence = evidence_of_time(distinct[:SAMPLE])
    if stray_numbers and not evidence:
        return NO_PERIODS
    # A mistyped period must be reported, not passed over as a column of names.
    for column, text in enumerate(texts):
        if not periods[column] and re.fullmatch(r"\d\S{2,9}", text) and not is_summary(text) and not _split(text)[0]:
            periods[column] = text
    return Headings(max(evidence, Evidence(named)), periods, [""] * len(periods))


def _split(heading: str) -> tuple[str, str]:
    """The period and the words of `sales 2020` or `2020年售电量`."""
    match = re.fullmatch(r"(\D*?)[ _(（]*(\d{4}(?:[-/.年MQq]\d\d?月?|年)?)[ _)）]*(\D*)", heading)
    if not match or not is_period(match[2]):
        return "", ""
    return match[2], f"{match[1]} {match[3]}".strip(" _.-/")


def _periods_among_words(headings: list[str]) -> Headings:
    periods, measures = map(list, zip(*map(_split, headings), strict=True))
    distinct = list(dict.fromkeys(filter(None, periods)))
    enough = 2 if any(map(time_unit, headings[:2])) else 3
    if len(distinct) < enough or periods.count("") > 20 + len(distinct) or any(map(is_number, headings)):
        return NO_PERIODS
    return Headings(min(evidence_of_time(distinct[:SAMPLE]), Evidence.NUMBERS), periods, measures)


def _months_without_years(headings: list[str]) -> Headings:
    """Months or quarters that follow one another are counted from the first."""
    parts = {column: part for column, text in enumerate(headings) if (part := month_or_quarter(text))}
    steps = {(after.number - before.number) % after.in_year for before, after in pairwise(parts.values())}
    if len(parts) < 4 or steps != {1}:
        return NO_PERIODS
    counts = {column: str(count) for count, column in enumerate(parts, 1)}
    return Headings(
        Evidence.NUMBERS_WITH_GAPS, [counts.get(column, "") for column in range(len(headings))], [""] * len(headings)
    )


def counted_headings(headings: list[str]) -> Headings:
    """Headings that count periods, as 1, 2, 3 or t1, t2, t3 do."""
    counts = list(map(count_in, headings))
    numbers = [count for count in counts if count is not None]
    if len(numbers) < 3 or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return NO_PERIODS
    return Headings(
        Evidence.NUMBERS_WITH_GAPS, ["" if count is None else str(count) for count in counts], [""] * len(counts)
    )


class PeriodRow(NamedTuple):
    row: int
    named: bool  # the row starts with a heading such as Year
    headings: Headings

    @property
    def dated(self) -> list[int]:
        return [column for column, period in enumerate(self.headings.periods) if period]


def find_period_row(grid: Grid, dated_down: bool) -> PeriodRow | None:
    """The first row of periods that has numbers below it and few above."""
    kinds = grid.kinds[:SAMPLE]
    numbers_above = np.zeros(kinds.shape[1], dtype=int)
    for row in np.flatnonzero(((kinds >= PERIOD).sum(axis=1) > 1) | ((kinds == TEXT).sum(axis=1) > 2)).tolist():
        if numbers_above.any() and (kinds[row] == NUMBER).sum() > max(are_periods(kinds[row]).sum(), 20):
            break
        texts = grid.texts(row)
        label = next(filter(None, texts))
        headings = read_headings(texts, dated_down)
        if not headings.evidence and not dated_down and not numbers_above.any() and _heads_rows(grid, row, label):
            headings = counted_headings(texts)
        found = PeriodRow(row, is_time_name(label), headings)
        dated = found.dated
        heads = headings.evidence and numbers_above[dated].sum() < len(dated)
        if heads and (grid.kinds[row + 1 :, dated] >= NUMBER).any():
            return found
        numbers_above += kinds[row] == NUMBER
        if (numbers_above > 10).any():
            break
    return None


def _heads_rows(grid: Grid, row: int, label: str) -> bool:
    """Whether a row of 1, 2, 3 would head a table of named rows, rather than being the first of its series."""
    texts = grid.texts(row)
    column = 0 if is_number(label) else texts.index(label)
    if not (grid.kinds[row + 1 :, column] == TEXT).any():
        return False
    is_corner = is_time_name(texts[column]) or is_counter_name(texts[column]) or is_key_name(texts[column])
    return is_corner or not any(map(is_number, texts))
