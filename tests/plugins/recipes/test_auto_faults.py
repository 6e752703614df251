"""Faults in the data that `auto` must name, and must not turn into a wrong number."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA, CONFIGS, growing

NO_TESTS = {"levels": [], "overrides": {"backtest.origins": 0}}
GENERATION = pd.read_csv(CONFIGS / "us_generation_monthly.csv").iloc[:, -2:].set_axis(["ds", "y"], axis=1)


@pytest.mark.parametrize(
    "model", ["auto", {"transforms": ["seasonal", {"use": "outliers", "lasting": 3}], "base": "holt"}]
)
@pytest.mark.parametrize(
    ("length", "month", "factor"),
    [(30, "2011-07", 10), (30, "2012-07", 10), (30, "2012-10", 0.1), (30, "2012-02", 2), (24, "2011-07", 10),
     (18, "2012-08", 10), (48, "2011-07", 10), (30, "2013-06", 10)],
)  # fmt: skip
def test_an_odd_month_is_named_and_does_not_become_the_season(model, length, month, factor):
    clean = GENERATION.tail(length)
    typed = clean.assign(y=np.where(clean["ds"] == month, factor, 1) * clean["y"])
    expected, found = (gc.forecast(table, model, **NO_TESTS) for table in (clean, typed))
    assert_allclose(found.forecast["forecast"], expected.forecast["forecast"], rtol=0.15)
    assert [note[-8:-1] for note in found.notes if "seasonal pattern: check" in note] == [month]
    assert not any("check it" in note for note in expected.notes)


@pytest.mark.parametrize("last", [11_000, 22_000, 34_000, 460_000])
def test_a_newest_value_that_jumps_is_named_with_its_likely_causes(last):
    notes = gc.forecast([*CHINA, 41_934, last], start=2000, **NO_TESTS).notes
    assert any("(2011)" in note and "part of the period" in note for note in notes)


def test_a_panels_odd_periods_share_one_line():
    values = growing(6, 12)
    values[:, -1] *= 0.2
    table = pd.DataFrame([(f"s{i}", 2000 + i + t, y) for i, row in enumerate(values) for t, y in enumerate(row)])
    [note] = [
        n for n in gc.forecast(table.set_axis(["unique_id", "ds", "y"], axis=1), **NO_TESTS).notes if "part of" in n
    ]
    assert note.endswith("(s0 2011, s1 2012, s2 2013 and 3 more)")


@pytest.mark.parametrize("unit", [1, 1e6])
def test_rounded_data_keep_their_growth(unit):
    rounded = unit * np.array([1.2, 1.2, 1.3, 1.3, 1.3, 1.4, 1.4, 1.4, 1.5, 1.5, 1.5, 1.6])
    # Unrounded, it rises by about 0.034 a year and stands at 1.57, which gives 1.74 in five years.
    assert gc.Chain.parse("auto").fit(rounded).predict(5)[-1] == pytest.approx(1.74 * unit, rel=0.04)


@pytest.mark.parametrize("model", ["auto", "drift"])
def test_intervals_are_not_fitted_on_filled_gaps(model):
    x = growing(1500, 21, seed=1)
    past = np.where((np.arange(16) >= 9) & (np.arange(16) < 15), np.nan, x[:, :16])
    table = pd.DataFrame({"unique_id": np.repeat([f"s{i:04}" for i in range(1500)], 16), "y": past.ravel()})
    table["ds"] = np.tile(np.arange(2000, 2016), 1500)
    found = gc.forecast(table, model, gaps="interpolate", overrides={"backtest.origins": 0}).forecast
    actual = x[:, 16:].ravel()
    assert 0.74 < ((found["lo_80"] <= actual) & (actual <= found["hi_80"])).mean() < 0.92
    assert 0.9 < ((found["lo_95"] <= actual) & (actual <= found["hi_95"])).mean() < 0.995


def test_non_negative_holds_the_markov_state_too():
    falling = [50, 44, 29, 24, 9, 5, 1]
    free, held = (
        gc.Chain.parse({"base": "drift", "correctors": ["markov", *more]}).fit(falling).state_interval(3)
        for more in ([], ["non_negative"])
    )
    assert (free[0] < 0).any()
    assert_allclose(held, np.maximum(free, 0), atol=1e-12)
