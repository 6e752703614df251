"""The overall ranking, and what its reader should be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.text import Caution, Text, joined
from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import Summary
from greychain.evaluation.resampling import shares_first
from greychain.evaluation.scoring import BASELINE, DEGREE, SCALED, shown_metrics
from greychain.evaluation.series_notes import listing
from greychain.evaluation.standing import TIE, TIE_BREAKERS, Tier
from greychain.evaluation.tables import score_columns
from greychain.evaluation.totals import Overall, Totals
from greychain.stages.batch import Array

SETTLED = 0.8  # a winner that stays first less often than this may owe its place to luck
LEVEL_WITH = 0.01  # an error within this share of the baseline's neither beats it nor loses to it

AGAINST = Text(
    "{winner} {verb} the {baseline} baseline in the backtest: sMAPE {ours:.2f}% against {theirs:.2f}%",
    zh="回测中 {winner} {verb}基准模型 {baseline}：sMAPE 为 {ours:.2f}%，基准为 {theirs:.2f}%",
)
BEATS, TIES, LOSES = Text("beats", zh="优于"), Text("ties with", zh="持平于"), Text("loses to", zh="不如")
MASE_DIFFERS = Text(
    "By MASE the winner would be {model}, not {winner}", zh="若按 MASE 排名，第一名是 {model} 而非 {winner}"
)
SCALE_DIFFERS = Text(
    "The order by grey degree would change under another scaling: {orders}",
    zh="改用其他无量纲化方式后，灰色关联度的排序会改变：{orders}",
)
SCALE_WINNER = Text("scale {scales} puts {model} first", zh="scale 为 {scales} 时第一名是 {model}")
SCALE_SAME_WINNER = Text(
    "scale {scales} moves only those below the winner", zh="scale 为 {scales} 时只有第一名之后的名次变化"
)
INCOMPLETE = Text(
    "{models} failed on more backtest windows than the winner (column `failed`), and so cannot win",
    zh="{models} 回测失败的窗口比第一名多（见 `failed` 列），因此不能排第一",
)
SHARED_WINDOWS = Text(
    "Some backtest forecasts failed, so the scores cover only the windows that all the models managed",
    zh="部分回测预测失败，因此各项得分只涵盖所有模型都成功的窗口",
)
SOME_SERIES = Text(
    "The overall ranking rests on {ranked:,} of the {series:,} series, those on which all its models could be scored",
    zh="总排名只依据 {series:,} 个序列中的 {ranked:,} 个，即参与排名的模型都能评分的序列",
)
NO_FORECAST = Caution(
    "{winner} ranks first but failed on the whole data, so it gives no forecast: see the failures",
    zh="{winner} 排名第一，但用全部数据拟合时失败，因此没有预测值：详见失败记录",
)
BY_MASE = Text(
    "{metric} cannot tell these models apart here, so the order is by MASE and then RMSE",
    zh="此处 {metric} 无法区分各模型，改按 MASE、再按 RMSE 排序",
)
UNSCORED = Text("{models} failed too often to be scored", zh="{models} 失败次数过多，未予评分")
UNDEFINED = Text(
    "{metric} is undefined for {count:,} series ({reason}), and leaves them out",
    zh="{count:,} 个序列的 {metric} 无定义（{reason}），未计入该指标",
)
BY_ZERO = Text("it would divide by zero", zh="除数为零")
NO_COMPANY = Text("only one model is left to compare, or it would divide by zero", zh="只剩一个模型可比，或除数为零")
FEW_FAILURES = Text(
    "{winner} failed on {failed:,} of {tried:,} backtest windows, too small a share to cost it first place",
    zh="{winner} 在 {tried:,} 个回测窗口中失败 {failed:,} 次，比例很小，不影响其排名第一",
)
EXPLODED = Caution(
    "{models}: the forecasts explode, far beyond the data, so they rank last and are left out of the others' grey "
    "degrees",
    zh="{models}：预测值发散，远超数据范围，因此排在最后，且不参与其他模型灰色关联度的计算",
)
EXPLODED_ON_SOME = Caution(
    "{models}: the forecasts explode on {count:,} of {series:,} series, where they rank last and are left out of the "
    "others' grey degrees. {overall}",
    zh="{models}：{series:,} 个序列中有 {count:,} 个的预测值发散，在这些序列上排在最后，"
    "且不参与其他模型灰色关联度的计算。{overall}",
)
LAST_OVERALL = Text("That puts them last overall too", zh="总排名也因此排在最后")
NOT_DECISIVE = Text("That alone does not decide the overall order", zh="仅此一点不决定总排名")
STAYS_FIRST = Text(
    "{winner} stays first in {share:.0%} of resamples of the {count:,} {units}",
    zh="对 {count:,} 个{units}重抽样，{winner} 保持第一的比例为 {share:.0%}",
)
UNSETTLED = Text(
    "{stays}, and {rival} comes first in {share:.0%}: the order is not settled",
    zh="{stays}，{rival} 排第一的比例为 {share:.0%}：排序尚不稳定",
)
SERIES, WINDOWS = Text("series", zh="序列"), Text("backtest windows", zh="回测窗口")
ONE_WINDOW = Text(
    "One backtest window cannot be resampled, so nothing shows how sure the order is: raise `backtest.origins`",
    zh="只有一个回测窗口，无法重抽样，因此无从判断排序是否可靠：请增大 `backtest.origins`",
)


def overall_ranking(experiment: Experiment, summary: Summary) -> tuple[pd.DataFrame, list[str]]:
    totals, by = summary.totals, experiment.rank.by.name
    names, columns = np.array(list(experiment.models), dtype=object), score_columns(experiment)
    if (overall := totals.overall()) is None:
        return pd.DataFrame(columns=["rank", "model", *columns, "windows", "failed"]), []
    order, tiers = overall.order(experiment.rank.by), overall.tiers()
    shown = {"model": names, **{name: overall.values[name] for name in columns}}
    shown |= {"windows": overall.windows, "failed": overall.failed}
    table = pd.DataFrame({"rank": np.arange(1, len(names) + 1), **{name: shown[name][order] for name in shown}})

    first, scored, rivals = order[0], overall.windows > 0, np.flatnonzero(tiers == Tier.SOUND)
    winner, among_rivals = names[first], {name: values[rivals] for name, values in overall.values.items()}
    notes = [_against_baseline(winner, overall, first, totals), *_explosions(names, overall)]
    if len(rivals) > 1:
        telling = next((name for name in (by, *TIE_BREAKERS) if np.ptp(among_rivals[name]) > 0), None)
        notes += [_how_sure(experiment, overall, telling, order[: len(rivals)])] if telling else []
        notes += disagreements(names[rivals].tolist(), winner, among_rivals, by_degree=by == DEGREE)
        notes += [BY_MASE.format(metric=by)] * (telling != by)
    for text, tier in ((INCOMPLETE, Tier.INCOMPLETE), (UNSCORED, Tier.UNSCORED)):
        if tier in tiers:
            notes.append(text.format(models=listing(names[tiers == tier].tolist())))
    if overall.failed[first] > overall.failed[rivals].min():
        notes.append(FEW_FAILURES.format(winner=winner, failed=overall.failed[first], tried=overall.tried))
    if overall.failed[scored].any():
        notes.append(SHARED_WINDOWS)
    if overall.series < summary.series:
        notes.append(SOME_SERIES.format(ranked=overall.series, series=summary.series))
    if first not in summary.forecasting:
        notes.append(NO_FORECAST.format(winner=winner))
    for name in columns if scored.sum() > 1 else columns[1:]:
        if overall.undefined[name]:
            reason = NO_COMPANY if name == DEGREE and overall.exploded.any() else BY_ZERO
            notes.append(UNDEFINED.format(metric=name, count=overall.undefined[name], reason=reason))
    return table, notes


def _explosions(names: NDArray[np.object_], overall: Overall) -> Iterator[str]:
    for count in sorted(set(overall.exploded.tolist()) - {0}, reverse=True):
        marked = overall.exploded == count
        effect = LAST_OVERALL if Tier.EXPLODED in overall.tiers()[marked] else NOT_DECISIVE
        text = EXPLODED if count == overall.series else EXPLODED_ON_SOME
        yield text.format(models=listing(names[marked].tolist()), count=count, series=overall.series, overall=effect)


def _how_sure(experiment: Experiment, overall: Overall, by: str, rivals: NDArray[np.intp]) -> str:
    """`rivals` are the models that could have won, best first."""
    metric, names = shown_metrics(experiment.rank)[by], list(experiment.models)
    if overall.pool and (count := overall.series) > 1:
        units, scores = SERIES, overall.pool.resampled(by, rivals)
    elif overall.sample and (count := int(overall.windows.max())) > 1:
        units, scores = WINDOWS, overall.sample.resampled(metric, rivals)
    else:
        return ONE_WINDOW
    shares = shares_first(-scores if metric.higher_is_better else scores)
    # Rounded down, so that 100% means every time.
    stays = STAYS_FIRST.format(
        winner=names[rivals[0]], share=int(100 * shares[0] + TIE) / 100, count=count, units=units
    )
    if shares[0] >= SETTLED:
        return stays
    return UNSETTLED.format(stays=stays, rival=names[rivals[1 + shares[1:].argmax()]], share=shares[1:].max())


def disagreements(names: Sequence[str], winner: str, values: dict[str, Array], *, by_degree: bool) -> list[str]:
    """Notes on how another scaling of the degree, or MASE, would order these models."""
    notes: list[str] = []
    mase = values["mase"]
    if (mase < mase[names.index(winner)] * (1 - TIE)).any():
        notes.append(MASE_DIFFERS.format(model=names[int(mase.argmin())], winner=winner))
    firsts: dict[str, list[str]] = {}
    for name, degree in values.items():
        if by_degree and name.startswith(SCALED) and _reorders(values[DEGREE], degree):
            firsts.setdefault(names[int(degree.argmax())], []).append(name.removeprefix(SCALED))
    if firsts:
        parts = [
            (SCALE_SAME_WINNER if first == winner else SCALE_WINNER).format(scales=" / ".join(scales), model=first)
            for first, scales in firsts.items()
        ]
        notes.append(SCALE_DIFFERS.format(orders=joined(parts, "; ", "；")))
    return notes


def _reorders(one: Array, other: Array) -> bool:
    return bool(((one[:, None] > one + TIE) & (other[:, None] < other - TIE)).any())


def outcome(error: float, baseline: float) -> int:
    """0 for beating the baseline, 1 for a tie, 2 for losing to it."""
    return 1 if abs(error - baseline) < TIE + LEVEL_WITH * baseline else 0 if error < baseline else 2


def _against_baseline(name: str, overall: Overall, winner: int, totals: Totals) -> str:
    ours, theirs = overall.values["smape"][winner], overall.values[BASELINE][winner]
    verb = (BEATS, TIES, LOSES)[outcome(ours, theirs)]
    return AGAINST.format(
        winner=name, verb=verb, baseline=" / ".join(sorted(totals.baselines)), ours=ours, theirs=theirs
    )
