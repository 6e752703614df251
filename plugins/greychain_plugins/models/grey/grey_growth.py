from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.changes import median_of_known

FEWEST_CHANGES = 3
SHORT_HISTORY = 9  # changes, as in a decade; with more, the prior counts for less in proportion
GROUP_YEARS = 12
LONG_FALL = 4  # years in a row
QUIET = 0.03  # where demand moves by less than this a year, much of that is weather

NOT_POSITIVE = gc.Text(
    "grey_growth needs values above zero: add `transforms: [lift]` to the model",
    zh="grey_growth 要求数值大于零：请在模型中加入 `transforms: [lift]`",
)
TOO_FEW = gc.Caution(
    "there are too few values to tell growth from noise, so little of it is carried on: give more data",
    zh="数据太少，无法区分增长与随机波动，只延续了其中一小部分：请提供更多数据",
)
FALL_DROPPED = gc.Caution(
    "the series has fallen for years, but little of that is carried on, as most falls in demand do not last: "
    "if this one will, use `drift` or `growth_rate`",
    zh="该序列已连年下降，但需求下降大多不会持续，预测只延续了其中一小部分："
    "如确认将继续下降，请改用 `drift` 或 `growth_rate`",
)
ALONE = gc.Text(
    "A grey GM(1,1) growth curve: the underlying growth has lately been {recent:z.1f}% a year, of which "
    "{used:z.1f}% is carried on, since growth is trusted as far as it has been steady.",
    zh="采用灰色GM(1,1)增长曲线：近期趋势增速为每年{recent:z.1f}%，按历年增速的稳定程度修正为{used:z.1f}%后外推。",
)
IN_GROUP = gc.Text(
    "A grey GM(1,1) growth curve: the underlying growth has lately been {recent:z.1f}% a year, and "
    "{used:z.1f}% is carried on, in view of how steady it has been and of the related series' growth.",
    zh="采用灰色GM(1,1)增长曲线：近期趋势增速为每年{recent:z.1f}%，按其稳定程度并参照同类序列的增速，修正为{used:z.1f}%后外推。",
)


class Rates(NamedTuple):
    """Each is (series, 1), and by the year or season cycle."""

    recent: gc.Array
    noise: gc.Array
    trust: gc.Array
    tempered: gc.Array
    passing: gc.Array
    """How much of the newest value is taken not to last."""


