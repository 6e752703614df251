"""The JSON Schema of an experiment, with every stage and recipe that is registered, for editors."""

from __future__ import annotations

from typing import Any, TypeAlias

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema
from pydantic_core import core_schema

from greychain.basics.text import in_language
from greychain.chain.chain import Chain
from greychain.chain.editing import GRID
from greychain.config.experiment import Experiment
from greychain.config.load import ANCHORS
from greychain.registry.loading import RECIPE, Entry
from greychain.registry.names import PREFIX, is_built_in
from greychain.registry.registry import registry
from greychain.stages.stage import Stage

Schema: TypeAlias = dict[str, Any]

_GRID: Schema = {
    "description": "Dotted option paths, each with the values to try. Every combination becomes a model.",
    "type": "object",
    "additionalProperties": {"type": "array", "minItems": 1},
}


def experiment_schema() -> dict[str, Any]:
    return _Builder().build()


class _Builder:
    """Pydantic describes each class's own keys. Names, `use` and the other shorthand are added here."""

    def __init__(self) -> None:
        self.entries = registry().entries()
        self.stages = [entry for entry in self.entries if entry.kind != RECIPE]
        self.recipes = [entry for entry in self.entries if entry.kind == RECIPE]
        self.models = [entry for entry in self.stages if entry.kind == "base"]
        self.definitions, self.names = _definitions([Experiment, *(entry.item for entry in self.stages)])

    def build(self) -> Schema:
        own = dict(self.definitions)
        for model, name in self.names.items():
            if issubclass(model, Stage) and hasattr(model, "name"):
                own[name]["properties"] = {
                    "use": {"enum": [model.name, PREFIX + model.name]},
                    **own[name]["properties"],
                }
        for model, name in self.names.items():
            if issubclass(model, Chain):
                self.definitions[name] = self.chain(own[name])
            elif issubclass(model, Stage) and not hasattr(model, "name"):
                self.definitions[name] = self.kind(model, own[name])
            elif is_built_in(model) and not issubclass(model, Stage | Experiment):
                _allow_unquoted_names(own[name])
        root = self.definitions.pop(self.names[Experiment])
        root["properties"]["models"]["additionalProperties"] = self.chain(own[self.names[Chain]], grid=True)
        return {
            "$schema": "http://json-schema.org/draft-07/schema#",
            **root,
            "patternProperties": {f"^{ANCHORS}": {"description": "Ignored: a place to define YAML anchors."}},
            "definitions": self.definitions,
        }

    def kind(self, kind: type[Stage], own: Schema) -> Schema:
        members = [entry for entry in self.stages if issubclass(entry.item, kind)]
        forms = [_when_using([entry], self.reference(entry.item)) for entry in members]
        mapping = {"type": "object", "required": ["use"], "properties": {"use": _names(members)}}
        return {"description": own.get("description", ""), **_name_or(members, mapping, forms)}

    def chain(self, own: Schema, *, grid: bool = False) -> Schema:
        base = own["properties"]["base"]
        without_use = {"type": "object", "not": {"required": ["use"]}}
        is_chain = {"anyOf": [_names(self.recipes), _using(self.recipes), without_use]}
        either = {"if": is_chain, "then": self.reference(Chain), "else": {"$ref": base["$ref"]}}
        keys = own["properties"] | {"base": {"description": base["description"], **either}}
        keys |= {GRID: _GRID} if grid else {}
        beside = {key: value for key, value in keys.items() if key != "base"}
        required = [key for key in own["required"] if key != "base"]
        forms = [_when_using(self.recipes, _only({"use": {}, **keys}))]
        for entry in self.models:
            forms.append(_when_using([entry], _only(beside | self.definitions[self.names[entry.item]]["properties"])))
        long_form = {**_only({"use": {}, **keys}), "anyOf": [{"required": [key]} for key in ("base", GRID)]}
        forms.append({"if": {"required": ["use"]}, "else": long_form})
        named = [*self.models, *self.recipes]
        mapping = {"type": "object", "required": required, "properties": {"use": _names(named)}}
        return {"description": "A base model's name, a recipe's name, or a chain.", **_name_or(named, mapping, forms)}

    def reference(self, model: type[BaseModel]) -> Schema:
        return {"$ref": f"#/definitions/{self.names[model]}"}


def _definitions(models: list[type[BaseModel]]) -> tuple[dict[str, Schema], dict[type[BaseModel], str]]:
    """Pydantic's schema of these models and of all that they hold, and the name that it gave to each."""
    met: list[type[BaseModel]] = []

    class Generator(GenerateJsonSchema):
        def model_schema(self, schema: core_schema.ModelSchema) -> Schema:
            met.append(schema["cls"])
            return {**super().model_schema(schema), "x-model": met.index(schema["cls"])}

        def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Schema:
            return {}  # one plugin's odd option must not cost everyone the schema

        def field_title_should_be_set(self, schema: Any) -> bool:
            return False

    _, whole = models_json_schema(
        [(model, "validation") for model in models], ref_template="#/definitions/{model}", schema_generator=Generator
    )
    definitions = _in_draft_7(whole["$defs"])
    return definitions, {met[own.pop("x-model")]: name for name, own in definitions.items() if "x-model" in own}


def _in_draft_7(schema: Any) -> Any:
    """Editors know that draft best. It differs from pydantic's in how a tuple's items are listed."""
    if isinstance(schema, dict):
        return {"items" if key == "prefixItems" else key: _in_draft_7(value) for key, value in schema.items()}
    return [_in_draft_7(item) for item in schema] if isinstance(schema, list) else schema


def _allow_unquoted_names(schema: Any) -> None:
    """An editor takes `start: 2000` for a number, and `select: [NO]` perhaps for false."""
    if isinstance(schema, dict) and schema.get("type") == "string" and "enum" not in schema:
        schema["type"] = ["string", "number", "boolean"]
    elif isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            _allow_unquoted_names(part)


def _spellings(entries: list[Entry]) -> dict[str, Entry]:
    """A built-in name that a plugin has taken needs its prefix, which any other may have."""
    spelt = {entry.name: entry for entry in entries if not registry().is_shadowed(entry)}
    return spelt | {PREFIX + entry.name: entry for entry in entries if entry.built_in}


def _names(entries: list[Entry]) -> Schema:
    summaries = {name: in_language(entry.summary) for name, entry in _spellings(entries).items()}
    return {"enum": list(summaries), "enumDescriptions": list(summaries.values())} if summaries else {"not": {}}


def _name_or(entries: list[Entry], mapping: Schema, forms: list[Schema]) -> Schema:
    return {"if": {"type": "object"}, "then": mapping | ({"allOf": forms} if forms else {}), "else": _names(entries)}


def _using(entries: list[Entry]) -> Schema:
    use = {key: value for key, value in _names(entries).items() if key != "enumDescriptions"}
    return {"type": "object", "required": ["use"], "properties": {"use": use}}


def _when_using(entries: list[Entry], then: Schema) -> Schema:
    return {"if": _using(entries), "then": then}


def _only(properties: Schema) -> Schema:
    return {"properties": properties, "additionalProperties": False}
