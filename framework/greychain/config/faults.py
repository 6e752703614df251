"""Everything that is wrong with an experiment, gathered into one error."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, in_language, joined
from greychain.chain.tree import Place

MOST_SHOWN = 50

AT_LINE = Text("{file}, line {line}", zh="{file} 第 {line} 行")
WITH_ASIDE = Text("{message} ({aside})", zh="{message}（{aside}）")
AND_MORE = Text("... and {count:,} more", zh="……另有 {count:,} 处")


class Fault(NamedTuple):
    place: Place
    message: str
    context: str = ""
    """What brings the fault about, where the place alone is not to blame."""

    @property
    def identity(self) -> tuple[object, ...]:
        """The same for each use of one anchor, and each variant of one grid."""
        origin, path, line, column = self.place
        return (origin, line, column, path[-1:], self.message) if line else (origin, path, self.message)

    @property
    def text(self) -> Text:
        origin, path, line, _ = self.place
        where = AT_LINE.format(file=origin.label, line=line) if line else origin.label
        what = WITH_ASIDE.format(message=self.message, aside=self.context) if self.context else self.message
        parts = filter(None, (where, ".".join(map(str, path)), what))
        return joined((Text(_one_line(part), zh=_one_line(in_language(part, "zh"))) for part in parts), ": ", "：")


def refusal(faults: Iterable[Fault]) -> ConfigError:
    distinct: dict[object, Fault] = {}
    for fault in faults:
        distinct.setdefault(fault.identity, fault)
    lines = [fault.text for fault in sorted(distinct.values(), key=lambda fault: fault.place.line)[:MOST_SHOWN]]
    if len(distinct) > MOST_SHOWN:
        lines.append(AND_MORE.format(count=len(distinct) - MOST_SHOWN))
    return ConfigError(joined(lines, "\n", "\n"))


def _one_line(text: str) -> str:
    text = text if len(text) <= 1000 else f"{text[:200]} ... {text[-500:]}"
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
