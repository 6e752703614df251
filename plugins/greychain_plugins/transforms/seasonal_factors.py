import numpy as np

import greychain as gc
from greychain_plugins.numerics.seasons import season_for

NOT_POSITIVE = gc.Text(
    "seasonal_factors divides by each season's mean, and one is not above zero: put `shift` first, or use `seasonal`",
    zh="seasonal_factors 要除以各季的均值，但有一季的均值不大于零：请先用 `shift`，或改用 `seasonal`",
)


class SeasonalFactors(gc.Transform):
    """Divides by the seasonal factors of SGM(1,1), and multiplies the forecast by them.

    f(j) is the mean of season j over the mean of all values. No trend is removed first, so growth within a year passes
    for a pattern: `seasonal` is the better choice, unless you are reproducing a paper.
    """

    name = "seasonal_factors"
    detail_words = {"factors_from_first_point": "季节因子（自首个点起）"}
    seasonal = True

    def transform(self, history: gc.History) -> gc.Transformed:
        x, m = history.values, season_for(self.name, history)
        history.require(m, self.name)
        means = np.stack([x[:, j::m].mean(axis=1) for j in range(m)], axis=1)
        patterned = x.any(axis=1, keepdims=True) & (m > 1)
        history.reject(patterned & (means <= 0), NOT_POSITIVE)
        f = np.where(patterned & (means > 0), means / x.mean(axis=1, keepdims=True), 1.0)

        def factors(length: int) -> gc.Array:
            return f.take(np.arange(length) % m, axis=1)

        return gc.Transformed(
            x / factors(history.length), lambda path: path * factors(path.shape[1]), {"factors_from_first_point": f}
        )
