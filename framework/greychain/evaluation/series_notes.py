"""Notes about series, gathered so that a million series give as few lines as ten."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from greychain.basics.text import Text

NAMED = 3

ON_SERIES = Text("{text} ({names})", zh="{text}（{names}）")
AND_MORE = Text("{names} and {count:,} more", zh="{names} 等，另有 {count:,} 个序列")
OF_MODELS = Text("{models}: {text}", zh="{models}：{text}")


@dataclass
class Remarks:
    """For each text and model: how many series it is about, and the first few in alphabetical order."""

    found: dict[tuple[str, str], tuple[int, list[str]]] = field(default_factory=dict)

    def add(self, text: str, names: Sequence[str], model: str = "", count: int | None = None) -> None:
        if len(names):
            known, first = self.found.get((text, model), (0, []))
            self.found[text, model] = (known + (count or len(names)), sorted([*first, *names])[:NAMED])

    def merge(self, other: Remarks) -> None:
        for (text, model), (count, names) in other.found.items():
            self.add(text, names, model, count)

    def notes(self, series: int) -> list[str]:
        """A line a text, shared by the models for which it holds on the same series."""
        lines: dict[tuple[str, int, tuple[str, ...]], list[str]] = {}
        for (text, model), (count, names) in sorted(self.found.items(), key=lambda item: item[0][::-1]):
            lines.setdefault((text, count, tuple(names)), []).append(model)
        notes = []
        for (text, count, named), models in lines.items():
            if count < series:
                listed = ", ".join(named)
                listed = AND_MORE.format(names=listed, count=count - NAMED) if count > NAMED else listed
                text = ON_SERIES.format(text=text, names=listed)
            notes.append(OF_MODELS.format(models=listing(models), text=text) if models[0] else text)
        return notes


def listing(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names) if len(names) <= most else f"{', '.join(names[:most])}, ... ({len(names)})"
