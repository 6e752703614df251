from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.smoothing import averaged, likelihood_weights, smoothed_levels

ALPHAS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0)


class Anchor(gc.Corrector):
    """Moves the forecast so that it sets out from the newest value, or from a smoothed level.

    A fitted curve seldom passes through the newest value, and that gap stays in every forecast. With f the model's
    values and r(k) = x(k) / f(k), the level is l(k) = l(k-1) + smoothing (r(k) - l(k-1)), and the forecast becomes

        f(n + h) (l(n) + carry^h (r(n) - l(n))).

    Where the series or its fit is not positive throughout, differences take the place of ratios. On the `zero` model
    this is simple exponential smoothing. The fitted values become one-step forecasts.
    """

    name = "anchor"
    detail_words = {"difference": "差值", "level": "水平", "mode": "方式", "ratio": "比值", "smoothing": "平滑系数"}

    smoothing: Annotated[float, Field(gt=0, le=1)] | Literal["auto"] = Field(
        1.0,
        description="The weight of the newest value in the level: 1 anchors at that value. `auto` averages several "
        "weights by how well each forecast one step ahead.",
    )
    carry: float = Field(
        0.0,
        ge=0,
        lt=1,
        description="The share of the newest value's departure from the level that lasts into each next period, as a "
        "spell of cold weather does.",
    )
    mode: Literal["ratio", "difference"] = Field("ratio", description="Scale the forecast, or shift it.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        if self.smoothing == 1:
            return gc.Text("The forecast sets out from the newest value.", zh="预测以最新实际值为起点。")
        return gc.Text("The forecast sets out from the level of the recent periods.", zh="预测以近期的平均水平为起点。")

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        history = baseline.history
        history.require(baseline.skip + 1, self.name)
        x, f, tolerance = history.values[:, baseline.skip :], baseline.fitted[:, baseline.skip :], history.tolerance
        positive = (np.minimum(x, f) > tolerance).all(axis=1, keepdims=True) & (baseline.level > tolerance)
        by_ratio = positive & (self.mode == "ratio")
        unit = np.where(by_ratio, f, 1.0)
        r = (x - f) / unit

        alphas = np.reshape(ALPHAS if self.smoothing == "auto" else self.smoothing, (-1, 1))
        levels = smoothed_levels(r, alphas, r[:, : history.season].mean(axis=1, keepdims=True))
        seen, expected = np.ascontiguousarray(r.T)[:, None], levels[1:-1]  # for the second point on
        if self.carry:
            expected = expected + self.carry * (seen[:-1] - expected)
        weights = likelihood_weights(seen[1:] - expected, tolerance / unit[:, -1:])
        level = f[:, -1:] + unit[:, -1:] * averaged(levels[-1], weights)

        def predict(horizon: int) -> gc.Array:
            gap = level - baseline.level + (x[:, -1:] - level) * self.carry ** np.arange(1.0, horizon + 1)
            return np.where(by_ratio, gap * (baseline.predict(horizon) / baseline.level), gap)

        # One-step fitted values follow the data already: correcting them again would count each error twice.
        is_curve = np.abs(baseline.level - f[:, -1:]) <= tolerance
        fitted = np.zeros(x.shape)
        fitted[:, 1:] = np.where(is_curve, unit[:, 1:] * averaged(expected, weights), 0.0)
        details = {
            "level": level[:, 0],
            "smoothing": averaged(alphas, weights)[:, 0],
            "mode": np.where(by_ratio[:, 0], "ratio", "difference"),
        }
        return gc.Fit(fitted, predict, details, skip=max(baseline.skip, 1), start=level - baseline.level)
