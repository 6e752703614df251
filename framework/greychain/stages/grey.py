"""Linear grey models: a design matrix and a time response, with any estimator and accumulation."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np

from greychain.stages.batch import Array, Batch
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.links import Model
from greychain.stages.regression import Estimator
from greychain.stages.stage import Stage, default
from greychain.text import Text

Parameters: TypeAlias = dict[str, Array]
Design: TypeAlias = tuple[Mapping[str, Array | float], Array]

NEGATIVE = Text(
    "{name} cannot take negative values: add `transforms: [shift]` to the model",
    zh="{name} 不能处理负值：请在模型中加入 `transforms: [shift]`",
)


class Accumulation(Stage):
    """Turns a series into the smoother one that a grey model describes, and back."""

    kind = "accumulation"

    @abstractmethod
    def accumulate(self, series: History) -> Array:
        """X from `series.values`, in the same shape. X(1) = x(1), and X(k) uses no later value."""

    @abstractmethod
    def restore(self, accumulated: History) -> Array:
        """The inverse, on `accumulated.values`, which may run into the future."""


@dataclass(frozen=True, kw_only=True)
class GreySeries(Batch):
    """A history in the symbols of the grey literature. Time is the last axis."""

    history: History
    accumulation: Accumulation
    X: Array
    """The accumulated series, k = 1..n."""
    horizon: int = 0

    @property
    def x(self) -> Array:
        """The series, k = 1..n."""
        return self.history.values

    @property
    def x1(self) -> Array:
        """x(1), shaped like a parameter."""
        return self.x[..., :1]

    @property
    def dX(self) -> Array:
        """X(k) - X(k-1) for k = 2..n, which is x(k) under ordinary accumulation."""
        return self.X[..., 1:] - self.X[..., :-1]

    @property
    def z(self) -> Array:
        """The background values (X(k) + X(k-1)) / 2 for k = 2..n."""
        return (self.X[..., 1:] + self.X[..., :-1]) * 0.5

    @property
    def k(self) -> Array:
        """1, 2, ..., n in `design`; in `response` it runs on to the horizon. One axis."""
        return np.arange(1.0, self.history.length + self.horizon + 1)

    @property
    def D(self) -> dict[str, Array]:
        """Each driver, accumulated like the series, as long as `k`."""
        if self.x.ndim == 1:
            one = History.of(self.x[None], season=self.history.season)
            drivers = self.history.drivers(self.horizon).items()
            return {name: self.accumulation.accumulate(one.with_values(d[None]))[0] for name, d in drivers}
        drivers = self.history.drivers(self.horizon).items()
        return {name: self.accumulation.accumulate(self.history.with_values(d)) for name, d in drivers}


class GreyModel(Model):
    """A grey model that is linear in its parameters. A variant writes `design` and `response`."""

    min_points: ClassVar[int] = 4
    equation: ClassVar[str] = ""
    """For reports, with each parameter in braces: "x(k) + {a} z(k) = {b}"."""

    estimator: Estimator = default("least_squares", "How the parameters are estimated.")
    accumulation: Accumulation = default("ordinary", "How the series is accumulated and restored.")

    @abstractmethod
    def design(self, s: GreySeries) -> Design:
        """The column of each named parameter, and the target that they should add up to."""

    @abstractmethod
    def response(self, s: GreySeries, p: Parameters) -> Array:
        """The model's X at each of `s.k`. A parameter has shape (series, 1), so it broadcasts over time."""

    def restored(self, s: GreySeries, p: Parameters) -> Array:
        """The model's x at each of `s.k`. Override it where a closed form is more exact."""
        return self.accumulation.restore(s.history.with_values(self.response(s, p)))

    def fit(self, history: History) -> Fit:
        history.require(self.min_points, self.name)
        if history.values.min() < 0:
            history.reject(history.values < 0, NEGATIVE.format(name=self.name))
        accumulated = self.accumulation.accumulate(history)

        def series(horizon: int) -> GreySeries:
            return history.derive(
                GreySeries, history=history, accumulation=self.accumulation, X=accumulated, horizon=horizon
            )

        past = series(0)
        parameters = self.estimator.estimate(history, *self.design(past))
        return Fit(
            fitted=self.restored(past, parameters),
            predict=lambda horizon: self.restored(series(horizon), parameters)[:, history.length :],
            details=lambda row: self._describe({name: float(value[row, 0]) for name, value in parameters.items()}),
            skip=1,
        )

    def _describe(self, parameters: dict[str, float]) -> dict[str, Any]:
        equation = self.equation
        for name, value in parameters.items():
            equation = equation.replace(f"{{{name}}}", f"{value:.8g}")
        return {"parameters": parameters, **({"equation": equation.replace("+ -", "- ")} if equation else {})}


def exprel(x: Array) -> Array:
    """(exp(x) - 1) / x, and 1 at x = 0. Time responses written with it survive a = 0, where b / a does not."""
    ratio: Array = np.divide(np.expm1(x), x, out=np.ones(np.shape(x)), where=x != 0)
    return ratio
