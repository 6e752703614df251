"""The `data` keys of an experiment as command-line flags."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from greychain.data.spec import DataSpec

DataFile = Annotated[
    str, typer.Argument(metavar="FILE", help="A CSV, text, Excel or Parquet file, or - for standard input.")
]


def with_data_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag for each key. It gets those that were set in its parameter `data`."""
    flags = []
    for key, field in DataSpec.model_fields.items():
        if key not in ("path", "values"):
            kind = bool if field.default is False else list[str] | None if field.default == [] else str | None
            option = typer.Option(f"--{key.replace('_', '-')}", help=field.description)
            default = False if kind is bool else None
            flags.append(
                inspect.Parameter(
                    key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
                )
            )

    @wraps(command)
    def flagged(**given: Any) -> None:
        data = {flag.name: value for flag in flags if (value := given.pop(flag.name))}
        command(data=data, **given)

    own = inspect.signature(command, eval_str=True).parameters
    parameters = [*(parameter for name, parameter in own.items() if name != "data"), *flags]
    flagged.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flagged.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flagged
