from datetime import date

import pandas as pd
import pytest

import greychain as gc
from greychain import DataError
from reading.written import noted, read_object

YEARS = "year,a\n2007,1\n2008,2\n2009,3\n2010,4\n2011,5\n"


@pytest.mark.parametrize(
    ("periods", "end", "kept"),
    [
        ("2008|2009|2010|2011", 2009, "2008..2009"),
        ("2011|2010|2009|2008", "2009年", "2008..2009"),
        ("2008|2009|2010|2011", "2010-06", "2008..2009"),
        ("2008/09|2009/10|2010/11|2011/12", "2009/10", "2008..2009"),
        ("2009-11|2009-12|2010-01|2010-02", 2009, "2009-11..2009-12"),
        ("2009-11|2009-12|2010-01|2010-02", "2009Q4", "2009-11..2009-12"),
        ("2009-11|2009-12|2010-01|2010-02", "Jan 2010", "2009-11..2010-01"),
        ("2009-11-01|2009-12-01|2010-01-01|2010-02-01", date(2009, 12, 1), "2009-11..2009-12"),
        ("2020-01-01 22:00|2020-01-01 23:00|2020-01-02 00:00", "2020-01-01", "2020-01-01T22:00..2020-01-01T23:00"),
        (
            "2020-01-01 01:00|2020-01-01 02:00|2020-01-01 03:00",
            "2020-01-01 02:00",
            "2020-01-01T01:00..2020-01-01T02:00",
        ),
        ("2020-01-04|2020-01-05|2020-01-06", "2020-W01", "2020-01-04..2020-01-05"),
    ],
)
def test_end_in_any_form(read, periods, end, kept):
    rows = "".join(f"{period},7\n" for period in periods.split("|"))
    assert read("period,a\n" + rows, end=end)["a"].startswith(kept + ": ")


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"end": 3}, "1..3: 5 6 7"),
        ({"end": 99}, "1..5: 5 6 7 8 9"),
        ({"start": 2007, "end": 2009}, "2007..2009: 5 6 7"),
        ({"start": 2007, "end": 2}, "2007..2008: 5 6"),
        ({"start": "2009-11", "end": 2009}, "2009-11..2009-12: 5 6"),
        ({"start": "2020-01-30", "end": "2020-01"}, "2020-01-30..2020-01-31: 5 6"),
    ],
)
def test_end_of_undated_data(keys, expected):
    assert read_object([5, 6, 7, 8, 9], **keys) == {"value": expected}
    assert read_object(None, values={"a": [5, 6, 7, 8, 9]}, **keys) == {"a": expected}


@pytest.mark.parametrize(
    "table", ["year,a,gdp\n2008,1,10\n2009,2,20\n2010,3,30\n", "name,2008,2009,2010\na,1,2,3\ngdp,10,20,30\n"]
)
def test_later_drivers_are_the_future(panel_of, table):
    panel = panel_of(table, end=2009, drivers="gdp")
    assert panel.history(0).tolist() == [1, 2]
    assert panel.drivers["gdp"].tolist() == [10, 20, 30]
    assert noted(panel, "after 2009 are left out")


def test_faults_after_the_end_do_not_count(read):
    assert read(YEARS + "2011,6\n2012,about 7\n", end=2009) == {"a": "2007..2009: 1 2 3"}


@pytest.mark.parametrize(("end", "message"), [("soon", "not a period"), (3, "have dates"), (1990, "no values up to")])
def test_an_end_that_does_not_fit(read, end, message):
    with pytest.raises(DataError, match=message):
        read(YEARS, end=end)


def test_a_year_cannot_end_undated_data():
    with pytest.raises(DataError, match="--start"):
        read_object([1, 2, 3], end=2009)


def test_end_in_parquet_parts(tmp_path):
    (folder := tmp_path / "parts").mkdir()
    for name in "ab":
        pd.DataFrame({"unique_id": name, "ds": range(2001, 2013), "y": range(1, 13)}).to_parquet(
            folder / f"{name}.parquet"
        )
    forecast = gc.forecast(folder, model="naive", horizon=1, end=2009).forecast
    assert forecast[["period", "forecast"]].to_numpy().tolist() == [["2010", 9]] * 2
