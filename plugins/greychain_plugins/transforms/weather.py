import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import median_of_known
from greychain_plugins.numerics.effects import Affected

LAST_PERIOD = 0.5  # meters are read late and buildings are slow, so some of an effect shows a period later
FAR = 3.0  # times the range, or the largest departure, that the rest of the history has seen
FEWEST = 10  # values, to tell what is far
DEGREE_DAYS = re.compile(r"[hc]dd|(?<![a-z])dd(?![a-z])|degree.?day|度日", re.IGNORECASE)
TEMPERATURE = re.compile(r"temp|温|[°℃℉]", re.IGNORECASE)

NORMAL = gc.Text(
    "'{name}' is not given for the whole forecast, so normal weather was assumed: the mean of its history",
    zh="预测期内“{name}”不完整，缺少的时期按常年天气（历史平均值）处理",
)
TOO_SHORT = gc.Caution(
    "the history of the weather is too short to measure its effect, so it was not used: give two years or more",
    zh="气象数据的历史太短，无法估计其影响，故未使用：请提供两年以上的数据",
)
ODD_PAST = gc.Caution(
    "'{name}' has a value far from all its others, which was left out: correct it, or leave it blank",
    zh="“{name}”有数值远离其余各值，已不予采用：请更正，或将其留空",
)
ODD_FUTURE = gc.Caution(
    "'{name}' is far further from normal in the forecast period than it has ever been, so its effect is a guess, and "
    "was capped: check its unit, and leave a value blank, not 0, if it is not known",
    zh="预测期内“{name}”偏离常年的程度远超历史记录，其影响难以估计，已作限幅：请核对单位；未知的数值请留空，不要填 0",
)


class Weather(gc.Transform):
    """Takes out what unusual weather did, and puts in what the given future weather will do.

    ln x(k) = ln y(k) + the sum over the columns of `data.weather` of b u(k) + c u(k-1), where u is the departure from
    that month's normal, its mean over the history. A period with no weather has normal weather. b and c come from the
    changes on the year before, and are pulled towards zero, the more the shorter and noisier the history.

    A temperature raises demand at both ends, so it counts as two columns, its sides below and above its median.
    Where its name does not say which it is, a column is degree days if it is zero in some period and never negative.
    A future departure counts for at most about three times the largest in the history, with a warning.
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
        odd = _far_from_the_rest(past)
        past = np.where(odd, np.nan, past)
        for index, name in enumerate(names):
            history.note_at(odd[:, index], ODD_PAST.format(name=name))
        named, warmth = (np.array([[bool(word.search(name))] for name in names]) for word in (DEGREE_DAYS, TEMPERATURE))
        degree_days = named | (~warmth & (np.fmin.reduce(past, axis=2, keepdims=True) == 0))
        mild = np.where(degree_days, -np.inf, median_of_known(past))

        def sides(weather: gc.Array) -> gc.Array:
            return np.concatenate([np.maximum(weather, mild), np.minimum(weather, mild).clip(-1e300)], axis=1)

        sided = sides(past)
        normal = _mean(
            np.pad(sided, ((0, 0), (0, 0), (0, -n % m)), constant_values=np.nan).reshape(*sided.shape[:2], -1, m), 2
        )
        size = np.sqrt(_mean(np.square(sided - _mean(sided, 2)[..., None]), 2))[..., None]
        size = np.where(size > 1e-9 * np.abs(_mean(sided, 2))[..., None], size, np.inf)

        def departures(weather: gc.Array) -> gc.Array:
            return np.where(np.isinf(size), 0.0, (sides(weather) - normal[..., np.arange(weather.shape[2]) % m]) / size)

        def columns(u: gc.Array) -> gc.Array:
            if m == 1:
                return u
            return np.concatenate(
                [u, LAST_PERIOD * np.pad(np.nan_to_num(u[..., :-1]), ((0, 0), (0, 0), (1, 0)))], axis=1
            )

        series, seen = Affected.of(history), departures(past)
        b = series.coefficients(columns(seen), 0.0, self.doubt, m)
        # A normal of few years lies nearer to those years than to a new one.
        years = np.maximum(np.isfinite(seen).sum(axis=2, keepdims=True) / m, 2)
        most = FAR * np.sqrt((years + 1) / (years - 1)) * np.abs(np.nan_to_num(seen)).max(axis=2, keepdims=True)
        history.note(~b.any(axis=1) & np.isfinite(size).any(axis=(1, 2)), TOO_SHORT)

        def effect(horizon: int) -> gc.Array:
            weather = np.stack(list(history.weather(horizon).values()), axis=1)
            ahead = departures(weather)[..., n:]
            beyond = (np.abs(ahead) > most) & (b[:, : most.shape[1], None] != 0)
            for index, name in enumerate(names):
                history.note(np.isnan(weather[:, index, n:]), NORMAL.format(name=name))
                history.note(beyond[:, index :: len(names)].any(axis=1), ODD_FUTURE.format(name=name))
            u = columns(np.concatenate([seen, ahead.clip(-most, most)], axis=2))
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


def _far_from_the_rest(weather: gc.Array) -> NDArray[np.bool_]:
    """The rest are the known values but for a twentieth at each end."""
    ordered, count = np.sort(weather, axis=2), np.isfinite(weather).sum(axis=2, keepdims=True)
    ends = np.minimum(-(-count // 20), weather.shape[2] - 1)
    low, high = (np.take_along_axis(ordered, place, axis=2) for place in (ends, np.maximum(count - 1 - ends, 0)))
    reach = np.where((count >= FEWEST) & (high > low), FAR * (high - low), np.inf)
    far: NDArray[np.bool_] = (weather < low - reach) | (weather > high + reach)
    return far


def _mean(values: gc.Array, axis: int) -> gc.Array:
    """Of those that are known."""
    mean: gc.Array = np.nan_to_num(values).sum(axis=axis) / np.isfinite(values).sum(axis=axis)
    return mean
