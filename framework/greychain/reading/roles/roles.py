"""What each column of a table is for."""

from __future__ import annotations

from dataclasses import dataclass, field

from greychain.basics.text import Text
from greychain.reading.cells.periods import Periods
from greychain.reading.names import some
from greychain.reading.roles.standing import Remarks
from greychain.reading.table import Codes, Column, Table

GRID = Text(
    "The table is read as a grid: its rows and columns together give the period.",
    zh="表格按二维表读取：行与列共同确定时间。",
)
_UNUSED = Text("Columns that are not used: {names}.", zh="未使用的列：{names}。")


@dataclass
class Roles:
    table: Table
    values: list[Column]
    keys: list[Column]
    labels: list[Column]  # the keys, and other columns that describe a series
    time: Column  # a cell for each row, for each value column, or for each value in turn
    periods: Periods  # of the distinct cells of `time`
    when: Codes  # of the shape (value columns, rows), or one that broadcasts to it
    measures: list[str]  # what each value column adds to the series' name
    drivers: dict[str, Column] = field(default_factory=dict)
    remarks: list[Remarks] = field(default_factory=list)

    @property
    def is_grid(self) -> bool:
        return self.when.ndim == 2 and min(self.when.shape) > 1


def note_unused(columns: list[Column], notes: list[str]) -> None:
    if names := [column.name for column in columns if column.name]:
        notes.append(_UNUSED.format(names=some(list(dict.fromkeys(names)), 10)))
