"""`results.xlsx`: a sheet a table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from greychain.basics.text import Text, in_language
from greychain.evaluation.tables import cells_of

MOST_ROWS = 100_000

CUT_SHORT = Text(
    "The sheet '{name}' stops after {rows:,} rows. {name}.csv has them all",
    zh="工作表“{name}”只含前 {rows:,} 行，完整内容见 {name}.csv",
)


def write_workbook(tables: Mapping[str, Iterable[pd.DataFrame]], notes: Iterable[str], lang: str, path: Path) -> None:
    import xlsxwriter

    notes = list(notes)
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, pieces in tables.items():
            sheet = book.add_worksheet(name)
            if not _fill(sheet, pieces, bold, lang):
                notes.insert(0, CUT_SHORT.format(name=name, rows=MOST_ROWS))
                sheet.write_string(MOST_ROWS + 1, 0, in_language(notes[0], lang), bold)
        _fill(book.add_worksheet("notes"), [pd.DataFrame({"note": pd.Series(notes, dtype=object)})], bold, lang)


def _fill(sheet: Any, pieces: Iterable[pd.DataFrame], header: Any, lang: str) -> bool:
    """Whether every row fitted. Text goes through `write_string`, which never makes a formula or a link."""
    top = 1
    for piece in pieces:
        kept = piece.head(MOST_ROWS + 1 - top)
        for column, name in enumerate(kept.columns):
            cells = cells_of(kept[name])
            if top == 1:
                sheet.write_string(0, column, name, header)
                texts = [name, *(cell for cell in cells[:200] if isinstance(cell, str))]
                sheet.set_column(
                    column, column, min(120, max(12, *(len(text.encode(errors="replace")) + 2 for text in texts)))
                )
            for row, cell in enumerate(cells, top):
                if isinstance(cell, str):
                    sheet.write_string(row, column, _plain(in_language(cell, lang)))
                elif cell is not None:
                    sheet.write(row, column, cell)
        sheet.freeze_panes(1, 0)
        top += len(kept)
        if len(kept) < len(piece):
            return False
    return True


def _plain(text: str) -> str:
    """XlsxWriter takes a string between <r> and </r> for its own markup, and would not escape it."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
