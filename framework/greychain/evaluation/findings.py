"""Everything that an experiment found. Tables and details are built when they are first asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd

from greychain.basics.errors import ConfigError, FitError, suggestion
from greychain.basics.text import Text
from greychain.chain.fitted import FittedChain
from greychain.config.experiment import Experiment
from greychain.evaluation.batches import batches_of
from greychain.evaluation.chunk import Chunk, Summary, evaluate
from greychain.evaluation.tables import STATE_COLUMNS, table_of
from greychain.evaluation.verdict import overall_ranking
from greychain.panel.panel import Panel

TABLES = ("forecast", "ranking_by_series", "backtest", "fitted", "diagnostics", "failures")
"""Those with rows for each series."""
TRACKING_COLUMNS = ["series", "model", "period", "previous", "actual", "forecast"]

NO_MODEL = Text("there is no model '{name}'. {hint}", zh="没有名为“{name}”的模型。{hint}")
NO_SERIES = Text("there is no series '{name}'. {hint}", zh="没有名为“{name}”的序列。{hint}")


def tables_of(experiment: Experiment) -> tuple[str, ...]:
    """The tables with rows for each series that a run of this experiment saves."""
    plan = experiment.plan
    return (*TABLES, *["years"] * (plan is not None), *["tracking"] * bool(plan and plan.previous))


def bound_columns(experiment: Experiment) -> list[str]:
    return [f"{end}_{level:g}" for level in experiment.forecast.levels for end in ("lo", "hi")]


def year_columns(experiment: Experiment) -> list[str]:
    bounds = bound_columns(experiment)
    return ["series", "model", "scenario", "period", "known", "total", *bounds, "growth", "peak", "hours"]


class Part(Protocol):
    """A chunk's results that a worker wrote to disk."""

    @property
    def summary(self) -> Summary: ...
    @property
    def panel(self) -> Panel: ...
    def table(self, name: str) -> pd.DataFrame: ...


class Run:
    previous_record: dict[str, Any] | None = None
    """The earlier forecast that a plan was compared with, for `run.json`."""

    def __init__(
        self,
        experiment: Experiment,
        parts: Sequence[Chunk | Part],
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
        totals: Sequence[str] = (),
    ) -> None:
        self.experiment = experiment
        self.parts = parts
        self.summary = Summary.of(part.summary for part in parts)
        self.ranking, self.verdict = overall_ranking(experiment, self.summary)
        """The models, best first, by their mean scores over the series. Empty without a backtest."""
        self.warnings = [*warnings, *self.summary.remarks.notes(self.summary.series)]
        self.assumptions = list(notes)
        self.totals = list(totals)
        """The series that are sums of others, the grand total first."""
        self.tables = tables_of(experiment)
        self.scenarios = tuple(experiment.plan.scenarios) if experiment.plan else ()
        self.main_scenario = next(iter(self.scenarios), None)

    @property
    def notes(self) -> list[str]:
        """On the ranking, then on the models, the series and the plan, then on how the data were read."""
        return [*self.verdict, *self.warnings, *self.assumptions]

    @cached_property
    def forecast(self) -> pd.DataFrame:
        return self._table("forecast")

    @cached_property
    def years(self) -> pd.DataFrame:
        return self._table("years") if "years" in self.tables else pd.DataFrame(columns=year_columns(self.experiment))

    @cached_property
    def tracking(self) -> pd.DataFrame:
        return self._table("tracking") if "tracking" in self.tables else pd.DataFrame(columns=TRACKING_COLUMNS)

    @cached_property
    def fitted(self) -> pd.DataFrame:
        return self._table("fitted")

    @cached_property
    def backtest(self) -> pd.DataFrame:
        return self._table("backtest")

    @cached_property
    def holdout(self) -> pd.DataFrame:
        return self._table("holdout")

    @cached_property
    def ranking_by_series(self) -> pd.DataFrame:
        return self._table("ranking_by_series")

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        return self._table("diagnostics")

    @cached_property
    def failures(self) -> pd.DataFrame:
        return self._table("failures")

    @cached_property
    def details(self) -> list[dict[str, Any]]:
        """What each stage found, for each series and model that could be fitted."""
        every = []
        for part in self.parts:
            panel, found = part.panel, {}
            for batch in batches_of(panel, self.experiment.data.gaps, self.experiment.forecast.horizon)[0]:
                for index, (model, chain) in enumerate(self.experiment.models.items()):
                    fit = chain.fit(batch.history(batch.length, batch.horizon))
                    for series, details in zip(batch.series.tolist(), fit.details, strict=True):
                        if details:
                            found[series, index] = {"series": panel.names[series], "model": model, **details}
            every += [found[key] for key in sorted(found)]
        return every

    def fit(self, series: str, model: str) -> FittedChain:
        """One model fitted to all of one series, as for its forecast."""
        if model not in self.experiment.models:
            raise ConfigError(NO_MODEL.format(name=model, hint=suggestion(model, self.experiment.models)))
        batches, unusable = batches_of(
            self.panel_of(series), self.experiment.data.gaps, self.experiment.forecast.horizon
        )
        if unusable:
            raise FitError(unusable[0])
        history = batches[0].history(batches[0].length, batches[0].horizon)
        return FittedChain(self.experiment.models[model], history, single=True)

    def panel_of(self, series: str) -> Panel:
        for part in self.parts:
            panel = part.panel
            if (found := np.flatnonzero(panel.names == series)).size:
                return panel.take(found)
        raise ConfigError(NO_SERIES.format(name=series, hint=suggestion(series, self.parts[0].panel.names[:1000])))

    def pieces(self, name: str) -> Iterator[pd.DataFrame]:
        """A table chunk by chunk, for those who need only its start or cannot hold it whole."""
        for part in self.parts:
            if name == "holdout" and not isinstance(part, Chunk):  # workers do not write it
                part = evaluate(self.experiment, part.panel)
            if isinstance(part, Chunk):
                yield table_of(part, self.experiment, name, states=self.summary.has_states)
            else:  # a worker cannot know whether the other parts have states
                yield part.table(name).drop(columns=[] if self.summary.has_states else STATE_COLUMNS, errors="ignore")

    def head(self, name: str, series: int) -> pd.DataFrame:
        """A table's rows for its first few series, without building the rest."""
        kept: list[pd.DataFrame] = []
        for piece in self.pieces(name):
            names = piece["series"].unique()[:series]
            kept.append(piece[piece["series"].isin(names)])
            if (series := series - len(names)) == 0:
                break
        return _joined(kept)

    def _table(self, name: str) -> pd.DataFrame:
        return _joined(list(self.pieces(name)))


def _joined(pieces: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([piece for piece in pieces if len(piece)] or pieces[:1], ignore_index=True)
