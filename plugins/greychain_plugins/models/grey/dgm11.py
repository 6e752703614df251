from typing import ClassVar

import numpy as np

import greychain as gc
from greychain_plugins.numerics.recurrence import iterate


class DGM11(gc.GreyModel, without="background"):
    """The discrete GM(1,1), which fits a geometric series exactly.

    X(k+1) = beta1 X(k) + beta2, iterated from X(1) = x(1). It estimates and forecasts with one equation, where GM(1,1)
    estimates a difference equation and forecasts with a differential one.
    """

    name = "dgm11"
    equation = "X(k+1) = {beta1} X(k) + {beta2}"
    neutral: ClassVar = {"beta1": 1.0}

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"beta1": s.X[..., :-1], "beta2": 1.0}, s.X[..., 1:]

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return iterate(s.x1, p["beta1"], p["beta2"] * np.ones_like(s.k[1:]))
