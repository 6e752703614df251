"""Which series are parts, which are totals, and of what."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.errors import suggestion
from greychain.basics.text import Caution, Text
from greychain.config.plan import HierarchySpec
from greychain.panel.panel import Panel
from greychain.planning.naming import JOINT, as_in_data, refusal, some
from greychain.planning.sums import plain_sum
from greychain.planning.timeline import Ints

TOTAL_WORDS = re.compile(r"|all|(.* )?(sub)?total|全[部省市区县国网]|全社会.*|.*[合总總小][计計]", re.IGNORECASE)

NO_KEY = Text(
    "the data have no key column '{name}', with one value for each series. {hint}",
    zh="数据中没有名为“{name}”的分类列（每个序列对应一个取值）。{hint}",
)
OTHER_TOTAL = Text(
    "the data have their own total, {names}, which would be counted twice: name it in `total`, or leave it out with "
    "`data.select`",
    zh="数据中已有合计序列 {names}，会被重复计算：请在 `total` 中写它的名称，或用 `data.select` 将其排除",
)
COUNTED_TWICE = Caution(
    "'{name}' looks like the sum of the other parts, and is counted among them. If it is their total, set "
    "`plan.hierarchy.total: {name}`",
    zh="“{name}”看起来是其余分项之和，却被当作分项计入。如果它就是合计，请设置 `plan.hierarchy.total: {name}`",
)
NO_PARTS = Text(
    "a total needs other series to be its parts: remove `hierarchy`, or read more series",
    zh="合计需要有其他序列作为分项：请去掉 `hierarchy`，或读入更多序列",
)


@dataclass(frozen=True)
class Total:
    name: str
    parts: Ints
    series: int | None = None
    """Its place in the panel; None for one that is to be made."""


@dataclass
class _Keys:
    """A series is a total over each key in which it has no value of its own, as (East, All) is over classes."""

    names: list[str]
    texts: list[NDArray[np.object_]]
    codes: Ints
    """Shape (series, keys): the place of each series' value in `texts`, or -1 where it is a total."""
    is_part: NDArray[np.bool_] = field(init=False)

    def __post_init__(self) -> None:
        self.is_part = self.codes.min(axis=1) >= 0

    def groups(self, fixed: NDArray[np.bool_]) -> tuple[Ints, dict[Any, Ints]]:
        """Each series' number by the `fixed` keys alone, and the parts that have each number."""
        numbers = np.unique(self.codes[:, fixed], axis=0, return_inverse=True)[1].ravel()
        parts = np.flatnonzero(self.is_part)
        return numbers, {number: parts[at] for number, at in pd.Series(parts).groupby(numbers[parts]).indices.items()}

    def above(self, key: int) -> NDArray[np.bool_]:
        """The key, and those that it is nested in."""
        codes = self.codes[self.is_part]
        samples = np.zeros((len(self.texts[key]), codes.shape[1]), dtype=np.int64)
        samples[codes[:, key]] = codes
        nested: NDArray[np.bool_] = (samples[codes[:, key]] == codes).all(axis=0)
        return nested


def totals_of(panel: Panel, spec: HierarchySpec, notes: list[str]) -> list[Total]:
    """The grand total, then the subtotals that the data have, then those that `by` asks for besides."""
    by = list(dict.fromkeys(as_in_data(name, panel.keys) for name in spec.by))
    for name in by:
        if name not in panel.keys:
            raise refusal("hierarchy.by", NO_KEY.format(name=name, hint=suggestion(name, panel.keys)))
    total = spec.total and as_in_data(spec.total, panel.names)
    keys = _keys_of(panel, by, total)
    if total is None and keys.is_part.all() and (found := plain_sum(panel)) is not None:
        keys = _keys_of(panel, by, panel.names[found])
    subtotals = _given_subtotals(panel, keys)
    if not keys.is_part.any():
        raise refusal("hierarchy", NO_PARTS)
    grand = _grand_total(panel, keys, total)
    if grand.series is None:
        notes += _counted_twice(panel, keys)
    taken = {*panel.names, grand.name}
    for key in by:
        subtotals += _made_subtotals(keys, keys.names.index(key), subtotals, taken)
    return [grand, *subtotals]


