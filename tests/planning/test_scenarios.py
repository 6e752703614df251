import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import greychain as gc
from plans import annual, column, monthly, planned, warnings_of

DATA = annual(use=[80, 84, 91, 95, 100], gdp=[160, 170, 181, 190, 200], people=[10, 10.1, 10.2, 10.4, 10.5])
HALF = {"use": "fixed_elasticity", "elasticity": 0.5}
CASES = {"middle": {"growth": {"gdp": 10}}, "high": {"growth": {"gdp": {2025: 20, 2027: 0}}}}


def run(scenarios, model=HALF, data=DATA, horizon=3, drivers="gdp", **keys):
    return planned(data, {"scenarios": scenarios}, model, horizon, value="use", drivers=drivers, **keys)


def test_each_rate_holds_from_its_year_on():
    table = run(CASES).forecast
    assert list(table)[:5] == ["series", "model", "scenario", "period", "forecast"]
    assert column(table, "forecast", scenario="middle") == approx([105, 110.25, 115.7625])
    assert column(table, "forecast", scenario="high") == approx([110, 121, 121])
    assert (table["hi_80"] - table["forecast"])[3:].tolist() == approx(
        (table["hi_80"] - table["forecast"])[:3].tolist()
    )


@pytest.mark.parametrize("model", ["auto", "dgm1n"])
def test_a_scenario_is_the_file_compounded_by_hand(model):
    by_hand = annual(use=[*DATA["use"], None, None, None], gdp=[*DATA["gdp"], 240, 288, 288])
    expected = gc.forecast(by_hand, model, value="use", drivers="gdp").forecast["forecast"].tolist()
    assert column(run(CASES, model).forecast, "forecast", scenario="high") == approx(expected)


def test_a_driver_may_be_spelt_as_in_the_data_keys():
    result = run(CASES, data=DATA.rename(columns={"gdp": "GDP"}))
    assert result.forecast["forecast"][0] == approx(105)


def test_growth_runs_from_a_drivers_last_value_though_that_is_a_year_old():
    late = DATA.assign(gdp=[160, 170, 181, 200, None])
    model = {"transforms": ["per_driver"], "base": "naive"}
    result = run({"a": {"growth": {"gdp": 10}}}, model, late, 1)
    assert column(result.forecast, "forecast") == approx([100 / 220 * 242])
    assert "2024" not in result.backtest["period"].tolist()


def test_where_a_scenario_is_silent_the_data_speak_and_then_the_main_scenario():
    data = annual(use=[*DATA["use"], None], gdp=[*DATA["gdp"], 208])
    result = run({"a": {"growth": {"gdp": 10}}, "b": {"growth": {"gdp": {2027: 20}}}}, data=data)
    assert column(result.forecast, "forecast", scenario="a")[0] == approx(105)
    assert column(result.forecast, "forecast", scenario="b") == approx([102, 107.1, 117.81])
    assert any("takes the place of the future values" in note for note in result.notes)


def test_a_monthly_driver_grows_by_the_year_and_keeps_its_season():
    model, growth = {"transforms": ["per_driver"], "base": "naive"}, {"a": {"growth": {"gdp": 10}}}
    smooth = 100 * 1.003 ** np.arange(36)
    ahead = run(growth, model, monthly(use=smooth, gdp=smooth), 12).forecast["forecast"]
    assert ahead.tolist() == approx(smooth[-1] * 1.1 ** (np.arange(1, 13) / 12))
    seasonal = smooth * np.tile([1, 0.7, 1, 1, 1, 1.1, 1.2, 1.2, 1, 1, 1, 1.3], 3)
    ahead = run(growth, model, monthly(use=seasonal, gdp=seasonal), 12).forecast["forecast"]
    assert ahead.tolist() == approx(1.1 * seasonal[-12:])


def test_a_percentile_is_a_point_of_the_main_distribution_whatever_the_levels():
    cases = {"mid": {}, "low": {"percentile": 10}, "high": {"percentile": 97.5}}
    plain = gc.forecast(DATA, "drift", 3, value="use").forecast
    table = run(cases, "drift", levels=[]).forecast
    assert column(table, "forecast") == approx([*plain["forecast"], *plain["lo_80"], *plain["hi_95"]])


def test_no_backtest_or_ranking_sees_the_plan():
    models, plan = ["auto", "dgm1n"], {"scenarios": CASES, "additions": [{"start": 2025, "amount": 9}]}
    data = annual(use=[66, 70, 75, *DATA["use"]], gdp=[130, 139, 150, *DATA["gdp"]], first=2017)
    result = planned(data, plan, models, value="use", drivers="gdp")
    with pytest.warns(Warning, match="dgm1n|fail"):
        plain = gc.forecast(data, models, 2, value="use", drivers="gdp")
    for table in ("backtest", "ranking", "ranking_by_series"):
        assert_frame_equal(getattr(result, table), getattr(plain, table))
    assert result.failures["cutoff"].notna().all()


@pytest.mark.parametrize("model", ["gm11", {"transforms": [{"use": "per_driver", "driver": "people"}], "base": "gm11"}])
def test_a_model_that_ignores_the_driver_is_warned_of(model):
    result = run({"a": {"growth": {"gdp": 5, "people": 0.15}}}, model, drivers=["gdp", "people"])
    assert "does not depend on gdp" in warnings_of(result)
    assert ("does not depend on people" in warnings_of(result)) == (model == "gm11")
    assert "per cent" not in warnings_of(result)


def test_a_fraction_that_was_meant_in_per_cent_is_warned_of():
    assert "write 5.5" in warnings_of(run({"a": {"growth": {"gdp": 0.055}}}))
    assert not warnings_of(run(CASES))


def test_a_scenario_that_fails_is_its_own_failure():
    with pytest.warns(Warning):
        result = run({"a": {"growth": {"gdp": 5}}, "wild": {"growth": {"gdp": 1e300}}})
    assert set(result.forecast["scenario"]) == {"a"}
    assert "'wild'" in result.failures["reason"].iloc[-1]
    assert "'wild' could not be forecast" in warnings_of(result)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"growth": {"gpd": 5}}, "no driver 'gpd'. Did you mean 'gdp'"),
        ({"growth": {"gdp": {2026: 5}}}, "no rate for 2025"),
        ({"growth": {"gdp": -100}}, "greater than -100"),
        ({"growth": {"gdp": 5}, "percentile": 20}, "not both"),
        ({"percentile": 0.2}, "write 20"),
    ],
)
def test_a_bad_scenario_is_refused(scenario, message):
    with pytest.raises(gc.ConfigError, match=message):
        run({"a": scenario})
