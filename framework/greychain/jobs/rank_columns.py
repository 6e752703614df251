"""Ranking columns that were made elsewhere by their grey relational degree to a reference."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from greychain.basics.errors import ConfigError, DataError, suggestion
from greychain.config.experiment import RankSpec
from greychain.evaluation.scoring import other_scalings, shown_metrics
from greychain.evaluation.verdict import disagreements
from greychain.reading.read import read_columns
from greychain.reading.spec import FORECASTING_KEYS, DataSpec
from greychain.stages.scores import Comparison, Metric

SHAPE_DEGREES = ("absolute", "relative", "synthetic")


def rank_columns(
    source: Any, reference: str, spec: DataSpec, *, scale: str, rho: float, degree: str, theta: float
) -> tuple[pd.DataFrame, list[str]]:
    if degree not in ("deng", *SHAPE_DEGREES):
        raise ConfigError(f"unknown degree '{degree}'. {suggestion(degree, ('deng', *SHAPE_DEGREES))}")
    if unused := spec.model_fields_set.intersection(FORECASTING_KEYS):
        raise ConfigError(
            f"`{min(unused)}` is for forecasting, and means nothing to a ranking of columns: leave it out"
        )
    rank = RankSpec.parse({"scale": scale, "rho": rho})
    shapes = {f"{name}_degree": Metric.parse(f"{name}_degree") for name in SHAPE_DEGREES}
    shapes["synthetic_degree"] = Metric.parse({"use": "synthetic_degree", "theta": theta})
    names, comparison, notes = _comparison(source, str(reference), spec)
    with np.errstate(all="ignore"):
        metrics = shown_metrics(rank) | shapes | other_scalings(rank)
        values = {name: metric.score(comparison)[0] for name, metric in metrics.items()}
    if degree != "deng":
        values["grey_degree"] = values[f"{degree}_degree"]
        notes.append(f"The {degree} degree compares shapes and ignores level: it suits factors, not forecasts")
    if degree == "deng" and len(names) == 1:
        notes.append("Deng's degree compares candidates with each other, so a lone one has none")
    elif np.isnan(values["grey_degree"]).any():
        raise DataError("a column cannot be scaled, as that divides by zero: choose another scale or degree")

    table = pd.DataFrame({"model": names, **{name: values[name] for name in (*shown_metrics(rank), *shapes)}})
    table = table.sort_values(["grey_degree", "rmse"], ascending=[False, True], kind="stable", ignore_index=True)
    table.insert(0, "rank", np.arange(1, len(names) + 1))
    if degree == "deng":
        notes += disagreements(names, table["model"].iloc[0], values, by_degree=True)
    return table, notes


def _comparison(source: Any, reference: str, spec: DataSpec) -> tuple[list[str], Comparison, list[str]]:
    columns, read_notes = read_columns(source, spec)
    matches = [name for name in columns if name.strip().casefold() == reference.strip().casefold()]
    if reference not in columns and len(matches) != 1:
        raise DataError(
            f"there is no column of numbers '{reference}' to be the reference. {suggestion(reference, columns)}"
        )
    reference = reference if reference in columns else matches[0]
    names = [name for name in columns if name != reference]
    if not names:
        raise DataError(f"there is nothing to rank: add columns of numbers beside '{reference}'")
    table = np.array([columns[name] for name in (reference, *names)])
    whole, notes = np.isfinite(table).all(axis=0), list(read_notes)
    if not whole.any():
        raise DataError("no row has a value in every column: fill in or remove the columns with blanks")
    if not whole.all():
        notes.append(f"{(~whole).sum()} of {len(whole)} rows have a blank, and were left out for every column")
    actual, forecasts = table[:1, whole], table[None, 1:, whole]
    change = np.abs(np.diff(actual)).mean() if whole.sum() > 1 else 0.0
    return names, Comparison.of(actual, forecasts, np.full(actual.shape, change or np.nan)), notes
