"""Which of several models to trust, and why."""

from __future__ import annotations

import pandas as pd

from greychain.basics.text import Text
from greychain.evaluation import verdict
from greychain.evaluation.findings import Run
from greychain.evaluation.scoring import BASELINE
from greychain.report import wording as w

FIRST_LISTED = Text(
    "The models are not ranked: “{model}” is the first that worked.", zh="各模型未排名，“{model}”为第一个可用的模型。"
)
# By whether the model beat, tied with or lost to the baseline.
FIRST = (
    Text(
        "“{model}” ranks first of {count:,} models, and beats the baseline.",
        zh="“{model}”在{count:,}个模型中最优，且优于基准方法。",
    ),
    Text(
        "“{model}” ranks first of {count:,} models, level with the baseline.",
        zh="“{model}”在{count:,}个模型中最优，与基准方法持平。",
    ),
    Text(
        "“{model}” ranks first of {count:,} models, but loses to the baseline.",
        zh="“{model}”在{count:,}个模型中排名第一，但不如基准方法。",
    ),
)
MARGIN = Text(
    "Its {metric} is {ours}, against {theirs} for “{rival}”.", zh="其{metric}为{ours}，第二名“{rival}”为{theirs}。"
)
LEVEL = Text("It is level with “{rival}” by {metric}, at {ours}.", zh="其{metric}为{ours}，与“{rival}”并列。")
DEGREE = Text("grey relational degree", zh="灰色关联度")


def winner_sentence(run: Run, shown: str) -> Text:
    """`shown` is the model whose forecast leads where there is no ranking."""
    if run.ranking.empty:
        return FIRST_LISTED.format(model=shown)
    first = run.ranking.iloc[0]
    return FIRST[verdict.outcome(first["smape"], first[BASELINE])].format(model=first["model"], count=len(run.ranking))


def margin_sentence(run: Run) -> str:
    if len(run.ranking) < 2:
        return ""
    first, second, by = run.ranking.iloc[0], run.ranking.iloc[1], run.experiment.rank.by.name
    if second["failed"] != first["failed"] or pd.isna(first[by]) or pd.isna(second[by]):
        return ""
    ours, theirs = w.score(by, first[by]), w.score(by, second[by])
    metric = DEGREE if by == "grey_degree" else w.METRICS.get(by, by)
    return (LEVEL if ours == theirs else MARGIN).format(metric=metric, ours=ours, theirs=theirs, rival=second["model"])
