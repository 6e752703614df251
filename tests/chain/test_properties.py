"""What must hold for any data, tried on seeded random series."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from greychain.registry.registry import registry
from support import growing

RECIPES = [entry.name for entry in registry().entries() if entry.kind == "recipe"]
MARKOVS = {
    f"{partitioner}-{decision}": {
        "base": "polynomial",
        "correctors": [{"use": "markov", "partitioner": spec, "weighting": "autocorrelation", "decision": decision}],
    }
    for partitioner, spec in {
        "mean_sigma": "mean_sigma",
        "sign_quartile": "sign_quartile",
        "crisp": "fuzzy_ordered",
        "fuzzy": {"use": "fuzzy_ordered", "fuzzy": True},
    }.items()
    for decision in ("expectation", "mode")
}
CHAINS = {
    **{name: name for name in (*RECIPES, "gm11", "verhulst", "periodogram", "drift")},
    **MARKOVS,
    "quantile": {"base": "gm11", "correctors": [{"use": "markov", "partitioner": "quantile", "lags": 8}]},
    "gm11-l1": {"use": "gm11", "estimator": "l1"},
    "residual_gm": {"base": "gm11", "correctors": ["residual_gm"]},
    "seasonal_fourier": {"base": "gm11", "correctors": [{"use": "fourier", "period": 6.5}]},
}
every_chain = pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)


def forecast(chain, values, horizon=5):
    return gc.Chain.parse(chain).fit(values).predict(horizon)


@every_chain
def test_scaling_the_data_scales_the_forecast(chain):
    values = growing(30, 21)
    values[:10] = values[:10].round(-1)  # with ties
    expected = forecast(chain, values)
    assert np.isfinite(expected).mean() > 0.9
    for unit in (1e-9, 1e-3, 7, 1e6, 1e14):
        assert_allclose(forecast(chain, values * unit) / unit, expected, rtol=1e-7)


def test_scaling_scales_arima_to_its_optimisers_tolerance():
    values = growing(2, 16)
    for unit in (1e-9, 1e14):
        assert_allclose(forecast("arima", values * unit) / unit, forecast("arima", values), rtol=1e-4)


@pytest.mark.parametrize("chain", [*CHAINS.values(), "arima"], ids=[*CHAINS, "arima"])
def test_a_constant_forecasts_that_constant(chain):
    constants = np.array([[0], [1e-9], [0.1], [100], [1e13]])
    assert_allclose(forecast(chain, constants.repeat(24, axis=1)), constants.repeat(5, axis=1), rtol=1e-9)


@every_chain
def test_a_batch_equals_its_series_one_at_a_time(chain):
    values = growing(12, 19, seed=1)
    values[:4] = values[:4].round(-1)
    batch = gc.Chain.parse(chain).fit(values)
    for row, (fitted, ahead) in enumerate(zip(batch.fitted, batch.predict(4), strict=True)):
        alone = gc.Chain.parse(chain).fit(values[row : row + 1])
        assert_array_equal(alone.fitted[0], fitted)
        assert_array_equal(alone.predict(4)[0], ahead)


@pytest.mark.parametrize("gaps", [False, True])
def test_values_after_a_cutoff_never_change_its_forecasts(gaps):
    def backtest(values):
        config = {"data": {"values": values, "gaps": "interpolate"}, "models": CHAINS, "forecast": {"levels": []}}
        table = gc.run({**config, "backtest": {"origins": 3, "horizon": 4}}).backtest
        return table[table["cutoff"] == "20"].set_index(["model", "step"])["forecast"]

    values = growing(1, 25, seed=2)[0]
    if gaps:
        values[[7, 19]] = np.nan  # the second is at the cutoff, where interpolation would lean on the future
    before, after = backtest(values.tolist()), backtest([*values[:20], *(values[20:] * [3, 0.2, 5, 1.5, 0.4])])
    assert len(before) == 4 * len(CHAINS)
    assert before.equals(after)


@pytest.mark.parametrize("chain", MARKOVS.values(), ids=MARKOVS)
@pytest.mark.parametrize("length", [3, 5, 30])
def test_probabilities_sum_to_one(chain, length):
    for details in gc.Chain.parse(chain).fit(growing(20, length, seed=3).round()).details:
        markov = details["correctors"][0]
        for key in ("probabilities", "lag_weights", "transition_matrices"):
            assert_allclose(np.sum(markov[key], axis=-1), 1)
            assert np.min(markov[key]) >= 0


@pytest.mark.parametrize("states", [2, 3, 4])
def test_fuzzy_ordered_equals_brute_force(states):
    def loss(runs):
        return sum(((run - run.mean()) ** 2).sum() for run in runs if len(run))

    values = np.random.default_rng(states).normal(size=(40, 9))
    values[:20] = (3 * values[:20]).round()
    found = gc.Partitioner.parse({"use": "fuzzy_ordered", "states": states}).partition(gc.History.of(values))
    for x, memberships, edges in zip(values, found.memberships, found.edges, strict=True):
        runs = [x[members == 1] for members in memberships.T]
        assert loss(runs) == pytest.approx(
            min(loss(np.split(np.sort(x), cuts)) for cuts in combinations(range(1, 9), states - 1))
        )
        assert edges[0] == x.min()
        assert all(run.max() == high for run, (_, high) in zip(runs, pairwise(edges), strict=True) if len(run))


@pytest.mark.parametrize("columns", [1, 2, 3])
def test_l1_equals_a_search_of_the_vertices(columns):
    random = np.random.default_rng(columns)
    design, target = random.normal(size=(60, 8, columns)), random.normal(size=(60, 8))
    design[:30], target[:30] = (2 * design[:30]).round(), (2 * target[:30]).round()  # tied optima
    with np.errstate(all="ignore"):
        named = {f"c{i}": design[..., i] for i in range(columns)}
        found = np.hstack(list(gc.Estimator.parse("l1").estimate(gc.History.of(target), named, target).values()))
    for A, y, parameters in zip(design, target, found, strict=True):
        square = [list(rows) for rows in combinations(range(8), columns) if abs(np.linalg.det(A[list(rows)])) > 1e-9]
        least = min(np.abs(y - A @ np.linalg.solve(A[rows], y[rows])).sum() for rows in square)
        assert np.abs(y - A @ parameters).sum() == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize("estimator", ["l1", "minimax"])
def test_tied_optima_come_out_the_same_in_any_batch(estimator):
    values = np.random.default_rng(4).integers(1, 5, (300, 8)).astype(float)
    chain = {"use": "polynomial", "estimator": estimator}
    whole = forecast(chain, values)
    assert_array_equal(forecast(chain, values[::-1])[::-1], whole)
    assert_array_equal(np.vstack([forecast(chain, part) for part in np.array_split(values, 23)]), whole)


@pytest.mark.parametrize("length", [16, 17, 47, 48])
@pytest.mark.parametrize("wavelet", [{}, {"wavelet": "haar", "mode": "periodization"}, {"wavelet": "sym4", "level": 2}])
def test_wavelet_bands_add_back_to_the_series(length, wavelet):
    values, decomposer = growing(3, length), gc.Decomposer.parse({"use": "wavelet", **wavelet})
    bands = decomposer.split(gc.History.of(values))
    assert list(bands) == decomposer.bands()
    assert_allclose(sum(bands.values()), values)


def test_flat_whole_numbers_with_their_repeated_equations_give_one_answer():
    values = np.random.default_rng(5).normal(100, 0.8, (600, 10)).round()
    whole = forecast("verhulst_l1", values, 12)
    assert_array_equal(np.vstack([forecast("verhulst_l1", part, 12) for part in np.array_split(values, 47)]), whole)
    assert_allclose(forecast("verhulst_l1", values * 1000, 12) / 1000, whole, rtol=1e-5)


def test_a_verhulst_curve_that_starts_at_its_ceiling_stays_there():
    assert_allclose(forecast("verhulst_l1", [101, 101, 101, 101, 101, 99, 102, 98, 101, 99], 12), 101)


@pytest.mark.parametrize("use", ["combine", "select"])
def test_members_that_fit_different_spans_keep_each_series_apart(use):
    values = growing(12, 12, seed=6)
    values[::3] -= 115  # gm11 fails on these
    chain = {
        "base": {"use": use, "models": {"a": "gm11", "b": {"window": 6, "base": "drift"}}},
        "correctors": ["markov"],
    }
    batch = gc.Chain.parse(chain).fit(values)
    for row, details in enumerate(batch.details):
        alone = gc.Chain.parse(chain).fit(values[row])
        assert_array_equal(alone.predict(2), batch.predict(2)[row])
        assert (alone.details, alone.skip) == (details, batch.skip[row])


def test_select_gives_its_choice_untouched_by_the_losers():
    values, rival = growing(1, 12)[0], {"window": 3, "base": "zero"}
    selected = {"base": {"use": "select", "models": {"a": "gm_markov", "b": rival}}, "correctors": ["fourier"]}
    chosen = gc.Chain.parse({"base": "gm_markov", "correctors": ["fourier"]}).fit(values)
    assert_array_equal(forecast(selected, values), chosen.predict(5))
    assert_array_equal(gc.Chain.parse(selected).fit(values).state_interval(5), chosen.state_interval(5))
