from typing import ClassVar

import numpy as np

import greychain as gc
from greychain_plugins.numerics.recurrence import iterate
from greychain_plugins.numerics.seasons import season_for


class DGSM11(gc.GreyModel, without="background"):
    """DGSM(1,1): the discrete grey model with a constant for each season.

    X(k) = eta X(k-1) + sigma(j), iterated from X(1) = x(1), where j is the season of point k, counted from the first
    point. With no season it is `dgm11`.
    """

    name = "dgsm11"
    seasonal = True
    neutral: ClassVar = {"eta": 1.0}

    def equation_for(self, history: gc.History) -> str:
        sigmas = ", ".join(f"{{sigma{j + 1}}}" for j in range(history.season))
        return f"X(k) = {{eta}} X(k-1) + sigma(k), sigma = ({sigmas})"

    def design(self, s: gc.GreySeries) -> gc.Design:
        m = season_for(self.name, s.history)
        s.history.require(m + 2, self.name)
        seasons = {f"sigma{j + 1}": 1.0 * (s.k[:-1] % m == j) for j in range(m)}
        return {**seasons, "eta": s.X[:, :-1]}, s.X[:, 1:]

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        m = s.history.season
        sigma = np.hstack([p[f"sigma{j + 1}"] for j in range(m)])
        return iterate(s.x1, p["eta"], sigma.take(np.arange(1, len(s.k)) % m, axis=1))
