"""The short summary of a run that the terminal shows."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from greychain.basics.text import Caution, Text, in_language, joined
from greychain.cli.console import records, say, show_notes, show_table, warn
from greychain.cli.headings import heading
from greychain.evaluation.findings import Run
from greychain.evaluation.grey_check_words import check_lines

MOST_SERIES = 3
MOST_MODELS = 7
MOST_RANKED = 15
MOST_ROWS = 24
MOST_COLUMNS = 6
MOST_NOTES = 12
DOCUMENTS = ("report.html", "report.docx", "report.xlsx", "paper/tables.docx")

RANKING = Text("Ranking by {metric} on the backtest", zh="回测排名，依据{metric}")
ERRORS = Text("Backtest errors", zh="回测误差")
IN_PER_CENT = Text("{title} (mape and smape in %)", zh="{title}（MAPE 与 sMAPE 的单位为 %）")
BEST_OF = Text("best {} of {}", zh="只列出前 {} 名，共 {} 个")
BACKTEST, ACTUAL = Text("Backtest forecasts", zh="回测预测值"), Text("(actual)", zh="（实际值）")
FORECAST = Text("Forecast of {series} by {model}", zh="{series} 的预测（模型 {model}）")
THE_TOTAL = Text("the total", zh="总计")
SCENARIO = Text("scenario {}", zh="方案 {}")
IN_UNIT = Text("in {}", zh="单位：{}")
FIRST_OF = Text("first {} of {} steps", zh="只列出前 {} 步，共 {} 步")
NEXT_BEST, OTHERS = Text("By the next best models", zh="排名其后的模型"), Text("By the other models", zh="其他模型")
SHOWN = Text("Shown: {} of {:,} series.", zh="以上列出 {} 个序列，共 {:,} 个。")
CHECKS = Text(
    "In-sample checks of {model} on {series} (a close fit is no proof of a good forecast)",
    zh="{model} 对 {series} 的样本内检验（拟合得好不代表预测得准）",
)
INDENTED = Text("  {}")
FAILED = Caution("Failed: {model} on {series}{when}: {reason}", zh="失败：{model} 对 {series}{when}：{reason}")
IN_BACKTEST = Text(" (backtest from {})", zh="（回测起点 {}）")
MORE_FAILURES = Text(
    "... {:,} failures in all, listed with --out or --json", zh="……共 {:,} 条失败记录，可用 --out 或 --json 查看"
)
SAVED, OPEN = Text("Saved in {}: {}", zh="已保存到 {}：{}"), Text("Open {}", zh="请打开 {}")


def show_summary(run: Run) -> None:
    if run.summary.forecasts:
        _show_results(run)
    show_notes([*run.warnings, *run.assumptions], MOST_NOTES)
    if run.summary.forecasts and run.summary.failures:
        _show_failures(run)


def show_files(folder: Path, files: list[Path]) -> None:
    warn(SAVED.format(folder, joined(dict.fromkeys(file.relative_to(folder).parts[0] for file in files), ", ", "、")))
    for name in DOCUMENTS:
        if folder / name in files:
            warn(OPEN.format(folder / name))


def _show_results(run: Run) -> None:
    _show_ranking(run)
    if run.summary.series == 1:
        _show_backtest(run.backtest)
    panel = run.parts[0].panel
    unit = [IN_UNIT.format(panel.unit)] if panel.unit else []
    leading = _leading_forecasts(run)
    for best, *others in leading:
        _show_forecast(run, best, unit)
        if others and run.summary.series == 1:
            table = _by_period([rows.head(MOST_COLUMNS) for rows in others[:MOST_MODELS]])
            show_table(table, NEXT_BEST if len(others) > MOST_MODELS else OTHERS)
            say()
    if run.summary.series > MOST_SERIES:
        say(SHOWN.format(len(leading), run.summary.series))
        say()
    if not leading:  # a hierarchy may have lost a part
        return
    series, model = leading[0][0][["series", "model"]].iloc[0]
    if run.experiment.plan:
        from greychain.cli.plan_summary import show_plan

        show_plan(run, series, model, unit)
    _show_checks(run, series, model)
    if run.summary.series > 1 or run.experiment.plan or panel.calendar(0).per_year > 1:  # else the table says it all
        _show_answer(run, unit)


def _show_ranking(run: Run) -> None:
    if run.ranking.empty:
        return
    table = run.ranking.drop(columns=["baseline_smape", *([] if run.ranking["failed"].any() else ["failed"])])
    title = RANKING.format(metric=heading(run.experiment.rank.by.name)) if len(table) > 1 else ERRORS
    more = [BEST_OF.format(MOST_RANKED, len(table))] if len(table) > MOST_RANKED else []
    show_table(table.head(MOST_RANKED).dropna(axis=1, how="all"), joined([IN_PER_CENT.format(title=title), *more]))
    _show_lines(run.verdict)


def _show_backtest(backtest: pd.DataFrame) -> None:
    """A short one only, with the actual values as its first row."""
    points = backtest.drop_duplicates(["cutoff", "step"])
    if 0 < len(points) <= MOST_COLUMNS and points["period"].is_unique and backtest["model"].nunique() <= MOST_MODELS:
        actual = points.assign(model=in_language(ACTUAL), forecast=points["actual"])
        show_table(_by_period([actual, *(rows for _, rows in backtest.groupby("model", sort=False))]), BACKTEST)
        say()


def _leading_forecasts(run: Run) -> list[list[pd.DataFrame]]:
    """For the total and the first few other series, each model's rows in the main scenario, the best model first."""
    tables = [*(_rows_of(run, "forecast", total) for total in run.totals[:1]), run.head("forecast", MOST_SERIES)]
    by_series = dict(chain.from_iterable(_main(run, table).groupby("series", sort=False) for table in tables))
    models = run.ranking["model"].tolist() or list(run.experiment.models)
    by_model = (dict(list(rows.groupby("model"))) for rows in islice(by_series.values(), MOST_SERIES))
    return [[rows[model] for model in models if model in rows] for rows in by_model]


