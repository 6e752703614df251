"""Parquet files, and folders of parts."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.sources.objects import column_of, frame_table, refuse_positions, with_periods_across
from greychain.reading.spec import DataSpec
from greychain.reading.table import EXACT, Column, Table

MAGIC = b"PAR1"
# Such a partition key spreads series over files, and says nothing about them.
_BUCKET = r"(?i)(part|partition|bucket|shard|chunk|batch|hash)(_?(id|no))?"
_NO_PARTS = Text(
    "{folder} is a folder with no Parquet files in it. Name a file, or a folder of Parquet parts.",
    zh="文件夹 {folder} 中没有 Parquet 文件。请指定一个文件，或存放 Parquet 分区的文件夹。",
)
_NO_PYARROW = Text(
    'Reading Parquet needs pyarrow. Install it with: pip install "greychain[parquet]"',
    zh='读取 Parquet 需要 pyarrow。安装方法：pip install "greychain[parquet]"',
)
_DAMAGED = Text(
    "The Parquet data are damaged, or the parts' columns differ: {reason}",
    zh="Parquet 数据已损坏，或各分区的列不一致：{reason}",
)


def is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def parquet_parts(path: str | os.PathLike[str]) -> list[Path]:
    """The Parquet files under a folder, in order of name, or the file itself."""
    root = Path(path)
    if not root.is_dir():
        return [root]
    parts = [
        part
        for part in root.rglob("*")
        if part.is_file()
        and not any(name.startswith((".", "_")) for name in part.relative_to(root).parts)
        and (part.suffix.lower() in (".parquet", ".parq", ".pq") or is_parquet(part))
    ]
    if not parts:
        raise DataError(_NO_PARTS.format(folder=root))
    return sorted(parts, key=lambda part: re.sub(r"\d+", lambda digits: digits[0].zfill(20), part.as_posix()))


def _partition_keys(part: Path) -> dict[str, str]:
    """The `key=value` folders right above a part."""
    keys: dict[str, str] = {}
    for folder in part.absolute().parents:
        key, equals, value = folder.name.partition("=")
        if not equals or not key:
            break
        keys = {unquote(key): unquote(value).replace("__HIVE_DEFAULT_PARTITION__", "")} | keys
    return keys


def read_parquet(source: Path | bytes, spec: DataSpec) -> Table:
    refuse_positions(spec)
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise DataError(_NO_PYARROW) from None
    parts = [] if isinstance(source, bytes) else parquet_parts(source)
    try:
        tables = [pq.ParquetFile(part).read() for part in parts or [pa.BufferReader(source)]]
        sizes = [table.num_rows for table in tables]
        if any(map(_has_index, tables)):  # each part has its own, in its metadata
            frames = [
                table.to_pandas(integer_object_nulls=True) for table in tables if table.num_rows or not any(sizes)
            ]
            table = frame_table(pd.concat(frames), spec)
        else:
            whole, columns = pa.concat_tables(tables, promote_options="permissive"), []
            del tables
            for name in whole.column_names:
                columns.append(_column(name, whole.column(0)))
                whole = whole.remove_column(0)  # frees each column as soon as it is converted
            table = Table(columns, np.arange(1, sum(sizes) + 1, dtype=np.int32))
    except DataError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise DataError(_DAMAGED.format(reason=str(error)[:200])) from None
    release_arrow_memory()
    keys = list(map(_partition_keys, parts))
    for key in dict.fromkeys(key for own in keys for key in own):
        if not table.find(key) and (key in spec.series or not re.fullmatch(_BUCKET, key)):
            part_of_row = np.repeat(np.arange(len(parts), dtype=np.int32), sizes)
            table.columns.insert(0, Column.of_texts(key, [own.get(key, "") for own in keys], part_of_row))
            table.labels.append(table.columns[0])
    table.stable_names = True
    return table if table.across else with_periods_across(table, spec)


def release_arrow_memory() -> None:
    """Arrow keeps what it has freed, where NumPy cannot use it: a sixth of the peak, for a million series."""
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()


def _has_index(table: Any) -> bool:
    """pandas stores an index of consecutive years in the metadata alone."""
    if any(str(name).startswith(("__index_level_", "(")) for name in table.column_names):
        return True
    indexes = (table.schema.pandas_metadata or {}).get("index_columns", [])
    return any(isinstance(index, dict) and 1800 <= index["start"] <= 2100 > index["stop"] for index in indexes) and (
        "ds" not in table.column_names
    )


def _column(name: str, cells: Any) -> Column:
    import pyarrow as pa

    if pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type):
        encoded = cells.fill_null("").dictionary_encode()
        if encoded.num_chunks:  # every chunk shares one dictionary
            codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
            return Column(name, codes, encoded.chunks[-1].dictionary.to_numpy(zero_copy_only=False), in_order=True)
    if pa.types.is_decimal(cells.type) or (pa.types.is_integer(cells.type) and cells.null_count):
        floats = cells.cast(pa.float64(), safe=False)
        cells = cells if (np.abs(floats.to_numpy()) >= EXACT).any() else floats
    return column_of(name, cells.to_pandas(date_as_object=False, integer_object_nulls=True))
