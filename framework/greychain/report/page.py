"""report.html, and the short view for a notebook."""

from __future__ import annotations

import re
from base64 import b64encode
from itertools import count
from typing import Any

from greychain.basics.text import in_language
from greychain.evaluation.findings import Run
from greychain.report import selection
from greychain.report.backtests import ranking_table
from greychain.report.canvas import Chart
from greychain.report.checks import check_tables
from greychain.report.contents import Contents
from greychain.report.contributions import contributions_table
from greychain.report.forecasts import forecast_table
from greychain.report.rendering import NARROW, WIDE, file_bytes, inline_svg, titled_figure
from greychain.report.series_table import series_table
from greychain.report.wording import checked_language

NOTEBOOK_ROWS = 6


def report_html(run: Run, lang: str = "en") -> str:
    """One page that needs no network and runs no script."""
    checked_language(lang)
    contents = Contents(run)
    lead = contents.lead
    notes = [note for note in (*run.verdict, *run.warnings) if note not in contents.answer.cautions]
    return _render(
        "report.html",
        lang,
        contents,
        forecasts=lead and forecast_table(lead, lead.models[0]),
        series=series_table(contents.views, selection.models_in_order(run)[0])
        if lead and run.summary.series > 1
        else None,
        ranking=ranking_table(run, selection.MODELS_LISTED) if len(run.ranking) else None,
        contributions={model: contributions_table(lead, model) for model in contents.cards} if lead else {},
        checks=check_tables(lead) if lead else [],
        notes=notes,
        most_notes=selection.NOTES_LISTED,
    )


def notebook_html(run: Run) -> str:
    """The answer, its chart and the tops of the tables. Its styles reach nothing outside it."""
    contents = Contents(run)
    lead, image = contents.lead, ""
    if lead:
        chart = contents.forecast_charts[0]
        image = b64encode(file_bytes(titled_figure(chart, "en", chart.title, raster=False), "svg")).decode()
    return _render(
        "notebook.html",
        "en",
        contents,
        image=image,
        forecasts=lead and forecast_table(lead, lead.models[0], NOTEBOOK_ROWS),
        ranking=ranking_table(run, NOTEBOOK_ROWS) if len(run.ranking) > 1 else None,
        most_notes=NOTEBOOK_ROWS,
    )


def _render(template: str, lang: str, contents: Contents, **parts: Any) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from markupsafe import Markup, escape

    salts = count()

    def svg(chart: Chart, wide: bool) -> Markup:
        return Markup(inline_svg(chart, lang, WIDE if wide else NARROW, str(next(salts))))

    def prose(text: str) -> Markup:
        """A note, with its `options` set as code."""
        return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(in_language(text, lang)))))

    def wording(english: str, chinese: str, **fields: Any) -> str:
        return (chinese if lang == "zh" else english).format(**fields)

    environment = Environment(
        loader=PackageLoader("greychain.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else in_language(value, lang),
    )
    environment.globals.update(t=wording, svg=svg, prose=prose)
    run = contents.run
    return environment.get_template(template).render(lang=lang, run=run, contents=contents, **parts)
