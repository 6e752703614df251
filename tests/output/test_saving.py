import hashlib
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import greychain as gc
from greychain.output import saving, workbook
from support import CHINA, CONFIGS, contents, long_table

NAMES = ["=1+1", "+1", "@sum", "<script>", "<r>x</r>", "../x", "http://a.b", "{=A1}", "全社会用电量"]


def save(result, folder, **options):
    return result.save(folder, **{"figures": "none", **options})


@pytest.fixture(scope="module")
def one():
    return gc.forecast(CHINA, "gm11", start=2000)


@pytest.fixture(scope="module")
def other():
    return gc.forecast(CHINA, "drift", start=2000)


def test_the_tables_are_saved_whole(tmp_path):
    result = gc.run(CONFIGS / "china.yaml")
    files = result.save(tmp_path)
    assert sorted(files) == sorted(tmp_path / name for name in contents(tmp_path))
    assert {file.suffix for file in files if file.parent.name == "figures"} == {".png"}
    for name in ("forecast", "ranking", "backtest", "fitted"):
        text = {"period": str, "cutoff": str}
        from_csv = pd.read_csv(tmp_path / f"{name}.csv", dtype=text, engine="python")
        assert_frame_equal(from_csv, getattr(result, name), check_dtype=False, rtol=1e-14)
        from_workbook = pd.read_excel(tmp_path / "results.xlsx", name, dtype=text, engine="openpyxl")
        assert_frame_equal(from_workbook, getattr(result, name), check_dtype=False)
    record = json.loads((tmp_path / "run.json").read_bytes())
    assert record["data"]["sha256"] == hashlib.sha256((CONFIGS / "china.csv").read_bytes()).hexdigest()
    assert record["versions"]["pandas"] == pd.__version__
    assert record["plugins"]["corrector markov"] == f"greychain {gc.__version__}"


def test_only_the_reports_asked_for_are_saved_and_earlier_ones_go(tmp_path, one):
    save(one, tmp_path, reports=["docx", "paper"])
    assert {"report.docx", "holdout.csv", "paper/tables.tex"} <= contents(tmp_path).keys()
    assert pd.read_csv(tmp_path / "holdout.csv")["value"].tolist() == pytest.approx(one.holdout["value"].tolist())
    save(one, tmp_path, reports="xlsx")
    assert [path.name for path in tmp_path.iterdir() if path.stem in ("report", "paper", "holdout")] == ["report.xlsx"]
    with pytest.raises(gc.ConfigError, match="say where it goes"):
        gc.run(CONFIGS / "china.yaml", reports=["docx"])
    with pytest.raises(gc.ConfigError, match="last backtest origin"):
        gc.run(CONFIGS / "china.yaml", overrides={"backtest.origins": 0}, out=tmp_path, reports=["paper"])


