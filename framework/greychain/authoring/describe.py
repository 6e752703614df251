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
from greychain.basics.text import Text, joined
from greychain.chain.chain import Chain
from greychain.registry.loading import RECIPE, Entry, kind_text
from greychain.registry.names import PREFIX
from greychain.registry.registry import registry
from greychain.stages.auto import Auto
from greychain.stages.stage import Spec, Stage

PLAIN_TYPES = {
    bool: Text("true or false", zh="true 或 false"),
    int: Text("whole number", zh="整数"),
    float: Text("number", zh="数字"),
    str: Text("text", zh="文本"),
    NoneType: "null",
    Any: Text("anything", zh="任意值"),
}
BOUNDS = {"ge": ">=", "gt": ">", "le": "<=", "lt": "<"}

UNKNOWN_KIND = Text("unknown kind '{kind}'. {hint}", zh="未知的类别“{kind}”。{hint}")
UNKNOWN_NAME = Text(
    "no {kind} is called '{name}'. {hint} If it is your own, {remedy}.",
    zh="没有名为“{name}”的{kind}。{hint}如果是你自己的插件，{remedy}。",
)
ANY_KIND = Text("stage or recipe", zh="环节或配方")
SEE_WARNING = Text("see the warning about plugins", zh="请查看关于插件的警告")
INSTALL = Text("install it first with `pip install -e FOLDER`", zh="请先用 `pip install -e 文件夹` 安装")
MAPPING = Text("mapping from {key} to {value}", zh="从{key}到{value}的映射")
MAPPING_WITH = Text("mapping with {keys}", zh="含 {keys} 的映射")
LIST = Text("list of {item}", zh="{item}的列表")
CHAIN = Text("chain", zh="模型链")
CHAIN_WITH = Text("chain with {keys}", zh="带 {keys} 的模型链")


def entries_of_kind(kind: str | None) -> list[Entry]:
    """Every entry, or those of one kind."""
    entries = registry().entries()
    if kind is not None and kind not in (kinds := {entry.kind for entry in entries}):
        raise ConfigError(UNKNOWN_KIND.format(kind=kind, hint=suggestion(kind, kinds)))
    return [entry for entry in entries if kind in (None, entry.kind)]


def entries_named(name: str, kind: str | None) -> list[Entry]:
    """Two kinds may share a name, and two plugins may dispute one."""
    entries = entries_of_kind(kind)
    if found := [one for one in entries if name in (spelt(one), PREFIX * one.built_in + one.name)]:
        return found
    hint, remedy = suggestion(name, map(spelt, entries)), SEE_WARNING if registry().problems else INSTALL
    raise ConfigError(
        UNKNOWN_NAME.format(kind=kind_text(kind) if kind else ANY_KIND, name=name, hint=hint, remedy=remedy)
    )


def spelt(entry: Entry) -> str:
    return registry().spelling(entry.kind, entry.name, entry.built_in)


def heading(entry: Entry) -> dict[str, str]:
    return {"kind": entry.kind, "name": spelt(entry), "summary": entry.summary, "owner": entry.owner}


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
            "name": field.alias or name,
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
    return str(value) if isinstance(value, str) else to_jsonable_python(value, serialize_unknown=True)


def _type_text(annotation: Any, marks: Iterable[Any] = ()) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    marks = [inner for mark in marks for inner in (mark.metadata if isinstance(mark, FieldInfo) else [mark])]
    if any(isinstance(mark, Auto) for mark in marks):
        return _either([_type_text(annotation, [mark for mark in marks if not isinstance(mark, Auto)]), "`auto`"])
    if origin is Annotated:
        return _type_text(arguments[0], [*marks, *arguments[1:]])
    if origin in (Union, UnionType):
        return _either(_type_text(argument, marks) for argument in arguments)
    if origin is Literal:
        return _quoted(arguments)
    if origin is tuple and ... not in arguments:
        return Text("[{}]").format(joined(map(_type_text, arguments)))
    if isinstance(origin, type) and issubclass(origin, Mapping) and arguments:
        return MAPPING.format(key=_type_text(arguments[0]), value=_type_text(arguments[1]))
    if isinstance(origin, type) and issubclass(origin, Iterable) and arguments:
        return LIST.format(item=_type_text(arguments[0]))
    if annotation not in (int, float):
        return _class_text(annotation)
    bounds = [
        f"{sign} {getattr(mark, key):.15g}" for key, sign in BOUNDS.items() for mark in marks if hasattr(mark, key)
    ]
    return joined(filter(None, [PLAIN_TYPES[annotation], joined(bounds, " and ", " 且 ")]), " ", " ")


def _class_text(annotation: Any) -> str:
    if annotation in PLAIN_TYPES:
        return PLAIN_TYPES[annotation]
    bases = getattr(annotation, "__mro__", ())
    if Stage in bases:
        return kind_text(getattr(annotation, "kind", "stage"))
    if Chain in bases:
        added = [key for key in annotation.model_fields if key not in Chain.model_fields]
        return CHAIN_WITH.format(keys=_quoted(added)) if added else CHAIN
    if BaseModel in bases:
        return MAPPING_WITH.format(keys=_quoted(annotation.model_fields))
    return str(getattr(annotation, "__name__", annotation))


def _either(choices: Iterable[str]) -> str:
    return joined(choices, ", or ", "，或 ")


def _quoted(words: Iterable[Any]) -> str:
    return ", ".join(f"`{word}`" for word in words)
