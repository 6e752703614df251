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
from greychain.basics.text import Text
from greychain.registry.loading import kind_text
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
    "optimiser": "{use: tune, model: gm11, ranges: {background: [0, 1]}, optimiser: $name}",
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
    "reconciler": "models:\n  gm11: gm11\nplan:\n  hierarchy: {total: All, method: $name}",
}
ONE_SERIES = "[102, 109, 118, 124, 135, 141, 153, 160, 174, 181, 188, 203, 211, 226]"
TWO_SERIES = f"\n    North: {ONE_SERIES}\n    South: [61, 62, 66, 65, 69, 70, 74, 73, 77, 80, 79, 84, 85, 88]"

NO_TEMPLATE = Text("there is no template for the kind '{kind}'. {hint}", zh="没有“{kind}”类别的模板。{hint}")
UNWRITABLE = Text(
    "cannot write '{folder}' ({reason}): run this in a folder of your own",
    zh="无法写入“{folder}”（{reason}）：请在你自己的文件夹中运行",
)
BAD_NAME = Text(
    "{name!r} cannot name a package: start with a letter, and use up to {most} English letters and digits with "
    "single _ or - between them, as in my_model",
    zh="{name!r} 不能用作包名：请以字母开头，至多 {most} 个英文字母和数字，中间可用单个 _ 或 -，如 my_model",
)
RESERVED = Text(
    "'{name}' is a reserved word in {system}: choose another name, such as my_{module}",
    zh="“{name}”是 {system} 的保留字：请另取名称，如 my_{module}",
)
EXISTS = Text(
    "'{folder}' exists already and was left as it is: choose another name, or move it away",
    zh="“{folder}”已存在，未作改动：请另取名称，或把它移走",
)
TAKEN = Text(
    "the {kind} '{name}' of {owner} has that name: choose another",
    zh="{owner} 的{kind}“{name}”已使用该名称：请另取一个",
)
A_MODULE = Text(
    "'{name}' would shadow the Python module '{module}': choose another, such as my_{module}",
    zh="“{name}”会遮蔽 Python 模块“{module}”：请另取名称，如 my_{module}",
)


def write_package(name: str, kind: str, parent: Path) -> list[Path]:
    """Write the folder `name` in `parent`, and return its files."""
    if kind not in USAGE:
        raise ConfigError(NO_TEMPLATE.format(kind=kind, hint=suggestion(kind, USAGE)))
    module = name.lower().replace("-", "_")
    words = {
        "name": name,
        "kind": "base model" if kind == "base" else kind,
        "module": module,
        "values": TWO_SERIES if kind == "reconciler" else f" {ONE_SERIES}",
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
        raise ConfigError(UNWRITABLE.format(folder=folder, reason=error.strerror)) from None
    return [folder / file for file in templates]


def _refuse_unsafe(name: str, module: str, class_name: str) -> None:
    if not NAME.fullmatch(name) or len(name) > LONGEST_NAME:
        raise ConfigError(BAD_NAME.format(name=name, most=LONGEST_NAME))
    reserved = {
        "Python": keyword.iskeyword(module) or keyword.iskeyword(class_name),
        "YAML": yaml.safe_load(name) != name,
        "Windows": WINDOWS_DEVICES.fullmatch(module),
        "pytest": module == "conftest",
    }
    for system, is_reserved in reserved.items():
        if is_reserved:
            raise ConfigError(RESERVED.format(name=name, system=system, module=module))


def _refuse_taken(name: str, module: str, folder: Path) -> None:
    if folder.exists() or folder.is_symlink():
        raise ConfigError(EXISTS.format(folder=folder))
    for entry in registry().entries():
        if entry.name.lower().replace("-", "_") == module:
            raise ConfigError(TAKEN.format(kind=kind_text(entry.kind), name=entry.name, owner=entry.owner))
    if module in sys.stdlib_module_names or module in sys.modules or find_spec(module):
        raise ConfigError(A_MODULE.format(name=name, module=module))
