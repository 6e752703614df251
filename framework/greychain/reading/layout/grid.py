"""The cells of a sheet or a text file, each with a first guess at what it holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice
from greychain.reading.cells.numbers import is_missing, is_number
from greychain.reading.cells.stamps import is_period
from greychain.reading.table import SAMPLE, Codes, Column, as_text, factorize

BLANK, MISSING, TEXT, PERIOD, NUMBER, NUMBER_OR_PERIOD = range(6)
Rows = NDArray[np.intp]
_TOO_LARGE = Text(
    "The table spans {height:,} rows and {width:,} columns, past the limit of {limit:,} cells. Delete stray cells far "
    "from the data, or use Parquet.",
    zh="表格有 {height:,} 行、{width:,} 列，超过 {limit:,} 个单元格的上限。请删除远处的零散单元格，或改用 Parquet。",
)
NO_ROWS = Advice(
    "No rows of numbers were found under the headings. Point to the table with `header: N` or `range: CELLS`.",
    zh="表头下没有找到数值。请用 `header: N` 或 `range: CELLS` 指明表格的位置。",
)


class NoTableError(DataError):
    """There are no numbers here, though another sheet may have some."""


def refuse_too_many_cells(height: int, width: int) -> None:
    if height * width > limits.TABLE_CELLS:
        raise DataError(_TOO_LARGE.format(height=height, width=width, limit=limits.TABLE_CELLS))


def kind_of(text: str) -> int:
    if is_missing(text):
        return MISSING if text else BLANK
    if not is_number(text):
        return PERIOD if is_period(text) else TEXT
    return NUMBER_OR_PERIOD if is_period(text) else NUMBER


@dataclass(frozen=True)
class Grid:
    codes: Codes  # (row, column) positions in `distinct`
    distinct: NDArray[np.object_]
    kinds: NDArray[np.int8]
    separator: str = ""
    row_is_series: bool = False  # the rows were bracketed lists

    @classmethod
    def of(cls, rows: Sequence[Sequence[str | float]], separator: str = "", row_is_series: bool = False) -> Grid:
        width = max(map(len, rows), default=0)
        refuse_too_many_cells(len(rows), width)
        cells = np.full((len(rows), width), "", dtype=object)
        for number, row in enumerate(rows):
            cells[number, : len(row)] = row
        codes, distinct = factorize(cells.ravel())
        codes = codes.reshape(cells.shape)
        kinds = np.array([kind_of(as_text(cell)) for cell in distinct.tolist()], dtype=np.int8)[codes]
        return cls(codes, distinct, kinds, separator, row_is_series)

    @cached_property
    def filled(self) -> NDArray[np.intp]:
        """How many cells of each row are not blank."""
        return np.asarray(np.count_nonzero(self.kinds, axis=1))

    def with_text(self, cells: NDArray[np.bool_], text: str, kind: int) -> Grid:
        codes, kinds = np.where(cells, len(self.distinct), self.codes), np.where(cells, kind, self.kinds)
        return replace(self, codes=codes, distinct=np.append(self.distinct, text), kinds=kinds)

    def text(self, row: int, column: int) -> str:
        return as_text(self.distinct[self.codes[row, column]])

    def texts(self, row: int) -> list[str]:
        return list(map(as_text, self.distinct[self.codes[row]]))

    def sample(self, rows: Rows, column: int) -> list[str]:
        """The first distinct cells of part of a column."""
        return list(map(as_text, self.distinct[factorize(self.codes[rows, column])[1][:SAMPLE]]))

    def column(self, rows: Rows, column: int, name: str, aliases: Sequence[str] = ()) -> Column:
        return Column(name, self.codes[rows, column], self.distinct, tuple(filter(None, aliases)))


def column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def are_periods(kinds: NDArray[np.int8]) -> NDArray[np.bool_]:
    return np.asarray((kinds == PERIOD) | (kinds == NUMBER_OR_PERIOD))


def filled_right(texts: list[str]) -> list[str]:
    """Blank headings repeat the one to their left, as merged cells do."""
    filled: list[str] = []
    for text in texts:
        filled.append(text or (filled[-1] if filled else ""))
    return filled
