"""A long, clean CSV file read by pandas' C parser, into the table that the general rules would give."""

from __future__ import annotations

import io
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from greychain.basics.errors import DataError
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.stamps import is_period
from greychain.reading.layout.finder import find_table
from greychain.reading.layout.grid import refuse_too_many_cells
from greychain.reading.names import is_time_name
from greychain.reading.roles.keys import is_identifier
from greychain.reading.sources.delimited import read_text
from greychain.reading.sources.objects import column_of
from greychain.reading.spec import DataSpec
from greychain.reading.table import EXACT, Column, Table

# pandas warns of a column whose type changes, which is checked below. Catching the warning is not thread-safe.
warnings.filterwarnings("ignore", category=pd.errors.DtypeWarning, module=__name__)

HEAD_LINES = 100
NARROW = 5  # columns
_BLANKS = ["", "NA", "N/A", "NaN", "nan", "null", "NULL", "#N/A"]
_WHOLE_NUMBER = r"-?(0|[1-9]\d{0,14})"
_PLAIN_NUMBER = _WHOLE_NUMBER + r"(\.\d+)?([eE][-+]?\d+)?"


def read_clean_csv(utf8: bytes, spec: DataSpec, file: Path | None) -> Table | None:
    """None unless the first lines show one header row above plain cells, and the rest of the file agrees.

    `file` holds the same bytes, if any file does: pandas reads a file on several cores, and a buffer on one.
    """
    head = re.match(rb"(?:[^\n]*+\n){%d}" % HEAD_LINES, utf8)
    if not head or spec.decimal == "comma" or b'="' in head[0] or (b"\xef" in utf8 and "，".encode() in utf8):
        return None
    if spec.header or spec.range or not all(map(is_number, spec.missing)):
        return None
    notes: list[str] = []
    try:
        grid = read_text(head[0].decode(), spec)
        sample = find_table(grid, spec, notes)
    except DataError:
        return None
    shape = (len(sample.rows) + 1, len(sample.columns))
    if notes or grid.separator != "," or grid.kinds.shape != shape or not sample.dated or sample.across:
        return None
    if len(sample.columns) > NARROW:  # else the table cannot be much larger than the file, and is checked below
        refuse_too_many_cells(utf8.count(b"\n"), len(sample.columns))
    dtypes = [_dtype(column, spec) for column in sample.columns]
    try:
        frame = _parsed(utf8, file, dtypes)
    except (ValueError, pd.errors.DtypeWarning):
        return None
    for dtype, (_, cells) in zip(dtypes, frame.items(), strict=True):
        # Further down, ids may be too long for a float, and names may turn to digits.
        if (dtype == "float" and (cells >= EXACT).any()) or (not dtype and infer_dtype(cells) != "string"):
            return None
    refuse_too_many_cells(*frame.shape)
    with ThreadPoolExecutor(2) as pool:  # Arrow hashes text without the interpreter's lock
        columns = list(pool.map(column_of, [column.name for column in sample.columns], [frame[at] for at in frame]))
    if any(not column.holds_floats and column.is_numeric and _is_marked(column) for column in columns):
        return None
    return Table(columns, np.arange(2, len(frame) + 2, dtype=np.int32), separator=",")


def _dtype(column: Column, spec: DataSpec) -> str | None:
    """Digits stay text where they may be names or periods, since 007 is not 7 and 2020.10 is not 2020.1."""
    if not any(map(is_number, column.sample)):
        # pandas reads words twice as fast unasked, but would turn these two into numbers.
        return None if {text.lower() for text in column.sample} - {"true", "false"} else "str"
    dated = is_time_name(column.name) or any(map(column.is_called, spec.time)) or all(map(is_period, column.sample))
    is_label = dated or any(map(column.is_called, spec.series)) or is_identifier(column)
    form = _WHOLE_NUMBER if is_label else _PLAIN_NUMBER
    if all(text in _BLANKS or re.fullmatch(form, text) for text in column.texts):
        return "float"
    return "category" if dated and 2 * len(column.distinct) < len(column.cells) else "str"


def _parsed(utf8: bytes, file: Path | None, dtypes: list[str | None]) -> pd.DataFrame:
    options: dict[str, Any] = {
        "names": range(len(dtypes)),
        "dtype": {position: dtype for position, dtype in enumerate(dtypes) if dtype},
        "na_values": {position: _BLANKS for position, dtype in enumerate(dtypes) if dtype == "float"},
    }
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
        options["float_precision"] = "round_trip"  # later versions are exact by themselves
    frame: pd.DataFrame = pd.read_csv(
        file or io.BytesIO(utf8),
        compression=None,
        header=0,
        keep_default_na=False,
        skip_blank_lines=False,
        skipinitialspace=b'"' in utf8,  # it is slow, and matters only ahead of a quote
        **options,
    )
    return frame


def _is_marked(column: Column) -> bool:
    """A comma inside a number needs the other columns' text to settle the decimal mark."""
    return any("," in text for text in column.texts)
