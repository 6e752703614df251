"""What each column or series is for: read from the experiment's keys, written back to them, or guessed."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, cast

import numpy as np

from greychain.app.work import SUM_KEYS, Work
from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.jobs.request import data_spec
from greychain.panel.panel import Panel
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from greychain.reading.survey import column_roles, role_keys

INPUTS = ("driver", "weather")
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

NONE_LEFT = Text("Keep at least one series to forecast.", zh="请至少保留一个要预测的序列。")


def spec_of(work: Work, **keys: Any) -> DataSpec:
    return data_spec({**work.data, **keys, "path": work.file})


def panel_of(spec: DataSpec) -> Panel:
    return cast(Panel, _remembered(read_panel, spec.model_dump_json(exclude_unset=True)))


@lru_cache(maxsize=12)
def _remembered(read: Callable[[DataSpec], Any], spec: str) -> Any:
    """An upload never changes, so it is read once for each way of reading it."""
    return read(DataSpec.model_validate_json(spec))


def _columns(spec: DataSpec) -> dict[str, str]:
    return dict(_remembered(column_roles, spec.model_dump_json(exclude_unset=True)))


def roles_of(work: Work) -> tuple[dict[str, str], dict[str, str]]:
    """The role of each column; and of each series, where a long table names them in its rows."""
    spec = spec_of(work)
    columns, kept = _columns(spec), set(panel_of(spec).names)
    members = {}
    if not kept <= columns.keys():
        every = panel_of(spec_of(work, select=[])).names if spec.select else panel_of(spec).names
        members = {name: "forecast" if name in kept else "ignore" for name in every}
    for role in SUM_KEYS:
        if (name := work.holder(role)) in kept:
            (members or columns)[name] = role
    return columns, members


def give_roles(work: Work, roles: Mapping[str, str], others: str | None = None) -> None:
    columns, members = roles_of(work)
    before = members or columns
    changes = {name: others for name, role in before.items() if others and role not in (*INPUTS, "peak")}
    changes |= roles
    for role, (block, key) in SUM_KEYS.items():
        if named := [name for name in changes if changes[name] == role]:
            work.sums[block] = {**work.sums.get(block, {}), key: named[0]}
        elif work.holder(role) in changes:
            del work.sums[block]
    read_as = {name: "forecast" if role in SUM_KEYS else role for name, role in (columns | members | changes).items()}
    if any(group and "forecast" not in map(read_as.get, group) for group in (columns, members)):
        raise DataError(NONE_LEFT)
    _set_columns(work, {name: read_as[name] for name in columns})
    if members and any((read_as[name] == "forecast") != (role == "forecast") for name, role in columns.items()):
        _set(work, {"select": None})  # the series are named anew, after their columns too
        work.sums.clear()
    elif members:
        kept = [name for name in members if read_as[name] != "ignore"]
        _set(work, {"select": kept if len(kept) < len(members) else None})


def guess_roles(work: Work) -> None:
    """Drivers, weather and the peak by their names; a total by its numbers."""
    columns = _columns(spec_of(work))
    named = {name: role for name in list(columns)[:MOST_SEARCHED] if (role := _by_name(name)) in (*INPUTS, "ignore")}
    if len(rest := columns.keys() - named) == 1:
        columns |= dict.fromkeys(rest, "forecast")
    if named and "forecast" in (columns | named).values():
        _set_columns(work, columns | named)
    panel = panel_of(spec_of(work))
    peaks = [name for name in panel.names[:MOST_SEARCHED] if _by_name(name) == "peak"]
    roles = {peaks[0]: "peak"} if len(peaks) == 1 < len(panel) else {}
    if family := _total_and_parts(panel, [name for name in panel.names[:MOST_SEARCHED] if name not in roles]):
        give_roles(work, dict.fromkeys(family, "forecast") | roles | {family[0]: "total"}, others="ignore")
    elif roles:
        give_roles(work, roles)


def without_peak(work: Work) -> Work:
    rest = work.model_copy(deep=True)
    if peak := work.holder("peak"):
        give_roles(rest, {peak: "ignore"})
    return rest


def unit_of(work: Work) -> str:
    """That of the series to forecast. The peak has another, so with it they would share none."""
    return panel_of(spec_of(work)).unit or panel_of(spec_of(without_peak(work))).unit


def _set_columns(work: Work, roles: dict[str, str]) -> None:
    """The series are listed only where they must be, so that newer data may bring one more."""
    keys = role_keys(spec_of(work), roles)
    unlisted = {key: [] if key in ("value", "select") else names for key, names in keys.items()}
    _set(work, unlisted if _columns(spec_of(work, **unlisted)) == roles else keys)


def _set(work: Work, keys: Mapping[str, Any]) -> None:
    work.data = {key: value for key, value in {**work.data, **keys}.items() if value not in (None, [])}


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
    return [names[series] for series in best]
