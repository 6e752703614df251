"""Rolling a chain, copying it with other options, `auto` in any stage, and a chain under `per_series`."""

from typing import Annotated

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from greychain.config.load import load_experiment
from greychain.testing import assert_conforms
from support import CHINA, COUNTY, growing

MARKOV = {"transforms": ["log"], "base": "gm11", "correctors": ["fourier", "markov"]}


@pytest.mark.parametrize("chain", [{"use": "dgm11", "window": 6}, MARKOV, {"use": "theta"}])
def test_metabolic_refits_on_the_chains_own_forecasts(chain):
    plain, values = gc.Chain.parse(chain), COUNTY[-chain.get("window", 16) :]
    steps = []
    for _ in range(4):
        steps.append(plain.fit(values).predict(1).item())
        values = [*values[1:], steps[-1]]
    fit = gc.Chain.parse({**chain, "metabolic": True}).fit(COUNTY)
    assert_allclose(fit.predict(4), steps, rtol=1e-12)
    assert_array_equal(fit.fitted, plain.fit(COUNTY).fitted)


def test_metabolic_keeps_the_drivers_in_step():
    gdp, values = growing(1, 13)[0], list(CHINA)
    for k in range(3):
        values.append(gc.Chain.parse("dgm1n").fit(values[k:], drivers={"gdp": gdp[k:]}).predict(1).item())
    rolled = gc.Chain.parse({"use": "dgm1n", "metabolic": True}).fit(CHINA, drivers={"gdp": gdp})
    assert_allclose(rolled.predict(3), values[10:], rtol=1e-12)


def models(model, *overrides):
    return load_experiment({"models": {"m": model}}, overrides, needs_data=False).models


@pytest.mark.parametrize(("base", "on_chain"), [("gm11", False), ("gm_markov", False), ("dgm11", True)])
def test_setting_metabolic_reaches_a_base_models_own_option_first(base, on_chain):
    chain = models({"base": base, "transforms": ["log"]}, "models.m.metabolic=true")["m"]
    assert chain.metabolic == on_chain
    assert any(getattr(stage, "metabolic", False) for stage in chain.stages()) != on_chain
    assert chain.with_options(metabolic=False) == gc.Chain.parse({"base": base, "transforms": ["log"]})


def test_a_copy_a_set_and_a_grid_take_a_correctors_name():
    chain = gc.Chain.parse(MARKOV)
    wanted = gc.Chain.parse({**MARKOV, "correctors": ["fourier", {"use": "markov", "lags": 4}]})
    assert chain.with_options({"correctors.markov.lags": 4}) == wanted != chain
    assert models(MARKOV, "models.m.correctors.markov.lags=4") == {"m": wanted}
    grid = {**MARKOV, "grid": {"correctors.markov.lags": [2, 4]}}
    assert models(grid)["m[lags=4]"] == wanted
    assert models(grid, "models.m.correctors.1.lags=4") == {"m": wanted}


def test_a_stage_is_chosen_before_its_options():
    chain = gc.Chain.parse("gm11").with_options({"accumulation.order": 0.5, "accumulation": "fractional"})
    assert chain.base.accumulation.order == 0.5


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("correctors.markov.lags", 0, "correctors.1.lags: should be at least 1"),
        ("correctors.markof.lags", 1, "named fourier, markov, damp, damp"),
        ("correctors.damp.factor", 1, "more than once: give its number, 2 or 3"),
        ("backgrond", 1, "Did you mean 'background'"),
    ],
)
def test_a_copy_is_validated(path, value, message):
    chain = gc.Chain.parse({"base": "gm11", "correctors": ["fourier", "markov", "damp", "damp"]})
    with pytest.raises(gc.ConfigError, match=message):
        chain.with_options({path: value})


