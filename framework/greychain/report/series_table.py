"""A panel at a glance: a line a series."""

from __future__ import annotations

from collections.abc import Sequence

from greychain.basics.text import Text, joined
from greychain.evaluation.scoring import BASELINE
from greychain.report import wording as w
from greychain.report.blocks import Marked, Table
from greychain.report.selection import SeriesView, rows_of

TITLE = Text("Forecasts by {model}", zh="{model} 的预测")
STAND_INS = Text(
    "Where another model is named under a series, it is the first in the overall order that could forecast it.",
    zh="序列名下注有其他模型时，该模型是总体排序中第一个能对其作出预测的模型。",
)
POINT_HEADS = (Text("Latest", zh="最新值"), Text("Next", zh="下一期"), Text("Furthest", zh="预测期末"))
SCORE_HEADS = (w.METRICS["smape"], Text("Baseline", zh="基准 sMAPE"))
BEST = Text("Best for this series", zh="该序列最优模型")


def series_table(views: Sequence[SeriesView], model: str) -> Table:
    """Each series' forecast by `model`, and how that and the baseline did on it."""
    run = views[0].run
    ranking = rows_of(run, "ranking_by_series", [view.name for view in views])
    scores = ranking.set_index(["series", "model"])
    best = ranking.drop_duplicates("series").set_index("series")["model"]
    points = [_points(view) for view in views]
    # Periods that all the series share are said once, in the heads.
    shared = len({tuple(period for _, period in three) for three in points}) == 1
    heads = [
        joined([head, period], " ", " ") if shared else head
        for head, (_, period) in zip(POINT_HEADS, points[0], strict=True)
    ]
    rivals = len(run.ranking) > 1
    rows = []
    for view, three in zip(views, points, strict=True):
        own = view.models[0]
        row: list[str | Marked] = [Marked(view.name, aside="" if own == model else own)]
        row += [Marked(w.amount(value, view.size), "dated", "" if shared else period) for value, period in three]
        for column in ("smape", BASELINE) if len(run.ranking) else ():
            row.append(w.percent(scores[column].get((view.name, own))))
        rows.append([*row, *[Marked(best.get(view.name, w.MISSING))] * rivals])
    heads += [*SCORE_HEADS * bool(len(run.ranking)), *[BEST] * rivals]
    caption = STAND_INS if any(view.models[0] != model for view in views) else ""
    return Table([w.SERIES, *heads], rows, TITLE.format(model=model), caption)


def _points(view: SeriesView) -> list[tuple[float, str]]:
    ends = view.forecast(view.models[0]).iloc[[0, -1]]
    return [(view.values[-1], view.periods[-1]), *zip(ends["forecast"], ends["period"], strict=True)]
