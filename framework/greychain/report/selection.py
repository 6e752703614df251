"""Which series and models a report shows, and their numbers. Its size is bounded whatever the run's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.chain.chain import Chain
from greychain.chain.fitted import FittedChain
from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import Chunk, evaluate
from greychain.evaluation.findings import Run
from greychain.evaluation.tables import table_of
from greychain.panel.panel import Panel
from greychain.stages.batch import Array

SERIES_LISTED = 50
SERIES_DRAWN = 9
MODELS_LISTED = 30
MODELS_DRAWN = 6
MODELS_OPENED = 8
PERIODS_LISTED = 36
FAILURES_LISTED = 20
NOTES_LISTED = 30


@dataclass(frozen=True)
class SeriesView:
    """One series that some model could forecast."""

    run: Run
    name: str
    forecasts: pd.DataFrame
    """Its rows of the forecast table."""

    @cached_property
    def models(self) -> list[str]:
        """Those that forecast it, in the order of the overall ranking."""
        working = set(self.forecasts["model"])
        return [model for model in models_in_order(self.run) if model in working]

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
    def points(self) -> NDArray[np.intp]:
        """Where in `values` the points lie that a model is given."""
        kept = ~np.isnan(self.values) | (self.run.experiment.data.gaps != "keep")
        return np.flatnonzero(kept)

    @property
    def size(self) -> float:
        return float(np.nanmax(np.abs(self.values)))

    def forecast(self, model: str) -> pd.DataFrame:
        return self.forecasts[self.forecasts["model"] == model]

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
        experiment = whole.model_copy(update={"models": models, "backtest": backtest, "forecast": forecast})
        return evaluate(experiment, self.panel), experiment

    @cached_property
    def _fits(self) -> dict[str, FittedChain]:
        return {}


def models_in_order(run: Run) -> list[str]:
    return list(run.ranking["model"] if len(run.ranking) else run.experiment.models)


def first_series(run: Run, count: int) -> list[SeriesView]:
    """The first that have a forecast, in the order of the data."""
    groups = run.head("forecast", count).groupby("series", sort=False)
    return [SeriesView(run, str(name), rows) for name, rows in groups]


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
    for part, piece in zip(run.parts, run.pieces(table), strict=True):
        kept.append(piece[piece["series"].isin(wanted)])
        if not (wanted := wanted.difference(part.panel.names)):
            break
    return pd.concat([piece for piece in kept if len(piece)] or kept[:1], ignore_index=True)


def levels_shown(run: Run) -> Sequence[float]:
    levels = run.experiment.forecast.levels
    return levels if len(levels) <= 3 else (levels[0], levels[-1])
