"""What holds for every model of the family, with every estimator, accumulation and transform."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from plugins.family_data import DRIVERS, ESTIMATORS, MODELS, PANEL, model, path

ACCUMULATIONS = ["fractional", {"use": "fractional", "order": 0.7}, "new_information"]
TRANSFORMS = ["shift", "log", "box_cox", "weakening_buffer", "strengthening_buffer"]
NEWER = ["ugm11", "dgsm11", "time_power", "riccati", "ogm1n", "mgm1m"]
BY_SOLVER = ("l1", "minimax")

CHAINS = [
    *({"use": name, "estimator": estimator} for name in MODELS for estimator in ESTIMATORS),
    *({"use": name, "accumulation": kind} for name in MODELS if name != "gm11_uneven" for kind in ACCUMULATIONS),
    *({"use": "gm11", "transforms": [transform]} for transform in TRANSFORMS),
    {"use": "gm11", "background": "auto", "metabolic": True, "accumulation": "fractional"},
    {"use": "ngbm11", "power": 0.5},
    {"use": "ngbm11", "power": 2},
    *({"use": name, "initial": initial} for name in NEWER for initial in ("first", "last", "least_squares")),
    *({"use": "gm11", "accumulation": kind} for kind in ("conformable", "hausdorff", "damping")),
    {"use": "ngbm11", "power": 0.5, "background": "exponential", "initial": "last"},
    {"use": "gm11", "correctors": ["trigonometric"]},
]
for chain in CHAINS:
    if chain["use"] == "ngbm11" and chain.get("estimator") in BY_SOLVER:
        chain["power"] = 0.3  # tuning solves 46 linear programmes a series

every_chain = pytest.mark.parametrize("spec", CHAINS, ids=lambda spec: "-".join(map(str, spec.values())))


@every_chain
def test_units_batches_and_horizons_change_nothing(spec):
    chain = gc.Chain.parse(spec)
    fit = chain.fit(PANEL, drivers=DRIVERS)
    expected = path(fit)
    assert np.isfinite(expected).all()
    assert_array_equal(path(fit, 6)[:, :-3], expected)

    alone = path(chain.fit(PANEL[2], drivers=DRIVERS))
    assert_allclose(alone, expected[2], rtol=1e-9 if spec.get("estimator") in BY_SOLVER else 0)

    for unit in (1e-9, 1e14):
        drivers = {"gdp": DRIVERS["gdp"] / unit, "price": DRIVERS["price"] * 1e6}
        assert_allclose(path(chain.fit(PANEL * unit, drivers=drivers)) / unit, expected, rtol=1e-7)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("name", [*MODELS, *NEWER])
def test_a_constant_series_stays_constant(name, estimator):
    # ngm11k and gm1n have no constant term, so zero is the only constant that they can follow.
    levels = np.array([[0.0]] if name in ("ngm11k", "gm1n") else [[0.0], [0.1], [3e13]])
    options = {"power": 0} if name == "ngbm11" and estimator in BY_SOLVER else {}
    fit = model(name, estimator=estimator, **options).fit(levels * np.ones(8), drivers=DRIVERS)
    assert_allclose(path(fit), levels * np.ones(11), rtol=1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_a_negative_value_fails_its_own_series_and_names_the_remedy(name):
    values = np.array([PANEL[0], PANEL[1] - 120])
    fit = model(name).fit(values, drivers=DRIVERS)
    assert list(fit.failures) == [1]
    assert "shift" in fit.failures[1]
    assert_array_equal(fit.fitted[0], model(name).fit(PANEL[0], drivers=DRIVERS).fitted)
    assert not model(name, transforms=["shift"]).fit(values, drivers=DRIVERS).failures


@pytest.mark.parametrize("name", [*MODELS, *NEWER, "kgm1n"])
def test_the_equation_is_filled_in(name):
    details = model(name).fit(PANEL[0], drivers=DRIVERS).details["base"]
    assert "{" not in details["equation"]
    assert all(f"{abs(value):.8g}" in details["equation"] for value in details["parameters"].values())
