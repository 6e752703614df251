"""`tune` and the optimisers, against searches written out here."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from greychain_plugins.models.composite.side_by_side import SideBySide
from support import CHINA, COUNTY, growing

OPTIMISERS = ["differential_evolution", "particle_swarm", "grid"]


def tune(**options):
    return gc.Chain.parse({"use": "tune", "ranges": {"background": [0, 1]}, **options})


def gm11_mape(x, w):
    x, X = np.array(x, dtype=float), np.cumsum(x)
    a, b = np.linalg.lstsq(np.c_[-(w * X[1:] + (1 - w) * X[:-1]), np.ones(len(x) - 1)], x[1:])[0]
    return 100 * np.abs(np.diff((x[0] - b / a) * np.exp(-a * np.arange(len(x)))) / x[1:] - 1).mean()


@pytest.mark.parametrize("optimiser", [*OPTIMISERS[:2], {"use": "grid", "points": 1001}])
def test_it_finds_the_least_fit_error_and_reports_the_way_there(optimiser):
    fit = tune(optimiser=optimiser).fit(CHINA)
    found = fit.details["base"]
    assert found["error"] == pytest.approx(min(gm11_mape(CHINA, w) for w in np.linspace(0, 1, 1001)), rel=1e-3)
    assert found["error"] == pytest.approx(gm11_mape(CHINA, found["tuned"]["background"]))
    assert found["convergence"] == sorted(found["convergence"], reverse=True)
    assert (found["converged"], found["at_bound"], fit.notes) == (True, [], {})
    assert_array_equal(fit.predict(3), gc.Chain.parse({"use": "gm11", **found["tuned"]}).fit(CHINA).predict(3))


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_an_option_at_its_bound_is_named(optimiser):
    assert gm11_mape(CHINA, 0.8) < gm11_mape(CHINA, 0.81)
    fit = tune(optimiser=optimiser, ranges={"background": [0.8, 1]}).fit(CHINA)
    assert fit.details["base"]["tuned"] == {"background": 0.8}
    assert "background ended at its bound of 0.8" in next(iter(fit.notes))


def test_whole_numbers_and_choices_are_searched_together_by_backtest():
    def error(window, base, factor):
        chain = gc.Chain.parse({"window": window, "base": base, "correctors": [{"use": "damp", "factor": factor}]})
        return 100 * np.mean([abs(chain.fit(COUNTY[:n]).predict(1)[0] / COUNTY[n] - 1) for n in (14, 15)])

    errors = {(w, b, f): error(w, b, f) for w in (5, 6, 7) for b in ("gm11", "drift") for f in (0.5, 0.9)}
    ranges = {"window": [5, 7], "base": ["gm11", "drift"], "correctors.damp.factor": {"choices": [0.5, 0.9]}}
    chain = tune(model={"base": "gm11", "correctors": ["damp"]}, ranges=ranges, by="backtest", origins=2)
    found = chain.fit(COUNTY).details["base"]
    assert tuple(found["tuned"].values()) == min(errors, key=errors.get)
    assert found["error"] == pytest.approx(min(errors.values()))


@pytest.mark.parametrize("optimiser", [*({"use": name, "iterations": 3} for name in OPTIMISERS[:2]), "grid"])
def test_a_series_depends_on_neither_its_batch_nor_its_unit(optimiser):
    chain, values = tune(optimiser=optimiser), growing(4, 9)
    values[1, 3] = -1
    batch = chain.fit(values)
    assert list(batch.failures) == [1]
    assert "negative" in batch.failures[1]
    for row in (0, 3):
        alone = chain.fit(values[row])
        assert alone.details == batch.details[row]
        assert_array_equal(alone.predict(2), batch.predict(2)[row])
    assert_allclose(chain.fit(values[3] * 1e9).predict(2), alone.predict(2) * 1e9)


@pytest.mark.parametrize("name", OPTIMISERS[:2])
def test_the_seed_decides_and_an_unfinished_search_says_so(name):
    fits = [tune(optimiser={"use": name, "iterations": 1, "seed": seed}).fit(CHINA) for seed in (1, 1, 2)]
    assert fits[0].details == fits[1].details != fits[2].details
    assert "before it converged" in next(iter(fits[0].notes))


def test_it_never_sees_a_test_period():
    def backtest(last):
        model = tune(by="backtest", optimiser={"use": "grid", "points": 5})
        config = {"models": {"m": model}, "backtest": {"origins": 1, "horizon": 1}, "forecast": {"levels": []}}
        return gc.run({"data": {"values": [*CHINA, last]}, **config}).backtest["forecast"].tolist()

    assert backtest(40_000) == backtest(90_000)


def test_an_excluded_end_is_passed_over():
    found = tune(model="ngbm11", ranges={"power": [0, 1]}, optimiser="grid").fit(CHINA).details["base"]
    assert 0 <= found["tuned"]["power"] < 1


def test_the_stages_among_the_choices_are_listed():
    assert "ridge" in [stage.name for stage in tune(ranges={"estimator": ["weighted", "ridge"]}).stages()]


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"backgrond": [0, 1]}, "Did you mean 'background'"),
        ({"background": [0, 3]}, "at most 1"),
        ({"background": [1, 0]}, "low below high"),
        ({"background": 0.5}, "low below high"),
        ({"window": [4.5, 8]}, "whole number"),
        ({"estimator": ["ridge", "rige"]}, "unknown estimator 'rige'"),
        ({}, "should not be empty"),
    ],
)
def test_a_bad_range_is_refused_before_any_fit(ranges, message):
    with pytest.raises(gc.ConfigError, match=message):
        tune(ranges=ranges)


@pytest.mark.parametrize(
    ("model", "ranges", "by", "together"),
    [
        ({"use": "ngbm11", "accumulation": "fractional"}, {"power": [-1, 3], "accumulation.order": [-1, 2]}, "fit", 1),
        ({"use": "gm11", "accumulation": "conformable", "window": 9}, {"accumulation.order": [0, 2]}, "backtest", 1),
        ({"use": "gm11", "metabolic": True, "correctors": ["fourier"]}, {"background": [0, 1]}, "backtest", 1),
        ("ngbm11", {"background": [0, 1]}, "fit", 0),
        ({"use": "combine", "models": ["gm11", "drift"]}, {"models.gm11.background": [0, 1]}, "fit", 0),
    ],
)
def test_candidates_fitted_side_by_side_give_what_they_give_alone(model, ranges, by, together, monkeypatch):
    chain = tune(model=model, ranges=ranges, by=by, optimiser={"use": "particle_swarm", "iterations": 2})
    fits, fit = [], gc.Chain.fit
    monkeypatch.setattr(gc.Chain, "fit", lambda *given: fits.append(given) or fit(*given))
    found, count = chain.fit(COUNTY).details, len(fits)
    monkeypatch.setattr(SideBySide, "of", lambda *_: None)
    assert found == chain.fit(COUNTY).details
    assert (count < 0.8 * (len(fits) - count)) == together
