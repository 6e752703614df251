"""Reading a value as the type of its option asks: `08` is a number for `lags` and a name for `select`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import PurePath
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np
from pydantic import BaseModel

from greychain.basics.text import Text
from greychain.basics.validation import KeyPath, Problem, fields_of
from greychain.registry.names import BuiltIn

TOO_DEEP = Text("nests too deeply, or contains itself", zh="嵌套过深，或包含了自身")
SAME_KEY = Text("is the same key as {key}: keep one", zh="与 {key} 是同一个键：请只保留一个")
NOT_A_NUMBER = Text("should be a number, not {given}", zh="应为数字，而不是 {given}")
NOT_A_FLAG = Text("should be true or false, not {given}", zh="应为 true 或 false，而不是 {given}")

_WORDS = {"true": True, "false": False, "null": None, ".nan": np.nan, ".inf": np.inf, "-.inf": -np.inf}
_WHOLE = re.compile(r"[-+]?[0-9](_?[0-9]){0,300}")
_DECIMAL = re.compile(r"[-+]?([0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


class Bare(str):
    """Text typed without quotes. It stays text until an option's type asks for its value."""

    @property
    def value(self) -> Any:
        if _WHOLE.fullmatch(self):
            return int(self)
        return float(self) if _DECIMAL.fullmatch(self) else _WORDS.get(self.lower(), str(self))


@dataclass(frozen=True)
class Shape:
    """What an option accepts. Unions are flattened, and a shape with no alternatives says nothing."""

    alternatives: tuple[Any, ...] = ()

    @classmethod
    def of(cls, *annotations: Any) -> Shape:
        return cls(tuple(found for annotation in annotations for found in _alternatives(annotation)))

    @cached_property
    def models(self) -> tuple[type[BaseModel], ...]:
        return tuple(kind for kind in self.alternatives if _is(kind, BaseModel))

    @cached_property
    def items(self) -> Shape | None:
        """The shape of a list's items, if a list is accepted."""
        lists = [kind for kind in self.alternatives if _is(kind, Collection) and not _is(kind, str | Mapping)]
        return Shape.of(*(item for kind in lists for item in get_args(kind))) if lists else None

    @cached_property
    def entries(self) -> tuple[Shape, Shape] | None:
        """The shapes of a mapping's keys and values, if a mapping is accepted."""
        pairs = [get_args(kind) for kind in self.alternatives if _is(kind, Mapping)]
        keys, values = ([item for pair in pairs for item in pair[at : at + 1]] for at in (0, 1))
        return (Shape.of(*keys), Shape.of(*values)) if pairs else None

    @cached_property
    def scalars(self) -> frozenset[type]:
        """Of `str`, `bool`, `NoneType` and `float`, which stands for every number."""
        meanings = ((str | PurePath, str), (bool, bool), (NoneType, NoneType), (int | float, float))
        found = (next((scalar for base, scalar in meanings if _is(kind, base)), None) for kind in self.alternatives)
        return frozenset(scalar for scalar in found if scalar)


@cache
def shapes_of(model: type[BaseModel]) -> dict[str, Shape]:
    return {key: Shape.of(field.annotation) for key, field in fields_of(model).items()}


def read_options(given: Mapping[Any, Any], model: type[BaseModel], problems: list[Problem], at: KeyPath = ()) -> Any:
    """A model's options, ready for pydantic, which would take true for 1 and 1 for true."""
    shapes = shapes_of(model)
    return {str(key): _read(value, shapes.get(key), problems, (*at, str(key))) for key, value in given.items()}


def _read(value: Any, shape: Shape | None, problems: list[Problem], at: KeyPath) -> Any:
    if shape is None:
        return None  # an unknown key: pydantic refuses it whatever it holds
    if len(at) > 200:
        problems.append(Problem(at[:1], TOO_DEEP))
        return None
    if isinstance(value, Mapping):
        if shape.models and not shape.entries:
            reads_itself = hasattr(shape.models[0], "to_config")
            return value if reads_itself else read_options(value, shape.models[0], problems, at)
        return _read_entries(value, *(shape.entries or (Shape(), Shape())), problems, at)
    if isinstance(value, list | tuple):
        items = shape.items or Shape()
        if float in items.scalars and {*map(type, value)} <= {int, float}:
            return value
        return [_read(item, items, problems, (*at, index)) for index, item in enumerate(value)]
    return _read_scalar(value, shape, problems, at)


def _read_entries(given: Mapping[Any, Any], keys: Shape, values: Shape, problems: list[Problem], at: KeyPath) -> Any:
    entries = {}
    for key, value in given.items():
        here = (*at, str(key))
        if keys.scalars == {str} and isinstance(key, int):
            key = str(key)
        if (read := _read_scalar(key, keys, problems, here)) in entries:
            problems.append(Problem(here, SAME_KEY.format(key=repr(read))))
        entries[read] = _read(value, values, problems, here)
    return entries


def _read_scalar(value: Any, shape: Shape, problems: list[Problem], at: KeyPath) -> Any:
    accepted = shape.scalars or (shape.items.scalars if shape.items else frozenset())
    if isinstance(value, Bare):
        meant = value.value
        is_name = str in accepted or (bool(shape.models) and meant is not None)
        value = str(value) if is_name and _scalar_type(meant) not in accepted else meant
    if isinstance(value, BuiltIn) and str in accepted and not shape.models:
        return str(value)
    if value is None and not shape.scalars:
        # A heading with nothing under it, as when its lines are commented out.
        return [] if shape.items else {} if shape.entries or shape.models else None
    given = _scalar_type(value)
    if given is bool and float in accepted and bool not in accepted:
        problems.append(Problem(at, NOT_A_NUMBER.format(given=str(value).lower())))
    elif given is float and bool in accepted and float not in accepted:
        problems.append(Problem(at, NOT_A_FLAG.format(given=value)))
    return value


def _scalar_type(value: Any) -> type:
    if isinstance(value, bool | np.bool_):
        return bool
    return float if isinstance(value, int | float | np.number) else type(value)


def _alternatives(annotation: Any) -> Iterator[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from map(type, arguments)
    elif origin in (Annotated, Union, UnionType):
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _alternatives(argument)
    elif hasattr(annotation, "__value__"):  # a `type` statement
        yield from _alternatives(annotation.__value__)
    else:
        yield annotation


def _is(annotation: Any, base: Any) -> bool:
    kind = get_origin(annotation) or annotation
    return isinstance(kind, type) and issubclass(kind, base)
