"""What the report leads with: which model to trust, why, and what it forecasts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from greychain.basics.text import Text, joined
from greychain.evaluation import verdict
from greychain.evaluation.findings import Run
from greychain.evaluation.scoring import BASELINE
from greychain.evaluation.series_notes import Remarks
from greychain.report import wording as w
from greychain.report.forecasts import span
from greychain.report.selection import SeriesView, levels_shown

FEW_WINDOWS = 5

NOTHING = Text("No model could make a forecast", zh="所有模型均未能给出预测")
SEE_FAILURES = Text("The reasons are under Failures.", zh="原因见“失败记录”。")
UNTESTED = Text("An untested forecast by “{model}”", zh="“{model}”的预测（未经回测检验）")
NO_BACKTEST = Text(
    "No backtest was scored, so nothing here shows how well it forecasts.",
    zh="没有可评分的回测，因此无法判断其预测效果。",
)
FIRST_LISTED = Text(
    "The models are not ranked: this is the first that worked.", zh="各模型未排名，此处为第一个可用的模型。"
)
# By whether the model beat, tied with or lost to the baseline.
ALONE = (
    Text("“{model}” beats the simple baseline", zh="“{model}”优于简单基准模型"),
    Text("“{model}” ties with the simple baseline", zh="“{model}”与简单基准模型持平"),
    Text("“{model}” loses to the simple baseline", zh="“{model}”不如简单基准模型"),
)
FIRST = (
    Text(
        "“{model}” ranks first of {count:,} models, and beats the baseline",
        zh="“{model}”在 {count:,} 个模型中最优，且优于基准",
    ),
    Text(
        "“{model}” ranks first of {count:,} models, level with the baseline",
        zh="“{model}”在 {count:,} 个模型中最优，与基准持平",
    ),
    Text(
        "“{model}” ranks first of {count:,} models, but loses to the baseline",
        zh="“{model}”在 {count:,} 个模型中排名第一，但不如基准",
    ),
)
REACHES = Text("{series}: a forecast of {value} for {period}", zh="{series}：{period} 预测值为 {value}")
TESTED = Text(
    "The backtest tried {forecasts}, made without the values that came after.",
    zh="回测检验了 {forecasts}，预测时均未使用此后的数据。",
)
MARGIN = Text(
    "This model's {metric} is {ours}, against {theirs} for “{rival}”.",
    zh="该模型的{metric}为 {ours}，第二名“{rival}”为 {theirs}。",
)
LEVEL = Text("This model is level with “{rival}” by {metric}, at {ours}.", zh="其{metric}为 {ours}，与“{rival}”并列。")
DEGREE = Text("grey relational degree", zh="灰色关联度")
THIN = Text("With so few tests, the evidence is weak.", zh="检验次数较少，结论仅供参考。")
STAND_IN = Text(
    "{winner} could not forecast {series} from all its data, so the forecast shown is by {model}",
    zh="{winner} 无法用 {series} 的全部数据作出预测，所示预测来自 {model}",
)
FORECAST_FOR = Text("Forecast for {period}", zh="{period} 预测值")
CHANGE = Text("{change} on {period}", zh="较 {period}：{change}")
ITS_ERROR = Text("Backtest error", zh="回测误差")
ITS_MEASURE = Text("sMAPE, lower is better", zh="sMAPE，越低越好")
BASELINE_ERROR = Text("Baseline's error", zh="基准模型误差")
BASELINES = {
    "drift": Text("a straight line", zh="直线外推"),
    "seasonal_naive": Text("last season repeated", zh="重复上一季节周期"),
}
SERIES_COUNT = Text("Series", zh="序列数")


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    remarks: Sequence[str] = ()


@dataclass(frozen=True)
class Answer:
    headline: str
    reason: str
    trusted: bool
    tiles: list[Tile]
    cautions: list[str]
    """What the reader should know before using this model's forecast."""


def answer_of(run: Run, lead: SeriesView | None) -> Answer:
    if lead is None:
        return Answer(NOTHING, SEE_FAILURES, False, [], [])
    model, count = lead.models[0], len(run.experiment.models)
    if run.summary.series == 1:
        tiles = _forecast_tiles(lead, model)
    else:
        tiles = [
            Tile(SERIES_COUNT, f"{run.summary.series:,}", [w.counted(run.summary.failures, "failure", "条失败记录")])
        ]
    about_it = Remarks({key: found for key, found in run.summary.remarks.found.items() if key[1] == model})
    cautions = about_it.notes(run.summary.series)
    if run.ranking.empty:
        reason = joined([NO_BACKTEST, *[FIRST_LISTED] * (count > 1)], " ", "")
        return Answer(UNTESTED.format(model=model), reason, False, tiles, cautions)

    first = run.ranking.iloc[0]
    if first["model"] != model:
        cautions.insert(0, STAND_IN.format(winner=first["model"], series=lead.name, model=model))
    outcome = verdict.outcome(first["smape"], first[BASELINE])
    baselines = joined([BASELINES[name] for name in sorted(run.summary.totals.baselines)], " or ", "或")
    tiles.append(Tile(ITS_ERROR, w.percent(first["smape"]), [ITS_MEASURE]))
    tiles.append(Tile(BASELINE_ERROR, w.percent(first[BASELINE]), [baselines]))
    headline = (FIRST if count > 1 else ALONE)[outcome].format(model=first["model"], count=count)
    reason = _reason(run)
    if count == 1 and run.summary.series == 1:  # with no choice to explain, the answer is the number
        last = lead.forecast(model).iloc[-1]
        reason = joined([headline, reason], ". ", "。")
        headline = REACHES.format(series=lead.name, value=w.amount(last["forecast"], lead.size), period=last["period"])
    return Answer(headline, reason, outcome == 0 and first["model"] == model, tiles, cautions + run.verdict[1:])


def _reason(run: Run) -> Text:
    first, by = run.ranking.iloc[0], run.experiment.rank.by.name
    sentences = [TESTED.format(forecasts=w.counted(first["windows"], "past forecast", "次历史预测"))]
    if len(run.ranking) > 1:
        second = run.ranking.iloc[1]
        if second["failed"] == first["failed"] and pd.notna(first[by]) and pd.notna(second[by]):
            name = w.METRICS.get(by, by)
            ours, theirs = w.score(by, first[by]), w.score(by, second[by])
            text = LEVEL if ours == theirs else MARGIN
            metric = DEGREE if by == "grey_degree" else Text(name, zh=f" {name} ")
            sentences.append(text.format(metric=metric, ours=ours, theirs=theirs, rival=second["model"]))
    return joined([*sentences, *[THIN] * int(first["windows"] < FEW_WINDOWS)], " ", "")


def _forecast_tiles(view: SeriesView, model: str) -> list[Tile]:
    """The next period and the furthest, each against the newest value at the same point of the season."""
    future, tiles = view.forecast(model), []
    for step in sorted({0, len(future) - 1}):
        row, remarks = future.iloc[step], []
        back = view.season - step % view.season
        if back <= len(view.values) and view.values[-back] > 0:
            change = w.percent(100 * (row["forecast"] / view.values[-back] - 1), "+")
            remarks.append(CHANGE.format(change=change, period=view.periods[-back]))
        for level in levels_shown(view.run)[:1]:
            if pd.notna(low := row[f"lo_{level:g}"]):
                remarks.append(joined([f"{level:g}%", span(low, row[f"hi_{level:g}"], view.size)], ": ", " 区间 "))
        tiles.append(Tile(FORECAST_FOR.format(period=row["period"]), w.amount(row["forecast"], view.size), remarks))
    return tiles
