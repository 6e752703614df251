from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc
from greychain_plugins.models.composite.members import Members, OfMembers, backtest_errors

RHO = 0.5

UNTESTED = gc.Text(
    "combine weighs its models equally, as none could be backtested inside the training data: give more data",
    zh="训练数据内无法回测任何模型，combine 改用等权重：请提供更多数据",
)


class Combine(OfMembers):
    """The mean, median or weighted mean of several chains' forecasts.

    Weights come from a backtest inside the training window. With d(k) a model's absolute errors there, its weight is
    in proportion to 1 / mean(d) for `inverse_error`, or for `grey_degree` to Deng's relational degree, the mean of
    (lo + hi / 2) / (d(k) + hi / 2), where lo and hi are the least and greatest d of all the models. On short series
    such weights are noisy, and the mean or median usually does as well.

    A model that fails on a series is left out for that series, with a note. One that fails in the backtest gets no
    weight. The members' Markov state intervals are not combined.
    """

    name = "combine"
    detail_words = {
        "failure": "失败原因",
        "grey_degree": "灰色关联度",
        "inverse_error": "误差倒数加权",
        "mean": "均值",
        "median": "中位数",
        "method": "方法",
        "models": "成员模型",
        "weights": "权重",
    }

    method: Literal["mean", "median", "inverse_error", "grey_degree"] = Field(
        "mean", description="How the forecasts are combined at each step."
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        if self.method == "median":
            said = gc.Text("The forecast is the median of {count} models.", zh="取{count}个模型预测值的中位数。")
        elif self.method == "mean":
            said = gc.Text("The forecast is the mean of {count} models.", zh="取{count}个模型预测值的平均值。")
        else:
            said = gc.Text(
                "The forecast is a mean of {count} models, weighted by their past accuracy.",
                zh="按以往精度对{count}个模型加权平均。",
            )
        return said.format(count=len(self.models))

    def fit(self, history: gc.History) -> gc.Fit:
        members = Members(self.models, history, self.name)
        weights = self._weights(history, members.working)

        def combined(paths: gc.Array) -> gc.Array:
            return _median(paths) if self.method == "median" else _weighted_mean(paths, weights)

        def details(row: int) -> dict[str, Any]:
            shares = {} if self.method == "median" else {"weights": dict(zip(self.models, weights[row], strict=True))}
            return {"method": self.method, **shares, "models": members.details_of(row)}

        # A point is fitted by the members that reach it, so one short window does not hide the rest of the fit.
        meaningful = np.arange(history.length) >= members.skips[..., None]
        skip = history.shared(members.skips.min(axis=1, where=members.working, initial=history.length))
        fitted = combined(np.where(meaningful, members.fitted, np.nan))
        start = combined(members.levels)
        return gc.Fit(fitted, lambda horizon: combined(members.predict(horizon)), details, skip, start=start)

    def _weights(self, history: gc.History, working: NDArray[np.bool_]) -> gc.Array:
        scores = working.astype(float)
        if self.method in ("inverse_error", "grey_degree"):
            errors = backtest_errors(self.models, history, self.origins, self.horizon)
            tested = working & np.isfinite(errors).all(axis=2) & (errors.shape[2] > 0)
            any_tested = tested.any(axis=1, keepdims=True)
            history.note(~any_tested, UNTESTED)
            if errors.shape[2]:
                rounding = np.where(history.tolerance > 0, history.tolerance, 1.0)[..., None]
                d = np.maximum(errors / rounding, 1.0)
                merit = 1 / d.mean(axis=2) if self.method == "inverse_error" else _grey_degrees(d, tested)
                scores = np.where(any_tested, np.where(tested, merit, 0.0), scores)
        weights: gc.Array = scores / scores.sum(axis=1, keepdims=True)
        return weights


def _grey_degrees(d: gc.Array, tested: NDArray[np.bool_]) -> gc.Array:
    lo = d.min(axis=(1, 2), where=tested[..., None], initial=np.inf, keepdims=True)
    hi = d.max(axis=(1, 2), where=tested[..., None], initial=0.0, keepdims=True)
    degrees: gc.Array = ((lo + RHO * hi) / (d + RHO * hi)).mean(axis=2)
    return degrees


def _weighted_mean(paths: gc.Array, weights: gc.Array) -> gc.Array:
    """Over the members that have a value. Those without weight count only where no other has one."""
    known = np.isfinite(paths)
    shares = known * weights[..., None]
    shares = np.where(shares.any(axis=1, keepdims=True), shares, known)
    mean: gc.Array = (np.where(known, paths, 0.0) * shares).sum(axis=1) / shares.sum(axis=1)
    return mean


def _median(paths: gc.Array) -> gc.Array:
    """Over the members that have a value. NumPy's `nanmedian` is several times slower, and warns."""
    ordered, count = np.sort(paths, axis=1), np.isfinite(paths).sum(axis=1, keepdims=True)
    lower, upper = (np.take_along_axis(ordered, index, axis=1)[:, 0] for index in ((count - 1) // 2, count // 2))
    return (lower + upper) / 2