def _show_forecast(run: Run, rows: pd.DataFrame, unit: list[Text]) -> None:
    series, model = rows[["series", "model"]].iloc[0]
    title = [FORECAST.format(series=series, model=model), *[THE_TOTAL] * (series in run.totals[:1])]
    title += [*map(SCENARIO.format, run.scenarios[:1]), *unit]
    title += [FIRST_OF.format(MOST_ROWS, len(rows))] * (len(rows) > MOST_ROWS)
    shown = rows.head(MOST_ROWS).drop(columns=["series", "model", "scenario"], errors="ignore")
    show_table(shown.dropna(axis=1, how="all"), joined(title))
    say()


def _show_answer(run: Run, unit: list[Text]) -> None:
    """As the documents give it, with the sum of a panel that holds no total."""
    from greychain.report.answer import answer_sentence
    from greychain.report.contents import Contents
    from greychain.report.summed import Summed

    contents = Contents(run)
    if isinstance(contents.lead, Summed):
        table = contents.lead.forecast().drop(columns=["series", "model", "scenario"], errors="ignore")
        show_table(table.head(MOST_ROWS).dropna(axis=1, how="all"), joined([contents.subject, *unit]))
        say()
    say(answer_sentence(contents))
    say()


def _show_checks(run: Run, series: str, model: str) -> None:
    rows = _rows_of(run, "diagnostics", series)
    for _, row in rows[rows["model"] == model].iterrows():
        if lines := check_lines(row):
            say(CHECKS.format(model=model, series=series))
            _show_lines(lines)


def _show_failures(run: Run) -> None:
    shown = run.head("failures", MOST_NOTES).drop_duplicates(["series", "reason"]).head(MOST_NOTES // 2)
    for failure in records(shown):
        warn(FAILED.format(**failure, when=IN_BACKTEST.format(failure["cutoff"]) if failure["cutoff"] else ""))
    if run.summary.failures > len(shown):
        warn(MORE_FAILURES.format(run.summary.failures))


def _show_lines(lines: Iterable[str]) -> None:
    for line in lines:
        say(INDENTED.format(line))
    say()


def _by_period(models: list[pd.DataFrame]) -> pd.DataFrame:
    """A row a model, and a column a period."""
    return pd.DataFrame(
        [
            {"model": rows["model"].iloc[0], **dict(zip(rows["period"], rows["forecast"], strict=True))}
            for rows in models
        ]
    )


def _rows_of(run: Run, table: str, series: str) -> pd.DataFrame:
    for piece in run.pieces(table):
        if len(rows := piece[piece["series"] == series]):
            break
    return rows


def _main(run: Run, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["scenario"] == run.main_scenario] if run.scenarios else table
