import json
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from greychain.cli.app import run_command
from greychain.registry.registry import registry
from support import contents

USE = np.array([1200, 1290, 1400, 1490, 1600.0])
FORECASTS = pd.DataFrame({"year": range(2015, 2020), "use": USE, "near": USE + 9, "far": USE * 1.05})
FACTORS = FORECASTS[["year", "use"]].assign(gdp=[40000, 43500, 47000, 50500, 54300], people=[130, 131, 132, 133, 133])
ERRORS = ["mape", "smape", "mase", "rmse"]


@pytest.fixture
def factors(tmp_path):
    FACTORS.to_csv(tmp_path / "factors.csv", index=False)
    return ["rank", str(tmp_path / "factors.csv"), "--reference", "use"]


@pytest.mark.parametrize("wild", [USE * [1, 1, 1, 1, 1e6], USE * 1e6, 10.0 ** np.arange(4, 9)])
def test_an_exploding_column_is_last_and_leaves_the_others_alone(wild):
    ranking = gc.rank(FORECASTS.assign(wild=wild), "use")
    assert ranking.iloc[:2].equals(gc.rank(FORECASTS, "use"))
    assert any(note.startswith("wild: the forecasts explode") for note in ranking.attrs["notes"])


def test_factors_lead_with_the_warning_and_show_no_errors(factors, capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr", sys.stdout)
    assert run_command(factors) == 0
    first, *rest = capsys.readouterr().out.splitlines()
    assert first.startswith("Warning") and "different units" in first and "--scale mean" in first
    assert rest[1].split() == ["rank", "model", "grey_degree", "relative_degree"]
    run_command([*factors, "--json"])
    best = json.loads(capsys.readouterr().out)["ranking"][0]
    assert [best[name] for name in ERRORS] == [None] * 4


@pytest.mark.parametrize("remedy", [{"scale": "mean"}, {"scale": "initial"}, {"degree": "relative"}])
def test_each_remedy_gives_the_true_order_and_no_warning(remedy):
    ranking = gc.rank(FACTORS, "use", **remedy)
    assert ranking["model"].tolist() == ["gdp", "people"]
    assert not any("seem to be" in note or "explode" in note for note in ranking.attrs["notes"])


def test_a_plugins_degree_orders_the_columns():
    class SlopeDegree(gc.Metric):
        """How alike the steps are."""

        name = "slope_degree"
        higher_is_better = True
        rho: float = 1.0

        def score(self, comparison):
            return (self.rho / (self.rho + np.abs(np.diff(comparison.errors)))).mean(axis=-1)

    gc.register(SlopeDegree)
    try:
        for name, options, rho in (("slope", {}, 1), ("slope_degree", {"rho": 0.2}, 0.2)):
            degrees = gc.rank(FORECASTS, "use", degree=name, **options)["grey_degree"]
            assert_allclose(degrees, [1, np.mean(rho / (rho + 0.05 * np.diff(USE)))])
    finally:
        registry().forget(SlopeDegree.__module__)
    with pytest.raises(gc.ConfigError, match="higher_is_better"):
        gc.rank(FORECASTS, "use", degree="mape")


def test_out_saves_the_table_and_a_chart_and_replaces_only_its_own(factors, tmp_path):
    out = tmp_path / "out"
    for scale in ("none", "mean"):
        assert run_command([*factors, "--scale", scale, "--out", str(out)]) == 0
    assert_allclose(
        pd.read_csv(out / "ranking.csv")["grey_degree"], gc.rank(FACTORS, "use", scale="mean")["grey_degree"]
    )
    assert (out / "ranking.png").read_bytes().startswith(b"\x89PNG")
    gc.forecast(USE, "naive").save(run := tmp_path / "run", figures="none", reports=[])
    before = contents(run)
    assert run_command([*factors, "--out", str(run)]) != 0
    assert contents(run) == before
