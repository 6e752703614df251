"""Notes about series, gathered so that a million series give as few lines as ten."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

from greychain.basics.text import Text

NAMED = 3
Case = tuple[str, str]
"""A series, and the period that the note names, if any."""

ON_SERIES = Text("{text} ({names})", zh="{text}（{names}）")
AND_MORE = Text("{names} and {count:,} more", zh="{names} 等，另有 {count:,} 个")
OF_MODELS = Text("{models}: {text}", zh="{models}：{text}")


@dataclass
class Remarks:
    """For each text and model: how many series it is about, and the first few in alphabetical order."""

    found: dict[tuple[str, str], tuple[int, list[Case]]] = field(default_factory=dict)

    def add(self, text: str, names: Sequence[str], model: str = "", count: int | None = None) -> None:
        if len(names):
            text, period = getattr(text, "parts", (text, ""))
            first = [(name, period) for name in heapq.nsmallest(NAMED, names)]
            self._add(text, model, count or len(names), first)

    def _add(self, text: str, model: str, count: int, cases: list[Case]) -> None:
        known, first = self.found.get((text, model), (0, []))
        self.found[text, model] = (known + count, sorted([*first, *cases])[:NAMED])

    def merge(self, other: Remarks) -> None:
        for (text, model), (count, names) in other.found.items():
            self._add(text, model, count, names)

    def notes(self, series: int) -> list[str]:
        """A line a text, shared by the models for which it holds on the same series."""
        lines: dict[tuple[str, int, tuple[Case, ...]], list[str]] = {}
        for (text, model), (count, names) in sorted(self.found.items(), key=lambda item: item[0][::-1]):
            lines.setdefault((text, count, tuple(names)), []).append(model)
        notes = []
        for (text, count, named), models in lines.items():
            if count < series or named[0][1]:
                listed = ", ".join(
                    period if period and series == 1 else f"{name} {period}".strip() for name, period in named
                )
                listed = AND_MORE.format(names=listed, count=count - NAMED) if count > NAMED else listed
                text = ON_SERIES.format(text=text, names=listed)
            notes.append(OF_MODELS.format(models=listing(models), text=text) if models[0] else text)
        return notes


def listing(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names) if len(names) <= most else f"{', '.join(names[:most])}, ... ({len(names)})"
