"""Tables with a column for each period."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from greychain.basics.errors import DataError
from greychain.reading.cells.conventions import joined_in_turn
from greychain.reading.cells.parts import suffix, unit_of_numbers
from greychain.reading.cells.qualifiers import standing_of
from greychain.reading.cells.stamps import is_period
from greychain.reading.layout.blocks import heads_plans, section_names
from greychain.reading.layout.grid import BLANK, MISSING, NO_ROWS, NUMBER, TEXT, Grid, Rows, are_periods, filled_right
from greychain.reading.layout.headings import joined_levels
from greychain.reading.layout.period_row import PeriodRow, read_headings
from greychain.reading.names import folded, is_footnote, time_unit
from greychain.reading.table import Column, Table

_MOST_LEVELS = 4  # rows of headings on either side of the periods


def read_across(grid: Grid, found: PeriodRow, notes: list[str]) -> Table:
    """The table under a row of periods, and any bands below it that carry its rows on to other periods."""
    table, following = _band(grid, found, notes)
    while following:
        band, following = _band(grid, following, notes)
        if set(band.across.values()) & set(table.across.values()) or heads_plans(grid, table, band):
            break
        if not (joined := _carried_on(table, band)):
            break
        table = joined
    return table


def _carried_on(table: Table, band: Table) -> Table | None:
    """Rows are matched by name, since a later band may add, drop or move some. None if it is another table."""
    labels = [[one for one in part.columns if one not in part.across and not one.is_numeric] for part in (table, band)]
    names, later = (
        [tuple(folded(one.text_at(row)) for one in own[: min(map(len, labels))]) for row in range(len(part.rows))]
        for part, own in zip((table, band), labels, strict=True)
    )
    if [name[:1] for name in names] == [name[:1] for name in later]:
        names = later = [(str(row),) for row in range(len(names))]
    old, new = ({name: row for row, name in enumerate(own)} for own in (names, later))
    if len(old) < len(names) or len(new) < len(later) or 2 * len(old.keys() & new.keys()) <= min(len(old), len(new)):
        return None
    added = [row for name, row in new.items() if name not in old]
    whole = replace(table, columns=[], across={}, written={}, last_row=band.last_row)
    whole.rows = np.append(table.rows, band.rows[added])
    twins = dict(zip(*labels, strict=False))
    for part, rows, columns in ((table, old, table.columns), (band, new, list(band.across))):
        for column in columns:
            cells = np.append(column.distinct[column.codes], "")[[rows.get(name, -1) for name in old | new]]
            if column in twins:
                cells[len(old) :] = list(map(twins[column].text_at, added))
            whole.columns.append(made := Column(column.name, cells))
            if column in part.across:
                whole.across[made], whole.written[made] = part.across[column], part.written[column]
    return whole


def _band(grid: Grid, found: PeriodRow, notes: list[str]) -> tuple[Table, PeriodRow | None]:
    periods, first = _with_parts(grid, found, notes)
    periods, measures = _with_measures(grid, found, periods, first)
    dated = [column for column, period in enumerate(periods) if period]
    body, following = _body(grid, found, first, dated)
    headings = grid.texts(found.row)
    columns, across, written = [], {}, {}
    cells, remarks = filled_right(headings), _remarks(grid, found.row, range(first, body[0]), dated[0])
    for position, period in enumerate(periods):
        if period:
            columns.append(grid.column(body, position, measures[position]))
            across[columns[-1]] = period
            written[columns[-1]] = ("", "") if measures[position] else (cells[position], remarks[position])
        elif (grid.kinds[body, position] >= (MISSING if headings[position] or position < dated[0] else NUMBER)).any():
            columns.append(grid.column(body, position, headings[position] or grid.text(int(body[0]) - 1, position)))
    labels = [column for column in columns if column not in across and not column.is_numeric]
    if labels and all(len(label.distinct) < len(body) for label in labels):
        columns = [*section_names(grid, body), *columns]
    rows = (body + 1).astype(np.int32)
    return Table(columns, rows, across, written, separator=grid.separator, last_row=int(rows[-1])), following


def _remarks(grid: Grid, row: int, under: range, start: int) -> list[str]:
    """For each column, a heading such as `forecast` over or under its period, merged or not."""
    remarks = [""] * grid.kinds.shape[1]
    for near in (row - 2, row - 1, row + 1, row + 2):
        if (0 <= near < row or near in under) and (grid.kinds[near, start:] == TEXT).any():
            texts = [""] * start + grid.texts(near)[start:]
            merged = near < row or standing_of(texts[start]) is not None
            for column, text in enumerate(filled_right(texts) if merged else texts):
                remarks[column] = text if text and standing_of(text) else remarks[column]
    return remarks


def _with_parts(grid: Grid, found: PeriodRow, notes: list[str]) -> tuple[list[str], int]:
    """The periods, joined with a row of months or quarters under them; and the next row."""
    periods, below, start = found.headings.periods, found.row + 1, found.dated[0]
    cells = filled_right(grid.texts(found.row))
    dated = dict(zip(cells[::-1], periods[::-1], strict=True))  # a heading that is no period ends the year before it
    parts, years = grid.texts(below), [period or dated[cell] for period, cell in zip(periods, cells, strict=True)]
    spans = len(set(years[start:])) < len(list(filter(None, parts[start:])))
    unit = next(filter(None, map(time_unit, parts[:start])), None)
    if not unit and not any(parts[:start]) and 2 * len(set(years[start:])) <= len(parts) - start:
        unit = unit_of_numbers(parts[start:])
    if not spans or 2 * sum(suffix(part, unit) is not None for part in parts[start:]) <= len(parts) - start:
        return periods, below
    joined = joined_in_turn(years[start:], parts[start:], unit, notes)
    kept = [period if part and is_period(period) else "" for period, part in zip(joined, parts[start:], strict=True)]
    return ([""] * start + kept, below + 1) if any(kept) else (periods, below)


def _with_measures(grid: Grid, found: PeriodRow, periods: list[str], below: int) -> tuple[list[str], list[str]]:
    """Where periods recur, the row under them or over them says what each column measures."""
    measures = found.headings.measures
    start = next(column for column, period in enumerate(periods) if period)
    kinds = grid.kinds[below : below + _MOST_LEVELS, start:]
    worded = (np.cumsum((kinds >= NUMBER).any(axis=1)) == 0) & (kinds == TEXT).any(axis=1)
    under = [[""] * start + grid.texts(row)[start:] for row in (below + np.flatnonzero(worded)).tolist()]
    if any(len(set(row) - {""}) > 1 for row in under):
        cells = zip(periods, filled_right(periods), grid.texts(found.row), *under, strict=True)
        merged = [period or (left if any(words) and not text else "") for period, left, text, *words in cells]
        if _recur(merged):
            periods, measures = merged, []
    if _recur(periods) and not any(measures):
        above = [[""] * start + grid.texts(row)[start:] for row in range(max(found.row - _MOST_LEVELS, 0), found.row)]
        levels = [*map(filled_right, above), *map(filled_right, under[:-1]), *under[-1:]]
        dated = [column for column, period in enumerate(periods) if period]
        measures = joined_levels(levels or [[""] * len(periods)], dated, [periods])
    # A share or a growth rate for the last year alone is no series.
    sizes = Counter(measure for measure, period in zip(measures, periods, strict=True) if period)
    if max(sizes.values()) > 2:
        periods = [period if sizes[measure] > 1 else "" for period, measure in zip(periods, measures, strict=True)]
    return periods, measures


def _recur(periods: list[str]) -> bool:
    return len(set(periods) - {""}) < len(list(filter(None, periods)))


def _body(grid: Grid, found: PeriodRow, first: int, dated: list[int]) -> tuple[Rows, PeriodRow | None]:
    """Rows of values, up to the header of another table; and that header, if it holds periods too."""
    cells = grid.kinds[:, dated]
    numbers = np.any(cells >= NUMBER, axis=1)
    numbers[:first] = False
    labels = grid.kinds[:, : dated[0]] != BLANK
    label_columns = np.any(labels[numbers], axis=0)
    named = np.any(labels & (grid.kinds[:, : dated[0]] != MISSING), axis=1)
    keep = numbers | (named & np.any(cells == MISSING, axis=1) & ~np.any(cells == TEXT, axis=1))
    if label_columns.sum() > 1:
        keep |= np.all(labels[:, label_columns], axis=1) & np.all(cells == BLANK, axis=1)
    worded = named & np.all(cells == TEXT, axis=1) & (np.cumsum(numbers) > 0)
    for row in np.flatnonzero(worded).tolist():
        keep[row] |= bool(
            re.match(r"\W?\d|\D{,4} \d[\d.,]*$", grid.text(row, dated[0]))
        )  # mistyped values, to be reported
    keep[:first] = False

    header, following = grid.texts(found.row), None
    after_blank = np.concatenate([[True], grid.filled[:-1] == 0])
    after_numbers = np.cumsum(numbers) > numbers
    suspects = (are_periods(cells).sum(axis=1) > 1) & ~np.any(cells == NUMBER, axis=1)
    suspects |= after_blank & ~numbers & ((cells == TEXT).sum(axis=1) > 1)
    for row in np.flatnonzero(suspects & after_numbers).tolist():
        texts = grid.texts(row)
        if texts == header:
            keep[row] = False
        elif not numbers[row] or _is_another_header(texts, header, dated[0], after_blank[row]):
            keep[row:] = False
            headings = read_headings(texts, dated_down=True)
            below = PeriodRow(row, found.named, headings)
            following = below if headings.evidence and (grid.kinds[row + 1 :, below.dated] >= NUMBER).any() else None
            break
    for row in np.flatnonzero(keep & ((cells != BLANK).sum(axis=1) < 2)).tolist():
        is_heading = not numbers[row] and grid.text(row, 0).endswith((":", "："))
        keep[row] = not (is_heading or is_footnote(grid.text(row, 0)))
    if not (keep & numbers).any():
        raise DataError(NO_ROWS.format())
    # A legend below the table can look like rows of missing values.
    past_numbers = np.arange(len(keep)) > np.flatnonzero(keep & numbers)[-1]
    keep &= np.cumsum(past_numbers & after_blank) == 0
    return np.flatnonzero(keep), following


def _is_another_header(texts: list[str], header: list[str], start: int, after_blank: bool) -> bool:
    """Years as bare numbers could be values, unless they run one by one and the row opens like the first header."""
    same_corner = list(map(folded, texts[:start])) == list(map(folded, header[:start]))
    return (same_corner or after_blank) and read_headings(texts, dated_down=True).evidence.unbroken
