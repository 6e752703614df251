"""Tables with a row for each period."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Caution, Text
from greychain.reading.advice import Advice
from greychain.reading.cells.evidence import Evidence, evidence_of_time
from greychain.reading.layout.blocks import heads_plans, piled, section_names, stacked
from greychain.reading.layout.grid import BLANK, MISSING, NO_ROWS, NUMBER, PERIOD, TEXT, Grid, Rows, are_periods
from greychain.reading.layout.headings import column_names, header_rows, tells_apart
from greychain.reading.names import folded, is_footnote, is_time_name
from greychain.reading.spec import DataSpec
from greychain.reading.table import MARKUP, SAMPLE, Table

_MOST_PAGES = 200  # each costs a pass over the rows below it
_BLANK_LINES = Text(
    "The data have no dates and one column, so an empty line (row {row}) is read as a gap.",
    zh="数据只有一列且没有时间，空行（第 {row} 行）按缺失值读取。",
)
_BESIDE = Caution(
    "The numbers from column {column} on have no heading and stand apart from the table, so they are not read.",
    zh="第 {column} 列起的数字没有表头且与表格分开，未读取。",
)
_RAGGED = Advice(
    "Row {row} has more cells than the {count} headings of row {header}: {cells}. Put a number that contains the "
    "separator in quotes, give every column a heading, or set `separator: CHARACTER` or `range: CELLS`.",
    zh="第 {row} 行的单元格多于第 {header} 行的 {count} 个表头：{cells}。请给含分隔符的数字加引号、补齐表头，或设置 "
    "`separator: CHARACTER` 或 `range: CELLS`。",
)


class Anchor(NamedTuple):
    """The column that looks most like periods. It tells the table's rows from the titles and notes around them."""

    named: bool
    evidence: Evidence
    column: int
    rows: NDArray[np.bool_]  # those that have a period


def find_anchor(grid: Grid, spec: DataSpec) -> Anchor | None:
    wanted, reserved = set(map(folded, spec.time)), set(map(folded, [*spec.value, *spec.inputs]))
    has_number = (grid.kinds >= NUMBER).any(axis=1)
    anchors = []
    for column in range(min(grid.kinds.shape[1], SAMPLE)):
        kinds = grid.kinds[:, column]
        words = {int(row): grid.text(row, column) for row in np.flatnonzero(kinds == TEXT)[:SAMPLE]}
        if reserved & set(map(folded, words.values())):
            continue
        headings = [row for row, text in words.items() if (folded(text) in wanted if wanted else is_time_name(text))]
        dated = are_periods(kinds)
        if headings:
            below = np.arange(len(kinds)) > headings[0]
            dated = below & (dated if 2 * dated[below].sum() >= (kinds[below] >= NUMBER).sum() else kinds >= NUMBER)
        # A year on its own is a title, or a period with no value yet: it proves nothing.
        proof = np.flatnonzero(dated & ((grid.kinds >= NUMBER).sum(axis=1) > (kinds >= NUMBER)))
        if not len(proof):
            continue
        sample = grid.sample(proof, column)
        if headings or (len(sample) > 1 and 2 * len(proof) >= (has_number & (kinds > MISSING)).sum()):
            evidence = evidence_of_time(sample) if len(sample) > 1 else Evidence.NONE
            if headings or evidence:
                anchors.append(Anchor(bool(headings), evidence, column, dated))
    return max(anchors, key=_strength, default=None)


def _strength(anchor: Anchor) -> tuple[bool, ...]:
    return anchor.named and anchor.evidence > 0, anchor.evidence.written, anchor.named


