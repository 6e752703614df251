"""Setting a dotted path, through shorthand and into the recipes and defaults that were never written out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel

from greychain.basics import limits
from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.limits import TOO_DEEP
from greychain.basics.validation import fields_of, unknown_key
from greychain.chain.chain import Chain, base_options, is_chain, name_in
from greychain.chain.tree import Node
from greychain.registry.registry import registry
from greychain.stages.options import Bare, Shape, shapes_of
from greychain.stages.stage import Stage

GRID = "grid"


class Edit(NamedTuple):
    key: str
    value: Node

    def applied(self, node: Node, shape: Shape) -> Node:
        """Raises `ConfigError` where the key leads nowhere."""
        parts = self.key.split(".")
        if len(parts) > limits.CONFIG_DEPTH:
            raise ConfigError(TOO_DEEP)
        if not all(parts):
            raise ConfigError("give keys joined by single dots, as in correctors.1.lags")
        try:
            return _assign(node, shape, parts, self.value)
        except ConfigError as error:
            if "[" not in self.key:
                raise
            raise ConfigError(f"{error} (index a list with a dot, as in correctors.1.lags)") from None


def _assign(node: Node, shape: Shape, parts: Sequence[str], value: Node) -> Node:
    if not parts:
        return value
    if not shape.models:
        return _in_collection(node, shape, parts, value)
    chains = [model for model in shape.models if issubclass(model, Chain)]
    if chains and (len(shape.models) == 1 or is_chain(node.plain())):
        return _in_chain(node, chains[0], parts, value)
    model = shape.models[0]
    if issubclass(model, Stage):
        return _in_stage(node, model, parts, value)
    return _in_fields(node, _entries(node, parts[0]), model, parts, value)


def _in_fields(node: Node, entries: dict[str, Node], model: type[BaseModel], parts: Sequence[str], value: Node) -> Node:
    key, fields = parts[0], fields_of(model)
    if key not in fields:
        raise ConfigError(f"'{key}' is an {unknown_key(key, fields)}")
    if key not in entries:
        unwritten = None if fields[key].is_required() else fields[key].get_default(call_default_factory=True)
        entries[key] = Node(node.place.below(key), unwritten)
    return node.holding(entries | {key: _assign(entries[key], shapes_of(model)[key], parts[1:], value)})


def _in_stage(node: Node, kind: type[Stage], parts: Sequence[str], value: Node) -> Node:
    entries = _with_use(node, parts[0])
    if list(parts) == ["use"]:
        return node.holding(entries | {"use": value})
    if hasattr(kind, "name"):
        return _in_fields(node, entries, kind, parts, value)
    if "use" not in entries:
        raise ConfigError(f"there is no {kind.kind} here to take '{parts[0]}': name one first")
    found = registry().find(kind.kind, name_in(entries["use"].value) or "")
    # An unknown stage is refused by validation, at the place where it is named.
    return _in_fields(node, entries, found.item, parts, value) if found else node


def _in_chain(node: Node, chain: type[Chain], parts: Sequence[str], value: Node) -> Node:
    key, entries = parts[0], _with_use(node, parts[0])
    if key == GRID:
        axes = _entries(entries[GRID], key) if GRID in entries else {}
        grid = value.holding(axes | {".".join(parts[1:]): value}) if parts[1:] else value
        return node.holding(entries | {GRID: grid})
    if list(parts) == ["use"] and ("use" in entries or "base" not in entries):
        return node.holding(entries | {"use": value})
    name = name_in(entries["use"].value) if "use" in entries else None
    own = set(fields_of(chain))
    inherited = chain._expand(name) if name and is_chain(name) else {}
    if name and not inherited:
        own = chain._keys_beside(name)
        if key == "base" or key not in own:
            base = node.holding({at: child for at, child in entries.items() if at not in own and at != GRID})
            entries = {at: child for at, child in entries.items() if at in own or at == GRID} | {"base": base}
    if key not in own:
        holder = entries["base"].plain() if "base" in entries else inherited.get("base")
        options = base_options(holder)
        if options and key not in (*options, "use"):
            raise ConfigError(f"'{key}' is an {unknown_key(key, [*own, *options])}")
        if holder is not None:
            key, parts = "base", ["base", *parts]
    if key in inherited and key not in entries:
        entries[key] = Node(node.place.below(key), inherited[key])
    return _in_fields(node, entries, chain, parts, value)


def _in_collection(node: Node, shape: Shape, parts: Sequence[str], value: Node) -> Node:
    items = [] if node.is_empty and shape.items and not shape.entries else node.items()
    if items is None:
        return _in_mapping(node, _entries(node, parts[0]), shape, parts, value)
    is_index = parts[0].isascii() and parts[0].isdigit() and len(parts[0]) < 10
    index = int(parts[0]) if is_index else -1
    if shape.entries and not shape.items and (parts[1:] or not is_index):
        # A list of names that stands for a mapping, which alone can hold options.
        names = [str(item.value) for item in items]
        parts = [names[index], *parts[1:]] if 0 <= index < len(names) else parts
        return _in_mapping(node, dict(zip(names, items, strict=True)), shape, parts, value)
    if index == len(items) and not parts[1:]:
        return node.holding([*items, value])
    if not 0 <= index < len(items):
        held = f"its items are numbered 0 to {len(items) - 1}" if items else "it is empty"
        raise ConfigError(f"the list has no item '{parts[0]}': {held}")
    items[index] = _assign(items[index], shape.items or Shape(), parts[1:], value)
    return node.holding(items)


def _in_mapping(node: Node, entries: dict[str, Node], shape: Shape, parts: Sequence[str], value: Node) -> Node:
    """Its keys are the user's own names, which may hold dots."""
    if shape.alternatives and not shape.entries and shape.scalars:
        raise ConfigError(f"there is a single value here, with no '{parts[0]}' inside it")
    inner = shape.entries[1] if shape.entries else Shape()
    readings, errors = {}, []
    for length in range(1, len(parts) + 1):
        if (name := ".".join(parts[:length])) in entries:
            try:
                readings[name] = _assign(entries[name], inner, parts[length:], value)
            except ConfigError as error:
                errors.append(error)
    if len(readings) > 1:
        raise ConfigError(f"this could mean {' or '.join(map(repr, readings))}: rename one of them")
    if not readings:
        if errors:
            raise errors[-1]
        if inner.models and list(parts[1:]) not in ([], ["base"], ["use"]):
            raise ConfigError(f"there is no '{parts[0]}'. {suggestion(parts[0], entries)}")
        readings[Bare(parts[0])] = _assign(Node(value.place), inner, parts[1:], value)
    return node.holding(entries | readings)


def _with_use(node: Node, key: str) -> dict[str, Node]:
    return {"use": node} if isinstance(node.value, str) and not node.is_empty else _entries(node, key)


def _entries(node: Node, key: str) -> dict[str, Node]:
    entries = {} if node.is_empty else node.entries()
    if entries is None:
        raise ConfigError(f"there is no mapping here to hold '{key}'")
    return entries
