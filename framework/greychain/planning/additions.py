"""Known new and closing loads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from greychain.basics.text import Caution, Text
from greychain.config.plan import AdditionSpec, PlanSpec
from greychain.panel.calendar import Calendar
from greychain.panel.panel import Panel
from greychain.planning.block import Block
from greychain.planning.hierarchy import Tree
from greychain.planning.naming import refusal, series_named, some
from greychain.planning.timeline import Ints, in_years
from greychain.stages.batch import Array

WHICH_SERIES = Text(
    "say which series the load adds to, as in `series: {example}`",
    zh="请说明该负荷计入哪个序列，如 `series: {example}`",
)
ON_TOTAL = Text(
    "'{name}' is a total, and its parts would no longer add up to it: name the part that the load is in, such as "
    "'{example}'",
    zh="“{name}”是合计，在它上面增加负荷会使分项之和与之不符：请填写该负荷所在的分项，如“{example}”",
)
IN_HISTORY = Text(
    "the load starts inside the history, which runs to {last} and would already hold it: start it in {first} or "
    "later, with only the amount that is still to come",
    zh="该负荷的开始时间落在历史数据之内（历史数据截至 {last}，应已包含它）："
    "请从 {first} 或更晚开始，且只填尚未发生的部分",
)
TOO_LATE = Caution(
    "The addition {name} starts after the forecast ends, in {last}, so it adds nothing",
    zh="新增负荷 {name} 在预测期（截至 {last}）之后才开始，因此未计入",
)
CLOSES_TOO_MUCH = Caution(
    "The loads that close are more than the whole forecast of {names}, which is held at zero: check their amounts",
    zh="{names} 的退出负荷超过了其全部预测值，结果按 0 计：请核对数量",
)


class Load(NamedTuple):
    series: int
    series_name: str
    spec: AdditionSpec


def loads_of(panel: Panel, plan: PlanSpec, tree: Tree | None, horizons: Ints, notes: list[str]) -> list[Load]:
    loads, candidates = [], np.arange(len(panel)) if tree is None else tree.parts
    for index, spec in enumerate(plan.additions):
        key, example = f"additions.{index}", panel.names[candidates[0]]
        if spec.series is None and len(candidates) > 1:
            raise refusal(key, WHICH_SERIES.format(example=example))
        series = int(candidates[0]) if spec.series is None else series_named(panel, spec.series, f"{key}.series")
        if tree and series in tree.totals:
            raise refusal(f"{key}.series", ON_TOTAL.format(name=spec.series, example=example))
        calendar = panel.calendar(series)
        ticks = panel.starts[series] + panel.lengths[series] + np.array([-1, 0, horizons[series] - 1])
        (last, first, end), (_, ends) = calendar.labels(ticks), _spans(calendar, ticks)
        if spec.span[0] < ends[0] and panel.lengths[series]:
            raise refusal(f"{key}.start", IN_HISTORY.format(last=last, first=first))
        if spec.span[0] >= ends[2]:
            notes.append(TOO_LATE.format(name=spec.name or index + 1, last=end))
        loads.append(Load(series, panel.names[series], spec))
    return loads


def add_loads(block: Block, loads: list[Load], plan: PlanSpec, panel: Panel) -> list[str]:
    """Change the block's values, and return the notes."""
    wanted = np.zeros(block.values.shape)
    for series, _, spec in loads:
        if (rows := np.flatnonzero(block.series == series)).size:
            cases = [name in spec.scenarios or not spec.scenarios for name in plan.scenarios or [""]]
            wanted[rows[0]] += np.array(cases)[:, None] * _amounts(spec, block, shared=plan.years == "sum")
    block.added = np.fmax(wanted, block.floor - block.values)
    block.values += block.added
    if (cut := (block.added > wanted).any(axis=(1, 2, 3))).any():
        return [CLOSES_TOO_MUCH.format(names=some(panel.names[block.series[cut]]))]
    return []


def _spans(calendar: Calendar, ticks: Ints) -> tuple[Array, Array]:
    """Where each period begins and ends, in years. A value every fifth year is still one year's."""
    begins = in_years(calendar, ticks)
    return begins, np.minimum(in_years(calendar, ticks + 1), begins + 1)


def _amounts(spec: AdditionSpec, block: Block, *, shared: bool) -> Array:
    """A year's use is shared among its periods by their days. A level, such as a load in MW, is in each whole."""
    (begins, ends), (start, end) = _spans(block.calendar, block.ticks), spec.span
    amounts, years = np.zeros(len(begins)), list(spec.steps)
    for year, until, amount in zip(years, [*years[1:], np.inf], spec.steps.values(), strict=True):
        amounts += amount * np.maximum(np.minimum(ends, min(until, end)) - np.maximum(begins, max(year, start)), 0.0)
    return amounts if shared else amounts / (ends - begins)
