"""The newer grey methods: the reference cases, and other data and options against the equations written out."""

import json
import re

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import greychain as gc
from plugins.family_data import CHINA, DRIVERS, PANEL, history_of, model, parameters, path
from support import ROOT

REFERENCE = json.loads((ROOT / "tests/plugins/reference_methods.json").read_text(encoding="utf-8"))
QUARTERS = np.array(REFERENCE["series"]["quarterly"]["values"])
MANUAL = (ROOT / "docs/grey-methods.md").read_text(encoding="utf-8")
LINES = re.findall(r"^\|.*\|.*\| `(.+)` \|$", MANUAL, re.MULTILINE)

X = CHINA.cumsum()
Z, K = (X[1:] + X[:-1]) / 2, np.arange(2.0, 11)


def regress(target, *columns):
    design = np.column_stack(np.broadcast_arrays(*columns))
    scale = np.abs(design).max(axis=0)
    return np.linalg.lstsq(design / scale, target)[0] / scale


def steps_of(slope, start, points=13):
    """The first variable's x, by numerical integration from t = 1."""
    solved = solve_ivp(slope, (1, points), np.ravel(start), "DOP853", np.arange(1, points + 1), rtol=1e-12, atol=1e-12)
    return np.diff(solved.y[0], prepend=0)


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: str(case["chain"]))
def test_a_reference_case(case):
    fit = gc.Chain.parse(case["chain"]).fit(**REFERENCE["series"][case["series"]], drivers=case.get("drivers"))
    assert_allclose(fit.predict(len(case["forecast"])), case["forecast"], rtol=1e-7)
    if "fitted" in case:
        assert_allclose(fit.fitted, case["fitted"], rtol=1e-7)


def test_the_manual_lists_the_acronyms():
    assert len(LINES) > 30


@pytest.mark.parametrize("line", LINES)
def test_a_line_of_the_manual_forecasts(line):
    x, season = (QUARTERS, 4) if re.search("sgm|dggm|dgsm|season", line) else (CHINA, 1)
    gdp = np.resize(DRIVERS["gdp"], len(x) + 1)
    forecast = gc.Chain.parse(yaml.safe_load(line)).fit(x, season=season, drivers={"gdp": gdp}).predict(1)
    assert 0.6 < forecast[0] / x[-1] < 1.6


@pytest.mark.parametrize("length", [17, 18, 23])
@pytest.mark.parametrize("m", [3, 4])
def test_the_seasonal_models_take_part_of_a_year(length, m):
    x, season = QUARTERS[:length], np.arange(length + 6) % m
    f = np.array([x[j::m].mean() for j in range(m)])[season] / x.mean()
    assert_allclose(path(model("sgm11").fit(x, season=m), 6), path(model("gm11").fit(x / f[:length]), 6) * f)

    grouped = path(model("dggm11").fit(x, season=m), 6)
    for j in range(m):
        assert_allclose(grouped[j::m], path(model("gm11").fit(x[j::m]))[: len(grouped[j::m])])

    eta, *sigma = regress(x.cumsum()[1:], x.cumsum()[:-1], *(season[1:length] == j for j in range(m)))
    expected = [x[0]]
    for j in season[1:]:
        expected.append(eta * expected[-1] + sigma[j])
    assert_allclose(path(model("dgsm11").fit(x, season=m), 6), np.diff(expected, prepend=0))


def test_a_transform_beside_sgm11_keeps_its_factors():
    x = QUARTERS - 160_000
    assert "shift" in model("sgm11").fit(np.array([x, QUARTERS]), season=4).failures[0]
    shifted = model("sgm11", transforms=[{"use": "shift", "by": 160_000}]).fit(x, season=4)
    assert_allclose(path(shifted) + 160_000, path(model("sgm11").fit(QUARTERS, season=4)))


def test_each_season_holds_any_chain_with_its_drivers_and_states():
    chain = {"window": 6, "base": "dgm1n", "correctors": [{"use": "markov", "lags": 1}]}
    gdp = np.random.default_rng(0).uniform(1, 1.2, 32) * np.arange(20, 52)
    fit = model("each_season", model=chain).fit(QUARTERS[:27], season=4, drivers={"gdp": gdp})
    last = gc.Chain.parse(chain).fit(QUARTERS[3:27:4], drivers={"gdp": gdp[3::4]})
    assert_array_equal(fit.predict(5)[::4], last.predict(2))
    assert_array_equal(np.array(fit.state_interval(5))[:, ::4], last.state_interval(2))
    assert fit.skip == 7


def test_a_season_keeps_its_own_chain_wherever_the_window_starts():
    forecast = model("each_season", seasons={2: "naive"}, window=21).fit(QUARTERS, season=4).predict(4)
    assert (forecast == QUARTERS[-4:]).tolist() == [False, True, False, False]


