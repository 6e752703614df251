from dataclasses import replace

import numpy as np
from pydantic import Field

import greychain as gc

IN_WORDS = gc.Text(
    "The grey model GM(1,1) finds a steady rate of growth from the running total of the data, and carries it forward.",
    zh="采用灰色预测模型 GM(1,1)：对历史数据累加后拟合其指数增长规律，再还原得到预测值。",
)


class ExponentialModel(gc.GreyModel):
    """A grey model with the response of GM(1,1), from its parameters a and b."""

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, t = p["a"], p["b"], s.k - 1
        return s.x1 + (b - a * s.x1) * t * gc.exprel(-a * t)

    def restored(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        if not self.accumulation.running_sum:
            return super().restored(s, p)
        x = _closed_form(s.k, s.x1, p["a"], p["b"])
        x[:, :1] = s.x1
        return x

    def extrapolated(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        if not self.accumulation.running_sum:
            return super().extrapolated(s, p)
        return _closed_form(s.k[-s.horizon :], s.x1, p["a"], p["b"])


class GM11(ExponentialModel):
    """GM(1,1): exponential growth or decay, from as few as four points.

    x(k) + a z(k) = b, where z(k) = w X(k) + (1 - w) X(k-1), with the response X(k+1) = (x(1) - b/a) exp(-a k) + b/a.
    It is computed in a form without b/a, which stays right when a is zero.
    """

    name = "gm11"
    equation = "x(k) + {a} z(k) = {b}"

    metabolic: bool = Field(
        False,
        description="Refit at each step ahead, with the latest forecast added and the oldest point dropped. "
        "The details are those of the first fit.",
    )

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is GM11 else self.summary()

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.between(s.X, self.background), "b": 1.0}, s.dX

    def fit_fixed(self, history: gc.History) -> gc.Fit:
        fit_once = super().fit_fixed
        if not self.metabolic:
            return fit_once(history)
        first = fit_once(history)

        def predict(horizon: int) -> gc.Array:
            window, steps = history.values, [first.predict(1)]
            while len(steps) < horizon:
                # A step that overflowed fails its series later; an estimator must not meet it first.
                window = np.concatenate([window[:, 1:], np.where(np.isfinite(steps[-1]), steps[-1], 0.0)], axis=1)
                steps.append(fit_once(history.with_values(window)).predict(1))
            return np.concatenate(steps, axis=1)

        return replace(first, predict=predict)


def _closed_form(k: gc.Array, x1: gc.Array, a: gc.Array, b: gc.Array) -> gc.Array:
    x: gc.Array = np.exp(a * (1 - k))
    x *= (b - a * x1) * gc.exprel(a)
    return x
