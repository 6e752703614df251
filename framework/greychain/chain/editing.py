"""Setting a dotted path, through shorthand and into the recipes and defaults that were never written out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from pydantic import BaseModel

from greychain.basics import limits
from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.limits import TOO_DEEP
from greychain.basics.text import Text, joined
from greychain.basics.validation import Problem, fields_of, unknown_key
from greychain.chain.chain import Chain, base_options, is_chain, name_in
from greychain.chain.tree import Node, Origin, Place
from greychain.registry.loading import kind_text
from greychain.registry.names import PREFIX
from greychain.registry.registry import registry
from greychain.stages.options import Bare, Shape, shapes_of
from greychain.stages.stage import Stage

GRID = "grid"

BAD_PATH = Text(
    "give keys joined by single dots, as in correctors.1.lags", zh="请用单个点连接各键，如 correctors.1.lags"
)
BRACKETS = Text(
    "{error} (index a list with a dot, as in correctors.1.lags)",
    zh="{error}（列表的序号也用点连接，如 correctors.1.lags）",
)
NO_KEY = Text("'{key}' is an {unknown}", zh="“{key}”是{unknown}")
NO_STAGE = Text(
    "there is no {kind} here to take '{key}': name one first", zh="此处没有{kind}可接受“{key}”：请先指定一个"
)
NO_ITEM = Text("the list has no item '{key}': {held}", zh="列表中没有“{key}”这一项：{held}")
NUMBERED = Text("its items are numbered 0 to {last}", zh="各项的序号为 0 到 {last}")
NAMED = Text("{numbered}, and named {names}", zh="{numbered}，名称为 {names}")
EMPTY = Text("it is empty", zh="列表为空")
TWICE = Text(
    "'{key}' is in the list more than once: give its number, {numbers}",
    zh="“{key}”在列表中不止一次：请改用序号 {numbers}",
)
SINGLE = Text("there is a single value here, with no '{key}' inside it", zh="此处是单个值，其中没有“{key}”")
AMBIGUOUS = Text("this could mean {names}: rename one of them", zh="这可能指 {names}：请为其中之一改名")
NO_ENTRY = Text("there is no '{key}'. {hint}", zh="没有“{key}”。{hint}")
NO_MAPPING = Text("there is no mapping here to hold '{key}'", zh="此处不是映射，无法容纳“{key}”")


class Edit(NamedTuple):
    key: str
    value: Node

    def applied(self, node: Node, shape: Shape) -> Node:
        """Raises `ConfigError` where the key leads nowhere."""
        parts = self.key.split(".")
        if len(parts) > limits.CONFIG_DEPTH:
            raise ConfigError(TOO_DEEP)
        if not all(parts):
            raise ConfigError(BAD_PATH)
        try:
            return _assign(node, shape, parts, self.value)
        except ConfigError as error:
            if "[" not in self.key:
                raise
            raise ConfigError(BRACKETS.format(error=error)) from None

    def destination(self, node: Node, shape: Shape) -> str:
        """The key with its shorthand written out and its items numbered, or as it is if it leads nowhere yet."""
        with suppress(ConfigError):
            return next(_paths_to(self.value, self.applied(node, shape)), self.key)
        return self.key


def edited(chain: Chain, changes: Mapping[str, Any]) -> Any:
    """What to parse for a chain with these changes. A stage is chosen before its options are set."""
    node, shape = Node(Place(Origin("")), chain), Shape.of(type(chain))
    for key in sorted(changes, key=lambda key: key.removesuffix(".use").count(".")):
        try:
            node = Edit(key, Node(node.place, changes[key])).applied(node, shape)
        except ConfigError as error:
            raise ConfigError(Problem((key,), error.text).text) from None
    return node.plain()


def _paths_to(target: Node, node: Node) -> Iterator[str]:
    children = node.children or []
    for key, child in children.items() if isinstance(children, dict) else enumerate(children):
        yield from [str(key)] if child is target else (f"{key}.{path}" for path in _paths_to(target, child))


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
        raise ConfigError(NO_KEY.format(key=key, unknown=unknown_key(key, fields)))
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
        raise ConfigError(NO_STAGE.format(kind=kind_text(kind.kind), key=parts[0]))
    found = registry().find(kind.kind, name_in(entries["use"].value) or "", kind)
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
    inherited = chain._expand(name)[0] if name and is_chain(name) else {}
    if name and not inherited:
        own = chain._keys_beside(name)
        if key == "base" or key not in own:
            base = node.holding({at: child for at, child in entries.items() if at not in own and at != GRID})
            entries = {at: child for at, child in entries.items() if at in own or at == GRID} | {"base": base}
    holder = entries["base"].plain() if "base" in entries else inherited.get("base")
    if key not in own or (key == "metabolic" and _rolls_its_base(inherited | node.holding(entries).plain())):
        options = base_options(holder)
        if options and key not in (*options, "use"):
            raise ConfigError(NO_KEY.format(key=key, unknown=unknown_key(key, [*own, *options])))
        if holder is not None:
            key, parts = "base", ["base", *parts]
    if key in inherited and key not in entries:
        entries[key] = Node(node.place.below(key), inherited[key])
    return _in_fields(node, entries, chain, parts, value)


def _rolls_its_base(chain: Any) -> bool:
    """Whether `metabolic` means the base model's own option, as it does beside `use`."""
    chain = Node(Place(Origin("")), chain if isinstance(chain, Chain) else Chain._expand(chain)[0]).entries() or {}
    if "base" not in chain or ("metabolic" in chain and str(chain["metabolic"].value).lower() == "true"):
        return False
    base = chain["base"].plain()
    return _rolls_its_base(base) if is_chain(base) else "metabolic" in base_options(base)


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
    inner = shape.items or Shape()
    if index == len(items) and (not parts[1:] or (inner.models and not _takes_stages(inner))):
        items.append(Node(value.place))
    elif not 0 <= index < len(items):
        index = _index_by_name(parts[0], items, inner)
    items[index] = _assign(items[index], inner, parts[1:], value)
    return node.holding(items)


