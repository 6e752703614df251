"""Li, Chen, Leng and Chen (2016). The figures are the paper's, or recomputed from its equations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA, SHIJIAZHUANG


def fit(values, *correctors):
    return gc.Chain.parse({"base": "gm11", "correctors": correctors}).fit(values)


def test_gm11_on_china():
    gm = fit(CHINA)
    assert_allclose(gm.fitted[[0, 1, 9]], [13472, 15483.2065, 38801.8793], atol=5e-5, rtol=0)
    assert gm.predict(1) == pytest.approx(43523.7936, abs=5e-5)


def test_the_fourier_term_on_china():
    corrected = fit(CHINA, "fourier")
    printed = [-135.743, 152.958, -1264.582, -53.313, -579.441, -151.600, -441.907]
    assert_allclose(corrected.details["correctors"][0]["coefficients"], printed, atol=5e-4, rtol=0)
    assert corrected.predict(1) - fit(CHINA).predict(1) == pytest.approx(-976.2603, abs=5e-5)
    assert corrected.details["correctors"][0]["correction"] == pytest.approx(-976.2603, abs=5e-5)
    assert_allclose(corrected.fitted[[1, 9]], [14506.95, 37151.52], atol=5e-3, rtol=0)


def test_the_markov_term_on_china():
    markov = gc.Chain.parse("gm_fourier_markov").fit(CHINA).details["correctors"][1]
    assert markov["partitioner"]["mean"] == pytest.approx(-67.8715, abs=5e-5)
    assert markov["partitioner"]["sd"] == pytest.approx(1051.2042, abs=5e-5)
    assert markov["states"] == [1, 1, 2, 2, 2, 3, 3, 2, 1]
    equation_28 = [
        [[1 / 2, 1 / 2, 0], [1 / 4, 1 / 2, 1 / 4], [0, 1 / 2, 1 / 2]],
        [[0, 1, 0], [0, 1 / 3, 2 / 3], [1 / 2, 1 / 2, 0]],
        [[0, 1, 0], [0, 1 / 3, 2 / 3], [1, 0, 0]],
    ]
    assert_allclose(markov["transition_matrices"], equation_28)
    assert_allclose(markov["probabilities"], [1 / 2, 5 / 18, 4 / 18])
    assert_allclose(markov["centres"], [-1381.8767, -67.8715, 1246.1338], atol=5e-5, rtol=0)
    assert markov["correction"] == pytest.approx(-432.8729, abs=5e-5)


def test_the_final_forecast_for_china_and_its_state():
    chain = gc.Chain.parse("gm_fourier_markov").fit(CHINA)
    assert chain.predict(1) == pytest.approx(42114.66, abs=5e-3)
    assert_allclose(chain.fitted, fit(CHINA, "fourier").fitted)  # the paper corrects forecasts only
    lowest_state = -67.8715 + 1051.2042 * np.array([-1.9, -0.6])
    assert_allclose(np.ravel(chain.state_interval(1)), 43523.7936 - 976.2603 + lowest_state, atol=1e-3, rtol=0)


def test_shijiazhuang_by_the_papers_own_rule():
    gm, fourier = fit(SHIJIAZHUANG).predict(1), fit(SHIJIAZHUANG, "fourier").predict(1)
    assert gm == pytest.approx(36.53983, abs=5e-6)
    assert fourier - gm == pytest.approx(0.554028, abs=5e-7)
    chain = gc.Chain.parse("gm_fourier_markov").fit(SHIJIAZHUANG)
    markov = chain.details["correctors"][1]
    assert markov["partitioner"]["mean"] - 1.9 * markov["partitioner"]["sd"] == pytest.approx(-0.7989, abs=5e-5)
    assert markov["edges"][0] == pytest.approx(-0.8785, abs=5e-5)
    assert markov["correction"] == pytest.approx(-0.03441, abs=5e-6)
    assert chain.predict(1) == pytest.approx(37.05945, abs=5e-6)


def test_shijiazhuang_as_printed_takes_the_likeliest_state():
    chain = fit(SHIJIAZHUANG, "fourier", {"use": "markov", "residuals": "base", "decision": "mode"})
    assert chain.details["correctors"][1]["correction"] == pytest.approx(0.0216, abs=5e-5)
    assert chain.predict(1) == pytest.approx(37.1155, abs=5e-5)


def test_the_residual_gm_on_shijiazhuang():
    gm, corrected = fit(SHIJIAZHUANG).predict(1), fit(SHIJIAZHUANG, "residual_gm").predict(1)
    assert corrected == pytest.approx(36.80, abs=5e-3)
    assert gm - (corrected - gm) == pytest.approx(36.28, abs=5e-3)  # with the other sign
