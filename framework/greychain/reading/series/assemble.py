"""Observations laid out as a panel."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.basics import limits
from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice, option
from greychain.reading.cells.bounds import has_clock, named_period
from greychain.reading.cells.stamps import Kind
from greychain.reading.names import some
from greychain.reading.observations import Observations
from greychain.reading.series import remarks
from greychain.reading.series.frequency import FREQUENCIES, calendars_of, coarsened, find_grids, find_steps
from greychain.reading.series.ordering import oldest_first, with_joint_months_split, with_one_kind
from greychain.reading.series.repeats import without_repeats
from greychain.reading.series.runs import Runs
from greychain.reading.spec import DataSpec

_NONE_BEFORE_END = Text(
    "There are no values up to {key}. Give a later period.", zh="截至 {key} 没有数值。请改为更晚的时间。"
)
_NO_VALUES = Text("There are no values in: {names}.", zh="以下序列没有数值：{names}。")
_TOO_MANY_GAPS = Text(
    "The series have {count:,} missing periods in all, past the limit of {limit:,}. Check for mistyped or irregular "
    "dates.",
    zh="各序列共缺 {count:,} 期，超过上限 {limit:,}。请检查日期是否有误或不规则。",
)
_OWN_DATES = Advice(
    "The data have their own dates, so leave out `start`, or set `time: none` to ignore them.",
    zh="数据自带日期。请去掉 `start`，或设置 `time: none` 以忽略这些日期。",
)


def assemble(observations: Observations, spec: DataSpec, notes: list[str], note_undated: bool = True) -> Panel:
    if spec.end is not None and np.isnan(observations.values).all() and not observations.problems:
        raise DataError(_NONE_BEFORE_END.format(key=option("end", spec.end)))
    observations = replace(observations, periods=coarsened(observations.periods))
    if not spec.cumulative:
        observations = with_joint_months_split(observations, notes)
    observations, kinds = with_one_kind(observations, notes)
    observations, ordinals = oldest_first(observations, notes)
    count, valued = len(observations.names), ~np.isnan(observations.values)
    runs = Runs(observations.series, count)
    grids = find_grids(runs, kinds, ordinals, valued)
    step = find_steps(runs, grids)
    origin = runs.ends(grids.units)[0] % step
    ticks = grids.units
    if (step > 1).any():
        ticks //= step[runs.series]
    calendars, calendar_index = calendars_of(grids.frequency, step, origin, spec.season)

    rows = slice(None) if valued.all() else valued
    held = Runs(runs.series[rows], count)
    starts, ends = held.ends(ticks[rows])
    lengths = np.where(held.filled, ends - starts + 1, 0)
    spans = _spans_with_future(observations, runs, ticks, starts, lengths)
    first_listed, last_listed = runs.ends(ticks)
    if (trimmed := held.filled & ((first_listed < starts) | (last_listed >= starts + spans))).any():
        notes.append(remarks.TRIMMED.format(names=remarks.named(observations.names, trimmed)))

    def label(row: int) -> str:
        return calendars[int(calendar_index[runs.series[row]])].labels(ticks[row])[0]

    observations, fatal = without_repeats(observations, ticks, label, spec.repeats, notes)
    for series in np.flatnonzero(spans > limits.SERIES_LENGTH).tolist():
        length = int(spans[series])
        first, last = calendars[calendar_index[series]].labels(starts[series] + np.array([0, length - 1]))
        fatal[series] = remarks.TOO_LONG.format(length=length, first=first, last=last, limit=limits.SERIES_LENGTH)
        lengths[series] = spans[series] = 0
    if fatal and len(fatal) >= held.filled.sum():
        name = observations.names[series := min(fatal)]
        raise DataError(fatal[series] if count == 1 else remarks.OF_SERIES.format(name=name, problem=fatal[series]))
    if not held.filled.any() and not observations.problems:
        raise DataError(_NO_VALUES.format(names=some(observations.names)))
    if (gaps := int(spans.sum()) - len(ticks)) > limits.GAP_PERIODS:
        raise DataError(_TOO_MANY_GAPS.format(count=gaps, limit=limits.GAP_PERIODS))
    empty = dict.fromkeys(np.flatnonzero(~held.filled).tolist(), remarks.NO_VALUES)

    offsets = np.concatenate([[0], np.cumsum(spans)])
    values, *drivers = _laid_out([observations.values, *observations.drivers.values()], runs, ticks, starts, offsets)
    inputs = dict(zip(observations.drivers, drivers, strict=True))
    panel = Panel(
        names=np.array(observations.names, dtype=object),
        offsets=offsets,
        lengths=lengths,
        starts=starts,
        values=values,
        calendars=calendars,
        calendar_index=calendar_index,
        drivers={name: column for name, column in inputs.items() if name not in observations.weather},
        weather={name: inputs[name] for name in observations.weather},
        keys={key.name: np.array(key.texts, dtype=object)[key.codes] for key in observations.labels if key.name},
        problems=dict(sorted((empty | fatal | observations.problems).items())),
    )
    notes += remarks.calendar_notes(panel)
    if spec.start is not None and runs.filled.any():
        return _dated_from_start(panel, int(first_listed[runs.filled].min()), spec.start, spec)
    if note_undated and (grids.frequency[held.filled] == FREQUENCIES.index("none")).any():
        notes.append(remarks.UNDATED.format())
    return panel


def _spans_with_future(
    observations: Observations, runs: Runs, ticks: NDArray[Any], starts: NDArray[np.int64], lengths: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Each series' length, with the periods after its last value that have drivers."""
    spans = lengths.copy()
    for column in observations.drivers.values():
        known = ~np.isnan(column)
        own = Runs(runs.series[known], len(lengths))
        reach = np.where(own.filled & (lengths > 0), own.ends(ticks[known])[1] - starts + 1, 0)
        spans = np.maximum(spans, reach)
    return spans


