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


def plain_sum(panel: Panel, among: Ints | None = None, groups: Ints | None = None) -> int | None:
    """The series, if there is one; or with `groups`, a series of the group that is the sum of the other groups."""
    series = np.arange(len(panel)) if among is None else among
    groups = np.arange(len(series)) if groups is None else groups
    if len(series) < 3 or not panel.lengths[series].all() or np.ptp(panel.calendar_index[series]) or groups.min() < 0:
        return None
    with np.errstate(all="ignore"):
        last = np.bincount(groups, panel.values[panel.offsets[series] + panel.lengths[series] - 1])
        largest = groups == last.argmax()
        # One look at the last values settles nearly every panel. Two equal halves are not a total and its part.
        if not 1.5 < last.sum() / last.max() < 2.5 or np.sort(last)[-2] > (1 - PLAINLY) * last.max():
            return None
        end = int((panel.starts + panel.lengths)[series].min())
        values = window(panel, series, end - COMPARED, end)
        values = values[:, ~np.isnan(values).any(axis=0)]
        total, rest = values[largest].sum(axis=0), values[~largest].sum(axis=0)
        is_sum = len(total) >= 3 and np.abs(total - rest).sum() < PLAINLY * np.abs(total).sum()
    return int(series[largest][0]) if is_sum else None


def unreconciled_total(panel: Panel) -> tuple[list[str], list[str]]:
    """For a run with no hierarchy: the name of such a series, and the note on it. Both may be empty."""
    names = [] if (total := plain_sum(panel)) is None else [panel.names[total]]
    return names, [LOOKS_LIKE_TOTAL.format(name=name) for name in names]
