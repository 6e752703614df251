"""What was read, set out for a person to check."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice, Doubt
from greychain.reading.names import some
from greychain.reading.read import Cells, observe, opened
from greychain.reading.series.remarks import FREQUENCY_WORDS
from greychain.reading.spec import DataSpec

_GAPS_BECOME = {
    "error": Advice("Fill them in, or set `gaps: interpolate`.", zh="请补齐，或设置 `gaps: interpolate`。").format(),
    "interpolate": Text("They will be interpolated.", zh="将对其插值。"),
    "keep": Text("They will stay gaps.", zh="将保留为缺失。"),
}
_COLUMNS = {"series": "序列", "frequency": "频率", "season": "季节周期", "values": "数值个数", "gaps": "缺失"}
_COLUMNS |= {"from": "起始", "first": "首值", "to": "截止", "last": "末值"}
_ROLES = {"drivers": "driver", "weather": "weather"}
_TITLE = Text("Title: {}", zh="标题：{}")
_UNIT = Text("Unit: {}", zh="单位：{}")
_DRIVERS = Text("Drivers: {}.", zh="驱动因素：{}。")
_WEATHER = Text("Weather: {}.", zh="天气：{}。")
_FAULTY = Doubt("'{name}' cannot be forecast. {problem}", zh="“{name}”无法预测。{problem}")
_GAPS = Advice("'{name}' has gaps: {periods}. {hint}", zh="“{name}”有缺失：{periods}。{hint}")


def listed(panel: Panel, series: int) -> dict[str, Any]:
    """A series in full, with None for a gap."""
    values = panel.history(series)
    return {
        "name": panel.names[series],
        "periods": panel.calendar(series).labels(panel.starts[series] + np.arange(len(values))),
        "values": np.where(np.isnan(values), np.array(None), values).tolist(),
    }


def findings(panel: Panel, spec: DataSpec) -> list[str]:
    """The title, unit, drivers and weather, and each series that has a fault or gaps."""
    facts = {_TITLE: panel.title, _UNIT: panel.unit, _DRIVERS: some(list(panel.drivers), 20)}
    facts[_WEATHER] = some(list(panel.weather), 20)
    found: list[str] = [fact.format(value) for fact, value in facts.items() if value]
    found += [_FAULTY.format(name=panel.names[series], problem=problem) for series, problem in panel.problems.items()]
    blank = np.flatnonzero(np.isnan(panel.values))
    for series in np.unique(np.searchsorted(panel.offsets, blank, side="right") - 1).tolist():
        gaps = np.flatnonzero(np.isnan(panel.history(series)))
        if len(gaps) and series not in panel.problems:
            periods = some(panel.calendar(series).labels(panel.starts[series] + gaps[:5]), total=len(gaps))
            found.append(_GAPS.format(name=panel.names[series], periods=periods, hint=_GAPS_BECOME[spec.gaps]))
    return found


def overview(panel: Panel, most: int) -> pd.DataFrame:
    """A row for each of the first series."""
    rows = []
    for series in range(min(len(panel), most)):
        values, calendar = panel.history(series), panel.calendar(series)
        gaps = int(np.isnan(values).sum())
        row = {"series": panel.names[series], "values": len(values) - gaps, "gaps": gaps}
        if len(values):
            first, last = calendar.labels(panel.starts[series] + np.array([0, len(values) - 1]))
            row |= {"frequency": FREQUENCY_WORDS[calendar.frequency], "season": calendar.season}
            row |= {"from": first, "first": _as_read(values[0]), "to": last, "last": _as_read(values[-1])}
        rows.append(row)
    table = pd.DataFrame(rows, columns=list(_COLUMNS), dtype=object)
    return table.set_axis(pd.Index([Text(*words) for words in _COLUMNS.items()], dtype=object), axis=1)


def periods_table(panel: Panel, most: int) -> pd.DataFrame:
    """The first series period by period, with its drivers. A long one loses its middle."""
    span = int(panel.offsets[1])
    rows = np.arange(span) if span <= most else np.r_[: most // 3, span - most // 3 : span]
    inputs = panel.drivers | panel.weather
    columns = [[_as_read(value) for value in column[rows]] for column in (panel.values, *inputs.values())]
    lines = list(zip(panel.calendar(0).labels(panel.starts[0] + rows), *columns, strict=True))
    if span > most:
        lines.insert(most // 3, ("...", *[""] * len(columns)))
    return pd.DataFrame(lines, columns=["period", panel.names[0], *inputs], dtype=object)


def column_roles(spec: DataSpec, source: object = None) -> dict[str, str]:
    """`forecast`, `driver`, `weather` or `ignore`, for each column of numbers or, where rows are series, each row."""
    with opened(spec, source, []) as (cells, spec):
        names, key = _choices(cells, spec)
        try:
            read = observe(cells, spec, [], every_column=False)
        except DataError:  # which columns hold the values may be just what is unsettled
            return dict.fromkeys(names, "ignore") | {name: _ROLES[key] for name, key in spec.inputs.items()}
    roles = dict.fromkeys(read.names if key == "select" else read.measures, "forecast")
    roles |= {name: "weather" if name in read.weather else "driver" for name in read.drivers}
    return {name: roles.get(name, "ignore") for name in names}


def role_keys(spec: DataSpec, roles: Mapping[str, str], source: object = None) -> dict[str, list[str]]:
    """The `data` keys that give those roles to what `column_roles` lists."""
    with opened(spec, source, []) as (cells, spec):
        wanted = {"value": "", _choices(cells, spec)[1]: "forecast", **_ROLES}
    return {key: [name for name in roles if roles[name] == role] for key, role in wanted.items()}


def _choices(cells: Cells, spec: DataSpec) -> tuple[list[str], str]:
    """All that could be forecast, and the key that chooses among them."""
    bare = spec.model_copy(update={key: [] for key in ("value", "select", *_ROLES)})
    every = observe(cells, bare, [], every_column=True)
    with suppress(DataError):
        if every.measures and not (grid := observe(cells, bare, [], every_column=False)).measures:
            every = grid  # its columns are months, not series
    in_columns = len(every.measures) > 1 and len(set(every.measures) - {""}) == len(every.measures)
    return (every.measures, "value") if in_columns else (every.names, "select")


def _as_read(value: float) -> str | None:
    """Not rounded for show, so that it can be checked against the file."""
    return None if np.isnan(value) else f"{value:.15g}"
