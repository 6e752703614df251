"""Reading one plugin's stages and recipes, with a clear error for each way that it can be wrong."""

from __future__ import annotations

import inspect
import re
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pluggy

from greychain.basics.errors import ConfigError, suggestion
from greychain.registry import hooks

HOOKS = ("greychain_stages", "greychain_recipes")
RECIPE = "recipe"


@dataclass(frozen=True)
class Entry:
    """A stage class or a recipe's mapping, and who registered it."""

    kind: str
    name: str
    owner: str
    item: Any

    @property
    def summary(self) -> str:
        return str(self.item.get("summary", "") if self.kind == RECIPE else self.item.summary())


def entries_of(plugin: object, owner: str) -> list[Entry]:
    """Call a plugin module's hooks. A manager of its own keeps its faults from the other plugins."""
    if inspect.isclass(plugin) or inspect.isroutine(plugin):
        raise ConfigError(
            f"its entry point names '{plugin.__name__}', not a module. Name the module alone, and there return the "
            "stage classes from a function `greychain_stages` marked @gc.hookimpl"
        )
    manager = pluggy.PluginManager(hooks.GROUP)
    manager.add_hookspecs(hooks)
    marked = [name for name in dir(plugin) if manager.parse_hookimpl_opts(plugin, name) is not None]
    for name in dir(plugin):
        if name in marked and name not in HOOKS:
            raise ConfigError(f"'{name}' is not a hook. {suggestion(name, HOOKS)}")
        if name in HOOKS and name not in marked:
            raise ConfigError(f"'{name}' must be marked @gc.hookimpl")
    if not marked:
        raise ConfigError(
            "it has no hook. Return its stage classes from a function `greychain_stages` marked @gc.hookimpl"
        )
    manager.register(plugin)
    entries = []
    for name in marked:
        if not (returned := getattr(manager.hook, name)()):
            raise ConfigError(f"`{name}` returned nothing: end it with a `return`")
        entries += (_stages if name == "greychain_stages" else _recipes)(returned[0], owner)
    return entries


def cause_of(error: BaseException) -> str:
    """Why a plugin's code could not be loaded."""
    if isinstance(error, ConfigError):
        return str(error)
    if found := re.match(r"A non-annotated attribute was detected: `(\w+) = ", str(error)):
        # Pydantic refuses the class before any hook of ours runs, so only its own frames know the bases.
        frames = [frame.f_locals for frame, _ in traceback.walk_tb(error.__traceback__)]
        bases = next((names["bases"] for names in reversed(frames) if "mcs" in names and "bases" in names), ())
        tags = {tag for base in bases for tag in getattr(base, "__class_vars__", ())}
        if "kind" in tags:
            return (
                f"'{found[1]}' is not a tag. {suggestion(found[1], tags)} "
                f"An option needs its type, as in `{found[1]}: int = ...`"
            )
    return f"{type(error).__name__}: {error}".partition("\n\n")[0]


def _stages(returned: Any, owner: str) -> list[Entry]:
    several = isinstance(returned, Iterable) and not isinstance(returned, str) and not hasattr(returned, "kind")
    return [stage_entry(stage, owner) for stage in (returned if several else [returned])]


def _recipes(returned: Any, owner: str) -> list[Entry]:
    if not isinstance(returned, Mapping) or not all(isinstance(name, str) for name in returned):
        raise ConfigError("`greychain_recipes` must return a mapping from names to chains")
    return [Entry(RECIPE, name, owner, _as_mapping(name, chain)) for name, chain in returned.items()]


def stage_entry(stage: Any, owner: str) -> Entry:
    if not all(hasattr(stage, mark) for mark in ("__mro__", "kind", "to_config")):
        raise ConfigError(f"{stage!r} is not a stage class: subclass gc.Model, gc.Corrector or another kind")
    if not isinstance(vars(stage).get("name"), str):
        raise ConfigError(f'{stage.__name__} needs a name of its own: add the line `name = "..."`, with no annotation')
    if missing := ", ".join(sorted(stage.__abstractmethods__)):
        raise ConfigError(f"{stage.__name__} must implement: {missing}")
    if stage.kind == RECIPE:
        raise ConfigError(f"{stage.__name__} cannot be of the kind '{RECIPE}': return recipes from `greychain_recipes`")
    return Entry(stage.kind, stage.name, owner, stage)


def _as_mapping(name: str, chain: Any) -> Mapping[str, Any]:
    if isinstance(chain, str):
        return {"use": chain}
    if isinstance(chain, Mapping):
        return chain
    if inspect.isclass(chain) or not hasattr(chain, "to_config"):
        raise ConfigError(f"the recipe '{name}' must be a mapping, as under `models` in an experiment")
    return dict(chain.to_config())
