"""Lists, arrays, Series, DataFrames and mappings. None of them is changed."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.cells.evidence import evidence_of_time
from greychain.reading.layout.period_row import counted_headings, read_headings
from greychain.reading.names import is_key_name, is_time_name
from greychain.reading.spec import DataSpec
from greychain.reading.table import EXACT, Column, Table, as_text, factorize

_PERIOD_FORMATS = {"Y": "%Y", "A": "%Y", "Q": "%F-Q%q", "M": "%Y-%m"}
_NESTED = Text(
    "Column '{name}' holds lists or other objects. Give it one value in each row.",
    zh="“{name}”列含有列表或其他对象。每行只能有一个值。",
)
_UNKNOWN = Text(
    "A {kind} cannot be read. Pass a path, a list, an array, or a pandas DataFrame or Series.",
    zh="无法读取 {kind}。请传入路径、列表、数组，或 pandas 的 DataFrame、Series。",
)
_UNALIGNED = Text("The mapping's values cannot be lined up: {reason}", zh="字典中的各组数值无法对齐：{reason}")
_MIXED = Text(
    "The data must hold numbers, or a list of numbers for each series.", zh="数据应全为数字，或每个序列一个数字列表。"
)
_SHAPE = Text(
    "An array must have the shape (time,) or (series, time), not {shape}.",
    zh="数组的形状应为（时间,）或（序列, 时间），而不是 {shape}。",
)
_UNORDERED = Text("The values have no order. Pass a list, oldest first.", zh="这些数值没有顺序。请传入由旧到新的列表。")
_NO_CELLS = Text(
    "Only sheets and text files have numbered cells. Leave out `header` and `range`.",
    zh="只有工作表和文本文件才有单元格位置。请去掉 `header` 和 `range`。",
)


def _plain_cell(cell: object) -> str | float:
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return float(cell) if isinstance(cell, float) or abs(float(cell)) < EXACT else str(cell)
    if isinstance(cell, pd.Period):
        form = _PERIOD_FORMATS.get(cell.freqstr[0])
        return cell.strftime(form) if form else str(cell.start_time)
    return as_text(cell)


def column_of(name: str, cells: pd.Series[Any] | pd.Index[Any]) -> Column:
    dtype = cells.dtype
    if isinstance(dtype, pd.DatetimeTZDtype):
        stamps = pd.DatetimeIndex(cells)
        local, utc = stamps.tz_localize(None), stamps.tz_convert(None)
        if (local - utc).nunique() > 1 and (local - local.normalize()).nunique() > 1:
            # Local hours skip and repeat when the clocks change; as text they keep their offsets.
            codes, distinct = pd.factorize(stamps, use_na_sentinel=False)
            return Column.of_texts(name, list(map(as_text, distinct)), codes)
        return Column(name, local.to_numpy())
    if isinstance(dtype, np.dtype) and dtype.kind in "iuM":
        return Column(name, cells.to_numpy())
    if dtype.kind == "f" or (dtype.kind in "iu" and not (np.abs(cells.dropna().to_numpy(float)) >= EXACT).any()):
        return Column(name, cells.to_numpy(dtype=np.float64, na_value=np.nan))
    try:
        codes, distinct = _factorized(cells)
    except (TypeError, NotImplementedError):
        raise DataError(_NESTED.format(name=name)) from None
    if isinstance(dtype, pd.StringDtype):
        lookup = distinct.to_numpy(dtype=object, na_value="")
    else:
        lookup = np.array(
            [cell if type(cell) is str else _plain_cell(cell) for cell in distinct.tolist()], dtype=object
        )
    return Column(name, codes.astype(np.int32, copy=False), lookup, in_order=True)


def _factorized(cells: pd.Series[Any] | pd.Index[Any]) -> tuple[NDArray[Any], Any]:
    """A long table names a series in row after row, and comparing neighbours is faster than hashing them."""
    if len(cells) < 1000 or not isinstance(cells.dtype, pd.StringDtype) or cells.hasnans or cells[:20].nunique() > 5:
        return pd.factorize(cells, use_na_sentinel=False)
    changes = np.append(True, np.asarray(cells.array[1:] != cells.array[:-1], dtype=bool))
    codes, distinct = pd.factorize(cells.array[changes])
    return np.repeat(codes.astype(np.int32), np.diff(np.flatnonzero(changes), append=len(cells))), distinct


def _heading(label: object) -> str:
    if isinstance(label, tuple):
        return " / ".join(filter(None, map(_heading, label)))
    return as_text(_plain_cell(label))


def _is_just_positions(level: pd.Index[Any], frame: pd.DataFrame) -> bool:
    """An unnamed index of integers counts rows, unless it runs like years and no column has the time."""
    if level.name is not None or level.dtype.kind not in "iu":
        return False
    has_time = any(is_time_name(_heading(label)) for label in frame.columns)
    return (
        has_time or not len(level) or level.min() < 1800 or not evidence_of_time(list(map(str, level[:200].unique())))
    )


def frame_table(frame: pd.DataFrame, spec: DataSpec) -> Table:
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    index = [column_of(_heading(level.name), level) for level in levels if not _is_just_positions(level, frame)]
    headed = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    columns = [column_of(_heading(label) if headed else "", cells) for label, cells in frame.items()]
    index = [level for level in index if not level.name or all(level.name != column.name for column in columns)]
    table = Table(index + columns, np.arange(1, len(frame) + 1, dtype=np.int32), labels=index)
    return with_periods_across(table, spec)


def with_periods_across(table: Table, spec: DataSpec) -> Table:
    """Notice headings that are periods."""
    headings = [column.name for column in table.columns]
    if (
        not headings
        or spec.layout in ("down", "grid")
        or spec.time
        or any(column.cells.dtype.kind == "M" for column in table.columns[:1])
    ):
        return table
    time_named = any(map(is_time_name, headings))
    found = read_headings(headings, dated_down=time_named or any(map(_is_dated, table.columns[:1])))
    if not found.evidence.written and time_named:
        return table
    if not found.evidence and table.columns and not table.columns[0].is_numeric and not _is_dated(table.columns[0]):
        found = counted_headings(headings)
    for column, period, measure in zip(table.columns, found.periods, found.measures, strict=False):
        if period and found.evidence:
            table.across[column], column.name = period, measure
    return table


def _is_dated(column: Column) -> bool:
    return not column.holds_floats and not is_key_name(column.name) and evidence_of_time(column.sample) > 0


def refuse_positions(spec: DataSpec) -> None:
    if spec.header or spec.range:
        raise DataError(_NO_CELLS)


def object_table(source: object, spec: DataSpec) -> Table:
    """Anything with names: a DataFrame, a Series or a mapping."""
    if isinstance(source, Mapping):
        source = _mapping_frame(source)
    if isinstance(source, pd.Series):
        name = _heading(source.name) or "value"
        table = frame_table(source.to_frame(name), spec)
        table.values = table.columns[-1:]
        return table
    if not isinstance(source, pd.DataFrame):
        raise DataError(_UNKNOWN.format(kind=type(source).__name__))
    return frame_table(source, spec)


def _mapping_frame(source: Mapping[Any, Any]) -> pd.DataFrame | pd.Series[Any]:
    listed = [isinstance(cells, Iterable) and not isinstance(cells, str) for cells in source.values()]
    if source and not any(listed):
        return pd.Series(dict(source)).rename_axis("period")
    try:
        if all(listed):
            return pd.DataFrame({name: pd.Series(cells) for name, cells in source.items()})
    except (ValueError, TypeError) as error:
        raise DataError(_UNALIGNED.format(reason=error)) from None
    raise DataError(_MIXED)


def as_frame_if_records(source: object) -> object:
    """Records, and rows of one value or of a period and a value, are a table: no series is so short."""
    if isinstance(source, Iterator):
        source = list(source)
    if isinstance(source, np.ndarray):
        narrow = source.ndim == 2 and source.shape[1] <= 2 < len(source)
        return pd.DataFrame(source) if narrow or source.dtype.names else source
    if not isinstance(source, list | tuple) or not source:
        return source
    if all(isinstance(item, Mapping) for item in source):
        return pd.DataFrame(list(source))
    narrow = all(isinstance(item, list | tuple) and 0 < len(item) <= 2 for item in source)
    return pd.DataFrame(list(source)) if narrow and (len(source) > 2 or isinstance(source[0][0], str)) else source


def listed_rows(source: object) -> tuple[Column, list[int]] | None:
    """The cells of a list or an array, one series after another, and each series' length."""
    if isinstance(source, Mapping | pd.Series | pd.DataFrame | str | bytes) or not isinstance(source, Iterable):
        return None
    if hasattr(source, "columns"):
        raise DataError(_UNKNOWN.format(kind=type(source).__name__))
    if isinstance(source, np.ndarray) and source.dtype.kind in "fiu":
        if source.ndim not in (1, 2):
            raise DataError(_SHAPE.format(shape=source.shape))
        matrix = np.atleast_2d(np.ma.filled(source.astype(np.float64), np.nan))
        return Column("", np.asarray(matrix).ravel()), [matrix.shape[1]] * len(matrix)
    if isinstance(source, set | frozenset) or getattr(source, "ndim", 1) == 0:
        raise DataError(_UNORDERED)
    items = list(source)
    nested = [isinstance(item, Iterable) and not isinstance(item, str) for item in items]
    if any(nested) and (not all(nested) or any(isinstance(item, Mapping) for item in items)):
        raise DataError(_MIXED)
    rows = [list(item) for item in items] if any(nested) else [items]
    cells = np.array([_plain_cell(cell) for row in rows for cell in row], dtype=object)
    return Column("", *factorize(cells)), list(map(len, rows))