def _laid_out(
    columns: list[NDArray[np.float64]],
    runs: Runs,
    ticks: NDArray[Any],
    starts: NDArray[np.int64],
    offsets: NDArray[np.int64],
) -> list[NDArray[np.float64]]:
    aligned = np.array_equal(offsets, runs.bounds) and np.array_equal(ticks[runs.firsts], starts[runs.filled])
    if aligned and np.count_nonzero(runs.steps(ticks) != 1) == len(runs.firsts):
        return [column.copy() for column in columns]  # already in place, but may be the caller's own array
    positions = (offsets[:-1] - starts)[runs.series]
    positions += ticks
    inside = (positions >= offsets[:-1][runs.series]) & (positions < offsets[1:][runs.series])
    laid_out = []
    for column in columns:
        rows = inside & ~np.isnan(column)
        laid_out.append(np.full(offsets[-1], np.nan))
        laid_out[-1][positions[rows]] = column[rows]
    return laid_out


def _dated_from_start(panel: Panel, first_tick: int, start: str, spec: DataSpec) -> Panel:
    frequencies = {panel.calendars[index].frequency for index in np.unique(panel.calendar_index[panel.lengths > 0])}
    if frequencies - {"none"}:
        raise DataError(_OWN_DATES.format())
    period = named_period("start", start, spec.date_order)
    kind, ordinal = int(period.kinds[0]), int(period.ordinals[0])
    frequency, step = FREQUENCIES[kind - 1], 1
    if kind == Kind.INSTANT:
        by_hour = has_clock(start)
        frequency, step, ordinal = ("hourly", 60, ordinal // 60) if by_hour else ("daily", 1, ordinal // 86_400)
    codes = [np.array([number]) for number in (FREQUENCIES.index(frequency), step, ordinal % step)]
    calendars, _ = calendars_of(codes[0], codes[1], codes[2], spec.season)
    starts = panel.starts - first_tick + ordinal // step
    return replace(panel, starts=starts, calendars=calendars, calendar_index=np.zeros(len(panel), dtype=np.int64))
