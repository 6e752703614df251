from typing import Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.linear_algebra import dot
from greychain_plugins.numerics.recurrence import trapezoid


class KGM1N(gc.GreyModel, without="estimator"):
    """KGM(1,N): the model whose input is a Gaussian kernel regression on the accumulated drivers D.

    With K(j,k) = exp(-|D(j) - D(k)|^2 / (2 sigma^2)), it solves u + (s z z' + K + I / gamma) l = x and sum l = 0 over
    k = 2..n. Then a = -s z'l, F(k) = u + sum of l(j) K(j,k), and X(k) = ((1 - a/2) X(k-1) + F(k)) / (1 + a/2). The
    method depends on the unit of the series, above all where its values are below 1. Far beyond the data the kernel
    fades, and the drivers no longer count. Their future values must be given.
    """

    name = "kgm1n"
    equation = "x(k) + {a} z(k) = Σ l(j) K(j,k) + {u}"
    uses_drivers = True

    sigma: float | None = Field(
        None, gt=0, description="The kernel's width, in the drivers' unit. By default, each Di's standard deviation."
    )
    gamma: float = Field(10.0, gt=0, le=1e12, description="The larger it is, the closer the fit.")
    sign: Literal[-1, 1] = Field(
        -1, description="s: -1 gives the published figures, and 1 is the least-squares support vector machine."
    )

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.z}, s.dX

    def parameters_for(self, s: gc.GreySeries) -> gc.Parameters:
        """z z' would swamp K in a large unit, so a is solved for apart: l = (K + I / gamma)^-1 (x + a z - u)."""
        columns, x = self.design(s)
        ones, z = np.ones_like(x), -np.asarray(columns["a"])
        M = self._kernel(s) + np.eye(x.shape[1]) / self.gamma
        M1, Mx, Mz = np.ascontiguousarray(np.linalg.solve(M, np.stack([ones, x, z], axis=2)).transpose(2, 0, 1))
        mean_x, mean_z = dot(M1, x) / dot(M1, ones), dot(M1, z) / dot(M1, ones)
        Mx, Mz = Mx - mean_x * M1, Mz - mean_z * M1
        a = -dot(z - mean_z, Mx) / (dot(z - mean_z, Mz) + self.sign)
        return {"a": a, "u": mean_x + a * mean_z, "l": Mx + a * Mz}

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return trapezoid(s.x1, p["a"], (self._kernel(s) * p["l"][:, None]).sum(axis=2) + p["u"])

    def _kernel(self, s: gc.GreySeries) -> gc.Array:
        """(series, k, j), for k from 2 to the horizon and j = 2..n."""
        n, squares = s.history.length, []
        for D in s.D.values():
            width = self.sigma or D[:, 1:n].std(axis=1)[:, None, None]
            squares.append(np.square((D[:, 1:, None] - D[:, None, 1:n]) / np.where(width > 0, width, np.inf)))
        K: gc.Array = np.exp(-sum(squares) / 2)
        return K
