"""`greychain inspect`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from greychain.basics.text import Caution, Text, joined
from greychain.cli.console import AsJson, described, print_json, say, show_table
from greychain.cli.data_flags import DataFile, with_data_flags

if TYPE_CHECKING:
    from greychain.panel.panel import Panel

SERIES_SHOWN = 40
PERIODS_SHOWN = 30
_HELP = Text(
    "Show how a data file is read: its series, their periods and gaps, and every assumption.",
    zh="显示数据文件的读取结果：各序列及其时间、缺失，以及读取时的每项假设。",
)
_SERIES = Text("{count:,} series", zh="{count:,} 个序列")
_NOTES = Text("\nNotes", zh="\n说明")
_WARNINGS = Text("\nWarnings", zh="\n警告")
_MORE_SERIES = Text(
    "  ... and {count:,} more. --select NAME shows one, and --json all.",
    zh="  ……另有 {count:,} 个。--select NAME 显示其中一个，--json 显示全部。",
)
_MORE_NOTES = Text("  ... and {count:,} more. --json lists them all.", zh="  ……另有 {count:,} 条，可用 --json 查看。")


@with_data_flags()
@described(_HELP)
def inspect(file: DataFile, data: dict[str, Any], as_json: AsJson = False) -> None:
    from greychain.jobs.request import data_spec
    from greychain.reading.read import read_panel
    from greychain.reading.survey import findings, listed

    spec = data_spec({**data, "path": file})
    panel = read_panel(spec)
    found = findings(panel, spec)
    notes = [*panel.notes, *found]
    if as_json:
        print_json({"series": [listed(panel, series) for series in range(len(panel))], "notes": notes})
        return
    _show(panel)
    for heading, warns in ((_NOTES, False), (_WARNINGS, True)):
        if chosen := [note for note in (*panel.notes, *found[:SERIES_SHOWN]) if isinstance(note, Caution) == warns]:
            say(joined([heading, *chosen], "\n  - ", "\n  - "))
    if len(found) > SERIES_SHOWN:
        say(_MORE_NOTES.format(count=len(found) - SERIES_SHOWN))


def _show(panel: Panel) -> None:
    from greychain.reading.survey import overview, periods_table

    show_table(overview(panel, SERIES_SHOWN), _SERIES.format(count=len(panel)))
    if len(panel) > SERIES_SHOWN:
        say(_MORE_SERIES.format(count=len(panel) - SERIES_SHOWN))
    if len(panel) == 1 and panel.lengths[0]:
        say()
        show_table(periods_table(panel, PERIODS_SHOWN))
