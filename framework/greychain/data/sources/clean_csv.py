"""A long, clean CSV file read by pandas' C parser, into the table that the general rules would give."""

from __future__ import annotations

import io
import re
import warnings

import numpy as np
import pandas as pd

from greychain.data.cells.stamps import is_period
from greychain.data.layout.finder import find_table
from greychain.data.layout.grid import refuse_too_many_cells
from greychain.data.names import is_time_name
from greychain.data.sources.delimited import read_text
from greychain.data.spec import DataSpec
from greychain.data.table import Column, Table
from greychain.errors import DataError

HEAD_LINES = 300
_BLANKS = ["", "NA", "N/A", "NaN", "nan", "null", "NULL", "#N/A"]
_PLAIN_NUMBER = r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?"


def read_clean_csv(text: str, spec: DataSpec) -> Table | None:
    """None unless the first lines show one header row above plain cells, and the rest of the file agrees."""
    head = re.match(rf"(?:[^\n]*\n){{{HEAD_LINES}}}", text)
    if not head or spec.decimal == "comma":
        return None
    notes: list[str] = []
    try:
        grid = read_text(head[0], spec)
        sample = find_table(grid, spec, notes)
    except DataError:
        return None
    shape = (len(sample.rows) + 1, len(sample.columns))
    if notes or grid.separator != "," or grid.kinds.shape != shape or not sample.dated or sample.across:
        return None
    refuse_too_many_cells(text.count("\n"), len(sample.columns))
    floats = [_is_plain(column, spec) for column in sample.columns]
    try:
        with warnings.catch_warnings(action="error"):
            frame = pd.read_csv(
                io.BytesIO(text.encode()),
                header=None,
                skiprows=1,
                names=list(map(str, range(len(floats)))),
                index_col=False,
                dtype={str(position): "float64" if plain else "object" for position, plain in enumerate(floats)},
                keep_default_na=False,
                na_values={str(position): _BLANKS for position, plain in enumerate(floats) if plain},
                skip_blank_lines=False,
                skipinitialspace=True,
                float_precision="round_trip",
            )
    except (ValueError, Warning):
        return None
    columns = [
        Column(column.name, frame[str(position)].to_numpy(), aliases=column.aliases)
        for position, column in enumerate(sample.columns)
    ]
    if not any(floats) or any(
        column.is_numeric and not column.holds_floats and _is_marked(column) for column in columns
    ):
        return None
    return Table(columns, np.arange(2, len(frame) + 2, dtype=np.int32), separator=",")


def _is_plain(column: Column, spec: DataSpec) -> bool:
    """Whether to read a column as floats. Periods and names stay text, since 2020.10 is not 2020.1."""
    if is_time_name(column.name) or any(map(column.is_called, spec.time + spec.series)) or column.is_empty:
        return False
    plain = all(text in _BLANKS or re.fullmatch(_PLAIN_NUMBER, text) for text in column.texts)
    return plain and not all(map(is_period, column.sample))


def _is_marked(column: Column) -> bool:
    """A comma inside a number needs the other columns' text to settle the decimal mark."""
    return any("," in text for text in column.texts)