def _index_by_name(key: str, items: list[Node], shape: Shape) -> int:
    """A list of stages, such as `correctors`, also takes a stage's name for its number."""
    names = [(name_in(item.plain()) or "").removeprefix(PREFIX) for item in items] if _takes_stages(shape) else []
    places = [at for at, name in enumerate(names) if name == key.removeprefix(PREFIX)]
    if len(places) > 1:
        raise ConfigError(TWICE.format(key=key, numbers=joined(map(str, places), " or ", " 或 ")))
    if not places:
        held = NUMBERED.format(last=len(items) - 1) if items else EMPTY
        if any(names) and not key.lstrip("-").isdigit():
            held = NAMED.format(numbered=held, names=joined(names))
        raise ConfigError(NO_ITEM.format(key=key, held=held))
    return places[0]


def _takes_stages(shape: Shape) -> bool:
    return any(issubclass(model, Chain | Stage) for model in shape.models)


def _in_mapping(node: Node, entries: dict[str, Node], shape: Shape, parts: Sequence[str], value: Node) -> Node:
    """Its keys are the user's own names, which may hold dots."""
    if shape.alternatives and not shape.entries and shape.scalars:
        raise ConfigError(SINGLE.format(key=parts[0]))
    inner = shape.entries[1] if shape.entries else Shape()
    readings, errors = {}, []
    for length in range(1, len(parts) + 1):
        if (name := ".".join(parts[:length])) in entries:
            try:
                readings[name] = _assign(entries[name], inner, parts[length:], value)
            except ConfigError as error:
                errors.append(error)
    if len(readings) > 1:
        raise ConfigError(AMBIGUOUS.format(names=joined(map(repr, readings), " or ", " 或 ")))
    if not readings:
        if errors:
            raise errors[-1]
        if _takes_stages(inner) and list(parts[1:]) not in ([], ["base"], ["use"]):
            raise ConfigError(NO_ENTRY.format(key=parts[0], hint=suggestion(parts[0], entries)))
        readings[Bare(parts[0])] = _assign(Node(value.place), inner, parts[1:], value)
    return node.holding(entries | readings)


def _with_use(node: Node, key: str) -> dict[str, Node]:
    return {"use": node} if isinstance(node.value, str) and not node.is_empty else _entries(node, key)


def _entries(node: Node, key: str) -> dict[str, Node]:
    entries = {} if node.is_empty else node.entries()
    if entries is None:
        raise ConfigError(NO_MAPPING.format(key=key))
    return entries
