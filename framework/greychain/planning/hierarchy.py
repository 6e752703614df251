"""A hierarchy's history: checking the totals that the data have, and making those that they lack."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from greychain.basics.errors import DataError, Remedy
from greychain.basics.text import Text
from greychain.config.plan import HierarchySpec
from greychain.panel.panel import Panel
from greychain.planning.membership import Total, totals_of
from greychain.planning.naming import some
from greychain.planning.timeline import Ints, window
from greychain.stages.batch import Array

FAR = 0.05  # of a total: past this, the parts are not its parts
ROUNDING = 1e-4
SLIGHT = 0.02  # of a total: parts that begin later, and are no more than this, count as zero before

MIXED = Text(
    "the series of a hierarchy must have one frequency, and these differ from the rest: {names}. Leave them out with "
    "`data.select`",
    zh="层级中各序列的频率必须相同，以下序列与其余不同：{names}。请用 `data.select` 将其排除",
)
RAGGED = Text(
    "the series of a hierarchy must end together, but these end before {last}: {names}. Fill in their last values "
    "(0 for a load that has closed), or set `end: {first}` (--end {first})",
    zh="层级中各序列必须止于同一期，但以下序列早于 {last} 结束：{names}。请补齐其末尾的数值（已退出的负荷填 0），"
    "或设置 `end: {first}`（--end {first}）",
)
END_AT = Text("End at {period}", zh="截至 {period}")
FAR_APART = Text(
    "'{name}' is not the sum of its {count:,} parts: they are {share:.1%} apart, and in {period} it is {total:,.6g} "
    "while they add up to {sum:,.6g}. Add the missing part, or leave out with `data.select` any that is counted twice",
    zh="“{name}”不等于其 {count:,} 个分项之和：两者相差 {share:.1%}，{period} 合计为 {total:,.6g}，分项之和为 "
    "{sum:,.6g}。请补上缺少的分项，或用 `data.select` 排除重复计算的序列",
)
SMALL_GAP = Text(
    "In the history the parts do not quite add up to {names}: the gap is up to {share:.2%}, in {period}. The "
    "forecasts add up exactly, so a total's first growth rate takes up its gap",
    zh="历史数据中，分项之和与 {names} 略有出入：最多相差 {share:.2%}（{period}）。预测值完全吻合，"
    "因此该差额会计入合计的首期增速",
)
MADE = Text(
    "These totals are not in the data, and are made from their parts: {names}",
    zh="以下合计不在数据中，已由分项相加得到：{names}",
)
MADE_LATER = Text(
    "Some parts begin later than others, so these totals begin once nearly all of their parts have values: {names}",
    zh="部分分项起始较晚，以下合计从其分项基本齐全时算起：{names}",
)
BROKEN_PART = Text("some of its parts cannot be read: {names}", zh="其部分分项无法读取：{names}")


@dataclass(frozen=True)
class Tree:
    """Series by their places in the panel. The grand total is the first of `totals`."""

    parts: Ints
    totals: Ints
    members: Any
    """Sparse, (totals, parts)."""


def with_totals(panel: Panel, spec: HierarchySpec, notes: list[str]) -> tuple[Panel, Tree]:
    """The panel with the made totals first, and with its parts related to one another."""
    from scipy.sparse import csr_array

    totals = totals_of(panel, spec, notes)
    sound = np.setdiff1d(np.flatnonzero(panel.lengths), np.array(list(panel.problems), dtype=np.int64))
    _require_one_end(panel, sound)
    # Sums are taken in order of name, so that the order of a file's rows cannot change their last digits.
    parts = totals[0].parts[np.argsort(panel.names[totals[0].parts], kind="stable")]
    places = np.zeros(len(panel), dtype=np.int64)
    places[parts] = np.arange(len(parts))
    columns = np.concatenate([np.sort(places[total.parts]) for total in totals])
    starts = np.cumsum([0, *(len(total.parts) for total in totals)])
    members = csr_array((np.ones(len(columns)), columns, starts), shape=(len(totals), len(parts)))

    history = _History(panel, parts, sound)
    is_made = np.array([total.series is None for total in totals])
    made, given = ([total for total in totals if (total.series is None) == wanted] for wanted in (True, False))
    series = np.array([total.series for total in given], dtype=np.int64)
    if given:
        notes += history.check(series, members[~is_made])
    if made:
        panel = _stacked(history.made(made, members[is_made], notes), panel)

    tree = Tree(parts + len(made), np.cumsum(is_made) - 1, members)
    tree.totals[~is_made] = series + len(made)
    groups = np.zeros(len(panel), dtype=np.int64) if panel.groups is None else panel.groups.copy()
    groups[tree.totals] = groups.max() + 1
    return replace(panel, groups=groups), tree


def _require_one_end(panel: Panel, sound: Ints) -> None:
    if not sound.size:
        raise DataError(BROKEN_PART.format(names=some(panel.names)))
    calendars, ends = panel.calendar_index[sound], (panel.starts + panel.lengths)[sound]
    if np.ptp(calendars):
        raise DataError(MIXED.format(names=some(panel.names[sound[calendars != np.bincount(calendars).argmax()]])))
    if np.ptp(ends):
        first, last = panel.calendar(sound[0]).labels([ends.min() - 1, ends.max() - 1])
        message = RAGGED.format(names=some(panel.names[sound[ends < ends.max()]]), first=first, last=last)
        raise DataError(message, remedies=[Remedy(END_AT.format(period=first), {"end": first})])


class _History:
    """The parts' values on one grid of periods."""

    def __init__(self, panel: Panel, parts: Ints, sound: Ints) -> None:
        self.panel, self.parts, self.sample = panel, parts, int(sound[0])
        self.first, self.stop = int(panel.starts[sound].min()), int((panel.starts + panel.lengths)[self.sample])
        self.broken = ~np.isin(parts, sound)
        values = window(panel, parts, self.first, self.stop)
        self.unborn = (np.arange(self.first, self.stop) < panel.starts[parts, None]) & ~self.broken[:, None]
        self.values = np.where(self.broken[:, None], np.nan, np.where(self.unborn, 0.0, values))

    def sums(self, members: Any) -> tuple[Array, Any]:
        """Each total's sum, and where that is whole enough to stand for it."""
        opening = np.take_along_axis(self.values, self.unborn.sum(axis=1, keepdims=True), axis=1)
        lacking = members @ (self.unborn * np.nan_to_num(np.abs(opening)))
        sums, begun = members @ self.values, members @ ~self.unborn > 0
        return sums, begun & (lacking <= SLIGHT * (members @ np.abs(np.nan_to_num(self.values)))) & ~np.isnan(sums)

    def check(self, series: Ints, members: Any) -> list[str]:
        totals, (sums, whole) = window(self.panel, series, self.first, self.stop), self.sums(members)
        whole &= ~np.isnan(totals)
        gaps, sizes = (np.where(whole, np.abs(values), 0.0) for values in (totals - sums, totals))
        calendar, names = self.panel.calendar(self.sample), self.panel.names[series]
        # The last cycle has a test of its own: a part that went missing lately would hide in a long history.
        for start in (-calendar.season, 0):
            shares = gaps[:, start:].sum(axis=1) / np.maximum(sizes[:, start:].sum(axis=1), 1e-300)
            if shares[row := shares.argmax()] > FAR:
                at = np.arange(gaps.shape[1])[start:][gaps[row, start:].argmax()]
                facts = {"count": members[[row]].nnz, "total": totals[row, at], "sum": sums[row, at]}
                (period,) = calendar.labels([self.first + at])
                raise DataError(FAR_APART.format(name=names[row], share=shares[row], period=period, **facts))
        shares = np.divide(gaps, sizes, out=np.zeros(gaps.shape), where=sizes > 0)
        if not (off := shares.max(axis=1) > ROUNDING).any():
            return []
        (period,) = calendar.labels([self.first + shares.max(axis=0).argmax()])
        return [SMALL_GAP.format(names=some(names[off]), share=shares.max(), period=period)]

    def made(self, totals: list[Total], members: Any, notes: list[str]) -> Panel:
        panel, names = self.panel, np.array([total.name for total in totals], dtype=object)
        ahead = int((np.diff(panel.offsets) - panel.lengths)[self.parts].max())
        sums, whole = self.sums(members)
        begins = np.where(whole.any(axis=1), whole.argmax(axis=1), whole.shape[1])
        kept = np.arange(whole.shape[1] + ahead) >= begins[:, None]
        notes.append(MADE.format(names=some(names)))
        if (later := whole.any(axis=1) & (~kept[:, : whole.shape[1]] & (np.nan_to_num(sums) != 0)).any(axis=1)).any():
            notes.append(MADE_LATER.format(names=some(names[later])))
        broken, problems = self.parts[self.broken], dict[int, str]()
        for row in np.flatnonzero(members @ self.broken).tolist():
            problems[row] = BROKEN_PART.format(names=some(panel.names[np.intersect1d(totals[row].parts, broken)]))
        return replace(
            panel,
            names=names,
            offsets=np.cumsum([0, *kept.sum(axis=1)]),
            lengths=whole.shape[1] - begins,
            starts=self.first + begins,
            values=np.pad(sums, ((0, 0), (0, ahead)), constant_values=np.nan)[kept],
            calendar_index=np.full(len(names), panel.calendar_index[self.sample]),
            drivers={name: self._driver(one, members, ahead)[kept] for name, one in panel.drivers.items()},
            weather={name: self._weather(one, members, ahead)[kept] for name, one in panel.weather.items()},
            keys={name: np.full(len(names), "", dtype=object) for name in panel.keys},
            groups=None if panel.groups is None else np.zeros(len(names), dtype=np.int64),
            problems=problems,
        )

    def _column(self, column: Array, ahead: int) -> tuple[Array, Any]:
        begun = np.pad(~self.unborn, ((0, 0), (0, ahead)), constant_values=True)
        return np.where(begun, window(self.panel, self.parts, self.first, self.stop + ahead, column), 0.0), begun

    def _driver(self, column: Array, members: Any, ahead: int) -> Array:
        """The parts' own driver where they share one, as sectors share GDP. Otherwise its sum, as over cities."""
        values, begun = self._column(column, ahead)
        with np.errstate(all="ignore"):
            sums, counts = members @ values, members @ begun
            differ = (members @ values**2 / counts > (sums / counts) ** 2 * (1 + 1e-9)).any(axis=1, keepdims=True)
            driver: Array = np.where(differ, sums, sums / counts)
        return driver

    def _weather(self, column: Array, members: Any, ahead: int) -> Array:
        """The parts' weather, weighted by their first use, which every backtest already knows."""
        values, begun = self._column(column, ahead)
        weights = begun * np.abs(np.take_along_axis(self.values, self.unborn.sum(axis=1, keepdims=True), axis=1))
        with np.errstate(all="ignore"):
            mean: Array = members @ (values * weights) / (members @ weights)
        return mean


def _stacked(upper: Panel, lower: Panel) -> Panel:
    def joined(above: Any, below: Any) -> Any:
        if isinstance(below, dict):
            return {name: joined(above[name], below[name]) for name in below}
        return None if below is None else np.concatenate([above, below])

    fields = ("names", "lengths", "starts", "values", "calendar_index", "drivers", "weather", "keys", "groups")
    return replace(
        lower,
        offsets=joined(upper.offsets[:-1], lower.offsets + upper.offsets[-1]),
        problems=upper.problems | {series + len(upper): why for series, why in lower.problems.items()},
        **{name: joined(getattr(upper, name), getattr(lower, name)) for name in fields},
    )
