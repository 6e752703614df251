"""Writing to the terminal. Nothing here reads markup, so users' text stays text."""

from __future__ import annotations

import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from greychain.basics.text import Caution, Text, in_language
from greychain.cli.headings import heading

if TYPE_CHECKING:
    import pandas as pd

AsJson = Annotated[
    bool,
    typer.Option("--json", help=Text("Print one JSON object instead of text.", zh="输出一个 JSON 对象，而非文本。")),
]
Function = TypeVar("Function", bound=Callable[..., Any])

NOTE = Text("Note: {note}", zh="说明：{note}")
WARNING = Text("Warning: {note}", zh="警告：{note}")
MORE_NOTES = Text("... and {count:,} more notes, listed with --json", zh="……另有 {count:,} 条说明，可用 --json 查看")

CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def described(summary: Text) -> Callable[[Function], Function]:
    """Give a command its help. A docstring could hold only one language."""

    def decorate(command: Function) -> Function:
        command.__doc__ = summary
        return command

    return decorate


def say(text: str = "") -> None:
    """A result, on standard output."""
    print(_printable(text), flush=True)


def warn(text: str) -> None:
    """A message, on standard error. At a terminal, a `Caution` is in colour."""
    line = _printable(text)
    if isinstance(text, Caution) and sys.stderr.isatty() and not os.environ.get("NO_COLOR"):
        typer.secho(line, err=True, fg="yellow", bold=True)
    else:
        print(line, file=sys.stderr, flush=True)


def show_notes(notes: Iterable[str], most: int | None = None) -> None:
    """At most `most` routine notes, and then every warning: last, where the eye rests."""
    notes = list(notes)
    routine = [note for note in notes if not isinstance(note, Caution)]
    for note in routine[:most]:
        warn(NOTE.format(note=note))
    if most is not None and len(routine) > most:
        warn(MORE_NOTES.format(count=len(routine) - most))
    for note in notes:
        if isinstance(note, Caution):
            warn(WARNING.format(note=note))


def print_json(content: Any) -> None:
    """ASCII only, so that it survives any code page and any pipe. Its `notes` are for people, so in their language."""
    if isinstance(content, dict) and "notes" in content:
        content = {**content, "notes": [in_language(note) for note in content["notes"]]}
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
        cells = [_printable(cell).replace("\n", " ") for cell in (heading(name), *cell_texts(values))]
        width, is_text = max(map(cell_len, cells)), any(isinstance(value, str) for value in values)
        padded = [(cell, " " * (width - cell_len(cell))) for cell in cells]
        columns.append([cell + pad if is_text else pad + cell for cell, pad in padded])
    lines = [f"  {'  '.join(row)}".rstrip() for row in zip(*columns, strict=True)]
    say("\n".join([in_language(title), *lines] if title else lines))


def cell_texts(values: Sequence[Any]) -> list[str]:
    """A column's values, its numbers all with the same decimals."""
    style = _number_style(abs(value) for value in values if isinstance(value, float) and math.isfinite(value))
    return [
        "-" if value is None else format(value, style) if isinstance(value, float) else in_language(value)
        for value in values
    ]


def _number_style(sizes: Iterable[float]) -> str:
    largest = max(sizes, default=0.0)
    if largest >= 1e15 or 0 < largest < 0.01:
        return ".4e"
    return ".2f" if largest >= 100 else ".4f"


def _printable(text: str) -> str:
    return CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), in_language(text))
