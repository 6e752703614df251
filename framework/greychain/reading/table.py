"""Named columns of cells: what every source becomes, whatever its format and layout."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.errors import DataError, suggestion
from greychain.basics.text import Text
from greychain.reading.advice import option
from greychain.reading.cells.numbers import is_missing, is_number
from greychain.reading.names import folded, without_brackets

Codes = NDArray[np.int32]
EXACT = 2**53  # from here on a float loses digits, so that two long ids can become one
MARKUP = "<"  # the separator of an HTML table
SAMPLE = 200  # cells that are enough to tell what a column holds
_SAME_HEADING = Text(
    "{count} columns are headed '{name}'. Give one's full name or its number.",
    zh="有 {count} 列的表头都是“{name}”。请写出其全名或列号。",
)
_NO_COLUMN = Text("{key} names no column. {hint}", zh="{key} 不是任何一列的名称。{hint}")


def as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bytes):
        is_utf8 = cell.decode(errors="ignore").encode() == cell
        return cell.decode("utf-8" if is_utf8 else "gb18030", "backslashreplace").strip()
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell)) if cell.is_integer() else str(cell)
    return "" if cell is None or cell is pd.NA or cell is pd.NaT else str(cell)


def factorize(cells: NDArray[Any]) -> tuple[Codes, NDArray[Any]]:
    """A code for each cell, and the distinct cells in the order in which they first appear."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return codes.astype(np.int32), np.asarray(distinct)


def paired(left: Codes, right: Codes) -> Codes:
    """A code for each distinct pair."""
    return factorize(left.astype(np.int64) * (int(right.max(initial=0)) + 1) + right)[0]


def count(codes: Codes) -> int:
    return int(codes.max(initial=-1)) + 1


def first_rows(codes: Codes) -> NDArray[np.intp]:
    """Where each code first appears, given that codes are numbered in that order."""
    highest = np.maximum.accumulate(codes)
    return np.flatnonzero(np.concatenate([[len(codes) > 0], highest[1:] != highest[:-1]]))


