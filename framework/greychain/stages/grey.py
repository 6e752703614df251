"""Linear grey models: a design matrix and a time response, with any estimator and accumulation."""

import re
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from inspect import get_annotations
from typing import Annotated, Any, ClassVar, Literal, TypeAlias

import numpy as np
from pydantic import Field

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.stages.auto import Auto, open_options, take_options, with_options
from greychain.stages.batch import Array, take_rows
from greychain.stages.fit import Fit
from greychain.stages.grey_series import MEAN, Background
from greychain.stages.grey_series import Accumulation as Accumulation
from greychain.stages.grey_series import GreySeries as GreySeries
from greychain.stages.history import History
from greychain.stages.inheriting import setting
from greychain.stages.initial_value import best_fitting, starting_at, through_newest
from greychain.stages.links import Model
from greychain.stages.mistakes import check_design, misshapen
from greychain.stages.regression import Estimator
from greychain.stages.stage import default
from greychain.stages.tuning import tune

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
NO_BACKGROUND = Text(
    "`background` has no effect on {name}, whose `design` does not use `s.z`: leave this option out",
    zh="{name} 的 `design` 没有用到 `s.z`，`background` 对它不起作用：请去掉该选项",
)


class GreyModel(Model):
    """A grey model that is linear in its parameters. A variant writes `design` and `response`."""

    min_points: ClassVar[int] = 4
    equation: ClassVar[str] = ""
    """For reports, with each parameter or number option in braces: "x(k) + {a} z(k) = {b}"."""
    neutral: ClassVar[Mapping[str, float]] = {}
    """Parameters whose value for "no effect" is not zero. Ridge shrinks towards it, and an undetermined one gets it."""

    estimator: Estimator = default("least_squares", "How the parameters are estimated.")
    accumulation: Accumulation = default("ordinary", "How the series is accumulated and restored.")
    background: Annotated[Annotated[float, Field(ge=0, le=1)] | Literal["exponential"], Auto(0, 1)] = Field(
        MEAN,
        description="w in z(k) = w X(k) + (1 - w) X(k-1). `auto` takes the best fit; `exponential` integrates an "
        "exponential over each step.",
    )
    initial: Literal["first", "last", "least_squares"] = Field(
        "first", description="The curve goes through X(1), or through X(n), or has the least squared errors."
    )

    def __init_subclass__(cls, without: str | None = None, **keywords: Any) -> None:
        """`class Mine(GreyModel, without="background")` takes away an option that makes no sense for it."""
        if without:
            cls.__annotations__ = {**get_annotations(cls), without: ClassVar[None]}
        super().__init_subclass__(**keywords)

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
        background: Background = setting(self, GreyModel, "background")
        if isinstance(background, float) and background == MEAN:
            background = MEAN
        inputs = {"accumulation": self.accumulation, "_background": background}
        past = history.derive(GreySeries, history=history, X=self.accumulated(history), **inputs)
        parameters = self.parameters_for(past)
        if background is not MEAN and not past._backgrounds_read:
            raise ConfigError(NO_BACKGROUND.format(name=self.name))

        start = self._initial_value(past, parameters)
        if start is None:
            s, fitted = past, self.restored(past, parameters)
        else:
            s = starting_at(past, start)
            fitted = np.concatenate([past.x1, self.restored(s, parameters)[:, 1:]], axis=1)

        def predict(horizon: int) -> Array:
            ahead = history.derive(GreySeries, history=s.history, X=s.X, horizon=horizon, **inputs)
            return self.extrapolated(ahead, parameters)

        def details(row: int) -> dict[str, Any]:
            found = {name: float(value[row, 0]) for name, value in parameters.items() if value.shape[1] == 1}
            equation = take_options(self, row)._filled(self.equation_for(history), found)
            moved = {} if start is None else {"initial_value": start[row, 0]}
            return {"parameters": found, **moved, **({"equation": equation} if equation else {})}

        return Fit(fitted, predict, details, skip=1)

    def _initial_value(self, s: GreySeries, p: Parameters) -> Array | None:
        if (initial := setting(self, GreyModel, "initial")) == "first":
            return None
        if initial == "last":
            return through_newest(s, p, self.response, self.name)
        return best_fitting(s, p, self.restored, self.name)

    def parameters_for(self, s: GreySeries) -> Parameters:
        """The estimator's solution of `design`. The details list the parameters that are one number a series."""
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
    if np.count_nonzero(x) == rise.size and rise.ndim:  # the usual case, at half the cost
        return np.asarray(rise / x)
    ratio: Array = np.divide(rise, x, out=np.ones(rise.shape, rise.dtype), where=x != 0)
    return ratio


def exprel2(x: Array) -> Array:
    """(exp(x) - 1 - x) / x^2, and 1/2 at x = 0: what `exprel` is to b / a, this is to b / a^2."""
    taylor: Array = np.asarray(1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040)))))
    return np.divide(exprel(x) - 1, x, out=taylor, where=np.abs(x) > 0.02)
