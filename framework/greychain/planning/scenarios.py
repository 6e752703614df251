"""The unit of work of a plan: every model and scenario on a chunk of series."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from greychain.basics.text import Caution, Text
from greychain.chain.chain import Chain
from greychain.config.experiment import Experiment
from greychain.config.plan import ScenarioSpec
from greychain.evaluation.batches import SeriesBatch, batches_of
from greychain.evaluation.chunk import Chunk, evaluate
from greychain.evaluation.trial import Trial, has_tag
from greychain.panel.panel import Panel
from greychain.planning.drivers import with_growth
from greychain.stages.batch import Array

NUDGE = 1.1

IN_SCENARIO = Text("in the scenario '{scenario}': {reason}", zh="方案“{scenario}”中：{reason}")
LEFT_OUT = Caution(
    "the scenario '{scenario}' could not be forecast, and is left out: see the failures",
    zh="方案“{scenario}”无法预测，已略去：原因见失败记录",
)
IGNORED = Caution(
    "the forecast does not depend on {driver}, so the scenarios' growth of it changes nothing: use a model that "
    "does, such as auto or fixed_elasticity, or scenarios by `percentile`",
    zh="该模型的预测与 {driver} 无关，各方案为其设定的增速不起作用：请改用 auto、fixed_elasticity 等使用驱动因素的"
    "模型，或用 `percentile` 设定方案",
)


@dataclass(frozen=True)
class ScenarioChunk(Chunk):
    cases: list[Array]
    """For each of `results`: the forecasts, shape (series, models, scenarios, horizon). A failure is NaN."""


def evaluate_scenarios(experiment: Experiment, panel: Panel) -> ScenarioChunk:
    """The main scenario is evaluated in full. Each of the others costs one fit at most."""
    scenarios = (experiment.plan and experiment.plan.scenarios) or {"": ScenarioSpec.parse({})}
    main, *others = scenarios
    chunk = evaluate(experiment, panel, with_growth(panel, scenarios, main) if scenarios[main].growth else None)
    batches = {main: [result.batch for result in chunk.results]}
    for name in others:
        if scenarios[name].percentile is None and (scenarios[name].growth or scenarios[main].growth):
            assumed = with_growth(panel, scenarios, name)
            batches[name] = batches_of(assumed, experiment.data.gaps, experiment.forecast.horizon)[0]
    cases = []
    for index, result in enumerate(chunk.results):
        batch = {name: every[index] for name, every in batches.items()}
        by_model = [
            np.stack([*_forecasts(chunk, model, chain, trial, scenarios, batch)], axis=1)
            for (model, chain), trial in zip(experiment.models.items(), result.trials, strict=True)
        ]
        cases.append(np.stack(by_model, axis=1))
    return ScenarioChunk(**vars(chunk), cases=cases)


def _forecasts(
    chunk: Chunk,
    model: str,
    chain: Chain,
    trial: Trial,
    scenarios: dict[str, ScenarioSpec],
    batches: dict[str, SeriesBatch],
) -> Iterator[Array]:
    """One model's forecast of one batch in each scenario. What goes wrong is recorded in the chunk."""
    main, listens = next(iter(scenarios)), has_tag(chain, "uses_drivers")
    names, asked = chunk.panel.names[batches[main].series], set[str]()
    for scenario, spec in scenarios.items():
        forecast = trial.forecast["forecast"]
        if spec.percentile is not None and trial.spread:
            above = np.sign(spec.percentile - 50)
            forecast = forecast + above * trial.spread.half_widths(abs(2 * spec.percentile - 100))
        elif listens and scenario != main and scenario in batches:
            forecast, reasons = _refitted(chain, batches[scenario])
            forecast = np.where(trial.succeeded[:, None], forecast, np.nan)
            failed = [row for row in reasons if trial.succeeded[row]]
            for row in failed:
                reason = IN_SCENARIO.format(scenario=scenario, reason=reasons[row])
                trial.failures.append((row, batches[main].length, reason))
            chunk.summary.failures += len(failed)
            chunk.summary.remarks.add(LEFT_OUT.format(scenario=scenario), names[failed].tolist(), model)
        for driver in spec.growth.keys() - asked:
            nudged = _refitted(chain, _nudged(batches[scenario], driver))[0] if listens else forecast
            chunk.summary.remarks.add(IGNORED.format(driver=driver), names[(nudged == forecast).all(1)].tolist(), model)
        asked |= spec.growth.keys()
        yield forecast


def _refitted(chain: Chain, batch: SeriesBatch) -> tuple[Array, dict[int, str]]:
    fit = chain.fit(batch.history(batch.length, batch.horizon))
    return fit.predict(batch.horizon), fit.failures


def _nudged(batch: SeriesBatch, driver: str) -> SeriesBatch:
    """A model's tags say that it reads some driver. Only moving one shows that it reads this one."""
    column = batch.drivers[driver].copy()
    column[:, batch.length :] *= NUDGE
    return replace(batch, drivers=batch.drivers | {driver: column})
