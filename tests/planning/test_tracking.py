import json
import shutil

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import greychain as gc
from greychain.cli.app import run_command
from plans import annual, column, planned

THEN, NOW = annual(use=[10, 20, 30]), annual(use=[10, 20, 30, 46])  # drift: 40, 50, 60; then 58, 70
QUICK = {"figures": "none", "reports": []}


def saved_by_hand(folder, *rows):
    """As release 0.1.0 writes it."""
    folder.mkdir()
    lines = ["\ufeffseries,model,period,forecast,lo_80,hi_80", *(f"{row},0,99" for row in rows), ""]
    (folder / "forecast.csv").write_bytes("\r\n".join(lines).encode())
    return folder


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_last_times_main_scenario_stands_beside_the_actual_and_the_new_forecast(tmp_path, format):
    cases = {"scenarios": {"mid": {}, "high": {"percentile": 90}}}
    planned(THEN, cases, "drift", 3).save(tmp_path, format=format, **QUICK)
    table = planned(NOW, cases | {"previous": tmp_path}, "drift").tracking
    assert list(table) == ["series", "model", "period", "previous", "actual", "forecast"]
    assert table.fillna(0).to_numpy()[:, 2:].tolist() == [["2023", 40, 46, 0], ["2024", 50, 0, 58], ["2025", 60, 0, 70]]


def test_a_released_folder_opens_with_its_awkward_names(tmp_path):
    folder = saved_by_hand(tmp_path / "old", "'=x,m,2021,5", "NA,m,2021,6", "007,m,2021,7", "gone,m,2021,8")
    result = planned(annual(**{"=x": [1, 2], "NA": [3, 4], "007": [5, 9]}), {"previous": folder})
    assert result.tracking[["series", "model", "previous", "actual"]].to_numpy().tolist() == [
        ["=x", "naive", 5, 2],
        ["NA", "naive", 6, 4],
        ["007", "naive", 7, 9],
    ]
    assert any("its 'm' is taken" in note for note in result.notes)
    assert any("not tracked: gone" in note for note in result.notes)


def test_the_folder_being_replaced_can_be_the_previous_one_and_the_run_repeats(tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    planned(THEN, None, "drift", 3).save(project / "results", **QUICK)
    NOW.to_csv(project / "use.csv", index=False)
    (project / "plan.yaml").write_text("{data: {path: use.csv}, models: {drift: drift}, plan: {previous: results}}")
    first = gc.run(project / "plan.yaml", out=project / "results", **QUICK)
    assert column(first.tracking, "previous") == pd.read_csv(project / "results/tracking.csv")["previous"].tolist()
    assert column(first.tracking, "previous") == [40, 50, 60]
    assert_frame_equal(gc.run(project / "results/run.json").tracking, first.tracking)
    other = saved_by_hand(tmp_path / "results", "use,drift,2023,1")
    assert column(gc.run(project / "results/run.json", overrides={"plan.previous": other}).tracking, "previous") == [1]
    shutil.move(project, tmp_path / "moved")
    assert_frame_equal(gc.run(tmp_path / "moved/results/run.json").tracking, first.tracking)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (None, "holds no forecast.csv"),
        (["use,m,2023,lots"], "cannot read"),
        (["use,m,2023,1", "use,m,2023,2"], "cannot read"),
        (["a,m,2023,1", "b,m,2023,1"], "other series"),
    ],
)
def test_a_folder_that_will_not_do_is_refused(tmp_path, rows, message):
    with pytest.raises(gc.ConfigError, match=message):
        planned(NOW, {"previous": saved_by_hand(tmp_path / "old", *rows) if rows else tmp_path})


@pytest.mark.parametrize(("example", "years"), [("plan", 4 * 4 * 5), ("plan_monthly", 2 * 1)])
def test_the_examples_run_and_take_overrides(example, years, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run_command(["init", example]) == 0
    capsys.readouterr()
    assert run_command(["run", f"{example}.yaml", "--json", "--set", "plan.scenarios.worst.percentile=5"]) == 0
    assert len(json.loads(capsys.readouterr().out)["years"]) == years
