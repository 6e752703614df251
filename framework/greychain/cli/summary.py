"""The short summary of a run that the terminal shows."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from greychain.cli.console import records, say, show_table, warn
from greychain.evaluation.findings import Run
from greychain.evaluation.grey_check_words import check_lines

MOST_SERIES = 3
MOST_MODELS = 7
MOST_RANKED = 15
MOST_ROWS = 24
MOST_COLUMNS = 6
MOST_NOTES = 12


def show_summary(run: Run) -> None:
    if run.summary.forecasts:
        _show_ranking(run)
        if run.summary.series == 1:
            _show_backtest(run.backtest)
        _show_forecast(run)
        if run.summary.series == 1:
            _show_checks(run)
        _show_failures(run)
    notes = [f"Note: {note}" for note in (*run.warnings, *run.assumptions)]
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"... and {len(notes) - MOST_NOTES} more notes, in the report and with --json"]
    for note in notes:
        warn(note)


def _show_ranking(run: Run) -> None:
    if run.ranking.empty:
        return
    table = run.ranking.drop(columns=["baseline_smape", *([] if run.ranking["failed"].any() else ["failed"])])
    more = f", best {MOST_RANKED} of {len(table)}" if len(table) > MOST_RANKED else ""
    title = f"Ranking by {run.experiment.rank.by.name} on the backtest" if len(table) > 1 else "Backtest errors"
    show_table(table.head(MOST_RANKED).dropna(axis=1, how="all"), f"{title} (mape and smape in %){more}")
    say("".join(f"  {line}\n" for line in run.verdict))


def _show_backtest(backtest: pd.DataFrame) -> None:
    """A short one only, with the actual values as its first row."""
    points = backtest.drop_duplicates(["cutoff", "step"])
    if 0 < len(points) <= MOST_COLUMNS and points["period"].is_unique and backtest["model"].nunique() <= MOST_MODELS:
        actual = points.assign(model="(actual)", forecast=points["actual"])
        show_table(
            _by_period([actual, *(rows for _, rows in backtest.groupby("model", sort=False))]), "Backtest forecasts"
        )
        say()


def _show_forecast(run: Run) -> None:
    table = run.head("forecast", MOST_SERIES)
    for series, rows in table.groupby("series", sort=False):
        by_model = dict(list(rows.groupby("model")))
        best, *others = (by_model[model] for model in _best_first(run) if model in by_model)
        cut = f", first {MOST_ROWS} of {len(best)} steps" if len(best) > MOST_ROWS else ""
        shown = best.head(MOST_ROWS).drop(columns=["series", "model"]).dropna(axis=1, how="all")
        show_table(shown, f"Forecast of {series} by {best['model'].iloc[0]}{cut}")
        say()
        if others and run.summary.series == 1:
            title = "By the next best models" if len(others) > MOST_MODELS else "By the other models"
            show_table(_by_period([rows.head(MOST_COLUMNS) for rows in others[:MOST_MODELS]]), title)
            say()
    if run.summary.series > MOST_SERIES:
        say(f"Shown: {table['series'].nunique()} of {run.summary.series:,} series.\n")


def _by_period(models: list[pd.DataFrame]) -> pd.DataFrame:
    """A row a model, and a column a period."""
    return pd.DataFrame(
        [
            {"model": rows["model"].iloc[0], **dict(zip(rows["period"], rows["forecast"], strict=True))}
            for rows in models
        ]
    )


def _show_checks(run: Run) -> None:
    """Those of the best model that is a GM(1,1), for which they were made."""
    rows = {row["model"]: row for row in records(run.diagnostics) if row["minus_a"] is not None}
    if model := next((model for model in _best_first(run) if model in rows), None):
        say(
            "\n  ".join(
                [f"In-sample checks of {model} (a close fit is no proof of a good forecast)", *check_lines(rows[model])]
            )
        )
        say()


def _best_first(run: Run) -> list[str]:
    return run.ranking["model"].tolist() or list(run.experiment.models)


def _show_failures(run: Run) -> None:
    if run.summary.failures:
        shown = run.head("failures", MOST_NOTES).drop_duplicates(["series", "reason"]).head(MOST_NOTES // 2)
        for failure in records(shown):
            when = f" (backtest from {failure['cutoff']})" if failure["cutoff"] else ""
            warn(f"Failed: {failure['model']} on {failure['series']}{when}: {failure['reason']}")
        if run.summary.failures > len(shown):
            warn(f"... {run.summary.failures:,} failures in all, listed with --out or --json")


def show_files(folder: Path, files: list[Path]) -> None:
    names = dict.fromkeys(file.relative_to(folder).parts[0] for file in files)
    warn(f"Saved in {folder}: {', '.join(names)}\nOpen {folder / 'report.html'}")
