"""Panels in a form that a test can write out: `{"north": "2010..2012: 5 _ 7"}`, where `_` is a gap."""

import numpy as np

from greychain.basics.text import Caution
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec


def written_out(panel):
    lines = {}
    for series, name in enumerate(panel.names):
        if series in panel.problems:
            lines[name] = f"! {panel.problems[series]}"
            continue
        values = panel.history(series)
        first, last = panel.calendar(series).labels(panel.starts[series] + np.array([0, len(values) - 1]))
        lines[name] = f"{first}..{last}: " + " ".join("_" if np.isnan(one) else f"{one:.12g}" for one in values)
    return lines


def read_object(source, **keys):
    return written_out(read_panel(DataSpec(**keys), source))


def noted(panel, words):
    return any(words in note for note in panel.notes)


def warned(panel, words):
    return any(words in note for note in panel.notes if isinstance(note, Caution))


def yearly(*columns):
    rows = enumerate(zip(*(column.split() for column in columns), strict=True), 2011)
    return "\n".join([",".join(["year", *"abcd"[: len(columns)]]), *(",".join([str(y), *row]) for y, row in rows)])
