"""How a stage of each kind is called, and what it must give back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

import numpy as np

from greychain.chain.chain import Chain
from greychain.stages.bands import Decomposer
from greychain.stages.batch import Array, Batch
from greychain.stages.fit import Details, Fit
from greychain.stages.grey import Accumulation
from greychain.stages.history import History
from greychain.stages.links import Baseline, Corrector, Model, Transform, Transformed
from greychain.stages.mistakes import check_functions, returned
from greychain.stages.regression import Estimator, Regression
from greychain.stages.scores import Comparison, Metric
from greychain.stages.states import Lags, Partitioner, States, Weighting
from greychain.testing.samples import LONG, SHORT

Given = TypeVar("Given", bound=Batch)
Result = TypeVar("Result")

LAGS = 3


@dataclass
class Call:
    """What went into a stage and what came out, each under the name that a message gives it."""

    history: History
    inputs: list[tuple[str, Array, Array]] = field(default_factory=list)
    """Each array that the stage was handed, with a copy from before the call."""
    outputs: dict[str, Array] = field(default_factory=dict)
    shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """The shape that each output should have."""
    details: Details = field(default_factory=dict)
    skip: int = 0
    states: Any = None
    """How many states each series has, where they differ."""

    def give(self, batch: Given, name: str) -> Given:
        for item in fields(batch):
            if item.name != "_rows":
                self.watch(getattr(batch, item.name), f"{name}.{item.name.lstrip('_')}")
        return batch

    def watch(self, value: Any, name: str) -> None:
        if isinstance(value, np.ndarray):
            self.inputs.append((name, value, value.copy()))
        elif isinstance(value, Batch):
            self.give(value, name)
        elif isinstance(value, dict):
            for key, item in value.items():
                self.watch(item, f"{name}[{key!r}]")

    def keep(self, name: str, result: Any, *shape: int) -> Array:
        """Record a result that should be (series, *shape)."""
        self.outputs[name] = np.array(result, dtype=float)
        self.shapes[name] = (len(self.history), *shape)
        return self.outputs[name]

    def misshapen(self) -> list[str]:
        return [name for name, shape in self.shapes.items() if self.outputs[name].shape != shape]


def _base(stage: Model | Chain, call: Call) -> None:
    history = call.give(call.history, "history")
    _keep_fit(
        _returned(stage.apply(history) if isinstance(stage, Chain) else stage.fit(history), Fit, stage, "fit"), call
    )


def _corrector(stage: Corrector, call: Call) -> None:
    history, n = call.history, call.history.length
    trend = _trend(history, LONG)
    call.watch(trend[:, n:], "baseline.predict(...)")
    baseline = history.derive(
        Baseline,
        history=history,
        fitted=trend[:, :n].copy(),
        base_fitted=trend[:, :n].copy(),
        skip=1,
        predict=lambda horizon: trend[:, n : n + horizon],
        level=trend[:, n - 1 : n].copy(),
    )
    fit = _returned(stage.correct(call.give(baseline, "baseline")), Fit, stage, "correct")
    if np.shape(fit.fitted) == (len(history), n - 1):
        fit = replace(fit, fitted=np.pad(fit.fitted, ((0, 0), (1, 0))))
    _keep_fit(replace(fit, skip=max(fit.skip, 1)), call)


def _transform(stage: Transform, call: Call) -> None:
    n = call.history.length
    change = _returned(stage.transform(call.give(call.history, "history")), Transformed, stage, "transform")
    values, call.details = call.keep("values", change.values, n), change.details
    if call.misshapen():
        return
    for name, horizon in (("undo(values)", 0), ("undo(a short path)", SHORT), ("undo(a long path)", LONG)):
        path = np.pad(values, ((0, 0), (0, horizon)), "reflect")
        call.watch(path, "undo(path)")
        call.keep(name, change.undo(path), n + horizon)


def _accumulation(stage: Accumulation, call: Call) -> None:
    history, n = call.history, call.history.length
    X = call.keep("accumulate(x)", stage.accumulate(call.give(history, "series")), n)
    if call.misshapen():
        return
    call.keep("restore(X)", stage.restore(call.give(history.with_values(X.copy()), "accumulated")), n)
    call.keep("accumulate(x[:-1])", stage.accumulate(history.first(n - 1)), n - 1)
    for name, horizon in (("restore(a short path)", SHORT), ("restore(a long path)", LONG)):
        call.keep(name, stage.restore(history.with_values(np.pad(X, ((0, 0), (0, horizon)), "edge"))), n + horizon)


def _estimator(stage: Estimator, call: Call) -> None:
    x = call.history.values
    columns = {"a": x[:, 1:] / 2 - x.cumsum(axis=1)[:, 1:], "b": np.ones_like(x[:, 1:])}
    regression = call.history.derive(Regression, columns=columns, target=x[:, 1:].copy())
    call.keep("solve(...)", stage.solve(call.give(regression, "regression")), len(columns))


def _partitioner(stage: Partitioner, call: Call) -> None:
    call.history = residuals = _residuals(call.history)
    states = _returned(stage.partition(call.give(residuals, "series")), States, stage, "partition")
    count = np.shape(states.centres)[-1]
    call.keep("edges", states.edges, count + 1)
    call.keep("centres", states.centres, count)
    call.keep("memberships", states.memberships, residuals.length, count)
    call.details, call.states = states.details, states.count


def _weighting(stage: Weighting, call: Call) -> None:
    history = call.history
    lags = history.derive(Lags, count=LAGS, residuals=_residuals(history), fitted=history.with_values(_trend(history)))
    call.keep("weights", stage.weigh(call.give(lags, "lags")), LAGS)


def _decomposer(stage: Decomposer, call: Call) -> None:
    for name, band in _returned(stage.split(call.give(call.history, "history")), dict, stage, "split").items():
        call.keep(name, band, call.history.length)


def _metric(stage: Metric, call: Call) -> None:
    """Three forecasts: a poor one, a perfect one and a fair one."""
    x, trend = call.history.values, _trend(call.history)
    forecasts = np.stack([x + 0.3 * trend * np.linspace(0.2, 1, x.shape[1]), x, trend], axis=1)
    comparison = call.history.derive(
        Comparison, actual=x[:, None].copy(), forecasts=forecasts, naive_error=0.05 * x[:, None]
    )
    call.keep("scores", stage.score(call.give(comparison, "comparison")), 3)


def _keep_fit(fit: Fit, call: Call) -> None:
    call.details, call.skip = fit.details, fit.skip
    call.keep("fitted", fit.fitted, call.history.length)
    call.keep(f"predict({SHORT})", fit.predict(SHORT), SHORT)
    call.keep(f"predict({LONG})", fit.predict(LONG), LONG)
    call.keep(f"predict({SHORT}) again", fit.predict(SHORT), SHORT)
    if fit.start is not None:
        call.keep("start", fit.start, 1)
    if fit.state_interval is not None:
        for end, values in enumerate(fit.state_interval(SHORT)):
            call.keep(f"state_interval({SHORT})[{end}]", values, SHORT)


def _returned(result: Any, expected: type[Result], stage: Any, method: str) -> Result:
    name = getattr(stage, "name", "chain")
    check_functions(result, f"{name}.{method}")
    return returned(result, expected, name, method)


def _trend(history: History, horizon: int = 0) -> Array:
    """Steady growth from the first value to the last: the stand-in for a base model."""
    x, n = history.values, history.length
    trend: Array = x[:, :1] * np.exp(np.log(x[:, -1:] / x[:, :1]) * np.arange(n + horizon) / (n - 1))
    return trend


def _residuals(history: History) -> History:
    return history.with_part(history.values - _trend(history))


CALLERS: dict[type, Callable[[Any, Call], None]] = {
    Model: _base,
    Chain: _base,
    Corrector: _corrector,
    Transform: _transform,
    Accumulation: _accumulation,
    Estimator: _estimator,
    Partitioner: _partitioner,
    Weighting: _weighting,
    Decomposer: _decomposer,
    Metric: _metric,
}
