"""Writing a new plugin package."""

from __future__ import annotations

import keyword
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from string import Template

import yaml

from greychain.basics.errors import ConfigError, suggestion
from greychain.registry.registry import registry

TEMPLATES = Path(__file__).with_name("templates")
NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([_-][A-Za-z0-9]+)*")
LONGEST_NAME = 40
WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")

MODELS = {
    "base": "$name",
    "recipe": "$name",
    "transform": "{transforms: [$name], base: gm11}",
    "corrector": "{base: gm11, correctors: [$name]}",
    "estimator": "{use: gm11, estimator: $name}",
    "accumulation": "{use: gm11, accumulation: $name}",
    "partitioner": "{base: gm11, correctors: [{use: markov, partitioner: $name}]}",
    "weighting": "{base: gm11, correctors: [{use: markov, weighting: $name, lags: 3}]}",
    "decomposer": """
    use: decompose
    decomposer: $name
    components:
      trend: {bands: [line], base: drift}
      noise: {bands: [rest], base: naive}""",
}
USAGE = {
    **{kind: f"models:\n  $name: {model}\n  gm11: gm11".replace(" \n", "\n") for kind, model in MODELS.items()},
    "metric": "models:\n  gm11: gm11\n  drift: drift\nrank: {by: $name}",
}


def write_package(name: str, kind: str, parent: Path) -> list[Path]:
    """Write the folder `name` in `parent`, and return its files."""
    if kind not in USAGE:
        raise ConfigError(f"there is no template for the kind '{kind}'. {suggestion(kind, USAGE)}")
    module = name.lower().replace("-", "_")
    words = {
        "name": name,
        "kind": "base model" if kind == "base" else kind,
        "module": module,
        "distribution": f"greychain-{module.replace('_', '-')}",
        "Class": module.upper() if kind == "recipe" else module.title().replace("_", ""),
    }
    folder = parent / name
    _refuse_unsafe(name, module, words["Class"])
    _refuse_taken(name, module, folder)
    words["usage"] = Template(USAGE[kind]).substitute(words)
    templates = {
        f"{module}.py": f"stages/{kind}.txt",
        f"test_{module}.py": "test.txt",
        "experiment.yaml": "experiment.txt",
        "pyproject.toml": "pyproject.txt",
        "README.md": "readme.txt",
    }
    try:
        folder.mkdir()
        for file, template in templates.items():
            text = Template((TEMPLATES / template).read_text(encoding="utf-8")).substitute(words)
            (folder / file).write_text(text, encoding="utf-8")
    except OSError as error:
        raise ConfigError(f"cannot write '{folder}' ({error.strerror}): run this in a folder of your own") from None
    return [folder / file for file in templates]


def _refuse_unsafe(name: str, module: str, class_name: str) -> None:
    if not NAME.fullmatch(name) or len(name) > LONGEST_NAME:
        raise ConfigError(
            f"{name!r} cannot name a package: start with a letter, and use up to {LONGEST_NAME} English letters and "
            "digits with single _ or - between them, as in my_model"
        )
    reserved = {
        "Python": keyword.iskeyword(module) or keyword.iskeyword(class_name),
        "YAML": yaml.safe_load(name) != name,
        "Windows": WINDOWS_DEVICES.fullmatch(module),
        "pytest": module == "conftest",
    }
    for system, is_reserved in reserved.items():
        if is_reserved:
            raise ConfigError(f"'{name}' is a reserved word in {system}: choose another name, such as my_{module}")


def _refuse_taken(name: str, module: str, folder: Path) -> None:
    if folder.exists() or folder.is_symlink():
        raise ConfigError(f"'{folder}' exists already and was left as it is: choose another name, or move it away")
    for entry in registry().entries():
        if entry.name.lower().replace("-", "_") == module:
            raise ConfigError(f"the {entry.kind} '{entry.name}' of {entry.owner} has that name: choose another")
    if module in sys.stdlib_module_names or module in sys.modules or find_spec(module):
        raise ConfigError(f"'{name}' would shadow the Python module '{module}': choose another, such as my_{module}")
