"""Chen, Wang and Xiong (2022), and Dong et al. Neither prints its series, so only steps are checked."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from greychain_plugins.numerics.transitions import ahead
from greychain_plugins.weightings.autocorrelation import shares
from support import CONFIGS

CHEN_WEIGHTS = [0.2521, 0.2512, 0.2496, 0.2471]
CHEN_MATRICES = [
    [[.4211, .3158, .2105, .0526], [.3330, .3810, .2381, .0476], [.2105, .2632, .2632, .2632], [0, .2, .4, .4]],
    [[.0526, .2105, .4211, .3158], [.3810, .2381, .2381, .1429], [.3684, .3684, .1579, .1053], [.3, .5, .1, 0]],
    [[0, .1053, .4211, .4737], [.3, .3, .3, .1], [.3158, .5263, .1579, 0], [.7, .2, 0, 0]],
    [[.1111, .3333, .3889, .1667], [.2, .3, .2, .3], [.4737, .2105, .2105, .1053], [.4, .3, .2, 0]],
]  # fmt: skip


def next_state(states_by_lag, matrices, weights):
    matrices = np.array([matrices], dtype=float)
    observed = np.eye(matrices.shape[-1])[np.array([states_by_lag[::-1]]) - 1]
    return ahead(observed, matrices, np.array([weights]), 1)[0, 0]


def test_chens_edges_and_centres():
    residuals = [-4.6507, -0.87985, -0.87985, 10.9398, *[0.6443] * 4]  # made up to have the printed extremes and means
    states = gc.Partitioner.parse("sign_quartile").partition(gc.History.of(np.array([residuals])))
    assert_allclose(states.edges[0], [-4.6507, -2.1368, 0, 2.7034, 10.9398])
    assert_allclose(states.centres[0, [0, 2]], [-3.39375, 1.3517])


def test_chens_weights():
    assert_allclose(shares(np.array([[0.9987, 0.9950, 0.9885, 0.9789]]))[0], CHEN_WEIGHTS, atol=5e-5)


def test_chens_weights_come_from_the_fitted_values():
    seventy_months = np.exp(0.0066 * np.arange(70))  # the paper's growth rate
    markov = gc.Chain.parse("gm_markov").fit(seventy_months).details["correctors"][0]
    assert_allclose(markov["lag_weights"], CHEN_WEIGHTS, atol=2.5e-4)  # r within 0.001


@pytest.mark.parametrize(
    ("states", "printed"),
    [([1, 1, 2, 4], [0.2931, 0.2815, 0.2831, 0.1175]), ([1, 2, 4, 4], [0.4754, 0.2635, 0.1623, 0.0492])],
)
def test_chens_weighted_sums(states, printed):
    assert_allclose(next_state(states, CHEN_MATRICES, CHEN_WEIGHTS), printed, atol=1e-4)


def test_dongs_weights_and_weighted_sum():
    weights = shares(np.array([[0.1326, -0.5664, 0.0536]]))[0]
    assert_allclose(weights, [0.176, 0.753, 0.071], atol=5e-4)
    rows = [np.array([0, 5, 3, 2, 0]) / 10, np.array([2, 4, 3, 5, 1]) / 15, np.array([3, 2, 2, 5, 2]) / 14]
    probabilities = next_state([1, 1, 1], [[row] * 5 for row in rows], weights)
    assert_allclose(probabilities, [0.116, 0.299, 0.214, 0.312, 0.060], atol=6e-4)
    assert probabilities.argmax() + 1 == 4


def test_dongs_state_is_closed_on_the_right_and_its_centre_adds_to_the_total():
    values = gc.History.of(np.array([[-250, 82.710, 189.721]]))
    states = gc.States.from_edges(values, np.array([[-250, 82.710, 189.721]]))
    assert states.memberships[0].argmax(axis=1).tolist() == [0, 0, 1]
    assert states.centres[0, 1] == pytest.approx(136.216, abs=6e-4)
    parts = [3.321009, -0.219763, states.centres[0, 1] / 1000]
    total = gc.Fit.total([gc.Fit(np.zeros((1, 1)), lambda h, part=part: np.full((1, h), part)) for part in parts], {})
    assert total.predict(1).item() == pytest.approx(3.237462, abs=1e-6)


def test_the_wavelet_recipe_redone_by_hand():
    import pywt

    series = pd.read_csv(CONFIGS / "us_generation_monthly.csv")["y"].to_numpy()
    x, k = series[-48:].copy(), np.arange(1, 50)
    with pytest.warns(UserWarning, match="boundary"):
        a4, d4, d3, d2, d1 = pywt.mra(x, "db10", level=4, transform="dwt", mode="symmetric")
    trend = np.polyval(np.polyfit(k[:48], a4, 1), 49)
    spectrum = np.fft.rfft(d4 + d3)
    spectrum[1:][np.argsort(-np.abs(spectrum[1:]))[3:]] = 0
    cycle = np.fft.irfft(spectrum)[0]

    fit = gc.Chain.parse("wavelet_markov").fit(series, season=12)
    noise = fit.details["base"]["components"]["noise"]["correctors"][0]
    assert_allclose(noise["residuals"], d2 + d1, atol=1e-8)
    d = d2 + d1 - (d2 + d1).mean()
    r = np.abs([d[:-m] @ d[m:] / np.sqrt((d[:-m] @ d[:-m]) * (d[m:] @ d[m:])) for m in (1, 2, 3)])
    assert_allclose(noise["lag_weights"], r / r.sum())
    state = np.argmax(noise["probabilities"])
    ends = trend + cycle + np.array(noise["edges"][state : state + 2])
    assert_allclose(np.ravel(fit.state_interval(1)), ends)
    assert fit.predict(1) == pytest.approx(ends.mean())
