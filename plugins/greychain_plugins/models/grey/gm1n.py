import numpy as np

import greychain as gc
from greychain_plugins.models.grey.driven import DrivenModel


class GM1N(DrivenModel):
    """GM(1,N): a series driven by others, such as GDP and population, whose future values are given.

    x(k) + a z(k) = b1 D1(k) + b2 D2(k) + ..., where Di is driver i accumulated. With S(k) the right side over a, the
    response is X(k) = (x(1) - S(k)) exp(-a (k-1)) + S(k) (Liu and Lin, Grey Systems: Theory and Applications, 2010).
    That treats the accumulated drivers as constants, so it can fit badly, above all when a is small or negative;
    `dgm1n` makes no such approximation.
    """

    name = "gm1n"
    equation = "x(k) + {a} z(k) = {drivers}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.z, **{b: D[:, 1:] for b, D in self.driver_columns(s).items()}}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, t = p["a"], s.k - 1
        X: gc.Array = s.x1 * np.exp(-a * t) + self.drive(s, p) * t * gc.exprel(-a * t)
        return X
