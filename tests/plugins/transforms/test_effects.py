"""`calendar`, `weather` and `elasticity` on made-up series whose law, and so whose future, is known."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc

NO_TESTS = {"levels": [], "overrides": {"backtest.origins": 0}}
# From the published calendar.
NEW_YEAR = ["2019-02-05", "2020-01-25", "2021-02-12", "2022-02-01", "2023-01-22", "2024-02-10"]
MONTHS = pd.period_range("2019-01", "2024-12", freq="M")
SEASON = 1 + 0.2 * np.cos(2 * np.pi * MONTHS.month.to_numpy() / 12)
GDP = 100 * np.cumprod([1, 1.08, 1.03, 1.06, 0.98, 1.07, 1.05, 1.02, 1.09, 1.04, 1.01, 1.1, 1.03])


def forecast(y, periods, horizon, model="auto", columns=None, **keys):
    table = pd.DataFrame({"ds": periods.astype(str), "y": y, **(columns or {})})
    table.loc[len(table) - horizon :, "y"] = np.nan
    result = gc.forecast(table.dropna(subset=table.columns[1:], how="all"), model, horizon, **NO_TESTS, **keys)
    return result.forecast["forecast"].to_numpy(), result


def yearly(y, model="auto", **drivers):
    return forecast(y, np.arange(2010, 2023), 3, model, drivers, drivers=list(drivers))


def festival_share():
    days = pd.DatetimeIndex([pd.Timestamp(day) + pd.Timedelta(days=k) for day in NEW_YEAR for k in range(-5, 13)])
    return days.to_period("M").value_counts().reindex(MONTHS, fill_value=0).to_numpy() / 18


def test_a_leap_february_gets_its_day():
    y = 10.0 * MONTHS.days_in_month.to_numpy()
    assert_allclose(forecast(y, MONTHS, 12, {"transforms": ["calendar"], "base": "naive"})[0][:3], [310, 290, 310])


def test_a_series_that_does_not_follow_the_days_is_left_alone():
    assert_allclose(forecast(100 * SEASON, MONTHS, 12)[0], 100 * SEASON[-12:], rtol=1e-4)


@pytest.mark.parametrize("country", ["CN", "VN"])
def test_the_festival_moves_between_january_and_february(country):
    y = MONTHS.days_in_month.to_numpy() * SEASON * np.exp(-0.3 * festival_share() + np.arange(72) / 200)
    found, result = forecast(y, MONTHS, 12, holidays=country)
    assert_allclose(found, y[-12:], rtol=1e-4)
    assert result.details[0]["base"]["chain"]["transforms"][1]["festival_effect"] == pytest.approx(-0.3, abs=1e-5)
    assert abs(forecast(y, MONTHS, 12, holidays="US")[0][0] / y[-12] - 1) > 0.05


def test_one_year_of_history_takes_the_festivals_prior():
    y, share = MONTHS.days_in_month.to_numpy() * 1.0, festival_share()
    found, _ = forecast(y[48:], MONTHS[48:], 12, {"transforms": ["calendar"], "base": "seasonal_naive"}, holidays="CN")
    assert_allclose(found, y[60:] * np.exp(-0.1 * (share[60:] - share[48:60])))


def test_known_weather_is_followed_and_unknown_weather_is_normal():
    hdd = np.maximum(300 * (SEASON - 0.95) / 0.25 + np.random.default_rng(0).normal(0, 40, 72), 0)
    y = 100 * np.exp(0.001 * hdd)
    assert_allclose(forecast(y, MONTHS, 12, columns={"hdd": hdd}, weather="hdd")[0], y[-12:], rtol=0.005)
    past = np.where(np.arange(72) < 60, hdd, np.nan)
    found, result = forecast(y, MONTHS, 12, columns={"hdd": past}, weather="hdd")
    assert_allclose(found, 100 * np.exp(0.001 * hdd[:60].reshape(5, 12).mean(axis=0)), rtol=0.005)
    assert any("normal weather" in note for note in result.notes)


def test_a_temperature_raises_demand_at_both_ends():
    celsius = 15 - 70 * (SEASON - 1) + np.random.default_rng(1).normal(0, 1.5, 72)
    celsius[[60, 66]] += [-5, 5]
    y = 100 * np.exp(0.02 * np.abs(celsius - np.median(celsius[:60])))
    assert_allclose(forecast(y, MONTHS, 12, columns={"气温": celsius}, weather="气温")[0], y[-12:], rtol=0.005)


@pytest.mark.parametrize("b", [1.2, 0.2, -0.4])
def test_an_exact_elasticity_is_found(b):
    y = 3 * GDP**b * 1.01 ** np.arange(13)
    assert_allclose(yearly(y, gdp=GDP)[0], y[-3:], rtol=1e-5)


def test_a_driver_that_says_nothing_in_the_past_keeps_the_prior():
    smooth = 100 * np.cumprod([1.05] * 10 + [1.15] * 3)
    found, _ = yearly(np.full(13, 50.0), {"transforms": ["elasticity"], "base": "naive"}, gdp=smooth)
    assert_allclose(found, 50 * 1.15 ** (np.arange(1, 4) / 2), rtol=1e-5)


@pytest.mark.parametrize("known", [9, 10, 11])
def test_a_driver_with_no_future_is_forecast(known):
    gdp = np.where(np.arange(13) < known, 100 * 1.06 ** np.arange(13), np.nan)
    y = 5 * 1.04 ** np.arange(13)
    found, result = yearly(y, gdp=gdp)
    assert_allclose(found, y[-3:], rtol=1e-5)
    assert any("forecast from its own growth" in note for note in result.notes)


@pytest.mark.parametrize(
    ("other", "words"),
    [(0 * GDP, "was not used"), (GDP - 120, "was not used"), (3 * GDP, "collinear"), (0 * GDP + 7, "constant")],
)
def test_a_useless_driver_gets_a_note_and_does_no_harm(other, words):
    found, result = yearly(3 * GDP**0.8, gdp=GDP, other=other)
    assert_allclose(found, 3 * GDP[-3:] ** 0.8, rtol=1e-4)
    assert any("'other'" in note and words in note for note in result.notes)


def warnings_of(result, name):
    return [note for note in result.notes if f"'{name}'" in note]


@pytest.mark.parametrize(
    ("years", "factor", "words"),
    [
        ([], 1, None),
        ([11], 10, "leaps in the forecast"),
        ([10, 11, 12], 1e-4, "leaps in the forecast"),
        (range(6, 13), 10, "not a growth rate (2016)"),
    ],
)
def test_a_drivers_typing_error_or_change_of_unit_is_named(years, factor, words):
    _, result = yearly(3 * GDP**0.8, gdp=np.where(np.isin(np.arange(13), years), factor * GDP, GDP))
    assert [words in note for note in warnings_of(result, "gdp")] == [True] * bool(words)


def test_a_driver_that_always_doubles_does_not_leap():
    assert not warnings_of(yearly(3 * GDP**0.8, cars=GDP * 2.0 ** np.arange(13))[1], "cars")


def test_a_price_that_is_taken_to_raise_demand_is_named():
    random = np.random.default_rng(2)
    price = 50 * np.exp(random.normal(0, 0.02, 72))
    y = 100 * SEASON * price**-0.5 * np.exp(random.normal(0, 0.01, 72))
    for prior, doubt, warned in ((0.5, 0.02, True), (-0.5, 0.02, False)):
        model = {"transforms": [{"use": "elasticity", "prior": prior, "doubt": doubt}], "base": "seasonal_naive"}
        _, result = forecast(y, MONTHS, 12, model, {"price": price}, drivers="price")
        assert ["moved against" in note for note in warnings_of(result, "price")] == [True] * warned


CELSIUS = 15 - 70 * (SEASON - 1) + np.random.default_rng(1).normal(0, 1.5, 72)
BY_CELSIUS = 100 * np.exp(0.02 * np.abs(CELSIUS - np.median(CELSIUS[:60])))


@pytest.mark.parametrize(("name", "shift"), [("Jeddah", 0), ("temperature", -CELSIUS[:60].min())])
def test_a_temperature_is_not_taken_for_degree_days(name, shift):
    found, result = forecast(BY_CELSIUS, MONTHS, 12, columns={name: CELSIUS + shift}, weather=name)
    assert_allclose(found, BY_CELSIUS[-12:], rtol=0.005)
    assert not warnings_of(result, name)


def test_a_mistyped_temperature_is_named_and_counts_as_a_blank():
    (found, result), (expected, _) = (
        forecast(BY_CELSIUS, MONTHS, 12, columns={"t": np.where(np.arange(72) == 42, typed, CELSIUS)}, weather="t")
        for typed in (290, np.nan)
    )
    assert_allclose(found, expected)
    assert ["2022-07" in note for note in warnings_of(result, "t")] == [True]


@pytest.mark.parametrize("ahead", [0, 5000, CELSIUS * 1.8 + 32])
def test_future_weather_unlike_any_seen_is_named_and_capped(ahead):
    columns = {"t": np.where(np.arange(72) < 60, CELSIUS, ahead)}
    found, result = forecast(BY_CELSIUS, MONTHS, 12, columns=columns, weather="t")
    assert_allclose(found, BY_CELSIUS[-12:], rtol=0.5)
    assert ["capped" in note for note in warnings_of(result, "t")] == [True]
