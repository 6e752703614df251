"""A plan from end to end: what is checked before the forecasts, and what is made of them after."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from greychain.basics.text import Caution, Text
from greychain.config.experiment import Experiment
from greychain.config.plan import PlanSpec
from greychain.evaluation.batches import horizons_of
from greychain.evaluation.findings import Run, bound_columns, year_columns
from greychain.evaluation.tables import STATE_COLUMNS
from greychain.panel.panel import Panel
from greychain.planning import tracking
from greychain.planning.additions import add_loads, loads_of
from greychain.planning.block import Block, blocks_of
from greychain.planning.drivers import check_growth
from greychain.planning.hierarchy import Tree, with_totals
from greychain.planning.naming import as_in_data, some
from greychain.planning.peak import peaks_of, split_off_peaks
from greychain.planning.reconciling import add_up, reconcile, summed
from greychain.planning.scenarios import ScenarioChunk
from greychain.planning.sums import unreconciled_total
from greychain.planning.tables import Piece, long_table
from greychain.planning.timeline import with_future, without_gaps
from greychain.planning.years import year_columns_of

UNDATED = Text(
    "The data have no dates, so the plan counts {season} period(s) as a year, from year 1. To date them, set "
    "`data.start` (--start)",
    zh="数据没有时间，规划中以每 {season} 期为一年，从第 1 年算起。如需指定时间，请设置 `data.start`（--start）",
)
PERCENTILES = Text(
    "A scenario by percentile takes that point of every period, so its years lie further out than that percentile of "
    "a year's total",
    zh="按分位数设定的方案在每一期都取该分位数，因此其年度合计比年度总量的同一分位数偏离更远",
)
HELD_AT_ZERO = Caution(
    "The plan would take {names} below zero, where it has never been, so it is held at zero",
    zh="{names} 的规划值将低于 0，而其历史数据从未为负，因此按 0 计",
)
NO_WHOLE_YEAR = Text(
    "The forecast completes no whole year of {names}: for yearly totals, lengthen the horizon or fill the gaps",
    zh="{names} 的预测未能凑满任何一个完整年度：如需年度合计，请延长预测期或补齐缺失值",
)


class Plan:
    """An experiment's plan, fitted to its data. Making one refuses whatever can be refused before the work.

    Without `floors` a negative forecast is left as it is, as in a run that has no plan.
    """

    def __init__(
        self, experiment: Experiment, panel: Panel, recorded: Mapping[str, Any] | None = None, *, floors: bool = True
    ) -> None:
        self.spec = spec = _with_data_names(experiment.plan or PlanSpec.parse({}), panel)
        self.experiment, self.floors, self.notes = experiment.model_copy(update={"plan": spec}), floors, list[str]()
        panel, histories = split_off_peaks(panel, spec.peak)
        self.tree: Tree | None = None
        if spec.hierarchy:
            panel, self.tree = with_totals(panel, spec.hierarchy, self.notes)
            self.totals: list[str] = panel.names[self.tree.totals].tolist()
        else:
            self.totals, self.notes = unreconciled_total(panel)
        horizons = horizons_of(panel, experiment.forecast.horizon)
        if self.tree:
            given = horizons[np.diff(panel.offsets) > panel.lengths]
            horizons[:] = (given if given.size else horizons[panel.lengths > 0]).max()
        self.panel = panel = with_future(panel, horizons)
        """What is to be forecast, with the totals that were made."""

        self.notes += check_growth(panel, spec.scenarios)
        self.loads = loads_of(panel, spec, self.tree, horizons, self.notes)
        self.peaks = peaks_of(without_gaps(panel, experiment.data.gaps), histories, spec.peak, self.tree, self.notes)
        self.earlier, self.record = None, None
        if spec.previous:
            earlier = tracking.earlier_forecast(spec.previous, (recorded or {}).get("previous"))
            self.record = {str(name): column.tolist() for name, column in earlier.items()}
            self.earlier = tracking.matched(earlier, panel, list(experiment.models), self.notes)

        calendar = panel.calendar(int(panel.lengths.argmax()))
        if calendar.frequency == "none":
            self.notes.append(UNDATED.format(season=calendar.season))
        if calendar.per_year > 1 and any(case.percentile not in (None, 50) for case in spec.scenarios.values()):
            self.notes.append(PERCENTILES)

    def carried_out(self, chunks: Sequence[ScenarioChunk], notes: list[str]) -> list[Block]:
        """Reconcile, then add the known loads. A series that has never been negative stays so."""
        spec, panel, tree = self.spec, self.panel, self.tree
        blocks, held = blocks_of(self.experiment, panel, chunks, single=tree is not None), list[str]()
        for block in blocks:
            if not self.floors:
                block.floor[:] = -np.inf
            if tree and spec.hierarchy:
                notes += reconcile(block, tree, spec.hierarchy.method, panel, list(self.experiment.models))
                add_up(block, tree)
            held += panel.names[block.series[(block.values < block.floor).any(axis=(1, 2, 3))]].tolist()
            block.values = np.maximum(block.values, block.floor)
            if self.loads:
                notes += add_loads(block, self.loads, spec, panel)
            if tree:
                block.added[tree.totals] = summed(tree, block.added)
                block.values[tree.totals] += block.added[tree.totals]
                add_up(block, tree)
        notes += [HELD_AT_ZERO.format(names=some(held))] if held else []
        return blocks


def _with_data_names(spec: PlanSpec, panel: Panel) -> PlanSpec:
    """The plan with its drivers spelt as the data spell them."""
    scenarios = {}
    for name, scenario in spec.scenarios.items():
        growth = {as_in_data(driver, panel.drivers): rates for driver, rates in scenario.growth.items()}
        scenarios[name] = scenario.model_copy(update={"growth": growth})
    return spec.model_copy(update={"scenarios": scenarios})


class PlannedRun(Run):
    """A run whose `forecast` is the plan's. Its backtest, ranking and fits know nothing of the plan."""

    def __init__(self, plan: Plan, chunks: Sequence[ScenarioChunk], warnings: Sequence[str] = ()) -> None:
        self.plan, self.previous_record, notes = plan, plan.record, list(plan.notes)
        experiment, models = plan.experiment, list(plan.experiment.models)
        super().__init__(experiment, chunks, plan.panel.notes, warnings, plan.totals)
        self._blocks = plan.carried_out(chunks, notes)
        if yearless := {*self.forecast["series"].unique().tolist()} - {*self.years["series"].unique().tolist()}:
            notes.append(NO_WHOLE_YEAR.format(names=some(yearless)))
        if plan.earlier is not None:
            main = self.forecast[self.forecast["scenario"] == self.main_scenario] if self.scenarios else self.forecast
            self.tracking = tracking.tracking_table(plan.earlier, main, plan.panel, models, notes)
        self.warnings[:0] = notes

    @cached_property
    def forecast(self) -> pd.DataFrame:
        bounds = [*bound_columns(self.experiment), *(STATE_COLUMNS if self.summary.has_states else [])]
        pieces = []
        for block in self._blocks:
            columns = {"forecast": block.values, **{name: block.bound(name) for name in bounds}, "added": block.added}
            pieces.append(Piece(block.series, block.calendar.labels(block.ticks), columns))
        keys = ["series", "model", *["scenario"] * bool(self.scenarios), "period"]
        return self._long(pieces, [*keys, "forecast", *bounds, *["added"] * bool(self.plan.loads)], "forecast")

    @cached_property
    def years(self) -> pd.DataFrame:
        pieces = []
        for block in self._blocks:
            if block.years:
                columns = year_columns_of(block, self.plan.spec.years, self.plan.peaks)
                pieces.append(Piece(block.series, [str(year.number) for year in block.years], columns))
        return self._long(pieces, year_columns(self.experiment), "total")

    def pieces(self, name: str) -> Iterator[pd.DataFrame]:
        """The plan's own tables come whole, since a total needs all of its parts."""
        return iter([getattr(self, name)]) if name in ("forecast", "years", "tracking") else super().pieces(name)

    def _long(self, pieces: list[Piece], columns: list[str], required: str) -> pd.DataFrame:
        names = {"series": self.plan.panel.names, "model": list(self.experiment.models), "scenario": self.scenarios}
        return long_table(pieces, names, columns, required)
