"""What a panel says beside its numbers: its groups, holidays, title and unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError, suggestion
from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.names import folded
from greychain.reading.roles.keys import group_codes
from greychain.reading.spec import DataSpec, option
from greychain.reading.table import Column

_CHINA = Text(
    "The table is in Chinese, so China's holidays are assumed. If they do not apply, set {key}.",
    zh="表格为中文，故按中国的节假日处理。如不适用，请设置 {key}。",
)
_NO_KEY = Text(
    "{key} names no column that has one value for each series. {hint}",
    zh="{key} 不是每个序列只有一个取值的列。{hint}",
)


def with_context(panel: Panel, headings: Sequence[str], spec: DataSpec, notes: list[str]) -> Panel:
    holidays = spec.holidays
    if holidays is None and any(calendar.frequency in ("monthly", "quarterly") for calendar in panel.calendars):
        words = "".join([*headings, *panel.names[:200]])
        if re.search("[\u4e00-\u9fff]", words) and not re.search("[\u3041-\u30fa\uac00-\ud7a3]", words):
            holidays = "CN"
            notes.append(_CHINA.format(key=option("holidays", "none")))
    return replace(
        panel,
        groups=_groups(panel, [] if spec.related is True else spec.related) if spec.related else None,
        holidays=None if holidays == "none" else holidays,
        title=spec.title or panel.title,
        unit=spec.unit or panel.unit,
    )


def _groups(panel: Panel, names: list[str]) -> NDArray[np.int64]:
    keys = {folded(name): Column(name, cells) for name, cells in panel.keys.items()}
    for name in names:
        if folded(name) not in keys:
            raise DataError(_NO_KEY.format(key=option("related", name), hint=suggestion(name, panel.keys)))
    return group_codes([keys[folded(name)] for name in names], len(panel)).astype(np.int64)
