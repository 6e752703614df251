"""A block of rows for each year, stacked, with the year written above its block."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from greychain.basics.text import Text
from greychain.reading.cells.evidence import evidence_of_time
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.parts import has_months, month_or_quarter
from greychain.reading.cells.qualifiers import mentions_plan
from greychain.reading.cells.stamps import is_period, split_year
from greychain.reading.layout.blocks import piled
from greychain.reading.layout.down import Anchor
from greychain.reading.layout.grid import NUMBER, PERIOD, TEXT, Grid
from greychain.reading.layout.headings import column_names
from greychain.reading.names import is_footnote, time_unit
from greychain.reading.table import Column, Table

_TOP = 10  # rows, in which a lone number may be a version or a page
# A line under the year that gives the date of issue.
_ISSUED = r"(?i)(?<![\d年度份])(?<!year)[:：]|\d{4}[-/.年]\d\d?[-/.月]\d"
_BLOCKS = Text(
    "{count} blocks, each under its own period (such as {period}), are read as one table.",
    zh="{count} 个数据块各以时间为标题（如 {period}），已合并读取。",
)


class _Block(NamedTuple):
    year: str  # the cell that has it, perhaps among words
    titles: tuple[str, str]  # the words under the year and above it, which tell apart rows of the same name
    headings: list[list[str]]
    rows: list[int]


def read_blocks(grid: Grid, anchor: Anchor | None, notes: list[str]) -> Table | None:
    """The blocks as one table with a column of years. None where the rows have periods of their own."""
    blocks = _blocks(grid)
    rows = np.array([row for block in blocks for row in block.rows], dtype=np.int32)
    years = list(dict.fromkeys(_period_in(block.year) for block in blocks))
    if len(years) < 2 or not evidence_of_time(years) or grid.filled[rows].max() < 2:
        return None
    if anchor and anchor.evidence and anchor.rows[rows].mean() > 0.5:
        return None
    columns = piled([_columns(grid, block) for block in blocks])
    by_month = has_months([column.name for column in columns]) or any(has_months(one.sample) for one in columns)
    if not by_month and not all(is_period(block.year) for block in blocks):
        return None
    notes.append(_BLOCKS.format(count=len(blocks), period=_period_in(blocks[0].year)))
    titles = [Column.of_texts("", [block.titles[level] for block in blocks for _ in block.rows]) for level in (0, 1)]
    return Table(columns, rows + 1, sections=titles, separator=grid.separator, last_row=int(rows[-1]) + 1)


def _blocks(grid: Grid) -> list[_Block]:
    """Walks down the rows. A year, a heading or a section's title opens a block at the next row of numbers."""
    blocks: list[_Block] = []
    year, title, section, headings, opens = "", "", "", list[list[str]](), True
    for row in np.flatnonzero(grid.filled).tolist():
        texts, kinds = grid.texts(row), grid.kinds[row]
        first, counts_months = next(filter(None, texts)), _counts_months(texts, headings)
        numbers = set() if counts_months else {texts[column] for column in np.flatnonzero(kinds >= NUMBER)}
        found = _year_of_row(texts, numbers)
        is_stray = len(numbers) == 1 and not (found or year) and row < _TOP
        if is_stray or is_footnote(first) or (found and year and opens and re.search(_ISSUED, "".join(texts))):
            continue
        if found:
            title = re.sub(r"\d+年?", "", found) if not is_period(found) else section if opens and section else title
            year, section, opens, texts = found, "", True, ["" if text == found else text for text in texts]
        elif (kinds == PERIOD).sum() > 1 or (numbers and not year):
            return []
        elif numbers:
            if (is_period(first) or (opens and _are_years(texts))) and not any(map(has_months, headings)):
                return []
            blocks += [_Block(year, (section, title.strip()), headings, [])] * opens
            blocks[-1].rows.append(row)
            opens = False
            continue
        elif grid.filled[row] == 1 and TEXT in kinds and not re.search(r"[:：]|^[*(（]", first):
            section, opens = first, True
        if counts_months or sum(bool(text) and kind == TEXT for text, kind in zip(texts, kinds, strict=True)) > 1:
            if blocks and year == blocks[-1].year and texts not in headings and not has_months(texts):
                break  # another table
            headings, opens = ([texts] if blocks and headings is blocks[-1].headings else [*headings, texts]), True
    return blocks


def _counts_months(texts: list[str], headings: list[list[str]]) -> bool:
    """1 to 12 head the months, unless those have their names already."""
    counts = " 1 2 3 4 5 6 7 8 9 10 11 12 " in f" {' '.join(texts)} "
    return counts and not any(month_or_quarter(text) for row in headings for text in row)


def _year_of_row(texts: list[str], numbers: set[str]) -> str:
    """The one cell that has a year. A bare 2013 must open its row or follow `Year`: elsewhere it is a value."""
    dated = {text for text in texts if _period_in(text)} if len(numbers) < 2 else set()
    first = next(filter(None, texts))
    is_value = numbers and not (numbers == dated and (is_number(first) or time_unit(first) == "year"))
    return dated.pop() if len(dated) == 1 and not is_value else ""


def _are_years(texts: list[str]) -> bool:
    years = list(dict.fromkeys(filter(is_period, texts)))
    return len(years) > 2 and evidence_of_time(years).unbroken


def _period_in(text: str) -> str:
    if is_period(text):
        return text
    years = [] if is_number(text) else re.findall(r"(?<![\d.])(?:19|20)\d\d(?:[-/]\d+)?(?!\d)", text)
    if len(years) != 1 or not (year := years[0] if years[0].isdecimal() else split_year(years[0])):
        return ""
    return year + "F" * mentions_plan(text)


def _columns(grid: Grid, block: _Block) -> list[Column]:
    rows = np.array(block.rows)
    numeric = np.flatnonzero((grid.kinds[rows] >= NUMBER).any(axis=0)).tolist()
    names = column_names(block.headings, numeric, None) if block.headings else [""] * grid.kinds.shape[1]
    columns = [grid.column(rows, at, name) for at, name in enumerate(names) if name or grid.kinds[rows, at].any()]
    return [Column.of_texts("Year", [_period_in(block.year)] * len(rows)), *columns]
