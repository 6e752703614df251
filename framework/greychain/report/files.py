"""The documents and figures that a run is saved with."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator

from greychain.basics.text import in_language
from greychain.evaluation.findings import Run
from greychain.report.blocks import Outline, Paragraph
from greychain.report.contents import Contents
from greychain.report.figures import figure_files
from greychain.report.page import report_html


def report_files(run: Run, kinds: Iterable[str], lang: str, figures: str = "none") -> Iterator[tuple[str, bytes]]:
    """`report.KIND` for each of html, docx and xlsx in `kinds`, then `figures/NAME` as png or svg."""
    for kind in kinds:
        if kind == "html":
            yield "report.html", report_html(run, lang).encode(errors="backslashreplace")
            continue
        answer = Contents(run).answer
        if kind == "docx":
            from greychain.report.render.word import word_bytes

            yield "report.docx", word_bytes(Outline(answer.headline, [Paragraph(answer.reason)]), lang)
        else:
            import xlsxwriter

            with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
                book.add_worksheet().write_string(0, 0, in_language(answer.headline, lang))
            yield "report.xlsx", stream.getvalue()
    for name, content in figure_files(run, lang, figures) if figures != "none" else ():
        yield f"figures/{name}", content
