"""`greychain init`: copying a shipped experiment and its data."""

from pathlib import Path
from typing import Annotated

import typer
import yaml

from greychain.basics.errors import ConfigError, suggestion
from greychain.cli.console import AsJson, print_json, say


def init(
    example: Annotated[str, typer.Argument(metavar="[EXAMPLE]", help="Which experiment to copy.")] = "china",
    list_only: Annotated[bool, typer.Option("--list", help="List the examples and copy nothing.")] = False,
    as_json: AsJson = False,
) -> None:
    """Start from an example: write its experiment and its data here."""
    examples = {file.stem: file for file in sorted(_shipped().glob("*.yaml"))}
    if list_only:
        summaries = {name: file.read_text("utf-8").partition("\n")[0].lstrip("# ") for name, file in examples.items()}
        if as_json:
            print_json({"examples": [{"name": name, "summary": summary} for name, summary in summaries.items()]})
        else:
            say("\n".join(f"{name:{max(map(len, examples))}}  {summary}" for name, summary in summaries.items()))
        return
    if (config := examples.get(example.removesuffix(".yaml"))) is None:
        raise ConfigError(f"there is no example '{example}'. {suggestion(example, examples)}")
    data = yaml.safe_load(config.read_bytes())["data"].get("path")
    files = [config, *([config.with_name(data)] if data else [])]
    for file in files:
        if Path(file.name).exists() and Path(file.name).read_bytes() != file.read_bytes():
            raise ConfigError(
                f"{file.name} is already here and differs from the example: move it, or use another folder"
            )
    for file in files:
        Path(file.name).write_bytes(file.read_bytes())
    if as_json:
        print_json({"config": config.name, "files": [file.name for file in files]})
    else:
        say(f"Wrote {' and '.join(file.name for file in files)}. Next:\n  greychain run {config.name} --out results")
        say("`greychain init --list` shows the other examples.")


def _shipped() -> Path:
    """Inside the package in a wheel; at the top of a checkout."""
    package = Path(__file__).parents[1]
    return package / "configs" if (package / "configs").is_dir() else package.parents[1] / "configs"
