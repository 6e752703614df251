"""Ranking columns that were made elsewhere by their grey relational degree to a reference."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.errors import ConfigError, DataError, suggestion
from greychain.basics.text import Caution, Text
from greychain.config.experiment import RankSpec
from greychain.evaluation.scoring import ALWAYS_SHOWN, DEGREE, SCALED, exploding, other_scalings, scored, shown_metrics
from greychain.evaluation.series_notes import listing
from greychain.evaluation.verdict import EXPLODED, disagreements
from greychain.reading.read import read_columns
from greychain.reading.spec import FORECASTING_KEYS, DataSpec
from greychain.registry.registry import registry
from greychain.stages.scores import Comparison, Metric

SHAPE_DEGREES = ("absolute_degree", "relative_degree", "synthetic_degree")
USUAL = {"scale": "none", "rho": 0.5, "theta": 0.5}
OTHER_SIZE = 2  # a column that is never within this factor of the reference is no forecast of it
STEADY = 100  # unless its ratio to the reference swings by more than this: then it has exploded

UNKNOWN = Text(
    "unknown degree '{name}'. {hint} A plugin's degree is a metric with `higher_is_better = True`.",
    zh="未知的关联度“{name}”。{hint}插件提供的关联度须是设有 `higher_is_better = True` 的 metric。",
)
FOR_FORECASTING = Text(
    "`{key}` is for forecasting, and means nothing to a ranking of columns: leave it out",
    zh="`{key}` 用于预测，对各列的排序没有意义：请去掉",
)
NO_REFERENCE = Text(
    "there is no column of numbers '{name}' to be the reference. {hint}",
    zh="没有名为“{name}”的数值列可作参考序列。{hint}",
)
NOTHING_TO_RANK = Text(
    "there is nothing to rank: add columns of numbers beside '{name}'",
    zh="没有可排序的列：请在“{name}”之外再加入数值列",
)
NO_WHOLE_ROW = Text(
    "no row has a value in every column: fill in or remove the columns with blanks",
    zh="没有哪一行在各列都有数值：请补全或删除含空白的列",
)
UNDEFINED = Text(
    "this degree is undefined for a column, as when scaling it divides by zero: choose another scale or degree",
    zh="某一列的关联度无定义（例如无量纲化时除数为零）：请改用其他 scale 或 degree",
)
BLANKS = Text(
    "{blank} of {rows} rows have a blank, and were left out for every column",
    zh="{rows} 行中有 {blank} 行含空白，各列均未计入这些行",
)
SHAPES = Text(
    "The {name} degree compares shapes and ignores level: it suits factors, not forecasts",
    zh="{name} 关联度只比较形状、不考虑水平：适用于因素分析，不适用于比较预测",
)
LONE = Text(
    "Deng's degree compares candidates with each other, so a lone one has none",
    zh="邓氏关联度是各候选列之间的相对比较，只有一列时无法计算",
)
OTHER_UNITS = Caution(
    "{names} and '{reference}' seem to be in different units, so this order reflects their sizes, not how they move "
    "together. For factors use `--scale mean` or `--scale initial` with Deng's degree, or `--degree relative`",
    zh="{names} 与“{reference}”的量纲似乎不同，因此这一排序反映的是数值大小，而非变化趋势是否一致。"
    "做因素分析请对邓氏关联度使用 `--scale mean` 或 `--scale initial`，或改用 `--degree relative`",
)
NO_ERRORS = Text(
    "Forecast errors mean nothing between different units, and are left out",
    zh="量纲不同时，各项预测误差没有意义，已略去",
)


def rank_columns(
    source: Any, reference: str, spec: DataSpec, *, scale: str, rho: float, degree: str, theta: float
) -> tuple[pd.DataFrame, list[str]]:
    """The table, best first, and the notes. Any warning about the order is the first of them."""
    if unused := spec.model_fields_set.intersection(FORECASTING_KEYS):
        raise ConfigError(FOR_FORECASTING.format(key=min(unused)))
    rank, options = RankSpec.parse({"scale": scale, "rho": rho}), {"scale": scale, "rho": rho, "theta": theta}
    chosen = _degree(degree, options)
    shown = (
        shown_metrics(rank) | {DEGREE: chosen} | {name: _degree(f"builtin:{name}", options) for name in SHAPE_DEGREES}
    )
    names, comparison, notes = _comparison(source, str(reference), spec)
    with np.errstate(all="ignore"):
        foreign = _in_other_units(comparison)
        misled = foreign.any() and _sees_units(chosen, comparison, foreign)
        are_forecasts = 2 * foreign.sum() < len(names)
        exploded = exploding(comparison, comparison.actual[:, 0])[0] & (misled | ~foreign)
        exploded &= are_forecasts and not chosen.ignores_level
        values = {
            name: row[0] for name, row in scored(shown | other_scalings(rank), comparison, exploded[None]).items()
        }
    for name in ALWAYS_SHOWN:
        values[name][foreign if are_forecasts else slice(None)] = np.nan

    if chosen.name == DEGREE and (~exploded).sum() == 1:
        values[DEGREE][:] = np.nan
        notes.append(LONE)
    elif np.isnan(values[DEGREE]).any():
        raise DataError(UNDEFINED)
    order = np.lexsort([values["rmse"], -values[DEGREE], exploded])
    columns = {"rank": np.arange(1, len(names) + 1), "model": names[order]}
    table = pd.DataFrame(columns | {name: values[name][order] for name in shown})

    notes += [NO_ERRORS] * bool(foreign.any()) + [SHAPES.format(name=degree)] * chosen.ignores_level
    if chosen.name == DEGREE:
        if foreign.any():
            values.pop(f"{SCALED}none", None)
        rivals = {name: row[~exploded] for name, row in values.items()}
        notes += disagreements(names[~exploded].tolist(), names[order[0]], rivals, by_degree=True)
    warnings = [OTHER_UNITS.format(names=listing(names[foreign].tolist()), reference=reference)] * bool(misled)
    warnings += [EXPLODED.format(models=listing(names[exploded].tolist()))] * bool(exploded.any())
    return table, [*warnings, *notes]


def _degree(name: str, options: dict[str, Any]) -> Metric:
    """Any metric for which higher is better. It gets those of the options that it has, where they were changed."""
    for full in [f"builtin:{DEGREE}"] if name == "deng" else [f"{name}_degree", str(name)]:
        if (found := registry().find("metric", full)) and found.item.higher_is_better:
            given = {
                key: options[key] for key in USUAL if key in found.item.model_fields and options[key] != USUAL[key]
            }
            return Metric.parse({"use": full, **given})
    known = [entry.name for entry in registry().entries() if entry.kind == "metric" and entry.item.higher_is_better]
    short = ["deng" if one == DEGREE else one.removesuffix("_degree") for one in known]
    raise ConfigError(UNKNOWN.format(name=name, hint=suggestion(str(name), short)))


def _in_other_units(comparison: Comparison) -> NDArray[np.bool_]:
    ratios = np.abs(comparison.forecasts[0] / np.where(comparison.actual[0] == 0, np.nan, comparison.actual[0]))
    least, most = np.fmin.reduce(ratios, axis=1), np.fmax.reduce(ratios, axis=1)
    foreign: NDArray[np.bool_] = (least > OTHER_SIZE) & (most < STEADY * least) | (most > 0) & (most < 1 / OTHER_SIZE)
    return foreign


def _sees_units(degree: Metric, comparison: Comparison, foreign: NDArray[np.bool_]) -> bool:
    """Whether the degrees would change with the unit of those columns."""
    converted = replace(comparison, forecasts=comparison.forecasts * np.where(foreign, 8, 1)[:, None])
    return not np.allclose(degree.score(converted), degree.score(comparison), rtol=1e-9, atol=0, equal_nan=True)


def _comparison(source: Any, reference: str, spec: DataSpec) -> tuple[NDArray[np.object_], Comparison, list[str]]:
    columns, read_notes = read_columns(source, spec)
    matches = [name for name in columns if name.strip().casefold() == reference.strip().casefold()]
    if reference not in columns and len(matches) != 1:
        raise DataError(NO_REFERENCE.format(name=reference, hint=suggestion(reference, columns)))
    reference = reference if reference in columns else matches[0]
    names = [name for name in columns if name != reference]
    if not names:
        raise DataError(NOTHING_TO_RANK.format(name=reference))
    table = np.array([columns[name] for name in (reference, *names)])
    whole, notes = np.isfinite(table).all(axis=0), list(read_notes)
    if not whole.any():
        raise DataError(NO_WHOLE_ROW)
    if not whole.all():
        notes.append(BLANKS.format(blank=(~whole).sum(), rows=len(whole)))
    actual, forecasts = table[:1, whole], table[None, 1:, whole]
    change = np.abs(np.diff(actual)).mean() if whole.sum() > 1 else 0.0
    comparison = Comparison.of(actual, forecasts, np.full(actual.shape, change or np.nan))
    return np.array(names, dtype=object), comparison, notes
