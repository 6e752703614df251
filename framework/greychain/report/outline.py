"""The order in which a document says things: for a forecast or a plan, and for a comparison of models."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from greychain.basics.text import Caution, Text
from greychain.report import wording as w
from greychain.report.answer import answer_sentence, further_answers, tiles_of, title_of
from greychain.report.assumptions import assumptions_of
from greychain.report.backtests import Horizons, backtest_chart, ranking_chart, ranking_table
from greychain.report.blocks import Block, Outline, Paragraph, Section
from greychain.report.canvas import Chart
from greychain.report.checks import check_tables
from greychain.report.comparison import margin_sentence, winner_sentence
from greychain.report.contents import Contents
from greychain.report.contributions import contributions_table
from greychain.report.forecasts import lead_chart, rivals_chart, sketches_of
from greychain.report.method import method_of
from greychain.report.notes import FAILURES, bullets_of, failures_table, notes_of
from greychain.report.plan_table import models_table, other_scenario_tables, plan_tables
from greychain.report.selection import MODELS_LISTED
from greychain.report.trust import errors_table, last_time, standing, trust_sentences

WARNINGS = Text("Before you rely on it", zh="请注意")
FORECAST = Text("The forecast", zh="预测结果")
ASSUMPTIONS = Text("Assumptions", zh="主要假设")
TRUST = Text("How far to trust it", zh="可信程度")
METHOD = Text("The method", zh="预测方法")
RANKING, MODELS = Text("Ranking", zh="模型排名"), Text("Models compared", zh="模型对比")
RANKED_HOW = Text(
    "All models are scored on the same backtest forecasts, never on how well they fit.",
    zh="所有模型在相同的回测预测上评分，不以拟合效果排名。",
)
MEANS = Text("Scores are means over the series.", zh="各指标为所有序列的平均值。")
WHICH_WAY = Text(
    "A higher grey degree is better; for the errors, lower is better.", zh="灰色关联度越高越好，误差指标越低越好。"
)
SCENARIOS = Text("Each series in the other scenarios", zh="其他方案的分项结果")
BACKTESTS = Text("The backtest in detail", zh="回测明细")
INSIDE = Text("Inside the models", zh="模型详解")
QUOTED, THE_DATA = Text("“{0}”"), Text("the data", zh="历史数据")
AS_FITTED = Text(
    "Stage by stage, as fitted to {name} for the final forecast.", zh="以下按环节列出最终预测时对{name}的拟合结果。"
)
CHECKS = Text("Grey-model checks (in-sample)", zh="灰色模型检验（样本内）")
ABOUT_CHECKS = Text(
    "These describe the fit to {name}. A model can pass them all and still forecast badly. Below, x is the series, "
    "n its number of points, and e is actual minus fitted.",
    zh="以下检验反映模型对{name}的拟合情况，全部通过也不代表预测准确。下表中x为序列，n为点数，e为实际值减拟合值。",
)
NOTES = Text("Notes on the data and the run", zh="数据与计算说明")


def outline_of(contents: Contents) -> Outline:
    run, notes = contents.run, notes_of(contents)
    ranks_first = contents.compares and len(run.ranking) > 0 and run.experiment.plan is None
    title, subtitle = title_of(contents, comparison=ranks_first)
    body = _body(contents, ranks_first) if contents.views else []
    failures = [failures_table(run)] if run.summary.failures else []
    ranking = run.verdict if contents.compares and body else ()  # these stand under it
    routine = bullets_of([note for note in notes if not isinstance(note, Caution) and note not in ranking])
    appendices = [*(_appendices(contents) if body else ()), (FAILURES, failures, "failures"), (NOTES, routine, "notes")]
    sections = [Section(name, blocks, key, appendix=bool(body)) for name, blocks, key in appendices if blocks]
    return Outline(title, [*opening(contents, ranks_first), *body, *sections], subtitle)


def opening(contents: Contents, ranks_first: bool) -> list[Block]:
    """The answer, and whatever its reader must know before anything else."""
    run, warnings = contents.run, [note for note in notes_of(contents) if isinstance(note, Caution)]
    if not contents.views:
        return [Paragraph(answer_sentence(contents), "lead"), *bullets_of(warnings, WARNINGS)]
    scores = standing(contents)
    fine = [score for score in scores if not isinstance(score, Caution)]
    winner = winner_sentence(run, contents.lead.models[0]) if contents.compares else ""
    if ranks_first:
        first, second = winner, w.sentences([margin_sentence(run), *fine[-1:]])
    else:
        first, second = answer_sentence(contents), w.sentences([further_answers(contents), winner, *fine[:1]])
    warnings[:0] = [score for score in scores if isinstance(score, Caution)]
    return [Paragraph(first, "lead"), *[Paragraph(second)] * bool(second), *bullets_of(warnings, WARNINGS)]


def _body(contents: Contents, ranks_first: bool) -> list[Block]:
    chart, tables = lead_chart(contents, fitted=ranks_first), plan_tables(contents)
    results: list[Block] = [*tables, *([sketches_of(contents)] if contents.many else [])]
    models = (
        [Section(RANKING if len(contents.run.ranking) else MODELS, _models(contents), "ranking")]
        if contents.compares
        else []
    )
    said = trust_sentences(contents)
    tested = 1 + len(standing(contents))  # how it was tested and how it did; then any bias, and the limits
    trust: list[Block] = [Paragraph(w.sentences(part)) for part in (said[:tested], said[tested:]) if part]
    trust += _filling_a_row([backtest_chart(contents)]) + last_time(contents)
    grounds = [Section(ASSUMPTIONS, assumptions_of(contents), "assumptions"), Section(TRUST, trust, "trust")]
    method = Section(METHOD, [method_of(contents)], "method")
    if ranks_first:
        answer = Paragraph(w.sentences([answer_sentence(contents), further_answers(contents)]))
        return [*models, Section(FORECAST, [answer, chart, *results], "forecast"), *grounds, method]
    return [tiles_of(contents), chart, Section(FORECAST, results, "forecast"), *grounds, *models, method]


def _models(contents: Contents) -> list[Block]:
    run, rivals = contents.run, len(contents.lead.models) > 1
    blocks: list[Block] = []
    if ranked := len(run.ranking) > 0:
        degree = bool(run.ranking["grey_degree"].notna().any())
        blocks.append(Paragraph(w.sentences([RANKED_HOW, *[MEANS] * contents.many, *[WHICH_WAY] * degree])))
        blocks.append(ranking_table(run, MODELS_LISTED))
        blocks += bullets_of([note for note in run.verdict[1:] if not isinstance(note, Caution)])
    blocks += _filling_a_row([ranking_chart(run) if ranked else None, rivals_chart(contents) if rivals else None])
    return [*blocks, models_table(contents)] if rivals else blocks


def _appendices(contents: Contents) -> list[tuple[str, list[Block], str]]:
    run, view = contents.run, contents.example
    name = QUOTED.format(view.name) if contents.many else THE_DATA
    backtests: list[Block] = [*filter(None, [errors_table(contents)])] if contents.many else []
    if len(run.ranking) and (horizons := Horizons.of(run)).errors.shape[1] > 1:
        backtests += [*_filling_a_row([horizons.chart()]), *[horizons.table()] * contents.compares]
    inside: list[Block] = [
        Paragraph(w.sentences([AS_FITTED.format(name=name), w.first_models(len(contents.cards), len(view.models))]))
    ]
    for model, card in contents.cards.items():
        stages: list[Block] = [*filter(None, [contributions_table(view, model, always=contents.compares)]), card]
        inside += [Section(model, stages, appendix=True)] if contents.compares else stages
    checks: list[Block] = [*check_tables(view)]
    return [
        (SCENARIOS, [*other_scenario_tables(contents)], "scenarios"),
        (BACKTESTS, backtests, "backtest"),
        (INSIDE, inside, "models"),
        (CHECKS, checks and [Paragraph(ABOUT_CHECKS.format(name=name)), *checks], "checks"),
    ]


def _filling_a_row(found: Iterable[Chart | None]) -> list[Block]:
    charts = [chart for chart in found if chart]
    return [replace(charts[0], wide=True, height=2.8)] if len(charts) == 1 else [*charts]
