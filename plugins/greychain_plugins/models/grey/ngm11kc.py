import greychain as gc
from greychain_plugins.models.grey.ngm11k import ramp_response


class NGM11KC(gc.GreyModel):
    """NGM(1,1,k,c): an exponential plus a constant.

    x(k) + a z(k) = b k + c, with the response X(k) = (x(1) - q(1)) exp(-a (k-1)) + q(k), where
    q(k) = b k / a - b / a^2 + c / a. Checked against the R package Greymodels and against PyGM.
    """

    name = "ngm11kc"
    equation = "x(k) + {a} z(k) = {b} k + {c}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        # For a constant series z and k together repeat the constant column, so that one goes first.
        return {"c": 1.0, "b": s.k[1:], "a": -s.z}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return ramp_response(s, p["a"], p["b"], p["c"])
