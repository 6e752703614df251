"""Pydantic's errors as problems that a user can act on: a key path and a sentence."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import yaml
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from greychain.basics.errors import suggestion
from greychain.basics.text import Text, joined, message_of

KeyPath: TypeAlias = tuple[str | int, ...]

UNKNOWN_KEY = Text("unknown key", zh="未知的键")
MISSING_KEY = Text("this key is required", zh="必须填写此键")
MISSING_ITEM = Text("this item is required: the list is too short", zh="缺少此项：列表太短")
NO_OPTIONS = Text("It takes no options.", zh="它不接受任何选项。")
EMPTY = Text("should not be empty", zh="不能为空")
TOO_MANY = Text("has too many items: the limit is {most:,}", zh="项数过多，上限为 {most:,}")
REFUSED = Text("should {wanted}, not {given}", zh="应{wanted}，而不是{given}")
FOR_EXAMPLE = Text("{message}, as in `{key}: {example}`", zh="{message}，例如 `{key}: {example}`")
AT_PATH = Text("{path}: {message}", zh="{path}：{message}")
MOST_SUGGESTIONS = 100
_OURS = "greychain"
_KINDS = {
    "bool": Text("be true or false", zh="为 true 或 false"),
    "float": Text("be a number", zh="为数字"),
    "int": Text("be a whole number", zh="为整数"),
    "string": Text("be text", zh="为文本"),
    **dict.fromkeys(("dict", "model"), Text("be a mapping (`key: value` lines)", zh="为映射（若干行 `键: 值`）")),
    **dict.fromkeys(("list", "tuple"), Text("be a list, as in [a, b]", zh="为列表（如 [a, b]）")),
}
_BOUNDS = {
    "greater_than": "大于 {gt}",
    "greater_than_equal": "不小于 {ge}",
    "less_than": "小于 {lt}",
    "less_than_equal": "不大于 {le}",
    "finite_number": "为有限的数",
    "literal_error": "为 {expected}",
    "too_short": "至少有 {min_length} 项",
    "string_too_short": "至少有 {min_length} 个字符",
    "string_too_long": "至多有 {max_length} 个字符",
    "string_pattern_mismatch": "符合格式 {pattern}",
}


@dataclass(frozen=True)
class Problem:
    path: KeyPath
    message: str

    @property
    def text(self) -> str:
        return AT_PATH.format(path=".".join(map(str, self.path)), message=self.message) if self.path else self.message

    def __str__(self) -> str:
        return str(self.text)


def fields_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """By the key that a user writes."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def unknown_key(key: object, known: Collection[str]) -> str:
    return joined([UNKNOWN_KEY, suggestion(str(key), known) if known else NO_OPTIONS], ". ", "。")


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
    return [Problem(line["loc"], _message(line)) for line in error.errors()]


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
        elif worded := [_message(line) for line in lines if line["type"] in (_OURS, "value_error", "assertion_error")]:
            problems += [Problem(path, message) for message in dict.fromkeys(worded)]
        elif path not in parents:  # else a fault inside the value is why the value itself was refused
            problems.append(Problem(path, _refusal(lines)))
    misspelt = {(p.path[:-1], p.message) for p in problems}
    return error_of(
        _with_example(p, model) if p.message == MISSING_KEY or found[p.path][0]["type"] == "dict_type" else p
        for p in problems
        if p.message != MISSING_KEY or (p.path[:-1], unknown_key(p.path[-1], [str(p.path[-1])])) not in misspelt
    )


def _with_example(problem: Problem, model: type[BaseModel]) -> Problem:
    field = fields_of(model).get(str(problem.path[0])) if len(problem.path) == 1 else None
    if not field or not field.examples:
        return problem
    example = yaml.safe_dump(field.examples[0], allow_unicode=True, default_flow_style=True).strip()
    return Problem(problem.path, FOR_EXAMPLE.format(message=problem.message, key=problem.path[0], example=example))


def _message(line: ErrorDetails) -> str:
    """Pydantic's `msg` is a plain string. The `Text` is still in the context."""
    context = line.get("ctx", {})
    if line["type"] == _OURS:
        return context["text"]  # type: ignore[no-any-return]
    error = context.get("error")
    return message_of(error) if isinstance(error, ValueError) else line["msg"]


def _refusal(lines: list[ErrorDetails]) -> str:
    """The branches of a union each refuse the same value: say so once."""
    if lines[0]["type"] == "missing":
        return MISSING_ITEM if isinstance(lines[0]["loc"][-1], int) else MISSING_KEY
    if lines[0]["type"] == "too_short" and not lines[0]["input"]:
        return EMPTY
    if lines[0]["type"] == "too_long":
        return TOO_MANY.format(most=lines[0]["ctx"]["max_length"])
    wanted = joined(dict.fromkeys(map(_wanted, lines)), ", or ", "，或")
    return REFUSED.format(wanted=wanted, given=_shown(lines[0]["input"]))


def _wanted(line: ErrorDetails) -> str:
    kind, _, fault = line["type"].partition("_")
    if kind in _KINDS and fault in ("type", "parsing", "from_float"):
        return _KINDS[kind]
    if line["type"] == "less_than_equal" and isinstance(most := line["ctx"]["le"], int):
        return Text("be at most the limit of {most:,}", zh="不超过上限 {most:,}").format(most=most)
    _, should, wanted = line["msg"].partition("should ")
    wanted = wanted.replace("greater than or equal to", "at least").replace("less than or equal to", "at most")
    chinese = _BOUNDS.get(line["type"], "为有效值（{msg}）").format(**line.get("ctx", {}), msg=line["msg"])
    return Text(wanted if should else f"be valid ({line['msg']})", zh=chinese.replace("' or '", "' 或 '"))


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
    if value is None:
        return Text("an empty value", zh="空值")
    if isinstance(value, dict | list | tuple):
        return Text("a mapping", zh="映射") if isinstance(value, dict) else Text("a list", zh="列表")
    shown = repr(str(value)[:60]) if isinstance(value, str) else reprlib.repr(value)
    return Text("{}", zh=" {}").format(shown.lower() if isinstance(value, bool) else shown)


def _valid(text: str) -> str:
    """Pydantic cannot carry the stray surrogates that a command line in the wrong encoding gives."""
    english = text.encode("utf-8", "replace").decode("utf-8")
    return Text(english, zh=text.zh) if isinstance(text, Text) else english
