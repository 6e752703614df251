"""The files of `paper/`."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import pandas as pd

from greychain.basics.text import Text, in_language
from greychain.evaluation.findings import Run
from greychain.report.blocks import Block, Bullets, Outline
from greychain.report.paper.figures import charts
from greychain.report.paper.latex import document, latex_table
from greychain.report.paper.study import Study
from greychain.report.paper.tables import exhibits
from greychain.report.render.word import word_bytes
from greychain.report.rendering import file_bytes, titled_figure

MOST_SERIES, MOST_MODELS = 40, 30
WIDTH, DPI = 6.3, 300  # inches: the text of an A4 page

TITLE = Text("Tables for the paper", zh="论文用表")
NO_HOLDOUT = Text(
    "A paper's tables come from the last backtest origin, and no model made a forecast there. Set `backtest: {origins: "
    "1, horizon: N}` to test on the last N periods, and see the failures",
    zh="论文用表取自最后一个回测起点，但没有模型在该起点给出预测。请设置 `backtest: {origins: 1, horizon: N}`，"
    "用最后 N 期作检验，并查看失败记录",
)
SOME_SERIES = Text(
    "There are tables for {shown} of the {count:,} series: the first that were tested, {most} at most. Choose others "
    "with `data.select`",
    zh="共 {count:,} 个序列，此处给出其中 {shown} 个（按顺序取有回测的序列，最多 {most} 个）。可用 `data.select` 另选",
)
SOME_MODELS = Text(
    "Only the {most} best-ranked models are shown. The holdout table has them all",
    zh="只列出排名前 {most} 的模型，holdout 表中有全部模型",
)
LEFT_OUT = Text(
    "{model} failed at the last origin of {series}, and is left out",
    zh="{model} 在 {series} 的最后一个回测起点失败，未列出",
)
NUMBERED = Text("The files ending in {suffix} are for {series}", zh="以 {suffix} 结尾的文件对应 {series}")


def paper_files(run: Run, lang: str) -> Iterator[tuple[str, bytes | pd.DataFrame]]:
    """Each file's name and content. A DataFrame is to be written as CSV."""
    studies, notes = studies_of(run)
    if not studies:
        warnings.warn(in_language(NO_HOLDOUT, lang), stacklevel=2)
        yield "notes.txt", _lines([NO_HOLDOUT], lang)
        return
    blocks: list[Block] = [Bullets(list(notes))] if notes else []
    pages: list[str] = []
    for number, study in enumerate(studies, start=1):
        suffix = f"_{number:02}" * (run.summary.series > 1)
        notes += [NUMBERED.format(suffix=suffix, series=study.series)] * bool(suffix)
        for exhibit in exhibits(study):
            latex = [latex_table(table, lang) for table in exhibit.printed]
            yield f"{exhibit.name}{suffix}.csv", exhibit.numbers
            yield f"{exhibit.name}{suffix}.tex", "".join(latex).encode()
            blocks += exhibit.printed
            pages += latex
        for chart in charts(study):
            figure = titled_figure(chart, lang, "", raster=True, width=WIDTH)
            yield from ((f"{chart.kind}{suffix}.{kind}", file_bytes(figure, kind, dpi=DPI)) for kind in ("pdf", "png"))
    yield "tables.tex", document(pages, lang).encode()
    yield "tables.docx", word_bytes(Outline(TITLE, blocks), lang)
    if notes:
        yield "notes.txt", _lines(notes, lang)


def studies_of(run: Run) -> tuple[list[Study], list[str]]:
    """And notes on what is left out. Models keep the order in which the experiment gives them."""
    every = list(run.experiment.models)
    best = set(run.ranking["model"].tolist()[:MOST_MODELS] or every[:MOST_MODELS])
    studies, notes = [], [SOME_MODELS.format(most=MOST_MODELS)] * (len(every) > MOST_MODELS)
    for series, rows in run.head("holdout", MOST_SERIES).groupby("series", sort=False):
        tested = set(rows["model"])
        if models := [model for model in every if model in best & tested]:
            studies.append(Study(run, str(series), rows[rows["model"].isin(models)], models))
        notes += [LEFT_OUT.format(model=model, series=series) for model in every if model in best - tested]
    if len(studies) < run.summary.series:
        notes.append(SOME_SERIES.format(shown=len(studies), count=run.summary.series, most=MOST_SERIES))
    return studies, [*notes]


def _lines(notes: list[str], lang: str) -> bytes:
    return "".join(f"{in_language(note, lang)}\n" for note in notes).encode("utf-8-sig", "backslashreplace")
