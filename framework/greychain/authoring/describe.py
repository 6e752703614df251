"""What a registered stage or recipe is and takes, as plain values for `plugins show` and the stage reference."""

from __future__ import annotations

import inspect
import json
from collections.abc import Iterable, Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from greychain.basics.errors import ConfigError, suggestion
from greychain.chain.chain import Chain
from greychain.registry.loading import RECIPE, Entry
from greychain.registry.registry import registry
from greychain.stages.auto import Auto
from greychain.stages.stage import Spec, Stage

PLAIN_TYPES = {bool: "true or false", int: "whole number", float: "number", str: "text", NoneType: "null"}
BOUNDS = {"ge": ">=", "gt": ">", "le": "<=", "lt": "<"}


def entries_of_kind(kind: str | None) -> list[Entry]:
    """Every entry, or those of one kind."""
    entries = registry().entries()
    if kind is not None and kind not in (kinds := {entry.kind for entry in entries}):
        raise ConfigError(f"unknown kind '{kind}'. {suggestion(kind, kinds)}")
    return [entry for entry in entries if kind in (None, entry.kind)]


def entries_named(name: str, kind: str | None) -> list[Entry]:
    """Two kinds may share a name, and two plugins may dispute one."""
    entries = entries_of_kind(kind)
    if found := [entry for entry in entries if entry.name == name]:
        return found
    nearest = suggestion(name, (entry.name for entry in entries))
    remedy = "see the warning about plugins" if registry().problems else "install it first with `pip install -e FOLDER`"
    raise ConfigError(f"no {kind or 'stage or recipe'} is called '{name}'. {nearest} If it is your own, {remedy}.")


def heading(entry: Entry) -> dict[str, str]:
    return {"kind": entry.kind, "name": entry.name, "summary": entry.summary, "owner": entry.owner}


def describe(entry: Entry) -> dict[str, Any]:
    """The heading, with a stage's `description` and `options`, or a recipe's `chain`."""
    if entry.kind == RECIPE:
        chain = {key: _plain(value) for key, value in entry.item.items() if key != "summary"}
        return {**heading(entry), "description": "", "options": [], "chain": chain}
    description = inspect.cleandoc(entry.item.__doc__ or "").partition("\n")[2].strip("\n")
    return {**heading(entry), "description": description, "options": list(_options(entry.item)), "chain": None}


def default_text(option: Mapping[str, Any]) -> str:
    """As it would be typed in an experiment."""
    default = option["default"]
    return default if isinstance(default, str) and default else json.dumps(default, ensure_ascii=False)


def chain_yaml(chain: Any) -> str:
    return yaml.safe_dump(chain, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110).rstrip()


def _options(stage: type[BaseModel]) -> Iterator[dict[str, Any]]:
    """The stage's own options come before those that it inherits."""
    own = inspect.get_annotations(stage)
    for name, field in sorted(stage.model_fields.items(), key=lambda item: item[0] not in own):
        required = field.is_required()
        yield {
            "name": name,
            "type": _type_text(field.annotation, field.metadata),
            "required": required,
            "default": None if required else _plain(field.get_default(call_default_factory=True, validated_data={})),
            "description": field.description or "",
        }


def _plain(value: Any) -> Any:
    if isinstance(value, Spec):
        return value.to_config()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return to_jsonable_python(value, serialize_unknown=True)


def _type_text(annotation: Any, marks: Iterable[Any] = ()) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    marks = [inner for mark in marks for inner in (mark.metadata if isinstance(mark, FieldInfo) else [mark])]
    if origin is Annotated:
        return _type_text(arguments[0], [*marks, *arguments[1:]])
    if origin in (Union, UnionType):
        return ", or ".join(_type_text(argument, marks) for argument in arguments)
    if origin is Literal:
        return ", ".join(f"`{value}`" for value in arguments)
    if origin is tuple and ... not in arguments:
        return f"[{', '.join(map(_type_text, arguments))}]"
    if isinstance(origin, type) and issubclass(origin, Mapping) and arguments:
        return f"mapping from {_type_text(arguments[0])} to {_type_text(arguments[1])}"
    if isinstance(origin, type) and issubclass(origin, Iterable) and arguments:
        return f"list of {_type_text(arguments[0])}"
    if annotation not in (int, float):
        return _class_text(annotation)
    bounds = [
        f"{sign} {getattr(mark, key):.15g}" for key, sign in BOUNDS.items() for mark in marks if hasattr(mark, key)
    ]
    tunable = ", or `auto`" if any(isinstance(mark, Auto) for mark in marks) else ""
    return f"{PLAIN_TYPES[annotation]} {' and '.join(bounds)}".strip() + tunable


def _class_text(annotation: Any) -> str:
    if annotation in PLAIN_TYPES:
        return PLAIN_TYPES[annotation]
    bases = getattr(annotation, "__mro__", ())
    if Stage in bases:
        return str(getattr(annotation, "kind", "stage"))
    if Chain in bases:
        added = [f"`{key}`" for key in annotation.model_fields if key not in Chain.model_fields]
        return f"chain with {', '.join(added)}" if added else "chain"
    if BaseModel in bases:
        return f"mapping with {', '.join(f'`{key}`' for key in annotation.model_fields)}"
    return str(getattr(annotation, "__name__", annotation))
