"""What `tune` may try for one option, as an axis for an optimiser."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import greychain as gc

MIDDLE = 0.5 - 1e-3 / math.pi  # of a range: not a round number, which an option might exclude
NEAR = 1e-6

REFUSED = gc.Text("the model cannot take these `ranges`: {error}", zh="该模型不能接受这些 `ranges`：{error}")
NOT_A_RANGE = gc.Text(
    "{path} should be [low, high] with low below high, or a list of two or more choices, or {{choices: [a, b]}}",
    zh="{path} 应为 [下限, 上限]（下限小于上限）、至少含两个候选值的列表，或 {{choices: [a, b]}}",
)


@dataclass(frozen=True)
class Range:
    """Choices lie on the axis by their place in the list."""

    low: float
    high: float
    whole: bool = False
    choices: tuple[Any, ...] = ()

    @classmethod
    def of(cls, path: str, given: Any) -> Self:
        listed = isinstance(given, dict) and list(given) == ["choices"]
        values = given["choices"] if listed else given
        if isinstance(values, list | tuple) and len(values) >= 2:
            if listed or len(values) > 2 or not all(map(_is_number, values)):
                return cls(0, len(values) - 1, whole=True, choices=tuple(values))
            if 0 < values[1] - values[0] < math.inf:
                return cls(*values)
        raise gc.ConfigError(NOT_A_RANGE.format(path=path))

    def value_at(self, place: float) -> Any:
        """Rounded, so that the value in the details can be typed back in for the same fit."""
        if self.whole:
            return self.choices[round(place)] if self.choices else round(place)
        return float(min(max(round(place, 8 - math.floor(math.log10(self.high - self.low))), self.low), self.high))

    def inside(self, share: float) -> Any:
        return self.value_at(self.low + share * (self.high - self.low))


def ranges_of(chain: gc.Chain, given: Mapping[str, Any]) -> dict[str, Range]:
    """Raises unless the chain takes every choice, and values near both ends. An end itself may be excluded."""
    ranges = {path: Range.of(path, written) for path, written in given.items()}
    for path, one in ranges.items():
        # Only the chain knows which options take whole numbers: it has one complaint more about a fraction there.
        if not one.whole and one.low % 1 == one.high % 1 == 0:
            others = {key: other.inside(MIDDLE) for key, other in ranges.items()}
            fraction, whole = (
                _problems(chain, others | {path: value}) for value in (others[path], round(others[path]))
            )
            ranges[path] = replace(one, whole=fraction > whole)
    usual = {path: one.inside(MIDDLE) for path, one in ranges.items()}
    for path, one in ranges.items():
        for value in one.choices or (one.inside(0), one.inside(1)):
            try:
                chain.with_options(usual | {path: value})
            except gc.ConfigError as error:
                nearby = one.inside(NEAR if value == one.low else 1 - NEAR)
                if one.whole or _problems(chain, usual | {path: nearby}):
                    raise gc.ConfigError(REFUSED.format(error=error)) from None
    return ranges


def _problems(chain: gc.Chain, values: Mapping[str, Any]) -> int:
    try:
        chain.with_options(values)
    except gc.ConfigError as error:
        return len(str(error).splitlines())
    return 0


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
