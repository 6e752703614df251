"""`grid:` on a model: one named variant for each combination of the values listed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from greychain.basics import limits
from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.chain.editing import GRID, Edit
from greychain.chain.tree import Node, Place
from greychain.config.faults import Fault, refusal
from greychain.config.size import Meter
from greychain.stages.options import Shape
from greychain.stages.stage import Spec

_CHAIN = Shape.of(Chain)

TOO_MANY = Text(
    "with this grid there are {size} models, and the limit is {most:,}",
    zh="加上此 grid 后模型数为 {size}，而上限是 {most:,}",
)
FAR_TOO_MANY = Text("far too many", zh="天文数字")
SAME_NAME = Text("two models are named '{name}': rename one", zh="有两个模型都叫“{name}”：请为其中之一改名")
NO_NAME = Text("a model needs a name", zh="模型需要名称")
NOT_A_GRID = Text(
    "should map option paths to lists of values, as in `window: [5, 8]`",
    zh="应为从选项路径到取值列表的映射，如 `window: [5, 8]`",
)
TWICE = Text("{value} is listed twice", zh="{value} 列出了两次")
NOT_A_LIST = Text("should be a list of the values to try, as in [a, b]{hint}", zh="应为待试取值的列表，如 [a, b]{hint}")
USE_DOTS = Text(". Join the keys of a path with dots", zh="。路径中的各键请用点连接")
SAME_OPTION = Text("sets the same option as {key}: keep one", zh="与 {key} 设置的是同一个选项：请只保留一个")
IN_VARIANT = Text("in {variant}", zh="在 {variant} 中")


class Axis(NamedTuple):
    key: str
    place: Place
    values: dict[str, Node]
    """By the text that stands for each in a variant's name."""


def expand_grids(root: Node, fixed: Mapping[str, list[Edit]], faults: list[Fault]) -> tuple[Node, dict[str, list[str]]]:
    """The experiment with variants in place of grids, and each grid's variants. `fixed` holds `--set` by model."""
    sections = root.entries() or {}
    models = sections["models"].entries() if "models" in sections else None
    if models is None:
        return root, {}
    expanded: dict[str, Node] = {}
    families: dict[str, list[str]] = {}
    meter = Meter()
    for name, model in models.items():
        variants = {name: model}
        if not isinstance(model.value, Spec) and GRID in (entries := model.entries() or {}):
            grid = entries.pop(GRID)
            bare = model.holding(entries)
            pinned = {_target(edit.destination(bare, _CHAIN)) for edit in fixed.get(name, [])}
            axes = [axis for target, axis in _axes(grid, bare, faults).items() if target not in pinned]
            count = math.prod(len(axis.values) for axis in axes)
            if len(expanded) + count > limits.MODELS:
                size = f"{len(expanded) + count:,}" if count < 10**15 else FAR_TOO_MANY
                message = TOO_MANY.format(size=size, most=limits.MODELS)
                raise refusal([*faults, Fault(grid.place, message)])
            for axis in axes:
                for value in axis.values.values():
                    meter.count_all(value.place, value.plain(), count // len(axis.values))
            meter.count_all(model.place, bare.plain(), count)
            variants = _variants(name, bare, axes, fixed.get(name, []), faults)
            families[name] = list(variants)
        for variant in variants:
            if variant in expanded:
                faults.append(Fault(model.place, SAME_NAME.format(name=variant)))
            elif not variant.strip():
                faults.append(Fault(model.place, NO_NAME))
        expanded |= variants
    return root.holding(sections | {"models": sections["models"].holding(expanded)}), families


def _axes(grid: Node, model: Node, faults: list[Fault]) -> dict[tuple[str, ...], Axis]:
    """By the option that each sets."""
    entries = {} if grid.is_empty else grid.entries()
    if entries is None:
        faults.append(Fault(grid.place, NOT_A_GRID))
    axes: dict[tuple[str, ...], Axis] = {}
    for key, listed in (entries or {}).items():
        if isinstance(listed.value, range) or getattr(listed.value, "ndim", 0) > 0:
            listed = Node(listed.place, list(listed.value[: limits.MODELS + 1]))
        values: dict[str, Node] = {}
        for item in listed.items() or []:
            if values.setdefault(label := _label(item.plain()), item) is not item:
                faults.append(Fault(item.place, TWICE.format(value=label)))
        target = _target(Edit(key, listed).destination(model, _CHAIN))
        if not values:
            faults.append(Fault(listed.place, NOT_A_LIST.format(hint=USE_DOTS if listed.entries() else "")))
        elif (axis := axes.setdefault(target, Axis(key, listed.place, values))).key != key:
            faults.append(Fault(listed.place, SAME_OPTION.format(key=axis.key)))
    return axes


def _variants(name: str, model: Node, axes: list[Axis], fixed: list[Edit], faults: list[Fault]) -> dict[str, Node]:
    titles = _titles([axis.key for axis in axes])
    variants = {}
    for labels in product(*(axis.values for axis in axes)):
        edits = [(Edit(axis.key, axis.values[label]), axis.place) for axis, label in zip(axes, labels, strict=True)]
        edits += [(edit, edit.value.place) for edit in fixed]
        chosen = ", ".join(f"{title}={label}" for title, label in zip(titles, labels, strict=True))
        variant, node = f"{name}[{chosen}]" if axes else name, model
        # A stage is chosen before its options are set, in whatever order they were written.
        for edit, place in sorted(edits, key=lambda pair: len(_target(pair[0].key))):
            try:
                node = edit.applied(node, _CHAIN)
            except ConfigError as error:
                faults.append(Fault(place, error.text, IN_VARIANT.format(variant=variant) if len(edits) > 1 else ""))
        variants[variant] = node
    return variants


def _target(key: str) -> tuple[str, ...]:
    """The same for each spelling of one option: `estimator`, `base.estimator` and `base.estimator.use`."""
    parts = key.split(".")
    return tuple(parts[parts[0] == "base" : len(parts) - (parts[-1] == "use")])


def _titles(keys: Sequence[str]) -> list[str]:
    """The shortest ending of each path that starts with a word and tells it from the others."""

    def endings(key: str) -> list[str]:
        parts = key.removesuffix(".use").split(".")
        return [".".join(parts[at:]) for at in reversed(range(len(parts))) if not parts[at].isdigit()]

    every = {key: endings(key) for key in keys}
    shared = Counter(ending for found in every.values() for ending in found)
    return [next((ending for ending in every[key] if shared[ending] == 1), key) for key in keys]


def _label(value: Any) -> str:
    if isinstance(value, Spec):
        value = value.to_config()
    if isinstance(value, Mapping):
        options = ", ".join(f"{key}={_label(item)}" for key, item in value.items() if key != "use")
        return f"{value.get('use', '')}({options})" if options else str(value.get("use", "()"))
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_label, value))}]"
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
