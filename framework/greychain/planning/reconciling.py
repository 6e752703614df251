"""Making a block's parts and totals add up, for each model and scenario."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import FitError, GreychainError
from greychain.basics.text import Caution, Text
from greychain.evaluation.series_notes import OF_MODELS
from greychain.panel.panel import Panel
from greychain.planning.block import Block
from greychain.planning.hierarchy import Tree
from greychain.planning.naming import some
from greychain.planning.timeline import window
from greychain.stages.batch import Array
from greychain.stages.reconciling import Hierarchy, Reconciler

PART_FAILED = Caution(
    "some parts have no forecast ({parts}), so the rest cannot add up to {totals}. Those totals keep their own "
    "forecasts, where they have any: mend the parts, or leave them out with `data.select`",
    zh="部分分项没有预测值（{parts}），其余分项无法与 {totals} 相加吻合。这些合计如有自身的预测值则予以保留："
    "请修正这些分项，或用 `data.select` 将其排除",
)
TOTAL_FAILED = Caution(
    "{totals} could not be forecast alone, and so the forecast and its bounds are the sums of the parts'",
    zh="{totals} 无法单独预测，其预测值和区间上下限均为各分项之和",
)
BAD_RESULT = Text(
    "the reconciler {name} must return finite forecasts of the parts, of shape {shape}: mend it, or use `weighted`",
    zh="协调方法 {name} 必须返回各分项的有限预测值，形状为 {shape}：请修正它，或改用 `weighted`",
)
CRASHED = Text(
    "the reconciler {name} failed ({error}): mend it, or use `weighted`",
    zh="协调方法 {name} 出错（{error}）：请修正它，或改用 `weighted`",
)


def reconcile(block: Block, tree: Tree, method: Reconciler, panel: Panel, models: Sequence[str]) -> list[str]:
    """Change the block's values, and return the notes. The block holds the whole panel."""
    # A total's gap is filled from its parts, most of which may be known.
    gaps = np.isnan(window(panel, tree.totals, block.first - block.past.shape[1], block.first))
    block.past[tree.totals] = np.where(gaps, summed(tree, block.past), block.past[tree.totals])
    block.floor[tree.totals] = summed(tree, block.floor)  # a part that may be negative can take its totals there
    history = np.nan_to_num(block.past[tree.parts, -block.calendar.season :])
    notes = []
    for model, name in enumerate(models):
        for values in block.values[:, model].swapaxes(0, 1):
            failed = np.isnan(values[:, 0])
            short = tree.members @ failed[tree.parts] > 0
            if (lacking := failed[tree.totals] & ~short).any():
                _sum_up(block, tree, model, values, lacking)
                notes.append((name, TOTAL_FAILED.format(totals=some(panel.names[tree.totals[lacking]]))))
            if not short.any():
                values[tree.parts] = _reconciled(method, tree, values, block.variance[:, model, 0], history)
            elif not failed.all():
                parts, above = panel.names[tree.parts[failed[tree.parts]]], panel.names[tree.totals[short]]
                notes.append((name, PART_FAILED.format(parts=some(parts), totals=some(above))))
    return [OF_MODELS.format(models=name, text=text) for name, text in dict.fromkeys(notes)]


def add_up(block: Block, tree: Tree) -> None:
    """Each total whose parts all have a forecast becomes their sum."""
    sums = summed(tree, block.values)
    block.values[tree.totals] = np.where(np.isnan(sums), block.values[tree.totals], sums)


def summed(tree: Tree, values: Array) -> Array:
    """For each total, the sum of its parts' rows in an array of all the series."""
    sums: Array = tree.members @ values[tree.parts].reshape(len(tree.parts), -1)
    return sums.reshape(-1, *values.shape[1:])


def _sum_up(block: Block, tree: Tree, model: int, values: Array, lacking: NDArray[np.bool_]) -> None:
    """Totals with no forecast of their own take their parts'."""
    rows = tree.totals[lacking]
    values[rows] = summed(tree, values)[lacking]
    unfitted = np.isnan(block.own["forecast"][rows, model, :, :1])
    for column in (*block.own.values(), block.variance):
        column[rows, model] = np.where(unfitted, summed(tree, column[:, model])[lacking], column[rows, model])


def _reconciled(method: Reconciler, tree: Tree, values: Array, variance: Array, history: Array) -> Array:
    arrays = {
        "parts": values[tree.parts],
        "totals": values[tree.totals],
        "part_variance": np.nan_to_num(variance[tree.parts]),
        "total_variance": np.nan_to_num(variance[tree.totals]),
        "history": history,
    }
    for array in arrays.values():
        array.flags.writeable = False
    try:
        parts = np.asarray(method.reconcile(Hierarchy(members=tree.members, **arrays)), dtype=float)
    except GreychainError:
        raise
    except Exception as error:
        raise FitError(CRASHED.format(name=method.name, error=error)) from error
    if parts.shape != arrays["parts"].shape or not np.isfinite(parts).all():
        raise FitError(BAD_RESULT.format(name=method.name, shape=arrays["parts"].shape))
    return parts
