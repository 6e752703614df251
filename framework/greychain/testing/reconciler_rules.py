"""The rules for a reconciler, which is tried on made-up hierarchies."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array
from greychain.stages.mistakes import reason_for
from greychain.stages.reconciling import Hierarchy
from greychain.testing.common_rules import DIFFERENT, HOLDS, MISSHAPEN
from greychain.testing.runs import Subject, alike
from greychain.testing.samples import SHORT
from greychain.testing.stating import ON_SAMPLE, in_chinese

CALL = "reconcile(...)"
UNIT = 2.0**30

BY_UNIT = Text("the result changes with the unit", zh="结果随计量单位而变")
BY_ORDER = Text("the result changes with the order of the parts", zh="结果随各分项的顺序而变")


def hierarchies() -> dict[str, Hierarchy]:
    crossed = [[1, 1, 1, 1], [1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
    return {
        Text("four parts of one total", zh="一个总量下的四个分项"): _made([120, 35, 480, 90], crossed[:1]),
        Text("subtotals that cross", zh="相互交叉的小计"): _made([120, 35, 480, 90], crossed),
        Text("a part that is always zero", zh="一个始终为零的分项"): _made([120, 0], [[1, 1]]),
        Text("forecasts with no variance", zh="方差为零的预测"): _made([120, 35], [[1, 1]], spread=0.0),
        Text("a lone part", zh="唯一的分项"): _made([120], [[1]]),
    }


@in_chinese("它对各种层级都能给出结果，且不改写输入（数组是只读的）。")
def runs(subject: Subject) -> Iterator[str]:
    """It works on any hierarchy, without writing to its arrays, which are read-only."""
    for label, hierarchy in hierarchies().items():
        try:
            _reconciled(subject, hierarchy)
        except Exception as error:
            yield ON_SAMPLE.format(sample=label, problem=reason_for(error))


@in_chinese("它只返回各分项的预测，形状为 (分项数, 预测期)。")
def shapes(subject: Subject) -> Iterator[str]:
    """It returns the parts' forecasts alone, of shape (parts, horizon)."""
    for label, hierarchy in hierarchies().items():
        if (found := _reconciled(subject, hierarchy).shape) != (wanted := hierarchy.parts.shape):
            yield ON_SAMPLE.format(sample=label, problem=MISSHAPEN.format(name=CALL, found=found, wanted=wanted))


@in_chinese("结果均为有限值，即使某个方差或某个分项为零。")
def finite(subject: Subject) -> Iterator[str]:
    """The results are finite, even where a variance or a part is zero."""
    for label, hierarchy in hierarchies().items():
        parts = _reconciled(subject, hierarchy)
        if (bad := parts[~np.isfinite(parts)]).size:
            yield ON_SAMPLE.format(sample=label, problem=HOLDS.format(name=CALL, value=bad[0]))


@in_chinese("同样的输入得到同样的结果。")
def repeatable(subject: Subject) -> Iterator[str]:
    """The same input gives the same result."""
    for label, hierarchy in hierarchies().items():
        if not np.array_equal(_reconciled(subject, hierarchy), _reconciled(subject, hierarchy), equal_nan=True):
            yield ON_SAMPLE.format(sample=label, problem=DIFFERENT.format(name=CALL))


@in_chinese("结果与计量单位及各分项的顺序无关。")
def unit_and_order_free(subject: Subject) -> Iterator[str]:
    """The result depends on neither the unit nor the order of the parts."""
    for label, given in hierarchies().items():
        parts, arrays = _reconciled(subject, given), {k: v for k, v in vars(given).items() if k != "members"}
        scaled = {key: array * UNIT ** (2 if key.endswith("variance") else 1) for key, array in arrays.items()}
        if not alike(_reconciled(subject, replace(given, **scaled)) / UNIT, parts):
            yield ON_SAMPLE.format(sample=label, problem=BY_UNIT)
        turned = {key: array[::-1] for key, array in arrays.items() if not key.startswith("total")}
        if not alike(_reconciled(subject, replace(given, members=given.members[:, ::-1], **turned))[::-1], parts):
            yield ON_SAMPLE.format(sample=label, problem=BY_ORDER)


def _made(sizes: list[int], membership: list[list[int]], spread: float = 0.03) -> Hierarchy:
    from scipy.sparse import csr_array

    members, levels = np.array(membership, dtype=float), np.array(sizes, dtype=float)[:, None]
    parts = levels * np.linspace(1.02, 1.06, len(sizes))[:, None] ** np.arange(1, SHORT + 1)
    totals = (members @ parts) * np.linspace(1.04, 0.98, len(members))[:, None]
    arrays = {
        "parts": parts,
        "totals": totals,
        "part_variance": (spread * levels) ** 2,
        "total_variance": (spread / 2 * totals[:, :1]) ** 2,
        "history": levels,
    }
    for array in arrays.values():
        array.flags.writeable = False
    return Hierarchy(members=csr_array(members), **arrays)


def _reconciled(subject: Subject, hierarchy: Hierarchy) -> Array:
    with np.errstate(all="ignore"):
        return np.array(subject.stage.reconcile(hierarchy), dtype=float)
