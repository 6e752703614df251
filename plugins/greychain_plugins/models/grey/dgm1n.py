from typing import ClassVar

import greychain as gc
from greychain_plugins.models.grey.driven import DrivenModel
from greychain_plugins.numerics.recurrence import iterate


class DGM1N(DrivenModel, without="background"):
    """The discrete model with drivers, which forecasts with the very equation that it estimates.

    X(k) = beta X(k-1) + b1 D1(k) + b2 D2(k) + ... + u, where Di is driver i accumulated, iterated from X(1) = x(1).
    The drivers' future values must be given. Checked against PyGM.
    """

    name = "dgm1n"
    equation = "X(k) = {beta} X(k-1) + {drivers} + {u}"
    neutral: ClassVar = {"beta": 1.0}

    def design(self, s: gc.GreySeries) -> gc.Design:
        drivers = {b: D[:, 1:] for b, D in self.driver_columns(s).items()}
        return {"u": 1.0, "beta": s.X[:, :-1], **drivers}, s.X[:, 1:]

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return iterate(s.x1, p["beta"], self.drive(s, p)[:, 1:] + p["u"])