def read_down(grid: Grid, anchor: Anchor | None, header_row: int | None, notes: list[str]) -> Table:
    """The first table, and any pages below it that carry its columns on to other periods."""
    pages = [_page(grid, anchor, header_row, notes)]
    while anchor and len(pages) < _MOST_PAGES and anchor.rows[(top := pages[-1].last_row) :].any():
        rest = replace(grid, codes=grid.codes[top:], kinds=grid.kinds[top:])
        try:
            page = _page(rest, anchor._replace(rows=anchor.rows[top:]), None, own := list[str]())
        except DataError:
            break
        page = replace(page, rows=page.rows + top, last_row=page.last_row + top)
        names, later = ({folded(column.name) for column in one.columns} for one in (pages[-1], page))
        same_columns = (names <= later or later <= names) and len(names & later - {""}) > 1
        seen, periods = (grid.codes[part, anchor.column][anchor.rows[part]] for part in (slice(top), page.rows - 1))
        if own or not same_columns or np.isin(periods, seen).any() or heads_plans(grid, pages[-1], page):
            break
        pages.append(page)
    if len(pages) == 1:
        return pages[0]
    columns, rows = piled([page.columns for page in pages]), np.concatenate([page.rows for page in pages])
    return replace(pages[-1], columns=columns, rows=rows, sections=[])


def _page(grid: Grid, anchor: Anchor | None, header_row: int | None, notes: list[str]) -> Table:
    if header_row:  # its cells are names, whatever they look like
        grid = replace(grid, kinds=grid.kinds.copy())
        grid.kinds[header_row - 1, grid.kinds[header_row - 1] != BLANK] = TEXT
        if anchor:
            anchor.rows[header_row - 1] = False
    kinds = grid.kinds
    numbers = kinds >= NUMBER
    if anchor:
        numbers[:, anchor.column] = False
    data_rows = np.any(numbers, axis=1) & (anchor.rows if anchor else True)
    mostly = numbers[data_rows].sum(axis=0) > (kinds[data_rows] == TEXT).sum(axis=0)
    numeric = np.flatnonzero(mostly if mostly.any() else np.any(numbers, axis=0)).tolist()
    body = _body(grid, anchor, numeric)
    header = header_rows(grid, int(body[0]), numeric)
    header = header[max((index + 1 for index, row in enumerate(header) if anchor and data_rows[row]), default=0) :]
    if header_row:
        header = [header_row - 1, *(row for row in header if row >= header_row)]
    filled = np.any(kinds[body] != BLANK, axis=0)
    if filled.sum() == 1:
        body = _with_blank_lines(grid, body, notes)
    width = _width(grid, body, header, notes) if header else len(filled)
    numeric = [column for column in numeric if column < width]
    headings = [grid.texts(row) for row in header]
    chosen = headings[:1] if header_row and tells_apart(headings[0], numeric) else headings
    names = column_names(chosen, numeric, anchor.column if anchor else None) if header else [""] * width
    columns = [
        grid.column(body, column, names[column], [row[column] for row in headings])
        for column in range(width)
        if filled[column] or any(row[column] for row in headings)
    ]
    rows = (body + 1).astype(np.int32)
    table = Table(columns, rows, separator=grid.separator, last_row=int(rows[-1]), dated=anchor is not None)
    if anchor and (periods := grid.codes[body, anchor.column][anchor.rows[body]]).size > len(np.unique(periods)):
        table.sections = section_names(grid, body)
    return stacked(table, notes)


