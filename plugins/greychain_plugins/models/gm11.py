import numpy as np

import greychain as gc
from greychain_plugins.accumulations.ordinary import Ordinary


class GM11(gc.GreyModel):
    """GM(1,1): exponential growth or decay, from as few as four points.

    x(k) + a z(k) = b, with the response X(k+1) = (x(1) - b/a) exp(-a k) + b/a (Deng, 1982). It is computed in a form
    without b/a, which stays right when a is zero.
    """

    name = "gm11"
    equation = "x(k) + {a} z(k) = {b}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.z, "b": 1.0}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, t = p["a"], p["b"], s.k - 1
        return s.x1 + (b - a * s.x1) * t * gc.exprel(-a * t)

    def restored(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        if not isinstance(self.accumulation, Ordinary):
            return super().restored(s, p)
        a, b = p["a"], p["b"]
        x: gc.Array = np.exp(a * (1 - s.k))
        x *= (b - a * s.x1) * gc.exprel(a)
        x[:, :1] = s.x1
        return x
