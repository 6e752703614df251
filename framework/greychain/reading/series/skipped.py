"""The hour that is skipped when summer time starts, which is no gap in the data."""

from __future__ import annotations

import numpy as np

from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.cells.clocks import at_clock_change
from greychain.reading.names import some

_FILLED = Text(
    "The hour that is skipped when summer time starts takes the value before it: {periods}.",
    zh="夏令时开始时跳过的一小时已按其前一期的数值补齐：{periods}。",
)


def fill_skipped_hours(panel: Panel, notes: list[str]) -> None:
    """With the value before, since a line to the value after would show a backtest its future."""
    for index, calendar in enumerate(panel.calendars):
        if calendar.frequency not in ("hourly", "minutely") or 60 % calendar.step:
            continue
        edges = np.flatnonzero(np.diff(np.isnan(panel.values), prepend=False, append=False))
        firsts = edges[::2][np.diff(edges)[::2] == 60 // calendar.step]
        series = np.searchsorted(panel.offsets, firsts, side="right") - 1
        rows = firsts[:, None] + np.arange(60 // calendar.step)
        positions = rows - panel.offsets[series, None]
        minutes = (panel.starts[series, None] + positions) * calendar.step + calendar.origin
        skipped = at_clock_change(60 * minutes.ravel(), skipped=True).reshape(rows.shape).all(axis=1)
        skipped &= (panel.calendar_index[series] == index) & (positions[:, -1] < panel.lengths[series])
        rows = rows[skipped]
        for column in (panel.values, *panel.drivers.values(), *panel.weather.values()):
            column[rows] = np.where(np.isnan(column[rows]), column[rows[:, :1] - 1], column[rows])
        if skipped.any():
            notes.append(_FILLED.format(periods=some(sorted({*panel.periods(series[skipped], positions[skipped, 0])}))))
