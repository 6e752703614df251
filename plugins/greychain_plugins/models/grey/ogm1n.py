import greychain as gc
from greychain_plugins.models.grey.driven import DrivenModel
from greychain_plugins.numerics.recurrence import trapezoid


class OGM1N(DrivenModel):
    """OGM(1,N): the model with drivers, a straight line and a constant.

    x(k) + a z(k) = F(k), where F(k) = b1 D1(k) + b2 D2(k) + ... + h1 (k-1) + h2 and Di is driver i accumulated. The
    response is X(k) = ((1 - a/2) X(k-1) + F(k)) / (1 + a/2). The drivers' future values must be given.
    """

    name = "ogm1n"
    equation = "x(k) + {a} z(k) = {drivers} + {h1} (k-1) + {h2}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        drivers = {b: D[:, 1:] for b, D in self.driver_columns(s).items()}
        return {"h2": 1.0, "h1": s.k[:-1], "a": -s.z, **drivers}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return trapezoid(s.x1, p["a"], self.drive(s, p)[:, 1:] + p["h1"] * s.k[:-1] + p["h2"])