class GreyGrowth(gc.Model):
    """GM(1,1)'s growth from the newest value, kept as far as it has been steady.

    GM(1,1)'s curve grows by exp(-a) a year, so each year gives its own -a = ln(x(k) / x(k-1)). Their mean g weighs
    recent years more, and their mean distance from it is the noise s. Then

        trust  w = t / (t + s),  where t = min(`rise` g or `fall` |g|, `ceiling`)
        rate   r = w g + (1 - w) p,  where the prior p = `prior` s^2 / (s^2 + `prior_noise`^2)
        x(n + h) = x(n + h - 1) exp(r (1 - `fade` (1 - w))^h).

    So steady growth is kept whole, and an erratic fall is not carried on. The prior is near zero in a quiet, mature
    system and higher in a volatile one, which is usually young; past ten years it falls as the history
    lengthens. In a quiet system, part of the newest change is taken for weather, and left out of g and of x(n).
    With `data.related`, r then moves towards the group's median by `group` s / (s + d / 2), where d is the
    median distance between a member's g and the group's.

    The fitted values are one-step forecasts at that rate. With a season they are the curve through the newest value,
    and the changes are those on the year before: remove the pattern first, and let `anchor` find the level.
    The defaults were estimated on annual demand, by `benchmarks/constants.py`.
    """

    name = "grey_growth"
    detail_words = {
        "recent_growth": "近期增速（%）",
        "noise": "增速波动（%）",
        "trust": "可信度",
        "group_growth": "同组序列增速（%）",
        "growth": "采用的增速（%）",
    }

    recency: float = Field(0.85, gt=0, le=1, description="Each year's weight against the next one's.")
    rise: float = Field(3.0, ge=0, description="The noise, in multiples of a rise, at which half of it is trusted.")
    fall: float = Field(0.1, ge=0, description="The same for a fall.")
    ceiling: float = Field(0.15, ge=0, description="The noise beyond which no growth is trusted by more than half.")
    prior: float = Field(0.06, description="The yearly growth that is expected of a short and very noisy series.")
    prior_noise: float = Field(0.1, gt=0, description="The noise at which the prior is half of that.")
    fade: float = Field(0.15, ge=0, le=1, description="The share of the rate that is lost each year, at no trust.")
    passing: float = Field(
        0.2, ge=0, le=1, description="The share of the newest surprise that passes, where demand hardly moves."
    )
    group: float = Field(0.6, ge=0, le=1, description="The most weight that related series can get.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        grouped = details.get("group_growth") is not None
        recent, used = details["recent_growth"], details["growth"]
        return (
            self.summary()
            if None in (recent, used)
            else (IN_GROUP if grouped else ALONE).format(recent=recent, used=used)
        )

    def fit(self, history: gc.History) -> gc.Fit:
        x, n, m = history.values, history.length, history.season
        history.reject((x.min(axis=1) <= 0) & x.any(axis=1), NOT_POSITIVE)
        history.note(n <= FEWEST_CHANGES, TOO_FEW)
        lag = m if n >= m + FEWEST_CHANGES else 1
        changes = _changes(x, lag) * (m / lag)
        rule = _Rule(self, m, m / history.periods().per_year)
        own = rule.rates(changes)
        rate, group = own.tempered, history.related(rule, GROUP_YEARS * m) if lag == m else None
        if group is not None:
            # The group is as it was read, so what the transforms took from this series' growth is taken from it too.
            taken = median_of_known(_changes(history.observed, m) - changes)
            weight = self.group * own.noise / (own.noise + group[:, 1:] / 2 + 1e-9)
            rate = rate + np.nan_to_num(weight * (group[:, :1] - taken - rate))
        history.note(_keeps_falling(history.observed, m) & (rate > own.recent / 2) & (own.recent < 0), FALL_DROPPED)
        keep, level = 1 - self.fade * (1 - own.trust), x[:, -1:] * np.exp(-own.passing)

        def predict(horizon: int) -> gc.Array:
            steps = rate / m * keep ** (np.arange(1, horizon + 1) / m)
            forecast: gc.Array = level * np.exp(steps.cumsum(axis=1))
            return forecast

        def details(row: int) -> dict[str, Any]:
            rates = {"recent_growth": own.recent, **({} if group is None else {"group_growth": group}), "growth": rate}
            return {
                "parameters": {"a": -own.recent[row, 0] / m},
                "noise": 100 * own.noise[row, 0],
                "trust": own.trust[row, 0],
                **{name: 100 * np.expm1(found[row, 0] / rule.years_in_cycle) for name, found in rates.items()},
            }

        if m == 1 and n > 1:
            return gc.Fit(np.hstack([x[:, :1], x[:, :-1] * np.exp(rate)]), predict, details, skip=1, start=level)
        return gc.Fit(level * np.exp(rate / m * np.arange(1 - n, 1)), predict, details)


@dataclass(frozen=True)
class _Rule:
    """Compared by value, so that equal rules share their summaries of a group."""

    options: GreyGrowth
    season: int
    years_in_cycle: float

    def rates(self, changes: gc.Array) -> Rates:
        o, known = self.options, np.isfinite(changes)
        changes, count = np.where(known, changes, 0.0), known.sum(axis=1, keepdims=True)
        weights = known * o.recency ** (np.arange(changes.shape[1])[::-1] / self.season)
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        g = (weights * changes).sum(axis=1, keepdims=True)
        s = (weights * np.abs(changes - g)).sum(axis=1, keepdims=True)
        quiet = 1 / (1 + ((weights * np.abs(changes)).sum(axis=1, keepdims=True) / QUIET) ** 2)
        passing = o.passing * quiet * (known * (changes - g))[:, -1:].sum(axis=1, keepdims=True)
        g = g - passing * weights[:, -1:].sum(axis=1, keepdims=True)
        s = np.maximum(s, np.abs(g) * (FEWEST_CHANGES - count))
        t = np.minimum(np.maximum(o.rise * g, -o.fall * g), o.ceiling)
        w = t / (t + s + 1e-12)
        prior = o.prior * min(self.years_in_cycle, 1.0) / np.maximum(count / (SHORT_HISTORY * self.season), 1)
        return Rates(g, s, w, w * g + (1 - w) * prior * s**2 / (s**2 + o.prior_noise**2), passing)

    def __call__(self, group: gc.Array) -> gc.Array:
        """The median rate of the members that are still going, and how far apart they are."""
        changes = _changes(group, self.season)
        known = np.isfinite(changes)
        going = known[:, -2 * self.season :].any(axis=1) & (known.sum(axis=1) >= FEWEST_CHANGES)
        if going.sum() < 2:
            return np.full(2, np.nan)
        rates = self.rates(changes[going])
        return np.array([np.median(rates.tempered), np.median(np.abs(rates.recent - np.median(rates.recent)))])


def _keeps_falling(x: gc.Array, season: int) -> NDArray[np.bool_]:
    years = min(x.shape[1] // season, LONG_FALL + 1)
    totals = x[:, x.shape[1] - years * season :].reshape(len(x), years, season).sum(axis=2)
    return np.asarray((totals[:, 1:] < totals[:, :-1]).sum(axis=1, keepdims=True) == LONG_FALL)


def _changes(x: gc.Array, lag: int) -> gc.Array:
    """NaN where a value is unknown or not positive."""
    x = np.where(x > 0, x, np.nan)
    changes: gc.Array = np.log(x[:, lag:] / x[:, : x.shape[1] - lag])
    return changes
