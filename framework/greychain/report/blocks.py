"""The pieces that the page is laid out from. Their strings are plain text, which the templates escape."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from greychain.report.canvas import Chart


@dataclass(frozen=True)
class Marked:
    """A cell with a CSS class, and perhaps a small second line. A plain string is a number."""

    text: str
    style: str = "name"
    aside: str = ""


@dataclass(frozen=True)
class Table:
    heads: Sequence[str]
    rows: Sequence[Sequence[str | Marked]]
    title: str = ""
    caption: str = ""
    best: int | None = None
    """The row to pick out."""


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
