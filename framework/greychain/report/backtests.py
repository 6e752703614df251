"""Charts and tables of the backtest: the ranking, and the errors by horizon."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from greychain.basics.text import Text, joined
from greychain.evaluation.findings import Run
from greychain.evaluation.scoring import BASELINE, shown_metrics
from greychain.report import wording as w
from greychain.report.blocks import Cell, Marked, Number, Table
from greychain.report.canvas import (
    BLUE,
    INK,
    LABEL_WIDTH,
    MARKERS,
    PALETTE,
    WILD,
    Canvas,
    Chart,
    columns_of,
    frame,
    known_line,
    line,
    model_labels,
    tame_range,
)
from greychain.report.contents import Contents
from greychain.report.selection import MODELS_DRAWN, rows_of
from greychain.stages.scores import Comparison, Metric

BARS = 10
WINDOWS_DRAWN = 24
STEPS_LISTED = 12
SERIES_AVERAGED = 1000
DECIMALS = {"grey_degree": 4, "mase": 4, "mape": 2, "smape": 2}

RANKING, SHEET = Text("The models' scores in the backtest", zh="各模型的回测得分"), Text("Ranking", zh="模型排名")
RANK, FAILED = Text("Rank", zh="名次"), Text("Failed windows", zh="失败窗口数")
ERROR = Text("sMAPE, %", zh="sMAPE（%）")
AGAINST = Text("Backtest error against the baseline", zh="回测误差与基准模型对比")
BASELINE_LINE = Text("Baseline: {error}", zh="基准模型：{error}")
BY_HORIZON = Text("Error by steps ahead", zh="各预测步长的误差")
STEPS = Text("Steps ahead", zh="预测步长")
STEP = Text("Step {0}", zh="第{0}步")
SOME_SERIES = Text(
    "Over the first {shown:,} of {count:,} series.", zh="共 {count:,} 个序列，此处按前 {shown:,} 个计算。"
)
TRIED = Text("Past forecasts beside what happened", zh="回测预测值与实际值对比")
TRIED_CAPTION = Text(
    "Each blue line sets out from the last value known then.", zh="每条蓝线从当时已知的最后一个数值出发。"
)
PAST_FORECASTS = Text("Backtest forecasts", zh="回测预测值")
SOME_WINDOWS = Text("The newest {shown} of {count:,} are drawn.", zh="共 {count:,} 次，图中为最近 {shown} 次。")
SOME_STEPS = Text("The first {shown} of {count:,} steps.", zh="共 {count:,} 步，此处为前 {shown} 步。")


def ranking_table(run: Run, most: int) -> Table:
    ranking = run.ranking.head(most)
    by = run.experiment.rank.by.name
    metrics = [name for name in shown_metrics(run.experiment.rank) if ranking[name].notna().any()]
    metrics.sort(key=lambda name: name != by)
    failed = bool(ranking["failed"].any())
    heads = [RANK, w.MODEL, *(w.METRICS.get(name, name) for name in metrics), *[FAILED] * failed]
    decimals = {name: DECIMALS.get(name, w.decimals_for([ranking[name].abs().min()])) for name in metrics}
    rows = []
    for _, row in ranking.iterrows():
        cells: list[Cell] = [Number(row["rank"] if row["windows"] else None), Marked(row["model"])]
        cells += [Number(row[name], decimals[name], name in ("mape", "smape")) for name in metrics]
        if failed:
            cells.append(Marked(f"{row['failed']:,}", "failed") if row["failed"] else "0")
        rows.append(cells)
    return Table(heads, rows, RANKING, w.first_models(len(ranking), len(run.ranking)), best=0, sheet=SHEET)


def ranking_chart(run: Run) -> Chart:
    scored = run.ranking[run.ranking["windows"] > 0].head(BARS)
    errors, baseline = scored["smape"].to_numpy(), float(scored[BASELINE].iloc[0])

    labels = model_labels(scored["model"].tolist(), run.ranking["model"].tolist())
    above = max(map(columns_of, labels)) > LABEL_WIDTH  # too long to stand beside their bars
    longest = max(baseline, *errors[errors <= WILD * max(errors.min(), baseline)])
    lengths = np.minimum(errors, 1.15 * longest)

    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(x=ERROR)
        bars = axes.barh(
            range(len(errors)), lengths, 0.34 if above else 0.62, color=[BLUE] + ["#a9c3de"] * (len(errors) - 1)
        )
        for place in np.flatnonzero(lengths < errors).tolist():  # the sign for a bar that is cut
            axes.plot([1.07 * longest, 1.09 * longest], [place + 0.35, place - 0.35], color="white", lw=3)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        axes.bar_label(bars, [w.percent(error) for error in errors], padding=3, fontsize=8, bbox=backing)
        names = [canvas.say(label, canvas.line_width) for label in labels]
        axes.set_yticks([] if above else range(len(names)), [] if above else names, color=INK)
        for place, name in enumerate(names if above else ()):
            axes.text(0, place - 0.24, name, va="bottom", fontsize=8, bbox=backing, in_layout=False)
        margin = 0.6 + max(0, 4 - len(errors)) / 2  # a few bars stay slim
        axes.set_ylim(len(errors) - 1 + margin, -margin - 0.3 * above)
        axes.set_xlim(0, 1.28 * max(lengths.max(), baseline) or 1)
        axes.grid(False)
        mark = axes.axvline(baseline, color=INK, lw=1, ls=(0, (3, 2)))
        canvas.legend([(mark, BASELINE_LINE.format(error=w.percent(baseline)))])

    wild = w.off_the_chart(scored["model"][lengths < errors].tolist())
    caption = w.sentences([w.first_models(len(scored), len(run.ranking)), wild])
    return Chart("ranking", AGAINST, draw, caption, 3.9 if above else 3.3)


def backtest_chart(contents: Contents) -> Chart | None:
    """The leading model's past forecasts beside what happened. None if it made none for this series."""
    if (view := contents.views[0]) is not contents.lead:
        return None
    rows = rows_of(view.run, "backtest", [view.name])
    windows = [window for _, window in rows[rows["model"] == view.models[0]].groupby("cutoff", sort=False)]
    if not windows:
        return None
    shown, place = windows[-WINDOWS_DRAWN:], {period: index for index, period in enumerate(view.periods)}
    start = max(0, place[shown[0]["cutoff"].iloc[0]] - 2)

    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(y=contents.unit)
        canvas.label_x(axes, view.periods[start:], season=view.season)
        actual = known_line(axes, view.values[start:], INK, "o", zorder=3)
        for window in shown:
            x = np.array([place[period] for period in (window["cutoff"].iloc[0], *window["period"])])
            y = np.r_[view.values[x[0]], window["forecast"]]
            past = line(axes, x - start, y, BLUE, lw=1, mfc="white", markevery=slice(1, None))
        frame(axes, *tame_range(view.values[start:], [window["forecast"] for window in shown]))
        canvas.legend([(actual, w.ACTUAL), (past, PAST_FORECASTS)])

    newest = SOME_WINDOWS.format(shown=len(shown), count=len(windows)) if len(windows) > len(shown) else ""
    about = [view.name] * contents.many + [view.models[0]] * contents.compares
    title = w.BRACKETED.format(TRIED, joined(about)) if about else TRIED
    return Chart("backtest", title, draw, joined([TRIED_CAPTION, newest], " ", ""), height=3.3)


