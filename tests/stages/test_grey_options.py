"""`background` and `initial`, which a grey model gets without asking."""

from typing import ClassVar

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import greychain as gc
from plugins.family_data import CHINA, DRIVERS, PANEL, model, parameters, path


class Textbook(gc.GreyModel):
    """GM(1,1) as a third party might write it."""

    name = "textbook"

    @gc.per_series
    def design(self, s):
        return {"a": -s.z, "b": 1.0}, s.dX

    @gc.per_series
    def response(self, s, p):
        return (s.x[0] - p["b"] / p["a"]) * np.exp(-p["a"] * (s.k - 1)) + p["b"] / p["a"]


def fitted(stage, x=CHINA):
    return gc.Chain(base=stage).fit(x)


@pytest.mark.parametrize("initial", ["first", "last", "least_squares"])
@pytest.mark.parametrize("background", [0.3, "exponential", "auto"])
def test_a_third_partys_model_gets_both(background, initial):
    options = {"background": background, "initial": initial}
    assert_allclose(path(fitted(Textbook(**options), PANEL)), path(model("gm11", **options).fit(PANEL)), rtol=1e-8)


class WithFields(Textbook):
    background: str = "blue"
    initial: float = 2.0

    def design(self, s):
        assert (self.background, self.initial) == ("blue", 2.0)
        return super().design(s)


class Helpers:
    def background(self, s):
        return s.z


class WithMethods(Helpers, Textbook):
    def initial(self, s):
        return s.dX

    def design(self, s):
        return {"a": -self.background(s), "b": 1.0}, self.initial(s)


class WithConstants(Textbook):
    background: ClassVar[float] = 0.1
    initial: ClassVar[str] = "last"


@pytest.mark.parametrize("variant", [WithFields, WithMethods, WithConstants])
def test_a_model_that_has_such_names_keeps_its_own_meaning(variant):
    class Derived(variant):
        pass

    for stage in (variant(), Derived()):
        assert_allclose(path(fitted(stage)), path(model("gm11").fit(CHINA)))
        assert type(stage).parse(stage.to_config()) == stage


@pytest.mark.parametrize("background", [0.3, "auto"])
def test_a_background_that_would_do_nothing_is_refused(background):
    class Discrete(Textbook):
        def design(self, s):
            return {"a": -s.X[:, :-1], "b": 1.0}, s.dX

    with pytest.raises(gc.ConfigError, match="no effect on textbook"):
        fitted(Discrete(background=background))
    with pytest.raises(gc.ConfigError, match="unknown key"):
        model("dgm11", background=background)


def test_the_exponential_background_integrates_each_step_even_a_flat_one():
    x = np.array([5, 6, 6, 6.001, 9, 4, 4.1])
    z = []
    for before, now, X in zip(x, x[1:], x.cumsum(), strict=False):
        L = np.log(now / before)
        z.append(X + now * quad(lambda u, L=L: np.expm1(L * u) / np.expm1(L) if L else u, 0, 1)[0])
    slope, b = np.polyfit(z, x[1:], 1)
    assert parameters(model("gm11", background="exponential").fit(x)) == pytest.approx({"a": -slope, "b": b}, rel=1e-10)


@pytest.mark.parametrize(
    "name", ["dgm11", "ngm11kc", "ngbm11", "riccati", "time_power", "gmc1n", "mgm1m", "gm11_uneven"]
)
def test_last_goes_through_the_newest_accumulated_value(name):
    fit = model(name, initial="last").fit(CHINA, drivers={"gdp": DRIVERS["gdp"]})
    assert fit.fitted[0] == CHINA[0] != (start := fit.details["base"]["initial_value"])
    assert start + fit.fitted[1:].sum() == pytest.approx(CHINA.sum(), rel=1e-11)


@pytest.mark.parametrize("growth", [-0.9, -0.05, 1e-6, 0.1, 1.2])
@pytest.mark.parametrize("name", ["gm11", "ugm11", "dgm11"])
def test_least_squares_fits_an_exponentials_constant_to_every_point(name, growth):
    k = np.arange(1, 11)
    x = np.exp(growth * k[:7]) * [9, 10, 11, 9, 9, 11, 10]
    first = model(name).fit(x).fitted
    curve = (first[2] / first[1]) ** k
    expected = curve * (x @ curve[:7]) / (curve[:7] @ curve[:7])
    assert_allclose(path(model(name, initial="least_squares").fit(x)), [x[0], *expected[1:]], rtol=1e-7)


def test_a_nonlinear_curve_gets_its_start_too():
    a, b = (parameters(model("verhulst").fit(CHINA))[name] for name in "ab")

    def curve(start):
        return (a * start / (b * start + (a - b * start) * np.exp(a * np.arange(10))))[1:]

    best = minimize_scalar(lambda start: np.square(curve(start) - CHINA[1:]).sum(), (12e3, 14e3), tol=1e-12).x
    assert_allclose(model("verhulst", initial="least_squares").fit(CHINA).fitted[1:], curve(best), rtol=1e-7)
    assert model("verhulst", initial="last").fit(CHINA).fitted[-1] == pytest.approx(CHINA[-1], rel=1e-12)


def test_a_newest_point_beyond_every_curve_fails_its_own_series():
    above_the_ceiling = [10, 40, 80, 95, 99, 100, 100, 99, 98, 103]
    fit = model("verhulst", initial="last").fit(np.array([CHINA, above_the_ceiling]))
    assert list(fit.failures) == [1]
    assert "initial: first" in fit.failures[1]
    assert_array_equal(fit.fitted[0], model("verhulst", initial="last").fit(CHINA).fitted)


def test_a_start_beside_a_pole_is_found():
    x = np.array([98.5, 92, 90, 95, 88, 93, 96, 94, 101, 108, 117, 135.6])
    assert model("verhulst", initial="last").fit(x).fitted[-1] == pytest.approx(x[-1], rel=1e-9)


def test_a_start_that_rounding_would_decide_is_refused():
    x = np.exp(0.5 * np.arange(70)) * np.resize([1, 1.1], 70)
    with pytest.raises(gc.FitError, match="shorter `window`"):
        model("gm11", initial="least_squares").fit(x)


def test_a_curve_that_ignores_its_start_says_so():
    class Pinned(Textbook):
        def response(self, s, p):
            return s.X[:, -1:] + p["b"] * (s.k - s.history.length)

    assert any("changes nothing" in note for note in fitted(Pinned(initial="least_squares")).notes)


@pytest.mark.parametrize("seed", [0, 9, 15, 16, 26])
def test_a_best_start_far_from_the_first_point_is_found_or_refused(seed):
    k = np.arange(1.0, 31)
    x = 10 ** (k / 2) * np.exp(np.random.default_rng(seed).normal(0, 0.5, 30))
    curve = np.exp(-parameters(model("gm11").fit(x))["a"] * (k - 30))
    fit = model("gm11", initial="least_squares").fit(x[None])
    if fit.failures:
        assert "shorter `window`" in fit.failures[0]
    else:
        assert_allclose(fit.fitted[0, 1:], (curve * (x @ curve) / (curve @ curve))[1:], rtol=1e-5)
