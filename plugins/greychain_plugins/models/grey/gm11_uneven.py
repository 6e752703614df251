import numpy as np
from pydantic import field_validator

import greychain as gc

IN_WORDS = gc.Text(
    "The grey model GM(1,1) finds a steady rate of growth, allowing for the uneven gaps, and carries it forward.",
    zh="采用非等间距灰色预测模型 GM(1,1)：按各期的时间间隔累加后拟合其指数增长规律，再还原得到预测值。",
)
COUNTS_POINTS = gc.Text(
    "'{name}' counts points, and gm11_uneven accumulates over time: "
    "leave this option out, or use gm11 with `gaps: interpolate`",
    zh="'{name}' 按数据点累加，而 gm11_uneven 按时间累加：请去掉该选项，或改用 gm11 并设置 `gaps: interpolate`",
)


class GM11Uneven(gc.GreyModel):
    """GM(1,1) for unevenly spaced periods, such as a yearbook's 2000, 2005, 2010, 2015, 2018, 2019.

    With dt(k) = t(k) - t(k-1) and dt(1) = 1, X(k) = x(1) dt(1) + ... + x(k) dt(k) and x(k) + a z(k) = b. The response
    is X(t) = (x(1) - b/a) exp(-a (t - t(1))) + b/a, and x(k) = (X(t(k)) - X(t(k-1))) / dt(k). Set `gaps: keep` under
    `data`, so that the missing periods stay missing. Each value is taken as the mean over the gap before it, so where
    the gaps shorten in a growing series, the forecast tends to run high. On even periods it equals `gm11`.
    """

    name = "gm11_uneven"
    equation = "x(k) + {a} z(k) = {b}"
    uneven = True

    @field_validator("accumulation")
    @classmethod
    def _only_ordinary(cls, accumulation: gc.Accumulation) -> gc.Accumulation:
        if not accumulation.running_sum:
            raise ValueError(COUNTS_POINTS.format(name=accumulation.name))
        return accumulation

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is GM11Uneven else self.summary()

    def accumulated(self, history: gc.History) -> gc.Array:
        weighted = history.values.copy()
        weighted[:, 1:] *= np.diff(history.times())
        return weighted.cumsum(axis=1)

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.z, "b": 1.0}, s.x[:, 1:]

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, times = p["a"], p["b"], s.history.times(s.horizon)
        t = times - times[:, :1]
        return s.x1 + (b - a * s.x1) * t * gc.exprel(-a * t)

    def restored(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return np.concatenate([s.x1, np.diff(self.response(s, p)) / np.diff(s.history.times(s.horizon))], axis=1)
