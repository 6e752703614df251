"""The grey-model checks as tables."""

from __future__ import annotations

from greychain.basics.text import Text
from greychain.evaluation.grey_check_words import checks_of
from greychain.evaluation.grey_checks import diagnostics_table
from greychain.report import wording as w
from greychain.report.blocks import Marked, Table
from greychain.report.forecasts import first_models
from greychain.report.selection import MODELS_OPENED, SeriesView

RULE_HEADS = (Text("Check", zh="检验项"), Text("Formula", zh="公式"), Text("Threshold", zh="标准"))


def check_tables(view: SeriesView) -> list[Table]:
    """The values for each leading model side by side, then how each is worked out."""
    models = view.models[:MODELS_OPENED]
    table = diagnostics_table(*view.evaluated({model: view.run.experiment.models[model] for model in models}, 0))
    checks = {row["model"]: checks_of(row) for _, row in table.iterrows()}
    fullest = max(checks.values(), key=len)
    kinds = {check.name: check for found in (fullest, *checks.values()) for check in found}
    if not kinds:
        return []
    rows = []
    for model, found in checks.items():
        cells = {check.name: Marked(check.verdict, f"concern{check.concern}", _stacked(check.value)) for check in found}
        rows.append([Marked(model), *(cells.get(name, Marked(w.MISSING, "words")) for name in kinds)])
    rules = [
        [Marked(k.name, "words"), Marked(k.formula, "words"), Marked(k.threshold, "words")] for k in kinds.values()
    ]
    return [
        Table([w.MODEL, *kinds], rows, caption=first_models(len(models), len(view.models))),
        Table(RULE_HEADS, rules),
    ]


def _stacked(value: Text) -> Text:
    return Text(value.replace("; ", "\n"), zh=value.zh.replace("；", "\n"))