def test_a_season_that_is_too_short_is_named_as_the_cause():
    with pytest.raises(gc.FitError, match="one season's 3 points: gm11 needs at least 4"):
        model("dggm11").fit(QUARTERS[:15], season=4)


@pytest.mark.parametrize("growth", [0.3, 1, 1.05, 3])
def test_ugm11_fits_a_geometric_series_exactly(growth):
    x = 7 * growth ** np.arange(9.0)
    assert_allclose(path(model("ugm11").fit(x[:6])), x, rtol=1e-9)


@pytest.mark.parametrize(
    ("use", "order", "expected"),
    [
        ("conformable", 1, [2, 5, 10]),
        ("conformable", 1.5, [2, 4 + 3 / 2**0.5, 6 + 6 / 2**0.5 + 5 / 3**0.5]),
        ("conformable", 3, [2, 9, 26]),
        ("hausdorff", 2, [2, 11, 36]),
        ("damping", 0.5, [2, 8, 28]),
        ("fractional", -1, [2, 1, 2]),
        ("fractional", -0.5, [2, 2, 3.25]),
    ],
)
def test_an_accumulation_gives_its_sums_and_restores_them(use, order, expected):
    accumulation = gc.Accumulation.parse({"use": use, "order": order})
    assert_allclose(accumulation.accumulate(history_of([2, 3, 5]))[0], expected)
    assert_allclose(accumulation.restore(history_of(expected))[0], [2, 3, 5])


@pytest.mark.parametrize("exponents", [[0], [0.3, 0], [0, -1], [3, 2, 1, 0]], ids=str)
def test_time_power_solves_its_differential_equation(exponents):
    a, *b = regress(CHINA[1:], -Z, *(K**e for e in exponents))
    expected = steps_of(lambda t, X: np.dot(b, t ** np.array(exponents, dtype=float)) - a * X, CHINA[0])
    assert_allclose(path(model("time_power", exponents=exponents).fit(CHINA)), expected, rtol=1e-7)


@pytest.mark.parametrize("trend", [False, True])
def test_mgm1m_solves_its_system_without_future_drivers(trend):
    x = PANEL[:3]
    z = x.cumsum(axis=1)[:, 1:] - x[:, 1:] / 2
    rows = np.array([regress(one[1:], *z, 1.0, *[K] * trend) for one in x])
    expected = steps_of(lambda t, X: rows @ [*X, 1, *[t] * trend], x[:, 0])
    result = gc.Chain.parse({"use": "mgm1m", "trend": trend}).fit(x[0], drivers={"one": x[1], "two": x[2]})
    assert_allclose(path(result), expected, rtol=1e-7)


def test_riccati_follows_complex_roots_up_to_their_pole():
    x = np.array([10, 8, 7, 6.5, 6.6, 7.2, 8.5, 10.5])
    fit = model("riccati").fit(x)
    a, b, c = (parameters(fit)[name] for name in "abc")
    assert a * a < 4 * b * c
    assert_allclose(path(fit), steps_of(lambda t, X: b * X * X - a * X + c, x[0], 11), rtol=1e-8)
    with pytest.raises(gc.FitError, match="pole"):
        fit.predict(40)


def test_kgm1n_solves_its_system_with_two_drivers():
    x, drivers = PANEL[0] / 100, {name: column[:13] for name, column in DRIVERS.items()}
    D, z = np.cumsum(list(drivers.values()), axis=1).T[1:], x.cumsum()[1:] - x[1:] / 2
    kernel = np.exp(-np.square(D[:, None] - D[:9]).sum(axis=2) / (2 * 6**2))
    system = np.block([[0, np.ones(9)], [np.ones((9, 1)), np.outer(z, z) + kernel[:9] + np.eye(9) / 50]])
    u, *multipliers = np.linalg.solve(system, [0, *x[1:]])
    a, expected = -z @ multipliers, [x[0]]
    for F in kernel @ multipliers + u:
        expected.append(((1 - a / 2) * expected[-1] + F) / (1 + a / 2))
    fit = model("kgm1n", sigma=6, gamma=50, sign=1).fit(x, drivers=drivers)
    assert_allclose(path(fit), np.diff(expected, prepend=0), rtol=1e-9)


@pytest.mark.parametrize("period", [2, 4, 6.5])
def test_trigonometric_recovers_a_line_and_a_wave(period):
    j = np.arange(14)
    x = 5 + 0.3 * j + 2 * np.cos(2 * np.pi * j / period + 1)
    chain = gc.Chain.parse({"base": "zero", "correctors": [{"use": "trigonometric", "period": period}]})
    assert_allclose(path(chain.fit(x[:11])), x)


@pytest.mark.parametrize("name", ["sgm11", "dgsm11", "dggm11"])
def test_a_seasonal_model_that_is_given_no_season_says_so(name):
    assert any("`data.season`" in note for note in gc.Chain.parse(name).fit(QUARTERS).notes)
    assert not gc.Chain.parse(name).fit(QUARTERS, season=4).notes
