"""A run, set out for the page's third step, in the words and tables of the documents."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from greychain.app.messages import messages
from greychain.basics.text import Caution, Text
from greychain.evaluation.findings import Run
from greychain.report import wording as w
from greychain.report.answer import answer_sentence
from greychain.report.backtests import ranking_table
from greychain.report.blocks import Block, Paragraph, Section
from greychain.report.comparison import winner_sentence
from greychain.report.contents import Contents
from greychain.report.notes import FAILURES, failures_table, notes_of
from greychain.report.outline import TRUST
from greychain.report.plan_table import models_table, plan_tables
from greychain.report.render.html import fragment
from greychain.report.selection import MODELS_DRAWN, MODELS_LISTED, SeriesView, levels_shown, rows_of
from greychain.report.trust import last_time, standing, trust_sentences

ACTUAL, FORECAST = Text("Actual", zh="实际值"), Text("Forecast", zh="预测值")
LAST_TIME = Text("Last time", zh="上次预测")
RANGE = Text("{level:g}% range", zh="{level:g}% 区间")
LEAST_PERIODS, LEAST_SEASONS = 12, 3  # of history drawn, however short the forecast


def view(run: Run, series: str | None, lang: str) -> dict[str, Any]:
    contents = Contents(run)
    chosen = next((one for one in contents.shown if one.name == series), contents.lead)
    ranked = contents.compares and len(run.ranking) > 0
    by_model = contents.compares and not run.scenarios
    blocks: list[Block] = [*last_time(contents), *([models_table(contents)] if by_model else plan_tables(contents))]
    blocks.append(Section(TRUST, [Paragraph(w.sentences(trust_sentences(contents)))]))
    if run.summary.failures:
        blocks.append(Section(FAILURES, [failures_table(run)], appendix=True))
    return {
        "answer": winner_sentence(run, contents.lead.models[0]) if ranked else answer_sentence(contents),
        "notes": messages(
            [*(score for score in standing(contents) if isinstance(score, Caution)), *notes_of(contents)]
        ),
        "names": [(str(one.name), one.label) for one in contents.shown],
        "series": str(chosen.name),
        "unit": contents.unit,
        "drawing": _drawing(chosen, by_model=by_model) | {"decimals": contents.decimals},
        "ranking": fragment([ranking_table(run, MODELS_LISTED)], lang) if ranked else "",
        "tables": fragment(blocks, lang),
    }


def _drawing(series: SeriesView, *, by_model: bool) -> dict[str, Any]:
    """Lines with a value, or a NaN, for each period."""
    run, main = series.run, series.forecast()
    length = max(LEAST_PERIODS, LEAST_SEASONS * series.season, len(main) * 3 // 2)
    history = pd.DataFrame({"period": series.periods, "actual": series.values}).tail(length)
    periods = [*history["period"], *main["period"]]

    def along(rows: pd.DataFrame, column: str) -> list[float]:
        known = dict(zip(rows["period"], rows[column].astype(float), strict=True))
        return [known.get(period, np.nan) for period in periods]

    if by_model:
        unscored = set(run.ranking["model"][run.ranking["windows"] == 0]) - {series.models[0]}
        drawn = [model for model in series.models if model not in unscored][:MODELS_DRAWN]
        forecasts = {model: series.forecast(model) for model in drawn}
    else:
        forecasts = {name: series.forecast(scenario=name) for name in run.scenarios} or {FORECAST: main}
    lines: list[tuple[str, str, list[float]]] = [("history", ACTUAL, along(history, "actual"))]
    lines += [("forecast", name, along(rows, "forecast")) for name, rows in forecasts.items()]
    if "tracking" in run.tables and len(earlier := rows_of(run, "tracking", [series.name])):
        lines.append(("previous", LAST_TIME, along(earlier, "previous")))
    bands = [
        {"name": RANGE.format(level=level), "low": along(main, f"lo_{level:g}"), "high": along(main, f"hi_{level:g}")}
        for level in levels_shown(run)[:1]
        if f"lo_{level:g}" in main and main[f"lo_{level:g}"].notna().any()
    ]
    return {
        "periods": periods,
        "lines": [{"kind": kind, "name": name, "values": values} for kind, name, values in lines],
        "band": bands[0] if bands else None,
    }
