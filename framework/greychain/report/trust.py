"""How far to trust the forecast: the backtest against the baseline, any bias, and last time's record."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from greychain.basics.text import Caution, Text, joined
from greychain.evaluation import verdict
from greychain.evaluation.batch_notes import ACTUAL_DRIVERS
from greychain.evaluation.findings import Run
from greychain.evaluation.scoring import BASELINE
from greychain.report import wording as w
from greychain.report.answer import average_growth
from greychain.report.blocks import Block, Cell, Marked, Number, Paragraph, Table
from greychain.report.contents import Contents, contents_of
from greychain.report.selection import PERIODS_LISTED, rows_of
from greychain.report.summed import Summed

FEW_WINDOWS = 5
ONE_SIDED, LEAST_BIAS = 0.75, 0.5  # a bias is said when this share of the misses, and a mean of this per cent, agree

NO_BACKTEST = Caution(
    "This forecast is untested: no backtest was scored, so nothing here shows how well it forecasts.",
    zh="本预测未经回测检验，无法判断其准确程度。",
)
TESTED = Text(
    "The method was tested by going back in time: it made {forecasts}, up to {reach} ahead, each from only the data "
    "known by then.",
    zh="为检验方法的可靠性，进行了历史回测：仅用当时已知的数据做了{forecasts}，最远预测{reach}，再与实际值比较。",
)
SCORE = Text(
    "{scope}the backtest's average error is {ours}, against {theirs} for {baseline}: "
    "the method {verb} the simple baseline.",
    zh="{scope}回测平均误差为{ours}，{verb}简单基准方法（{baseline}）的{theirs}。",
)
VERBS = Text("beats", zh="优于"), Text("ties with", zh="接近"), Text("loses to", zh="不如")
FOR_LEAD, OVER_ALL = Text("for {0}, ", zh="{0}的"), Text("over all the series, ", zh="全部序列的")
BASELINES = {
    "drift": Text("a straight line", zh="直线外推"),
    "seasonal_naive": Text("last season repeated", zh="沿用上一周期同期值"),
}
LEANS = Text(
    "The past forecasts ran {side}, by {mean} on average ({count:,} of {all:,} values were too {side}), "
    "so this one may too.",
    zh="回测预测值总体{side}，平均{side}{mean}（{all:,}个预测值中有{count:,}个{side}），本次预测也可能{side}。",
)
HIGH, LOW = Text("high", zh="偏高"), Text("low", zh="偏低")
NO_LEAN = Text("The past forecasts show no clear bias, high or low.", zh="回测预测值没有明显的系统性偏高或偏低。")
THIN = Text("With so few tests, the evidence is weak.", zh="检验次数较少，结论仅供参考。")
UNTESTED_REACH = Text(
    "The forecast goes further ahead than any test did, so its last part is less certain.",
    zh="本次预测期长于回测所能检验的长度，远期结果的不确定性更大。",
)
KNOWN_INPUTS = Text(
    "The tests knew how the drivers turned out, so a real forecast will tend to miss by more.",
    zh="回测使用了驱动因素的实际值，而真实预测中它们只是假设，因此实际误差往往更大。",
)
MODEL_ALONE = Text(
    "The tests are of the model alone: they cannot show whether the plan's assumptions will hold.",
    zh="回测只检验模型本身，不能说明各项假设能否实现。",
)

BY_SERIES, BY_SERIES_SHEET = Text("Backtest error of each series", zh="各序列的回测误差"), Text("Errors", zh="回测误差")
ERROR_HEADS = (
    Text("Error", zh="回测误差"),
    Text("Baseline's error", zh="基准方法误差"),
    Text("Against the baseline", zh="与基准相比"),
)
OUTCOMES = Text("better", zh="较好"), Text("level", zh="接近"), Text("worse", zh="较差")
BEST = Text("Best for this series", zh="该序列最优模型")
SMAPE = Text(
    "The error is sMAPE: the miss, over the mean of the forecast and the actual value.",
    zh="误差为对称平均绝对百分比误差（sMAPE），即偏差占预测值与实际值平均数的比例。",
)

RECORD, RECORD_SHEET = Text("Last time's forecast", zh="上次预测的偏差与本次调整"), Text("Last time", zh="上次预测")
RECORD_HEADS = (
    w.PERIOD, Text("Last time", zh="上次预测"), w.ACTUAL, Text("Miss", zh="偏差率"), Text("This time", zh="本次预测"),
    Text("Change", zh="调整幅度"),
)  # fmt: skip
MISSED = Text("Last time's forecast for {when} was {rate} too {side}.", zh="上次对{when}的预测比实际值{side}{rate}。")
MISSED_MANY = Text(
    "Last time's forecast missed the {count} periods that are now known by {rate} on average, with {most} too {side}.",
    zh="上次预测中已有{count}期得到实际值，平均偏差{rate}，其中{most}期{side}。",
)
MOVED = Text(
    "The forecast for {when} is now {rate} {way} than last time's.", zh="本次对{when}的预测比上次{way}{rate}。"
)
HIGHER, LOWER = Text("higher", zh="上调"), Text("lower", zh="下调")


@dataclass(frozen=True)
class Score:
    scope: str
    ours: float
    theirs: float
    baseline: Text

    @property
    def outcome(self) -> int:
        return verdict.outcome(self.ours, self.theirs)

    @property
    def sentence(self) -> Text:
        ours, theirs, verb = w.percent(self.ours), w.percent(self.theirs), VERBS[self.outcome]
        said = SCORE.format(scope=self.scope, ours=ours, theirs=theirs, baseline=self.baseline, verb=verb)
        return w.capitalised(Caution(said, said.zh) if self.outcome == 2 else said)


def standing(contents: Contents) -> list[Text]:
    """The leading model against the baseline, on the leading series and on all. A loss is a `Caution`."""
    run, view = contents.run, contents.views[0]
    baseline = joined([BASELINES.get(name, name) for name in sorted(run.summary.totals.baselines)], " or ", "或")
    own = rows_of(run, "ranking_by_series", [view.name]) if view is contents.lead else run.ranking[:0]
    scopes = [(FOR_LEAD.format(view.name), own), (OVER_ALL, run.ranking)] if contents.many else [("", own)]
    scores = [
        Score(scope, row["smape"], row[BASELINE], baseline)
        for scope, table in scopes
        for _, row in table[(table["model"] == view.models[0]) & (table["windows"] > 0)].iterrows()
    ]
    return [score.sentence for score in scores] or [NO_BACKTEST]


def trust_sentences(source: Run | Contents) -> list[Text]:
    contents = contents_of(source)
    if not contents.views:
        return []
    lead, plan, scores = contents.lead, contents.run.experiment.plan, standing(contents)
    tried = contents.views[:1] if contents.views[0] is lead else contents.views
    rows = rows_of(contents.run, "backtest", [view.name for view in tried])
    rows = rows[(rows["model"] == lead.models[0]) & rows["actual"].notna()]
    if rows.empty:
        return scores
    windows, steps = rows.groupby("series")["cutoff"].nunique().max(), rows["step"].max()
    windows = min(windows, contents.run.ranking["windows"].max())  # the scores are of those that all models share
    forecasts, reach = w.counted(windows, "past forecast", "次预测"), w.length(steps, lead.frequency)
    caveats = {
        THIN: windows < FEW_WINDOWS,
        UNTESTED_REACH: steps < len(lead.forecast()),
        KNOWN_INPUTS: (ACTUAL_DRIVERS, lead.models[0]) in contents.run.summary.remarks.found,
        MODEL_ALONE: bool(plan and (plan.scenarios or plan.additions)),
    }
    said = [TESTED.format(forecasts=forecasts, reach=reach), *scores, *_bias(rows)]
    return said + [text for text, holds in caveats.items() if holds]


def _bias(rows: pd.DataFrame) -> list[Text]:
    rows = rows[rows["actual"] != 0]
    misses = 100 * (rows["forecast"] - rows["actual"]) / rows["actual"].abs()
    if len(misses) < 2:
        return []
    mean = misses.mean()
    agree = int((misses * mean > 0).sum())
    if abs(mean) < LEAST_BIAS or agree < ONE_SIDED * len(misses):
        return [NO_LEAN]
    size = Number(abs(mean), 1, percent=True)
    return [LEANS.format(side=HIGH if mean > 0 else LOW, mean=size, count=agree, all=len(misses))]


def errors_table(contents: Contents) -> Table | None:
    """How the model that forecasts each listed series did on it."""
    ranking = rows_of(contents.run, "ranking_by_series", [view.name for view in contents.views])
    ranking = ranking[ranking["windows"] > 0]
    scores, best = ranking.set_index(["series", "model"]), ranking.groupby("series")["model"].first()
    rows: list[list[Cell]] = []
    for view in contents.views:
        if (key := (view.name, view.models[0])) in scores.index:
            ours, theirs = scores["smape"][key], scores[BASELINE][key]
            outcome = verdict.outcome(ours, theirs)
            errors = [Number(error, 2, percent=True) for error in (ours, theirs)]
            rows.append([Marked(view.name), *errors, OUTCOMES[outcome], *[Marked(best[view.name])] * contents.compares])
    heads = [w.SERIES, *ERROR_HEADS, *[BEST] * contents.compares]
    return Table(heads, rows, BY_SERIES, SMAPE, sheet=BY_SERIES_SHEET) if rows else None


def last_time(source: Run | Contents) -> list[Block]:
    """How the previous forecast of the leading series did, and how far this one has moved from it."""
    contents = contents_of(source)
    if contents.run.tracking.empty or not contents.views:
        return []
    view, rows = contents.lead, contents.run.tracking
    rows = rows if isinstance(view, Summed) else rows[rows["series"] == view.name]
    rows = rows[rows["model"] == (view.models[0] if view.models[0] in set(rows["model"]) else rows["model"].min())]
    if isinstance(view, Summed):
        sums = rows.groupby("period", sort=False)[["previous", "actual", "forecast"]]
        rows = sums.sum(min_count=contents.run.summary.series).dropna(subset="previous").reset_index()
    if rows.empty:
        return []
    rows = rows.assign(
        miss=[average_growth(*pair, 1) for pair in zip(rows["actual"], rows["previous"], strict=True)],
        change=[average_growth(*pair, 1) for pair in zip(rows["previous"], rows["forecast"], strict=True)],
    )
    known, said = rows[rows["miss"].notna()], []
    rate = Number(known["miss"].abs().mean(), 1, percent=True)
    side, most = max((LOW, (known["miss"] < 0).sum()), (HIGH, (known["miss"] > 0).sum()), key=lambda pair: pair[1])
    for period in known["period"][:1]:
        text = MISSED if len(known) == 1 else MISSED_MANY
        said.append(text.format(when=view.when(period), count=len(known), rate=rate, side=side, most=most))
    for _, row in rows[rows["change"].notna()].tail(1).iterrows():
        rate, way = Number(abs(row["change"]), 1, percent=True), LOWER if row["change"] < 0 else HIGHER
        said.append(MOVED.format(when=view.when(row["period"]), rate=rate, way=way))
    forms = {"previous": False, "actual": False, "miss": True, "forecast": False, "change": True}
    cells = [
        [Marked(row["period"], "period"), *(Number(row[c], 1 if p else contents.decimals, p) for c, p in forms.items())]
        for _, row in rows.head(PERIODS_LISTED).iterrows()
    ]
    title = w.BRACKETED.format(RECORD, view.label) if contents.many else RECORD
    caption = w.SOME.format(shown=len(cells), count=len(rows)) if len(cells) < len(rows) else ""
    table = Table(RECORD_HEADS, cells, title, caption, unit=contents.unit, sheet=RECORD_SHEET)  # type: ignore[arg-type]
    return [Paragraph(w.sentences(said)), table] if said else [table]
