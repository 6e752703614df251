import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.holtwinters import Holt, SimpleExpSmoothing

import greychain as gc

X = np.array([10.0, 12, 15, 15, 19, 22, 23])
MEAN_OF_TWO = {"use": "moving_average", "points": 2}


def fit(spec, x=X, season=1):
    return gc.Chain.parse(spec).fit(x, season=season)


def test_moving_average():
    fitted = fit("moving_average")
    assert_allclose(fitted.predict(2), 64 / 3)
    assert_allclose(fitted.fitted[1:5], [10, 11, 37 / 3, 14])
    assert_allclose(fit({"use": "moving_average", "points": 50}).predict(1), X.mean())


def test_holt_agrees_with_statsmodels():
    slope = np.polyfit(np.arange(7), X, 1)[0]
    peer = Holt(X[1:], initialization_method="known", initial_level=X[0], initial_trend=slope)
    peer = peer.fit(smoothing_level=0.6, smoothing_trend=0.3, optimized=False)
    fitted = fit({"use": "holt", "alpha": 0.6, "beta": 0.3})
    assert_allclose(fitted.fitted[1:], peer.fittedvalues)
    assert_allclose(fitted.predict(3), peer.forecast(3))


@pytest.mark.parametrize("season", [1, 4, 12])
def test_holt_continues_a_line(season):
    assert_allclose(fit("holt", 3 + 2 * np.arange(9), season).predict(2), [21, 23])


def test_theta_is_smoothing_plus_half_the_slope():
    smoothing = SimpleExpSmoothing(X, initialization_method="known", initial_level=X[0])
    level = smoothing.fit(smoothing_level=0.4, optimized=False).forecast(1)
    slope = np.polyfit(np.arange(7), X, 1)[0]
    expected = level + slope / 2 * (np.arange(3) + (1 - 0.6**7) / 0.4)
    assert_allclose(fit({"use": "theta", "alpha": 0.4}).predict(3), expected)


def test_theta_repeats_a_season():
    assert_allclose(fit("theta", [5, 9, 7, 3] * 4, season=4).predict(5), [5, 9, 7, 3, 5])


def test_ets_finds_trend_and_season_in_any_unit():
    truth = (100 + 2 * np.arange(36)) * np.resize([1.2, 0.9, 0.8, 1.1], 36)
    x = truth[:32] * np.random.default_rng(0).normal(1, 0.005, 32)
    fitted = fit("ets", x, season=4)
    assert fitted.details["base"]["seasonality"] == "multiplicative"
    assert_allclose(fitted.predict(4), truth[32:], rtol=0.02)
    assert_allclose(fit("ets", x * 1e9, season=4).predict(4), fitted.predict(4) * 1e9, rtol=1e-6)


def test_ets_says_when_the_data_cannot_carry_the_form():
    with pytest.raises(gc.FitError, match="two full cycles"):
        fit({"use": "ets", "seasonality": "additive"}, season=12)


def test_mean_and_median():
    models = {"naive": "naive", "drift": "drift", "mean": MEAN_OF_TWO}
    assert_allclose(fit({"use": "combine", "models": models}).predict(1), (23 + 23 + 13 / 6 + 22.5) / 3)
    assert_allclose(fit({"use": "combine", "models": models, "method": "median"}).predict(2), 23)


def test_weights_come_from_the_inner_backtest():
    # Forecasting 19, 22 and 23, naive misses by 4, 3 and 1, and the mean of two by 4, 5 and 2.5.
    naive, mean = np.array([4, 3, 1]), np.array([4, 5, 2.5])
    merits = {
        "inverse_error": [1 / naive.mean(), 1 / mean.mean()],
        "grey_degree": [np.mean((1 + 2.5) / (errors + 2.5)) for errors in (naive, mean)],
    }
    for method, weights in merits.items():
        fitted = fit({"use": "combine", "models": {"naive": "naive", "mean": MEAN_OF_TWO}, "method": method})
        assert_allclose(fitted.predict(1), np.average([23, 22.5], weights=weights))


def test_combine_leaves_out_a_failed_model_and_says_so():
    fitted = fit({"use": "combine", "models": ["gm11", "dgm11", "drift"]}, [[5, 5, 5, 5], [-1, 0, 1, 2]])
    assert_allclose(fitted.predict(1), [[5], [3]])
    assert [rows for text, rows in fitted.notes.items() if "left out 'gm11'" in text] == [[1]]
    assert "negative" in fitted.details[1]["base"]["models"]["gm11"]["failure"]


@pytest.mark.parametrize("stage", ["combine", "select"])
def test_a_series_fails_when_every_model_does(stage):
    with pytest.raises(gc.FitError, match=f"every model in {stage} failed"):
        fit({"use": stage, "models": ["gm11", "dgm11"]}, [-1, 0, 1, 2, 3])


def test_select_chooses_for_each_series():
    fitted = fit({"use": "select", "models": ["naive", "drift"]}, [[1, 2, 3, 4, 5, 6, 7], [1, 5, 5, 5, 5, 5, 5]])
    assert [one["base"]["chosen"] for one in fitted.details] == ["drift", "naive"]
    assert_allclose(fitted.predict(1), [[8], [5]])


@pytest.mark.parametrize(
    ("stage", "expected"), [({"use": "select"}, 4), ({"use": "combine", "method": "grey_degree"}, 4.5)]
)
def test_too_short_for_an_inner_backtest(stage, expected):
    fitted = fit({**stage, "models": ["naive", "drift"]}, [1, 2, 3, 4])
    assert_allclose(fitted.predict(1), expected)
    assert any("none could be backtested" in text for text in fitted.notes)


@pytest.mark.parametrize(("season", "expected"), [(1, 23), (3, 23), (4, 23 + 13 / 6), (12, 23 + 13 / 6)])
def test_by_season_takes_the_chain_for_the_season_or_the_next_below(season, expected):
    assert_allclose(fit({"use": "by_season", "chains": {1: "naive", 4: "drift"}}, season=season).predict(1), expected)


def test_by_season_keeps_the_newest_cycles():
    assert_allclose(fit({"use": "by_season", "chains": {1: "drift"}, "cycles": 2}, season=2).predict(1), 23 + 8 / 3)


def test_by_season_without_a_suitable_chain():
    with pytest.raises(gc.FitError, match="no chain for a season of 1"):
        fit({"use": "by_season", "chains": {4: "drift"}})
