from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import median_of_known
from greychain_plugins.numerics.effects import Affected

LAST_PERIOD = 0.5  # meters are read late and buildings are slow, so some of an effect shows a period later

NORMAL = gc.Text(
    "'{name}' is not given for the whole forecast, so normal weather was assumed: the mean of its history",
    zh="预测期内“{name}”不完整，缺少的时期按常年天气（历史平均值）处理",
)
TOO_SHORT = gc.Caution(
    "the history of the weather is too short to measure its effect, so it was not used: give two years or more",
    zh="气象数据的历史太短，无法估计其影响，故未使用：请提供两年以上的数据",
)


class Weather(gc.Transform):
    """Takes out what unusual weather did, and puts in what the given future weather will do.

    ln x(k) = ln y(k) + the sum over the columns of `data.weather` of b u(k) + c u(k-1), where u is the departure from
    that month's normal, its mean over the history. A period with no weather has normal weather. b and c come from the
    changes on the year before, and are pulled towards zero, the more the shorter and noisier the history.

    A temperature raises demand at both ends, so it counts as two columns, its sides below and above its median.
    A column is taken as degree days if it is zero in some period and never negative, or if its name says so.
    Put it before `seasonal`. With no weather, the series is left as it is.
    """

    name = "weather"
    uses_weather = True
    detail_words = {"effects": "每单位的影响（%）", "cold": "低温侧", "warm": "高温侧"}

    doubt: float = Field(
        0.1,
        gt=0,
        description="How large an effect is plausible: the prior standard deviation of the share of demand that one "
        "standard deviation of a column moves.",
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        said = gc.Text(
            "The effect of unusual weather was measured and taken out.", zh="估计并剔除了天气偏离常年的影响。"
        )
        return said if details else ""

    def transform(self, history: gc.History) -> gc.Transformed:
        if not (given := history.weather()):
            return gc.Transformed.unchanged(history)
        n, m, names = history.length, history.season, list(given)
        past = np.stack(list(given.values()), axis=1)
        named = np.array([any(word in name.lower() for word in ("dd", "degree day", "度日")) for name in names])
        degree_days = named[:, None] | (np.fmin.reduce(past, axis=2, keepdims=True) == 0)
        mild = np.where(degree_days, -np.inf, median_of_known(past))

        def sides(weather: gc.Array) -> gc.Array:
            return np.concatenate([np.maximum(weather, mild), np.minimum(weather, mild).clip(-1e300)], axis=1)

        sided = sides(past)
        normal = _mean(
            np.pad(sided, ((0, 0), (0, 0), (0, -n % m)), constant_values=np.nan).reshape(*sided.shape[:2], -1, m), 2
        )
        size = np.sqrt(_mean(np.square(sided - _mean(sided, 2)[..., None]), 2))[..., None]
        size = np.where(size > 1e-9 * np.abs(_mean(sided, 2))[..., None], size, np.inf)

        def columns(weather: gc.Array) -> gc.Array:
            u = (sides(weather) - normal[..., np.arange(weather.shape[2]) % m]) / size
            u = np.where(np.isinf(size), 0.0, u)
            if m == 1:
                return u
            return np.concatenate(
                [u, LAST_PERIOD * np.pad(np.nan_to_num(u[..., :-1]), ((0, 0), (0, 0), (1, 0)))], axis=1
            )

        series, known = Affected.of(history), columns(past)
        b = series.coefficients(known, 0.0, self.doubt, m)
        history.note(~b.any(axis=1) & np.isfinite(size).any(axis=(1, 2)), TOO_SHORT)

        def effect(horizon: int) -> gc.Array:
            weather = history.weather(horizon)
            for name, column in weather.items():
                history.note(np.isnan(column[:, n:]), NORMAL.format(name=name))
            u = columns(np.stack(list(weather.values()), axis=1)) if horizon else known
            found: gc.Array = np.einsum("ij,ijk->ik", b, np.nan_to_num(u))
            return found

        def details(row: int) -> dict[str, Any]:
            parts = b[row].reshape(-1, size.shape[1])
            warm, cold = (100 * (parts[0] + LAST_PERIOD * parts[1:].sum(axis=0)) / size[row, :, 0]).reshape(2, -1)
            each = zip(names, degree_days[row, :, 0], warm, cold, strict=True)
            return {"effects": {name: up if one else {"cold": down, "warm": up} for name, one, up, down in each}}

        return gc.Transformed(
            series.without(effect(0)), lambda path: series.with_effect(path, effect(path.shape[1] - n)), details
        )


def _mean(values: gc.Array, axis: int) -> gc.Array:
    """Of those that are known."""
    mean: gc.Array = np.nan_to_num(values).sum(axis=axis) / np.isfinite(values).sum(axis=axis)
    return mean
