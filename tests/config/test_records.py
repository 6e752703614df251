"""`to_config`, and run.json as an experiment."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml

import greychain as gc
from greychain.config.experiment import Experiment
from greychain.config.load import load_experiment, recorded_run
from greychain.registry.registry import registry

CONFIGS = sorted((Path(__file__).parents[2] / "configs").glob("*.yaml"))
SMALL = {"data": {"values": [1, 2, 3, 4]}, "models": {"m": "gm11"}}


def record(path, config, **changes):
    path.parent.mkdir(exist_ok=True)
    content = {"format": 1, "greychain": "0.1.0", "config": config, "data": {"sha256": "ab"}, "versions": {}}
    path.write_text(json.dumps(content | changes), encoding="utf-8")
    return path


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.stem)
def test_a_shipped_experiment_survives_every_round_trip(path, folder, load):
    experiment = load_experiment(path)
    config = experiment.to_config()
    assert Experiment.parse(config) == experiment
    assert load_experiment(record(folder / "run.json", config)) == experiment
    assert load(yaml.safe_dump(config, sort_keys=False)) == experiment


@pytest.mark.parametrize("name", ["auto", "gm_fourier_markov", "verhulst_l1", "gm_markov", "combine"])
def test_a_round_trip_forecasts_the_same(name):
    values = [13472, 14663, 16331, 19032, 21971, 24940, 28588, 32712, 34541, 37032]
    chain = gc.Chain.parse(name)
    again = gc.Chain.parse(json.loads(json.dumps(chain.to_config())))
    np.testing.assert_array_equal(again.fit(values).predict(3), chain.fit(values).predict(3))


def test_every_stage_survives_json_with_its_defaults():
    for entry in registry().entries():
        if entry.kind != "recipe" and not any(field.is_required() for field in entry.item.model_fields.values()):
            stage = entry.item()
            assert entry.item.parse(json.loads(json.dumps(stage.to_config()))) == stage


def test_a_record_is_told_from_an_experiment(folder):
    assert recorded_run(record(folder / "run.json", SMALL))["data"] == {"sha256": "ab"}
    (folder / "e.json").write_text(json.dumps(SMALL), encoding="utf-8")
    assert recorded_run("e.json") is None
    assert load_experiment("e.json") == load_experiment("run.json")


def test_set_applies_to_a_record(folder):
    path = record(folder / "run.json", load_experiment(SMALL).to_config())
    assert load_experiment(path, ["models.m.estimator=ridge"]).models["m"].base.estimator.name == "ridge"


@pytest.mark.parametrize("old", ["/gone/away/a.csv", "D:\\gone\\a.csv"])
@pytest.mark.parametrize("place", ["out", "."])
def test_moved_data_is_found_beside_the_record_or_above_it(folder, old, place):
    path = record(folder / "out" / "run.json", SMALL | {"data": {"path": old}})
    (folder / place / "a.csv").touch()
    assert load_experiment(path).data.path == str(folder / place / "a.csv")


def test_a_large_record_opens(folder):
    values = [index + 0.125 for index in range(300_000)]
    path = record(folder / "run.json", SMALL | {"data": {"values": {"a": values}}})
    assert path.stat().st_size > 2_000_000
    assert load_experiment(path).data.values == {"a": values}


def test_a_later_or_damaged_record_is_refused(folder):
    path = record(folder / "run.json", SMALL, format=3, greychain="9.0")
    with pytest.raises(gc.ConfigError, match=r"format 3, by greychain 9\.0.*upgrade"):
        load_experiment(path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(gc.ConfigError, match="line 1: this record of a run is damaged"):
        load_experiment(path)
    with pytest.raises(gc.ConfigError, match=r"run\.json: config\.models\.m: unknown model 'gone'"):
        load_experiment(record(path, SMALL | {"models": {"m": "gone"}}))
