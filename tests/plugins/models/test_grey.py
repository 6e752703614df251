"""Each model at the parameters where its textbook form breaks down, and at the data that it must refuse."""

from decimal import Decimal

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_bvp, solve_ivp

import greychain as gc
from plugins.family_data import CHINA, DRIVEN, DRIVERS, PANEL, history_of, model, parameters, path

K = np.arange(1.0, 12)


def response(name, x, given, horizon=2, **options):
    """A model's X under chosen parameters, and whether the model rejects them."""
    stage, history = model(name, **options).base, history_of(x)
    s = history.derive(
        gc.GreySeries, history=history, accumulation=stage.accumulation, X=stage.accumulated(history), horizon=horizon
    )
    with np.errstate(all="ignore"):
        X = stage.response(s, {key: np.array([[float(value)]]) for key, value in given.items()})
    return X[0], history.rejected[0]


def integrated(slope, start, points):
    return solve_ivp(slope, (1, points), start, t_eval=K[:points], method="DOP853", rtol=1e-12, atol=1e-12).y[0]


@pytest.mark.parametrize("x", [-30, -0.021, -0.019, -1e-9, 1e-5, 0.019, 0.021, 3])
def test_exprel2_is_exact_on_both_sides_of_its_switch(x):
    exact = Decimal(x).exp() - 1 - Decimal(x) if abs(x) > 1e-6 else Decimal(x) ** 2 / 2 + Decimal(x) ** 3 / 6
    assert gc.exprel2(np.array([float(x)]))[0] == pytest.approx(float(exact / Decimal(x) ** 2), rel=1e-13)


@pytest.mark.parametrize("a", [0, 1e-13, -1e-7, 0.004, -0.3, 1.5])
def test_responses_solve_their_differential_equations_even_at_a_zero(a):
    x = [2, 3, 4, 6]
    expected = {
        "gm11": integrated(lambda k, X: 0.7 - a * X, [2], 6),
        "ngm11k": integrated(lambda k, X: 0.7 * k - a * X, [2], 6),
        "ngm11kc": integrated(lambda k, X: 0.7 * k + 1.1 - a * X, [2], 6),
        "dgm21": integrated(lambda k, X: [X[1], 0.7 - a * X[1]], [2, 2], 6),
    }
    for name, X in expected.items():
        assert_allclose(response(name, x, {"a": a, "b": 0.7, "c": 1.1})[0], X, rtol=1e-9, err_msg=name)
    bernoulli = integrated(lambda k, X: 0.7 * X**0.4 - a * X, [2], 6)
    assert_allclose(response("ngbm11", x, {"a": a, "b": 0.7}, power=0.4)[0], bernoulli, rtol=1e-9)


@pytest.mark.parametrize(
    "roots",
    [
        (0, 0), (1e-9, -1e-8), (3e-7, 0), (1e-7j, -1e-7j), (0.4, 0), (-0.4, 0), (1e-12, -2), (0.3, 0.3), (-0.3, -0.3),
        (0.3, 0.3 + 1e-8), (0.2 + 0.9j, 0.2 - 0.9j), (0.5j, -0.5j), (-0.1 + 1e-7j, -0.1 - 1e-7j), (9, 0.05), (3, -5),
    ],
    ids=str,
)  # fmt: skip
def test_gm21_solves_its_boundary_problem_for_every_kind_of_root(roots):
    x = np.array([2.0, 3, 4, 6, 7, 7])
    a1, a2 = -np.real(roots[0] + roots[1]), np.real(roots[0] * roots[1])
    exact = solve_bvp(
        lambda k, X: np.array([X[1], 0.7 - a1 * X[1] - a2 * X[0]]),
        lambda first, last: [first[0] - x[0], last[0] - x.sum()],
        np.linspace(1, 6, 200),
        np.zeros((2, 200)),
        tol=1e-8,
        max_nodes=20_000,
    )
    X, rejected = response("gm21", x, {"a1": a1, "a2": a2, "b": 0.7}, horizon=0)
    assert not rejected
    assert_allclose(X, exact.sol(K[:6])[0], rtol=1e-7)


def test_gm21_fails_where_no_curve_joins_both_ends():
    assert response("gm21", [2, 3, 4, 6, 7], {"a1": 0, "a2": (np.pi / 4) ** 2, "b": 1})[1]


@pytest.mark.parametrize(
    ("name", "series"), [("dgm11", 3 * 1.4**K), ("ndgm11", 3 * 0.8**K + 5), ("ndgm11", 2 * K + 5)], ids=range(3)
)
def test_a_discrete_model_continues_its_own_kind_of_series_exactly(name, series):
    assert_allclose(path(model(name).fit(series[:8])), series, rtol=1e-10)


