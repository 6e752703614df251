import os
import subprocess
import sys

import pytest

import greychain as gc
from support import CHINA, CONFIGS, greychain, long_table, strict_json

CHINA_CSV = "year,use\n" + "".join(f"{2000 + year},{value}\n" for year, value in enumerate(CHINA))


def test_init_then_run_shows_the_papers_forecast_beside_the_truth(tmp_path):
    assert greychain("init", cwd=tmp_path).returncode == 0
    done = greychain("run", "china.yaml", "--out", "results", "--figures", "none", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert all(figure in done.stdout for figure in ("42114.66", "41934.00", "43523.79"))
    assert "report.html" in done.stderr and "\x1b" not in done.stderr
    assert (tmp_path / "results/report.html").exists()


def test_init_never_overwrites_and_suggests_a_name(tmp_path):
    (tmp_path / "china.csv").write_bytes(b"mine")
    assert greychain("init", cwd=tmp_path).returncode == 2
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("china.csv", b"mine")]
    assert "Did you mean 'verhulst'" in greychain("init", "verhust", cwd=tmp_path).stderr


@pytest.mark.parametrize("config", sorted(CONFIGS.glob("*.yaml")), ids=lambda config: config.stem)
def test_every_shipped_experiment_ranks_all_its_models(config):
    result = gc.run(config, overrides={"forecast.levels": []})
    assert len(result.ranking) and result.ranking["smape"].notna().all()


def test_json_is_strict_and_has_the_contracts_tables():
    done = greychain("run", CONFIGS / "china.yaml", "--json", "--set", "forecast.horizon=1")
    found = strict_json(done.stdout)
    assert found.keys() >= {
        "forecast",
        "fitted",
        "backtest",
        "ranking",
        "ranking_by_series",
        "details",
        "failures",
        "notes",
    }
    plain, corrected = found["forecast"]
    assert (plain["period"], plain["state_lo"]) == ("2011", None)
    assert corrected["state_lo"] < corrected["state_hi"]
    assert found["backtest"][1] == {
        "series": "consumption",
        "model": "gm_fourier_markov",
        "cutoff": "2009",
        "step": 1,
        "period": "2010",
        "actual": 41934,
        "forecast": pytest.approx(42114.66, abs=5e-3),
    }


def test_forecast_reads_standard_input_and_defaults_to_auto():
    found = strict_json(greychain("forecast", "-", "--horizon", 2, "--level", 90, "--json", input=CHINA_CSV).stdout)
    assert [(row["model"], row["period"]) for row in found["forecast"]] == [("auto", "2010"), ("auto", "2011")]
    assert list(found["forecast"][0])[-2:] == ["lo_90", "hi_90"]


def test_rank_orders_a_files_columns():
    table = "year,actual,near,far\n2001,10,11,14\n2002,20,21,24\n"
    found = strict_json(greychain("rank", "-", "--reference", "actual", "--json", input=table).stdout)
    assert [(row["model"], row["grey_degree"]) for row in found["ranking"]] == [("near", 1), ("far", 0.5)]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["forecast", "-", "--model", "gm_markow"], 2, "Did you mean 'gm_markov'"),
        (["forecast", "-", "--horizon", "0"], 2, "horizon"),
        (["forecast", "-", "--jobs", "0"], 2, "jobs must be"),
        (["forecast", "absent.csv"], 2, "absent.csv"),
        (["forecast", "-", "--model", "wavelet_markov"], 1, "at least 16 points"),
    ],
)
def test_errors_have_a_status_and_no_traceback(tmp_path, arguments, status, message):
    done = greychain(*arguments, "--out", "out", cwd=tmp_path, input=CHINA_CSV)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_debug_shows_the_traceback():
    assert "Traceback" in greychain("run", "absent.yaml", "--debug").stderr


def test_names_stay_text_in_any_terminal(tmp_path):
    config = 'data: {values: {"[red]": [1, 2, 3], "\\e[2J": [1, 2, 3], 用电: [1, 2, 3]}}\nmodels: {m: drift}'
    (tmp_path / "names.yaml").write_text(config, encoding="utf-8")
    done = greychain("run", tmp_path / "names.yaml", env={"PYTHONIOENCODING": "ascii"})
    assert all(f"Forecast of {name} by" in done.stdout for name in ("[red]", r"\x1b[2J", r"\u7528\u7535"))


def test_the_china_example_imports_no_heavy_library():
    imports = greychain("run", CONFIGS / "china.yaml", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert "pandas" in loaded
    assert not loaded & {"cvxpy", "statsmodels", "matplotlib", "dask", "distributed", "scipy", "pywt", "jinja2"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_run_shows_progress_on_a_terminal(tmp_path):
    long_table(3).to_csv(tmp_path / "data.csv", index=False)
    impatient = "from greychain.cli import main, watching; watching.QUIET_SECONDS = -1; main()"
    screen, terminal = os.openpty()
    run = [sys.executable, "-c", impatient, "forecast", tmp_path / "data.csv", "--model", "naive", "--chunk-size", "1"]
    subprocess.run(run, stderr=terminal, stdout=subprocess.DEVNULL, env={**os.environ, "TERM": "xterm"}, check=True)
    assert b"Forecasting" in os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)


def test_check_accepts_a_record_that_holds_its_data(tmp_path):
    gc.forecast(CHINA, "drift").save(tmp_path, figures="none")
    assert greychain("check", tmp_path / "run.json").returncode == 0


def test_rank_expands_the_home_folder_and_refuses_keys_that_it_would_ignore(tmp_path, monkeypatch):
    (tmp_path / "table.csv").write_bytes(b"year,actual,near,far\n2001,10,11,14\n2002,20,21,24\n")
    monkeypatch.setenv("USERPROFILE" if sys.platform == "win32" else "HOME", str(tmp_path))
    assert gc.rank("~/table.csv", "actual")["model"].tolist() == ["near", "far"]
    with pytest.raises(gc.ConfigError, match="`gaps` is for forecasting"):
        gc.rank("~/table.csv", "actual", gaps="interpolate")
