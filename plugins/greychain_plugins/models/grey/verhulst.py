from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

import greychain as gc

ROUNDING = 1e-9

POLE = gc.Text(
    "the verhulst curve runs into a pole, as growth is speeding up: use gm11, or a shorter horizon",
    zh="增长在加速，verhulst 曲线遇到极点：请改用 gm11，或缩短预测期",
)
NOT_ACCUMULATED = gc.Text(
    "with `curve: series` nothing is accumulated: set `curve: accumulated` too",
    zh="`curve: series` 不做累加：请同时设置 `curve: accumulated`",
)
ZERO_START = gc.Text(
    "verhulst cannot start from zero: add `transforms: [shift]`, or leave out the leading zeros",
    zh="verhulst 的首个数值不能为零：请加入 `transforms: [shift]`，或去掉开头的零值",
)
IN_WORDS = gc.Text(
    "The grey Verhulst model fits an S-curve, on which growth slows as it nears a ceiling, and carries it forward.",
    zh="采用灰色 Verhulst 模型：拟合一条增长逐渐放缓、趋于饱和的 S 形曲线，并据此外推。",
)


class Verhulst(gc.GreyModel):
    """The grey Verhulst model: an S-curve, for demand that is nearing saturation.

    With X the S-curve and z(k) = (X(k) + X(k-1)) / 2, it fits X(k) - X(k-1) + a z(k) = b z(k)^2. The response
    X(k+1) = a X(1) / (b X(1) + (a - b X(1)) exp(a k)) levels off at a / b (Zhou and Xiang, 2012). It is computed in a
    form that stays right when a is zero.
    """

    name = "verhulst"
    equation = "X(k) - X(k-1) + {a} z(k) = {b} z(k)^2"

    curve: Literal["series", "accumulated"] = Field(
        "series", description="Which is the S-curve: the series itself, or its running sum (for one that peaks)."
    )

    @model_validator(mode="after")
    def _accumulation_is_used(self) -> Self:
        if self.curve == "series" and not self.accumulation.running_sum:
            raise ValueError(NOT_ACCUMULATED)
        return self

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is Verhulst else self.summary()

    def equation_for(self, history: gc.History) -> str:
        return "x(k) - x(k-1) + {a} m(k) = {b} m(k)^2" if self.curve == "series" else self.equation

    def accumulated(self, history: gc.History) -> gc.Array:
        return history.values if self.curve == "series" else super().accumulated(history)

    def design(self, s: gc.GreySeries) -> gc.Design:
        s.reject((s.x1 == 0) & s.x.any(axis=-1, keepdims=True), ZERO_START)
        z = s.z
        return {"a": -z, "b": z * z}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, t = p["a"], p["b"], s.k - 1
        # A fit often starts exactly at its own ceiling. The rounding left there must not grow into a trend.
        gap = np.where(np.abs(a - b * s.x1) > ROUNDING * np.abs(a), a - b * s.x1, 0.0)
        denominator = 1 + gap * t * gc.exprel(a * t)
        # It is monotonic, so no pole can hide between two points.
        s.reject(denominator <= 0, POLE)
        curve: gc.Array = s.x1 / denominator
        return curve

    def restored(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return self.response(s, p) if self.curve == "series" else super().restored(s, p)
