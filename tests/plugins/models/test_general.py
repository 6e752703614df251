"""The general-purpose stages, against NumPy, statsmodels, or series whose future is known."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from support import CHINA, growing


def forecast(chain, values, horizon, **inputs):
    return gc.Chain.parse(chain).fit(values, **inputs).predict(horizon)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("naive", [9, 9, 9]), ("drift", [11, 13, 15]), ("seasonal_naive", [4, 9, 4]), ("zero", [0, 0, 0])],
)
def test_the_baselines(name, expected):
    assert_allclose(forecast(name, [1, 7, 3, 4, 9], 3, season=2), expected)


@pytest.mark.parametrize("degree", [0, 1, 3])
def test_polynomial_equals_polyfit_at_uneven_times(degree):
    times = np.array([0, 1, 2, 5, 6, 8, 11, 12, 15, 16, 17, 20])
    expected = np.polyval(np.polyfit(times[:10], CHINA, degree), times[10:])
    assert_allclose(forecast({"use": "polynomial", "degree": degree}, CHINA, 2, times=2000 + times), expected)


@pytest.mark.parametrize(
    "chain", ["periodogram", {"base": "zero", "correctors": [{"use": "fourier", "period": 12, "harmonics": 6}]}]
)
def test_waves_are_continued(chain):
    k = np.arange(60)
    waves = 5 + 3 * np.sin(2 * np.pi * k / 12 + 1) + np.cos(2 * np.pi * k / 4) + 0.5 * (-1) ** k
    assert_allclose(forecast(chain, waves[:48], 12), waves[48:])


@pytest.mark.parametrize("length", [9, 10])
def test_fourier_equals_a_plain_regression(length):
    e, k = growing(1, length)[0], np.arange(1, length + 6)
    angles = [2 * np.pi * i * k / length for i in range(1, length // 2)]
    design = np.column_stack([np.ones(len(k)), *np.cos(angles), *np.sin(angles)])
    expected = design[length:] @ np.linalg.lstsq(design[:length], e)[0]
    assert_allclose(forecast({"base": "zero", "correctors": ["fourier"]}, e, 5), expected)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("order", "trend"), [((1, 0, 0), "c"), ((0, 1, 1), "t"), ((1, 2, 0), "n")])
def test_arima_equals_statsmodels_on_well_scaled_data(order, trend):
    from statsmodels.tsa.arima.model import ARIMA

    x = np.random.default_rng(0).normal(0.3, 1, 60)
    for _ in range(order[1]):
        x = x.cumsum()
    peer, fit = ARIMA(x, order=order, trend=trend).fit(), gc.Chain.parse({"use": "arima", "order": order}).fit(x)
    assert_allclose(fit.predict(4), peer.forecast(4), atol=5e-3)
    assert_allclose(fit.fitted[5:], peer.fittedvalues[5:], atol=5e-3)
    assert fit.details["base"]["aic"] == pytest.approx(peer.aic, abs=0.01)


def test_arima_follows_a_short_straight_line():
    assert_allclose(forecast("arima", [3, 5, 7, 9, 11, 13], 2), [15, 17])


def test_a_window_fits_the_newest_points_and_a_long_one_takes_all():
    fit = gc.Chain.parse({"base": "gm11", "window": 5}).fit(CHINA)
    assert_array_equal(fit.predict(2), forecast("gm11", CHINA[-5:], 2))
    assert np.isnan(fit.fitted[:5]).all()
    assert_array_equal(forecast({"base": "gm11", "window": 99}, CHINA, 2), forecast("gm11", CHINA, 2))


def test_a_fit_survives_pickling():
    fit = pickle.loads(pickle.dumps(gc.Chain.parse("gm_fourier_markov").fit(CHINA)))
    assert fit.predict(1) == pytest.approx(42114.66, abs=5e-3)
