import pickle
import subprocess
import sys

import pytest

import greychain as gc
from greychain.config.load import load_experiment
from greychain.registry import local

EXPERIMENT = "plugins: [mine.py]\ndata: {values: [1, 2, 3, 4]}\nmodels: {m: flat}\n"
FLAT = """import numpy as np
import greychain as gc

class Flat(gc.Model):
    name = "flat"
    level: float = 7.0

    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: np.full((len(history), horizon), self.level))
"""
STYLES = {
    "classes": FLAT,
    "register": FLAT.replace("class Flat", "@gc.register\nclass Flat"),
    "hook": f"{FLAT}\n@gc.hookimpl\ndef greychain_stages():\n    return [Flat]\n",
}


@pytest.fixture
def forecast(folder, load):
    def forecast(source, *overrides):
        (folder / "mine.py").write_text(source, encoding="utf-8")
        return load(EXPERIMENT, *overrides, allow_local_plugins=True).models["m"].fit([1, 2, 3, 4]).predict(1)[0]

    return forecast


def test_no_code_runs_unless_allowed(folder, faults):
    (folder / "mine.py").write_text("open('ran', 'w').close()", encoding="utf-8")
    (fault,) = faults(EXPERIMENT)
    assert fault.startswith("e.yaml, line 1: plugins: ")
    assert "--allow-local-plugins" in fault
    assert len(faults(EXPERIMENT.partition("\n")[2], "plugins=mine.py", "forecast.horizon=0")) == 2
    assert not (folder / "ran").exists()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("style", STYLES)
def test_a_file_loads_again_and_after_an_edit(forecast, style):
    assert forecast(STYLES[style]) == 7
    assert forecast(STYLES[style], "models.m.level=3") == 3
    assert forecast(STYLES[style].replace("7.0", "8.0").replace("Flat", "Level")) == 8
    with pytest.raises(gc.ConfigError, match="unknown model 'flat'"):
        forecast(STYLES[style].replace('"flat"', '"renamed"'))


def test_a_copy_of_the_project_does_not_dispute_the_names(forecast, folder):
    forecast(FLAT)
    (folder / "copy").mkdir()
    (folder / "copy" / "mine.py").write_text(FLAT.replace("7.0", "9.0"), encoding="utf-8")
    (folder / "copy" / "e.yaml").write_text(EXPERIMENT, encoding="utf-8")
    assert load_experiment("copy/e.yaml", allow_local_plugins=True).models["m"].base.level == 9


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (FLAT.replace("history):", "history)"), r"mine\.py, line 8: SyntaxError"),
        (f"{FLAT}\n1 / 0", r"mine\.py, line 11: ZeroDivisionError"),
        (f"{FLAT}\nraise SystemExit(3)", r"mine\.py, line 11: SystemExit"),
        (FLAT.replace("numpy", "numpie"), r"mine\.py, line 1: ModuleNotFoundError"),
        (FLAT.replace('name = "flat"', ""), r"mine\.py, line 4: Flat needs a name"),
        (FLAT.replace("def fit", "def fitt"), r"mine\.py, line 4: Flat must implement: fit"),
        (FLAT.replace(": float", ": 'Missing'"), r"mine\.py.*Missing"),
        (STYLES["hook"].replace("_stages", "_stage"), r"mine\.py, line 12: 'greychain_stage' is not a hook"),
        ("x = 1", "it defines no stage"),
    ],
)
def test_a_broken_file_is_explained_and_leaves_nothing_behind(forecast, source, expected):
    with pytest.raises(gc.ConfigError, match=rf"^e\.yaml, line 1: plugins\.0: .*{expected}[^\n]*$"):
        forecast(source)
    assert local.loaded() == {}
    assert gc.Chain.parse("gm11").base.name == "gm11"
    assert forecast(FLAT) == 7


def test_a_missing_file(faults, folder):
    (folder / "mien.py").touch()
    (fault,) = faults(EXPERIMENT, allow_local_plugins=True)
    assert "there is no such file. Did you mean 'mien.py'?" in fault


def test_another_process_needs_only_the_sources(forecast, folder):
    forecast(FLAT)
    (folder / "mine.py").unlink()
    worker = """import pickle, sys
from greychain.registry.local import load_source
sources, chain = pickle.load(sys.stdin.buffer)
for path, source in sources.items():
    load_source(path, source)
print(pickle.loads(chain).fit([1, 2]).predict(1)[0])"""
    sent = pickle.dumps((local.loaded(), pickle.dumps(gc.Chain.parse({"use": "flat", "level": 5}))))
    assert float(subprocess.run([sys.executable, "-c", worker], input=sent, capture_output=True).stdout) == 5
