"""The `data` keys of an experiment as command-line flags."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic.fields import FieldInfo
from typer.core import TyperCommand

from greychain.basics.text import Text
from greychain.reading.spec import DataSpec

_FILE = Text(
    "A CSV, text, Excel or Parquet file, or - for standard input.",
    zh="CSV、文本、Excel 或 Parquet 文件，或用 - 表示标准输入。",
)
_SEVERAL = Text("{help} Repeat it for several.", zh="{help}可重复使用以指定多个。")
DataFile = Annotated[str, typer.Argument(metavar="FILE", help=_FILE)]
Command = Callable[..., None]
_UNSET: tuple[object, ...] = (None, False, [])
_METAVARS = {
    "start": "PERIOD",
    "end": "PERIOD",
    "season": "N",
    "holidays": "CODE",
    "related": "[COLUMN]",
    "unit": "TEXT",
    "title": "TEXT",
    "missing": "MARK",
    "repeats": "error|first|last|mean|sum",
    "header": "N",
    "range": "CELLS",
    "gaps": "error|interpolate|keep",
    "layout": "down|across|grid",
    "separator": "CHARACTER",
    "decimal": "point|comma",
    "date_order": "dmy|mdy|ymd",
}


class DataCommand(TyperCommand):
    """Lets `--related` stand alone or name a column, which Typer has no way to declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for index, (word, following) in enumerate(zip(args, [*args[1:], "-"], strict=False)):
            if word == "--related" and (following.startswith("-") or Path(following).exists()):
                args[index] = "--related=true"
        return super().parse_args(ctx, args)


def _flag(key: str, field: FieldInfo) -> inspect.Parameter:
    """Values arrive as text, and the spec checks them as it does a config's."""
    is_switch, repeats = field.annotation is bool, field.default == [] or key == "related"
    option = typer.Option(
        f"--{key.replace('_', '-')}",
        metavar=None if is_switch else _METAVARS.get(key, "NAME"),
        help=_SEVERAL.format(help=field.description) if repeats else field.description,
    )
    kind: Any = bool if is_switch else list[str] | None if repeats else str | None
    default = False if is_switch else None
    return inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def with_data_flags(*, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command a flag for each key. It gets those that were set in its parameter `data`."""
    flags = [
        _flag(key, field) for key, field in DataSpec.model_fields.items() if key not in ("path", "values", *without)
    ]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def flagged(**given: Any) -> None:
            data = {flag.name: value for flag in flags if (value := given.pop(flag.name)) not in _UNSET}
            command(data=data, **given)

        own = inspect.signature(command, eval_str=True).parameters
        parameters = [*(parameter for name, parameter in own.items() if name != "data"), *flags]
        flagged.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        flagged.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return flagged

    return decorate
