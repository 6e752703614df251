"""The reading, set out for the page's second step."""

from __future__ import annotations

from typing import Any, get_args

import numpy as np

from greychain.app.drafts import drafts, last_year, models, recent_growth, year_ends
from greychain.app.messages import messages
from greychain.app.roles import panel_of, roles_of, spec_of, unit_of
from greychain.app.work import Role, Work
from greychain.basics.errors import DataError
from greychain.panel.panel import Panel
from greychain.reading.survey import findings

MOST_ROWS = 200
MOST_POINTS = 240
OF_COLUMNS = ("forecast", "driver", "weather", "ignore")
OF_SERIES = ("forecast", "total", "peak", "ignore")


def sheet(work: Work, lang: str) -> dict[str, Any]:
    spec = spec_of(work)
    panel, (columns, members) = panel_of(spec), roles_of(work)
    roles = columns | members
    peak, total = work.holder("peak"), work.holder("total")
    names = [name for name in panel.names.tolist() if name != peak]
    lead = int(np.argmax(panel.names == total) if total in names else np.argmax(panel.lengths > 0))
    ends = year_ends(panel, lead)
    sources = [panel, *_every_series(work, roles)]
    rows = [
        {
            "name": name,
            "role": role,
            "roles": OF_SERIES if name in members else OF_COLUMNS if members else get_args(Role),
            **next(filter(None, (_glance(source, name) for source in sources)), {}),
        }
        for name, role in list(roles.items())[:MOST_ROWS]
    ]
    return {
        "data": work.data,
        "sums": work.sums,
        "title": panel.title,
        "unit": unit_of(work),
        "frequency": panel.calendar(lead).frequency,
        "rows": rows,
        "more": len(roles) - len(rows),
        "series": names[:MOST_ROWS],
        "count": len(names),
        "notes": messages([*panel.notes, *findings(panel, spec)]),
        "ends": list(ends.items()),
        "first_whole_year": next((year for year in ends if year != last_year(panel, lead)), None),
        "drivers": list(recent_growth(panel, lead).items()),
        "drafts": {job: draft.model_dump() for job, draft in drafts(panel, lead, lang).items()},
        "models": models(),
    }


def _every_series(work: Work, roles: dict[str, str]) -> list[Panel]:
    """So that those left out can be seen too."""
    if "ignore" not in roles.values():
        return []
    try:
        return [panel_of(spec_of(work, select=[], **({} if work.data.get("select") else {"value": []})))]
    except DataError:
        return []


def _glance(panel: Panel, name: str) -> dict[str, Any] | None:
    """A series' span and its newest values; a driver's, as the first series has them."""
    inputs = panel.drivers | panel.weather
    if name in inputs:
        series, values = 0, inputs[name][: panel.offsets[1]]
    elif (found := np.flatnonzero(panel.names == name)).size:
        series, values = int(found[0]), panel.history(int(found[0]))
    else:
        return None
    if not (known := np.flatnonzero(np.isfinite(values))).size:
        return None
    span = panel.calendar(series).labels(panel.starts[series] + known[[0, -1]])
    return {"span": span, "values": values[known[0] : known[-1] + 1][-MOST_POINTS:].tolist()}
