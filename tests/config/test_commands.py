"""`greychain check` and `greychain schema`."""

import json
import subprocess
import sys

EXPERIMENT = "data: {path: a.csv}\nmodels:\n  m: {use: gm11, correctors: [damp], grid: {window: [5, 6]}}\n"


def greychain(*arguments):
    return subprocess.run([sys.executable, "-m", "greychain", *arguments], capture_output=True, encoding="utf-8")


def test_check_says_what_would_run(folder):
    (folder / "e.yaml").write_text(EXPERIMENT, encoding="utf-8")
    (folder / "a.csv").touch()
    shown = greychain("check", "e.yaml")
    assert shown.returncode == 0
    assert "m[window=6]: newest 6 > gm11 > damp" in shown.stdout
    content = json.loads(greychain("check", "e.yaml", "--json", "--set", "forecast.horizon=7").stdout)
    assert content["models"] == ["m[window=5]", "m[window=6]"]
    assert content["config"]["forecast"]["horizon"] == 7


def test_check_lists_a_missing_data_file_with_the_other_faults_and_runs_no_code(folder):
    (folder / "e.yaml").write_text(f"{EXPERIMENT}rank: {{rho: 2}}\nplugins: [mine.py]", encoding="utf-8")
    (folder / "mine.py").write_text("open('ran', 'w').close()", encoding="utf-8")
    shown = greychain("check", "e.yaml", "--json")
    assert (shown.returncode, shown.stdout) == (2, "")
    for expected in ("line 1: data.path: ", "no such file", "line 4: rank.rho: ", "--allow-local-plugins"):
        assert expected in shown.stderr
    assert not (folder / "ran").exists()


def test_schema_prints_json():
    assert json.loads(greychain("schema").stdout)["required"] == ["data", "models"]
