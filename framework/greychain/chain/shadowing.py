"""Telling the user where a plugin's stage was taken in place of the built-in one of that name."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from greychain.chain.chain import FROM_RECIPES, Chain
from greychain.registry.loading import RECIPE, Entry
from greychain.registry.registry import registry, shadow_note
from greychain.stages.stage import Spec


def shadow_notes(experiment: Spec) -> list[str]:
    return [shadow_note(entry) for entry in registry().shadowing() if _is_used(entry, experiment)]


def _is_used(entry: Entry, experiment: Spec) -> bool:
    if entry.kind != RECIPE:
        return any(type(stage) is entry.item for stage in experiment.stages())
    return any(entry.name in vars(chain).get(FROM_RECIPES, ()) for chain in _chains_in(experiment))


def _chains_in(value: Any) -> Iterator[Chain]:
    if isinstance(value, Chain):
        yield value
    if isinstance(value, Spec | Mapping | list | tuple):
        for item in value if isinstance(value, list | tuple) else dict(value).values():
            yield from _chains_in(item)
