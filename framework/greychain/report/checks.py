"""The grey-model checks as tables."""

from __future__ import annotations

from greychain.basics.text import Text
from greychain.evaluation.grey_check_words import Check, checks_of
from greychain.evaluation.grey_checks import diagnostics_table, is_grey
from greychain.report import wording as w
from greychain.report.blocks import Marked, Table
from greychain.report.selection import MODELS_OPENED, SeriesView

RESULTS, RULES = Text("Results of the checks", zh="检验结果"), Text("How each is judged", zh="检验方法与标准")
RATIOS = Text("Level ratios say only whether the data suit GM(1,1).", zh="级比只说明数据是否适合GM(1,1)。")
RESULT_HEADS = (Text("Value", zh="计算值"), Text("Verdict", zh="结论"))
RULE_HEADS = (Text("Check", zh="检验项"), Text("Formula", zh="公式"), Text("Threshold", zh="标准"))


def check_tables(view: SeriesView) -> list[Table]:
    """The values for each leading model side by side, then how each is worked out."""
    models = view.models[:MODELS_OPENED]
    table = diagnostics_table(*view.evaluated({model: view.run.experiment.models[model] for model in models}, 0))
    if len(chains := view.run.experiment.models) == 1 and not is_grey(chains[models[0]]):
        table["ratio_check"] = None  # it says only whether GM(1,1) would suit, and nobody is choosing a model
    checks = {row["model"]: checks_of(row) for _, row in table.iterrows()}
    fullest = max(checks.values(), key=len)
    kinds = {check.name: check for found in (fullest, *checks.values()) for check in found}
    if not kinds:
        return []
    if len(checks) == 1:
        found = [[Marked(c.name, "words"), Marked(c.value, "words"), _verdict(c)] for c in fullest]
        results = Table([RULE_HEADS[0], *RESULT_HEADS], found, RESULTS)
    else:
        rows = []
        for model, own in checks.items():
            cells = {check.name: _verdict(check, _stacked(check.value)) for check in own}
            rows.append([Marked(model), *(cells.get(name, Marked(w.MISSING, "words")) for name in kinds)])
        results = Table([w.MODEL, *kinds], rows, RESULTS, w.first_models(len(models), len(view.models)))
    rules = [[Marked(words, "words") for words in (kind.name, kind.formula, kind.threshold)] for kind in kinds.values()]
    return [results, Table(RULE_HEADS, rules, RULES, RATIOS if table["ratio_check"].notna().any() else "")]


def _verdict(check: Check, aside: str = "") -> Marked:
    return Marked(check.verdict, f"concern{check.concern}", aside)


def _stacked(value: Text) -> Text:
    return Text(value.replace("; ", "\n"), zh=value.zh.replace("；", "\n"))
