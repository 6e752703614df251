"""Pydantic's errors as problems that a user can act on: a key path and a sentence."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from greychain.errors import suggestion

KeyPath: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    path: KeyPath
    message: str

    def __str__(self) -> str:
        return f"{'.'.join(map(str, self.path))}: {self.message}" if self.path else self.message


def error_at(path: KeyPath, message: str) -> ValidationError:
    """An error to raise in a validator, about a key below the value that it checks."""
    return _error([Problem(path, message)])


def explained(error: ValidationError, model: type[BaseModel]) -> ValidationError:
    """The errors of one model's own keys, reworded with what that model accepts."""
    found: dict[KeyPath, list[str]] = {}
    for line in error.errors():
        path = line["loc"] if line["type"] == "greychain" else _without_union_tags(line["loc"])
        found.setdefault(path, []).append(_sentence(line, model))
    return _error([Problem(path, _either(messages)) for path, messages in found.items()])


def problems_in(error: ValidationError) -> list[Problem]:
    return [Problem(line["loc"], line["msg"].removeprefix("Value error, ")) for line in error.errors()]


def _sentence(line: ErrorDetails, model: type[BaseModel]) -> str:
    if line["type"] == "extra_forbidden":
        owner = _model_at(line["loc"][:-1], model)
        known = suggestion(str(line["loc"][-1]), owner.model_fields) if owner.model_fields else "It takes no options."
        return f"unknown key. {known}"
    if line["type"] == "missing":
        return "this key is required"
    if line["type"] in ("greychain", "value_error"):
        return line["msg"].removeprefix("Value error, ")
    message = line["msg"].removeprefix("Input ").replace("a valid tuple", "a list").replace("dictionary", "mapping")
    return f"{message.partition(' or instance of')[0]}, not {_shown(line['input'])}"


def _either(messages: list[str]) -> str:
    """The branches of a union each refuse the same value: say so once."""
    heads = [message.rpartition(", not ")[0] or message for message in dict.fromkeys(messages)]
    return ", or ".join([*heads[:-1], messages[-1]]) if len(heads) > 1 else messages[0]


def _without_union_tags(path: KeyPath) -> KeyPath:
    def is_tag(part: str | int) -> bool:
        return isinstance(part, str) and (
            part in ("int", "float", "str", "bool") or part.startswith("constrained-") or part.endswith("]")
        )

    return (*path[:1], *(part for part in path[1:] if not is_tag(part)))


def _model_at(path: KeyPath, model: type[BaseModel]) -> type[BaseModel]:
    for key in path:
        inner = model.model_fields[key].annotation if key in model.model_fields else None
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            model = inner
    return model


def _shown(value: Any) -> str:
    text = "an empty value" if value is None else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _error(problems: list[Problem]) -> ValidationError:
    lines = [
        InitErrorDetails(type=PydanticCustomError("greychain", "{text}", {"text": p.message}), loc=p.path, input=None)
        for p in problems
    ]
    return ValidationError.from_exception_data("options", lines)