@dataclass(eq=False)
class Column:
    """Text is examined once for each distinct cell, which is what keeps long tables fast."""

    name: str
    cells: NDArray[Any]  # numbers, datetime64, or objects that are text or floats
    lookup: NDArray[np.object_] | None = None  # where given, `cells` are positions in it
    aliases: tuple[str, ...] = ()  # every heading above the column
    in_order: bool = False  # `lookup` lists just the distinct cells, in the order in which they first appear

    @classmethod
    def of_texts(cls, name: str, texts: Sequence[str], codes: NDArray[Any] | None = None) -> Column:
        merged, distinct = factorize(np.array(texts, dtype=object))
        return cls(name, merged if codes is None else merged[codes], distinct)

    @cached_property
    def _coded(self) -> tuple[Codes, NDArray[Any]]:
        if self.lookup is not None and self.in_order:
            return self.cells, self.lookup
        codes, distinct = factorize(self.cells)
        return codes, distinct if self.lookup is None else self.lookup[distinct]

    @property
    def codes(self) -> Codes:
        return self._coded[0]

    @property
    def distinct(self) -> NDArray[Any]:
        return self._coded[1]

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells as text."""
        return self._as_texts(self.distinct)

    @cached_property
    def sample(self) -> list[str]:
        """The first distinct cells that are not blank."""
        head = factorize(self.cells[: 10 * SAMPLE])[1] if self.lookup is None else self.cells[:0]
        distinct = head if len(head) >= SAMPLE else self.distinct  # a long column of values is slow to sort out
        return [text for text in self._as_texts(distinct[:SAMPLE]) if not is_missing(text)]

    @property
    def holds_floats(self) -> bool:
        """Whether the source itself typed the cells as numbers."""
        return self.lookup is None and self.cells.dtype.kind in "fiu"

    @cached_property
    def is_empty(self) -> bool:
        return bool(np.isnan(self.cells).all()) if self.holds_floats else not self.sample

    @cached_property
    def is_numeric(self) -> bool:
        if self.holds_floats or self.is_empty:
            return not self.is_empty
        enough = (len(self.sample) + 1) // 2
        return len(list(islice(filter(is_number, self.sample), enough))) == enough

    def text_at(self, row: int) -> str:
        cell = self.cells[row : row + 1]
        return self._as_texts(cell if self.lookup is None else self.lookup[cell])[0]

    def take(self, rows: NDArray[Any]) -> Column:
        return replace(self, cells=self.cells[rows], in_order=False)

    def filled_down(self) -> Column:
        """Blank cells repeat the cell above, as merged cells do."""
        if all(self.texts):
            return self
        blank = np.array([not text for text in self.texts])
        return self.take(np.maximum.accumulate(np.where(blank[self.codes], 0, np.arange(len(self.cells)))))

    def is_called(self, name: str) -> bool:
        return folded(name) in map(folded, (self.name, *self.aliases))

    @staticmethod
    def _as_texts(cells: NDArray[Any]) -> list[str]:
        if cells.dtype.kind == "M":
            return [text.replace("NaT", "") for text in np.datetime_as_string(cells, unit="s").tolist()]
        try:
            return list(map(str.strip, cells.tolist()))  # much the faster, where every cell is text
        except TypeError:
            return list(map(as_text, cells.tolist()))


@dataclass
class Table:
    columns: list[Column]
    rows: NDArray[np.int32]  # each row's number in the source, for messages
    across: dict[Column, str] = field(default_factory=dict)  # the period above each column, where time runs across
    written: dict[Column, tuple[str, str]] = field(default_factory=dict)  # that period's cell, and a remark on it
    labels: list[Column] = field(default_factory=list)  # an index or a partition key: never values
    values: list[Column] = field(default_factory=list)  # the data of a Series: never periods or names
    sections: list[Column] = field(default_factory=list)  # headings between the rows, which may name series
    title: str = ""
    caption: list[str] = field(default_factory=list)  # the lines of words above and below it
    separator: str = ""  # of a text file: a hint to its decimal mark
    last_row: int = 0  # of a sheet or a text file: what follows it is not read
    dated: bool = True
    stable_names: bool = False  # name a series alike whichever other series the table holds

    def take(self, rows: NDArray[np.bool_]) -> Table:
        new = {column: column.take(rows) for column in self.columns}
        return replace(
            self,
            columns=list(new.values()),
            rows=self.rows[rows],
            labels=[new[column] for column in self.labels],
            values=[new[column] for column in self.values],
            sections=[column.take(rows) for column in self.sections],
        )

    def title_of(self, column: Column) -> str:
        return f"'{column.name}'" if column.name else f"#{self.columns.index(column) + 1}"

    def keys_for(self, columns: list[Column]) -> list[str]:
        """How a `data` key can name each column: by its heading, or else by its number."""
        names = Counter(column.name for column in self.columns)
        return [one.name if one.name and names[one.name] == 1 else str(self.columns.index(one) + 1) for one in columns]

    def find(self, name: str) -> Column | None:
        matches = (
            [column for column in self.columns if column.name == name]
            or [column for column in self.columns if folded(column.name) == folded(name)]
            or [column for column in self.columns if column.is_called(name)]
            or [column for column in self.columns if without_brackets(column.name) == folded(name)]
        )
        if len(matches) > 1:
            raise DataError(_SAME_HEADING.format(count=len(matches), name=name))
        return matches[0] if matches else None

    def column(self, name: str, key: str) -> Column:
        """The column that a `data` key names."""
        if found := self.find(name):
            return found
        if name.isdecimal() and 1 <= int(name) <= len(self.columns):
            return self.columns[int(name) - 1]
        known = [column.name for column in self.columns if column.name and column not in self.across]
        raise DataError(_NO_COLUMN.format(key=option(key, name), hint=suggestion(name, known)))
