"""Where each job starts, for the data at hand."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from greychain.app.work import Draft, Scenario
from greychain.basics import limits
from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, in_language
from greychain.chain.chain import Chain
from greychain.panel.calendar import PERIODS_IN_YEAR
from greychain.panel.panel import Panel
from greychain.registry.loading import RECIPE
from greychain.registry.registry import registry

MIDDLE, HIGH, LOW = Text("Middle", zh="中方案"), Text("High", zh="高方案"), Text("Low", zh="低方案")
PLAN_YEARS, MOST_YEARS = 5, 50
GROWTH_SPREAD = 1.0  # points of the fastest driver's yearly growth, either side of the middle
PERCENTILES = {HIGH: 80, LOW: 20}


def year_ends(panel: Panel, series: int) -> dict[str, int]:
    """The horizon that completes each coming year. Empty without dates, or with only some days of one year."""
    calendar, last = panel.calendar(series), panel.starts[series] + panel.lengths[series] - 1
    if calendar.frequency == "none" or (calendar.frequency == "annual" and calendar.step > 1):
        return {}
    if calendar.frequency not in PERIODS_IN_YEAR and calendar.labels(panel.starts[series])[0][:4] == last_year(
        panel, series
    ):
        return {}
    steps = np.arange(1, limits.HORIZON + 1)
    ends = {label.partition("-")[0]: step for step, label in enumerate(calendar.labels(last + steps), 1)}
    return dict(list(ends.items())[:-1][:MOST_YEARS])


def last_year(panel: Panel, series: int) -> str:
    return panel.calendar(series).labels(panel.starts[series] + panel.lengths[series] - 1)[0].partition("-")[0]


def recent_growth(panel: Panel, series: int) -> dict[str, float | None]:
    """Each driver's growth in per cent a year, over up to five years. None where the file gives its future."""
    ends = list(year_ends(panel, series).values())
    in_year = ends[1] - ends[0] if len(ends) > 1 else 1
    growth: dict[str, float | None] = {}
    for name, column in panel.drivers.items():
        values = column[panel.offsets[series] : panel.offsets[series + 1]]
        known = np.flatnonzero(np.isfinite(values))
        yearly = values[known[-1] :: -in_year][: PLAN_YEARS + 1] if known.size else values[:0]
        years = np.flatnonzero(yearly > 0).max(initial=0)
        rate = 100 * ((yearly[0] / yearly[years]) ** (1 / years) - 1) if years and yearly[0] > 0 else 0.0
        growth[name] = None if known.size and known[-1] >= panel.lengths[series] else round(float(rate), 1)
    return growth


def drafts(panel: Panel, series: int, lang: str) -> dict[str, Draft]:
    """For the jobs that these data allow."""
    by_year = year_ends(panel, series)
    ends = list(by_year.values())
    growth = {name: rate for name, rate in recent_growth(panel, series).items() if rate is not None and ends}
    middle = Scenario(name=in_language(MIDDLE, lang), keys={"growth": growth} if growth else {})
    sides = [Scenario(name=in_language(name, lang), keys=_side(growth, name)) for name in (HIGH, LOW)]

    default = registry().spelling(RECIPE, "auto", True)

    def draft(horizon: int, scenarios: list[Scenario]) -> Draft:
        return Draft(models={default: default}, forecast={"horizon": horizon}, scenarios=scenarios)

    calendar = panel.calendar(series)
    usual = calendar.season if calendar.season > 1 else PLAN_YEARS
    found = {"plan": draft(ends[:PLAN_YEARS][-1] if ends else usual, [middle, *sides])}
    if ends and calendar.frequency != "annual":
        unfinished = last_year(panel, series) in by_year
        horizons = dict(zip(("estimate", "months") if unfinished else ("months",), ends, strict=False))
        found |= {job: draft(horizon, [middle] if growth else []) for job, horizon in horizons.items()}
    chosen = {model["name"]: model["name"] for model in models() if model["group"] != "built_in"}
    return found | {"compare": Draft(models=chosen, forecast={"horizon": usual})}


def _side(growth: dict[str, float], name: Text) -> dict[str, Any]:
    if not growth:
        return {"percentile": PERCENTILES[name]}
    fastest = max(growth, key=growth.__getitem__)
    return {
        "growth": growth | {fastest: round(growth[fastest] + (GROWTH_SPREAD if name is HIGH else -GROWTH_SPREAD), 1)}
    }


@cache
def models() -> list[dict[str, str]]:
    """Every model and recipe that needs no options."""
    found = []
    for entry in registry().entries():
        if entry.kind in ("base", RECIPE):
            with suppress(ConfigError):
                Chain.parse(name := registry().spelling(entry.kind, entry.name, entry.built_in))
                group = "plugins" if not entry.built_in else "recipes" if entry.kind == RECIPE else "built_in"
                found.append({"name": name, "summary": entry.summary, "group": group})
    return found
