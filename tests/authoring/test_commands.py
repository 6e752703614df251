"""`greychain plugins`, run in this process."""

import json
import runpy
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import greychain as gc
from greychain.authoring.scaffold import USAGE
from greychain.cli.plugins import app
from greychain.registry import local
from testing import rule_breakers


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch, own_registry):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(local, "_sources", {})


def plugins(*arguments, status=0):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return json.loads(result.stdout) if "--json" in arguments else result.stdout


class FlatToo(rule_breakers.Even):
    """A weighting with a base model's name."""

    name = "flat"


def test_list_shows_kind_name_owner_and_summary():
    header, *rows = (line.split(maxsplit=4) for line in plugins("list", "--kind", "accumulation").splitlines())
    assert header == ["kind", "name", "owner", "summary"]
    assert ["accumulation", "ordinary", "greychain", gc.__version__, "The running sum."] in rows
    assert {row[0] for row in rows} == {"accumulation"}


def test_show_gives_each_option_with_its_limits_and_default():
    assert "background  (number >= 0 and <= 1, or `exponential`, or `auto`; default: 0.5)" in plugins("show", "gm11")
    (stage,) = plugins("show", "gm11", "--json")["stages"]
    defaults = {option["name"]: option["default"] for option in stage["options"]}
    assert defaults == {
        "background": 0.5,
        "initial": "first",
        "metabolic": False,
        "estimator": "least_squares",
        "accumulation": "ordinary",
    }


def test_show_gives_a_recipes_chain():
    (recipe,) = plugins("show", "gm_markov", "--json")["stages"]
    assert gc.Chain.parse({**recipe["chain"], "summary": recipe["summary"]}) == gc.Chain.parse("gm_markov")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "gm111"], "Did you mean 'gm11'"),
        (["check", "gm11", "--kind", "metric"], "no metric is called 'gm11'"),
        (["list", "--kind", "corector"], "Did you mean 'corrector'"),
        (["new", "mine", "--kind", "model"], "no template for the kind 'model'"),
        (["check", "gm11", "--set", "background"], "KEY=VALUE"),
        (["check", "gm11", "--set", "background=[1"], "--set: background"),
        (["check", "gm11", "--set", "backgruond=1"], "Did you mean 'background'"),
        (["check", "absent.py", "--allow-local-plugins"], "cannot be opened"),
    ],
)
def test_a_bad_call_is_explained(arguments, message):
    with pytest.raises(gc.ConfigError, match=message):
        plugins(*arguments)


def test_check_exits_with_one_and_states_the_broken_rule():
    gc.register(rule_breakers.Flat)
    assert "keeps all" in plugins("check", "flat")
    assert "FAIL  horizon_extends: on annual series, `predict(7)` does not" in plugins(
        "check", "flat", "--set", "fault=stretches", status=1
    )
    result = plugins("check", "flat", "--set", "fault=stretches", "--json", status=1)
    assert result["passed"] is False
    assert [rule["rule"] for rule in result["stages"][0]["rules"] if rule["problem"]] == ["horizon_extends"]


def test_check_reads_a_setting_as_run_does():
    gc.register(rule_breakers.Flat)
    for text in ("no", "1", "-", "Line #2: a"):  # YAML would make none of these text
        assert "keeps all" in plugins("check", "flat", "--set", f"fault={text}")
    assert "keeps all" in plugins("check", "gm11", "--set", "background=4e-1", "--set", "estimator={use: ridge}")


@pytest.mark.parametrize(
    ("kind", "line", "advice"),
    [
        ("GreyModel", "min_point = 5", "line 2: 'min_point' is not a tag. Did you mean 'min_points'"),
        ("Metric", "higher_better = True", "Did you mean 'higher_is_better'"),
        ("Model", "rates = 5", "`rates: int = ...`"),
    ],
)
def test_a_misspelt_tag_gets_the_nearest_one(kind, line, advice):
    Path("mine.py").write_text(f"import greychain as gc\nclass Mine(gc.{kind}):\n    {line}", encoding="utf-8")
    with pytest.raises(gc.ConfigError, match=advice):
        plugins("check", "mine.py", "--allow-local-plugins")


def test_check_takes_both_kinds_of_a_shared_name_unless_told_which():
    gc.register(rule_breakers.Flat)
    gc.register(FlatToo)
    assert [stage["kind"] for stage in plugins("check", "flat", "--json")["stages"]] == ["base", "weighting"]
    with pytest.raises(gc.ConfigError, match="--kind"):
        plugins("check", "flat", "--set", "fault=unscaled")
    assert "sum to 3" in plugins("check", "flat", "--kind", "weighting", "--set", "fault=unscaled", status=1)


def test_check_runs_no_file_without_leave():
    Path("mine.py").write_text("open('ran', 'w').close()", encoding="utf-8")
    with pytest.raises(gc.ConfigError, match="--allow-local-plugins"):
        plugins("check", "mine.py")
    assert not Path("ran").exists()


@pytest.mark.parametrize("kind", USAGE)
def test_a_new_package_of_each_kind_passes_its_own_tests(kind, monkeypatch):
    assert "My-stage/experiment.yaml" in plugins("new", "My-stage", "--kind", kind, "--json")["files"]
    (stage,) = plugins("check", "My-stage/my_stage.py", "--allow-local-plugins", "--json")["stages"]
    assert (stage["kind"], stage["name"]) == (kind, "My-stage")

    monkeypatch.syspath_prepend("My-stage")
    tests = [test for name, test in runpy.run_path("My-stage/test_my_stage.py").items() if name.startswith("test_")]
    assert len(tests) == 2
    try:
        for test in tests:
            test()
    finally:
        del sys.modules["my_stage"]


def test_there_is_a_template_for_every_kind():
    assert set(USAGE) == {stage["kind"] for stage in plugins("list", "--json")["stages"]}


@pytest.mark.parametrize(("kind", "most"), [("base", 20), ("partitioner", 19), ("weighting", 19)])
def test_a_variant_is_short(kind, most):
    plugins("new", "mine", "--kind", kind)
    assert len(Path("mine/mine.py").read_text(encoding="utf-8").splitlines()) <= most


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        *((name, "cannot name a package") for name in ["../up", "a/b", ".", "", "1st", "a b", "x\n", "模型", "a" * 41]),
        ("class", "reserved word in Python"),
        ("none", "reserved word in Python"),
        ("off", "reserved word in YAML"),
        ("NUL", "reserved word in Windows"),
        ("gm11", "the base 'gm11' of greychain"),
        ("Least-Squares", "the estimator 'least_squares'"),
        ("auto", "the recipe 'auto'"),
        *((name, "would shadow") for name in ["json", "winreg", "NumPy", "greychain", "greychain-plugins"]),
    ],
)
def test_new_refuses_a_name_and_writes_nothing(name, reason):
    with pytest.raises(gc.ConfigError, match=reason):
        plugins("new", name)
    assert list(Path().iterdir()) == []


def test_new_never_overwrites():
    plugins("new", "mine")
    Path("mine/mine.py").write_text("my work", encoding="utf-8")
    with pytest.raises(gc.ConfigError, match="exists already"):
        plugins("new", "mine", "--kind", "metric")
    assert Path("mine/mine.py").read_text(encoding="utf-8") == "my work"
