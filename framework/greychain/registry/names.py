"""Names that keep their meaning, even where a plugin has taken the name of a built-in stage."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

PREFIX = "builtin:"
PLUGINS = "greychain_plugins"


class BuiltIn(str):
    """Text from a built-in recipe or default. The mark stays with it when a user's options are merged in."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        """So that a JSON Schema can show it as a default."""
        return handler(str)


class Exact(str):
    """The name of a stage that is being edited. It keeps the stage's class, which need not be registered."""

    stage: Any

    @classmethod
    def of(cls, stage: Any) -> Exact:
        name = cls(stage.name)
        name.stage = stage
        return name


def is_built_in(defined: type) -> bool:
    return defined.__module__.partition(".")[0] in ("greychain", PLUGINS)


def marked(config: Any, only: Collection[str] | None = None) -> Any:
    """A copy in which each name, or each of `only`, means the built-in stage."""
    if isinstance(config, dict):
        return {key: marked(value, only) for key, value in config.items()}
    if type(config) in (list, tuple):
        return type(config)(marked(item, only) for item in config)
    return BuiltIn(config) if type(config) is str and (only is None or config in only) else config


def as_recorded(config: Any, owners: Any) -> Any:
    """A run's config, with each name kept to the built-in stage if it meant that then.

    `owners` maps "KIND NAME" to the stage's owner, as `Registry.owners` gives it.
    """
    ours: set[str] = set()
    theirs: set[str] = set()
    for stage, owner in owners.items() if isinstance(owners, Mapping) else ():
        (ours if str(owner).startswith("greychain ") else theirs).add(str(stage).partition(" ")[2])
    return marked(config, ours - theirs)


def kind_class(stage: Any) -> type | None:
    """The class that declares a stage's kind. A plugin's own kind may have the name of one of ours."""
    return next((base for base in reversed(stage.__mro__) if vars(base).get("kind") == stage.kind), None)
