"""What a stage is told beside the values: periods, weather, drivers and related series."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import greychain as gc
from support import long_table

NO_TESTS = {"levels": [], "overrides": {"backtest.origins": 0}}


def histories(table, *, window=None, **keys):
    """Each history that a stage is given, the whole one last unless there are intervals."""
    seen = []

    @gc.register
    class Watcher(gc.Model):
        name = "watcher"
        uneven = uses_drivers = uses_weather = True

        def fit(self, history):
            seen.append(history)
            return gc.Fit(history.values, lambda horizon: history.values[:, -1:].repeat(horizon, axis=1))

    gc.forecast(table, {"base": "watcher", "window": window}, 2, **keys)
    return seen


def months(start, count, **columns):
    periods = pd.period_range(start, periods=count, freq="M").astype(str)
    return pd.DataFrame({"ds": periods, "y": 100.0 + np.arange(count), **columns})


def test_periods_run_from_the_window_into_the_future():
    periods = histories(months("2023-06", 8), window=3, **NO_TESTS)[-1].periods(2)
    assert periods.labels.tolist() == [["2023-11", "2023-12", "2024-01", "2024-02", "2024-03"]]
    assert (periods.frequency, periods.per_year) == ("monthly", 12)
    assert periods.year.tolist() == [[2023, 2023, 2024, 2024, 2024]]
    assert periods.month.tolist() == [[11, 12, 1, 2, 3]]
    assert periods.days.tolist() == [[30, 31, 31, 29, 31]]


def test_periods_skip_a_gap_that_is_kept():
    table = pd.DataFrame({"ds": [2001, 2002, 2005, 2006, 2008], "y": [1.0, 2, 3, 4, 5]})
    history = histories(table, window=4, gaps="keep", **NO_TESTS)[-1]
    assert history.periods(1).year.tolist() == [[2002, 2005, 2006, 2008, 2009]]


def test_data_with_no_dates_count_their_seasons():
    periods = gc.History.of(np.ones((1, 5)), season=4).periods(1)
    assert (periods.year.tolist(), periods.month.tolist()) == ([[1, 1, 1, 1, 2, 2]], [[1, 2, 3, 4, 1, 2]])
    assert np.isnan(periods.days).all()


@pytest.mark.parametrize("given", [0, 1, 2])
def test_a_backtest_knows_the_weather_only_as_far_ahead_as_the_forecast_does(given):
    table = months("2020-01", 20 + given, hdd=np.arange(20.0 + given))
    table.loc[20:, "y"] = np.nan
    for history in histories(table, weather="hdd"):
        expected = [history.length + step if step < given else np.nan for step in range(2)]
        if history.length < 20 + given - 1 or history.length == 20:
            assert_array_equal(history.weather(2)["hdd"][0, -2:], expected)


def test_a_group_is_cut_at_the_series_own_date():
    rows = [("a", 2000 + t, 10.0 + t) for t in range(5)] + [("b", 2002 + t, 20.0 + t) for t in range(6)]
    table = pd.DataFrame([*rows, ("late", 2006, 1.0), ("late", 2007, 2.0)], columns=["unique_id", "ds", "y"])
    a = next(history for history in histories(table, related=True, **NO_TESTS) if history.length == 5)
    assert_array_equal(a.related(np.array)[0], [[10, 11, 12, 13, 14], [np.nan, np.nan, 20, 21, 22]])
    assert_array_equal(a.first(4).related(np.array, 2)[0], [[12, 13], [20, 21]])
    assert_array_equal(a.extended(np.ones((1, 2))).related(np.array, 1)[0], [[14], [22]])
    assert histories(table, **NO_TESTS)[0].related(np.array) is None


@pytest.mark.parametrize("model", ["auto", {"use": "grey_growth", "metabolic": True}])
def test_a_backtest_never_sees_a_siblings_future(model):
    table = long_table(10)
    poisoned = table.assign(y=np.where(table["ds"] > 2007, table["y"] * (table["ds"] - 2000) ** 2, table["y"]))
    options = {"overrides": {"backtest": {"origins": 6, "horizon": 2}}, "levels": []}
    clean, dirty, alone = (
        gc.forecast(one, model, related=related, **options).backtest.query("cutoff <= '2007'")["forecast"]
        for one, related in ((table, True), (poisoned, True), (table, False))
    )
    assert len(clean) > 50
    assert_array_equal(clean, dirty)
    assert not np.allclose(clean, alone)


def test_related_results_do_not_depend_on_chunks_or_the_order_of_rows():
    table = long_table(12)
    table["zone"] = np.where(table["unique_id"] < "s005", "north", "south")

    def run(table, **options):
        forecast = gc.forecast(table, series="unique_id", related=["zone"], **options).forecast
        return forecast.sort_values(["series", "period"], ignore_index=True)

    whole = run(table)
    assert_frame_equal(run(table.sample(frac=1, random_state=0), chunk_size=5), whole, check_exact=True)
    assert_frame_equal(run(table.query("zone == 'north'")), whole.head(25), check_exact=True)


def test_a_gap_that_is_open_at_an_inner_cutoff_holds_the_last_value():
    table = pd.DataFrame({"ds": range(2000, 2006), "y": [1, 2, np.nan, np.nan, 50, 60]})
    history = histories(table, gaps="interpolate", **NO_TESTS)[-1]
    assert history.values.tolist() == [[1, 2, 18, 34, 50, 60]]
    assert history.first(4).values.tolist() == [[1, 2, 2, 2]]
    assert_array_equal(history.observed[0], table["y"])
