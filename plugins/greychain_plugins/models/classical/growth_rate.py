from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.growth import average_growth, grown

SMALL_RATE = 0.2  # per cent

FRACTION = gc.Caution(
    "`rate` is in per cent, so this is growth of only {rate:g}% a year: if you meant {meant:g}%, write {meant:g}",
    zh="`rate` 以百分数计，当前年增速仅为 {rate:g}%：若本意是 {meant:g}%，请写 {meant:g}",
)
GIVEN = gc.Text("Use grows by {rate:g}% a year, as given.", zh="采用年均增长率法，按给定的年增速 {rate:g}% 外推。")
AVERAGE = gc.Text(
    "Use grows by {rate:.1f}% a year, the history's average.", zh="采用年均增长率法，按历史年均增速 {rate:.1f}% 外推。"
)


class GrowthRate(gc.Model):
    """The planners' growth-rate method: the last value, compounded at a given or an average rate.

    x(n + h) = x(n) (1 + r)^h, with r = (x(n) / x(1))^(1 / (n - 1)) - 1 unless it is given. In seasonal data each
    period grows on the same one a cycle before, and r is measured from the first cycle's sum to the last's.
    """

    name = "growth_rate"
    detail_words = {"rate": "年均增长率（%）"}
    seasonal = True

    rate: float | None = Field(None, gt=-100, description="In per cent a year. By default the history's average.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        return (AVERAGE if self.rate is None else GIVEN).format(**details["parameters"])

    def fit(self, history: gc.History) -> gc.Fit:
        m, n = history.season, history.length
        history.require(m + (self.rate is None), self.name)
        years = m / history.periods().per_year
        if self.rate is None:
            factor = 1 + average_growth(history, history.values)
        else:
            factor = np.full((len(history), 1), (1 + self.rate / 100) ** years)
            history.note(0 < abs(self.rate) < SMALL_RATE, FRACTION.format(rate=self.rate, meant=100 * self.rate))

        def paths(horizon: int) -> tuple[gc.Array, gc.Array]:
            return grown(history, factor.repeat(n - m + horizon, axis=1))

        details = {"parameters": {"rate": 100 * (factor[:, 0] ** (1 / years) - 1)}}
        start = history.values[:, -1:] if m == 1 else None
        return gc.Fit(paths(0)[0], lambda horizon: paths(horizon)[1], details, skip=m, start=start)
