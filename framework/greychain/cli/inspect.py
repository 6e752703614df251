"""`greychain inspect`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from greychain.cli.console import AsJson, print_json, say, show_table
from greychain.cli.data_flags import DataFile, with_data_flags

if TYPE_CHECKING:
    from greychain.panel.panel import Panel

SERIES_SHOWN = 40
PERIODS_SHOWN = 30


@with_data_flags()
def inspect(file: DataFile, data: dict[str, Any], as_json: AsJson = False) -> None:
    """Show how a data file is read: its series, their periods and gaps, and every assumption."""
    from greychain.jobs.request import data_spec
    from greychain.reading.read import read_panel
    from greychain.reading.survey import findings, listed

    spec = data_spec({**data, "path": file})
    panel = read_panel(spec)
    notes = [*panel.notes, *findings(panel, spec)]
    if as_json:
        print_json({"series": [listed(panel, series) for series in range(len(panel))], "notes": notes})
        return
    _show(panel)
    if notes:
        say("\nNotes")
    for note in notes[: len(panel.notes) + SERIES_SHOWN]:
        say(f"  - {note}")
    if (more := len(notes) - len(panel.notes) - SERIES_SHOWN) > 0:
        say(f"  ... and {more:,} more. --json lists them all.")


def _show(panel: Panel) -> None:
    from greychain.reading.survey import overview, periods_table

    show_table(overview(panel, SERIES_SHOWN), f"{len(panel):,} series")
    if len(panel) > SERIES_SHOWN:
        say(f"  ... and {len(panel) - SERIES_SHOWN:,} more. --select NAME shows one, and --json all.")
    if len(panel) == 1 and panel.lengths[0]:
        say()
        show_table(periods_table(panel, PERIODS_SHOWN))
