"""Values that are read as they stand, though they look like something else."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Caution, Text
from greychain.panel.calendar import PERIODS_IN_YEAR
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice, Doubt
from greychain.reading.names import some
from greychain.reading.series.runs import Runs

_ZEROS = Doubt(
    "Zeros that may stand for no data are read as real values in: {places}. If they mean no data, set `missing: "
    "0`.{hint}",
    zh="以下序列中的 0 可能表示没有数据，但已按实际值读取：{places}。如表示没有数据，请设置 `missing: 0`。{hint}",
)
_JUMP = Caution(
    "The values jump about 1,000 or 10,000 times in: {places}. Check whether the unit changes there.",
    zh="以下序列的数值突变约一千倍或一万倍：{places}。请检查单位是否在此处改变。",
)
_FROM = Text("{name} (from {period})", zh="{name}（自 {period} 起）")
_LEAST_JUMP, _MOST_JUMP = 500, 20_000
_LARGE, _CALM = 10, 0.25  # a mean value, and a mean change in its logarithm
_STEADY = 5  # the most that other neighbours differ by, in a series where a jump stands out
_STOP = Advice(" Or stop before them, with `end: {end}`.", zh="也可用 `end: {end}` 在其之前截止。")


def note_oddities(panel: Panel, marks: list[str], notes: list[str]) -> None:
    filled = panel.filled
    if not len(filled):
        return
    low, high = panel.extremes
    if (has_zeros := (low == 0) & (high > 0) & (panel.lengths[filled] > 2)).any():
        _note_zeros(panel.take(filled[has_zeros]), marks, notes)
    if (wide := (low > 0) & (high / _LEAST_JUMP >= low)).any():
        _note_jumps(panel.take(filled[wide]), notes)


def _known(panel: Panel) -> tuple[Runs, NDArray[np.float64], NDArray[np.int64]]:
    """The values other than gaps, and the position of each in its series."""
    rows = np.flatnonzero(~np.isnan(panel.values))
    series = panel.owners[rows]
    return Runs(series, len(panel)), panel.values[rows], rows - panel.offsets[series]


def _note_zeros(panel: Panel, marks: list[str], notes: list[str]) -> None:
    """A large, steady series does not drop to nothing and come back. Solar output fades first, and does so daily."""
    runs, values, positions = _known(panel)
    zero = values == 0
    edges = np.flatnonzero(runs.steps(zero.astype(np.int8)))
    others = Runs(runs.series[~zero], len(panel))
    level = np.add.reduceat(values[~zero], others.firsts) / others.sizes
    steps = np.abs(others.steps(np.log(values[~zero])))
    change = np.add.reduceat(steps, others.firsts) / others.sizes
    beside = np.append(steps, 0)[np.cumsum(~zero)[edges] - zero[edges]]  # the step just before a fall, or after a rise
    counts = np.bincount(runs.series[edges], minlength=len(panel))
    fades = 2 * np.bincount(runs.series[edges], weights=beside > np.log(2), minlength=len(panel)) > counts
    cycle = np.array([0 if one.frequency in PERIODS_IN_YEAR else one.season for one in panel.calendars])
    cycles = runs.sizes // np.maximum(cycle[panel.calendar_index], 2)
    regular = counts > np.maximum(cycles, 2)
    sudden = (level >= _LARGE) & (change < _CALM) & (others.sizes > 3) & ~fades & ~regular
    last_other = runs.reduce(np.maximum, np.where(zero, -1, positions))
    first_zero = runs.reduce(np.minimum, np.where(zero, positions, len(panel.values)))
    only_last = (first_zero > last_other) & (last_other > 0)
    if len(series := np.flatnonzero(sudden | only_last)):
        hint = _STOP.format(end=panel.periods(series[:1], last_other[series[:1]])[0]) if only_last[series].all() else ""
        notes.append(_ZEROS.format(places=_places(panel, series, first_zero), hint=hint, choices=[[*marks, "0"]]))


def _note_jumps(panel: Panel, notes: list[str]) -> None:
    runs, values, positions = _known(panel)
    sizes = np.abs(runs.steps(np.log(values)))
    jumps = (sizes >= np.log(_LEAST_JUMP)) & (sizes <= np.log(_MOST_JUMP))
    steady = runs.count(~jumps & (sizes > np.log(_STEADY))) == 0
    if len(series := np.flatnonzero(steady & (runs.count(jumps) > 0))):
        first_jump = runs.reduce(np.minimum, np.where(jumps, positions, len(panel.values)))
        notes.append(_JUMP.format(places=_places(panel, series, first_jump)))


def _places(panel: Panel, series: NDArray[np.int64], positions: NDArray[np.int64]) -> Text:
    shown = series[:3]
    places = [
        _FROM.format(name=name[:50], period=period)
        for name, period in zip(panel.names[shown], panel.periods(shown, positions[shown]), strict=True)
    ]
    return some(places, total=len(series))
