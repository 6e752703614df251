"""A plugin that has the name of a built-in stage, kind, option or tag keeps working."""

import json
from abc import abstractmethod
from typing import ClassVar

import jsonschema
import numpy as np
import pytest

import greychain as gc
from authoring.terminal import put_distribution
from greychain.cli.app import run_command
from greychain.config.load import load_experiment
from greychain.config.schema import experiment_schema
from greychain.engines.shipping import Shipment
from greychain.registry import local, registry
from greychain.registry.names import is_built_in
from greychain.stages.inheriting import setting
from support import CHINA

pytestmark = pytest.mark.usefixtures("own_registry")

SEVENS = '''
import numpy as np
import greychain as gc

class Sevens(gc.Model):
    """Always seven."""

    name = "gm11"

    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: np.full((len(history), horizon), 7.0))

@gc.hookimpl
def greychain_stages():
    return [Sevens]

@gc.hookimpl
def greychain_recipes():
    return {"their_recipe": {"base": "gm11"}, "drift": {"base": "zero"}}
'''
MODELS = {"theirs": "gm11", "their_recipe": "their_recipe", "ours": "builtin:gm11", "our_recipe": "gm_markov"}
EXPERIMENT = {"data": {"values": CHINA}, "models": MODELS, "forecast": {"horizon": 1}, "backtest": {"origins": 1}}


def forecast(chain):
    return gc.Chain.parse(chain).fit(CHINA).predict(1).item()


def forecasts(result):
    return dict(zip(result.forecast["model"], result.forecast["forecast"], strict=True))


def start_afresh():
    registry._registry = registry.Registry()


@pytest.fixture
def expected():
    """From before any plugin is there."""
    return {"theirs": 7, "their_recipe": 7, "ours": forecast("gm11"), "our_recipe": forecast("gm_markov")}


@pytest.fixture
def install(tmp_path, monkeypatch):
    def put():
        put_distribution(tmp_path / "site", "sevens", SEVENS)
        monkeypatch.syspath_prepend(tmp_path / "site")
        start_afresh()

    return put


@pytest.mark.parametrize("route", ["package", "file"])
def test_the_plugin_keeps_its_name_and_the_run_says_so(route, expected, install, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "_sources", {})
    (tmp_path / "mine.py").write_text(SEVENS, encoding="utf-8")
    files = [tmp_path / "mine.py"] if route == "file" else install() or []
    result = gc.run({**EXPERIMENT, "plugins": files}, allow_local_plugins=True)
    assert forecasts(result) == expected
    assert len([note for note in result.notes if "builtin:" in note]) == 1
    result.save(tmp_path / "out", figures="none", reports=[])
    assert forecasts(gc.run(tmp_path / "out" / "run.json", allow_local_plugins=True)) == expected


def test_a_notebook_may_take_a_name_that_was_parsed_before(expected):
    exec(SEVENS + "gc.register(Sevens)", {"__name__": "__main__"})
    assert (forecast("gm11"), forecast("builtin:gm11")) == (7, expected["ours"])


def test_a_recipe_may_have_the_name_of_a_base_model(install):
    drift = forecast("drift")
    install()
    assert (forecast("drift"), forecast("builtin:drift")) == (0, drift)
    for model, is_told in (("drift", True), ("zero", False)):
        assert any("builtin:drift" in note for note in gc.forecast(CHINA, model=model).notes) == is_told


@pytest.mark.parametrize("chain", ["auto", "combine", "by_season", {"base": "naive", "correctors": ["residual_gm"]}])
def test_built_in_recipes_and_defaults_get_the_built_in(chain, install):
    before = forecast(chain)
    install()
    parsed = gc.Chain.parse(chain)
    for same in (parsed, json.loads(json.dumps(parsed.to_config())), parsed.with_options(summary="Edited.")):
        assert forecast(same) == before


def test_a_users_name_beside_a_built_in_recipe_is_the_plugins(install):
    install()
    chain = gc.Chain.parse({"use": "gm_markov", "base": "gm11"})
    assert not is_built_in(type(chain.base))


