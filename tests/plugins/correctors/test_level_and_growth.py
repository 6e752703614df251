import numpy as np
import pytest
from numpy.testing import assert_allclose

import greychain as gc

X = np.array([100.0, 104, 111, 113, 121, 124, 133])


def fit(base, *correctors, x=X, season=1):
    return gc.Chain.parse({"base": base, "correctors": correctors}).fit(x, season=season)


def test_anchor_applies_the_grey_growth_rate_from_the_newest_value():
    total = np.cumsum(X)
    growth = np.polyfit((total[1:] + total[:-1]) / 2, X[1:], 1)[0]
    assert_allclose(fit("gm11", "anchor").predict(3), 133 * np.exp(growth * np.arange(1, 4)))


def test_anchor_by_difference_shifts_the_curve():
    plain = fit("gm11")
    anchored = fit("gm11", {"use": "anchor", "mode": "difference"})
    assert_allclose(anchored.predict(3), plain.predict(3) + 133 - plain.fitted[-1])


def test_anchor_leaves_a_model_that_sets_out_from_the_newest_value():
    anchored = fit("drift", "anchor")
    assert_allclose(anchored.predict(2), [138.5, 144])
    assert_allclose(anchored.fitted[1:], X[:-1] + 5.5)


def test_anchor_on_zero_is_exponential_smoothing():
    # Levels 10, 15, 12.5, 21.25; the last value stands 8.75 above its level.
    x = [10, 20, 10, 30]
    smoothed = fit("zero", {"use": "anchor", "smoothing": 0.5}, x=x)
    assert_allclose(smoothed.fitted[1:], [10, 15, 12.5])
    assert_allclose(smoothed.predict(2), [21.25, 21.25])
    carried = fit("zero", {"use": "anchor", "smoothing": 0.5, "carry": 0.4}, x=x)
    assert_allclose(carried.predict(2), [21.25 + 3.5, 21.25 + 1.4])


def test_auto_smoothing_averages_levels_by_the_root_of_their_likelihood():
    x, levels, weights = [10, 14, 9, 13, 12, 15], [], []
    for alpha in (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1):
        level, squares = x[0], 0
        for value in x[1:]:
            squares += (value - level) ** 2
            level += alpha * (value - level)
        levels.append(level)
        weights.append(squares ** (-5 / 4))
    found = fit("zero", {"use": "anchor", "smoothing": "auto"}, x=x).predict(1)
    assert_allclose(found, np.average(levels, weights=weights))


@pytest.mark.parametrize(
    ("factor", "season", "steps"), [(0.5, 1, [0.5, 0.25]), (1, 1, [1, 1]), (0, 1, [0, 0]), (0.25, 2, [0.5, 0.25])]
)
def test_damp_shrinks_each_step_by_the_factor_a_cycle(factor, season, steps):
    found = fit("drift", {"use": "damp", "factor": factor}, season=season).predict(2)
    assert_allclose(found, 133 + 5.5 * np.cumsum(steps))


@pytest.mark.parametrize("rate", [1.1, 0.9])
def test_a_constant_rate_is_not_damped(rate):
    x = 100 * rate ** np.arange(8)
    found = fit("dgm11", {"use": "damp", "factor": 0.5, "by_steadiness": True}, x=x).predict(3)
    assert_allclose(found, x[-1] * rate ** np.arange(1, 4), rtol=1e-6)


@pytest.mark.parametrize(("sign", "power"), [(1, 0.5), (-1, 2)])
def test_an_unsteady_fall_is_shrunk_more_than_an_unsteady_rise(sign, power):
    # Growth rates of 0.3 and -0.1 have mean 0.1 and deviation 0.2, so v = 2.
    x = np.exp(sign * np.array([0, 0.3, 0.2, 0.5, 0.4]))
    found = fit("drift", {"use": "damp", "factor": 0.5, "by_steadiness": True}, x=x).predict(1)
    assert_allclose(found, x[-1] + (1 / np.sqrt(5)) ** power * 0.5 * (x[-1] - 1) / 4)


def test_fairly_steady_growth_is_damped_in_part():
    x = np.exp([0, 0.125, 0.2, 0.325, 0.4])  # mean 0.1 and deviation 0.025
    details = fit("drift", {"use": "damp", "factor": 0.64, "by_steadiness": True}, x=x).details
    assert details["correctors"][0]["factor"] == pytest.approx(0.8)


def test_max_growth_holds_an_explosive_forecast():
    found = fit("dgm11", {"use": "damp", "factor": 1, "max_growth": 0.5}, x=[1, 2, 4, 8, 16]).predict(2)
    assert_allclose(found, [24, 36])


def test_non_negative_holds_only_series_that_were_never_negative():
    held = fit("drift", "non_negative", x=[[9, 7, 5, 3], [5, 3, 1, -1]])
    assert_allclose(held.predict(3), [[1, 0, 0], [-3, -5, -7]])
    assert [rows for text, rows in held.notes.items() if "held at zero" in text] == [[0]]
