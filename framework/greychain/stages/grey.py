"""Linear grey models: a design matrix and a time response, with any estimator and accumulation."""

import re
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeAlias

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array, Batch, take_rows
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.links import Model
from greychain.stages.mistakes import check_design, misshapen
from greychain.stages.regression import Estimator
from greychain.stages.stage import Stage, default
from greychain.stages.tuning import open_options, tune, with_options

Parameters: TypeAlias = dict[str, Array]
Design: TypeAlias = tuple[Mapping[str, Array | float], Array]

NEGATIVE = Text(
    "{name} cannot take negative values: add `transforms: [shift]` to the model",
    zh="{name} 不能处理负值：请在模型中加入 `transforms: [shift]`",
)
SATURATED = Text(
    "{name} has as many parameters as equations here, so a close fit proves nothing: give more data",
    zh="此处 {name} 的参数与方程一样多，拟合得再好也不能说明问题：请提供更多数据",
)


class Accumulation(Stage):
    """Turns a series into the smoother one that a grey model describes, and back."""

    kind = "accumulation"
    running_sum: ClassVar[bool] = False
    """True where X(k) - X(k-1) is x(k) itself. Otherwise a model's equation shows that step as ΔX(k)."""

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
        x1: Array = self.x[:, :1] if self.x.ndim > 1 else self.x[0]
        return x1

    @property
    def dX(self) -> Array:
        """X(k) - X(k-1) for k = 2..n, which is x(k) under ordinary accumulation."""
        return self.X[..., 1:] - self.X[..., :-1]

    @property
    def ddX(self) -> Array:
        """The second differences for k = 2..n, with X(0) = 0: x(k) - x(k-1) under ordinary accumulation."""
        return np.diff(self.X, n=2, prepend=0.0)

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
        drivers = self.history.drivers(self.horizon).items()
        if self.x.ndim == 1:
            one = History.of(self.x[None], season=self.history.season)
            return {name: self.accumulation.accumulate(one.with_values(d[None]))[0] for name, d in drivers}
        return {name: self.accumulation.accumulate(self.history.with_values(d)) for name, d in drivers}


class GreyModel(Model):
    """A grey model that is linear in its parameters. A variant writes `design` and `response`."""

    min_points: ClassVar[int] = 4
    equation: ClassVar[str] = ""
    """For reports, with each parameter or number option in braces: "x(k) + {a} z(k) = {b}"."""
    neutral: ClassVar[Mapping[str, float]] = {}
    """Parameters whose value for "no effect" is not zero. Ridge shrinks towards it, and an undetermined one gets it."""

    estimator: Estimator = default("least_squares", "How the parameters are estimated.")
    accumulation: Accumulation = default("ordinary", "How the series is accumulated and restored.")

    @abstractmethod
    def design(self, s: GreySeries) -> Design:
        """The column of each named parameter, and the target that they should add up to.

        A column that repeats earlier ones gets no weight, so list first those that should explain a constant series.
        """

    @abstractmethod
    def response(self, s: GreySeries, p: Parameters) -> Array:
        """The model's X at each of `s.k`. A parameter has shape (series, 1), so it broadcasts over time."""

    def restored(self, s: GreySeries, p: Parameters) -> Array:
        """The model's x at each of `s.k`. Override it where a closed form is more exact."""
        X, wanted = self.response(s, p), (*s.x.shape[:-1], s.history.length + s.horizon)
        if np.shape(X) != wanted:
            raise misshapen(f"{self.name}.response", X, wanted)
        return self.accumulation.restore(s.history.with_values(X))

    def extrapolated(self, s: GreySeries, p: Parameters) -> Array:
        """The last `s.horizon` values of `restored`. Override it only for speed, where they need no earlier ones."""
        return self.restored(s, p)[:, s.history.length :]

    def accumulated(self, history: History) -> Array:
        """X from the data. A model that accumulates in a way of its own overrides this and `restored`."""
        return self.accumulation.accumulate(history)

    def equation_for(self, history: History) -> str:
        """`equation`, unless it depends on the options or the drivers."""
        return self.equation

    def fit(self, history: History) -> Fit:
        history.require(self.min_points, self.name)
        if history.values.min() < 0:
            history.reject(history.values < 0, NEGATIVE.format(name=self.name))
        if not (options := open_options(self)):
            return self.fit_fixed(history)
        tuned = tune(self, options, history, type(self).fit_fixed)
        fit = with_options(self, tuned).fit_fixed(history)
        chosen = {path: value[:, 0] for path, value in tuned.items()}
        return replace(fit, details=lambda row: {**fit.details_of(row), "tuned": take_rows(chosen, row)})

    def fit_fixed(self, history: History) -> Fit:
        """Fit once the data is checked and no option is `auto`. Override this, not `fit`, to read such an option."""
        accumulated = self.accumulated(history)

        def series(horizon: int) -> GreySeries:
            return history.derive(
                GreySeries, history=history, accumulation=self.accumulation, X=accumulated, horizon=horizon
            )

        def details(row: int) -> dict[str, Any]:
            found = {name: float(value[row, 0]) for name, value in parameters.items()}
            equation = take_rows(self, row)._filled(self.equation_for(history), found)
            return {"parameters": found, **({"equation": equation} if equation else {})}

        past = series(0)
        parameters = self._estimate(past)
        return Fit(
            fitted=self.restored(past, parameters),
            predict=lambda horizon: self.extrapolated(series(horizon), parameters),
            details=details,
            skip=1,
        )

    def _estimate(self, s: GreySeries) -> Parameters:
        design = self.design(s)
        try:
            columns, target = design
            if target.shape[-1] == len(columns):
                s.note(True, SATURATED.format(name=self.name))
            for name, value in self.neutral.items():
                target = target - value * columns[name]
            parameters = self.estimator.estimate(s, columns, target)
        except Exception:
            check_design(f"{self.name}.design", design, len(s), self.neutral)
            raise
        for name, value in self.neutral.items():
            parameters[name] = parameters[name] + value
        return parameters

    def _filled(self, equation: str, parameters: dict[str, float]) -> str:
        for name, value in {**dict(self), **parameters}.items():
            if isinstance(value, float | int) and not isinstance(value, bool):
                equation = equation.replace(f"{{{name}}}", f"{value + 0.0:.8g}")  # adding zero turns -0 into 0
        if not self.accumulation.running_sum:
            equation = re.sub(r"\bx\(k", "ΔX(k", equation)
        return equation.replace("+ -", "- ")


def exprel(x: Array) -> Array:
    """(exp(x) - 1) / x, and 1 at x = 0. Time responses written with it survive a = 0, where b / a does not."""
    rise = np.expm1(x)
    ratio: Array = np.divide(rise, x, out=np.ones(rise.shape, rise.dtype), where=x != 0)
    return ratio


def exprel2(x: Array) -> Array:
    """(exp(x) - 1 - x) / x^2, and 1/2 at x = 0: what `exprel` is to b / a, this is to b / a^2."""
    taylor: Array = np.asarray(1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040)))))
    return np.divide(exprel(x) - 1, x, out=taylor, where=np.abs(x) > 0.02)
