"""What was read, set out for a person to check."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from greychain.panel.panel import Panel
from greychain.reading.names import some
from greychain.reading.spec import DataSpec, option

_GAPS_BECOME = {
    "error": f"It cannot be forecast until you fill them in or set {option('gaps', 'interpolate')}.",
    "interpolate": "They will be interpolated.",
    "keep": "They will stay gaps.",
}


def listed(panel: Panel, series: int) -> dict[str, Any]:
    """A series in full, with None for a gap."""
    values = panel.history(series)
    return {
        "name": panel.names[series],
        "periods": panel.calendar(series).labels(panel.starts[series] + np.arange(len(values))),
        "values": np.where(np.isnan(values), np.array(None), values).tolist(),
    }


def findings(panel: Panel, spec: DataSpec) -> list[str]:
    """The drivers, and each series that has a fault or gaps."""
    found = [f"Drivers: {some(list(panel.drivers), 20)}."] if panel.drivers else []
    found += [f"'{panel.names[series]}' cannot be forecast. {problem}" for series, problem in panel.problems.items()]
    blank = np.flatnonzero(np.isnan(panel.values))
    for series in np.unique(np.searchsorted(panel.offsets, blank, side="right") - 1).tolist():
        gaps = np.flatnonzero(np.isnan(panel.history(series)))
        if len(gaps) and series not in panel.problems:
            periods = some(panel.calendar(series).labels(panel.starts[series] + gaps[:5]), total=len(gaps))
            found.append(f"'{panel.names[series]}' has gaps: {periods}. {_GAPS_BECOME[spec.gaps]}")
    return found


def overview(panel: Panel, most: int) -> pd.DataFrame:
    """A row for each of the first series."""
    rows = []
    for series in range(min(len(panel), most)):
        values, calendar = panel.history(series), panel.calendar(series)
        gaps = int(np.isnan(values).sum())
        row = {"series": panel.names[series], "values": len(values) - gaps, "gaps": gaps}
        if len(values):
            first, last = calendar.labels(panel.starts[series] + np.array([0, len(values) - 1]))
            row |= {"frequency": calendar.frequency, "season": calendar.season}
            row |= {"from": first, "first": _as_read(values[0]), "to": last, "last": _as_read(values[-1])}
        rows.append(row)
    columns = ["series", "frequency", "season", "values", "gaps", "from", "first", "to", "last"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def periods_table(panel: Panel, most: int) -> pd.DataFrame:
    """The first series period by period, with its drivers. A long one loses its middle."""
    span = int(panel.offsets[1])
    rows = np.arange(span) if span <= most else np.r_[: most // 3, span - most // 3 : span]
    columns = [[_as_read(value) for value in column[rows]] for column in (panel.values, *panel.drivers.values())]
    lines = list(zip(panel.calendar(0).labels(panel.starts[0] + rows), *columns, strict=True))
    if span > most:
        lines.insert(most // 3, ("...", *[""] * len(columns)))
    return pd.DataFrame(lines, columns=["period", panel.names[0], *panel.drivers], dtype=object)


def _as_read(value: float) -> str | None:
    """Not rounded for show, so that it can be checked against the file."""
    return None if np.isnan(value) else f"{value:.15g}"
