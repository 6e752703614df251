from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc
from greychain_plugins.models.grey.grey_growth import GreyGrowth
from greychain_plugins.numerics.changes import median_of_known
from greychain_plugins.numerics.effects import Affected
from greychain_plugins.numerics.linear_algebra import Basis, dot

RECENCY = 0.85  # each year's weight against the next one's, in a driver's recent growth
COLLINEAR = 0.05  # the share of a driver's changes that the drivers before it must leave unexplained
LEAP = np.log(1.5)  # a year's change this far from the driver's usual one is suspect
LEAP_SPREADS = 6  # unless it is within this many of their median distances from it
SURE = 3.0  # standard errors

FORECAST = gc.Text(
    "driver '{name}' is not given for the whole forecast, so it was forecast from its own growth",
    zh="预测期内驱动因素“{name}”不完整，缺少的时期按其近期增速外推",
)
FILLED = gc.Text(
    "driver '{name}' has blanks in the history, which were filled in at its growth",
    zh="驱动因素“{name}”的历史数据有空缺，已按其增速补全",
)
NOT_POSITIVE = gc.Caution(
    "driver '{name}' was not used, as an elasticity needs values above zero: give its level, not a rate or a change",
    zh="未使用驱动因素“{name}”：弹性系数要求数值大于零，请提供其总量，而非增速或增量",
)
FUTURE_NOT_POSITIVE = gc.Text(
    "driver '{name}' is zero or negative in the forecast period: leave a value blank if it is not known",
    zh="驱动因素“{name}”在预测期内为零或负数：未知的数值请留空",
)
TOO_FEW = gc.Caution(
    "driver '{name}' was not used, as its growth is unknown: give it for two years of the history or more",
    zh="未使用驱动因素“{name}”：无法得知其增速，请提供至少两年的历史数据",
)
NO_LOGARITHM = gc.Caution(
    "the drivers were not used, as an elasticity needs a series above zero: try dgm1n with `transforms: [shift]`",
    zh="未使用驱动因素：弹性系数要求序列大于零，可尝试 dgm1n 并加入 `transforms: [shift]`",
)
REPEATS = gc.Caution(
    "driver '{name}' is constant or collinear with the drivers before it, so the history cannot tell its own effect, "
    "which is assumed: drop it, or keep them in step in the forecast",
    zh="驱动因素“{name}”为常数或与前面的驱动因素共线，历史数据无法区分其单独的影响，只能采用假定值："
    "请去掉它，或在预测期内保持各因素同步变化",
)
LEAPT = gc.Caution(
    "driver '{name}' leaps in the history: check it for a typing error or a change of unit, and that it is a level, "
    "not a growth rate",
    zh="驱动因素“{name}”的历史数据出现跳变：请检查是否有录入错误或单位变化，并确认它是总量而非增速",
)
WILL_LEAP = gc.Caution(
    "driver '{name}' leaps in the forecast period, and the forecast follows it: check that its future values are "
    "levels in the history's unit, not growth rates",
    zh="驱动因素“{name}”在预测期内出现跳变，预测值随之跳变：请确认其未来数值是与历史数据单位一致的总量，而非增速",
)
OPPOSITE = gc.Caution(
    "demand has moved against driver '{name}', as it does against a price, but is forecast to move with it: drop the "
    "driver, or use the transform `elasticity` with a negative `prior`",
    zh="历史上需求与驱动因素“{name}”反向变化（如电价），预测却按同向变化处理："
    "请去掉该因素，或使用 `elasticity` 变换并把 `prior` 设为负数",
)


