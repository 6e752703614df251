"""Year-to-date totals: turning them into periods, and noticing them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Caution, Text
from greychain.panel.calendar import PERIODS_IN_YEAR
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice, Doubt
from greychain.reading.names import some
from greychain.reading.series import remarks
from greychain.reading.series.runs import Runs

_CONVERTED = Text("Year-to-date totals are turned into periods.", zh="已将年内累计值换算为当期值。")
_FIRST_LOST = Text(
    "The first total has none before it in its year, so it gives no value, in: {names}.",
    zh="首个累计值之前没有同年的数据，无法换算为当期值，涉及：{names}。",
)
_NOT_WITHIN_YEARS = Advice(
    "Only monthly, quarterly or half-yearly periods can be totals within a year. Leave out `cumulative`.",
    zh="只有月度、季度或半年度数据才有年内累计值。请去掉 `cumulative`。",
)
_LOOKS_CUMULATIVE = Doubt(
    "These look like year-to-date totals: {names}. If they are, set `cumulative: true`.",
    zh="以下序列像是年内累计值：{names}。如果是，请设置 `cumulative: true`。",
)
_GAPS_IN_TOTALS = Advice(
    "The values look like year-to-date totals, with none for {periods}. Set `cumulative: true` to turn them into "
    "periods. Only if they are not totals, set `gaps: interpolate`.",
    zh="数值像是年内累计值，且 {periods} 没有数值。请设置 `cumulative: true` 换算为当期值；确实不是累计值时，才设置 "
    "`gaps: interpolate`。",
)
_INTERPOLATED = Doubt(
    "Interpolating year-to-date totals gives wrong values and wrong forecasts. Set `cumulative: true` for: {names}.",
    zh="对年内累计值插值会得到错误的数值和预测。请对以下序列设置 `cumulative: true`：{names}。",
)
_NOT_TOTALS = Advice(
    "The values fall {count} times within a year, first in {period}, so they are not year-to-date totals. Leave out "
    "`cumulative`.",
    zh="数值在年内下降 {count} 次（首次在 {period}），不是年内累计值。请去掉 `cumulative`。",
)
_FALLING = Caution(
    "A total falls within its year, which gives a negative period, in: {names}. Check that these are totals.",
    zh="以下序列的累计值在年内下降，换算出负的当期值：{names}。请确认它们是累计值。",
)
_UNDATED = Advice(
    "Totals within a year need dates. Set `start: PERIOD`.", zh="年内累计值需要日期。请设置 `start: PERIOD`。"
)


def _periods_in_year(panel: Panel) -> NDArray[np.int64]:
    """For each series; 1 where periods do not divide the year."""
    sizes = [PERIODS_IN_YEAR.get(calendar.frequency, 1) if calendar.step == 1 else 1 for calendar in panel.calendars]
    return np.array(sizes, dtype=np.int64)[panel.calendar_index]


def _rows(panel: Panel) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each row's series and tick."""
    series = panel.owners
    return series, np.arange(len(series)) + (panel.starts - panel.offsets[:-1])[series]


def from_year_to_date(panel: Panel, notes: list[str]) -> Panel:
    """Each value less the one before it. A February with no January is shared equally between the two."""
    per_year = _periods_in_year(panel)
    unfit = (per_year == 1) & (panel.lengths > 0)
    if unfit.any() and not (per_year > 1).any():
        dated = panel.calendar(int(unfit.argmax())).frequency != "none"
        raise DataError((_NOT_WITHIN_YEARS if dated else _UNDATED).format())
    # A series that opens with February gains its January.
    opens_jointly = (per_year == 12) & (panel.starts % 12 == 1) & (panel.lengths > 0)
    panel = _resized(panel, -opens_jointly.astype(np.int64), panel.lengths + opens_jointly)
    series, ticks = _rows(panel)
    part, totals = ticks % per_year[series], panel.values
    before = np.concatenate([[np.nan], totals[:-1]])
    before[panel.offsets[:-1][panel.lengths > 0]] = np.nan
    values = np.where(part == 0, totals, totals - before)
    joint = np.flatnonzero((per_year[series] == 12) & (part == 1) & np.isnan(before) & ~np.isnan(totals))
    values[joint] = values[joint - 1] = totals[joint] / 2

    notes.append(_CONVERTED)
    if len(joint):
        notes.append(
            remarks.JOINT.format(names=remarks.named(panel.names, np.isin(np.arange(len(panel)), series[joint])))
        )
    known = ~np.isnan(values)
    held = Runs(series[known], len(panel))
    first, last = held.ends(ticks[known])
    skipped = np.where(held.filled, first - panel.starts, 0)
    if skipped.any():
        notes.append(_FIRST_LOST.format(names=remarks.named(panel.names, skipped > 0)))
    problems: dict[int, str] = dict.fromkeys(np.flatnonzero(~held.filled).tolist(), remarks.NO_VALUES)
    problems |= _falls(panel, Runs(series, len(panel)), np.where(part > 0, totals - before, np.nan), notes)
    problems |= dict.fromkeys(np.flatnonzero(unfit).tolist(), _NOT_WITHIN_YEARS.format())
    panel = replace(panel, values=values, problems={**problems, **panel.problems})
    return _resized(panel, skipped, np.where(held.filled, last - first + 1, 0))


