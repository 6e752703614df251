"""A run as a planner reads it, with or without a plan: what the documents, the terminal and the page draw on."""

from __future__ import annotations

from functools import cached_property
from itertools import chain, islice

import numpy as np
import pandas as pd

from greychain.config.experiment import BacktestSpec
from greychain.config.plan import PlanSpec
from greychain.evaluation.findings import Run
from greychain.panel.panel import Panel
from greychain.planning.plan import Plan, PlannedRun
from greychain.planning.scenarios import evaluate_scenarios
from greychain.planning.timeline import without_gaps, yearly
from greychain.planning.years import growth_on


class Outlook:
    def __init__(self, run: Run) -> None:
        self.run, self._spec = run, run.experiment.plan or PlanSpec.parse({})
        self._plan = run.plan if isinstance(run, PlannedRun) else None
        panel = run.parts[0].panel
        self.title, self.unit, self.holidays = panel.title, panel.unit, panel.holidays
        self.peak_unit = self._plan.peaks.unit if self._plan else ""

    @property
    def totals(self) -> list[str]:
        """The grand total, then the subtotals. Without a hierarchy, a series that is plainly the others' sum."""
        return self.run.totals

    def series(self, most: int) -> list[str]:
        """The first few in the order to show them: the totals, then the parts."""
        totals = set(self.totals)
        parts = (name for part in self.run.parts for name in part.panel.names if name not in totals)
        return list(islice(chain(self.totals, parts), most))

    def history(self, series: str) -> pd.DataFrame:
        """period, total, growth, peak and hours of each whole year observed. The last is the base year."""
        panel = without_gaps(self.run.panel_of(series), self.run.experiment.data.gaps)
        totals = yearly(panel, 0, self._spec.years) if self._has_years(panel) else {}
        seen, to_hours = {}, np.nan
        if self._plan:
            place = int(np.flatnonzero(self._plan.panel.names == series)[0])
            seen, to_hours = self._plan.peaks.observed.get(place, {}), self._plan.peaks.to_hours[place]
        total, before, peak = (
            np.array([source.get(year - back, np.nan) for year in totals])
            for source, back in ((totals, 0), (totals, 1), (seen, 0))
        )
        hours = to_hours * total / np.where(peak > 0, peak, np.nan)
        columns = {"total": total, "growth": growth_on(before, total), "peak": peak, "hours": hours}
        return pd.DataFrame({"period": pd.Index(list(map(str, totals)), dtype=str), **columns})

    def years(self, series: str, model: str) -> pd.DataFrame:
        """One series' rows of the `years` table. Without a plan they are worked out now."""
        if self._plan or not self._has_years(panel := self.run.panel_of(series)):
            return _rows(self.run.years, series, model)
        experiment = self.run.experiment
        changes = {
            "plan": self._spec,
            "models": {model: experiment.models[model]},
            "backtest": BacktestSpec.parse({"origins": 0}),
        }
        plan = Plan(experiment.model_copy(update=changes), panel, floors=False)
        return PlannedRun(plan, [evaluate_scenarios(plan.experiment, plan.panel)]).years

    @cached_property
    def additions(self) -> pd.DataFrame:
        """A row for each step of each load. `year` and `end` are periods as text, and no `scenarios` means all."""
        rows = []
        for _, name, spec in self._plan.loads if self._plan else ():
            start, end = spec.span
            steps = {max(year, start): amount for year, amount in spec.steps.items() if year < end}
            for year, amount in steps.items():
                period = spec.start if year == start and spec.start else str(int(year))
                rows.append((spec.name, name, period, amount, spec.end, tuple(spec.scenarios)))
        return pd.DataFrame(rows, columns=["name", "series", "year", "amount", "end", "scenarios"], dtype=object)

    def _has_years(self, panel: Panel) -> bool:
        return self._plan is not None or panel.calendar(0).frequency != "none"


def _rows(table: pd.DataFrame, series: str, model: str) -> pd.DataFrame:
    return table[(table["series"] == series) & (table["model"] == model)].reset_index(drop=True)
