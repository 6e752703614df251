"""Everything that users can depend on, a line each. `python tests/surface/surface.py` prints it."""

import ast
import inspect
import json
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path
from typing import get_args

import typer
from pydantic import BaseModel

import greychain as gc
import greychain.testing
from greychain.cli.app import app
from greychain.config.experiment import Experiment
from greychain.registry.loading import HOOKS
from greychain.registry.registry import registry

CHINA = Path(__file__).parents[2] / "configs" / "china"
PLAN = Path(__file__).parent / "saved" / "format-2" / "run.json"
JSON_COMMANDS = {
    "run": [CHINA.with_suffix(".yaml")],
    "inspect": [CHINA.with_suffix(".csv")],
    "rank": [CHINA.with_name("drivers.csv"), "--reference", "demand"],
    "check": [CHINA.with_suffix(".yaml")],
    "plugins list": [],
    "plugins show": ["gm11"],
    "plugins check": ["naive"],
}
ADAPTERS = {"statsforecast": "GreyChain", "sktime": "GreyChainForecaster"}
# As 0.1 listed it. The number of a ** argument moves with each new keyword, and means nothing to a caller.
RENUMBERED = {"python greychain.forecast(9: data_keys)": "python greychain.forecast(8: data_keys)"}


def arguments(path, function):
    yield path
    for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if name not in ("self", "cls") and not name.startswith("_"):
            yield f"{path}({name})" if parameter.kind is parameter.KEYWORD_ONLY else f"{path}({place}: {name})"


def python_names(module):
    for name in module.__all__:
        path, item = f"python {module.__name__}.{name}", getattr(module, name)
        yield from arguments(path, item) if inspect.isfunction(item) else [path]
        if inspect.isclass(item) and item.__module__.startswith("greychain"):
            public_bases = [base for base in item.__mro__[1:] if base.__name__ in gc.__all__]
            for owner in item.__mro__:
                if owner.__module__.startswith("greychain") and not any(owner in base.__mro__ for base in public_bases):
                    for member in {*vars(owner), *inspect.get_annotations(owner)}:
                        if not member.startswith(("_", "model_")):
                            value = inspect.getattr_static(item, member, None)
                            value = getattr(value, "__func__", value)
                            yield from (
                                arguments(f"{path}.{member}", value)
                                if inspect.isfunction(value)
                                else [f"{path}.{member}"]
                            )


def adapters():
    """Read from the source, since their libraries may not be installed."""
    for library, name in ADAPTERS.items():
        source = ast.parse(Path(gc.__file__).with_name("adapters").joinpath(f"{library}.py").read_bytes())
        (adapter,) = (node for node in source.body if getattr(node, "name", None) == name)
        for method in adapter.body:
            if isinstance(method, ast.FunctionDef) and (method.name == "__init__" or not method.name.startswith("_")):
                yield (path := f"python greychain.adapters.{library}.{name}.{method.name}".removesuffix(".__init__"))
                yield from (f"{path}({place}: {one.arg})" for place, one in enumerate(method.args.args) if place)
                yield from (f"{path}({one.arg})" for one in method.args.kwonlyargs)


def blocks(annotation):
    """The blocks of keys that an option holds, alone or in a list or a mapping."""
    plain = inspect.isclass(annotation) and not get_args(annotation)
    if plain and issubclass(annotation, BaseModel) and not issubclass(annotation, gc.Stage | gc.Chain):
        yield annotation
    for inner in get_args(annotation):
        yield from blocks(inner)


def options(path, model):
    for key, field in model.model_fields.items():
        yield f"{path}{key}"
        for inner in blocks(field.annotation):
            yield from options(f"{path}{key}.", inner)


def stages():
    for entry in registry().entries():
        if entry.owner == f"greychain {gc.__version__}":
            yield f"{entry.kind} {entry.name}"
            if entry.kind != "recipe":
                yield from options(f"{entry.kind} {entry.name}.", entry.item)


def flags(path, command):
    yield path
    yield from (f"{path} {flag}" for option in command.params for flag in option.opts if flag.startswith("--"))
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(f"{path} {name}", inner)


def json_keys(name, *given):
    command = [sys.executable, "-m", "greychain", *name.split(), *given, "--json"]
    for key, value in json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout).items():
        yield f"json {name} {key}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from (f"json {name} {key}.{column}" for column in value[0])


def files(prefix, folder):
    """Figures are named after series, and are left out."""
    names = (file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())
    yield from (f"{prefix} {name}" for name in names if not name.startswith("figures/"))
    yield from (f"{prefix} run.json {key}" for key in json.loads((folder / "run.json").read_bytes()))


def outputs():
    for name, given in JSON_COMMANDS.items():
        yield from json_keys(name, *given)
    result = gc.run(CHINA.with_suffix(".yaml"))
    yield from (f"json run failures.{column}" for column in result.failures)
    yield from (f"table holdout.{column}" for column in result.holdout)
    with tempfile.TemporaryDirectory() as scratch:
        paper, plan, ranks = (Path(scratch, name) for name in ("paper", "plan", "ranks"))
        result.save(paper, figures="none", reports=["html", "docx", "xlsx", "paper"])
        # The paper's figures may change with its look.
        yield from (line for line in files("file", paper) if not line.endswith((".png", ".pdf", ".svg")))
        yield from json_keys("run", PLAN, "--out", plan, "--figures", "none")
        yield from files("file", plan)
        yield from json_keys("rank", *JSON_COMMANDS["rank"], "--out", ranks)
        yield from files("rank file", ranks)


def surface():
    lines = {
        *python_names(gc),
        *python_names(greychain.testing),
        *adapters(),
        *(
            f"script {point.name}"
            for point in metadata.distribution("greychain").entry_points
            if "scripts" in point.group
        ),
        *(f"hook {name}" for name in HOOKS),
        *options("key ", Experiment),
        *stages(),
        *flags("command greychain", typer.main.get_command(app)),
        *outputs(),
    }
    return {RENUMBERED.get(line, line) for line in lines}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
