"""What a reader should know of how one batch was tested, and of what its models ignore."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Caution, Text
from greychain.chain.chain import Chain
from greychain.config.experiment import BacktestSpec
from greychain.evaluation.batches import SeriesBatch
from greychain.evaluation.origins import Origins
from greychain.evaluation.scoring import Scores
from greychain.evaluation.series_notes import Remarks
from greychain.evaluation.trial import Trial, needs_drivers

CHOSEN = Text(
    "Backtest chosen to suit the length: {origins} origin(s), each forecasting {horizon} step(s), the last ending at "
    "the last value. Set `backtest` to change it",
    zh="回测按序列长度自动设定：{origins} 个起点，各预测 {horizon} 步，最后一次止于最新数值。可用 `backtest` 修改",
)
TOO_SHORT = Text(
    "Too short to backtest, so the forecast is untested and the models are not ranked on it",
    zh="序列太短，无法回测：预测未经检验，也不参与排名",
)
NEVER_TESTED = Caution(
    "Every backtest forecast failed, so the forecast is untested and the models are not ranked on it",
    zh="回测全部失败：预测未经检验，也不参与排名",
)
FAR_AHEAD = Caution(
    "The horizon, {horizon:,} periods, is over twice the length of the data, so the far forecasts are guesses",
    zh="预测期（{horizon:,} 期）超过数据长度的两倍，远期预测值只是推测",
)
FEWER = Text(
    "Too short for all {origins} backtest origins, so the earliest were left out",
    zh="序列不够长，无法使用全部 {origins} 个回测起点，已略去最早的起点",
)
INTERPOLATED = Text(
    "Gaps were interpolated inside each training window, never from values after its cutoff, and were not scored",
    zh="缺失值在各训练窗口内插值，不使用截止期之后的数值，也不计入评分",
)
NOT_SEASONAL = Caution(
    "the data are seasonal and this model is not: add `transforms: [seasonal]`, or use `auto`",
    zh="数据有季节性，而该模型不含季节项：请加入 `transforms: [seasonal]`，或改用 `auto`",
)
ACTUAL_DRIVERS = Text(
    "the backtest used the drivers' actual values, which a real forecast would have to guess",
    zh="回测使用了驱动因素的实际值，而真实预测时这些值需要估计",
)
IGNORES_DRIVERS = Text("this model does not use the drivers", zh="该模型不使用驱动因素")
IGNORES_WEATHER = Text(
    "this model does not use the weather: add `transforms: [weather]`, or use `auto`",
    zh="该模型不使用气象数据：请加入 `transforms: [weather]`，或改用 `auto`",
)
ACTUAL_WEATHER = Text(
    "the backtest and the intervals took the weather as known, as far ahead as it is given for the forecast",
    zh="预测期给出了气象数据，因此回测和预测区间均按天气已知处理",
)


class Traits(NamedTuple):
    seasonal: bool
    uses_drivers: bool
    uses_weather: bool
    needs_drivers: bool

    @classmethod
    def of(cls, chain: Chain) -> Traits:
        stages = list(chain.stages())
        tags = [any(getattr(one, tag, False) for one in stages) for tag in ("seasonal", "uses_drivers", "uses_weather")]
        return cls._make([*tags, needs_drivers(stages)])


def remark_on(
    remarks: Remarks,
    spec: BacktestSpec,
    traits: dict[str, Traits],
    batch: SeriesBatch,
    origins: Origins,
    trials: list[Trial],
    scores: Scores | None,
) -> None:
    names = batch.panel.names[batch.series]
    if text := _about_origins(spec, origins):
        remarks.add(text, names.tolist())
    remarks.add(INTERPOLATED, names[np.isnan(batch.values).any(axis=1)].tolist())
    if batch.horizon > 2 * batch.length:
        remarks.add(FAR_AHEAD.format(horizon=batch.horizon), names.tolist())
    if scores:
        forecast = np.any([trial.succeeded for trial in trials], axis=0)
        remarks.add(NEVER_TESTED, names[forecast & ~scores.windows.any(axis=1)].tolist())
    seasonal = None if all(chain.seasonal for chain in traits.values()) else _is_seasonal(batch)
    for (model, chain), trial in zip(traits.items(), trials, strict=True):
        for text, rows in trial.notes.items():
            remarks.add(text, names[rows].tolist(), model)
        if seasonal is not None and not chain.seasonal:
            remarks.add(NOT_SEASONAL, names[seasonal & trial.succeeded].tolist(), model)
        if batch.drivers and not chain.uses_drivers:
            remarks.add(IGNORES_DRIVERS, names.tolist(), model)
        elif batch.drivers and origins.cutoffs:
            remarks.add(ACTUAL_DRIVERS, names[batch.foresees(batch.drivers) | chain.needs_drivers].tolist(), model)
        if batch.weather and not chain.uses_weather:
            remarks.add(IGNORES_WEATHER, names.tolist(), model)
        elif batch.weather:
            remarks.add(ACTUAL_WEATHER, names[batch.foresees(batch.weather)].tolist(), model)


def _about_origins(spec: BacktestSpec, origins: Origins) -> str | None:
    if spec.origins == 0:
        return None
    if not origins.cutoffs:
        return TOO_SHORT
    if spec.origins and len(origins.cutoffs) < spec.origins:
        return FEWER.format(origins=spec.origins)
    if spec.origins is None or spec.horizon is None:
        return CHOSEN.format(origins=len(origins.cutoffs), horizon=origins.horizon)
    return None


def _is_seasonal(batch: SeriesBatch) -> NDArray[np.bool_]:
    """Whether the changes, less their own trend, repeat a season later."""
    season, pairs = batch.season, batch.length - 2 - batch.season
    if season == 1 or batch.uneven or pairs < max(4, season // 2):
        return np.zeros(len(batch.series), dtype=bool)
    history = batch.history(batch.length, 0)
    bends = np.diff(history.values, n=2, axis=1)
    bends = np.where(np.abs(bends) > history.tolerance, bends, 0.0)
    early, late = (part - part.mean(axis=1, keepdims=True) for part in (bends[:, :-season], bends[:, season:]))
    with np.errstate(all="ignore"):
        correlation = (early * late).sum(axis=1) / np.sqrt((early**2).sum(axis=1) * (late**2).sum(axis=1))
    # Smooth growth correlates at every lag; a season also turns both ways within itself.
    turns = (bends > 0).any(axis=1) & (bends < 0).any(axis=1)
    seasonal: NDArray[np.bool_] = turns & (correlation > min(0.85, 3 / np.sqrt(pairs)))
    return seasonal
