import numpy as np
import pytest

from greychain import DataError
from reading.written import noted, written_out


def test_blanks_at_the_ends_are_trimmed_with_a_note(panel_of):
    panel = panel_of("year,a,b\n2010,,1\n2011,2,2\n2012,3,3\n2013,,4\n")
    assert written_out(panel)["a"] == "2011..2012: 2 3"
    assert noted(panel, "trimmed from: a.")


def test_an_absent_period_is_a_gap(read):
    assert read("year,a\n2010,1\n2011,2\n2013,4\n") == {"a": "2010..2013: 1 2 _ 4"}
    assert read("date,a\n2020-01-31,1\n2020-02-29,2\n2020-04-30,4\n") == {"a": "2020-01..2020-04: 1 2 _ 4"}


def test_newest_first_is_reversed_with_a_note(panel_of):
    assert noted(panel_of("year,a\n2012,3\n2011,2\n2010,1\n"), "newest to oldest")
    assert not noted(panel_of("year,Q1,Q2,Q3,Q4\n2010,1,2,3,4\n2011,5,6,7,8\n"), "order")


def test_duplicate_periods_name_the_rows(read):
    with pytest.raises(DataError, match="2011 appears more than once, in rows 3, 5"):
        read("year,a\n2010,1\n2011,2\n2012,3\n2011,4\n")
    with pytest.raises(DataError, match="2011 appears more than once, in columns 3, 4"):
        read("zone,2010,2011,2011,2012\na,1,2,3,4\n")


@pytest.mark.parametrize("beside", ["remark", "meter reader"])
def test_a_stray_word_does_not_make_a_duplicate_a_series(read, beside):
    with pytest.raises(DataError, match="rows 3, 4"):
        read(f"year,{beside},a\n2010,first,1\n2011,first,2\n2011,again,2.5\n2012,first,3\n2013,first,4\n")


def test_one_bad_series_leaves_the_others(read):
    series = read("id,year,v\na,2010,1\na,2010,2\nb,2010,3\nb,2011,4\nc,2010,\n")
    assert "rows 2, 3" in series["a"]
    assert series["b"] == "2010..2011: 3 4"
    assert series["c"] == "! The series has no values."


def test_series_keep_their_own_frequencies(read):
    content = (
        "id,date,v\nm,2020-01-01,1\nm,2020-02-01,2\nm,2020-03-01,3\nd,2020-01-01,4\nd,2020-01-02,5\nd,2020-01-03,6\n"
    )
    assert read(content) == {"m": "2020-01..2020-03: 1 2 3", "d": "2020-01-01..2020-01-03: 4 5 6"}


YEAR_TO_DATE = "month,a\n2019-10,100\n2019-11,111\n2019-12,123\n2020-02,20\n2020-03,33\n2020-04,47\n"


def test_year_to_date_becomes_periods_with_a_joint_january_and_february(panel_of):
    panel = panel_of(YEAR_TO_DATE, cumulative=True)
    assert written_out(panel) == {"a": "2019-11..2020-04: 11 12 10 10 13 14"}
    assert noted(panel, "January and February")
    assert noted(panel, "first total")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2020-01,5|2020-02,11|2020-03,18", "2020-01..2020-03: 5 6 7"),
        ("2020年1-2月,10|2020年1-3月,17|2020年1-4月,25", "2020-01..2020-04: 5 5 7 8"),
        ("2020Q1,5|2020Q2,11|2020Q3,18|2020Q4,26|2021Q1,9", "2020-Q1..2021-Q1: 5 6 7 8 9"),
        ("2020-01,5|2020-02,11|2020-04,26|2020-05,35", "2020-01..2020-05: 5 6 _ _ 9"),
    ],
)
def test_cumulative(read, rows, expected):
    assert read("period,a\n" + rows.replace("|", "\n"), cumulative=True) == {"a": expected}


def test_cumulative_needs_parts_of_a_year(read):
    with pytest.raises(DataError, match="monthly, quarterly"):
        read("year,a\n2010,1\n2011,2\n", cumulative=True)


def test_data_that_look_cumulative_get_a_note(panel_of):
    assert noted(panel_of(YEAR_TO_DATE), "--cumulative")
    rising = "month,a\n" + "".join(f"{2019 + k // 12}-{k % 12 + 1},{100 + k}\n" for k in range(24))
    assert not noted(panel_of(rising), "--cumulative")


@pytest.mark.parametrize(
    "content",
    ["year,demand,gdp\n2010,1,10\n2011,2,20\n2012,,30\n", "item,2010,2011,2012\ndemand,1,2,\ngdp,10,20,30\n"],
)
def test_drivers_reach_into_the_future(panel_of, content):
    panel = panel_of(content, drivers="GDP")
    assert written_out(panel) == {"demand": "2010..2011: 1 2"}
    np.testing.assert_array_equal(panel.drivers["gdp"], [10, 20, 30])
