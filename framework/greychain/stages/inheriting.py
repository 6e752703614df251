"""Letting our base classes gain tags, options and methods under names that a plugin already uses for its own."""

from __future__ import annotations

import inspect
import re
import warnings
from functools import cache, cached_property
from typing import Any, ClassVar

from pydantic import BaseModel
from pydantic_core import PydanticUndefined

from greychain.registry.names import is_built_in


def make_way(plugin: type[BaseModel]) -> None:
    """Before pydantic collects a plugin class's fields, keep it from mixing them up with what the class inherits."""
    ours = [base for base in plugin.__mro__ if is_built_in(base)]
    annotations = inspect.get_annotations(plugin)
    inherited = {name for base in plugin.__bases__ for name in getattr(base, "__pydantic_fields__", ())}
    options = inherited | {name for name, hint in annotations.items() if "ClassVar" not in str(hint)}
    for name in options:
        held_by = next((base for base in plugin.__mro__ if name in vars(base)), None)
        if any(name in vars(base) for base in ours):  # its option, and our tag or method
            warnings.filterwarnings("ignore", re.escape(f'Field name "{name}" in "{plugin.__qualname__}" shadows'))
            if held_by in ours:
                setattr(plugin, name, PydanticUndefined)  # else ours would be taken for its default
        elif held_by and name not in annotations and _is_behaviour(vars(held_by)[name]):  # its method, our option
            plugin.__annotations__ = {**inspect.get_annotations(plugin), name: ClassVar[Any]}


def setting(stage: BaseModel, owner: type[BaseModel], name: str) -> Any:
    """A tag, option or method that `owner` declares: the stage's, unless its class uses the name for something else."""
    if _keeps_meaning(type(stage), owner, name):
        return getattr(stage, name)
    if name in owner.model_fields:
        return owner.model_fields[name].default
    default = getattr(owner, name)
    return default.__get__(stage) if inspect.isfunction(default) else default


@cache
def _keeps_meaning(plugin: type[BaseModel], owner: type[BaseModel], name: str) -> bool:
    theirs, ours = plugin.model_fields.get(name), owner.model_fields.get(name)
    if theirs and ours:
        return theirs.annotation == ours.annotation
    return not (theirs or ours) and isinstance(getattr(plugin, name), type(getattr(owner, name)))


def _is_behaviour(member: Any) -> bool:
    return inspect.isroutine(member) or isinstance(member, property | cached_property)