def _keys_of(panel: Panel, by: list[str], total: str | None) -> _Keys:
    """The columns in `by` and those that the names are made of. A unit or a description says nothing of sums."""
    columns = {
        key: column
        for key, column in panel.keys.items()
        if key in by or (column.any() and all(map(str.__contains__, panel.names, column)))
    }
    if not columns or pd.DataFrame(columns).duplicated().any():
        # What else the names hold, such as the heading of one of several columns of values.
        rows = zip(panel.names, *columns.values(), strict=True)
        rest = pd.DataFrame([[word for word in name.split(JOINT) if word not in known] for name, *known in rows])
        columns |= {f"{JOINT}{at}": words.fillna("").to_numpy(object) for at, words in rest.items()}
    is_named, named = panel.names == total, (total, *(total or "").split(JOINT))
    codes, texts = zip(*(pd.factorize(column, sort=True) for column in columns.values()), strict=True)
    for code, text in zip(codes, texts, strict=True):
        labels = np.array([word in named or bool(TOTAL_WORDS.fullmatch(word)) for word in text])
        code[labels[code] | is_named] = -1
    return _Keys(list(columns), list(texts), np.stack(codes, axis=1))


def _grand_total(panel: Panel, keys: _Keys, name: str | None) -> Total:
    parts, found = np.flatnonzero(keys.is_part), np.flatnonzero((keys.codes < 0).all(axis=1))
    if not found.size:
        return Total(name or "Total", parts)
    given = panel.names[found[0]]
    if len(found) > 1 or name not in (None, given, *given.split(JOINT)):
        raise refusal("hierarchy.total", OTHER_TOTAL.format(names=some({*panel.names[found]} - {name})))
    return Total(given, parts, int(found[0]))


def _counted_twice(panel: Panel, keys: _Keys) -> list[str]:
    """A total that is made has no history to be checked against, so look for another among its parts."""
    parts = np.flatnonzero(keys.is_part)
    found = (plain_sum(panel, parts, keys.codes[parts, key]) for key in range(len(keys.names)))
    words = [keys.texts[key][keys.codes[series, key]] for key, series in enumerate(found) if series is not None]
    return [COUNTED_TWICE.format(name=JOINT.join(words))] if words else []


def _given_subtotals(panel: Panel, keys: _Keys) -> list[Total]:
    """From the finest up, since a total with nothing under it is a part of those above."""
    own, subtotals = keys.codes >= 0, list[Total]()
    for fixed in sorted(np.unique(own[~keys.is_part & own.any(axis=1)], axis=0), key=np.sum, reverse=True):
        numbers, members = keys.groups(fixed)
        level = []
        for series in np.flatnonzero((own == fixed).all(axis=1)).tolist():
            if numbers[series] in members:
                level.append(Total(panel.names[series], members[numbers[series]], series))
            else:
                keys.is_part[series] = True
        subtotals = sorted(level, key=lambda total: total.name) + subtotals
    return subtotals


def _made_subtotals(keys: _Keys, key: int, known: list[Total], taken: set[str]) -> list[Total]:
    if (fixed := keys.above(key)).all():  # the key names the parts themselves
        return []
    made, have = [], {total.parts.tobytes() for total in known}
    for parts in keys.groups(np.arange(len(fixed)) == key)[1].values():
        codes = keys.codes[parts[0]]
        if codes[key] >= 0 and parts.tobytes() not in have:
            shown = [at for at in np.flatnonzero(fixed & (codes >= 0)) if at == key or len(keys.texts[at]) > 1]
            name = JOINT.join(keys.texts[at][codes[at]] for at in shown)
            while name in taken:
                name = f"{name} ({keys.names[key]})"
            taken.add(name)
            made.append(Total(name, parts))
    return made