def test_a_fit_with_no_equation_to_spare_gets_a_note():
    assert any("as many parameters as equations" in note for note in model("ndgm11").fit(CHINA[:4]).notes)
    assert not model("ndgm11").fit(CHINA[:5]).notes


def test_metabolic_is_gm11_refitted_on_its_own_forecasts():
    options = {"background": 0.4, "estimator": "weighted", "accumulation": {"use": "fractional", "order": 0.8}}
    values = list(CHINA)
    for _ in range(4):
        values.append(model("gm11", **options).fit(values[-10:]).predict(1)[0])
    assert_allclose(model("gm11", metabolic=True, **options).fit(CHINA).predict(4), values[10:], rtol=1e-12)


def test_ngbm11_refuses_power_one():
    with pytest.raises(gc.ConfigError, match="power 1"):
        model("ngbm11", power=1)


@pytest.mark.parametrize("power", [-0.5, 2])
def test_ngbm11_names_the_remedy_for_leading_zeros(power):
    fit = model("ngbm11", power=power).fit([[0, 0, 1, 2, 3], [1, 2, 3, 4, 5]])
    assert list(fit.failures) == [0]
    assert "shift" in fit.failures[0]


@pytest.mark.parametrize(("power", "b"), [(2, 0.11), (0.5, -0.45)])
def test_ngbm11_fails_past_a_pole_or_a_root_although_the_power_is_whole(power, b):
    # With a = 0, X^(1-p) = 1 + b (1-p) (k-1), which crosses zero after k = 10 and after k = 5.
    assert not response("ngbm11", [1, 1, 1, 1], {"a": 0, "b": b}, horizon=1, power=power)[1]
    assert response("ngbm11", [1, 1, 1, 1], {"a": 0, "b": b}, horizon=7, power=power)[1]


@pytest.mark.parametrize("step", [1, 5, 0.25])
def test_gm11_uneven_is_gm11_on_even_periods_of_any_length(step):
    fit = model("gm11_uneven").fit(CHINA, times=2000 + step * np.arange(10))
    assert_allclose(path(fit), path(model("gm11").fit(CHINA)), rtol=1e-12)


def test_gm11_uneven_refuses_an_accumulation_that_counts_points():
    with pytest.raises(gc.ConfigError, match="accumulates over time"):
        model("gm11_uneven", accumulation="fractional")


def test_dgm1n_recovers_the_system_that_made_the_data():
    D, X = {name: driver.cumsum() for name, driver in DRIVERS.items()}, [4.0]
    for k in range(1, 13):
        X.append(0.6 * X[-1] + 2 * D["gdp"][k] - 0.1 * D["price"][k] + 3)
    x = np.diff(X, prepend=0)
    fit = model("dgm1n").fit(x[:10], drivers=DRIVERS)
    assert parameters(fit) == pytest.approx({"beta": 0.6, "b1": 2, "b2": -0.1, "u": 3})
    assert fit.details["base"]["equation"] == "X(k) = 0.6 X(k-1) + 2 D[gdp](k) - 0.1 D[price](k) + 3"
    assert_allclose(path(fit), x, rtol=1e-9)


@pytest.mark.parametrize("name", DRIVEN)
def test_a_repeated_driver_gets_a_note_and_changes_nothing(name):
    plain = model(name).fit(PANEL[0], drivers=DRIVERS)
    repeated = model(name).fit(PANEL[0], drivers={**DRIVERS, "gdp_in_cents": 100 * DRIVERS["gdp"]})
    assert not plain.notes
    assert ["'gdp_in_cents'" in note and "collinear" in note for note in repeated.notes] == [True]
    assert_allclose(path(repeated), path(plain), rtol=1e-9)


@pytest.mark.parametrize("name", DRIVEN)
def test_missing_drivers_are_named(name):
    with pytest.raises(gc.FitError, match=r"data\.drivers"):
        model(name).fit(PANEL[0])
    with pytest.raises(gc.FitError, match="'gdp' has no value"):
        model(name).fit(PANEL[0], drivers=DRIVERS).predict(7)


@pytest.mark.parametrize(("a", "noted"), [(0.2, False), (1.5, True)])
def test_gmc1n_says_when_its_trapezoid_rule_runs_high(a, noted):
    D, X = DRIVERS["gdp"].cumsum(), [4.0]
    for k in range(1, 16):
        X.append(((1 - a / 2) * X[-1] + 2 * (D[k] + D[k - 1]) / 2 + 3) / (1 + a / 2))
    x = np.diff(X, prepend=0)
    fit = model("gmc1n").fit(x, drivers=DRIVERS["gdp"])
    assert parameters(fit) == pytest.approx({"a": a, "b": 2, "u": 3})
    assert (fit.fitted[-1] > 1.02 * x[-1]) == any("prefer dgm1n" in note for note in fit.notes) == noted
