"""Packing a project, and opening one that is not trusted."""

import hashlib
import json
import zipfile

import pandas as pd
import pytest

from greychain import GreychainError
from greychain.app import project
from greychain.app.work import Draft, Scenario, Work

DATA = "year,use\n2020,1\n2021,2\n2022,3\n2023,4\n"
EXPERIMENT = "data: {path: use.csv}\nmodels: {m: drift}\n"


def unpacked(folder, members):
    with zipfile.ZipFile(folder / "dropped.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    (folder / "unpacked").mkdir()
    return project.unpack(folder / "dropped.zip", folder / "unpacked")


@pytest.mark.parametrize("job", ["plan", "compare"])
def test_a_project_gives_back_the_work_that_was_packed(tmp_path, job):
    (tmp_path / "用电.csv").write_text(DATA)
    scenarios = [Scenario(name="no", keys={"growth": {"gdp": {"2026": 1e-05}}}), Scenario(name="2030")]
    plan = {"additions": [{"name": "1e3", "series": "007", "start": "2027", "amount": 5}]}
    draft = Draft(
        models={"auto": "auto"},
        forecast={"horizon": 3},
        **{"plan": {"plan": plan, "scenarios": scenarios}}.get(job, {}),
    )
    sums = {"hierarchy": {"total": "null"}, "peak": {"series": "08"}}
    work = Work(file=str(tmp_path / "用电.csv"), data={"select": ["007", "08"]}, sums=sums, job=job, draft=draft)
    project.pack(work, tmp_path / "no results", "", tmp_path / "project.zip")
    found = project.unpack(tmp_path / "project.zip", tmp_path / "unpacked").work
    assert found == work.model_copy(update={"file": str(tmp_path / "unpacked" / "用电.csv")})


@pytest.mark.parametrize(("recorded", "is_newer"), [(DATA, False), (DATA[:-7], True)])
def test_data_replaced_inside_a_project_are_compared_with_its_results(tmp_path, recorded, is_newer):
    record = json.dumps({"data": {"sha256": hashlib.sha256(recorded.encode()).hexdigest()}})
    members = {"p/experiment.yaml": EXPERIMENT, "p/use.csv": DATA, "p/results/run.json": record}
    work, results = unpacked(tmp_path, members)
    assert results == tmp_path / "unpacked/p/results"
    assert work.previous == (str(results) if is_newer else None)


@pytest.mark.parametrize("name", ["../out.txt", "a/../../out.txt", "..\\out.txt", "C:out.txt", "FOLDER/out.txt"])
def test_nothing_is_unpacked_outside(tmp_path, name):
    members = {"experiment.yaml": EXPERIMENT, "use.csv": DATA, name.replace("FOLDER", str(tmp_path)): "x"}
    with pytest.raises(GreychainError, match="outside itself"):
        unpacked(tmp_path, members)
    assert sorted(file.name for file in tmp_path.rglob("*")) == ["dropped.zip", "unpacked"]


@pytest.mark.parametrize(
    ("experiment", "complaint"),
    [
        ("data: {path: ../own.csv}\nmodels: {m: drift}", "outside itself"),
        ("data: {path: FOLDER/own.csv}\nmodels: {m: drift}", "outside itself"),
        ("data: {path: ~/own.csv}\nmodels: {m: drift}", "outside itself"),
        ("data: {path: '-'}\nmodels: {m: drift}", "does not hold"),
        (f"{EXPERIMENT}plan: {{previous: ..}}", "outside itself"),
        (f"{EXPERIMENT}plugins: [stage.py]", "loads no plugin file"),
        (f"{EXPERIMENT}forecats: {{horizon: 9}}", "forecats"),
        ("- a list", "needs a file"),
        ("data: {path: ''}\nmodels: {m: drift}", "needs a file"),
        ("data: {path: [", "experiment.yaml"),
    ],
)
def test_an_experiment_may_name_only_its_own_data(tmp_path, experiment, complaint):
    (tmp_path / "own.csv").write_text(DATA)
    members = {"experiment.yaml": experiment.replace("FOLDER", str(tmp_path)), "use.csv": DATA, "stage.py": "1 / 0"}
    with pytest.raises(GreychainError, match=complaint):
        unpacked(tmp_path, members)


@pytest.mark.parametrize("name", ["experiment.yaml", "xl/worksheets/sheet1.xml"])
def test_a_project_or_a_workbook_that_unpacks_too_large_is_refused_unread(tmp_path, monkeypatch, name):
    monkeypatch.setattr(project, "UNPACKED_BYTES", 10_000)
    with pytest.raises(GreychainError, match="unpacks to more than"):
        unpacked(tmp_path, {name: " " * 10_001})
    assert not any((tmp_path / "unpacked").iterdir())


def test_so_is_a_parquet_table(tmp_path, monkeypatch):
    monkeypatch.setattr(project, "UNPACKED_BYTES", 100_000)
    pd.DataFrame({"use": [0.0] * 20_000}).to_parquet(file := tmp_path / "zeros.parquet")
    assert file.stat().st_size < 5_000
    with pytest.raises(GreychainError, match="unpacks to more than"):
        project.unpack(file, tmp_path)
