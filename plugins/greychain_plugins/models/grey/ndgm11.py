from typing import ClassVar

import greychain as gc
from greychain_plugins.numerics.recurrence import iterate


class NDGM11(gc.GreyModel, without="background"):
    """The non-homogeneous discrete model: a geometric series plus a constant, or a straight line.

    X(k+1) = beta1 X(k) + beta2 k + beta3, iterated from X(1) = x(1). Checked against the R package Greymodels.
    """

    name = "ndgm11"
    equation = "X(k+1) = {beta1} X(k) + {beta2} k + {beta3}"
    neutral: ClassVar = {"beta1": 1.0}

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"beta1": s.X[..., :-1], "beta2": s.k[:-1], "beta3": 1.0}, s.X[..., 1:]

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return iterate(s.x1, p["beta1"], p["beta2"] * s.k[:-1] + p["beta3"])
