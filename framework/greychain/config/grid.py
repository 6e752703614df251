"""`grid:` on a model: one named variant for each combination of the values listed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from greychain.basics import limits
from greychain.basics.errors import ConfigError
from greychain.chain.chain import Chain
from greychain.chain.editing import GRID, Edit
from greychain.chain.tree import Node, Place
from greychain.config.faults import Fault, refusal
from greychain.config.size import Meter
from greychain.stages.options import Shape
from greychain.stages.stage import Spec

_CHAIN = Shape.of(Chain)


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
            pinned = {_target(edit.key) for edit in fixed.get(name, [])}
            axes = [axis for axis in _axes(grid, faults) if _target(axis.key) not in pinned]
            count = math.prod(len(axis.values) for axis in axes)
            if len(expanded) + count > limits.MODELS:
                size = f"{len(expanded) + count:,}" if count < 10**15 else "far too many"
                message = f"with this grid there are {size} models, and the limit is {limits.MODELS:,}"
                raise refusal([*faults, Fault(grid.place, message)])
            for axis in axes:
                for value in axis.values.values():
                    meter.count_all(value.place, value.plain(), count // len(axis.values))
            meter.count_all(model.place, model.holding(entries).plain(), count)
            variants = _variants(name, model.holding(entries), axes, fixed.get(name, []), faults)
            families[name] = list(variants)
        for variant in variants:
            if variant in expanded:
                faults.append(Fault(model.place, f"two models are named '{variant}': rename one"))
            elif not variant.strip():
                faults.append(Fault(model.place, "a model needs a name"))
        expanded |= variants
    return root.holding(sections | {"models": sections["models"].holding(expanded)}), families


def _axes(grid: Node, faults: list[Fault]) -> list[Axis]:
    entries = {} if grid.is_empty else grid.entries()
    if entries is None:
        faults.append(Fault(grid.place, "should map option paths to lists of values, as in `window: [5, 8]`"))
    axes: dict[tuple[str, ...], Axis] = {}
    for key, listed in (entries or {}).items():
        if isinstance(listed.value, range) or getattr(listed.value, "ndim", 0) > 0:
            listed = Node(listed.place, list(listed.value[: limits.MODELS + 1]))
        values: dict[str, Node] = {}
        for item in listed.items() or []:
            if values.setdefault(label := _label(item.plain()), item) is not item:
                faults.append(Fault(item.place, f"{label} is listed twice"))
        if not values:
            dotted = ". Join the keys of a path with dots" if listed.entries() else ""
            faults.append(Fault(listed.place, f"should be a list of the values to try, as in [a, b]{dotted}"))
        elif (axis := axes.setdefault(_target(key), Axis(key, listed.place, values))).key != key:
            faults.append(Fault(listed.place, f"sets the same option as {axis.key}: keep one"))
    return list(axes.values())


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
                faults.append(Fault(place, str(error), f"in {variant}" if len(edits) > 1 else ""))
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
