"""Pydantic's errors as problems that a user can act on: a key path and a sentence."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from greychain.basics.errors import suggestion

KeyPath: TypeAlias = tuple[str | int, ...]

UNKNOWN_KEY = "unknown key"
MISSING_KEY = "this key is required"
MOST_SUGGESTIONS = 100
_OURS = "greychain"
_WANTED = {
    "bool": "true or false",
    "dict": "a mapping (`key: value` lines)",
    "float": "a number",
    "int": "a whole number",
    "list": "a list, as in [a, b]",
    "model": "a mapping (`key: value` lines)",
    "string": "text",
    "tuple": "a list, as in [a, b]",
}


@dataclass(frozen=True)
class Problem:
    path: KeyPath
    message: str

    def __str__(self) -> str:
        return f"{'.'.join(map(str, self.path))}: {self.message}" if self.path else self.message


def fields_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """By the key that a user writes."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def unknown_key(key: object, known: Collection[str]) -> str:
    return f"{UNKNOWN_KEY}. {suggestion(str(key), known) if known else 'It takes no options.'}"


def error_at(path: KeyPath, message: str) -> ValidationError:
    """An error to raise in a validator, about a key below the value that it checks."""
    return error_of([Problem(path, message)])


def error_of(problems: Iterable[Problem]) -> ValidationError:
    lines = [
        InitErrorDetails(type=PydanticCustomError(_OURS, "{text}", {"text": _valid(p.message)}), loc=p.path, input=None)
        for p in problems
    ]
    return ValidationError.from_exception_data("options", lines)


def problems_in(error: ValidationError) -> list[Problem]:
    return [Problem(line["loc"], line["msg"].removeprefix("Value error, ")) for line in error.errors()]


def explained(error: ValidationError, model: type[BaseModel]) -> ValidationError:
    """The errors of one model's own keys, reworded with what that model accepts. Each fault appears once."""
    found: dict[KeyPath, list[ErrorDetails]] = {}
    for line in error.errors():
        found.setdefault(_without_union_tags(line), []).append(line)
    parents = {path[:length] for path in found for length in range(len(path))}
    problems: list[Problem] = []
    for path, lines in found.items():
        if lines[0]["type"] == "extra_forbidden":
            known = fields_of(_model_at(path[:-1], model))
            message = unknown_key(path[-1], known) if len(problems) < MOST_SUGGESTIONS else UNKNOWN_KEY
            problems.append(Problem(path, message))
        elif worded := [line["msg"] for line in lines if line["type"] in (_OURS, "value_error", "assertion_error")]:
            problems += [Problem(path, message.removeprefix("Value error, ")) for message in dict.fromkeys(worded)]
        elif path not in parents:  # else a fault inside the value is why the value itself was refused
            problems.append(Problem(path, _refusal(lines)))
    misspelt = {(p.path[:-1], p.message) for p in problems}
    return error_of(
        p
        for p in problems
        if p.message != MISSING_KEY or (p.path[:-1], unknown_key(p.path[-1], [str(p.path[-1])])) not in misspelt
    )


def _refusal(lines: list[ErrorDetails]) -> str:
    """The branches of a union each refuse the same value: say so once."""
    if lines[0]["type"] == "missing":
        return "this item is required: the list is too short" if isinstance(lines[0]["loc"][-1], int) else MISSING_KEY
    if lines[0]["type"] == "too_short" and not lines[0]["input"]:
        return "should not be empty"
    if lines[0]["type"] == "too_long":
        return f"has too many items: the limit is {lines[0]['ctx']['max_length']:,}"
    return f"should {', or '.join(dict.fromkeys(map(_wanted, lines)))}, not {_shown(lines[0]['input'])}"


def _wanted(line: ErrorDetails) -> str:
    kind, _, fault = line["type"].partition("_")
    if kind in _WANTED and fault in ("type", "parsing", "from_float"):
        return f"be {_WANTED[kind]}"
    if line["type"] == "less_than_equal" and isinstance(most := line["ctx"]["le"], int):
        return f"be at most the limit of {most:,}"
    _, should, wanted = line["msg"].partition("should ")
    wanted = wanted.replace("greater than or equal to", "at least").replace("less than or equal to", "at most")
    return wanted if should else f"be valid ({line['msg']})"


def _without_union_tags(line: ErrorDetails) -> KeyPath:
    def is_tag(part: str | int) -> bool:
        return isinstance(part, str) and (
            part in ("int", "float", "str", "bool", "[key]")
            or part.startswith(("constrained-", "function-", "literal[", "list[", "dict[", "tuple[", "nullable["))
        )

    path = line["loc"]
    return path if line["type"] == _OURS else (*path[:1], *(part for part in path[1:] if not is_tag(part)))


def _model_at(path: KeyPath, model: type[BaseModel]) -> type[BaseModel]:
    for key in path:
        field = fields_of(model).get(str(key))
        if field and isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            model = field.annotation
    return model


def _shown(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "an empty value" if value is None else str(value).lower()
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    return repr(str(value)[:60]) if isinstance(value, str) else reprlib.repr(value)


def _valid(text: str) -> str:
    """Pydantic cannot carry the stray surrogates that a command line in the wrong encoding gives."""
    return text.encode("utf-8", "replace").decode("utf-8")
