from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

import greychain as gc
from greychain_plugins.numerics.powers import power

ZERO_START = gc.Text(
    "ngbm11 with this `power` cannot take these zeros: add `transforms: [shift]`, or use a power from 0 to below 1",
    zh="在此 `power` 下 ngbm11 不能处理这些零值：请加入 `transforms: [shift]`，或使用不小于 0 且小于 1 的幂指数",
)
POWER_ONE = gc.Text(
    "at power 1, a and b cannot be told apart: use another number, or `auto`",
    zh="幂指数为 1 时无法区分 a 和 b：请改用其他数值或 `auto`",
)
NO_CURVE = gc.Text(
    "the ngbm11 curve runs into a pole or the root of a negative number: try another `power`, or a shorter horizon",
    zh="ngbm11 曲线遇到极点或负数开方：请尝试其他 `power`，或缩短预测期",
)


class NGBM11(gc.GreyModel):
    """The nonlinear grey Bernoulli model, whose power bends the curve to growth that slows, peaks or quickens.

    x(k) + a z(k) = b z(k)^p, with the response X(k+1)^(1-p) = (x(1)^(1-p) - b/a) exp(-a (1-p) k) + b/a.
    Power 0 is GM(1,1), and power 2 is the Verhulst model of the running sum.
    """

    name = "ngbm11"
    detail_words = {"power": "幂指数"}
    equation = "x(k) + {a} z(k) = {b} z(k)^{power}"

    power: Annotated[float, gc.Auto(-1, 1)] = Field(
        "auto",
        validate_default=True,
        ge=-5,
        le=5,
        description="p, which cannot be 1. `auto` takes the best fit from -1 to 0.999.",
    )

    @field_validator("power")
    @classmethod
    def _not_one(cls, p: float) -> float:
        if p == 1:
            raise ValueError(POWER_ONE)
        return p

    def design(self, s: gc.GreySeries) -> gc.Design:
        z = s.z
        powered = power(z, self.power)
        defined = np.isfinite(powered)
        s.reject(~defined | ((s.x1 == 0) & (self.power > 1)), ZERO_START)
        return {"a": -z, "b": np.where(defined, powered, 1.0)}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, q = p["a"], p["b"], 1 - self.power
        t = q * (s.k - 1)
        y = power(s.x1, q) * np.exp(-a * t) + b * t * gc.exprel(-a * t)
        # y is monotonic, so no crossing of zero can hide between two points. A whole power would carry on past it.
        s.reject((q == 0) | ((y < 0) & (q != 1)), NO_CURVE)
        return power(y, np.reciprocal(q))
