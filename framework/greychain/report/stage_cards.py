"""Any stage's details as nested cards. Values are shown by their shape, so a new stage needs nothing here."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from greychain.basics.text import Text, joined
from greychain.chain.chain import Chain
from greychain.report import wording as w
from greychain.report.blocks import Block, Card, Marked, Table
from greychain.report.stage_charts import ITEMS_LISTED, charts_of, numbers, vector_chart
from greychain.stages.inheriting import setting
from greychain.stages.stage import Stage

# Bounds for one model.
CHARTS, ENTRIES, DEPTH = 12, 400, 14
# Bounds for one value.
MATRIX_SIDE, LETTERS = 12, 400

MINUS = re.compile(r"(?<![\w)])-(?=\d)")  # a line may break after a hyphen, and leave a number without its sign
ROLES = {
    "transforms": Text("Transform", zh="变换"),
    "base": Text("Base model", zh="基础模型"),
    "correctors": Text("Corrector", zh="修正"),
    "components": Text("Component", zh="分量"),
    "models": Text("Member", zh="成员模型"),
}
USERS_KEYS = ("components", "models", "weights", "mean_errors", "bands")  # what is in these keeps its name
USERS_WORDS = ("chosen", "bands")
YES, NO, NONE = Text("yes", zh="是"), Text("no", zh="否"), Text("none", zh="无")
CORNER = Text(
    "The top left of {rows:,} rows by {columns:,} columns.", zh="共 {rows:,} 行 {columns:,} 列，此处为左上角部分。"
)
AND_MORE = Text("… ({count:,} in all)", zh="…（共 {count:,} 个）")
STAGES = Text("What each stage found", zh="各环节的参数与结果")
STAGE_HEADS = (Text("Stage", zh="环节"), Text("Found", zh="参数与结果"))
SHORTENED = Text("Shortened. The result's details have the rest.", zh="内容已节略，其余见结果的 details。")


@dataclass
class CardMaker:
    """Makes one model's cards, counting what it has used of the bounds."""

    chain: Chain
    charts: int = 0
    entries: int = 0

    def __post_init__(self) -> None:
        self._own_words = {stage.name: setting(stage, Stage, "detail_words") for stage in self.chain.stages()}
        # A stage may report for one that it holds, as a grey model does for its accumulation.
        self._words = ChainMap(w.TERMS, *map(dict, self._own_words.values()))

    def card(self, details: Mapping[str, Any], periods: Sequence[str], role: str = "", depth: int = 0) -> Card:
        rest = dict(details)
        card = Card(role)
        if isinstance(rest.get("use"), str):
            card.name = rest.pop("use")
        outer, self._words = self._words, self._words.new_child(dict(self._own_words.get(card.name, {})))
        if isinstance(rest.get("equation"), str):
            card.equation = _short(rest.pop("equation"))
        if "base" in rest and type(points := rest.get("points")) is int:
            if points == len(periods):
                del rest["points"]
            periods = periods[-points:]
        for chart, keys in charts_of(details, periods):
            if self._room_for_chart(card):
                card.charts.append(chart)
                rest = {key: value for key, value in rest.items() if key not in keys}
        for key, value in rest.items():
            self._add(card, key, w.term(key, self._words), value, periods, depth)
        self._words = outer
        return card

    def _add(self, card: Card, key: str, label: str, value: Any, periods: Sequence[str], depth: int) -> None:
        self.entries += 1
        if self.entries > ENTRIES or depth > DEPTH:
            card.shortened = True
        elif isinstance(value, Mapping):
            self._add_mapping(card, key, label, value, periods, depth)
        elif not isinstance(value, list):
            card.facts.append((label, _word(value, self._words, key)))
        elif (matrix := numbers(value, 2)) is not None:
            card.tables.append(_matrix(label, matrix))
        elif any(isinstance(item, Mapping | list) for item in value):
            for place, item in enumerate(value[:ITEMS_LISTED], start=1):
                self._add(card, key, joined([label, str(place)], " ", " "), item, periods, depth + 1)
            card.shortened |= len(value) > ITEMS_LISTED
        elif len(value) > ITEMS_LISTED and (vector := numbers(value, 1)) is not None and self._room_for_chart(card):
            card.charts.append(vector_chart(label, vector))
        elif value or key not in ROLES:
            card.facts.append(
                (label, _listed([_word(item, self._words, key) for item in value[:ITEMS_LISTED]], len(value)))
            )

    def _add_mapping(
        self, card: Card, key: str, label: str, value: Mapping[str, Any], periods: Sequence[str], depth: int
    ) -> None:
        items = list(value.items())[:ITEMS_LISTED]
        if "use" not in value and not any(isinstance(item, Mapping | list) for item in value.values()):
            names = [name if key in USERS_KEYS else w.term(name, self._words) for name, _ in items]
            shown = [_word(item, self._words) for _, item in items]
            pairs = [joined(pair, " = ", " = ") for pair in zip(names, shown, strict=True)]
            card.facts.append((label, _listed(pairs, len(value))))
        elif key in ROLES and key in USERS_KEYS and all(isinstance(item, Mapping) for item in value.values()):
            for name, item in items:
                card.cards.append(self.card(item, periods, ROLES[key], depth + 1))
                card.cards[-1].name = " · ".join(filter(None, [name, card.cards[-1].name]))
            card.shortened |= len(value) > ITEMS_LISTED
        else:
            inner = self.card(value, periods, ROLES.get(key, label), depth + 1)
            # A chain inside a stage needs no frame of its own.
            bare = "base" in value and inner == Card(inner.role, cards=inner.cards)
            card.cards += inner.cards if bare else [inner]

    def _room_for_chart(self, card: Card) -> bool:
        self.charts += 1
        card.shortened |= self.charts > CHARTS
        return self.charts <= CHARTS


