import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA, CONFIGS

pytest.importorskip("sktime")
from sktime.utils.estimator_checks import check_estimator

from greychain.adapters.sktime import GreyChainForecaster

YEARS = pd.period_range("2000", periods=12, freq="Y")
USE = pd.Series(CHINA, YEARS[:10], dtype=float)


def test_it_passes_sktimes_own_checks():
    results = check_estimator(GreyChainForecaster, raise_exceptions=False, verbose=False)
    assert len(results) > 100
    assert {name: result for name, result in results.items() if result != "PASSED"} == {}


def test_monthly_forecasts_and_intervals_are_those_of_greychain():
    values = pd.read_csv(CONFIGS / "us_generation_monthly.csv").iloc[-50:, -1].to_numpy()
    y = pd.Series(values, pd.period_range("2009-05", periods=50, freq="M"))
    expected = gc.forecast(y, horizon=5).forecast.iloc[[1, 4]]
    fitted = GreyChainForecaster().fit(y)
    assert_allclose(fitted.predict([2, 5]), expected["forecast"])
    assert_allclose(
        fitted.predict_interval([2, 5], coverage=[0.95, 0.8]), expected[["lo_95", "hi_95", "lo_80", "hi_80"]]
    )


def test_steps_inside_the_data_are_fitted_values():
    fit = gc.Chain.parse({"use": "gm11", "window": 6}).fit(CHINA)
    found = GreyChainForecaster("gm11", options={"window": 6}).fit(USE).predict([-12, -1, 0, 1])
    assert_allclose(found, [np.nan, *fit.fitted[-2:], *fit.predict(1)])


def test_an_update_refits_only_when_asked():
    for refit, expected in ((True, (CHINA, 1)), (False, (CHINA[:8], 3))):
        found = GreyChainForecaster("gm11").fit(USE[:8]).update(USE[8:], update_params=refit).predict(1)
        assert found.to_dict() == {
            YEARS[10]: pytest.approx(gc.Chain.parse("gm11").fit(expected[0]).predict(expected[1])[-1])
        }


def test_x_holds_the_drivers():
    drivers = pd.DataFrame({"gdp": 100 * 1.1 ** np.arange(12) + np.arange(12) % 3}, YEARS)
    fitted = GreyChainForecaster("dgm1n").fit(USE, drivers[:10])
    assert_allclose(
        fitted.predict([1, 2], drivers[10:]), gc.Chain.parse("dgm1n").fit(CHINA, drivers=drivers).predict(2)
    )
    with pytest.raises(gc.FitError, match="gdp"):
        fitted.predict([1, 2])
