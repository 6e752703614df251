"""Which series and models a report shows, and their numbers. Its size is bounded whatever the run's."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.chain.fitted import FittedChain
from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import Chunk, evaluate
from greychain.evaluation.findings import Run
from greychain.evaluation.tables import table_of
from greychain.panel.panel import Panel
from greychain.planning.outlook import Outlook
from greychain.planning.timeline import without_gaps, yearly
from greychain.planning.units import megawatt_hours, power_unit
from greychain.planning.years import growth_on
from greychain.report import wording as w
from greychain.stages.batch import Array

SERIES_LISTED = 60
SERIES_DRAWN = 9
MODELS_LISTED = 30
MODELS_DRAWN = 6
MODELS_OPENED = 8
PERIODS_LISTED = 36
FAILURES_LISTED = 20
NOTES_LISTED = 30
LEVELS = re.compile(
    r"[%％=℃°]|率|人均|指数|负荷|容量|期末|价|气温|index|peak|capacity|price|temperature|\bper\b", re.IGNORECASE
)


@dataclass(frozen=True)
class SeriesView:
    """One series that some model could forecast."""

    outlook: Outlook
    name: str
    forecasts: pd.DataFrame
    """Its rows of the forecast table."""
    leads: bool = False
    """Whether its years need their ranges, which without a plan cost another fit."""

    @property
    def label(self) -> str:
        return self.name

    @property
    def run(self) -> Run:
        return self.outlook.run

    @cached_property
    def models(self) -> list[str]:
        """Those that forecast it, in the order of the overall ranking."""
        return [model for model in models_in_order(self.run) if model in self._by_model]

    @cached_property
    def panel(self) -> Panel:
        return self.run.panel_of(self.name)

    @property
    def values(self) -> Array:
        """With NaN for a gap."""
        return self.panel.history(0)

    @cached_property
    def periods(self) -> list[str]:
        return self.panel.calendar(0).labels(self.panel.starts[0] + np.arange(len(self.values)))

    @property
    def season(self) -> int:
        return self.panel.calendar(0).season

    @property
    def frequency(self) -> str:
        return self.panel.calendar(0).frequency

    @property
    def finer(self) -> bool:
        """Whether several periods make a year. With no dates, a plan takes a season's cycle for one."""
        return self.season > 1 if self.frequency == "none" else self.frequency != "annual"

    @property
    def points(self) -> NDArray[np.intp]:
        """Where in `values` the points lie that a model is given."""
        kept = ~np.isnan(self.values) | (self.run.experiment.data.gaps != "keep")
        return np.flatnonzero(kept)

    @property
    def size(self) -> float:
        return float(np.nanmax(np.abs(self.values)))

    @cached_property
    def past_years(self) -> pd.DataFrame:
        """Each complete year that is known. The last is the base year."""
        return self.outlook.history(self.name)

    def forecast(self, model: str = "", scenario: str | None = None) -> pd.DataFrame:
        """By default its leading model's, in the main scenario."""
        return self._in_scenario(self._by_model[model or self.models[0]], scenario)

    def years(self, model: str = "", scenario: str | None = None) -> pd.DataFrame:
        """The same for the years that the forecast completes."""
        if (model := model or self.models[0]) not in self._years:
            self._years[model] = self._years_by(model)
        return self._in_scenario(self._years[model], scenario)

    def when(self, period: str) -> Text:
        return w.when(period, self.frequency)

    def year(self, number: str) -> Text:
        return w.YEAR.format(number) if self.finer else self.when(number)

    def fit(self, model: str) -> FittedChain:
        if model not in self._fits:
            self._fits[model] = self.run.fit(self.name, model)
        return self._fits[model]

    def evaluated(self, models: dict[str, Chain], most_origins: int) -> tuple[Chunk, Experiment]:
        """These chains on this series alone, tested as in the run but without intervals."""
        whole = self.run.experiment
        origins = most_origins and whole.backtest.origins and min(whole.backtest.origins, most_origins)
        backtest = whole.backtest.model_copy(update={"origins": origins})
        forecast = whole.forecast.model_copy(update={"levels": ()})
        experiment = whole.model_copy(
            update={"models": models, "backtest": backtest, "forecast": forecast, "plan": None}
        )
        return evaluate(experiment, self.panel), experiment

    def _years_by(self, model: str) -> pd.DataFrame:
        if self.run.experiment.plan:
            return self.outlook.years(self.name, model)
        years = self._added_up(model)
        wants_ranges = self.leads and model == self.models[0] and self.finer and len(years)
        return self.outlook.years(self.name, model) if wants_ranges else years

    def _added_up(self, model: str) -> pd.DataFrame:
        """Each scenario's years, from the periods."""
        if self.frequency == "none" or (
            self.finer and not adds_up(self.outlook.unit, f"{self.outlook.title} {self.name}")
        ):
            return pd.DataFrame(columns=["scenario", "period"])
        past = without_gaps(self.panel, self.run.experiment.data.gaps).history(0)

        def sums(ahead: Array) -> dict[int, float]:
            values = np.r_[past, ahead]
            return yearly(replace(self.panel, values=values, lengths=np.array([len(values)])), 0, "sum")

        tables, over = [], sums(np.empty(0))
        for scenario in self.run.scenarios or [None]:
            rows = self.forecast(model, scenario)
            totals, known = sums(rows["forecast"].to_numpy()), sums(np.zeros(len(rows)))
            years = [year for year in totals if year not in over]
            total, before = (np.array([totals.get(year - back, np.nan) for year in years]) for back in (0, 1))
            columns = {"known": [known[year] for year in years], "total": total, "growth": growth_on(before, total)}
            if not self.finer:
                columns |= {name: rows[name].to_numpy() for name in rows.columns if name.startswith(("lo_", "hi_"))}
            tables.append(pd.DataFrame({"scenario": scenario, "period": list(map(str, years)), **columns}))
        return pd.concat(tables)

    def _in_scenario(self, rows: pd.DataFrame, scenario: str | None) -> pd.DataFrame:
        scenario = scenario or self.run.main_scenario
        return rows[rows["scenario"] == scenario] if scenario else rows

    @cached_property
    def _by_model(self) -> dict[Hashable, pd.DataFrame]:
        return dict(iter(self.forecasts.groupby("model", sort=False)))

    @cached_property
    def _years(self) -> dict[str, pd.DataFrame]:
        return {}

    @cached_property
    def _fits(self) -> dict[str, FittedChain]:
        return {}


