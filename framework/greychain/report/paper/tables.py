"""A study's tables: each as plain numbers, and as it is printed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from greychain.basics.text import Text, joined
from greychain.evaluation.diebold_mariano import FEWEST_POINTS
from greychain.report import wording as w
from greychain.report.blocks import Cell, Marked, Number, Table
from greychain.report.canvas import LABEL_WIDTH, columns_of
from greychain.report.paper.study import Study
from greychain.stages.inheriting import setting
from greychain.stages.stage import Stage

RELIABLE_POINTS = 10

VALUES = Text("Fitted and forecast values of {series}, with their errors", zh="{series} 的拟合值、预测值及误差")
CONTINUED = Text("{title} (continued)", zh="{title}（续）")
ACCURACY = Text("Fit and test errors for {series}", zh="{series} 的拟合误差与检验误差")
PARAMETERS = Text("Parameters estimated for {series}", zh="{series} 的模型参数估计值")
TESTS = Text("Diebold-Mariano tests for {series}", zh="{series} 的 Diebold-Mariano 检验")
SPLIT = Text(
    "The models were fitted to {first} to {last}, and tested on {test}.",
    zh="模型用 {first}～{last} 拟合，用 {test} 检验。",
)
COUNTED = Text(
    "The means leave out gaps and any point that a model sets out from or does not fit. MAPE also leaves out zeros.",
    zh="各项均值不含缺失值、模型的起始点和未拟合的点；MAPE 还不含实际值为零的点。",
)
APE = Text("APE (%)", zh="APE/%")
PARTS = {"fit": Text("Fit", zh="拟合"), "test": Text("Test", zh="检验")}
MEASURES = {
    "points": Text("{part} points", zh="{part}点数"),
    "mape": Text("{part} MAPE (%)", zh="{part} MAPE/%"),
    "mae": Text("{part} MAE", zh="{part} MAE"),
    "rmse": Text("{part} RMSE", zh="{part} RMSE"),
}
PARAMETER_HEADS = (w.MODEL, Text("Stage", zh="环节"), Text("Parameter", zh="参数"), Text("Value", zh="估计值"))
NO_PARAMETERS = Text("These models report no parameters.", zh="这些模型没有可报告的参数。")
TEST_HEADS = (
    w.MODEL,
    Text("Against", zh="对比模型"),
    Text("Loss", zh="损失函数"),
    "n",
    "DM",
    Text("p-value", zh="p 值"),
)
LOSSES = {"squared": Text("squared error", zh="平方误差"), "absolute": Text("absolute error", zh="绝对误差")}
METHOD = Text(
    "Two-sided, with the Harvey-Leybourne-Newbold correction (h = 1) and Student's t with n - 1 degrees of freedom. A "
    "negative DM favours the first model. The errors share one origin; if they are correlated, p is too small.",
    zh="双侧检验，采用 Harvey-Leybourne-Newbold 小样本修正（h = 1）和自由度为 n - 1 的 t 分布。"
    "DM 为负表示前一模型更优。各误差来自同一预测起点，若彼此相关，p 值会偏小。",
)
ONE_MODEL = Text("The test needs two models or more.", zh="该检验至少需要两个模型。")
TOO_FEW = Text(
    "There are too few points for the test: it has {n}, and needs at least {least}. Raise backtest.horizon.",
    zh="检验期点数太少，无法检验：现有 {n} 个，至少需要 {least} 个。请增大 backtest.horizon。",
)
WEAK = Text("{n} test points are too few to rely on the p-values.", zh="检验期只有 {n} 个点，点数太少，p 值仅供参考。")
NO_SPREAD = Text("Where two models' losses differ by a constant there is no test.", zh="两模型损失之差恒定时无法检验。")


@dataclass(frozen=True)
class Exhibit:
    name: str
    numbers: pd.DataFrame
    printed: list[Table]
    """More than one where it is too wide for a page."""


def exhibits(study: Study) -> Iterator[Exhibit]:
    periods = study.points["period"].tolist()
    tested = periods[study.split :]
    test = w.SPAN.format(low=tested[0], high=tested[-1]) if len(tested) > 1 else tested[0]
    split = SPLIT.format(first=periods[0], last=periods[study.split - 1], test=test)
    yield _values(study, _sentences(split, COUNTED))
    yield _accuracy(study, _sentences(split, COUNTED))
    yield _parameters(study, split)
    yield _tests(study)


def _values(study: Study, note: str) -> Exhibit:
    means, decimals = study.accuracy.set_index("model"), _decimals(study)
    printed: list[Table] = []
    # As many models as a page holds whole.
    across = 3 if max(map(columns_of, study.models)) <= LABEL_WIDTH else 2
    for start in range(0, len(study.models), across):
        models = study.models[start : start + across]
        columns = [(study.points["actual"].to_numpy(), decimals)]
        for model in models:
            columns += [(study.column(model, "value"), decimals), (study.column(model, "ape"), 4)]
        rows: list[list[Cell]] = [
            [Marked(period), *(Number(values[index], places) for values, places in columns)]
            for index, period in enumerate(study.points["period"])
        ]
        for part, place in (("test", len(rows)), ("fit", study.split)):
            cells: list[Cell] = [cell for mape in means.loc[models, f"{part}_mape"] for cell in ("", Number(mape, 4))]
            rows.insert(place, [Marked(MEASURES["mape"].format(part=PARTS[part])), "", *cells])
        heads = [w.PERIOD, w.ACTUAL, *(head for model in models for head in (model, APE))]
        title, strong = VALUES.format(series=study.series), (study.split, len(rows) - 1)
        title = CONTINUED.format(title=title) if printed else title
        printed.append(Table(heads, rows, title, note, strong=strong, unit=study.panel.unit))
    wide = {f"{model}_{name}": study.column(model, name) for model in study.models for name in ("value", "ape")}
    summary = [
        {"period": "MAPE", "part": part, **{f"{model}_ape": mape for model, mape in means[f"{part}_mape"].items()}}
        for part in PARTS
    ]
    return Exhibit("values", pd.concat([study.points.assign(**wide), pd.DataFrame(summary)]), printed)


def _accuracy(study: Study, note: str) -> Exhibit:
    places = {"points": 0, "mape": 4, "mae": _decimals(study), "rmse": _decimals(study)}
    heads = [w.MODEL, *(head.format(part=part) for part in PARTS.values() for head in MEASURES.values())]
    rows: list[list[Cell]] = [
        [Marked(row["model"]), *(Number(row[f"{part}_{name}"], places[name]) for part in PARTS for name in MEASURES)]
        for row in study.accuracy.to_dict("records")
    ]
    table = Table(heads, rows, ACCURACY.format(series=study.series), note, unit=study.panel.unit)
    return Exhibit("accuracy", study.accuracy, [table])


def _parameters(study: Study, note: str) -> Exhibit:
    found = study.parameters
    stages = (stage for model in study.models for stage in study.run.experiment.models[model].stages())
    words = {key: word for stage in stages for key, word in setting(stage, Stage, "detail_words").items()}
    same = found == found.shift()
    once = {key: found[key].mask(same["model"] & same[key], "") for key in ("model", "stage")}
    rows: list[list[Cell]] = [
        [Marked(model), Marked(stage), Marked(_with_chinese(name, words)), w.number(value, 7)]
        for model, stage, name, value in found.assign(**once).itertuples(index=False)
    ]
    table = Table(PARAMETER_HEADS, rows, PARAMETERS.format(series=study.series), note if rows else NO_PARAMETERS)
    return Exhibit("parameters", found.astype({"value": float}), [table])


def _tests(study: Study) -> Exhibit:
    tests = study.tests
    rows: list[list[Cell]] = [
        [
            Marked(one),
            Marked(other),
            Marked(LOSSES[loss]),
            Number(n),
            Number(dm, 4),
            "< 0.0001" if p < 1e-4 else Number(p, 4),
        ]
        for one, other, loss, n, dm, p in tests.itertuples(index=False)
    ]
    if not rows:
        warning = ONE_MODEL
    elif (n := tests["points"].iloc[0]) < FEWEST_POINTS:
        warning = TOO_FEW.format(n=n, least=FEWEST_POINTS)
    else:
        warning = _sentences(*[WEAK.format(n=n)] * int(n < RELIABLE_POINTS), *[NO_SPREAD] * tests["statistic"].hasnans)
    note = _sentences(warning, METHOD if tests["statistic"].notna().any() else "")
    table = Table(TEST_HEADS, rows, TESTS.format(series=study.series), note)
    return Exhibit("diebold_mariano", tests.assign(note=str(warning)), [table])


def _with_chinese(name: str, words: dict[str, str]) -> Text:
    return Text(name, zh=words.get(name) or re.sub(r"\w+", lambda key: words.get(key[0], key[0]), name))


def _decimals(study: Study) -> int:
    """Six figures of the largest value."""
    return max(0, 5 - math.floor(math.log10(study.points["actual"].abs().max() or 1)))


def _sentences(*texts: str) -> Text:
    return joined(filter(None, texts), " ", "")
