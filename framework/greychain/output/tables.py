"""Tables as CSV and Parquet, written piece by piece so that no table has to be held whole."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

FORMULA_START = r"\s*[=+\-@＝＋－＠]|[\t\r\n]"


def write_csv(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    """The byte-order mark makes Excel read UTF-8. An apostrophe keeps it from taking text for a formula."""
    with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        for index, piece in enumerate(pieces):
            escaped = {name: _never_a_formula(piece[name]) for name in _text_columns(piece)}
            piece.assign(**escaped).to_csv(file, header=index == 0, index=False, lineterminator="\r\n")


def write_parquet(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with ExitStack() as stack:
        writer = None
        for piece in pieces:
            # An empty or blank column of objects would get no type, and then differ from the other pieces'.
            typed = piece.astype(dict.fromkeys(_text_columns(piece), "string"))
            table = pa.Table.from_pandas(typed, preserve_index=False).replace_schema_metadata()
            if writer is None:
                # Dictionaries would take two thirds of the time, and save a twentieth of the size. Statistics help
                # a reader only in the column that the rows are grouped by.
                opened = pq.ParquetWriter(path, table.schema, use_dictionary=False, write_statistics=["series"])
                writer = stack.enter_context(opened)
            writer.write_table(table.cast(writer.schema))


def _text_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if not pd.api.types.is_numeric_dtype(table[name])]


def _never_a_formula(column: pd.Series[str]) -> pd.Series[str]:
    text = column.astype("string")
    return text.mask(text.str.match(f"(?:{FORMULA_START})", na=False), "'" + text)