def _falls(panel: Panel, runs: Runs, steps: NDArray[np.float64], notes: list[str]) -> dict[int, str]:
    """A total of profits may fall, and so may one that is corrected. One that is never negative seldom does."""
    falls = runs.count(steps < 0)
    often = (falls > 1) & (4 * falls >= runs.count(~np.isnan(steps))) & (runs.count(panel.values < 0) == 0)
    if (seldom := (falls > 0) & ~often).any():
        notes.append(_FALLING.format(names=remarks.named(panel.names, seldom)))
    failed, rows = np.flatnonzero(often), np.flatnonzero(steps < 0)
    first = rows[np.searchsorted(rows, panel.offsets[failed])] - panel.offsets[failed]
    return {
        series: _NOT_TOTALS.format(count=falls[series], period=period)
        for series, period in zip(failed.tolist(), panel.periods(failed, first), strict=True)
    }


def _resized(panel: Panel, skipped: NDArray[np.int64], lengths: NDArray[np.int64]) -> Panel:
    """Series that start `skipped` rows later, or earlier and blank where that is negative."""
    spans = np.where(lengths > 0, np.diff(panel.offsets) - skipped, 0) if panel.drivers or panel.weather else lengths
    offsets = np.concatenate([[0], np.cumsum(spans)])
    rows = np.arange(offsets[-1]) + np.repeat(panel.offsets[:-1] + skipped - offsets[:-1], spans)
    new = rows < np.repeat(panel.offsets[:-1], spans)
    return replace(
        panel,
        offsets=offsets,
        lengths=lengths,
        starts=panel.starts + skipped,
        values=np.where(new, np.nan, panel.values[rows]),
        drivers={name: np.where(new, np.nan, column[rows]) for name, column in panel.drivers.items()},
        weather={name: np.where(new, np.nan, column[rows]) for name, column in panel.weather.items()},
    )


def with_totals_noticed(panel: Panel, gaps: str, notes: list[str]) -> Panel:
    """A missing January is no gap to draw a line across, where the values are year-to-date totals."""
    if not (suspects := _suspects(panel)).any():
        return panel
    notes.append(_LOOKS_CUMULATIVE.format(names=remarks.named(panel.names, suspects)))
    problems = {}
    for series in np.flatnonzero(suspects).tolist():
        if len(missing := np.flatnonzero(np.isnan(panel.history(series)))):
            periods = some(panel.calendar(series).labels(panel.starts[series] + missing[:3]), total=len(missing))
            problems[series] = _GAPS_IN_TOTALS.format(periods=periods)
    if problems and gaps == "interpolate":
        notes.append(_INTERPOLATED.format(names=some(panel.names[list(problems)].tolist(), 3)))
    return replace(panel, problems=problems | panel.problems) if gaps == "error" else panel


def _suspects(panel: Panel) -> NDArray[np.bool_]:
    """Totals never fall within a year, and fall far at each new year; or they grow in step with the month."""
    per_year = _periods_in_year(panel)
    filled = panel.filled
    # Most series are ruled out at little cost: they fall too often, or never far enough.
    firsts, lengths = panel.offsets[filled], panel.lengths[filled]
    falls = np.add.reduceat(np.append(panel.values[1:] < panel.values[:-1], False), firsts, dtype=np.int32)
    possible = (per_year[filled] >= 4) & (lengths >= 4) & (falls <= 2 + lengths * (0.1 + 1 / per_year[filled]))
    suspects = np.zeros(len(panel), dtype=bool)
    if not possible.any():
        return suspects
    low, high = panel.extremes
    candidates = filled[possible & (low < 0.6 * high)]
    for chunk in np.array_split(candidates, len(panel.values) // 1_000_000 + 1) if len(candidates) else ():
        suspects[chunk] = _look_cumulative(panel.take(chunk), per_year[chunk])
    return suspects


def _look_cumulative(panel: Panel, per_year: NDArray[np.int64]) -> NDArray[np.bool_]:
    series, ticks = _rows(panel)
    known = ~np.isnan(panel.values)
    runs, values = Runs(series[known], len(panel)), panel.values[known]
    years, parts = np.divmod(ticks[known], per_year[runs.series])
    before, follows = np.roll(values, 1), runs.steps(ticks[known]) > 0
    new_year = runs.steps(years) > 0
    within = follows & ~new_year
    rising = runs.count(within & (values > before)) >= np.maximum(0.9 * runs.count(within), 3)
    new_years = runs.count(new_year)
    resets = (new_years > 0) & (runs.count(new_year & (values < 0.6 * before)) == new_years)
    pace = values / (parts + 1)
    steady = runs.count(within & (np.abs(pace - np.roll(pace, 1)) < 0.1 * pace)) == runs.count(within)
    from_january = runs.reduce(np.minimum, parts) <= 1
    return np.asarray(rising & (resets | ((new_years == 0) & steady & from_january)))
