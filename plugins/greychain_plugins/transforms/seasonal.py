from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import Logged, held_at_ends, median, running_median, steadiness
from greychain_plugins.numerics.odd_months import gross_errors

ODD = 5.0  # departures from a month's median are limited to this many median departures
RECENCY = 0.85  # each year's weight against the next one's
Z_90 = 1.2815515655446004

NOT_POSITIVE = gc.Text(
    "a multiplicative season needs positive values: use `mode: additive` or `mode: auto`",
    zh="乘法季节模型要求数值为正：请使用 `mode: additive` 或 `mode: auto`",
)
TOO_SHORT = gc.Text(
    "no seasonal pattern was estimated, as that needs a full cycle of {season} points: give more data",
    zh="估计季节规律需要一个完整周期（{season} 个点），故未作季节调整：请提供更多数据",
)
ODD_MONTH = gc.Caution(
    "a value is far from what its time of year would suggest, and was kept out of the seasonal pattern: check it for a "
    "typing error, another unit, part of a period, or two periods booked as one",
    zh="有数值与其所处的季节明显不符，未计入季节规律：请检查是否录入有误、单位不同、只含该期的一部分，或两期合并记为一期",
)
UNTESTED = gc.Text(
    "the seasonal pattern rests on less than two cycles of {season} points, so it may repeat one-off events",
    zh="季节规律所依据的数据不足两个周期（每周期 {season} 个点），可能把偶然事件当作规律",
)


class Seasonal(gc.Transform):
    """Removes the seasonal pattern, and puts it back on the forecast.

    Classical decomposition, of the logarithms if multiplicative: y(k) = trend(k) + S(k) + noise. S is each month's
    mean departure from the trend, with recent years weighing more. An odd month is first pulled in towards that
    month's median, which takes three years of data. With fewer, a value that is grossly out is replaced by what the
    other year, or its neighbours, suggest. Either way a warning names it.

    The test compares the variance of S with what noise alone would give. If their ratio F is significant at 10%, S is
    shrunk by 1 - 1/F; if not, the series is left as it is. So is data with no season.

    Less than two years is too little for the test: the trend is then a straight line and S is only shrunk, or used in
    full where there is barely one year. With less than one, no pattern is estimated.
    """

    name = "seasonal"
    detail_words = {
        "additive": "加法",
        "f_ratio": "F 统计量",
        "indices_from_first_point": "季节指数（自首个点起）",
        "mode": "方式",
        "multiplicative": "乘法",
        "seasonal": "有季节性",
    }
    seasonal = True

    mode: Literal["auto", "multiplicative", "additive"] = Field(
        "auto", description="Divide by the pattern or subtract it. `auto` divides where the series is positive."
    )
    test: bool = Field(True, description="Test the pattern and shrink it. If false, it is always used in full.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        said = gc.Text(
            "The seasonal pattern was taken out, and put back on the forecast.", zh="先剔除季节规律，预测后再加回。"
        )
        return said if details.get("seasonal") else ""

    def transform(self, history: gc.History) -> gc.Transformed:
        x, n, m = history.values, history.length, history.season
        if m == 1 or n < m:
            history.note(m > 1, TOO_SHORT.format(season=m))
            return gc.Transformed.unchanged(history, {"seasonal": False})
        y = Logged.of(history, allowed=self.mode != "additive")
        divide = y.is_log
        if self.mode == "multiplicative":
            history.reject(~divide, NOT_POSITIVE)

        if (errors := gross_errors(y, m)) is not None:
            history.note_at(errors != 0, ODD_MONTH)
            # Three years or more have a median, which sets such a value aside by itself.
            errors = errors * (np.bincount(np.arange(n) % m)[np.arange(n) % m] < 3)
            y = replace(y, values=y.values - errors)
            x = np.where(divide, x * np.exp(np.where(divide, -errors, 0.0)), x - errors)
        S, F = _pattern(_detrended(y, m), m, y.rounding)
        if self.test and n >= m + 2:
            S = S * (1 - 1 / np.maximum(F, 1))
        if self.test and n >= 2 * m:
            S = np.where(_significant(F, m - 1, n - m - 1), S, 0.0)
        found = np.abs(S).max(axis=1, keepdims=True) > y.rounding
        history.note(found & (n < 2 * m), UNTESTED.format(season=m))
        factors, terms = np.exp(np.where(divide, S, 0.0)), np.where(divide, 0.0, S)

        def undo(path: gc.Array) -> gc.Array:
            month = np.arange(path.shape[1]) % m
            return path * factors.take(month, axis=1) + terms.take(month, axis=1)

        def details(row: int) -> dict[str, Any]:
            return {
                "seasonal": found[row, 0],
                "mode": "multiplicative" if divide[row, 0] else "additive",
                "f_ratio": F[row, 0] if n >= m + 2 else None,
                "indices_from_first_point": factors[row] if divide[row, 0] else terms[row],
            }

        month = np.arange(n) % m
        return gc.Transformed((x - terms.take(month, axis=1)) / factors.take(month, axis=1), undo, details)


