"""What each stage of a chain contributed: the chain is tested again as it grows, one stage at a time."""

from __future__ import annotations

import numpy as np

from greychain.basics.text import Text, joined
from greychain.chain.chain import Chain
from greychain.evaluation.grey_checks import diagnostics_table
from greychain.report import wording as w
from greychain.report.blocks import Marked, Table
from greychain.report.selection import SeriesView

MOST_ORIGINS = 24

TITLE = Text("What each stage contributed", zh="各环节的贡献")
STAGE = Text("Stage", zh="环节")
FIT_ERROR = Text("Fit error", zh="拟合误差")
TEST_ERROR = Text("Backtest error", zh="回测误差")
NEXT = Text("Forecast for {period}", zh="{period}预测值")
ADDED = Text("Added", zh="增量")
CAPTION = Text(
    "Each row adds a stage to those above it. Fit error is the in-sample mean relative error.",
    zh="每行在上一行的基础上增加一个环节。拟合误差为样本内平均相对误差。",
)
WINDOWS = Text(
    "Backtest error is sMAPE on this series' newest {windows}: a stage earns its place only by lowering that.",
    zh="回测误差为该序列最近{windows}的sMAPE，能降低它的环节才真正有用。",
)


def growing(chain: Chain) -> list[tuple[str, Chain]]:
    """The base alone, then with each transform, then with each corrector. The last is the chain itself."""
    bare = chain.model_copy(update={"transforms": (), "correctors": ()})
    if isinstance(chain.base, Chain):
        steps = [(name, bare.model_copy(update={"base": inner})) for name, inner in growing(chain.base)]
    else:
        steps = [(chain.base.name, bare)]
    for key, stages in (("transforms", chain.transforms), ("correctors", chain.correctors)):
        for index, stage in enumerate(stages):
            steps.append((f"+ {stage.name}", steps[-1][1].model_copy(update={key: stages[: index + 1]})))
    return steps


def contributions_table(view: SeriesView, model: str, *, always: bool) -> Table | None:
    """None for a chain of one stage or, unless `always`, one whose stages leave the forecast as it was."""
    if len(steps := growing(view.run.experiment.models[model])) == 1:
        return None
    chunk, experiment = view.evaluated({str(index): chain for index, (_, chain) in enumerate(steps)}, MOST_ORIGINS)
    [result] = chunk.results
    fit_errors = diagnostics_table(chunk, experiment).set_index("model")["mean_relative_error"]
    forecasts = np.array([trial.forecast["forecast"][0, 0] for trial in result.trials])
    if not always and np.ptp(forecasts) == 0:
        return None
    scores = result.scores if result.scores and result.scores.windows.any() else None
    rows = []
    for index, ((name, _), added) in enumerate(zip(steps, np.diff(forecasts, prepend=np.nan), strict=True)):
        tested = [w.percent(scores.values["smape"][0, index])] if scores else []
        amounts = [w.amount(forecasts[index], view.size), "+" * int(added > 0) + w.amount(added, view.size)]
        rows.append([Marked(name, "code"), w.percent(fit_errors.get(str(index))), *tested, *amounts])
    period = view.when(view.forecast(model)["period"].iloc[0])
    heads = [STAGE, FIT_ERROR, *[TEST_ERROR] * bool(scores), NEXT.format(period=period), ADDED]
    tests = [WINDOWS.format(windows=w.counted(scores.windows.max(), "window", "个窗口"))] if scores else []
    caption = joined([CAPTION, *tests], " ", "")
    return Table(heads, rows, TITLE, caption)  # type: ignore[arg-type]