def test_names_stay_text_and_never_become_paths(tmp_path):
    result = gc.run(
        {"data": {"values": dict.fromkeys(NAMES, CHINA)}, "models": {"=cmd": "gm11"}, "forecast": {"horizon": 1}}
    )
    result.save(tmp_path / "out", figures="svg")
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert (tmp_path / "out/forecast.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    table = pd.read_csv(tmp_path / "out/forecast.csv")
    assert table["series"].tolist() == ["'=1+1", "'+1", "'@sum", *NAMES[3:]]
    assert set(table["model"]) == {"'=cmd"}
    book = openpyxl.load_workbook(tmp_path / "out/results.xlsx")
    assert [cell.value.rstrip() for cell in book["forecast"]["A"][1:]] == NAMES
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f" or cell.hyperlink]


def test_a_run_is_repeated_exactly_from_its_record(tmp_path):
    table = long_table(3)
    table.to_csv(tmp_path / "data.csv", index=False)
    for name, data in {"file": tmp_path / "data.csv", "frame": table}.items():
        result = gc.forecast(data, ["auto", "gm_markov"], 3)
        save(result, tmp_path / name)
        again = gc.run(tmp_path / name / "run.json")
        assert_frame_equal(again.forecast, result.forecast, check_exact=True)
        assert_frame_equal(again.ranking, result.ranking, check_exact=True)
        assert again.notes == result.notes
    table.assign(y=table["y"] + 1).to_csv(tmp_path / "data.csv", index=False)
    assert any("data have changed" in note for note in gc.run(tmp_path / "file/run.json").notes)


def test_a_second_save_replaces_the_first_and_leaves_the_users_files(tmp_path, one, other):
    one.save(tmp_path, figures="svg")
    mine = {"notes.txt": b"mine", "figures/mine.svg": b"mine too"}
    for name, content in mine.items():
        (tmp_path / name).write_bytes(content)
    files = save(other, tmp_path)
    assert contents(tmp_path).keys() == {file.name for file in files} | mine.keys()
    assert contents(tmp_path).items() >= mine.items()
    assert set(pd.read_csv(tmp_path / "forecast.csv")["model"]) == {"drift"}


@pytest.mark.parametrize("name", ["forecast.csv", "run.json", "report.html", "details.json"])
def test_a_users_file_of_the_same_name_is_not_replaced(tmp_path, one, name):
    (tmp_path / name).write_bytes(b"{}")
    with pytest.raises(gc.ConfigError, match=f"{name} is not from an earlier run"):
        save(one, tmp_path)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [(name, b"{}")]


def test_a_result_that_the_user_edited_is_kept(tmp_path, one, other):
    save(one, tmp_path)
    (tmp_path / "results.xlsx").write_bytes(b"with my remarks")
    with pytest.warns(UserWarning, match="kept as results-edited.xlsx"):
        save(other, tmp_path)
    assert (tmp_path / "results-edited.xlsx").read_bytes() == b"with my remarks"


def test_the_input_is_not_replaced_even_if_it_is_an_earlier_result(tmp_path, one):
    save(one, tmp_path)
    before = contents(tmp_path)
    with pytest.raises(gc.ConfigError, match="is an input of this run"):
        save(gc.forecast(tmp_path / "fitted.csv", "drift", time="period", value="actual"), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.filterwarnings("ignore:.*was changed after it was saved")
def test_a_record_cannot_claim_files_outside_its_folder(tmp_path, one):
    save(one, tmp_path / "out")
    (tmp_path / "mine.txt").write_bytes(b"mine")
    record = json.loads((tmp_path / "out/run.json").read_bytes())
    record["files"] |= dict.fromkeys(["../mine.txt", str(tmp_path / "mine.txt")], hashlib.sha256(b"mine").hexdigest())
    (tmp_path / "out/run.json").write_text(json.dumps(record), encoding="utf-8")
    save(one, tmp_path / "out")
    assert (tmp_path / "mine.txt").read_bytes() == b"mine"


def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, one, other, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    save(one, tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(saving, "write_workbook", full)
    with pytest.raises(gc.ConfigError, match="No space left"):
        save(other, tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("fault", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (PermissionError, gc.ConfigError)])
@pytest.mark.parametrize("move", [0, 5, 13, 21])
def test_a_fault_while_files_are_moved_is_undone(tmp_path, one, other, monkeypatch, fault, seen, move):
    save(one, tmp_path)
    before, moves, replace = contents(tmp_path), iter(range(99)), Path.replace

    def failing(source, target):
        if next(moves) == move:
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(seen):
        save(other, tmp_path)
    assert contents(tmp_path) == before


def test_a_sheet_that_is_cut_short_says_so(tmp_path, one, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 7)
    save(one, tmp_path)
    column = [cell.value for cell in openpyxl.load_workbook(tmp_path / "results.xlsx")["fitted"]["A"]]
    assert len(column) == 9 and "fitted.csv has them all" in column[-1]


def test_parquet_tables_are_the_same_however_they_were_chunked(tmp_path):
    table = long_table(6)
    table.loc[table["unique_id"] == "s000", "y"] *= -1  # the first chunk has failures alone
    result = gc.forecast(table, "gm_markov", chunk_size=1)
    save(result, tmp_path, format="parquet")
    whole = gc.forecast(table, "gm_markov")
    for name in ("forecast", "backtest", "fitted", "ranking_by_series", "diagnostics", "failures"):
        saved = pd.read_parquet(tmp_path / f"{name}.parquet")
        assert saved.to_csv() == getattr(whole, name).to_csv()


def test_an_edited_record_is_kept(tmp_path, one, other):
    save(one, tmp_path)
    edited = (tmp_path / "run.json").read_bytes().replace(b'"rho": 0.5', b'"rho": 0.3')
    (tmp_path / "run.json").write_bytes(edited)
    with pytest.warns(UserWarning, match="run-edited.json"):
        save(other, tmp_path)
    assert (tmp_path / "run-edited.json").read_bytes() == edited


def test_recorded_data_refuse_another_reading(tmp_path, one):
    save(one, tmp_path)
    with pytest.raises(gc.ConfigError, match=r"data\.season cannot be changed"):
        gc.run(tmp_path / "run.json", overrides={"data.season": 4})
