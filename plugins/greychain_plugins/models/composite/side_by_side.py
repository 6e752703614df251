"""Many candidates in one fit. An option marked `gc.Auto` may hold a value a row, so a row can be a candidate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeAlias, get_args

import greychain as gc
from greychain_plugins.models.composite.ranges import MIDDLE, Range

Route: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class SideBySide:
    chain: gc.Chain
    routes: tuple[Route, ...]
    """Where each range's option is in the chain."""

    @classmethod
    def of(cls, model: gc.Chain, ranges: Mapping[str, Range]) -> Self | None:
        """None unless every range is such an option, and nothing in the chain searches or regroups the rows itself."""
        if any(one.whole for one in ranges.values()):
            return None
        usual = {path: one.inside(MIDDLE) for path, one in ranges.items()}
        chain, routes = model.with_options(usual), []
        options = dict(_options(chain))
        if any(isinstance(value, str) and value == "auto" for value, _ in options.values()):
            return None
        for path, one in ranges.items():
            value = one.inside(MIDDLE / 2)
            try:
                changed = dict(_options(model.with_options(usual | {path: value})))
            except gc.ConfigError:
                return None
            moved = [route for route, option in changed.items() if option != options.get(route)]
            if [changed[route] for route in moved] != [(value, True)]:
                return None
            routes += moved
        return cls(chain, tuple(routes))

    def holding(self, values: gc.Array) -> gc.Chain:
        """The chain for values of shape (candidates, ranges). Nothing is validated."""
        chain = self.chain
        for axis, route in enumerate(self.routes):
            chain = _replaced(chain, route, values[:, axis, None].copy())
        return chain


def _options(held: Any, route: Route = (), marked: bool = False) -> Iterator[tuple[Route, tuple[Any, bool]]]:
    """Each option's value, and whether it is marked. A chain within a chain counts as one value."""
    if isinstance(held, tuple):
        for at, item in enumerate(held):
            yield from _options(item, (*route, at))
    elif isinstance(held, gc.Stage) or not route:
        for key, field in type(held).model_fields.items():
            yield from _options(getattr(held, key), (*route, key), _has_mark(*field.metadata, field.annotation))
    else:
        yield route, (held, marked)


def _has_mark(*parts: Any) -> bool:
    return any(isinstance(part, gc.Auto) or _has_mark(*get_args(part)) for part in parts)


def _replaced(held: Any, route: Route, value: Any) -> Any:
    if not route:
        return value
    if isinstance(key := route[0], int):
        return (*held[:key], _replaced(held[key], route[1:], value), *held[key + 1 :])
    return held.model_copy(update={key: _replaced(getattr(held, key), route[1:], value)})
