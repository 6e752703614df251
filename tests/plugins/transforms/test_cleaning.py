import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc

PATTERN = np.array([1.25, 0.8, 2.0, 0.5])  # its product is 1
MONTHS = np.exp(0.2 * np.cos(np.arange(12) * np.pi / 6))


def fit(transform, x, base="naive", season=1):
    return gc.Chain.parse({"transforms": [transform], "base": base}).fit(x, season=season)


def found(fitted):
    return fitted.details["transforms"][0]


@pytest.mark.parametrize("length", [6, 8, 13, 20])
def test_a_multiplicative_pattern_on_steady_growth_is_recovered(length):
    whole = 50 * 1.02 ** np.arange(length + 6) * np.resize(PATTERN, length + 6)
    fitted = fit("seasonal", whole[:length], "dgm11", season=4)
    assert_allclose(found(fitted)["indices_from_first_point"], PATTERN)
    assert_allclose(fitted.predict(6), whole[length:])


def test_a_series_with_negative_values_gets_an_additive_pattern():
    whole = 0.5 * np.arange(20) + np.resize([3, -1, -4, 2], 20)
    fitted = fit("seasonal", whole[:14], "drift", season=4)
    assert found(fitted)["mode"] == "additive"
    assert_allclose(fitted.predict(6), whole[14:])
    with pytest.raises(gc.FitError, match="mode: additive"):
        fit({"use": "seasonal", "mode": "multiplicative"}, whole, season=4)


def test_one_odd_month_hardly_moves_the_pattern():
    x = 100 * np.tile(MONTHS, 4) * np.random.default_rng(1).normal(1, 0.005, 48)
    x[29] *= 3
    assert_allclose(found(fit("seasonal", x, season=12))["indices_from_first_point"], MONTHS, rtol=0.02)


def test_noise_is_seldom_taken_for_a_season():
    noise = np.random.default_rng(2).normal(100, 5, (400, 48))
    flagged = [one["transforms"][0]["seasonal"] for one in fit("seasonal", noise, season=12).details]
    assert np.mean(flagged) < 0.25


def test_one_cycle_is_repeated_with_a_warning():
    fitted = fit("seasonal", 100 * MONTHS, season=12)
    assert_allclose(fitted.predict(12), 100 * MONTHS, rtol=1e-3)
    assert any("less than two cycles" in text for text in fitted.notes)


def test_one_cycle_of_steady_growth_is_not_a_pattern():
    whole = 100 * 1.01 ** np.arange(15)
    assert_allclose(fit("seasonal", whole[:12], "dgm11", season=12).predict(3), whole[12:])


def test_less_than_a_cycle_is_left_alone_with_a_note():
    fitted = fit("seasonal", MONTHS[:9], season=12)
    assert_array_equal(fitted.predict(2), MONTHS[8])
    assert any("full cycle of 12" in text for text in fitted.notes)


def test_a_level_break_is_not_read_as_growth():
    whole = 100 * 1.02 ** np.arange(12) * np.where(np.arange(12) >= 5, 1.6, 1)
    fitted = fit("outliers", whole[:9], "dgm11")
    assert found(fitted)["breaks"] == [6]
    assert_allclose(fitted.predict(3), whole[9:])
    assert_allclose(fitted.fitted, whole[:9])
    assert any("new level" in text for text in fitted.notes)


def test_a_spike_is_pulled_in_to_the_limit():
    x = np.array([-3.0, -2, -1, 0, 50, 2, 3, 4, 5])
    fitted = fit({"use": "outliers", "lasting": 2}, x, {"use": "moving_average", "points": 9})
    assert (found(fitted)["breaks"], found(fitted)["odd_values"]) == ([], [5])
    # The line gives 1 there, and the limit is four steps of 1.
    assert_allclose(fitted.predict(1), (x.sum() - 50 + 5) / 9)


def test_an_odd_newest_value_gets_a_note():
    fitted = fit({"use": "outliers", "lasting": 3}, [-4, -3, -2, -1, 0, 1, 2, 40])
    assert_allclose(fitted.predict(1), 3 + 4)
    assert any("newest value" in text for text in fitted.notes)


def test_lift_moves_only_series_that_reach_zero():
    fitted = fit("lift", [[1, 2, 4, 8], [-3, -1, 0, 2], [0, 1, 2, 4]], "gm11")
    assert [one["transforms"][0]["by"] for one in fitted.details] == [0, 30, 40]
    assert_allclose(fitted.predict(2)[1], gc.Chain.parse("gm11").fit([27, 29, 30, 32]).predict(2) - 30)
