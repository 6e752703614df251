from itertools import product
from typing import Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.quiet import quietly

NOT_POSITIVE = gc.Text(
    "a multiplicative season needs positive values: use `seasonality: additive`",
    zh="乘法季节模型要求数值为正：请使用 `seasonality: additive`",
)
NO_FORM = gc.Text(
    "ets cannot estimate this trend and seasonality from {found} points with a season of {season}: give more data "
    "(a season needs two full cycles), or leave both at `auto`",
    zh="ets 无法用 {found} 个点（季节长度 {season}）估计所选的趋势和季节形式："
    "请提供更多数据（季节项需要两个完整周期），或将两者都设为 `auto`",
)
TREND_PARAMETERS = {"none": 0, "additive": 2, "damped": 3}
IN_WORDS = gc.Text(
    "Exponential smoothing follows the level and any trend or season, with recent values counting for more.",
    zh="采用指数平滑法：跟踪序列的水平、趋势和季节变化，越近的数据权重越大。",
)


class ETS(gc.Model):
    """Exponential smoothing in state-space form, from statsmodels.

    Each form of trend and season that the options allow and the data can support is fitted by maximum likelihood, and
    the one with the least AICc is kept. Errors are multiplicative with a multiplicative season, and otherwise
    additive. It fits one series at a time, so it is slow on large panels.
    """

    name = "ets"
    detail_words = {
        "additive": "加法",
        "damped": "阻尼",
        "damping_trend": "趋势阻尼系数",
        "smoothing_level": "水平平滑系数",
        "smoothing_seasonal": "季节平滑系数",
        "smoothing_trend": "趋势平滑系数",
        "multiplicative": "乘法",
        "none": "无",
        "seasonality": "季节项",
        "trend": "趋势项",
    }
    seasonal = True

    trend: Literal["auto", "none", "additive", "damped"] = Field("auto", description="The form of the trend.")
    seasonality: Literal["auto", "none", "additive", "multiplicative"] = Field(
        "auto", description="The form of the season. `auto` tries none, and multiplicative or else additive."
    )

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is ETS else self.summary()

    @gc.per_series
    def fit(self, history: gc.History) -> gc.Fit:
        history.require(5, self.name)
        x = history.values
        if np.ptp(x) <= history.tolerance.item():
            return gc.Fit(x.copy(), lambda horizon: np.full(horizon, x[-1]), {"trend": "none", "seasonality": "none"})
        # The optimiser is not blind to units, nor to the last bits of its input.
        unit = float(np.abs(x).mean())
        y = np.round(x / unit, 10)
        results = {form: _estimate(y, history.season, *form) for form in self._forms(y, history.season)}
        trend, seasonality = min(results, key=lambda form: np.nan_to_num(results[form].aicc, nan=np.inf))
        best = results[trend, seasonality]
        estimates = zip(best.param_names, best.params, strict=True)
        details = {
            "trend": trend,
            "seasonality": seasonality,
            "parameters": {name: value for name, value in estimates if not name.startswith("initial")},
        }
        start = best.level[-1:]
        if seasonality != "none":
            start = start * best.season[-1] if seasonality == "multiplicative" else start + best.season[-1]
        return gc.Fit(unit * best.fittedvalues, lambda h: unit * best.forecast(h), details, start=unit * start)

    def _forms(self, y: gc.Array, m: int) -> list[tuple[str, str]]:
        positive = bool((y > 0).all())
        if self.seasonality == "multiplicative" and not positive:
            raise gc.FitError(NOT_POSITIVE)
        trends = list(TREND_PARAMETERS) if self.trend == "auto" else [self.trend]
        seasons = ["none", "multiplicative" if positive else "additive"]
        forms = [
            (trend, season)
            for trend, season in product(trends, seasons if self.seasonality == "auto" else [self.seasonality])
            if (season == "none" or 2 < 2 * m <= len(y))
            and len(y) > 4 + TREND_PARAMETERS[trend] + (season != "none") * (m + 1)  # or AICc is not defined
        ]
        if not forms:
            raise gc.FitError(NO_FORM.format(found=len(y), season=m))
        return forms


def _estimate(y: gc.Array, m: int, trend: str, seasonality: str) -> Any:
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    with quietly():
        model = ETSModel(
            y,
            error="mul" if seasonality == "multiplicative" else "add",
            trend=None if trend == "none" else "add",
            damped_trend=trend == "damped",
            seasonal=None if seasonality == "none" else seasonality[:3],
            seasonal_periods=None if seasonality == "none" else m,
        )
        return model.fit(disp=False)
