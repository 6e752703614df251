import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

import greychain as gc
from engines.engine_support import MODELS, QUICK, assert_same, eventful
from support import command, contents


@pytest.fixture(scope="module")
def expected(panel):
    return gc.forecast(panel, MODELS, overrides=QUICK)


@pytest.mark.parametrize("size", [1, 7])
def test_the_chunk_size_changes_nothing(panel, expected, size):
    assert_same(gc.forecast(panel, MODELS, overrides=QUICK, chunk_size=size), expected)


def test_nor_does_it_change_the_intervals(panel):
    assert_same(gc.forecast(panel, chunk_size=5), gc.forecast(panel))


@pytest.mark.cluster
def test_processes_change_nothing(panel, expected):
    assert_same(gc.forecast(panel, MODELS, overrides=QUICK, jobs=2), expected)


def test_parts_are_read_and_written_one_by_one(parts, expected, tmp_path):
    result = gc.run(
        {"data": {"path": parts}, "models": MODELS}, overrides=QUICK, out=tmp_path / "out", format="parquet"
    )
    assert len(list((tmp_path / "out/forecast").iterdir())) == 3
    assert result.ranking.equals(expected.ranking)
    for name in ("forecast", "failures", "diagnostics"):
        assert pd.read_parquet(tmp_path / "out" / name).to_csv() == getattr(expected, name).to_csv()
    assert result.backtest.to_csv() == expected.backtest.to_csv()
    assert not any("changed" in note for note in gc.run(tmp_path / "out/run.json").notes)


def test_a_result_never_reads_a_later_runs_parts(parts, tmp_path):
    first, _ = (
        gc.run({"data": {"path": parts}, "models": {"m": m}}, out=tmp_path / "out", format="parquet")
        for m in ("drift", "naive")
    )
    with pytest.raises(gc.DataError, match="not as this run left it"):
        _ = first.backtest  # the report has no need of it whole, so it is not yet in memory


def test_series_that_are_spread_over_parts_are_read_whole(panel, tmp_path):
    (tmp_path / "by_year").mkdir()
    for late, rows in panel.groupby(panel["ds"] > 2005):
        rows.to_parquet(tmp_path / f"by_year/{late}.parquet", index=False)
    result = gc.run(
        {"data": {"path": tmp_path / "by_year"}, "models": {"drift": "drift"}}, out=tmp_path / "out", format="parquet"
    )
    assert any("spread over several parts" in note for note in result.notes)
    assert result.forecast.equals(gc.forecast(panel, "drift").forecast)


@pytest.mark.cluster
def test_a_script_with_no_main_guard_can_use_its_own_stage_on_workers(tmp_path):
    script = """
import greychain as gc

@gc.register
class Double(gc.Model):
    name = "double"
    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: 2 * history.values[:, -1:].repeat(horizon, axis=1))

print(gc.forecast([[1, 2, 3], [4, 5, 6]], "double", 1, jobs=2).forecast["forecast"].tolist())
"""
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stdout == "[6.0, 12.0]\n", done.stderr


@pytest.mark.cluster
def test_a_process_that_dies_loses_nothing(panel, tmp_path):
    result = gc.run(eventful(tmp_path, "die", panel), allow_local_plugins=True, jobs=2)
    assert (tmp_path / "died").exists()
    assert result.forecast.equals(gc.forecast(tmp_path / "panel.csv", "drift").forecast)


@pytest.mark.cluster
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_a_stopped_run_leaves_no_process_and_no_half_written_result(panel, tmp_path, how):
    if sys.platform == "win32" and how == "ctrl-c":
        pytest.skip("sends a signal to a process group")
    (tmp_path / "config.yaml").write_text(json.dumps(eventful(tmp_path, "hang", panel)), encoding="utf-8")
    gc.forecast([1, 2, 3], "drift").save(tmp_path / "out", figures="none")
    before = contents(tmp_path / "out")
    arguments = command("run", "config.yaml", "--allow-local-plugins", "--jobs", 2, "--out", "out")
    with subprocess.Popen(
        arguments,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A background job inherits Ctrl-C ignored.
        preexec_fn=(lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) if how == "ctrl-c" else None,
    ) as process:
        for _ in range(1000):
            if len(list(tmp_path.glob("*.pid"))) == 2 or process.poll() is not None:
                break
            time.sleep(0.1)
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT) if how == "ctrl-c" else process.kill()
        errors = process.communicate(timeout=60)[1]  # the stage would take 120 seconds
    assert len(children) >= 2 and "Traceback" not in errors
    if how == "ctrl-c":
        assert process.returncode == 130
    else:  # the lock died with its holder, and the next save clears up
        gc.forecast([1, 2, 3], "drift").save(tmp_path / "out", figures="none")
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in psutil.wait_procs(children, timeout=5)[1])
    assert contents(tmp_path / "out").keys() == before.keys()
    assert (tmp_path / "out/forecast.csv").read_bytes() == before["forecast.csv"]
    assert not list((tmp_path / "out").glob(".*"))


@pytest.mark.cluster
def test_a_workers_traceback_is_logged_where_the_run_began(panel, tmp_path, caplog):
    caplog.set_level("DEBUG", "greychain")
    with pytest.raises(gc.FitError):
        gc.run(eventful(tmp_path, "raise", panel), allow_local_plugins=True, jobs=2)
    assert not (tmp_path / f"{os.getpid()}.pid").exists()
    assert "in transform" in caplog.text and "KeyError: '100% unexpected'" in caplog.text
