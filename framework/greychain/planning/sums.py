"""Noticing a series that is plainly the sum of the others."""

from __future__ import annotations

import numpy as np

from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.planning.timeline import Ints, window

PLAINLY = 0.01  # of the sum, over the periods compared
COMPARED = 24  # the newest periods

LOOKS_LIKE_TOTAL = Text(
    "'{name}' is the sum of the other series, but each is forecast alone, so the forecasts need not add up. To make "
    "them, set `plan: {{hierarchy: {{total: {name}}}}}`",
    zh="“{name}”是其余序列之和，但各序列分别预测，预测值未必相加吻合。如需吻合，请设置 "
    "`plan: {{hierarchy: {{total: {name}}}}}`",
)


def plain_sum(panel: Panel, among: Ints | None = None) -> int | None:
    """The series, if there is one. One look at the last values settles nearly every panel."""
    series = np.arange(len(panel)) if among is None else among
    if len(series) < 3 or not panel.lengths[series].all() or np.ptp(panel.calendar_index[series]):
        return None
    ends = panel.starts[series] + panel.lengths[series]
    with np.errstate(all="ignore"):
        last = panel.values[panel.offsets[series] + panel.lengths[series] - 1]
        if not 1.5 < last.sum() / last.max() < 2.5:
            return None
        values = window(panel, series, int(ends.min()) - COMPARED, int(ends.min()))
        values = values[:, ~np.isnan(values).any(axis=0)]
        gaps = np.abs(values.sum(axis=0) - 2 * values).sum(axis=1)
        found = np.flatnonzero(gaps < PLAINLY * np.abs(values).sum(axis=1))
    return int(series[found[0]]) if len(found) == 1 and values.shape[1] >= 3 else None


def unreconciled_total(panel: Panel) -> tuple[list[str], list[str]]:
    """For a run with no hierarchy: the name of such a series, and the note on it. Both may be empty."""
    names = [] if (total := plain_sum(panel)) is None else [panel.names[total]]
    return names, [LOOKS_LIKE_TOTAL.format(name=name) for name in names]
