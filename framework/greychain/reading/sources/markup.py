"""HTML tables and Excel 2003 XML, both of which statistics portals save as `.xls`."""

from __future__ import annotations

import re
from contextlib import suppress
from html import escape
from html.parser import HTMLParser

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.layout.grid import Grid, refuse_too_many_cells
from greychain.reading.table import MARKUP

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_LINES = ("caption", "h1", "h2", "h3", "h4", "p")
_UNSEEN = ("script", "style", "comment")
_NO_TABLE = Text(
    "This is HTML or XML with no table in it. Open it in a spreadsheet and save it as xlsx or CSV.",
    zh="这是不含表格的 HTML 或 XML。请用电子表格软件打开，另存为 xlsx 或 CSV。",
)


def unwrapped(data: bytes) -> bytes:
    """The table's page, if the file is a web archive."""
    if not re.match(rb"(?i)\s*MIME-Version:", data):
        return data
    from email import message_from_bytes

    parts = [part.get_payload(decode=True) for part in message_from_bytes(data.lstrip()).walk()]
    return next((part for part in parts if isinstance(part, bytes) and re.search(rb"(?i)<td\b", part)), b"<html>")


def declared_encoding(data: bytes) -> str | None:
    """Pages that say `gb2312` or `utf-8` are not always so, and then the bytes decide."""
    if declared := re.match(rb"(?is)\s*<.{,2000}?(?:charset|encoding)=[\"']?([\w-]+)", data):
        with suppress(LookupError, UnicodeError):
            if (
                not data.isascii()
                and data.decode("utf-8", "ignore").encode() != data
                and data.decode(declared[1].decode())
            ):
                return declared[1].decode()
    return None


class _Tables(HTMLParser):
    """Cells in the places where a spreadsheet shows them: a merged cell's text is in its first."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.covered: dict[int, int] = {}  # by column: the last row of a cell that is merged downwards
        self.cell: int | None = None  # the column that text goes to
        self.in_row = self.unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        counts = {name: int(value) for name, value in given.items() if re.fullmatch(r"\d{1,9}", value)}
        tag = tag.removeprefix("ss:")
        self.unseen = self.unseen or tag in _UNSEEN
        if tag in (*_ROWS, "table") or (tag in _LINES and not self.in_row):
            height = max(counts.get("index", 0), len(self.rows) + 1)
            refuse_too_many_cells(height, 50)
            if tag != "table" or self.rows:
                self.rows += [[""] * (tag in _LINES) for _ in range(height - len(self.rows))]
            self.in_row, self.cell = tag in _ROWS, 0 if tag in _LINES else None
        elif tag in _CELLS and self.rows:
            self.cell = max(len(self.rows[-1]), counts.get("index", 0) - 1)
            while self.covered.get(self.cell, 0) >= len(self.rows):
                self.cell += 1
            end = self.cell + max(counts.get("colspan", 1), counts.get("mergeacross", 0) + 1)
            refuse_too_many_cells(max(len(self.rows), 1000), end)
            if (down := counts.get("rowspan", 1) - 1 + counts.get("mergedown", 0)) > 0:
                self.covered |= dict.fromkeys(range(self.cell, end), len(self.rows) + down)
            self.rows[-1] += [""] * (end - len(self.rows[-1]))
        elif tag in ("br", "p", "div", "sup"):
            self.handle_data("[" if tag == "sup" else " ")  # a footnote's number must not join the cell's

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        self.unseen = self.unseen and tag not in _UNSEEN
        self.in_row = self.in_row and tag not in (*_ROWS, "table")
        if tag == "sup":
            self.handle_data("]")
        elif tag in _CELLS or (not self.in_row and tag in (*_LINES, *_ROWS, "table")):
            self.cell = None

    def handle_data(self, data: str) -> None:
        if self.cell is not None and not self.unseen:
            self.rows[-1][self.cell] += data


def read_markup(text: str) -> Grid:
    if not re.search(r"(?i)<(ss:)?(td|cell)\b", text):
        raise DataError(_NO_TABLE)
    parser = _Tables()
    parser.feed(
        re.sub(r"<!\[CDATA\[([^]]*+)\]\]>|<!\[", lambda part: "<!" if part[1] is None else escape(part[1]), text)
    )
    return Grid.of([[re.sub(r"\)\]$", "]", " ".join(cell.split())) for cell in row] for row in parser.rows], MARKUP)
