from dataclasses import replace

import numpy as np
from pydantic import Field

import greychain as gc


class MGM1M(gc.GreyModel):
    """MGM(1,m): the series and its drivers, forecast together, so that no future drivers are needed.

    With the series first and then its drivers as the vectors x, X and z, it fits x(k) = A z(k) + b + g k, one
    regression a row. The response solves X' = A X + b + g t from X(1) = x(1). Future values of the drivers are ignored.
    Checked against the R package Greymodels.
    """

    name = "mgm1m"
    uses_drivers = True

    trend: bool = Field(False, description="Whether to fit g, which gives the non-homogeneous model.")

    def equation_for(self, history: gc.History) -> str:
        names = ["", *(f"[{name}]" for name in history.driver_names)]
        rows = []
        for i, own in enumerate(names, start=1):
            terms = [f"{{a{i}_{j}}} z{name}(k)" for j, name in enumerate(names, start=1)]
            rows.append(f"x{own}(k) = {' + '.join(terms)} + {{b{i}}}" + f" + {{g{i}}} k" * self.trend)
        return "; ".join(rows)

    def design(self, s: gc.GreySeries) -> gc.Design:
        """The columns that every row shares, with {} for its number, and the first row's target."""
        z = {f"a{{}}_{j}": s.between(X, self.background) for j, X in enumerate(_accumulated(s), start=1)}
        return {"b{}": 1.0, **({"g{}": s.k[1:]} if self.trend else {}), **z}, s.dX

    def parameters_for(self, s: gc.GreySeries) -> gc.Parameters:
        columns = self.design(s)[0]
        p: gc.Parameters = {}
        for i, X in enumerate(_accumulated(s), start=1):
            p |= self.estimator.estimate(s, {name.format(i): z for name, z in columns.items()}, np.diff(X))
        return p

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        from scipy.linalg import expm

        # With 1 and t as two more variables, the system is Y' = M Y. Each X is measured in a unit of its own.
        X = _accumulated(s)
        m, ones = len(X), np.ones_like(s.x1)
        unit = np.hstack([*(np.abs(one).max(axis=1, keepdims=True) for one in X), ones, ones])
        unit = np.where(unit > 0, unit, 1.0)
        M = np.zeros((len(s), m + 2, m + 2))
        M[:, m + 1, m] = 1.0
        for i in range(1, m + 1):
            A = [p[f"a{i}_{j}"] for j in range(1, m + 1)]
            M[:, i - 1] = np.hstack([*A, p[f"b{i}"], p.get(f"g{i}", 0 * ones)]) * unit / unit[:, [i - 1]]
        finite = np.isfinite(M).all(axis=(1, 2), keepdims=True)
        step = np.where(finite, expm(np.where(finite, M, 0.0)), np.nan)
        Y = [np.hstack([*(one[:, :1] for one in X), ones, ones]) / unit]
        for _ in s.k[1:]:
            Y.append((step * Y[-1][:, None]).sum(axis=2))
        own: gc.Array = np.stack([y[:, 0] for y in Y], axis=1) * unit[:, :1]
        return own


def _accumulated(s: gc.GreySeries) -> list[gc.Array]:
    """The series and each driver, over the history alone."""
    return [s.X, *replace(s, horizon=0).D.values()]
