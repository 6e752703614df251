"""Values that are read as they stand, though they look like something else."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.names import some
from greychain.reading.series.runs import Runs
from greychain.reading.spec import option

_ZEROS = Text(
    "These end in zeros, and have none before: {places}. The zeros are read as data. If they stand for values not yet "
    "known, blank them or set {key}.",
    zh="以下序列以 0 结尾，而此前从未为 0：{places}。这些 0 按实际数据读取；如表示尚无数据，请留空或设置 {key}。",
)
_JUMP = Text(
    "The values jump about 1,000 or 10,000 times in: {places}. Check whether the unit changes there.",
    zh="以下序列的数值突变约一千倍或一万倍：{places}。请检查单位是否在此处改变。",
)
_FROM = Text("{name} (from {period})", zh="{name}（自 {period} 起）")
_LEAST_JUMP, _MOST_JUMP = 500, 20_000
_STEADY = 5  # the most that other neighbours differ by, in a series where a jump stands out


def note_oddities(panel: Panel, notes: list[str]) -> None:
    filled = panel.filled
    if not len(filled):
        return
    firsts = panel.offsets[filled]
    ends_in_zero = (panel.values[firsts + panel.lengths[filled] - 1] == 0) & (panel.lengths[filled] > 2)
    if ends_in_zero.any():
        _note_last_zeros(panel.take(filled[ends_in_zero]), notes)
    low, high = panel.extremes
    if (wide := (low > 0) & (high / _LEAST_JUMP >= low)).any():
        _note_jumps(panel.take(filled[wide]), notes)


def _known(panel: Panel) -> tuple[Runs, NDArray[np.float64], NDArray[np.int64]]:
    """The values other than gaps, and the position of each in its series."""
    rows = np.flatnonzero(~np.isnan(panel.values))
    series = panel.owners[rows]
    return Runs(series, len(panel)), panel.values[rows], rows - panel.offsets[series]


def _note_last_zeros(panel: Panel, notes: list[str]) -> None:
    runs, values, positions = _known(panel)
    last_other = runs.reduce(np.maximum, np.where(values != 0, positions, -1))
    first_zero = runs.reduce(np.minimum, np.where(values == 0, positions, len(panel.values)))
    if len(series := np.flatnonzero((first_zero > last_other) & (last_other > 0))):
        (end,) = panel.periods(series[:1], last_other[series[:1]])
        notes.append(_ZEROS.format(places=_places(panel, series, first_zero), key=option("end", end)))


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
