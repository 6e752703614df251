"""Years, additions and peaks."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import greychain as gc
from greychain.planning.outlook import Outlook
from greychain.planning.units import megawatt_hours
from plans import annual, column, keyed, monthly, planned, warnings_of

FLAT = annual(use=[98, 103, 99, 100])  # to 2023
TO_SEPTEMBER = monthly(use=[*range(1, 13), *range(11, 20)])  # 2022 is 78; 2023 is 135 so far, and last 19
NOISY = monthly(use=100 + np.random.default_rng(0).normal(0, 5, 48))


def test_a_year_is_its_known_months_and_its_forecast():
    years = planned(TO_SEPTEMBER, {}, horizon=20).years
    assert " ".join(years) == "series model scenario period known total lo_80 hi_80 lo_95 hi_95 growth peak hours"
    assert years[["period", "known", "total"]].to_numpy().tolist() == [["2023", 135, 192], ["2024", 0, 228]]
    assert years["growth"].tolist() == approx([100 * 114 / 78, 18.75])
    assert years[["scenario", "peak", "hours"]].isna().all(axis=None)
    assert years["lo_95"][0] >= 135


@pytest.mark.parametrize(("how", "known", "total"), [("mean", 15, 16), ("max", 19, 19)])
def test_a_year_may_be_a_mean_or_a_max_and_a_load_then_adds_to_each_month(how, known, total):
    years = planned(TO_SEPTEMBER, {"years": how, "additions": [{"start": 2024, "amount": 5}]}, horizon=15).years
    assert years["known"][0] == known
    assert years["total"].tolist() == approx([total, 24])


def test_a_years_interval_is_narrower_than_the_sum_of_its_months():
    result = planned(NOISY, {}, "moving_average", 12)
    (year,), months = result.years.itertuples(), result.forecast
    assert year.total - year.lo_80 == approx(year.hi_80 - year.total)
    assert 0.2 < (year.hi_80 - year.lo_80) / (months["hi_80"] - months["lo_80"]).sum() < 0.8


def test_annual_years_are_the_forecast_and_an_empty_plan_changes_nothing():
    result = planned(FLAT, {}, "drift")
    pd.testing.assert_frame_equal(result.forecast, gc.forecast(FLAT, "drift", 2).forecast)
    assert result.years[["total", "lo_80"]].to_numpy() == approx(result.forecast[["forecast", "lo_80"]].to_numpy())


def test_a_year_that_is_not_completed_has_no_row_and_a_note():
    result = planned(TO_SEPTEMBER, {})
    assert result.years.empty
    assert any("completes no whole year" in note for note in result.notes)


def test_days_make_years_too_and_series_may_end_apart():
    days = pd.date_range("2024-01-01", "2024-12-20")
    data = pd.DataFrame({"date": days, "a": 2.0, "b": [3.0] * (len(days) - 5) + [None] * 5})
    years = planned(data, {}, horizon=16).years
    assert years[["known", "total"]].to_numpy().tolist() == [[710, 732], [1050, 1098]]


def test_loads_ramp_up_close_and_keep_to_their_scenarios():
    additions = [
        {"amount": {2025: 10, 2026: 30}, "end": 2026, "scenarios": ["high"]},
        {"start": 2026, "amount": -4},
    ]
    plain = gc.forecast(FLAT, "naive", 4).forecast
    table = planned(FLAT, {"scenarios": {"mid": {}, "high": {}}, "additions": additions}, horizon=4).forecast
    assert table["added"].tolist() == [0, 0, -4, -4, 0, 10, 26, -4]
    assert column(table, "forecast", scenario="high") == [100, 110, 126, 96]
    assert column(table, "lo_80", scenario="high") == approx((plain["lo_80"] + [0, 10, 26, -4]).tolist())


def test_months_share_a_years_load_by_their_days():
    result = planned(TO_SEPTEMBER, {"additions": [{"start": "2023-12", "amount": 366 * 365}]}, horizon=15)
    assert result.forecast["added"][:5].tolist() == approx([0, 0, 31 * 366, 31 * 365, 29 * 365])
    assert result.years["total"][1] == approx(228 + 366 * 365)
    half = planned(FLAT, {"additions": [{"start": "2025-Q3", "amount": 365}]})
    assert half.forecast["added"].tolist() == approx([0, 184])


def test_a_series_that_was_never_negative_stays_so():
    result = planned(FLAT, {"additions": [{"start": 2025, "amount": -150}]})
    assert result.forecast.loc[1, ["forecast", "lo_95", "added"]].tolist() == [0, 0, -100]
    assert "held at zero" in warnings_of(result)
    assert column(planned(annual(use=[30, 20, 10]), {}, "drift").forecast, "forecast") == [0, 0]
    assert column(planned(annual(use=[10, 0, -10]), {}, "drift").forecast, "forecast") == [-20, -30]


def test_a_load_past_the_horizon_is_warned_of():
    assert "adds nothing" in warnings_of(planned(FLAT, {"additions": [{"start": 2030, "amount": 1}]}))


@pytest.mark.parametrize(("unit", "peak"), [("GWh", 20), ("亿千瓦时", 2000), ("万kWh", 0.2)])
def test_a_peak_from_hours_is_in_megawatts_and_includes_the_loads(unit, peak):
    years = planned(FLAT, {"peak": {"hours": 5000}, "additions": [{"start": 2025, "amount": 10}]}, unit=unit).years
    assert years["peak"].tolist() == approx([peak, 1.1 * peak])
    assert years["hours"].tolist() == approx([5000, 5000])


@pytest.mark.parametrize(
    ("size", "spellings"),
    [
        (
            1e5,
            "亿千瓦时|亿kWh|亿 kW·h|億千瓦時|亿度|10^8 kWh|10⁸kWh|×10^8 kW.h",
        ),
        (1e5, "108kW·h|10**8 kW*h|1e8 kWh|100 million kWh|用电量(亿千瓦时)"),
        (10, "万千瓦时|万kwh|万度|10^4 kWh|10,000 kWh|万千瓦小时"),
        (1e3, "GWh|GWH|gigawatt-hours|million kWh|百万千瓦时|吉瓦时|thousand megawatthours|GWh/year|sales_gwh"),
        (1e6, "TWh|billion kilowatthours"),
        (1, "MWh|兆瓦时"),
        (None, "MW|万千瓦|tonnes|亿元|kWh per head|1.0 GWh|10^-3 GWh|"),
    ],
)
def test_units_of_energy(size, spellings):
    for unit in spellings.split("|"):
        assert megawatt_hours(unit) == approx(size), unit


def test_a_peak_from_its_history_takes_the_last_three_years_hours():
    data = annual(use=[90, 100, 110, 120], peak=[30, 25, 22, 20])  # 3000, 4000, 5000 and 6000 hours
    result = planned(data, {"peak": {"series": "peak"}}, unit="GWh")
    assert result.years[["series", "peak", "hours"]].to_numpy().tolist() == [["use", 24, 5000]] * 2
    assert Outlook(result._run).history("use").iloc[-1].tolist() == ["2023", 120, approx(100 / 11), 20, 6000]
    unknown = planned(data, {"peak": {"series": "peak"}}).years
    assert (unknown["peak"][0], unknown["hours"].isna().all()) == (24, True)
    assert "would have 500,000 hours" in warnings_of(planned(data, {"peak": {"series": "peak"}}, unit="亿千瓦时"))


def test_a_peak_keeps_the_unit_in_its_heading():
    data = annual(**{"用电量(亿千瓦时)": [90, 100], "最大负荷(万千瓦)": [180, 200]})
    result = planned(data, {"peak": {"series": "最大负荷"}})
    assert result.years.loc[0, ["peak", "hours"]].tolist() == approx([200, 5000])
    assert (Outlook(result._run).unit, Outlook(result._run).peak_unit) == ("亿千瓦时", "万千瓦")


def test_each_place_has_its_own_peak_and_none_below_what_it_has_seen():
    places = [
        monthly(use=[10] * 21, peak=[20] * 11 + [24] + [last] * 9).assign(city=city)
        for city, last in (("a", 20), ("b", 30))
    ]
    result = planned(pd.concat(places), {"peak": {"series": "peak"}}, horizon=15, value=["use", "peak"], unit="GWh")
    assert result.years["peak"].tolist() == approx([24, 24, 30, 24])
    assert result.years["hours"].tolist() == approx([5000, 5000, 4000, 5000])


def test_a_run_with_no_plan_can_still_give_its_years():
    outlook = Outlook(gc.forecast(TO_SEPTEMBER, "naive", 15)._run)
    assert outlook.years("use", "naive")["total"].tolist() == [192, 228]
    assert outlook.history("use")["total"].tolist() == [78]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"peak": {"hours": 5000}}, "needs the unit of energy"),
        ({"peak": {"hours": 8785}}, "at most 8,784"),
        ({"peak": {}}, "either `hours`"),
        ({"peak": {"series": "top"}}, "no series 'top'.*data.value"),
        ({"peak": {"hours": 5000}, "years": "max"}, "years: sum"),
        ({"additions": [{"start": 2023, "amount": 1}]}, "inside the history, which runs to 2023-09.*2023-10"),
        ({"additions": [{"amount": {2023: 1}}]}, "inside the history"),
        ({"additions": [{"amount": 1}]}, "when the load begins"),
        ({"additions": [{"start": "2024-13", "amount": 1}]}, "should be a year"),
        ({"additions": [{"start": 2025, "end": 2024, "amount": 1}]}, "before the start"),
        ({"additions": [{"start": 2024, "amount": 1, "series": "uses"}]}, "Did you mean 'use'"),
        ({"additions": [{"start": 2024, "amount": 1, "scenarios": ["high"]}]}, "no scenario 'high'"),
    ],
)
def test_bad_input_is_refused_in_both_languages_before_any_fit(plan, message, monkeypatch):
    monkeypatch.setattr(gc.Chain, "fit", None)
    with pytest.raises(gc.ConfigError, match=message) as caught:
        planned(TO_SEPTEMBER, plan)
    assert caught.value.text.zh != caught.value.text


def test_the_units_may_stand_in_a_column():
    data = keyed(["indicator", "unit"], {("use", "TWh"): [90, 100], ("peak", "GW"): [18, 20]})
    assert planned(data, {"peak": {"series": "peak"}}).years.loc[0, ["peak", "hours"]].tolist() == approx([20, 5000])
