from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.growth import average_growth, driver_name, driver_of, grown

FLAT = 1e-9
MOST_LIKELY = 3.0

NO_GROWTH = gc.Text(
    "the driver did not grow over the history, so no elasticity can be measured: give `elasticity`",
    zh="驱动因素在历史期内没有增长，无法测算弹性系数：请直接给出 `elasticity`",
)
UNLIKELY = gc.Caution(
    "the history's elasticity is below 0 or above 3, which seldom lasts: give `elasticity`, or use `auto`",
    zh="历史弹性系数小于 0 或大于 3，通常难以持续：请直接给出 `elasticity`，或改用 `auto`",
)
IN_WORDS = gc.Text(
    "Use grows by {elasticity:.2f}% for each 1% of growth in {driver}, {source}.",
    zh="采用电力弹性系数法：{driver} 每增长 1%，用电量增长 {elasticity:.2f}%（{source}）。",
)
GIVEN, AVERAGE = gc.Text("as given", zh="给定值"), gc.Text("as it did on average in the history", zh="历史平均值")


class FixedElasticity(gc.Model):
    """The planners' elasticity method: use grows by a fixed multiple of a driver's growth.

    E(k) = E(k-1) (1 + e g(k)), where g is the driver's growth. Unless it is given, e is the history's average growth
    of E over that of the driver. In seasonal data, growth is on the same period a cycle before.
    """

    name = "fixed_elasticity"
    detail_words = {"elasticity": "弹性系数", "driver": "驱动因素"}
    seasonal = True
    uses_drivers = True

    elasticity: float | None = Field(None, description="Growth of use over the driver's. By default the history's.")
    driver: str | None = Field(None, description="One of `data.drivers`. By default the first.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        source = AVERAGE if self.elasticity is None else GIVEN
        return IN_WORDS.format(**details["parameters"], driver=details["driver"], source=source)

    def fit(self, history: gc.History) -> gc.Fit:
        m = history.season
        history.require(m + (self.elasticity is None), self.name)
        if self.elasticity is None:
            mean_g = average_growth(history, driver_of(history, self.driver))
            history.reject(flat := np.abs(mean_g) < FLAT, NO_GROWTH)
            e = average_growth(history, history.values) / np.where(flat, 1.0, mean_g)
            history.note((e < 0) | (e > MOST_LIKELY), UNLIKELY)
        else:
            e = np.full((len(history), 1), self.elasticity)

        def paths(horizon: int) -> tuple[gc.Array, gc.Array]:
            driver = driver_of(history, self.driver, horizon)
            g = driver[:, m:] / driver[:, :-m] - 1
            return grown(history, np.maximum(1 + e * g, 0.0))

        details = {"parameters": {"elasticity": e[:, 0]}, "driver": driver_name(history, self.driver)}
        start = history.values[:, -1:] if m == 1 else None
        return gc.Fit(paths(0)[0], lambda horizon: paths(horizon)[1], details, skip=m, start=start)
