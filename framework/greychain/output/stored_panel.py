"""A panel as JSON, for the `run.json` of data that no file holds."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from greychain.basics.errors import ConfigError
from greychain.basics.text import Caution, Text, in_language
from greychain.panel.calendar import Calendar
from greychain.panel.panel import Panel

WHOLE_ARRAYS = ("offsets", "lengths", "starts", "calendar_index")
INPUTS = ("drivers", "weather")
LABELS = ("holidays", "title", "unit")
SINCE_FORMAT_1: dict[str, Any] = {"weather": {}, "keys": {}, "groups": None, "holidays": None, "title": "", "unit": ""}

DAMAGED = Text(
    "the data in this run.json are damaged: use an unedited copy, or run the experiment again",
    zh="此 run.json 中的数据已损坏：请使用未经修改的副本，或重新运行该实验",
)


def stored(panel: Panel) -> dict[str, Any]:
    return {
        "names": panel.names.tolist(),
        **{key: getattr(panel, key).tolist() for key in WHOLE_ARRAYS},
        "calendars": [{key: np.asarray(value).item() for key, value in asdict(one).items()} for one in panel.calendars],
        "values": _numbers(panel.values),
        **{key: {name: _numbers(column) for name, column in getattr(panel, key).items()} for key in INPUTS},
        "keys": {name: column.tolist() for name, column in panel.keys.items()},
        "groups": None if panel.groups is None else panel.groups.tolist(),
        **{key: getattr(panel, key) for key in LABELS},
        "problems": {str(series): _stored_text(problem) for series, problem in panel.problems.items()},
        "notes": [_stored_text(note) for note in panel.notes],
    }


def restored(content: Any) -> Panel:
    try:
        content = SINCE_FORMAT_1 | content
        fields: dict[str, Any] = {
            **{key: np.array(content[key], dtype=np.int64) for key in WHOLE_ARRAYS},
            **{key: _columns(content[key], float) for key in INPUTS},
            **{key: content[key] for key in LABELS},
        }
        panel = Panel(
            names=np.array(content["names"], dtype=object),
            values=np.array(content["values"], dtype=float),
            calendars=tuple(Calendar(**calendar) for calendar in content["calendars"]),
            keys=_columns(content["keys"], object),
            groups=None if content["groups"] is None else np.array(content["groups"], dtype=np.int64),
            problems={int(series): _text(problem) for series, problem in content["problems"].items()},
            notes=tuple(map(_text, content["notes"])),
            **fields,
        )
        by_row = [panel.values, *panel.drivers.values(), *panel.weather.values()]
        by_series = [panel.offsets[1:], panel.lengths, panel.starts, *panel.keys.values(), panel.groups]
        if {*map(len, by_row)} == {panel.offsets[-1]} and all(a is None or len(a) == len(panel) for a in by_series):
            return panel
    except (KeyError, TypeError, ValueError, AttributeError, IndexError):
        pass
    raise ConfigError(DAMAGED)


def _numbers(values: Any) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _columns(columns: Mapping[str, Any], dtype: type) -> dict[str, Any]:
    return {name: np.array(column, dtype=dtype) for name, column in columns.items()}


def _stored_text(text: str) -> dict[str, Any]:
    return {"en": text, "zh": in_language(text, "zh"), "warning": isinstance(text, Caution)}


def _text(content: Any) -> str:
    """Format 1 has only the English."""
    if isinstance(content, str):
        return content
    return (Caution if content["warning"] else Text)(content["en"], zh=content["zh"])
