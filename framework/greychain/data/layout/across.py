"""Tables with a column for each period."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from greychain.data.cells.conventions import completed
from greychain.data.cells.numbers import is_number
from greychain.data.cells.parts import joined, suffix, unit_of_numbers
from greychain.data.cells.periods import evidence_of_time
from greychain.data.cells.stamps import is_period
from greychain.data.layout.grid import BLANK, MISSING, NUMBER, PERIOD, TEXT, Grid, Rows, are_periods, filled_right
from greychain.data.names import is_footnote, is_time_name, time_unit
from greychain.data.table import SAMPLE, Column, Table
from greychain.errors import DataError


class PeriodRow(NamedTuple):
    row: int
    evidence: int
    named: bool  # the row starts with a heading such as Year
    periods: list[str]  # for each column; blank above the names


def heading_periods(headings: list[str], named: bool = False) -> tuple[int, list[str]]:
    """The evidence that a row of headings holds periods, and those periods with every other heading blanked."""
    first = next((column for column, text in enumerate(headings) if is_period(text)), None)
    if first is None:
        return 0, []
    row = completed(Column.of_texts("", headings[first:]))
    texts = headings[:first] + [row.texts[code] for code in row.codes]
    periods = [text if is_period(text) else "" for text in texts]
    others = [text for text, period in zip(texts, periods, strict=True) if text and not period]
    distinct = list(dict.fromkeys(filter(None, periods)))
    if len(distinct) < 2 or any(map(is_number, others)):
        return 0, []
    # A mistyped period among the others must be reported, not passed over as a column of names.
    last = max(column for column, period in enumerate(periods) if period)
    for column in range(first, last):
        periods[column] = texts[column] if re.match(r"\d", texts[column]) else periods[column]
    return max(evidence_of_time(distinct[:SAMPLE]), int(named)), periods


def counted_headings(headings: list[str]) -> list[str]:
    """Headings that count periods, as 1, 2, 3 or t1, t2, t3 do, with any names before them blanked."""
    matches = [re.fullmatch(r"(?i)(?:[tkp]|period|第)?[ _]?(\d{1,6})[期年天]?", text) for text in headings]
    numbers = [int(match[1]) for match in matches if match]
    if len(numbers) < 3 or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return []
    return [match[1] if match else "" for match in matches]


def find_period_row(grid: Grid) -> PeriodRow | None:
    kinds = grid.kinds[:SAMPLE]
    numbers_above = np.zeros(kinds.shape[1], dtype=int)
    for row in np.flatnonzero((kinds >= PERIOD).any(axis=1) | ((kinds == TEXT).sum(axis=1) > 3)).tolist():
        texts = grid.texts(row)
        label = next(filter(None, texts))
        evidence, periods = heading_periods(texts, is_time_name(label))
        if not evidence and not numbers_above.any() and not is_number(label) and (periods := counted_headings(texts)):
            evidence = int(is_time_name(label) or _labels_are_names(grid, row, texts.index(label)))
        dated = np.array([bool(period) for period in periods] or [False] * len(texts))
        if evidence and numbers_above[dated].sum() < dated.sum() and (grid.kinds[row + 1 :, dated] >= NUMBER).any():
            return PeriodRow(row, evidence, is_time_name(label), periods)
        numbers_above += kinds[row] == NUMBER
        if (numbers_above > 10).any():
            break
    return None


def _labels_are_names(grid: Grid, row: int, column: int) -> bool:
    """Whether a row of 1, 2, 3 heads a table, rather than being the first of its series."""
    is_corner = re.fullmatch(r"(?i)model|name|series|id|unique_id|模型|名称|序号|指标|方法", grid.text(row, column))
    return bool(is_corner or not is_number(grid.texts(row)[-1] or "0")) and (
        grid.kinds[row + 1 :, column] == TEXT
    ).any().item()


def read_across(grid: Grid, found: PeriodRow) -> Table:
    periods, first = _with_parts(grid, found)
    dated = np.array(list(map(bool, periods)))
    has_number = (grid.kinds[:, dated] >= NUMBER).any(axis=1)
    worded = (grid.kinds[:, dated] == TEXT).sum(axis=1) > dated.sum() / 2
    measures: list[list[str]] = []
    while first < len(worded) and not has_number[first] and (grid.kinds[first, dated] == TEXT).any():
        measures.append(grid.texts(first))
        first += 1
    if measures and len(set(filter(None, measures[0][int(dated.argmax()) :]))) > 1:
        # Each period is a merged cell above several measures.
        start = int(dated.argmax())
        merged = zip(filled_right(periods), periods, measures[0], grid.texts(found.row), strict=True)
        periods = [own or (left if measure and not text else "") for left, own, measure, text in merged]
        dated = np.array(list(map(bool, periods)))
        repeats = len(set(periods[start:]) - {""}) < dated.sum()
        measures = measures if repeats else []
    else:
        measures = []
    body = _body(grid, found, first, dated.tolist())
    headings = grid.texts(found.row)
    columns, across = [], {}
    for position, period in enumerate(periods):
        if period:
            columns.append(grid.column(body, position, measures[0][position] if measures else ""))
            across[columns[-1]] = period
        elif (grid.kinds[body, position] != BLANK).any():
            columns.append(grid.column(body, position, headings[position] or grid.text(first - 1, position)))
    table = Table(columns, (body + 1).astype(np.int32), across, grid.separator)
    _tell_repeats_apart(grid, body, table)
    return table


def _with_parts(grid: Grid, found: PeriodRow) -> tuple[list[str], int]:
    """The periods, joined with a row of months or quarters under them; and the next row."""
    below = found.row + 1
    start = next(column for column, period in enumerate(found.periods) if period)
    parts, years = grid.texts(below), filled_right(found.periods)
    spans = len(set(years[start:])) < len(list(filter(None, parts[start:])))
    unit = next(filter(None, map(time_unit, parts[:start])), None) or unit_of_numbers(parts[start:])
    if not spans or 2 * sum(suffix(part, unit) is not None for part in parts[start:]) <= len(parts) - start:
        return found.periods, below
    periods = [joined(year, part, unit) if year and part else "" for year, part in zip(years, parts, strict=True)]
    return [period if is_period(period) else "" for period in periods], below + 1


def _body(grid: Grid, found: PeriodRow, first: int, dated: list[bool]) -> Rows:
    """Rows of values, up to the header of another table."""
    cells = grid.kinds[:, dated]
    labels = grid.kinds[:, : dated.index(True)] != BLANK
    numbers = (cells >= NUMBER).any(axis=1)
    label_columns = labels[first:][numbers[first:]].any(axis=0)
    keep = numbers | ((cells == MISSING).any(axis=1) & ~(cells == TEXT).any(axis=1))
    if label_columns.sum() > 1:
        keep |= labels[:, label_columns].all(axis=1) & (cells == BLANK).all(axis=1)
    keep[:first] = False
    header, header_periods = grid.texts(found.row), are_periods(cells).sum(axis=1)
    after_blank = np.concatenate([[True], (grid.kinds[:-1] == BLANK).all(axis=1)])
    suspects = (header_periods > 1) & ~(cells == NUMBER).any(axis=1)
    suspects |= after_blank & ~numbers & ((cells == TEXT).sum(axis=1) > 1)
    for row in (first + np.flatnonzero(suspects[first:])).tolist():
        texts = grid.texts(row)
        if texts == header:
            keep[row] = False
        elif not numbers[row] or (texts[0] == header[0] and heading_periods(texts)[0] == 2):
            keep[row:] = False
            break
    for row in np.flatnonzero(keep & ((cells != BLANK).sum(axis=1) < 2)):
        keep[row] = not is_footnote(grid.text(row, 0))
    if not keep.any():
        raise DataError(f"No numbers were found under the periods of row {found.row + 1}.")
    return np.flatnonzero(keep)


def _tell_repeats_apart(grid: Grid, body: Rows, table: Table) -> None:
    """Where the same names recur under section headings, the heading becomes part of the name."""
    labels = [column for column in table.columns if column not in table.across]
    if len(labels) != 1 or len(labels[0].distinct) == len(body):
        return
    filled = grid.kinds != BLANK
    headings = np.flatnonzero(filled.sum(axis=1) == 1)
    if len(headings) and headings[0] < body[0]:
        texts = [grid.text(row, int(filled[row].argmax())) for row in headings]
        table.columns.insert(0, Column.of_texts("", texts, np.searchsorted(headings, body) - 1))