def adds_up(unit: str, name: str) -> bool:
    """Amounts add up, over places or into years. Loads, stocks, ratios, temperatures and indices do not."""
    return bool(megawatt_hours(unit)) or not (power_unit(unit) or "/" in unit or LEVELS.search(f"{unit} {name}"))


def models_in_order(run: Run) -> list[str]:
    return list(run.ranking["model"] if len(run.ranking) else run.experiment.models)


def first_series(outlook: Outlook, count: int) -> list[SeriesView]:
    """The first that have a forecast: the totals, then the rest in the order of the data."""
    found = dict(iter(outlook.run.head("forecast", count).groupby("series", sort=False)))
    if later := [name for name in outlook.totals[:count] if name not in found]:
        found |= dict(iter(rows_of(outlook.run, "forecast", later).groupby("series", sort=False)))
    names = [str(name) for name in dict.fromkeys([*outlook.totals[:count], *found]) if name in found]
    return [SeriesView(outlook, name, found[name], leads=name == names[0]) for name in names[:count]]


def view_of(outlook: Outlook, series: str) -> SeriesView:
    return SeriesView(outlook, series, rows_of(outlook.run, "forecast", [series]), leads=True)


def first_failures(run: Run) -> pd.DataFrame:
    """The failures of the first few series that have any."""
    kept, room = [], FAILURES_LISTED
    for part in run.parts:
        if room and part.summary.failures:
            table = table_of(part, run.experiment, "failures") if isinstance(part, Chunk) else part.table("failures")
            names = table["series"].unique()[:room]
            if not isinstance(part, Chunk):
                # A file on disk keeps only the English of each reason, so these few series are run again.
                few = part.panel.take(np.flatnonzero(pd.Index(part.panel.names).isin(names)))
                table = table_of(evaluate(run.experiment, few), run.experiment, "failures")
            kept.append(table[table["series"].isin(names)])
            room -= len(names)
    return pd.concat(kept, ignore_index=True)


def rows_of(run: Run, table: str, names: Sequence[str]) -> pd.DataFrame:
    """A table's rows for these series. It reads no further than the last part that holds one of them."""
    wanted, kept = set(names), []
    for part, piece in zip(run.parts, run.pieces(table), strict=False):  # a plan's tables come in one piece
        kept.append(piece[piece["series"].isin(wanted)])
        if not (wanted := wanted.difference(part.panel.names)):
            break
    return pd.concat([piece for piece in kept if len(piece)] or kept[:1], ignore_index=True)


def levels_shown(run: Run) -> Sequence[float]:
    levels = run.experiment.forecast.levels
    return levels if len(levels) <= 3 else (levels[0], levels[-1])
