"""Everything that is wrong with an experiment, gathered into one error."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from greychain.basics.errors import ConfigError
from greychain.config.tree import Place

MOST_SHOWN = 50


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

    def __str__(self) -> str:
        origin, path, line, _ = self.place
        where = f"{origin.label}, line {line}" if line else origin.label
        parts = (where, ".".join(map(str, path)), f"{self.message} ({self.context})" if self.context else self.message)
        return ": ".join(_one_line(part) for part in parts if part)


def refusal(faults: Iterable[Fault]) -> ConfigError:
    distinct: dict[object, Fault] = {}
    for fault in faults:
        distinct.setdefault(fault.identity, fault)
    lines = [str(fault) for fault in sorted(distinct.values(), key=lambda fault: fault.place.line)[:MOST_SHOWN]]
    if len(distinct) > MOST_SHOWN:
        lines.append(f"... and {len(distinct) - MOST_SHOWN:,} more")
    return ConfigError("\n".join(lines))


def _one_line(text: str) -> str:
    text = text if len(text) <= 1000 else f"{text[:200]} ... {text[-500:]}"
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
