"""The overall ranking, and what its reader should be told."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from greychain.basics.text import Text
from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import Summary
from greychain.evaluation.scoring import BASELINE, ranks
from greychain.evaluation.series_notes import listing
from greychain.evaluation.tables import score_columns
from greychain.evaluation.totals import Overall, Totals
from greychain.stages.batch import Array

TIE = 1e-9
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
SCALE_SAME_WINNER = Text("scale {scales} keeps the winner", zh="scale 为 {scales} 时第一名不变")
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
NO_FORECAST = Text(
    "{winner} ranks first but failed on the whole data, so it gives no forecast: see the failures",
    zh="{winner} 排名第一，但用全部数据拟合时失败，因此没有预测值：详见失败记录",
)
BY_MASE = Text(
    "{metric} cannot tell these models apart here, so the order is by MASE and then RMSE",
    zh="此处 {metric} 无法区分各模型，改按 MASE、再按 RMSE 排序",
)
UNSCORED = Text("{models} failed too often to be scored", zh="{models} 失败次数过多，未予评分")
UNDEFINED = Text(
    "{metric} is undefined for {count:,} series (it would divide by zero), and leaves them out",
    zh="{count:,} 个序列的 {metric} 无定义（除数为零），未计入该指标",
)


def overall_ranking(experiment: Experiment, summary: Summary) -> tuple[pd.DataFrame, list[str]]:
    totals = summary.totals
    names, columns = list(experiment.models), score_columns(experiment)
    if (overall := totals.overall()) is None:
        return pd.DataFrame(columns=["rank", "model", *columns, "windows", "failed"]), []
    rank = ranks(overall.values, overall.windows, overall.failed, experiment.rank.by)
    scores = {name: overall.values[name] for name in columns}
    table = pd.DataFrame({"rank": rank, "model": names, **scores, "windows": overall.windows, "failed": overall.failed})

    winner, scored = int(rank.argmin()), overall.windows > 0
    complete = scored & (overall.failed == overall.failed[winner])
    rivals, by = np.flatnonzero(complete), experiment.rank.by.name
    notes = [_against_baseline(names[winner], overall, winner, totals)]
    notes += disagreements(
        [names[index] for index in rivals],
        names[winner],
        {name: values[rivals] for name, values in overall.values.items()},
        by_degree=by == "grey_degree",
    )
    for text, marked in ((INCOMPLETE, scored & ~complete), (UNSCORED, ~scored)):
        if marked.any():
            notes.append(text.format(models=listing([names[index] for index in np.flatnonzero(marked)])))
    caveats = {
        SHARED_WINDOWS: overall.failed[scored].any(),
        SOME_SERIES.format(ranked=overall.series, series=summary.series): overall.series < summary.series,
        NO_FORECAST.format(winner=names[winner]): winner not in summary.forecasting,
        BY_MASE.format(metric=by): len(rivals) > 1 and not np.ptp(overall.values[by][rivals]) > 0,
    }
    notes += [text for text, holds in caveats.items() if holds]
    for name in columns if scored.sum() > 1 else columns[1:]:
        if overall.undefined[name]:
            notes.append(UNDEFINED.format(metric=name, count=overall.undefined[name]))
    return table.sort_values("rank", ignore_index=True), notes


def disagreements(names: Sequence[str], winner: str, values: dict[str, Array], *, by_degree: bool) -> list[str]:
    """Notes on how another scaling of the degree, or MASE, would order these models."""
    notes: list[str] = []
    mase = values["mase"]
    if (mase < mase[names.index(winner)] * (1 - TIE)).any():
        notes.append(MASE_DIFFERS.format(model=names[int(mase.argmin())], winner=winner))
    firsts: dict[str, list[str]] = {}
    for name, degree in values.items():
        if by_degree and name.startswith("scale:") and _reorders(values["grey_degree"], degree):
            firsts.setdefault(names[int(degree.argmax())], []).append(name.removeprefix("scale:"))
    if firsts:
        parts = [
            (SCALE_SAME_WINNER if first == winner else SCALE_WINNER).format(scales=" / ".join(scales), model=first)
            for first, scales in firsts.items()
        ]
        notes.append(SCALE_DIFFERS.format(orders=Text("; ".join(parts), zh="；".join(part.zh for part in parts))))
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
