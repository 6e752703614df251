import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import greychain as gc
from greychain.evaluation.intervals import prediction_intervals
from greychain.evaluation.student import half_width


def intervals(spec, x, horizon=3, levels=(80, 95), **known):
    chain, history = gc.Chain.parse(spec), gc.History.of(np.atleast_2d(np.array(x, dtype=float)), **known)
    forecast = chain.fit(history).predict(horizon)
    return forecast, prediction_intervals(chain, history, forecast, levels)


def walks(count, length, seed=0):
    return 100 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0.03, 0.03, (count, length)), axis=1))


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("level", [1, 50, 80, 95, 99.99])
def test_student_agrees_with_scipy(level, freedom):
    assert half_width(level, freedom) == pytest.approx(stats.t.ppf(0.5 + level / 200, freedom), rel=1e-8)


def test_the_documented_rule_by_hand():
    # From 2 points naive misses by 3 and then 1; from 3 points, by 2. Negative data has no term for the level.
    errors = [3 / np.sqrt(1 + 4 / 2), 1 / 2**0.8 / np.sqrt(1 + 4 / 2), 2 / np.sqrt(1 + 4 / 3)]
    error, change = np.average(errors, weights=[0.8, 0.8 / 2, 1]), (1 + 3 + 2) / 3
    spread = 0.82 * error**0.6 * change**0.4 * np.array([1, 2**0.8]) * np.sqrt(1 + 4 / 4)
    _, found = intervals("naive", [-5, -4, -1, -3], horizon=2, levels=[90])
    assert_allclose(found.high[0, 0], -3 + 1.1 * stats.t.ppf(0.95, 3) * spread)
    assert_allclose(found.low[0, 0], -3 - 1.1 * stats.t.ppf(0.95, 3) * spread)
    assert not found.notes


def test_a_positive_series_errors_grow_with_its_level():
    error = 10 / np.sqrt(1 + 4 / 2) * (30 / 20) ** 0.7
    change = (5 * (30 / 17.5) ** 0.7 + 10 * (30 / 25) ** 0.7) / 2
    spread = 0.82 * error**0.6 * change**0.4 * np.sqrt(1 + 4 / 3)
    _, found = intervals("naive", [15, 20, 30], horizon=1, levels=[50])
    assert_allclose(found.high[0, 0], 30 + 1.1 * stats.t.ppf(0.75, 2) * spread)


@pytest.mark.parametrize(
    ("model", "x", "miss", "ratio"),
    [("drift", [-30, -20, -9], 1, 4), ("zero", [-30, -31, -29], 29, 1)],
    ids=["far better than no change", "worse than no change"],
)
def test_the_changes_count_as_one_to_four_errors(model, x, miss, ratio):
    forecast, found = intervals(model, x, horizon=1, levels=[50])
    spread = 0.82 * ratio**0.4 * miss / np.sqrt(1 + 4 / 2) * np.sqrt(1 + 4 / 3)
    assert_allclose(found.high[0] - forecast, 1.1 * stats.t.ppf(0.75, 2) * spread)


def test_a_seasonal_pattern_does_not_count_as_change():
    x = np.random.default_rng(0).normal(-100, 1, 24)
    patterned = x + np.tile([30, -10, 0, -20], 6)
    (plain, one), (seasonal, other) = (intervals("seasonal_naive", y, season=4) for y in (x, patterned))
    assert_allclose(other.high - seasonal, one.high - plain)


def test_without_errors_the_changes_are_used_and_a_note_says_so():
    forecast, found = intervals("gm11", [100, 103, 105, 109], levels=[80])
    assert_allclose(found.high[0] - forecast, [1.1 * stats.t.ppf(0.9, 3) * 3 * np.sqrt([1, 2, 3])])
    assert ["too short to test" in text for text in found.notes] == [True]


@pytest.mark.parametrize(("x", "words"), [([5], "assume changes of 10%"), ([5] * 8, "no width")])
def test_a_history_that_shows_no_error_gets_a_note(x, words):
    assert [words in text for text in intervals("naive", x)[1].notes] == [True]


@pytest.mark.parametrize("model", ["auto", "gm11", "verhulst", "gm_markov", "drift", "theta"])
def test_bounds_are_finite_nested_and_not_negative(model):
    x = walks(30, 9) * np.random.default_rng(1).lognormal(0, 0.4, (30, 9))
    x = x[np.isfinite(gc.Chain.parse(model).fit(x).predict(40)[:, 0])]
    forecast, found = intervals(model, x, horizon=40, levels=[1, 80, 95, 99.999])
    ladder = np.concatenate([found.low[::-1], [forecast], found.high])
    assert np.isfinite(ladder).all()
    assert (np.diff(ladder, axis=0) >= 0).all()
    assert (found.low[:, forecast >= 0] >= 0).all()


def test_a_longer_horizon_keeps_the_early_bounds_and_widens():
    _, short = intervals("drift", walks(5, 12), horizon=2)
    forecast, long = intervals("drift", walks(5, 12), horizon=30)
    assert_allclose(long.high[..., :2], short.high)
    assert (np.diff(long.high - forecast) > 0).all()


def test_coverage_on_random_walks():
    x = walks(2000, 15)
    _, found = intervals("auto", x[:, :10], horizon=5)
    inside = ((found.low <= x[:, 10:]) & (x[:, 10:] <= found.high)).mean(axis=(1, 2))
    assert 0.74 < inside[0] < 0.92
    assert 0.9 < inside[1] < 0.995


def test_a_series_that_fails_at_an_origin_does_not_touch_the_others():
    good, partly = [3, 4, 6, 7, 9, 12, 13, 15], [3, -4, 6, 7, 9, 12, 13, 15]
    model = {"use": "gm11", "window": 4}
    _, both = intervals(model, [good, partly])
    assert_array_equal(both.high[:, :1], intervals(model, good)[1].high)
    assert_array_equal(both.high[:, 1:], intervals(model, partly)[1].high)
    assert not both.notes


def test_uneven_leads_are_measured_in_time():
    times = np.array([[0.0, 1, 3, 4, 8, 10, 18]])  # the history's mean step is 2
    forecast, found = intervals("naive", [-1, -3, -2, -5, -4], horizon=2, times=times)
    widths = (found.high - forecast)[0, 0]
    assert widths[1] / widths[0] == pytest.approx(5**0.8)


def test_a_model_with_drivers_is_tested_with_them():
    driver = np.random.default_rng(3).uniform(5, 15, (1, 13))
    x = 2 * driver[:, :10] + np.random.default_rng(4).normal(0, 0.01, 10)

    class Doubled(gc.Model):
        name = "doubled"

        def fit(self, history):
            n = history.length
            return gc.Fit(history.values, lambda horizon: 2 * history.drivers(horizon)["d"][:, n:])

    forecast, found = intervals(Doubled(), x, drivers={"d": driver})
    assert 0 < (found.high - forecast).max() < 0.2


@pytest.mark.parametrize(("length", "season"), [(500, 1), (48, 12), (2000, 24)])
def test_refits_are_few_and_see_only_their_past(length, season):
    seen = []

    class Recording(gc.Model):
        name = "recording"

        def fit(self, history):
            seen.append(history.values)
            return gc.Fit(history.values, lambda horizon: history.values[:, -1:].repeat(horizon, axis=1))

    x = walks(1, length)
    intervals(Recording(), x, season=season)
    assert len({values.shape[1] for values in seen[1:]}) == len(seen[1:]) == 8
    for values in seen[1:]:
        assert_array_equal(values, x[:, :-1][:, : values.shape[1]])
