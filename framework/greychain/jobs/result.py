"""What `gc.run` and `gc.forecast` return."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from greychain.basics.text import in_language, language
from greychain.evaluation.findings import Run
from greychain.output.record import Provenance
from greychain.output.saving import Destination, Reports, save

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """An experiment's tables, with the means to plot and save them. Each table is built when it is first used."""

    def __init__(self, run: Run, provenance: Provenance) -> None:
        self._run = run
        self._provenance = provenance

    @property
    def forecast(self) -> pd.DataFrame:
        """series, model, period, forecast, lo_ and hi_ at each level, and state_lo and state_hi from `markov`.

        A plan's scenarios bring the column `scenario`, and its additions `added`.
        """
        return self._run.forecast

    @property
    def years(self) -> pd.DataFrame:
        """series, model, scenario, period, known, total, its intervals, growth, peak, hours. Empty without a plan."""
        return self._run.years

    @property
    def tracking(self) -> pd.DataFrame:
        """series, model, period, previous, actual, forecast. Empty without `plan.previous`."""
        return self._run.tracking

    @property
    def ranking(self) -> pd.DataFrame:
        """The models, best first, by their mean backtest scores over the series. Empty without a backtest."""
        return self._run.ranking

    @property
    def ranking_by_series(self) -> pd.DataFrame:
        """The same for each series."""
        return self._run.ranking_by_series

    @property
    def fitted(self) -> pd.DataFrame:
        """series, model, period, actual, fitted."""
        return self._run.fitted

    @property
    def backtest(self) -> pd.DataFrame:
        """series, model, cutoff, step, period, actual, forecast."""
        return self._run.backtest

    @property
    def holdout(self) -> pd.DataFrame:
        """From the last backtest origin: series, model, period, part (fit or test), actual, value, ape (per cent)."""
        return self._run.holdout

    @property
    def diagnostics(self) -> pd.DataFrame:
        """The in-sample checks of each series and model."""
        return self._run.diagnostics

    @property
    def failures(self) -> pd.DataFrame:
        """series, model, reason, and the cutoff if it was a backtest that failed."""
        return self._run.failures

    @property
    def details(self) -> list[dict[str, Any]]:
        """What each stage found, for each series and model that could be fitted."""
        return self._run.details

    @property
    def notes(self) -> Sequence[str]:
        """On the ranking, then on the models and series, then on how the data were read."""
        return [in_language(note) for note in self._run.notes]

    def plot(self, series: str | None = None, model: str | None = None, *, lang: str | None = None) -> Figure:
        """A chart of history, forecast and intervals: by default the first series and the best model."""
        from greychain.report.figures import forecast_figure

        return forecast_figure(self._run, series=series, model=model, lang=language(lang))

    def save(
        self,
        out: str | os.PathLike[str],
        *,
        format: str = "csv",
        lang: str | None = None,
        figures: str = "png",
        reports: Reports = None,
    ) -> list[Path]:
        """Write the tables (csv or parquet), figures (png, svg or none), `run.json` and the reports.

        `reports` are any of html (the default), docx, xlsx and paper. `lang` is en or zh, by default GREYCHAIN_LANG's.
        """
        return save(self._run, self._provenance, Destination.of(out, format, lang, figures, reports))

    def __repr__(self) -> str:
        ranking = [] if self.ranking.empty else [self.ranking.head(10).to_string(index=False)]
        counts = f"{self._run.summary.series:,} series, {len(self._run.experiment.models)} model(s)"
        forecast = self._run.head("forecast", 3).to_string(index=False, max_rows=20)
        return "\n\n".join([f"Result: {counts}", *ranking, forecast, "\n".join(self.notes)]).rstrip()

    def _repr_html_(self) -> str:
        from greychain.report.page import notebook_html

        return notebook_html(self._run, language())
