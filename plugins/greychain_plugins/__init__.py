"""The built-in stages and recipes: a folder a kind, a file a method. A new file is found by being there."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

import greychain as gc

FOLDER = Path(__file__).parent
SUMMARIES = FOLDER / "summaries.zh.yaml"


@gc.hookimpl
def greychain_stages() -> list[type[gc.Stage]]:
    modules = [import_module(found.name) for found in pkgutil.walk_packages(__path__, f"{__name__}.")]
    classes: list[Any] = [item for module in modules for item in vars(module).values() if isinstance(item, type)]
    stages = list(dict.fromkeys(item for item in classes if gc.Stage in item.__mro__ and "name" in vars(item)))
    for stage in stages:
        stage.summary_zh = vars(stage).get("summary_zh") or _read(SUMMARIES).get(stage.kind, {}).get(stage.name, "")
    return stages


@gc.hookimpl
def greychain_recipes() -> dict[str, Any]:
    recipes = {file.stem: _read(file) for file in sorted(FOLDER.glob("recipes/*.yaml"))}
    chinese = _read(SUMMARIES)["recipe"]
    return {name: one | {"summary": gc.Text(one["summary"], zh=chinese.get(name))} for name, one in recipes.items()}


@cache
def _read(file: Path) -> Any:
    return yaml.load(file.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