def _body(grid: Grid, anchor: Anchor | None, numeric: list[int]) -> Rows:
    """The rows of the first real table: runs of data rows, split where a new header opens another."""
    kinds = grid.kinds
    filled = grid.filled
    numbers = (kinds[:, numeric] >= NUMBER).sum(axis=1)
    worded = ((kinds[:, numeric] > MISSING) & (kinds[:, numeric] < NUMBER)).sum(axis=1) > numbers
    time_heading = np.zeros(len(kinds), dtype=bool)
    if anchor:
        for row in np.flatnonzero(kinds[:, anchor.column] == TEXT).tolist():
            is_fact = (kinds[row, numeric] == PERIOD).all()  # such as the date of the last update
            time_heading[row] = is_time_name(grid.text(row, anchor.column)) and not is_fact
        worded = (worded & ~anchor.rows) | time_heading
    counted = (numbers > 0) & ~worded & (anchor.rows if anchor else True)
    run = np.cumsum(worded)
    sizes = np.bincount(run[counted], minlength=run[-1] + 1)
    after_blank = np.concatenate([[True], filled[:-1] == 0])
    opens = worded & (time_heading | (after_blank & (filled >= min(2, filled.max()))))
    # A table is everything from one opening header to the next; the first of any size is taken.
    first_run = int(np.argmax(sizes >= min(2 if anchor else 3, sizes.max())))
    begin = int(np.searchsorted(run, first_run))
    earlier = np.flatnonzero(counted[:begin])
    last_opening = np.flatnonzero(opens[: begin + 1]).max(initial=-1)
    if len(earlier := earlier[earlier > last_opening]) and (anchor or filled.max() == 1):
        begin = int(np.searchsorted(run, run[earlier[0]]))
    header = {tuple(map(folded, grid.texts(row))) for row in range(max(begin - 9, 0), begin + 1) if worded[row]}
    keep = (filled > 0) & (np.arange(len(kinds)) >= begin + worded[begin])
    for row in np.flatnonzero(worded & keep).tolist():
        if tuple(map(folded, grid.texts(row))) in header:
            keep[row] = False
        elif opens[row]:
            keep[row:] = False
            break
    for row in np.flatnonzero(keep & (kinds[:, 0] == TEXT) & ~counted).tolist():
        keep[row] = not is_footnote(grid.text(row, 0))
    held = (numbers > 0) & ~worded
    if anchor:
        held |= anchor.rows & ((filled > 1) | (np.cumsum(counted & keep) > 0) | bool(worded[begin]))
        # Numbers above the first period are headings, unless that period is mistyped.
        held &= (np.cumsum(anchor.rows) > 0) | (time_heading[begin] & (kinds[:, anchor.column] != BLANK))
    else:
        held |= (kinds[:, numeric] == MISSING).any(axis=1) & ~worded
        for row in np.flatnonzero(worded[1:] & held[:-1] & (filled.max() == 1)).tolist():
            held[row + 1] = bool(re.fullmatch(r"\d\S{,11}", grid.text(row + 1, numeric[0])))  # mistyped, no footer
    inside = np.flatnonzero(keep & held)
    if not len(inside):
        raise DataError(NO_ROWS.format())
    return int(inside[0]) + np.flatnonzero(keep[inside[0] : inside[-1] + 1])


def _with_blank_lines(grid: Grid, body: Rows, notes: list[str]) -> Rows:
    if len(steps := np.diff(body)) == 0 or steps.max() == steps.min():
        return body
    span = np.arange(body[0], body[-1] + 1)
    blank = span[(grid.kinds[span] == BLANK).all(axis=1)]
    if len(blank):
        notes.append(_BLANK_LINES.format(row=blank[0] + 1))
    return np.union1d(body, blank)


def _width(grid: Grid, body: Rows, header: list[int], notes: list[str]) -> int:
    """The columns to read. Past the last heading and an empty column there are only side calculations."""
    headed = int(np.flatnonzero(np.any(grid.kinds[header] != BLANK, axis=0))[-1]) + 1
    past = grid.kinds[body, headed:]
    width = headed + int(np.append(np.any(past != BLANK, axis=0), False).argmin())
    if len(beside := np.flatnonzero(np.any(grid.kinds[body, width:] >= NUMBER, axis=0))):
        notes.append(_BESIDE.format(column=width + beside[0] + 1))
    # `2010,1,234` under two headings is one number cut in two, not two series.
    extra = np.any(grid.kinds[body, headed:width] >= NUMBER, axis=1)
    titled = extra.all() and (len(header) > 1 or headed == 1)
    if grid.separator not in ("", MARKUP) and extra.any() and not titled:
        row = int(body[extra.argmax()])
        cells = " | ".join(filter(None, grid.texts(row)))[:200]
        raise DataError(_RAGGED.format(row=row + 1, count=headed, header=header[-1] + 1, cells=cells))
    return width
