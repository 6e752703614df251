"""Writing to the terminal. Nothing here reads markup, so users' text stays text."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    import pandas as pd

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]

CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def say(text: str = "") -> None:
    """A result, on standard output."""
    print(_printable(text), flush=True)


def warn(text: str) -> None:
    """A message, on standard error."""
    print(_printable(text), file=sys.stderr, flush=True)


def print_json(content: Any) -> None:
    """ASCII only, so that it survives any code page and any pipe."""
    print(json.dumps(content, allow_nan=False))


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows for JSON, with null for what is missing or not finite."""
    from greychain.evaluation.tables import cells_of

    columns = [cells_of(column) for _, column in table.items()]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def show_table(table: pd.DataFrame, title: str = "") -> None:
    """Never wrapped or cut to the terminal's width: a number with its end missing would mislead."""
    from rich.cells import cell_len

    from greychain.evaluation.tables import cells_of

    columns = []
    for name, column in table.items():
        values = cells_of(column)
        cells = [_printable(cell).replace("\n", " ") for cell in (str(name), *cell_texts(values))]
        width, is_text = max(map(cell_len, cells)), any(isinstance(value, str) for value in values)
        padded = [(cell, " " * (width - cell_len(cell))) for cell in cells]
        columns.append([cell + pad if is_text else pad + cell for cell, pad in padded])
    lines = [f"  {'  '.join(row)}".rstrip() for row in zip(*columns, strict=True)]
    say("\n".join([title, *lines] if title else lines))


def cell_texts(values: Sequence[Any]) -> list[str]:
    """A column's values, its numbers all with the same decimals."""
    style = _number_style(abs(value) for value in values if isinstance(value, float) and math.isfinite(value))
    return ["-" if value is None else format(value, style if isinstance(value, float) else "") for value in values]


def _number_style(sizes: Iterable[float]) -> str:
    largest = max(sizes, default=0.0)
    if largest >= 1e15 or 0 < largest < 0.01:
        return ".4e"
    return ".2f" if largest >= 100 else ".4f"


def _printable(text: str) -> str:
    return CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