def _detrended(logged: Logged, m: int) -> gc.Array:
    """A moving average gives a first pattern; without that, a moving median can follow the trend through a break."""
    y, n, half = logged.values, logged.values.shape[1], m // 2
    if n < m + 2:  # hardly a month comes twice, so only a steady rise or fall can be told from the pattern
        slope = steadiness(y, 1, logged.rounding) ** 2 * (y[:, -1:] - y[:, :1]) / (n - 1)
    else:
        slope = median(y[:, m:] - y[:, :-m]) / m
    y = y - slope * np.arange(n)
    if n < 2 * m:
        return np.asarray(y)
    sums = np.concatenate([np.zeros((len(y), 1)), y], axis=1).cumsum(axis=1)
    average = (sums[:, m:] - sums[:, :-m]) / m
    centred = average if m % 2 else (average[:, 1:] + average[:, :-1]) / 2
    first = _by_month_median(y - held_at_ends(centred, half), m)
    reach = min(half, 12)  # the cost grows with it, and a longer median adds nothing
    mirrored = n - 1 - np.abs(n - 1 - np.abs(np.arange(-reach, n + reach)))
    detrended: gc.Array = y - running_median((y - first).take(mirrored, axis=1), 2 * reach + 1)
    return detrended


def _by_month(values: gc.Array, m: int, fill: float) -> gc.Array:
    """As (series, month, year), with the last year filled up."""
    padded = np.concatenate([values, np.full((len(values), -values.shape[1] % m), fill)], axis=1)
    return np.ascontiguousarray(padded.reshape(len(values), -1, m).transpose(0, 2, 1))


def _by_month_median(values: gc.Array, m: int) -> gc.Array:
    """For each point, the median of its month."""
    month = np.arange(values.shape[1]) % m
    ordered, counts, each = np.sort(_by_month(values, m, np.inf)), np.bincount(month), np.arange(m)
    medians: gc.Array = (ordered[:, each, (counts - 1) // 2] + ordered[:, each, counts // 2]) / 2
    return medians.take(month, axis=1)


def _pattern(d: gc.Array, m: int, rounding: gc.Array) -> tuple[gc.Array, gc.Array]:
    """Each month's mean of the detrended values `d`, and the F ratio of those means."""
    n = d.shape[1]
    if n >= 2 * m:
        medians = _by_month_median(d, m)
        limit = ODD * median(np.abs(d - medians))
        d = np.clip(d, medians - limit, medians + limit)
    weights = _by_month(np.power(RECENCY, np.arange(n)[None, ::-1] // m), m, 0.0)
    S = (_by_month(d, m, 0.0) * weights).sum(axis=2) / weights.sum(axis=2)
    unit = np.where(rounding > 0, rounding, 1.0)
    noise = np.square((d - S.take(np.arange(n) % m, axis=1)) / unit).sum(axis=1, keepdims=True) / max(n - m - 1, 1)
    S -= S.mean(axis=1, keepdims=True)
    return S, np.square(S / unit).sum(axis=1, keepdims=True) / (m - 1) * (n / m) / (noise + 1.0)


def _significant(F: gc.Array, between: int, within: int) -> Any:
    """A cube-root normal approximation to the F distribution, which spares loading SciPy."""
    a, b, root = 2 / (9 * between), 2 / (9 * within), np.cbrt(F)
    return ((1 - b) * root - (1 - a)) / np.sqrt(b * root**2 + a) > Z_90
