"""An experiment before validation: values that remember where they were written."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from greychain.basics.validation import KeyPath
from greychain.registry.names import Exact
from greychain.stages.options import Bare
from greychain.stages.stage import Stage


class Origin(NamedTuple):
    label: str
    """The file's name, `--set`, or nothing for a mapping."""
    folder: Path = Path()
    """What its relative paths start from."""


class Place(NamedTuple):
    origin: Origin
    path: KeyPath = ()
    line: int = 0
    """From 1, or 0 where there are no lines."""
    column: int = 0

    def below(self, *keys: str | int) -> Place:
        return self._replace(path=(*self.path, *keys))


@dataclass(frozen=True, slots=True)
class Node:
    """Never changed, so an edit cannot leak into another user of the same anchor, recipe or caller's mapping."""

    place: Place
    value: Any = None
    """A scalar, or a Python object that has not been taken apart."""
    children: dict[str, Node] | list[Node] | None = None

    @property
    def is_empty(self) -> bool:
        blank = self.value is None or (isinstance(self.value, Bare) and self.value.value is None)
        return blank and self.children is None

    def entries(self) -> dict[str, Node] | None:
        """A new dict of the children, if this is a mapping."""
        if isinstance(self.children, dict):
            return dict(self.children)
        value = self.value
        if isinstance(value, BaseModel):
            value = _as_given(value)
        if not isinstance(value, Mapping):
            return None
        return {Bare(key): Node(self.place.below(str(key)), item) for key, item in value.items()}

    def items(self) -> list[Node] | None:
        """A new list of the children, if this is a list."""
        if isinstance(self.children, list):
            return list(self.children)
        if not isinstance(self.value, list | tuple):
            return None
        return [Node(self.place.below(index), item) for index, item in enumerate(self.value)]

    def holding(self, children: dict[str, Node] | list[Node]) -> Node:
        return Node(self.place, children=children)

    def plain(self) -> Any:
        if isinstance(self.children, dict):
            return {key: child.plain() for key, child in self.children.items()}
        return self.value if self.children is None else [child.plain() for child in self.children]

    def nearest(self, path: KeyPath) -> tuple[Node, KeyPath]:
        """The deepest node on a path, and the part of the path that lies beyond it."""
        child = None
        if path and isinstance(self.children, dict):
            child = self.children.get(str(path[0]))
        elif path and isinstance(self.children, list):
            if isinstance(path[0], int):
                child = self.children[path[0]] if path[0] < len(self.children) else None
            else:  # a list of names that stands for a mapping
                child = next((item for item in self.children if item.value == path[0]), None)
        return (self, path) if child is None else child.nearest(path[1:])


def _as_given(model: BaseModel) -> dict[str, Any]:
    """The options that were given. The stages among them stay whole, so only what is edited is parsed again."""
    fields = type(model).model_fields
    given = {field.alias or key: getattr(model, key) for key, field in fields.items() if key in model.model_fields_set}
    return {"use": Exact.of(type(model)), **given} if isinstance(model, Stage) else given
