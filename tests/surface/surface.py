"""Everything that users can depend on, a line each. `python tests/surface/surface.py` prints it."""

import inspect
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import typer
from pydantic import BaseModel

import greychain as gc
import greychain.testing
from greychain.cli.app import app
from greychain.config.experiment import Experiment
from greychain.registry.loading import HOOKS
from greychain.registry.registry import registry

CHINA = Path(__file__).parents[2] / "configs" / "china"
JSON_COMMANDS = {
    "run": [CHINA.with_suffix(".yaml")],
    "inspect": [CHINA.with_suffix(".csv")],
    "rank": [CHINA.with_name("drivers.csv"), "--reference", "demand"],
    "check": [CHINA.with_suffix(".yaml")],
    "plugins list": [],
    "plugins show": ["gm11"],
    "plugins check": ["naive"],
}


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


def options(path, model):
    for key, field in model.model_fields.items():
        yield f"{path}{key}"
        inner = field.annotation
        if inspect.isclass(inner) and issubclass(inner, BaseModel) and not issubclass(inner, gc.Stage | gc.Chain):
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


def outputs():
    for name, given in JSON_COMMANDS.items():
        command = [sys.executable, "-m", "greychain", *name.split(), *given, "--json"]
        for key, value in json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout).items():
            yield f"json {name} {key}"
            if isinstance(value, list) and value and isinstance(value[0], dict):
                yield from (f"json {name} {key}.{column}" for column in value[0])
    result = gc.run(CHINA.with_suffix(".yaml"))
    yield from (f"json run failures.{column}" for column in result.failures)
    with tempfile.TemporaryDirectory() as folder:
        yield from (f"file {file.name}" for file in result.save(folder, figures="none"))
        yield from (f"file run.json {key}" for key in json.loads(Path(folder, "run.json").read_bytes()))


def surface():
    return {
        *python_names(gc),
        *python_names(greychain.testing),
        *(f"hook {name}" for name in HOOKS),
        *options("key ", Experiment),
        *stages(),
        *flags("command greychain", typer.main.get_command(app)),
        *outputs(),
    }


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
