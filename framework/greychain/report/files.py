"""The documents and figures that a run is saved with."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from greychain.evaluation.findings import Run
from greychain.report.blocks import Outline
from greychain.report.contents import Contents
from greychain.report.figures import files_of_figures
from greychain.report.outline import outline_of
from greychain.report.page import page_of
from greychain.report.render.workbook import workbook_bytes


def report_files(run: Run, kinds: Iterable[str], lang: str, figures: str = "none") -> Iterator[tuple[str, bytes]]:
    """`report.KIND` for each of html, docx and xlsx in `kinds`, then `figures/NAME` as png or svg."""
    if not (kinds := list(kinds)) and figures == "none":
        return
    outline = outline_of(contents := Contents(run))
    for kind in kinds:
        yield f"report.{kind}", _drawn(outline, kind, lang)
    for name, content in files_of_figures(contents, outline, lang, figures) if figures != "none" else ():
        yield f"figures/{name}", content


def _drawn(outline: Outline, kind: str, lang: str) -> bytes:
    if kind == "docx":
        from greychain.report.render.word import word_bytes

        return word_bytes(outline, lang)
    return workbook_bytes(outline, lang) if kind == "xlsx" else page_of(outline, lang).encode(errors="backslashreplace")
