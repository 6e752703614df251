"""What each column or series is for: read from the experiment's keys, and written back to them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, cast

from greychain.app.work import SUM_KEYS, Work
from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.jobs.request import data_spec
from greychain.panel.panel import Panel
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from greychain.reading.survey import column_roles, role_keys

INPUTS = ("driver", "weather")

NONE_LEFT = Text("Keep at least one series to forecast.", zh="请至少保留一个要预测的序列。")


def spec_of(work: Work, **keys: Any) -> DataSpec:
    return data_spec({**work.data, **keys, "path": work.file})


def panel_of(spec: DataSpec) -> Panel:
    return cast(Panel, _remembered(read_panel, spec.model_dump_json(exclude_unset=True)))


@lru_cache(maxsize=12)
def _remembered(read: Callable[[DataSpec], Any], spec: str) -> Any:
    """An upload never changes, so it is read once for each way of reading it."""
    return read(DataSpec.model_validate_json(spec))


def columns_of(spec: DataSpec) -> dict[str, str]:
    return dict(_remembered(column_roles, spec.model_dump_json(exclude_unset=True)))


def roles_of(work: Work) -> tuple[dict[str, str], dict[str, str]]:
    """The role of each column; and of each series, where a long table names them in its rows."""
    spec = spec_of(work)
    columns, kept = columns_of(spec), set(panel_of(spec).names)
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
    set_columns(work, {name: read_as[name] for name in columns})
    if members and any((read_as[name] == "forecast") != (role == "forecast") for name, role in columns.items()):
        _set(work, {"select": None})  # the series are named anew, after their columns too
        work.sums.clear()
    elif members:
        kept = [name for name in members if read_as[name] != "ignore"]
        _set(work, {"select": kept if len(kept) < len(members) else None})


def without_peak(work: Work) -> Work:
    rest = work.model_copy(deep=True)
    if peak := work.holder("peak"):
        give_roles(rest, {peak: "ignore"})
    return rest


def unit_of(work: Work) -> str:
    """That of the series to forecast. The peak has another, so with it they would share none."""
    return panel_of(spec_of(work)).unit or panel_of(spec_of(without_peak(work))).unit


def set_columns(work: Work, roles: dict[str, str]) -> None:
    """The series are listed only where they must be, so that newer data may bring one more."""
    keys = role_keys(spec_of(work), roles)
    unlisted = {key: [] if key in ("value", "select") else names for key, names in keys.items()}
    _set(work, unlisted if columns_of(spec_of(work, **unlisted)) == roles else keys)


def _set(work: Work, keys: Mapping[str, Any]) -> None:
    work.data = {key: value for key, value in {**work.data, **keys}.items() if value not in (None, [])}
