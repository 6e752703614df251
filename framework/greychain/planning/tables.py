"""A plan's arrays as long tables, ordered by series, model, scenario and time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from greychain.planning.timeline import Ints
from greychain.stages.batch import Array

AXES = ("series", "model", "scenario", "period")


class Piece(NamedTuple):
    series: Ints
    periods: list[str]
    columns: dict[str, Array]
    """Each spreads to (series, models, scenarios, periods)."""


def long_table(pieces: list[Piece], names: Mapping[str, Any], columns: list[str], required: str) -> pd.DataFrame:
    """A row wherever the column `required` has a number. `names` has those along each of the first three axes."""
    found: dict[str, list[Any]] = {
        name: [np.empty(0, dtype=int if name in AXES else float)] for name in (*AXES, *columns)
    }
    periods: list[str] = []
    for piece in pieces:
        kept = ~np.isnan(piece.columns[required])
        rows, models, scenarios, steps = np.nonzero(kept)
        places = dict(zip(AXES, (piece.series[rows], models, scenarios, steps + len(periods)), strict=True))
        for name, parts in found.items():
            parts.append(places[name] if name in AXES else np.broadcast_to(piece.columns[name], kept.shape)[kept])
        periods += piece.periods
    order = np.argsort(np.concatenate(found["series"]), kind="stable")
    table: dict[str, Any] = {name: np.concatenate(found[name])[order] for name in columns}
    for name, words in {**names, "period": periods}.items():
        if name in table:
            text = pd.Index(words, dtype=str).array
            table[name] = text.take(table[name]) if len(words) else np.full(len(order), None)
    return pd.DataFrame(table, copy=False)
