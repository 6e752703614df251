"""The unit of work: every model on a chunk of series."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from greychain.config.experiment import Experiment
from greychain.evaluation.batch_notes import Traits, remark_on
from greychain.evaluation.batches import SeriesBatch, batches_of
from greychain.evaluation.origins import Origins, choose_origins
from greychain.evaluation.scoring import Scores, score_batch
from greychain.evaluation.series_notes import Remarks
from greychain.evaluation.totals import Totals
from greychain.evaluation.trial import Trial, run_trials
from greychain.evaluation.yardstick import yardsticks
from greychain.panel.panel import Panel


@dataclass(frozen=True)
class BatchResult:
    batch: SeriesBatch
    origins: Origins
    trials: list[Trial]
    """One a model, in the experiment's order."""
    scores: Scores | None


@dataclass
class Summary:
    """What is added up over chunks. It is small, whatever the number of series."""

    series: int = 0
    forecasts: int = 0
    failures: int = 0
    has_states: bool = False
    forecasting: set[int] = field(default_factory=set)
    """The models that gave any forecast."""
    totals: Totals = field(default_factory=Totals)
    remarks: Remarks = field(default_factory=Remarks)

    @classmethod
    def of(cls, parts: Iterable[Summary]) -> Summary:
        whole = cls()
        for part in parts:
            whole._merge(part)
        return whole

    def _merge(self, other: Summary) -> None:
        self.series += other.series
        self.forecasts += other.forecasts
        self.failures += other.failures
        self.has_states |= other.has_states
        self.forecasting |= other.forecasting
        self.totals.merge(other.totals)
        self.remarks.merge(other.remarks)


@dataclass(frozen=True)
class Chunk:
    """Results as arrays. They hold no stage, so they load where a worker's plugins are not installed."""

    panel: Panel
    results: list[BatchResult]
    unusable: dict[int, str]
    summary: Summary


def evaluate(experiment: Experiment, panel: Panel, assumed: Panel | None = None) -> Chunk:
    """`assumed` is the panel with a scenario's drivers. The forecast rests on it, and the backtest never sees it."""
    batches, unusable = batches_of(panel, experiment.data.gaps, experiment.forecast.horizon)
    aheads = batches_of(assumed, experiment.data.gaps, experiment.forecast.horizon)[0] if assumed else batches
    summary = Summary(series=len(panel), failures=len(unusable) * len(experiment.models))
    chosen = [choose_origins(experiment.backtest, batch.length, batch.season, batch.horizon) for batch in batches]
    by_model = [
        run_trials(chain, batches, aheads, chosen, experiment.forecast.levels, keep_spread=experiment.plan is not None)
        for chain in experiment.models.values()
    ]
    baselines = yardsticks(batches, chosen)
    results, traits = [], {model: Traits.of(chain) for model, chain in experiment.models.items()}
    for index, (batch, ahead, origins) in enumerate(zip(batches, aheads, chosen, strict=True)):
        trials = [model[index] for model in by_model]
        scores = None
        if origins.cutoffs:
            forecasts = np.stack([trial.backtest for trial in trials], axis=1)
            scores = score_batch(batch, origins, forecasts, baselines[index], experiment.rank)
            summary.totals.add(scores)
        summary.forecasts += sum(int(trial.succeeded.sum()) for trial in trials)
        summary.failures += sum(len(trial.failures) for trial in trials)
        summary.has_states |= any(np.isfinite(trial.forecast.get("state_lo", np.nan)).any() for trial in trials)
        summary.forecasting |= {model for model, trial in enumerate(trials) if trial.succeeded.any()}
        results.append(BatchResult(ahead, origins, trials, scores))
        remark_on(summary.remarks, experiment.backtest, traits, batch, origins, trials, scores)
    return Chunk(assumed or panel, results, unusable, summary)
