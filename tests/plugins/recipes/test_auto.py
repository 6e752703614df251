import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from greychain.evaluation.intervals import prediction_intervals

CONFIGS = Path(__file__).parents[3] / "configs"


def auto(x, horizon=5, season=1):
    """The forecast and its bounds, stacked, and every note."""
    chain, history = gc.Chain.parse("auto"), gc.History.of(np.atleast_2d(np.array(x, dtype=float)), season=season)
    fit = chain.fit(history)
    forecast = fit.predict(horizon)
    found = prediction_intervals(chain, history, forecast, [80, 95])
    return np.concatenate([[forecast], found.low, found.high]), [*fit.notes, *found.notes]


def demand(length, season, growth=0.03):
    t = np.arange(length)
    return 100 * (1 + growth) ** (t / season) * (1 + 0.2 * np.sin(2 * np.pi * t / season))


def panel(length, season, count=12):
    rng = np.random.default_rng(length)
    x = demand(length, season) * rng.normal(1, 0.03, (count, length))
    x[1] -= 110
    x[2, length // 2 :] *= 2
    x[3, :2], x[4] = 0, 7
    return x


@pytest.mark.parametrize("length", [4, 6, 10, 25])
@pytest.mark.parametrize("growth", [0.1, 0.02, -0.03])
def test_steady_growth_is_continued(length, growth):
    whole = demand(length + 5, 1, growth)
    assert_allclose(auto(whole[:length])[0][0, 0], whole[length:], rtol=0.01)


@pytest.mark.parametrize(("length", "season"), [(16, 4), (18, 12), (48, 12), (156, 52), (70, 7), (24 * 50, 24)])
def test_seasons_of_any_length(length, season):
    whole = demand(length + season, season, growth=0.03 if season in (4, 12, 52) else 0.001)
    noisy = whole * np.random.default_rng(0).normal(1, 0.005, len(whole))
    assert_allclose(auto(noisy[:length], season, season)[0][0, 0], whole[length:], rtol=0.025)


def test_fast_monthly_growth_is_kept():
    whole = demand(60, 12, growth=0.1)
    assert_allclose(auto(whole[:48], 12, 12)[0][0, 0], whole[48:], rtol=0.02)


@pytest.mark.parametrize("value", [7.0, 0.0, -7.0])
@pytest.mark.parametrize(("length", "season"), [(1, 1), (4, 1), (10, 1), (12, 12), (36, 12)])
def test_a_constant_stays(value, length, season):
    assert_allclose(auto([value] * length, season=season)[0][0], value, atol=1e-9)


@pytest.mark.parametrize("x", [[10, 12], [10, 12, 13]])
def test_two_or_three_points_give_a_cautious_rise_and_say_so(x):
    table, notes = auto(x)
    assert (np.diff(table[0, 0], prepend=x[-1]) > 0).all()
    assert table[0, 0, -1] < x[-1] + 5 * 2
    assert sum("too few values to tell growth" in note for note in notes) == 1


def test_a_line_through_zero_goes_on_without_a_note():
    table, notes = auto(np.arange(-9, 9, 2), horizon=3)
    assert_allclose(table[0, 0], [9, 11, 13], atol=0.3)
    assert not notes


def test_a_fall_stops_at_zero():
    assert (auto([50, 41, 30, 21, 10, 0], horizon=10)[0] >= 0).all()


@pytest.mark.parametrize(("length", "season", "since"), [(12, 1, 1), (12, 1, 4), (48, 12, 4), (48, 12, 15)])
def test_a_level_break_moves_the_level_and_not_the_trend(length, season, since):
    whole = demand(length + 5, season) * np.random.default_rng(0).normal(1, 0.002, length + 5)
    whole[length - since :] *= 1.7
    table, notes = auto(whole[:length], season=season)
    assert_allclose(table[0, 0], whole[length:], rtol=0.03)
    assert any("new level" in note for note in notes)


@pytest.mark.parametrize(("length", "season"), [(4, 1), (15, 1), (20, 4), (13, 12), (20, 12), (48, 12)])
def test_a_series_results_are_its_own_and_follow_its_unit(length, season):
    x = panel(length, season)
    together = auto(x, 14, season)[0]
    assert np.isfinite(together).all()
    for row in range(6):
        assert_array_equal(auto(x[row], 14, season)[0][:, 0], together[:, row])
    for unit in (1e-9, 1e14):
        assert_allclose(auto(x * unit, 14, season)[0] / unit, together, rtol=1e-6, atol=1e-6)


def test_real_demand_draws_no_notes():
    months = pd.read_csv(CONFIGS / "us_generation_monthly.csv").iloc[:480, -1].to_numpy()
    assert not auto(months.reshape(-1, 48), 12, 12)[1]
    assert not auto(months.reshape(-1, 10, 12).sum(axis=2))[1]
    assert not auto(pd.read_csv(CONFIGS / "china.csv")["consumption"])[1]


def test_details_give_the_development_coefficient():
    found = gc.Chain.parse("auto").fit(demand(10, 1, growth=0.1)).details["base"]["chain"]["base"]
    assert (found["parameters"]["a"], found["growth"]) == pytest.approx((-np.log(1.1), 10))


def test_the_example_runs():
    result = gc.run(CONFIGS / "auto.yaml")
    assert result.failures.empty
    assert result.forecast.groupby("model", observed=True)["hi_95"].count().tolist() == [12] * 4


def test_no_heavy_library_is_loaded():
    code = (
        "import sys, greychain as gc; gc.forecast([3, 4, 6, 5] * 5, season=4).forecast; gc.forecast([3, 4, 6, 7]);"
        "print(*{'scipy', 'statsmodels', 'cvxpy'} & set(sys.modules))"
    )
    assert not subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip()