class Growth(gc.Model):
    """The value `lag` points earlier, grown at a rate."""

    name = "growth"
    rate: Annotated[float, gc.Auto(0, 0.2)] | None = 0.0
    lag: Annotated[int, gc.Auto(1, 4)] = 1

    @gc.per_series
    def fit(self, history):
        x = history.values
        fitted = np.append(np.full(self.lag, np.nan), x[: -self.lag] * (1 + self.rate))
        return gc.Fit(fitted, lambda horizon: np.resize(x[-self.lag :], horizon) * (1 + self.rate), skip=self.lag)


class Raise(gc.Corrector):
    """Adds a share of the baseline."""

    name = "raise"
    share: Annotated[float, gc.Auto(0, 0.2)] = "auto"

    def correct(self, baseline):
        return gc.Fit(baseline.fitted * self.share, lambda horizon: baseline.predict(horizon) * self.share)


class Power(gc.Transform):
    """A power of the series."""

    name = "power"
    exponent: Annotated[float, gc.Auto(0.1, 1.1)] = "auto"

    def transform(self, history):
        return gc.Transformed(history.values**self.exponent, lambda path: path ** (1 / self.exponent))


def test_auto_works_in_a_model_a_corrector_and_a_transform():
    k = np.arange(1.0, 11)
    geometric = 100 * np.array([[1.03], [1.12]]) ** k
    found = gc.Chain(base=Growth(rate="auto")).fit(geometric).details
    assert [one["base"]["tuned"] for one in found] == [{"rate": 0.03}, {"rate": 0.12}]
    found = gc.Chain(base=Growth(), correctors=[Raise()], window=6).fit(geometric).details
    assert [one["correctors"][0]["tuned"] for one in found] == [{"share": 0.03}, {"share": 0.12}]
    found = gc.Chain(transforms=[Power()], base="drift").fit([k**2, k**4]).details
    assert [one["transforms"][0]["tuned"] for one in found] == [{"exponent": 0.5}, {"exponent": 0.25}]
    assert_conforms(Raise)


def test_a_whole_number_is_tuned_for_each_series_of_a_batch():
    fit = gc.Chain(base=Growth(lag="auto")).fit([[1, 5, 9] * 4, [2, 7, 3, 8] * 3])
    assert [one["base"]["tuned"] for one in fit.details] == [{"lag": 3}, {"lag": 4}]
    assert fit.predict(2).tolist() == [[1, 5], [2, 7]]


def test_a_stage_that_is_not_registered_can_be_copied():
    assert gc.Chain(base=Growth(lag=2)).with_options(rate=0.1).base == Growth(lag=2, rate=0.1)


@pytest.mark.usefixtures("own_registry")
def test_a_metric_refuses_auto():
    @gc.register
    class Scaled(gc.Metric):
        name = "scaled"
        power: Annotated[float, gc.Auto(1, 2)] = 1.0

        def score(self, comparison): ...

    with pytest.raises(gc.ConfigError, match=r"power: `auto` .* give a number"):
        gc.Metric.parse({"use": "scaled", "power": "auto"})


class Wrapper(gc.Model):
    name = "wrapper"
    inner: gc.Chain
    applies: bool

    @gc.per_series
    def fit(self, history):
        if self.applies:
            return self.inner.apply(history)
        fit = self.inner.fit(history)
        return gc.Fit(fit.fitted, fit.predict, fit.details, fit.skip)


@pytest.mark.parametrize("applies", [False, True])
def test_a_chain_takes_one_series_under_per_series(applies):
    values, inner, drivers = growing(3, 10), gc.Chain.parse("dgm1n"), {"gdp": growing(3, 12, seed=1)}
    values[1, 4] = -1
    wrapped = gc.Chain(base=Wrapper(inner=inner, applies=applies)).fit(values, drivers=drivers)
    plain = inner.fit(values, drivers=drivers)
    assert_array_equal(wrapped.predict(2), plain.predict(2))
    assert wrapped.failures == plain.failures != {}
    assert wrapped.details[2]["base"]["base"] == plain.details[2]["base"]
