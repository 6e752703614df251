import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import greychain as gc
from support import CHINA, growing


@pytest.mark.parametrize(
    ("chain", "values", "message"),
    [
        ("gm11", [1, 2, 3], "at least 4 points and has 3"),
        ("arima", [1, 2, 3], "at least 5 points"),
        ("wavelet_markov", CHINA, "at least 16 points and has 10"),
        ("gm11", [1, 2, np.nan, 4, 5], "value 3 is missing"),
        ("gm11", [1, 2, 3, np.inf, 5], "value 4 is missing or infinite"),
        ("gm11", [1, -2, 3, 4], r"transforms: \[shift\]"),
        ("verhulst", [0, 2, 3, 4], r"transforms: \[shift\]"),
        ("verhulst", [10, 11, 12.5, 15, 20], "pole"),
        ("verhulst", np.multiply(CHINA, 1e-100), "undefined"),
        ("gm11", [1, 10, 100, 1000], "overflow"),
    ],
)
def test_a_lone_series_that_fails_raises_with_the_cause(chain, values, message):
    with pytest.raises(gc.FitError, match=message):
        gc.Chain.parse(chain).fit(values).predict(1000)


def test_a_pole_fails_only_the_horizons_that_reach_it():
    fit = gc.Chain.parse("verhulst").fit([10, 11, 12.5, 15, 20])
    with pytest.raises(gc.FitError, match="pole"):
        fit.predict(20)
    assert fit.predict(1) > 20


@pytest.mark.parametrize("chain", ["gm_fourier_markov", "verhulst_l1", "gm_markov"])
def test_in_a_batch_a_failure_is_that_series_own(chain):
    values = growing(5, 10)
    good = gc.Chain.parse(chain).fit(values[[0, 2, 4]]).predict(3)
    values[1, 4], values[3, 2] = np.nan, -1
    fit = gc.Chain.parse(chain).fit(values)
    assert_array_equal(fit.predict(3)[[0, 2, 4]], good)
    assert np.isnan(fit.predict(3)[[1, 3]]).all()
    assert list(fit.failures) == [1, 3]


def test_a_stage_that_raises_fails_only_the_series_that_caused_it():
    class Touchy(gc.Model):
        name = "touchy"

        def fit(self, history):
            if (history.values > 1000).any():
                raise ZeroDivisionError("too big")
            return gc.Fit(history.values, lambda horizon: history.values[:, -1:].repeat(horizon, axis=1))

    fit = gc.Chain(base=Touchy()).fit([[1, 2], [3, 5000], [5, 6]])
    assert_array_equal(fit.predict(1)[:, 0], [2, np.nan, 6])
    assert list(fit.failures) == [1]
    assert fit.failures[1].startswith("ZeroDivisionError: too big (test_failures.py, line ")


def test_a_forecast_that_turns_negative_and_explodes_carries_notes():
    result = gc.forecast([1, 1, 1, 1, 30], "gm11", horizon=1)
    assert result.forecast["forecast"].item() == pytest.approx(-4392, abs=0.5)
    assert any("turns negative" in note for note in result.notes)
    assert any("explodes" in note for note in result.notes)


def test_a_forecast_that_collapses_carries_a_note():
    assert any("collapses" in note for note in gc.forecast([100, 90, 80, 70, 60], "drift", horizon=6).notes)


def test_steady_growth_carries_no_note():
    fit = gc.Chain.parse("gm_fourier_markov").fit(CHINA)
    fit.predict(10)
    assert fit.notes == {}


@pytest.mark.parametrize(
    ("components", "message"),
    [
        ({"all": ["a2", "d2"]}, "'d1' is in no component"),
        ({"one": ["a2", "d2"], "other": ["d2", "d1"]}, "'d2' is taken 2 times"),
        ({"all": ["a2", "d2", "d1", "d3"]}, "there is no band 'd3'"),
    ],
)
def test_every_band_belongs_to_exactly_one_component(components, message):
    chains = {name: {"bands": bands, "base": "naive"} for name, bands in components.items()}
    with pytest.raises(gc.ConfigError, match=message):
        gc.Chain.parse({"use": "decompose", "decomposer": {"use": "wavelet", "level": 2}, "components": chains})


@pytest.mark.parametrize(
    "index", [range(2009, 1999, -1), [*range(2000, 2009), 2015], pd.date_range("2020", periods=10, freq="MS")[::-1]]
)
def test_a_series_whose_dates_contradict_its_order_is_refused(index):
    with pytest.raises(gc.DataError, match="index says otherwise"):
        gc.Chain.parse("gm11").fit(pd.Series(CHINA, index=index))


def test_row_numbers_left_by_sorting_are_no_dates():
    fit = gc.Chain.parse("gm11").fit(pd.Series(CHINA, index=range(9, -1, -1)))
    assert fit.predict(1) == pytest.approx(43523.7936)


def test_a_column_is_not_taken_for_many_series():
    with pytest.raises(gc.DataError, match="ravel"):
        gc.Chain.parse("gm11").fit(np.array(CHINA)[:, None])
