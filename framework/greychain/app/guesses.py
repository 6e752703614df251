"""A first guess at the roles, which the page shows and the user may change."""

from __future__ import annotations

import re

import numpy as np

from greychain.app.roles import INPUTS, columns_of, give_roles, panel_of, set_columns, spec_of
from greychain.app.work import Work
from greychain.panel.panel import Panel

ECONOMY = r"gdp|\bgva\b|population|\bincome\b|生产总值|增加值|人口|可支配收入"
WORDS = (  # the first that matches decides
    (None, r"wh\b|瓦小?时|电量|电耗|利用|hours"),
    ("ignore", rf"(?=.*({ECONOMY})).*(%|％|growth|增速|增长|=100)"),  # a driver is a level, not a rate
    ("driver", ECONOMY),
    ("weather", r"\b[hc]dd|degree.?days?|temperature|\btemp\b|气温|温度|度日"),
    ("peak", r"\bpeak\b|max\w* (load|demand)|最[大高](用电)?负荷|[峰尖]值?负荷"),
)
MOST_SEARCHED = 200
SUM_GAP = 0.005
OF_WHICH = re.compile(r"\s*(#|其中|of which)", re.IGNORECASE)


def guess_roles(work: Work) -> None:
    """Drivers, weather and the peak by their names; a total by its numbers."""
    columns = columns_of(spec_of(work))
    named = {name: role for name in list(columns)[:MOST_SEARCHED] if (role := _by_name(name)) in (*INPUTS, "ignore")}
    if len(rest := columns.keys() - named) == 1:
        columns |= dict.fromkeys(rest, "forecast")
    if named and "forecast" in (columns | named).values():
        set_columns(work, columns | named)
    panel = panel_of(spec_of(work))
    peaks = [name for name in panel.names[:MOST_SEARCHED] if _by_name(name) == "peak"]
    roles = {peaks[0]: "peak"} if len(peaks) == 1 < len(panel) else {}
    names = [name for name in panel.names[:MOST_SEARCHED] if name not in roles and not OF_WHICH.match(name)]
    if family := _total_and_parts(panel, names):
        give_roles(work, dict.fromkeys(family, "forecast") | roles | {family[0]: "total"}, others="ignore")
    elif roles:
        give_roles(work, roles)


def _by_name(name: str) -> str | None:
    return next((role for role, words in WORDS if re.search(words, name.lower().replace("_", " "))), None)


def _total_and_parts(panel: Panel, names: list[str]) -> list[str]:
    """The series that is the sum of the longest run of its neighbours, and then those."""
    if len(panel) > MOST_SEARCHED or len(panel.calendars) > 1 or (recent := min(6, panel.lengths.min())) < 3:
        return []
    values = np.array(
        [panel.history(series)[-recent:] for series in np.flatnonzero(np.isin(panel.names, names)).tolist()]
    )
    best: list[int] = []
    for total in range(len(names)):
        for side in (np.arange(total + 1, len(names)), np.arange(total)[::-1]):
            gaps = np.abs(values[side].cumsum(axis=0) - values[total])
            closest = int(np.nan_to_num(gaps.sum(axis=1), nan=np.inf).argmin()) if side.size else 0
            if closest >= max(1, len(best) - 1) and (gaps[closest] < SUM_GAP * np.abs(values[total])).all():
                best = [total, *side[: closest + 1]]
    if best and ((values[:, -1] > 1.02 * values[best[0], -1]) & (values[:, -1] < 2 * values[best[0], -1])).any():
        return []  # it may be a subtotal, and the real total must not be ignored
    return [names[series] for series in best]
