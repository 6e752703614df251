"""report.html, and the short view for a notebook."""

from __future__ import annotations

from base64 import b64encode
from dataclasses import replace

from greychain.basics.text import Caution, Text
from greychain.evaluation.findings import Run
from greychain.report.backtests import ranking_table
from greychain.report.blocks import Block, Outline
from greychain.report.contents import Contents
from greychain.report.forecasts import lead_chart
from greychain.report.notes import bullets_of, failures_table, notes_of
from greychain.report.outline import opening, outline_of
from greychain.report.plan_table import plan_tables
from greychain.report.render.html import filled
from greychain.report.rendering import file_bytes, titled_figure
from greychain.report.wording import checked_language

NOTEBOOK_ROWS, NOTEBOOK_LINES = 12, 6

FOOTER = Text(
    "Made with greychain. Numbers are rounded here; the tables saved with this report have them in full.",
    zh="由 greychain 生成。本报告中的数值经过舍入，完整精度见随附数据表。",
)
MORE_ROWS = Text("The first rows. `.forecast` has them all.", zh="此处只列出前几行，完整结果见 `.forecast`。")
SOME_FAILED = Text("Some fits failed: see `.failures`", zh="部分拟合失败，详见 `.failures`")


def report_html(run: Run, lang: str = "en") -> str:
    return page_of(outline_of(Contents(run)), checked_language(lang))


def page_of(outline: Outline, lang: str) -> str:
    return filled("report.html", lang, outline=outline, footer=FOOTER)


def notebook_html(run: Run, lang: str = "en") -> str:
    """The answer, its chart and the tops of the tables. Its styles reach nothing outside it."""
    contents = Contents(run)
    ranked, notes = len(run.ranking) > 1, [note for note in notes_of(contents) if not isinstance(note, Caution)]
    below: list[Block] = []
    image = title = ""
    if contents.views:
        chart, table = lead_chart(contents), plan_tables(contents)[0]
        image, title = (
            b64encode(file_bytes(titled_figure(chart, lang, chart.title, raster=False), "svg")).decode(),
            chart.title,
        )
        below += [replace(table, rows=table.rows[:NOTEBOOK_ROWS])] + [ranking_table(run, NOTEBOOK_LINES)] * ranked
        notes[:0] = [MORE_ROWS] * (len(table.rows) > NOTEBOOK_ROWS) + [SOME_FAILED] * bool(run.summary.failures)
    elif run.summary.failures:
        below.append(failures_table(run))
    below += bullets_of(notes, most=NOTEBOOK_LINES)
    above = opening(contents, ranked and run.experiment.plan is None)
    return filled("notebook.html", lang, above=above, image=image, alt=title, below=below)
