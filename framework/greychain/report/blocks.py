"""The blocks that an outline is made of. Their strings are plain text, or `Text`; a renderer picks the language."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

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

    def __str__(self) -> str:
        if self.value is None or self.missing:
            return w.MISSING
        digits = f"{self.value:z,.{self.decimals}f}" if abs(self.value) < 1e15 else w.number(self.value, 3)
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


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "note", "equation"] = "body"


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


Block: TypeAlias = Section | Paragraph | Bullets | Table | Chart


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
