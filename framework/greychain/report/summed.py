"""The sum of a panel that has no total of its own, for a document to lead with."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from greychain.basics.text import Text
from greychain.config.experiment import BacktestSpec
from greychain.evaluation.chunk import evaluate
from greychain.evaluation.findings import Run
from greychain.panel.panel import Panel
from greychain.planning.outlook import Outlook
from greychain.planning.timeline import window, without_gaps
from greychain.planning.units import megawatt_hours
from greychain.report.selection import SeriesView, adds_up, models_in_order

MOST_SUMMED = 10_000
# So many series with plain names are taken for places, even where nothing says so: in a unit of energy, and in any.
FEW_ALIKE, MANY_ALIKE = 3, 8
MOST_OF_THE_SUM = 0.45  # a series that is more may be a total of the others, only not an exact one
PLACE_COLUMN = re.compile(r"地区|区域|省|市|县|region|state|province|city|countr?y|district|area|zone", re.IGNORECASE)
PLACE_NAME = re.compile(r".*[省市县区州盟旗]")
# A name that is a measure, has a unit of its own, or covers other series.
NOT_A_PART = re.compile(
    r"[(（\[%/量值额率]|其中|[合总小]计|全[国省市区县网]|华[北东中南]|[东西][北南]$|发电|用电|售电|供电|损"
    r"|total|national|world|\ball\b|generat|consum|[ie][mx]port|loss|supply|demand",
    re.IGNORECASE,
)

THE_SUM = Text("Total", zh="合计")


@dataclass(frozen=True, kw_only=True)
class Summed(SeriesView):
    """Its forecast is the sum of the series' own. Its ranges are as wide as the same model's on the summed history."""

    alone: SeriesView
    """The summed history as a run of its own."""

    @property
    def label(self) -> Text:
        return THE_SUM

    @property
    def panel(self) -> Panel:
        return self.alone.panel

    @property
    def past_years(self) -> pd.DataFrame:
        return self.alone.past_years

    def _years_by(self, model: str) -> pd.DataFrame:
        years = self._added_up(model)
        return _with_ranges(years, self.alone.years(), "total") if len(years) else years


def sum_of(outlook: Outlook) -> Summed | None:
    """None unless the series seem to be amounts of one thing, end together, and all have a forecast."""
    run, plan = outlook.run, outlook.run.experiment.plan
    count, model = run.summary.series, models_in_order(run)[0]
    if count > MOST_SUMMED or (plan and plan.years != "sum"):
        return None
    panels = [without_gaps(part.panel, run.experiment.data.gaps) for part in run.parts]
    rows = run.forecast.groupby("model", sort=False).filter(lambda rows: rows["series"].nunique() == count)
    if model not in set(rows["model"]) or not _are_parts(panels):
        return None
    if rows["period"].nunique() * count * rows["model"].nunique() * max(1, len(run.scenarios)) != len(rows):
        return None
    first = int(max(panel.starts.max() for panel in panels))
    stop = int(panels[0].starts[0] + panels[0].lengths[0])
    parts = np.concatenate([window(panel, np.arange(len(panel)), first, stop) for panel in panels])
    values = parts.sum(axis=0)
    if count > 2 and parts[:, -1].max() > MOST_OF_THE_SUM * values[-1]:
        return None
    one = replace(panels[0].take(np.array([0])), drivers={}, weather={}, groups=None, starts=np.array([first]))
    panel = replace(one, values=values, lengths=np.array([len(values)]), offsets=np.array([0, len(values)]))
    ahead = run.experiment.forecast.model_copy(update={"horizon": rows["period"].nunique()})
    changes = {
        "models": {model: run.experiment.models[model]},
        "backtest": BacktestSpec.parse({"origins": 0}),
        "plan": None,
    }
    experiment = run.experiment.model_copy(update={**changes, "forecast": ahead})
    alone = Run(experiment, [evaluate(experiment, panel)])
    if alone.forecast.empty:
        return None
    keys = [key for key in ("model", "scenario", "period") if key in rows]
    sums = rows.groupby(keys, sort=False, as_index=False)[[c for c in ("forecast", "added") if c in rows]].sum()
    view = SeriesView(Outlook(alone), panel.names[0], alone.forecast, leads=True)
    return Summed(outlook, "", _with_ranges(sums, alone.forecast, "forecast"), alone=view)


def _are_parts(panels: list[Panel]) -> bool:
    """Whether they are places, each with an amount of one thing. A table of measures, or with subtotals, is not."""
    names = [name for panel in panels for name in panel.names]
    if not adds_up(panels[0].unit, panels[0].title) or any(map(NOT_A_PART.search, names)):
        return False
    if len({calendar for panel in panels for calendar in map(panel.calendar, range(len(panel)))}) > 1:
        return False
    said = any(map(PLACE_COLUMN.search, panels[0].keys)) or all(map(PLACE_NAME.fullmatch, names))
    return (
        said
        or panels[0].groups is not None
        or len(names) >= (FEW_ALIKE if megawatt_hours(panels[0].unit) else MANY_ALIKE)
    )


def _with_ranges(rows: pd.DataFrame, like: pd.DataFrame, column: str) -> pd.DataFrame:
    like = like.set_index("period").reindex(rows["period"])
    shift = rows[column].to_numpy() - like[column].to_numpy()
    bounds = {name: like[name].to_numpy() + shift for name in like.columns if name.startswith(("lo_", "hi_"))}
    floor = 0 if min(like[name].min() for name in [column, *bounds]) >= 0 <= rows[column].min() else -np.inf
    return rows.assign(**{name: np.maximum(values, floor) for name, values in bounds.items()})
