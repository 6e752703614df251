"""growth_rate, fixed_elasticity, per_driver and logistic, against sums done by hand."""

import numpy as np
import pytest
from pytest import approx

import greychain as gc


def fitted(chain, values, **inputs):
    return gc.Chain.parse(chain).fit(values, **inputs)


def test_growth_rate_compounds_the_average_or_the_given_rate():
    assert fitted("growth_rate", [100, 150, 121]).predict(2) == approx([133.1, 146.41])
    assert fitted({"use": "growth_rate", "rate": -50}, [100]).predict(2) == approx([50, 25])
    assert any("write 5.5" in note for note in fitted({"use": "growth_rate", "rate": 0.055}, [1, 2]).notes)


def test_in_seasonal_data_each_period_grows_on_a_year_before():
    assert fitted("growth_rate", [10, 30, 12, 32], season=2).predict(3) == approx([13.2, 35.2, 14.52])


def test_fixed_elasticity_is_the_ratio_of_the_average_rates():
    drivers = {"unused": [1, 2, 3], "gdp": [100, 130, 144, 158.4, 158.4]}  # 20% a year, then 10% and none
    model = {"use": "fixed_elasticity", "driver": "gdp"}
    assert fitted(model, [100, 104, 121], drivers=drivers).predict(2) == approx([127.05, 127.05])
    assert fitted(model | {"elasticity": 2}, [100, 104, 121], drivers=drivers).predict(1) == approx([145.2])


def test_an_elasticity_from_a_driver_that_hardly_grew_is_warned_of():
    notes = fitted("fixed_elasticity", [100, 110], drivers={"gdp": [100, 101, 106]}).notes
    assert any("seldom lasts" in note for note in notes)


def test_per_driver_forecasts_the_use_per_head():
    chain = {"transforms": [{"use": "per_driver", "driver": "people"}], "base": "drift"}
    assert fitted(chain, [10, 40, 90], drivers={"people": [10, 20, 30, 50, 10]}).predict(2) == approx([200, 50])


@pytest.mark.parametrize("options", [{}, {"ceiling": 500}])
def test_logistic_recovers_its_curve(options):
    curve = 500 / (1 + 9 * np.exp(-0.3 * np.arange(20)))
    assert fitted({"use": "logistic", **options}, curve[:10]).predict(10) == approx(curve[10:], rel=1e-5)


def test_logistic_says_when_it_finds_no_ceiling():
    assert any("no sign of a ceiling" in note for note in fitted("logistic", 1.1 ** np.arange(8)).notes)


@pytest.mark.parametrize(
    ("chain", "values", "message"),
    [
        ("growth_rate", [0, 1, 2], "positive values at both ends"),
        ("fixed_elasticity", [1, 2, 3], "did not grow"),
        ({"use": "fixed_elasticity", "driver": "gpd"}, [1, 2, 3], "no driver 'gpd'"),
        ({"transforms": [{"use": "per_driver", "driver": "change"}], "base": "naive"}, [1, 2, 3], "above zero"),
        ({"use": "logistic", "ceiling": 3}, [1, 2, 3], "already reaches the ceiling"),
    ],
)
def test_what_cannot_be_done_is_said(chain, values, message):
    with pytest.raises(gc.FitError, match=message):
        fitted(chain, values, drivers={"gdp": [5, 6, 5, 6], "change": [1, 0, 1, 1]}).predict(1)
