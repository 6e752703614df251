"""Options that may be set to `auto`: declaring one, finding those that are, and filling them in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

Holder = TypeVar("Holder")


@dataclass(frozen=True)
class Auto:
    """Lets a number option of a chain's stage, or of a stage that it holds, be set to `auto`.

        order: Annotated[float, gc.Auto(0, 2)] = Field(0.5, description="...")

    Each series then gets the value from `low` to `high` whose fit to the training window has the least mean absolute
    percentage error. Ties go to the middle of the range. The stage never sees the word: the option arrives like a
    parameter, as an array of shape (series, 1), or as a number under `per_series`.
    """

    low: float
    high: float

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.union_schema([(handler(source), "float"), (core_schema.literal_schema(["auto"]), "str")])


@dataclass(frozen=True)
class Open:
    """The range of an option that is set to `auto`."""

    low: float
    high: float
    whole: bool = False


def open_options(held: Any, leaving: tuple[type, ...] = ()) -> dict[str, Open]:
    """The options that are set to `auto`, here and in the stages held here, by dotted path.

    Those of a chain are left to it, and so are those of the classes in `leaving`.
    """
    return {path: span for path, span, value in _tunable(held, leaving) if isinstance(value, str) and value == "auto"}


def may_be_open(holder: type) -> bool:
    return bool(_fields_to_search(holder))


def take_options(held: Holder, index: Any) -> Holder:
    """An option that was `auto` holds a value a series, shape (series, 1). One series gets it as a number."""
    tuned = {path: value[index] for path, _, value in _tunable(held, ()) if isinstance(value, np.ndarray)}
    return with_options(
        held, {path: value.item() for path, value in tuned.items()} if isinstance(index, int) else tuned
    )


def with_options(held: Holder, values: Mapping[str, Any]) -> Holder:
    """A copy in which each dotted path holds a value a series. Nothing is validated."""
    for path, value in values.items():
        held = _with_option(held, path, value)
    return held


def _with_option(held: Any, path: str, value: Any) -> Any:
    if not path:
        return value
    if isinstance(held, dict):
        name = max((name for name in held if path.startswith(f"{name}.")), key=lambda name: len(str(name)))
        return held | {name: _with_option(held[name], path.removeprefix(f"{name}."), value)}
    key, _, rest = path.partition(".")
    if isinstance(held, list | tuple):
        return type(held)(_with_option(item, rest, value) if str(at) == key else item for at, item in enumerate(held))
    return held.model_copy(update={key: _with_option(getattr(held, key), rest, value)})


def _tunable(held: Any, leaving: tuple[type, ...], at: str = "") -> list[tuple[str, Open, Any]]:
    """In the order of the fields, which is the order in which the search takes them."""
    found = []
    holder: Any = type(held)
    if holder in (list, tuple, dict):
        for key, item in held.items() if holder is dict else enumerate(held):
            found += _tunable(item, leaving, f"{at}{key}.")
    elif not issubclass(holder, leaving):
        for key, span in _fields_to_search(holder):
            value = getattr(held, key)
            found += [(at + key, span, value)] if span else _tunable(value, leaving, f"{at}{key}.")
    return found


@cache
def _fields_to_search(holder: type) -> list[tuple[str, Open | None]]:
    """Each option that may be `auto`, with its range, and each that may hold a stage, with None."""
    found: list[tuple[str, Open | None]] = []
    for key, field in getattr(holder, "model_fields", {}).items() if _holds_options(holder) else ():
        parts = [*field.metadata, *_parts(field.annotation)]
        if mark := next((part for part in parts if isinstance(part, Auto)), None):
            found.append((key, Open(mark.low, mark.high, whole=int in parts and float not in parts)))
        elif any(map(_holds_options, parts)):
            found.append((key, None))
    return found


def _holds_options(kind: Any) -> bool:
    """A stage or a plain pydantic model, but not a chain."""
    return BaseModel in getattr(kind, "__mro__", ()) and (hasattr(kind, "kind") or not hasattr(kind, "apply"))


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)
