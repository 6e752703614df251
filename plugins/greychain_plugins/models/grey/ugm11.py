import numpy as np

import greychain as gc
from greychain_plugins.models.grey.gm11 import ExponentialModel

TOO_STEEP = gc.Text(
    "ugm11 finds no exponential in so steep a rise: use dgm11, or leave out the leading zeros",
    zh="增长过于陡峭，ugm11 找不到相应的指数曲线：请改用 dgm11，或去掉开头的零值",
)


class UGM11(ExponentialModel, without="background"):
    """The unbiased GM(1,1), which fits a geometric series exactly.

    It fits x(k) = -u X(k) + v, and uses GM(1,1)'s response with a = ln(1 + u) and b = v a / u. Checked against the R
    package greyforecasting.
    """

    name = "ugm11"
    equation = "x(k) + {u} X(k) = {v}, so a = {a} and b = {b}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"u": -s.X[..., 1:], "v": 1.0}, s.dX

    def parameters_for(self, s: gc.GreySeries) -> gc.Parameters:
        p = super().parameters_for(s)
        s.reject(p["u"] <= -1 + 1e-12, TOO_STEEP)
        a = np.log1p(p["u"])
        return {**p, "a": a, "b": p["v"] / gc.exprel(a)}
