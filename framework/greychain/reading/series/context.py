"""What a panel says beside its numbers: its groups, holidays, title and unit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError, suggestion
from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice, option
from greychain.reading.cells.numbers import plain
from greychain.reading.cells.units import is_unit, unit_in
from greychain.reading.names import folded, is_chinese, is_unit_name
from greychain.reading.roles.keys import group_codes
from greychain.reading.spec import DataSpec
from greychain.reading.table import Column, Table

_CHINA = Advice(
    "The table is in Chinese, so China's holidays are assumed. If they do not apply, set `holidays: none`.",
    zh="表格为中文，故按中国的节假日处理。如不适用，请设置 `holidays: none`。",
)
_MOST_LABELS = 2000
_NO_KEY = Text(
    "{key} names no column that has one value for each series. {hint}",
    zh="{key} 不是每个序列只有一个取值的列。{hint}",
)


def with_context(panel: Panel, labels: list[Column], table: Table | None, spec: DataSpec, notes: list[str]) -> Panel:
    holidays, table = spec.holidays, table or Table([], np.zeros(0, dtype=np.int32))
    if holidays is None and any(calendar.frequency in ("monthly", "quarterly") for calendar in panel.calendars):
        words = "".join([table.title, *(one.name for one in table.columns), *table.across.values(), *panel.names[:200]])
        if is_chinese(words):
            holidays = "CN"
            notes.append(_CHINA.format())
    units = _units(panel, labels, table)
    shared = len(set(units)) == 1
    return replace(
        panel,
        keys=panel.keys if shared else {"unit": units} | panel.keys,
        groups=_groups(panel, [] if spec.related is True else spec.related) if spec.related else None,
        holidays=None if holidays == "none" else holidays,
        title=spec.title or table.title,
        unit=spec.unit or (units[0] if shared else ""),
    )


def _units(panel: Panel, labels: list[Column], table: Table) -> NDArray[np.object_]:
    """Each series' own unit, from a label or a heading, or else the table's."""
    units = np.full(len(panel), "", dtype=object)
    for label in sorted(labels, key=lambda column: not is_unit_name(column.name)):
        if len(label.distinct) <= _MOST_LABELS:
            bare = is_unit_name(label.name) or not label.name  # under `country`, MW is Malawi
            own = [text if bare and is_unit(plain(text)) else unit_in(text) for text in label.texts]
            units = np.where(units == "", np.array(own, dtype=object)[label.codes], units)
    corners = [column.name for column in table.columns if not column.is_numeric][:_MOST_LABELS] if "" in units else []
    stated = {text if len(text) > 1 and is_unit(text) else unit_in(text) for text in [*table.caption, *corners]} - {""}
    units[units == ""] = stated.pop() if len(stated) == 1 else ""
    return units


def _groups(panel: Panel, names: list[str]) -> NDArray[np.int64]:
    keys = {folded(name): Column(name, cells) for name, cells in panel.keys.items()}
    for name in names:
        if folded(name) not in keys:
            raise DataError(_NO_KEY.format(key=option("related", name), hint=suggestion(name, panel.keys)))
    return group_codes([keys[folded(name)] for name in names], len(panel)).astype(np.int64)
