"""Finding the columns that say which series a row belongs to, and naming the series from them."""

from __future__ import annotations

import re
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.reading.names import folded, is_code_name, is_key_name, is_remark_name, is_value_name, made_unique
from greychain.reading.table import Codes, Column, Table, count, first_rows, paired


def unpacked(column: Column) -> list[Column]:
    """`unit,geo` above `GWH,DE` is two columns in one."""
    names = re.split(r"\\", column.name)[0].split(",")
    if len(names) < 2 or any(text.count(",") != len(names) - 1 for text in column.texts):
        return [column]
    fields = zip(*(text.split(",") for text in column.texts), strict=True)
    return [Column.of_texts(name.strip(), texts, column.codes) for name, texts in zip(names, fields, strict=True)]


def tidied(column: Column, when: Codes) -> Column:
    """Names with padding dropped and merged cells filled. Spellings that differ in case alone become one."""
    texts, codes = column.texts, column.codes
    joined = "\0".join(texts)
    if len(set(texts if (plain := folded(joined)) == joined else plain.split("\0"))) < len(texts):
        exact = Column.of_texts(column.name, texts, codes)
        spelling: dict[str, str] = {}
        merged = Column.of_texts(column.name, [spelling.setdefault(folded(text), text) for text in texts], codes)
        # Unless they share periods: then `mW` and `MW` are different series.
        distinct = len(merged.distinct) < len(exact.distinct) and (
            count(paired(merged.codes, when)) < count(paired(exact.codes, when))
        )
        column = exact if distinct else merged
    return column.filled_down()


def group_codes(keys: list[Column], rows: int) -> Codes:
    return reduce(paired, (key.codes for key in keys)) if keys else np.zeros(rows, dtype=np.int32)


def chosen_keys(table: Table, labels: list[Column], when: Codes) -> list[Column]:
    keys = _needed_keys(labels, when)
    if not table.stable_names:
        return keys
    # A label that one part of a folder has no need of may be what tells its series from another part's.
    groups = group_codes(keys, len(when))
    steady = [column for column in labels if not is_remark_name(column.name) and is_constant_within(column, groups)]
    named = [column for column in steady if is_key_name(column.name) or column in table.labels]
    return [column for column in steady if column in keys or column in named] if named else steady


def _needed_keys(labels: list[Column], when: Codes) -> list[Column]:
    """The fewest columns that leave each series one row for each period. Descriptions, units and flags stay out."""
    candidates = [column for column in labels if not is_remark_name(column.name)]
    if count(when) > 2:  # a column whose cells never recur numbers the rows
        candidates = [column for column in candidates if len(column.distinct) < len(when)]
    if len(candidates) == 1 and is_key_name(candidates[0].name):
        return candidates
    keys: list[Column] = []
    cells = when
    for column in candidates:
        if not _follows(column.codes, cells):
            keys.append(column)
            cells = cells if column is candidates[-1] else paired(cells, column.codes)
    for key in list(keys) if len(keys) > 1 else ():
        others = [other for other in keys if other is not key]
        groups = count(group_codes(keys, len(when)))
        if count(group_codes(others, len(when))) == groups:
            keys = others
    if keys and count(when) > 2 and not any(is_key_name(key.name) for key in keys):
        sizes = np.bincount(group_codes(keys, len(when)))
        keys = keys if (sizes > 1).sum() > 1 else []  # a word beside a repeated row does not make it a series
    # Series that share no period need no key to keep them apart, but a column called `region` still does.
    for column in candidates:
        if is_key_name(column.name) and column not in keys:
            groups_so_far = group_codes(keys, len(when))
            if count(paired(groups_so_far, column.codes)) > count(groups_so_far):
                keys.append(column)
    return sorted(keys, key=labels.index)


def numbered_key(numeric: list[Column], width: int, when: Codes) -> Column | None:
    """A column of whole numbers, such as meter numbers, that tells apart rows of the same period."""
    if width < 2 or 1.2 * count(when) > len(when):  # a few repeated periods are no sign of several series
        return None
    for column in numeric:
        if is_value_name(column.name) or not all(map(str.isdecimal, column.sample)):
            continue
        size = len(column.distinct)
        # A meter has most of the periods, or at least rows that stand together. A measurement has neither.
        is_orderly = size * count(when) <= 2 * len(when) or np.count_nonzero(np.diff(column.codes)) < size
        if is_orderly and 2 * size <= len(when) and count(paired(when, column.codes)) == len(when):
            return column
    return None


def is_identifier(column: Column) -> bool:
    """Whether a column of digits holds names."""
    named = is_key_name(column.name) or is_code_name(column.name)
    return named and all(map(str.isdecimal, column.sample))


def is_constant_within(column: Column, groups: Codes) -> bool:
    return _follows(column.cells if column.holds_floats else column.codes, groups)


def _follows(cells: NDArray[Any], groups: Codes) -> bool:
    some_cell = np.empty(count(groups), dtype=cells.dtype)
    some_cell[groups] = cells
    return bool((cells == some_cell[groups]).all())


def group_names(keys: list[Column], groups: Codes) -> list[str]:
    if len(keys) == 1:
        return keys[0].texts
    rows = first_rows(groups)
    fields = [np.array(key.texts, dtype=object)[key.codes[rows]].tolist() for key in keys]
    return [" / ".join(filter(None, parts)) for parts in zip(*fields, strict=True)] if keys else [""]


def one_for_each_row(keys: list[Column], rows: int) -> Column:
    """Rows that are each a series, but share their names or have none."""
    groups = group_codes(keys, rows)
    names = group_names(keys, groups)
    return Column.of_texts("", made_unique([names[group] or str(row) for row, group in enumerate(groups.tolist(), 1)]))
