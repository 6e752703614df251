"""The built-in stages and recipes: a folder a kind, a file a method. A new file is found by being there."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

import greychain as gc


@gc.hookimpl
def greychain_stages() -> list[type[gc.Stage]]:
    modules = [import_module(found.name) for found in pkgutil.walk_packages(__path__, f"{__name__}.")]
    classes = [item for module in modules for item in vars(module).values() if isinstance(item, type)]
    return list(dict.fromkeys(item for item in classes if gc.Stage in item.__mro__ and "name" in vars(item)))


@gc.hookimpl
def greychain_recipes() -> dict[str, Any]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    files = sorted(Path(__file__).with_name("recipes").glob("*.yaml"))
    return {file.stem: yaml.load(file.read_bytes(), loader) for file in files}