def on_paper(card: Card) -> list[Block]:
    """A page cannot nest or fold: one table, with a row a stage, and then the stages' own charts and tables."""
    cards = list(_nested(card, 0))
    rows = []
    for depth, one in cards:
        facts = [joined(fact, ": ", "：") for fact in one.facts]
        if (found := joined(filter(None, [one.equation, *facts]), "\n", "\n")) or (one.name and one.cards):
            name = joined(["\u3000" * max(0, depth - 1), joined(filter(None, [one.role, one.name]), " ", " ")], "", "")
            rows.append(
                [
                    Marked(name or w.MODEL, "words"),
                    Marked(Text(*(MINUS.sub("−", words) for words in (found, found.zh))), "words"),
                ]
            )
    table = Table(STAGE_HEADS, rows, STAGES, SHORTENED if any(one.shortened for _, one in cards) else "")
    return [*[table] * bool(rows), *card.all_charts(), *(matrix for _, one in cards for matrix in one.tables)]


def _nested(card: Card, depth: int) -> Iterator[tuple[int, Card]]:
    yield depth, card
    for inner in card.cards:
        yield from _nested(inner, depth + 1)


def _word(value: Any, words: Mapping[str, str], key: str = "") -> str:
    if isinstance(value, bool):
        return YES if value else NO
    if not isinstance(value, str):
        return str(value) if isinstance(value, int) else w.number(value, 6)
    if value in words and key not in USERS_WORDS and not isinstance(value, Text):
        return Text(value, zh=words[value])
    return _short(value)


def _short(text: str) -> str:
    return text if len(text) <= LETTERS else f"{text[:LETTERS]}…"


def _listed(words: Sequence[str], count: int) -> str:
    """Semicolons, since the numbers hold commas."""
    return joined([*words, *[AND_MORE.format(count=count)] * (count > len(words))], "; ", "；") if words else NONE


def _matrix(title: str, matrix: Any) -> Table:
    corner = matrix[:MATRIX_SIDE, :MATRIX_SIDE]
    rows = [[Marked(str(place), "period"), *map(w.number, row)] for place, row in enumerate(corner, start=1)]
    caption = CORNER.format(rows=len(matrix), columns=matrix.shape[1]) if corner.size < matrix.size else ""
    return Table(["", *map(str, range(1, corner.shape[1] + 1))], rows, title, caption)  # type: ignore[arg-type]
