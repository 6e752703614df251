from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

import greychain as gc
from greychain_plugins.models.composite.ranges import MIDDLE, Range, ranges_of
from greychain_plugins.models.composite.trials import Trials

AT_BOUND = gc.Text(
    "tune: {path} ended at its bound of {value:g}, so a better value may lie beyond: widen its range if you can",
    zh="tune：{path} 停在取值范围的边界 {value:g}，更优的值可能在范围之外：如有可能请放宽范围",
)
UNSETTLED = gc.Text(
    "tune: {optimiser} stopped before it converged: raise its `iterations`",
    zh="tune：{optimiser} 尚未收敛即已停止：请加大其 `iterations`",
)
NONE_WORKS = gc.Text(
    "tune found no values that work; in the middle of the ranges: {reason}",
    zh="tune 未找到可用的取值；在各范围的中点处：{reason}",
)
NO_ERROR = gc.Text(
    "there are too few points to measure an error: give more data, or lower `origins` or `horizon`, or use `by: fit`",
    zh="数据点太少，无法计算误差：请提供更多数据、减小 `origins` 或 `horizon`，或改用 `by: fit`",
)
IN_WORDS = gc.Text(
    "{count} combinations of settings were tried on the past data, and the best was kept: {values}.",
    zh="在历史数据上试算了 {count} 组参数，并采用其中最优的一组：{values}。",
)


class Tune(gc.Model):
    """Searches any options of any chain together, and gives each series the values with the least error.

        use: tune
        model: {use: ngbm11, accumulation: fractional}
        ranges: {power: [-1, 0.9], accumulation.order: [0, 2], estimator: [least_squares, ridge]}

    The error is the mean absolute percentage error, of the fit or of a backtest inside the training window, so no test
    period is seen. A shorter `window` or one more parameter nearly always fits better: tune such options by backtest.
    The details give the values, the least error after each iteration, and the options that ended at a bound.
    """

    name = "tune"
    uneven = True
    detail_words = {
        "at_bound": "停在边界的选项",
        "backtest": "回测误差",
        "by": "寻优依据",
        "chain": "模型链",
        "converged": "是否收敛",
        "convergence": "收敛过程",
        "error": "平均绝对百分比误差",
        "evaluations": "试算次数",
        "fit": "拟合误差",
        "optimiser": "优化算法",
    }

    model: gc.Chain = gc.default("gm11", "The chain whose options are searched.")
    ranges: dict[str, Any] = Field(
        min_length=1,
        examples=[{"background": [0, 1]}],
        description="For each option's path, as in `--set`: [low, high], or a list of choices. "
        "Write a choice of two numbers as {choices: [a, b]}.",
    )
    optimiser: gc.Optimiser = gc.default("differential_evolution", "How the ranges are searched.")
    by: Literal["fit", "backtest"] = Field("fit", description="Which error is made least.")
    origins: int = Field(3, ge=1, description="How many origins the inner backtest uses, if the data allows.")
    horizon: int = Field(1, ge=1, description="How many steps the inner backtest forecasts from each origin.")

    @model_validator(mode="after")
    def _ranges_suit_the_model(self) -> Self:
        ranges_of(self.model, self.ranges)
        return self

    def stages(self) -> Iterator[gc.Stage]:
        """Those among the choices too, so that they are recorded and reach the workers."""
        yield from super().stages()
        for path, written in self.ranges.items():
            for choice in Range.of(path, written).choices:
                with suppress(gc.ConfigError):  # it needs another of the choices first
                    yield from self.model.with_options({path: choice}).stages()

    def in_words(self, details: Any) -> str:
        chosen = details["tuned"].items()
        values = ", ".join(f"{path} = {value:{'.4g' if isinstance(value, float) else ''}}" for path, value in chosen)
        return IN_WORDS.format(count=details["evaluations"], values=values)

    def fit(self, history: gc.History) -> gc.Fit:
        backtest = (self.origins, self.horizon) if self.by == "backtest" else None
        trials = Trials(self.model, ranges_of(self.model, self.ranges), history, backtest)
        return self._search(history, np.arange(len(history)), trials)

    @gc.per_series
    def _search(self, history: gc.History, row: Any, trials: Trials) -> gc.Fit:
        ranges = trials.ranges
        low, high, whole = zip(*((one.low, one.high, one.whole) for one in ranges.values()), strict=True)
        search = gc.Search(trials.errors_for(int(row)), low, high, whole, together=True)
        converged = bool(self.optimiser.minimise(search))
        if search.best is None:
            raise gc.FitError(NONE_WORKS.format(reason=self._why_not(history, ranges)))
        _try_bounds(search)
        values = trials.values_at(search.best)
        at_bound = [path for path, one in ranges.items() if not one.choices and values[path] in (one.low, one.high)]
        for path in at_bound:
            history.note(True, AT_BOUND.format(path=path, value=values[path]))
        history.note(not converged, UNSETTLED.format(optimiser=self.optimiser.name))
        found = {
            "tuned": values,
            "by": self.by,
            "error": search.convergence[-1],
            "optimiser": self.optimiser.name,
            "evaluations": search.evaluations,
            "converged": converged,
            "convergence": search.convergence,
            "at_bound": at_bound,
        }
        fit = self.model.with_options(values).apply(history)
        return replace(fit, details=lambda _: {**found, "chain": fit.details_of(0)})

    def _why_not(self, history: gc.History, ranges: dict[str, Range]) -> str:
        chain = self.model.with_options({path: one.inside(MIDDLE) for path, one in ranges.items()})
        try:
            chain.fit(history).predict(1)
        except gc.FitError as error:
            return error.text
        return NO_ERROR


def _try_bounds(search: gc.Search) -> None:
    """A search creeps up on a bound without reaching it. So each option in turn is tried at its nearer bound."""
    rounds = len(search.convergence)
    for axis, (low, high) in enumerate(zip(search.low, search.high, strict=True)):
        point = np.array(search.best)
        point[axis] = low if point[axis] < (low + high) / 2 else high
        search.errors(point)
    del search.convergence[rounds - 1 : -1]
