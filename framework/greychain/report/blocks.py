"""The blocks that an outline is made of. Their strings are plain text, or `Text`; a renderer picks the language."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from greychain.basics.text import in_language
from greychain.report import wording as w
from greychain.report.canvas import Chart


@dataclass(frozen=True)
class Number:
    """A cell that stays a number in a workbook."""

    value: float | None
    decimals: int = 0
    percent: bool = False
    """The value is in per cent, and is shown with the sign."""

    @property
    def missing(self) -> bool:
        return self.value is None or not math.isfinite(self.value)

    @property
    def plain(self) -> bool:
        """False where it would run to so many digits that a power of ten reads better."""
        return self.decimals <= 8 and abs(self.value or 0) < (1e6 if self.percent else 1e13)

    def __str__(self) -> str:
        if self.value is None or self.missing:
            return w.MISSING
        digits = f"{self.value:z,.{self.decimals}f}" if self.plain else w.number(self.value, 4)
        return digits + "%" * self.percent


@dataclass(frozen=True)
class Marked:
    """A cell of words, with a style and perhaps a small second line."""

    text: str
    style: str = "name"
    aside: str = ""


Cell: TypeAlias = str | Number | Marked
"""A plain string is set as a number is, on the right."""


@dataclass(frozen=True)
class Table:
    heads: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    caption: str = ""
    """A note under the table."""
    best: int | None = None
    """The row to pick out."""
    strong: Collection[int] = ()
    """Rows in bold, such as a total's."""
    unit: str = ""
    sheet: str = ""
    """A short name. With one, the table has a sheet of its own in a workbook."""

    @property
    def worded(self) -> list[bool]:
        """For each column, whether it is set on the left."""
        first = self.rows[0] if self.rows else self.heads
        return [isinstance(cell, Marked) and cell.style not in ("dated", "failed") for cell in first]

    @property
    def stubs(self) -> int:
        """How many columns name the row."""
        return 2 if self.worded[1:2] == [True] and not all(self.worded) else 1

    def continues(self, row: int) -> bool:
        """A row with no name of its own belongs with the one above."""
        return 0 < row < len(self.rows) and self.rows[row][0] == Marked("")


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    style: Literal["notes", "cautions", "steps"] = "notes"
    title: str = ""


@dataclass(frozen=True)
class Section:
    """A heading and what comes under it. Its level is its depth among sections."""

    title: str
    blocks: Sequence[Block]
    key: str = ""
    appendix: bool = False
    """Folded on a screen, and lettered on paper."""


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    remarks: Sequence[str] = ()


@dataclass(frozen=True)
class Tiles:
    """Figures to take in at a glance, on a screen. The text around them says the same."""

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Sketch:
    """One series' chart as bare numbers, so that a page can hold dozens. Paper and workbooks have the table."""

    name: str
    periods: Sequence[str]
    actual: Sequence[float]
    forecast: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    decimals: int


@dataclass(frozen=True)
class Sketches:
    sketches: Sequence[Sketch]
    title: str
    legend: str


@dataclass(frozen=True)
class Outline:
    title: str
    blocks: Sequence[Block]
    subtitle: str = ""


@dataclass
class Card:
    """A stage, or a group of them."""

    role: str = ""
    name: str = ""
    equation: str = ""
    facts: list[tuple[str, str]] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    shortened: bool = False

    def all_charts(self) -> Iterator[Chart]:
        yield from self.charts
        for card in self.cards:
            yield from card.all_charts()


Block: TypeAlias = Section | Paragraph | Bullets | Table | Chart | Tiles | Sketches | Card


def flattened(blocks: Sequence[Block]) -> Iterator[Block]:
    """Every block, at any depth of sections."""
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from flattened(block.blocks)


def text_of(cell: Cell, lang: str) -> str:
    """A cell's words, with any second line."""
    parts = (cell.text, cell.aside) if isinstance(cell, Marked) else (cell if isinstance(cell, str) else str(cell),)
    return "\n".join(in_language(part, lang) for part in parts if part)