@dataclass(frozen=True)
class Horizons:
    errors: pd.DataFrame
    """sMAPE, with a row a model and a column a step."""
    caption: str

    @classmethod
    def of(cls, run: Run) -> Horizons:
        """On the windows that all the scored models share, and averaged over series, as the ranking is."""
        scored = run.ranking["model"][run.ranking["windows"] > 0].tolist()
        count = max(1, min(SERIES_AVERAGED, 10 * SERIES_AVERAGED // len(scored)))
        rows = run.head("backtest", count)
        cut = rows["series"].nunique() == count < run.summary.series
        rows = rows[rows["model"].isin(scored) & rows["actual"].notna()]
        rows = rows[rows.groupby(["series", "cutoff", "step"])["model"].transform("size") == len(scored)]
        rows = rows[rows["model"].isin(scored[:MODELS_DRAWN])]
        points = Comparison.of(rows[["actual"]].to_numpy(), rows[["forecast"]].to_numpy()[:, None])
        rows = rows.assign(error=Metric.parse("builtin:smape").score(points)[:, 0])
        means = rows.groupby(["model", "step", "series"])["error"].mean().groupby(["model", "step"]).mean()
        captions = [w.first_models(min(len(scored), MODELS_DRAWN), len(run.ranking))]
        captions += [SOME_SERIES.format(shown=count, count=run.summary.series)] * cut
        return cls(means.unstack().reindex(scored[:MODELS_DRAWN]), joined(filter(None, captions), " ", ""))

    def chart(self) -> Chart:
        worst = self.errors.max(axis=1)
        highest = worst[worst <= WILD * worst.median()].max()

        def draw(canvas: Canvas) -> None:
            [axes] = canvas.axes(x=STEPS, y=ERROR)
            x, names = np.arange(self.errors.shape[1]), self.errors.index.tolist()
            lines = [
                (line(axes, x, row, PALETTE[index], MARKERS[index], lw=1.2 if index else 2.2), label)
                for index, (label, row) in enumerate(
                    zip(model_labels(names, names), self.errors.to_numpy(), strict=True)
                )
            ]
            canvas.label_x(axes, [str(step) for step in self.errors.columns])
            axes.set_ylim(0, 1.15 * highest if highest > 0 else 1)
            if len(lines) > 1:
                canvas.legend(lines)
            elif len(x) <= STEPS_LISTED:  # one model has no table, so its figures go here
                for point in zip(x, self.errors.iloc[0], strict=True):
                    axes.annotate(f"{point[1]:.1f}", point, (0, 5), textcoords="offset points", ha="center", size=8)

        caption = w.sentences([self.caption, w.off_the_chart(worst.index[worst > highest].tolist())])
        return Chart("horizon", BY_HORIZON, draw, caption, height=3.3)

    def table(self) -> Table:
        shown, count = self.errors.iloc[:, :STEPS_LISTED], self.errors.shape[1]
        rows: list[list[Cell]] = [
            [Marked(str(model)), *(Number(error, 2, percent=True) for error in row)] for model, row in shown.iterrows()
        ]
        caption = SOME_STEPS.format(shown=STEPS_LISTED, count=count) if count > STEPS_LISTED else ""
        return Table(
            [w.MODEL, *(STEP.format(step) for step in shown.columns)],
            rows,
            w.BRACKETED.format(BY_HORIZON, "sMAPE"),
            caption,
        )
