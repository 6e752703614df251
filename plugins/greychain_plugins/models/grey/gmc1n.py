import numpy as np

import greychain as gc
from greychain_plugins.models.grey.driven import DrivenModel
from greychain_plugins.numerics.recurrence import iterate

LARGE_A = 0.5  # the trapezoid rule overstates the level by the factor (a/2) / tanh(a/2), which passes 1.02 here

COARSE = gc.Text(
    "gmc1n's a is large here, so its trapezoid rule runs high, by 2% or far more: prefer dgm1n",
    zh="此处 gmc1n 的 a 较大，梯形公式的结果会偏高 2% 甚至更多：建议改用 dgm1n",
)


class GMC1N(DrivenModel):
    """GMC(1,N): the model with drivers whose response is a convolution, so that it follows their whole path.

    x(k) + a z(k) = b1 z1(k) + b2 z2(k) + ... + u, where zi(k) = (Di(k) + Di(k-1)) / 2 and Di is driver i accumulated.
    With f(k) = b1 D1(k) + b2 D2(k) + ... + u, the trapezoid rule gives the response
    X(k) = exp(-a) X(k-1) + (f(k) + exp(-a) f(k-1)) / 2, which is close only while a is small. A lone driver's
    coefficient is called b. The drivers' future values must be given.
    """

    name = "gmc1n"
    equation = "x(k) + {a} z(k) = {drivers} + {u}"
    driver_term = "z[{name}](k)"

    def coefficients(self, count: int) -> list[str]:
        return ["b"] if count == 1 else super().coefficients(count)

    def design(self, s: gc.GreySeries) -> gc.Design:
        drivers = {b: (D[:, 1:] + D[:, :-1]) / 2 for b, D in self.driver_columns(s).items()}
        return {"u": 1.0, "a": -s.z, **drivers}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        s.note(np.abs(p["a"]) > LARGE_A, COARSE)
        decay, f = np.exp(-p["a"]), self.drive(s, p) + p["u"]
        return iterate(s.x1, decay, (f[:, 1:] + decay * f[:, :-1]) / 2)
