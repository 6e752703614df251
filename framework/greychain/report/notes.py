"""The warnings, the routine notes and the failures, kept apart."""

from __future__ import annotations

from collections.abc import Sequence

from greychain.basics.text import Caution, Text, joined
from greychain.evaluation.findings import Run
from greychain.evaluation.series_notes import Remarks
from greychain.report import wording as w
from greychain.report.blocks import Bullets, Marked, Table
from greychain.report.contents import Contents
from greychain.report.selection import FAILURES_LISTED, NOTES_LISTED, first_failures, models_in_order

STAND_IN = Caution(
    "{winner} could not forecast {series} from all its data, so the forecast shown is by {model}",
    zh="{winner} 无法用 {series} 的全部数据作出预测，所示预测来自 {model}",
)
SOME_MISSING = Caution(
    "{missing:,} of the {count:,} series have no forecast: the reasons are under Failures",
    zh="{count:,}个序列中有{missing:,}个没有预测结果，原因见“失败记录”",
)
AND_MORE = Text("And {0:,} more, in the result's notes.", zh="另有{0:,}条，见结果的 notes。")

FAILURES = Text("Failures", zh="失败记录")
FINAL = Text("final forecast", zh="最终预测")
BACKTEST = Text("backtest from {cutoff}", zh="回测（截至 {cutoff}）")
BACKTESTS = Text("{count} backtest windows", zh="{count} 个回测窗口")
FAILURE_HEADS = (w.SERIES, w.MODEL, Text("Where", zh="阶段"), Text("Reason", zh="原因"))
SOME_FAILURES = Text(
    "These cover {shown:,} of {count:,} failures. The failures table has them all.",
    zh="共 {count:,} 条失败记录，此处涵盖 {shown:,} 条，完整记录见 failures 表。",
)


def notes_of(contents: Contents) -> list[str]:
    """All but the verdict on the baseline, which the documents put in their own words. A warning is a `Caution`."""
    run, summary = contents.run, contents.run.summary
    notes = [note for note in run.notes if note not in run.verdict[:1]]
    for view in contents.views[:1]:
        if (winner := models_in_order(run)[0]) != view.models[0] and len(run.ranking):
            notes.insert(0, STAND_IN.format(winner=winner, series=view.name, model=view.models[0]))
    if contents.compares:
        return notes
    if 0 < summary.forecasts < summary.series:
        notes.insert(0, SOME_MISSING.format(missing=summary.series - summary.forecasts, count=summary.series))
    # With one model, neither its name at the head of a note nor a note on the ranking says anything.
    named = summary.remarks.notes(summary.series)
    bare = Remarks(
        {
            (w.capitalised(text) if isinstance(text, Text) else text, ""): found
            for (text, _), found in summary.remarks.found.items()
        }
    )
    ranking = [note for note in run.verdict if not isinstance(note, Caution)]
    return [note for note in notes if note not in named and note not in ranking] + bare.notes(summary.series)


def bullets_of(notes: Sequence[str], title: str = "", most: int = NOTES_LISTED) -> list[Bullets]:
    """As whole sentences. None where there are no notes."""
    items = [_sentence(note) for note in notes[:most]] + [AND_MORE.format(len(notes) - most)] * (len(notes) > most)
    return [Bullets(items, "cautions" if isinstance(notes[0], Caution) else "notes", title)] if notes else []


def failures_table(run: Run) -> Table:
    """One line for all the windows in which a model failed on a series for the same reason."""
    found, count = first_failures(run), run.summary.failures
    groups: dict[tuple[str, str, str], list[str | None]] = {}
    for series, model, reason, cutoff in found[["series", "model", "reason", "cutoff"]].to_numpy().tolist():
        if (series, model, reason) in groups or len(groups) < FAILURES_LISTED:
            groups.setdefault((series, model, reason), []).append(cutoff if isinstance(cutoff, str) else None)
    rows = [
        [Marked(series), Marked(model), Marked(_where(cutoffs), "words"), Marked(reason, "prose")]
        for (series, model, reason), cutoffs in groups.items()
    ]
    shown = sum(map(len, groups.values()))
    caption = SOME_FAILURES.format(shown=shown, count=count) if shown < count else ""
    return Table(FAILURE_HEADS, rows, Text("What failed, and why", zh="失败的预测及原因"), caption, sheet=FAILURES)


def _sentence(note: str) -> Text:
    text = joined([note])
    return Text(text.rstrip(".") + ".", zh=text.zh.rstrip("。.") + "。")


def _where(cutoffs: list[str | None]) -> str:
    tested = [cutoff for cutoff in cutoffs if cutoff is not None]
    windows = [BACKTESTS.format(count=len(tested))] if len(tested) > 1 else [BACKTEST.format(cutoff=c) for c in tested]
    return joined([*[FINAL] * (None in cutoffs), *windows])