def test_a_plugin_installed_since_changes_neither_a_repeated_run_nor_a_worker(expected, install, tmp_path):
    config = {**EXPERIMENT, "models": {"m": "gm11"}}
    gc.run(config).save(tmp_path / "out", figures="none", reports=[])
    shipment = Shipment.of(load_experiment(config))
    install()
    assert forecasts(gc.run(tmp_path / "out" / "run.json")) == {"m": expected["ours"]}
    assert shipment.run(lambda experiment, _: forecast(experiment.models["m"]), None) == expected["ours"]


@pytest.mark.parametrize("worker_ran_the_script", [False, True])
def test_a_worker_gets_a_scripts_stage_beside_ours(worker_ran_the_script, expected):
    exec(SEVENS + "gc.register(Sevens)", {"__name__": "__main__"})
    shipment = Shipment.of(load_experiment({**EXPERIMENT, "models": {"theirs": "gm11", "ours": "builtin:gm11"}}))
    start_afresh()
    if worker_ran_the_script:
        exec(SEVENS + "gc.register(Sevens)", {"__name__": "__mp_main__"})
    found = shipment.run(lambda experiment, _: list(map(forecast, experiment.models.values())), None)
    assert found == [7, expected["ours"]]


def test_the_schema_and_the_commands_know_both(install, capsys):
    install()
    schema = jsonschema.Draft7Validator(experiment_schema())
    for use, takes_it in (("builtin:gm11", True), ("gm11", False)):
        assert schema.is_valid({**EXPERIMENT, "models": {"m": {"use": use, "background": 0.4}}}) == takes_it
        assert run_command(["plugins", "show", use, "--json"]) == 0
        (stage,) = json.loads(capsys.readouterr().out)["stages"]
        assert (stage["name"], bool(stage["options"])) == (use, takes_it)


class TheirOptimiser(gc.Stage):
    kind = "optimiser"

    @abstractmethod
    def pick(self): ...


class TheirGrid(TheirOptimiser):
    """Picks three."""

    name = "grid"

    def pick(self):
        return 3.0


class Picked(gc.Model):
    """What its optimiser picks."""

    name = "picked"
    optimiser: TheirOptimiser = gc.default("grid")

    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: np.full((len(history), horizon), self.optimiser.pick()))


def test_a_kind_with_the_name_of_ours_keeps_its_own_base_class():
    tuned = {"use": "tune", "ranges": {"background": [0, 1]}, "optimiser": "grid"}
    before = forecast(tuned)
    gc.register(TheirGrid)
    gc.register(Picked)
    assert (forecast("picked"), forecast(tuned)) == (3, before)
    with pytest.raises(gc.ConfigError, match=r"'particle_swarm' of greychain .* is not a .*TheirOptimiser"):
        forecast({"use": "picked", "optimiser": "particle_swarm"})
    with pytest.raises(gc.ConfigError, match=r"Choose from: grid\.$"):
        forecast({"use": "picked", "optimiser": "other"})


@pytest.mark.filterwarnings("error")
def test_a_plugins_own_members_keep_their_meaning():
    class Plain(gc.GreyModel):
        name = "plain"

        def design(self, s):
            return {"a": -s.z, "b": 1.0}, s.dX

        def response(self, s, p):
            return (s.x1 - p["b"] / p["a"]) * np.exp(-p["a"] * (s.k - 1)) + p["b"] / p["a"]

    class Fields(Plain):
        background: float = 0.1
        initial: int = 3
        detail_words: int = 4
        uses_weather: str

    class Heir(Fields):
        pass

    class Members(Plain):
        initial: ClassVar[str] = "last"

        def background(self):
            return 5

    heir = Heir(uses_weather="no")
    assert (heir.detail_words, setting(heir, gc.Stage, "detail_words"), Members().background()) == (4, {}, 5)
    assert Heir.model_fields["uses_weather"].is_required()
    for stage in (heir, Members()):
        assert forecast(stage) == pytest.approx(forecast("gm11"))