class Elasticity(gc.Transform):
    """Takes out what the drivers did, and puts in what their future will do.

    y(k) = x(k) / D(k)^b for each driver D, so 1% more of it is b% more demand. b comes from the yearly changes of
    both, and is pulled towards `prior`, the more the shorter and noisier the history. Several drivers share the prior
    equally. The rest of the chain forecasts y, the growth that the drivers do not explain.

    A driver with no future values is forecast by `grey_growth`, and one that is not positive is left out. Both get a
    note. Demand is expected to rise with a driver: for a price, give a negative `prior`. With no drivers, the series is
    left as it is. Put it before `seasonal`.
    """

    name = "elasticity"
    uses_drivers = forecasts_drivers = True
    detail_words = {"elasticities": "弹性系数"}

    prior: float = Field(0.5, description="The elasticity that is assumed until the data say otherwise.")
    doubt: float = Field(0.1, ge=0, description="The prior's standard deviation; 0 fixes the elasticity.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        if not (found := details.get("elasticities")):
            return ""
        return gc.Text(
            "Demand follows its drivers, with the elasticity {each}. The model forecasts what they leave unexplained.",
            zh="需求随驱动因素变化，弹性系数为{each}；扣除其影响后的部分由下述模型预测。",
        ).format(
            each=gc.Text(
                ", ".join(f"{b:.2f} to {name}" for name, b in found.items()),
                zh="、".join(f"{b:.2f}（{name}）" for name, b in found.items()),
            )
        )

    def transform(self, history: gc.History) -> gc.Transformed:
        if not (names := history.driver_names):
            return gc.Transformed.unchanged(history)
        n, m, series = history.length, history.season, Affected.of(history)
        history.note(~series.positive, NO_LOGARITHM)
        given = _logarithms(history, 0)
        changes = given[..., m:] - given[..., : max(n - m, 0)]
        weights = np.isfinite(changes) * RECENCY ** (np.arange(changes.shape[2])[::-1] / m)
        growth = (np.nan_to_num(changes) * weights).sum(axis=2, keepdims=True) / weights.sum(axis=2, keepdims=True)

        positive = np.asarray(~np.isneginf(given).any(axis=2))
        used = positive & np.isfinite(growth[..., 0]) & series.positive
        steps = np.where(used[..., None], np.nan_to_num(changes), 0.0).transpose(1, 0, 2).copy()
        for index, (name, step, own) in enumerate(zip(names, steps, Basis.of(steps).columns, strict=True)):
            history.note(~positive[:, index], NOT_POSITIVE.format(name=name))
            history.note(positive[:, index] & np.isnan(growth[:, index, 0]), TOO_FEW.format(name=name))
            history.note(used[:, index] & np.isnan(given[:, index]).any(axis=1), FILLED.format(name=name))
            repeats = dot(own, own)[:, 0] <= COLLINEAR**2 * dot(step, step)[:, 0]
            history.note(used[:, index] & repeats, REPEATS.format(name=name))

        prior = used * self.prior / np.maximum(used.sum(axis=1, keepdims=True), 1)
        b = series.coefficients(np.where(used[..., None], given, 0.0), prior, self.doubt, m)
        past = np.where(used[..., None], _filled(given, growth, m), 0.0)

        changes = np.where(used[..., None], changes, np.nan)
        usual = median_of_known(changes)
        limit = np.maximum(LEAP, LEAP_SPREADS * median_of_known(np.abs(changes - usual)))
        leapt = np.pad(np.abs(changes - usual) > limit, ((0, 0), (0, 0), (min(m, n), 0)))
        opposite = (b > 0) & _falls_with(series.changes(m), changes)
        for index, name in enumerate(names):
            history.note_at(leapt[:, index], LEAPT.format(name=name))
            history.note(opposite[:, index], OPPOSITE.format(name=name))

        def effect(horizon: int) -> gc.Array:
            future = _logarithms(history, horizon)[..., n:]
            for index, name in enumerate(names):
                history.note(used[:, index, None] & np.isnan(future[:, index]), FORECAST.format(name=name))
                history.reject(used[:, index, None] & np.isinf(future[:, index]), FUTURE_NOT_POSITIVE.format(name=name))
            ahead = _tempered(history, past) if np.isnan(future).any() else growth
            whole = np.where(used[..., None], _filled(np.concatenate([past, future], axis=2), ahead, m), 0.0)
            leaps = np.abs(whole[..., m:] - whole[..., :-m] - usual)[..., max(n - m, 0) :] > limit
            for index, name in enumerate(names):
                history.note(leaps[:, index], WILL_LEAP.format(name=name))
            found: gc.Array = np.einsum("ij,ijk->ik", b, whole - past[..., -1:])
            return found

        def details(row: int) -> dict[str, Any]:
            return {"elasticities": {name: b[row, index] for index, name in enumerate(names) if used[row, index]}}

        return gc.Transformed(
            series.without(effect(0)), lambda path: series.with_effect(path, effect(path.shape[1] - n)), details
        )


def _logarithms(history: gc.History, horizon: int) -> gc.Array:
    """(series, drivers, time): NaN where there is no value, and minus infinity where it is not positive."""
    logarithms: gc.Array = np.log(np.maximum(np.stack(list(history.given_drivers(horizon).values()), axis=1), 0.0))
    return logarithms


def _falls_with(demand: gc.Array, drivers: gc.Array) -> NDArray[np.bool_]:
    """Whether the correlation of their changes is below zero beyond doubt, by Fisher's z. (series, drivers)"""
    known = np.isfinite(drivers) & np.isfinite(demand[:, None])
    count = known.sum(axis=2, keepdims=True)
    x, y = (np.where(known, each, 0.0) for each in (drivers, demand[:, None]))
    x, y = (known * (each - each.sum(axis=2, keepdims=True) / np.maximum(count, 1)) for each in (x, y))
    correlation = (x * y).sum(axis=2) / (np.linalg.norm(x, axis=2) * np.linalg.norm(y, axis=2) + 1e-12)
    falls: NDArray[np.bool_] = np.arctanh(correlation) * np.sqrt(np.maximum(count[..., 0] - 3, 0)) < -SURE
    return falls


def _tempered(history: gc.History, logarithms: gc.Array) -> gc.Array:
    """Each driver's growth in the next year, as `grey_growth` forecasts it."""
    m, each = history.season, np.exp(logarithms - logarithms[..., -1:]).reshape(-1, history.length)
    next_year = GreyGrowth.parse({}).fit(gc.History.of(each, season=m)).predict(m)[:, -1]
    return np.log(next_year).reshape(len(logarithms), -1, 1)


def _filled(logarithms: gc.Array, growth: gc.Array, m: int) -> gc.Array:
    """Each blank is the value of a year before and its growth; at the start, of a year after, less that."""
    blanks = np.flatnonzero(np.isnan(logarithms).any(axis=(0, 1))).tolist()
    filled = logarithms.copy()
    for order, lag in ((blanks, m), (blanks[::-1], -m), (blanks, 1), (blanks[::-1], -1)):
        for k in order:
            if 0 <= k - lag < filled.shape[2]:
                filled[..., k] = np.where(
                    np.isnan(filled[..., k]), filled[..., k - lag] + growth[..., 0] * lag / m, filled[..., k]
                )
    return filled
