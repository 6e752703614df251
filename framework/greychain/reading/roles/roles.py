"""What each column of a table is for."""

from __future__ import annotations

from dataclasses import dataclass, field

from greychain.basics.text import Caution, Text
from greychain.reading.advice import Doubt
from greychain.reading.cells.periods import Periods
from greychain.reading.names import is_derived_name, is_summary, some
from greychain.reading.roles.standing import Remarks
from greychain.reading.table import Codes, Column, Table

GRID = Text(
    "The table is read as a grid: its rows and columns together give the period.",
    zh="表格按二维表读取：行与列共同确定时间。",
)
_UNUSED = Text("Columns that are not used: {names}.", zh="未使用的列：{names}。")
_LOST = Doubt(
    "These columns hold numbers that are not used: {names}. To use one, name it with `value: NAME` or `drivers: NAME`.",
    zh="以下各列的数字未使用：{names}。如需使用，请用 `value: NAME` 或 `drivers: NAME` 指定。",
)
_LOST_PERIODS = Caution(
    "These columns hold numbers that are not used, since their headings are not periods: {names}. If they are data, "
    "head each with its period, such as 2021.",
    zh="以下各列的表头不是时间，其中的数字未使用：{names}。如果它们是数据，请把表头改为时间，如 2021。",
)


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


def note_unused(table: Table, columns: list[Column], measured: list[Column], notes: list[str]) -> None:
    """`measured` are the columns that may hold data. Leaving one out is a warning, unless it sums up others."""
    lost = [one for one in columns if one in measured and not (is_summary(one.name) or is_derived_name(one.name))]
    if names := [column.name for column in columns if column.name and column not in lost]:
        notes.append(_UNUSED.format(names=some(list(dict.fromkeys(names)), 10)))
    if lost:
        titles, choices = some([*map(table.title_of, lost)], 10), table.keys_for(lost[:10])
        notes.append((_LOST_PERIODS if table.across else _LOST).format(names=titles, choices=choices))
