import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from greychain.config.load import load_experiment
from greychain.config.schema import experiment_schema
from greychain.registry import local

ROOT = Path(__file__).parents[2]
MANUAL = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "experiments.md").read_text(encoding="utf-8"), re.DOTALL)
DATA = {"data": {"values": [1, 2, 3, 4], "start": 2000}}
OUTSIDE = b'''from typing import Callable
from pydantic import Field
import greychain as gc

class Kernel(gc.Stage):
    """Weighs neighbours."""
    kind = "kernel"

class Box(Kernel):
    """Equal weights."""
    name = "box"
    width: int = Field(3, description="How many neighbours.")

class Smooth(gc.Model):
    name = "smooth"
    kernel: Kernel = gc.default("box")
    strength: float = Field(1.0, alias="lambda")
    hook: Callable | None = None
    def fit(self, history): ...

@gc.hookimpl
def greychain_recipes():
    return {"smoothed": {"summary": "A recipe from outside.", "base": "smooth"}}
'''


def validator():
    schema = json.loads(json.dumps(experiment_schema(), allow_nan=False))
    kind = jsonschema.validators.validator_for(schema)
    kind.check_schema(schema)
    return kind(schema)


@pytest.fixture(scope="module")
def built_in():
    return validator()


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.stem)
def test_it_accepts_a_shipped_experiment_as_written_and_resolved(built_in, path):
    built_in.validate(yaml.safe_load(path.read_bytes()))
    built_in.validate(json.loads(json.dumps(load_experiment(path).to_config())))


@pytest.mark.parametrize("example", MANUAL, ids=range(len(MANUAL)))
def test_the_manuals_examples_are_valid(built_in, example):
    config = DATA | {"models": {"m": "gm11"}} | yaml.safe_load(example)
    built_in.validate(config)
    assert load_experiment({key: value for key, value in config.items() if key != "plugins"}).models


@pytest.mark.parametrize(
    "change",
    [
        {"forcast": {}},
        {"data": {"pth": "a.csv"}},
        {"forecast": {"horizon": 0}},
        {"rank": {"by": "mse_"}},
        *(
            {"models": {"m": model}}
            for model in [
                "gm111",
                {"use": "gm111"},
                {"bse": "gm11"},
                {"window": 5},
                {"use": "gm11", "estimatr": "ridge"},
                {"use": "gm11", "estimator": "ridg"},
                {"use": "gm11", "base": "naive"},
                {"use": "auto", "windw": 5},
                {"base": "gm11", "estimator": "ridge"},
                {"base": {"use": "gm11", "estimator": {"use": "ridge", "penalti": 1}}},
                {"base": {"use": "auto", "windw": 5}},
                {"base": "gm11", "correctors": ["log"]},
                {"base": "gm11", "grid": {"window": 5}},
                {"use": "combine", "models": {"a": {"base": "gm111"}}},
            ]
        ),
    ],
    ids=str,
)
def test_it_rejects_what_is_misspelt(built_in, change):
    good = DATA | {"models": {"m": "gm11"}}
    assert built_in.is_valid(good)
    assert not built_in.is_valid(good | change)


def test_it_includes_stages_kinds_and_recipes_from_outside():
    local.load_source("outside.py", OUTSIDE)
    check = validator()
    models = {"a": "smoothed", "b": {"use": "smooth", "lambda": 2, "kernel": {"use": "box", "width": 5}}}
    check.validate(DATA | {"models": models})
    assert not check.is_valid(DATA | {"models": {"b": {"use": "smooth", "kernel": {"use": "box", "widht": 5}}}})
    for description in ("Weighs neighbours.", "Equal weights.", "How many neighbours.", "A recipe from outside."):
        assert description in json.dumps(check.schema)
    experiment = load_experiment(DATA | {"models": models}, ["models.a.lambda=3", "models.a.kernel.width=4"])
    assert (experiment.models["a"].base.strength, experiment.models["a"].base.kernel.width) == (3, 4)
    assert load_experiment(experiment.to_config()) == experiment
