"""A real scheduler and two worker processes, on loopback."""

import importlib
import socket

import distributed
import pandas as pd
import pytest

import greychain as gc
from engines.engine_support import MODELS, QUICK, assert_same, eventful
from greychain.engines import cluster
from greychain.registry import local
from greychain.registry.registry import registry
from support import CONFIGS, greychain

pytestmark = pytest.mark.cluster
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, **LOOPBACK) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_changes_nothing_and_its_client_stays_open(client, panel):
    assert_same(
        gc.forecast(panel, MODELS, overrides=QUICK, scheduler=client), gc.forecast(panel, MODELS, overrides=QUICK)
    )
    assert client.status == "running"


def test_workers_read_and_write_their_own_parts(client, panel, parts, tmp_path):
    options = ["--scheduler", client.scheduler.address, "--format", "parquet", "--figures", "none"]
    done = greychain("forecast", parts, "--model", "gm_markov", "--model", "drift", "--out", tmp_path / "out", *options)
    assert done.returncode == 0, done.stderr
    expected = gc.forecast(panel, ["gm_markov", "drift"])
    assert len(list((tmp_path / "out/forecast").iterdir())) == 3
    assert pd.read_parquet(tmp_path / "out/forecast").to_csv() == expected.forecast.to_csv()
    assert pd.read_parquet(tmp_path / "out/ranking.parquet").to_csv() == expected.ranking.to_csv()


def test_a_plugin_that_the_workers_lack_is_named(client, panel, tmp_path, monkeypatch):
    source = (
        "from greychain_plugins.models.classical.drift import Drift\nclass OnlyHere(Drift):\n    name = 'only_here'\n"
    )
    (tmp_path / "only_on_the_client.py").write_text(source, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    stage = importlib.import_module("only_on_the_client").OnlyHere()
    with pytest.raises(gc.ConfigError, match=r"a worker lacks the base 'only_here'.*only_on_the_client"):
        gc.forecast(panel, stage, scheduler=client)


def test_a_workers_traceback_comes_back(client, panel, tmp_path, caplog):
    caplog.set_level("DEBUG", "greychain")
    with pytest.raises(gc.FitError):
        gc.run(eventful(tmp_path, "raise", panel), allow_local_plugins=True, scheduler=client)
    assert "in transform" in caplog.text


def test_a_worker_that_dies_loses_nothing(client, panel, tmp_path):
    result = gc.run(eventful(tmp_path, "die", panel), allow_local_plugins=True, scheduler=client)
    assert (tmp_path / "died").exists()
    assert result.forecast.equals(gc.forecast(tmp_path / "panel.csv", "drift").forecast)


def test_a_stage_may_move_between_runs_on_one_cluster(client, tmp_path):
    source = """
import greychain as gc

class Moving(gc.Model):
    name = "moving"

    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: history.values[:, :1].repeat(horizon, axis=1) * LEVEL)
"""
    config = {"data": {"values": [1, 2, 3, 4]}, "models": {"m": "moving"}, "forecast": {"horizon": 1}}
    notebook = {"__name__": "__main__"}
    exec(source.replace("LEVEL", "5"), notebook)
    gc.register(notebook["Moving"])
    assert gc.run(config, scheduler=client).forecast["forecast"][0] == 5
    registry().forget("__main__")
    for level in (6, 7):
        (file := tmp_path / f"moving_{level}.py").write_text(source.replace("LEVEL", str(level)), encoding="utf-8")
        result = gc.run({**config, "plugins": [str(file)]}, allow_local_plugins=True, scheduler=client)
        local.unload(str(file))
        assert result.forecast["forecast"][0] == level


def test_an_unreachable_scheduler_is_a_clear_error():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and never listening
        done = greychain("run", CONFIGS / "china.yaml", "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert done.returncode == 2
    assert "cannot reach a Dask scheduler" in done.stderr and "Traceback" not in done.stderr


def test_a_malformed_address_is_a_clear_error():
    with pytest.raises(gc.ConfigError, match="cannot reach"):
        gc.forecast([1, 2, 3], "drift", scheduler="tcp://127.0.0.1:0x")


def test_a_scheduler_with_no_workers_is_a_clear_error(panel, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty, pytest.raises(gc.ConfigError, match="no workers"):
        gc.forecast(panel, "drift", scheduler=empty.scheduler_address)
