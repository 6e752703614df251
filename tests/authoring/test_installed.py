"""Packages that pip really installs, used from the command line."""

import json
import re
import shlex
from pathlib import Path

import pytest

from authoring.terminal import greychain, install, python

pytestmark = pytest.mark.install

TUTORIAL = (Path(__file__).parents[2] / "docs" / "writing-plugins.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', TUTORIAL, re.MULTILINE | re.DOTALL)

DECLARES_A_KIND = '''
from abc import abstractmethod

import greychain as gc


class Pick(gc.Stage):
    kind = "pick"

    @abstractmethod
    def of(self, values): ...


class Picked(gc.Model):
    """Repeats one of the values."""

    name = "picked"
    pick: Pick

    @gc.per_series
    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: [self.pick.of(history.values)] * horizon)


@gc.hookimpl
def greychain_stages():
    return [Picked]
'''
JOINS_THE_KIND = '''
import greychain as gc
from picked import Pick


class Nth(Pick):
    """The value at a position."""

    name = "nth"
    position: int = 0

    def of(self, values):
        return values[self.position]


@gc.hookimpl
def greychain_stages():
    return [Nth]
'''


def test_the_tutorial_works_as_written(tmp_path):
    site, said = tmp_path / "site", {}
    # An editable install is the package's metadata, with its own folder on the path.
    here = {"cwd": tmp_path, "path": [tmp_path / "root_dgm", site]}
    for language, file, text in BLOCKS:
        if file:
            (tmp_path / file).write_text(text, encoding="utf-8")
        for line in text.splitlines() if language == "console" else []:
            program, *arguments = shlex.split(line.removeprefix("$ "))
            if program == "pip":
                install(tmp_path / arguments[-1], into=site)
            else:
                said[line] = python("-m", program, *arguments, **here)
    assert "X(k+1) = a X(k) + b sqrt(k) + c" in said["$ greychain plugins show root_dgm"].stdout
    assert "2 passed" in said["$ pytest root_dgm"].stdout
    forecasts = (tmp_path / "results" / "forecast.csv").read_text(encoding="utf-8-sig")
    assert all(f",{model},2025," in forecasts for model in ("mine", "robust", "fractional", "corrected"))
    assert "sqrt(k)" in (tmp_path / "results" / "report.html").read_text(encoding="utf-8")

    notebook = "\n".join(text for language, file, text in BLOCKS if language == "python" and not file)
    assert "gc.register" in notebook
    python("-W", "error", "-c", notebook, cwd=tmp_path)


def test_the_tutorials_grey_model_takes_at_most_twenty_lines():
    (source,) = (text for _, file, text in BLOCKS if file == "root_dgm/root_dgm.py")
    assert len([line for line in source.splitlines() if line]) <= 20


def test_a_generated_package_and_a_new_kind_from_two_others(tmp_path):
    for name, source in {"newest_gm": None, "picked": DECLARES_A_KIND, "nth": JOINS_THE_KIND}.items():
        greychain("plugins", "new", name, cwd=tmp_path)
        if source:
            (tmp_path / name / f"{name}.py").write_text(source, encoding="utf-8")
    install(tmp_path / "newest_gm", tmp_path / "picked", tmp_path / "nth", into=tmp_path / "site")

    def ask(*arguments):
        done = greychain(*arguments, cwd=tmp_path, path=[tmp_path / "site"])
        assert "Warning" not in done.stderr
        return json.loads(done.stdout)

    listed = {(stage["kind"], stage["name"], stage["owner"]) for stage in ask("plugins", "list", "--json")["stages"]}
    assert {("base", "newest_gm", "greychain-newest-gm 0.1.0"), ("pick", "nth", "greychain-nth 0.1.0")} <= listed
    assert '"nth"' in json.dumps(ask("schema"))
    assert ask("plugins", "check", "nth", "--json")["passed"]
    assert ask("plugins", "check", "picked", "--set", "pick=nth", "--json")["passed"]

    added = "models.third={use: picked, pick: {use: nth, position: 2}}"
    result = ask("run", "newest_gm/experiment.yaml", "--set", added, "--json")
    assert result["failures"] == []
    assert {row["model"] for row in result["ranking"]} == {"newest_gm", "gm11", "third"}
    assert [row["forecast"] for row in result["forecast"] if row["model"] == "third"] == [118] * 3
