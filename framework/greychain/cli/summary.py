"""What the terminal shows of a run: a progress bar, then a short summary or one JSON object."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pandas as pd

from greychain.cli.console import print_json, records, say, show_table, warn
from greychain.engines import Progress, Resources
from greychain.evaluation.run import TABLES, Run
from greychain.output.saving import Destination
from greychain.request import Request
from greychain.running import execute, require_forecasts

QUIET_SECONDS = 1.0
MOST_SERIES, MOST_MODELS, MOST_RANKED, MOST_ROWS, MOST_NOTES = 3, 6, 15, 24, 12


def run_and_show(request: Request, resources: Resources, target: Destination | None, as_json: bool) -> None:
    with _progress_bar() as progress:
        result, _, files = execute(request, resources, target, progress)
    if as_json:
        tables = {name: records(getattr(result, name)) for name in ("ranking", *TABLES)}
        print_json({**tables, "details": result.details, "notes": result.notes})
    else:
        _show(result)
    require_forecasts(result)
    if target:
        _show_files(target.folder, files)
    elif not as_json:
        warn("Add --out DIR for the full tables, a report and figures.")


def _show(run: Run) -> None:
    if run.summary.forecasts:
        _show_ranking(run)
        if run.summary.series == 1:
            _show_backtest(run.backtest)
        _show_forecast(run)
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
    points = backtest.drop_duplicates(["cutoff", "step"])
    if 0 < len(points) <= MOST_ROWS // 3 and backtest["model"].nunique() <= MOST_MODELS:
        show_table(_side_by_side(backtest, ["cutoff", "period", "actual"]), "Backtest forecasts")
        say()


def _show_forecast(run: Run) -> None:
    table = run.head("forecast", MOST_SERIES)
    place = {
        model: index for index, model in enumerate(run.ranking["model"] if len(run.ranking) else run.experiment.models)
    }
    for series, rows in table.groupby("series", sort=False):
        models = sorted(rows["model"].unique(), key=place.__getitem__)
        best = rows[rows["model"] == models[0]].drop(columns=["series", "model"]).dropna(axis=1, how="all")
        cut = f", first {MOST_ROWS} of {len(best)} steps" if len(best) > MOST_ROWS else ""
        show_table(best.head(MOST_ROWS), f"Forecast of {series} by {models[0]}{cut}")
        say()
        if run.summary.series == 1 and len(models) > 1:
            others = _side_by_side(rows[rows["model"].isin(models[1:MOST_MODELS])], ["period"])
            show_table(
                others.head(MOST_ROWS), "By the next best models" if len(models) > MOST_MODELS else "By the others"
            )
            say()
    if run.summary.series > MOST_SERIES:
        say(f"Shown: {table['series'].nunique()} of {run.summary.series:,} series.\n")


def _side_by_side(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A column of forecasts a model. A model may share its name with a key."""
    rows = table[keys].drop_duplicates(ignore_index=True)
    columns = [
        rows.merge(own, on=keys, how="left")["forecast"].rename(model)
        for model, own in table.groupby("model", sort=False)
    ]
    return pd.concat([rows, *columns], axis=1)


def _show_failures(run: Run) -> None:
    if run.summary.failures:
        shown = run.head("failures", MOST_NOTES).drop_duplicates(["series", "reason"]).head(MOST_NOTES // 2)
        for failure in records(shown):
            when = f" (backtest from {failure['cutoff']})" if failure["cutoff"] else ""
            warn(f"Failed: {failure['model']} on {failure['series']}{when}: {failure['reason']}")
        if run.summary.failures > len(shown):
            warn(f"... {run.summary.failures:,} failures in all, listed with --out or --json")


def _show_files(folder: Path, files: list[Path]) -> None:
    names = dict.fromkeys(file.relative_to(folder).parts[0] for file in files)
    warn(f"Saved in {folder}: {', '.join(names)}\nOpen {folder / 'report.html'}")


@contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    """Drawn on a terminal only, and only once a run has lasted."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    bar, started = progress.Progress(console=console.Console(stderr=True), transient=True), time.monotonic()
    task = bar.add_task("Forecasting", total=1)
    with ExitStack() as drawing:

        def advance(share: float) -> None:
            bar.update(task, completed=share)
            if share < 1 and not bar.live.is_started and time.monotonic() - started > QUIET_SECONDS:
                drawing.enter_context(bar)

        yield advance
