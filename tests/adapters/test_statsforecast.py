import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA, long_table

statsforecast = pytest.importorskip("statsforecast")
from statsforecast.models import Naive, RandomWalkWithDrift, SeasonalNaive  # noqa: E402
from statsforecast.utils import ConformalIntervals  # noqa: E402

from greychain.adapters.statsforecast import GreyChain  # noqa: E402

TABLE = long_table(4)


def engine(*models, **keys):
    return statsforecast.StatsForecast(list(models), freq=1, **keys)


@pytest.mark.parametrize("model", ["auto", "gm_fourier_markov", {"use": "gm11", "window": 6}])
def test_forecasts_and_intervals_are_those_of_greychain(model):
    theirs = engine(GreyChain(model, alias="m")).forecast(df=TABLE, h=3, level=[95, 80])
    assert list(theirs)[2:] == ["m", "m-lo-95", "m-lo-80", "m-hi-80", "m-hi-95"]
    ours = gc.forecast(TABLE, model, 3).forecast
    assert_allclose(theirs.iloc[:, 2:], ours[["forecast", "lo_95", "lo_80", "hi_80", "hi_95"]])
    fitted = pickle.loads(pickle.dumps(engine(GreyChain(model, alias="m")).fit(TABLE)))
    assert_allclose(fitted.predict(3, level=[80, 95]).iloc[:, 2:], theirs.iloc[:, 2:])


def test_cross_validation_matches_statsforecasts_own_models():
    both = engine(GreyChain("drift"), RandomWalkWithDrift(), GreyChain("seasonal_naive", 4, "s"), SeasonalNaive(4))
    found = both.cross_validation(df=TABLE, h=2, n_windows=3, level=[90], fitted=True)
    assert_allclose(found[["GreyChain", "s"]], found[["RWD", "SeasonalNaive"]])
    assert (found["GreyChain-lo-90"] < found["GreyChain-hi-90"]).all()
    assert_allclose(*both.cross_validation_fitted_values()[["s", "SeasonalNaive"]].to_numpy().T)


def test_fitted_values_and_conformal_intervals_match_too():
    both = engine(GreyChain("naive"), Naive())
    found = both.forecast(df=TABLE, h=2, level=[80], fitted=True, prediction_intervals=ConformalIntervals(2, 2))
    assert_allclose(found.filter(like="GreyChain"), found.filter(like="Naive"))
    fitted = both.forecast_fitted_values().dropna()
    assert_allclose(fitted.filter(like="GreyChain"), fitted.filter(like="Naive"))


def test_exogenous_columns_are_the_drivers():
    gdp = 100 * 1.1 ** np.arange(12) + np.arange(12) % 3
    table = pd.DataFrame({"unique_id": "a", "ds": range(2000, 2012), "y": [*CHINA, np.nan, np.nan], "gdp": gdp})
    past, future = table[:10], table[10:].drop(columns="y")
    expected = gc.forecast(table, "dgm1n", drivers="gdp", levels=[80]).forecast[["forecast", "lo_80", "hi_80"]]
    model = engine(GreyChain("dgm1n", drivers=["gdp"]))
    assert_allclose(model.forecast(df=past, h=2, X_df=future, level=[80]).iloc[:, 2:], expected)
    assert_allclose(model.fit(past).predict(2, future, level=[80]).iloc[:, 2:], expected)
    with pytest.raises(gc.DataError, match="2 names for 1"):
        engine(GreyChain("dgm1n", drivers=["gdp", "price"])).fit(past)


def test_a_series_that_fails_raises_unless_there_is_a_fallback():
    negative = TABLE.assign(y=-TABLE["y"])
    with pytest.raises(gc.FitError, match="negative"):
        engine(GreyChain("gm11")).forecast(df=negative, h=1)
    found = engine(GreyChain("gm11"), fallback_model=Naive()).forecast(df=negative, h=1)
    assert_allclose(found["GreyChain"], negative.groupby("unique_id")["y"].last())
