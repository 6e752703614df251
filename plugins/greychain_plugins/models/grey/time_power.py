from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

import greychain as gc
from greychain_plugins.numerics.recurrence import iterate, trapezoid

NODES = 24
FADED = 40  # exp(-40) is below rounding, so a large a needs only the end of each step

REPEATED = gc.Text("give each exponent once", zh="每个指数只能出现一次")


class TimePower(gc.GreyModel):
    """A grey model whose input is a sum of powers of time: GM(1,1,t^alpha), the polynomial model and SAIGM.

    x(k) + a z(k) = F(k), where F(t) = b1 t^e1 + b2 t^e2 + ... The continuous response solves X' + a X = F from
    X(1) = x(1), and the discrete one is X(k) = ((1 - a/2) X(k-1) + F(k)) / (1 + a/2).
    """

    name = "time_power"

    exponents: tuple[Annotated[float, Field(ge=-20, le=20)], ...] = Field(
        (1.0, 0.0), min_length=1, description="e1, e2, ...: 0 gives a constant term."
    )
    form: Literal["continuous", "discrete"] = Field(
        "continuous", alias="response", description="Solve the differential equation, or step the fitted one."
    )

    @field_validator("exponents")
    @classmethod
    def _each_once(cls, exponents: tuple[float, ...]) -> tuple[float, ...]:
        if len(set(exponents)) < len(exponents):
            raise ValueError(REPEATED)
        return exponents

    def equation_for(self, history: gc.History) -> str:
        terms = (f"{{{b}}}" + {0.0: "", 1.0: " k"}.get(e, f" k^{e:g}") for b, e in self._terms().items())
        return "x(k) + {a} z(k) = " + " + ".join(terms)

    def design(self, s: gc.GreySeries) -> gc.Design:
        # For a constant series z repeats the powers 0 and 1, so it goes last.
        return {**{b: s.k[1:] ** e for b, e in self._terms().items()}, "a": -s.z}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        def F(t: gc.Array) -> gc.Array:
            """At times of shape (k, nodes), or (series, k, nodes)."""
            return np.asarray(sum(p[b][..., None] * t**e for b, e in self._terms().items()))

        a, k = p["a"], s.k[1:, None]
        if self.form == "discrete":
            return trapezoid(s.x1, a, F(k)[..., 0])
        # The integral of exp(-a lag) F(k - lag) over the step before k.
        nodes, weights = _quadrature()
        span = FADED / np.maximum(a, FADED)
        lag = span * nodes
        integral = ((span * weights * np.exp(-a * lag))[:, None] * F(k - lag[:, None])).sum(axis=2)
        return iterate(s.x1, np.exp(-a), integral)

    def _terms(self) -> dict[str, float]:
        return {f"b{number}": e for number, e in enumerate(self.exponents, start=1)}


@cache
def _quadrature() -> tuple[gc.Array, gc.Array]:
    """Gauss-Legendre nodes and weights, from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    return (nodes + 1) / 2, weights / 2
