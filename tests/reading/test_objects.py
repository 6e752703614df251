import copy
import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from greychain import DataError
from greychain.reading.read import read_columns, read_panel
from greychain.reading.spec import DataSpec
from reading.written import read_object


@pytest.mark.parametrize(
    "source",
    [
        [5, None, 7.5],
        (5, float("nan"), Decimal("7.5")),
        ["5", "", "7.5"],
        iter([5, pd.NA, 7.5]),
        np.array([5, np.nan, 7.5], dtype=np.float32),
        np.array([[5], [np.nan], [7.5]]),
        np.ma.array([5, 0, 7.5], mask=[0, 1, 0]),
        pd.Series([5, None, 7.5]),
        pd.Series([5, None, 7.5], dtype="Float64", index=[7, 3, 9]),
        pd.DataFrame([5, None, 7.5]),
    ],
)
def test_bare_values(source):
    assert list(read_object(source).values()) == ["1..3: 5 _ 7.5"]


def test_rows_of_an_array_are_series():
    expected = {"1": "1..3: 1 2 3", "2": "1..3: 4 5 6"}
    assert read_object(np.arange(1, 7).reshape(2, 3)) == read_object([[1, 2, 3], [4, 5, 6]]) == expected


def test_pairs_of_period_and_value():
    assert read_object([(2012, 7), (2011, 6), (2010, 5)]) == {"value": "2010..2012: 5 6 7"}
    assert read_object([("2020-02", 6), ("2020-01", 5)]) == {"value": "2020-01..2020-02: 5 6"}
    assert read_object(np.array([[2010, 5], [2011, 6], [2012, 7]])) == {"value": "2010..2012: 5 6 7"}


def test_inline_values():
    assert read_object(None, values=[1, None, 3], start="2020-Q4") == {"value": "2020-Q4..2021-Q2: 1 _ 3"}
    named = read_object(None, values={"a": [2001, 2002, 2003], "b": [4, 5]}, start=2000)
    assert named == {"a": "2000..2002: 2001 2002 2003", "b": "2000..2001: 4 5"}


@pytest.mark.parametrize(
    ("index", "span"),
    [
        (pd.date_range("2020-11-01", periods=3, freq="MS"), "2020-11..2021-01"),
        (pd.date_range("2020-11-01", periods=3, freq="QE", tz="Asia/Shanghai"), "2020-Q4..2021-Q2"),
        (pd.date_range("2020-01-01", periods=3, freq="YE"), "2020..2022"),
        (pd.date_range("2020-01-05", periods=3, freq="W"), "2020-01-05..2020-01-19"),
        (pd.date_range("2020-01-01", periods=3, freq="h"), "2020-01-01T00:00..2020-01-01T02:00"),
        (pd.date_range("2020-03-29", periods=3, freq="h", tz="Europe/Berlin"), "2020-03-28T23:00..2020-03-29T01:00"),
        (pd.period_range("2020-11", periods=3, freq="M"), "2020-11..2021-01"),
        (pd.period_range("2020Q4", periods=3, freq="Q"), "2020-Q4..2021-Q2"),
        (pd.period_range("2020", periods=3, freq="Y"), "2020..2022"),
        (pd.period_range("2020-01-31", periods=3, freq="D"), "2020-01-31..2020-02-02"),
        (pd.RangeIndex(2010, 2013), "2010..2012"),
        (pd.Index([2010.0, 2011.0, 2012.0]), "2010..2012"),
        (pd.Index(["2010年", "2011年", "2012年"]), "2010..2012"),
        (pd.Index([dt.date(2020, month, 1) for month in (1, 2, 3)]), "2020-01..2020-03"),
        (pd.MultiIndex.from_tuples([(2020, 11), (2020, 12), (2021, 1)], names=["year", "month"]), "2020-11..2021-01"),
    ],
)
def test_an_index_gives_the_periods(index, span):
    series = pd.Series([2001.0, 2002.0, 2003.0], index=index, name="load")
    expected = {"load": f"{span}: 2001 2002 2003"}
    assert read_object(series) == read_object(series[::-1]) == read_object(series.to_frame()) == expected
    if index.nlevels == 1:
        assert read_object(series.to_frame().T) == expected


LONG = pd.DataFrame({"unique_id": [1, 1, 1, 2, 2, 2], "ds": [2012, 2011, 2010] * 2, "y": [3, 2, 1, 6, 5, 4.0]})


@pytest.mark.parametrize(
    "source",
    [
        LONG,
        LONG.assign(temperature=range(6)),
        LONG.rename(columns={"unique_id": " Unique_ID", "ds": "DS", "y": "Y "}).assign(temperature=range(6)),
        LONG.set_axis(["meter", "year", "load"], axis=1),
        LONG.astype(str),
        LONG.convert_dtypes(dtype_backend="pyarrow"),
        LONG.set_index(["unique_id", "ds"]).y,
        LONG.pivot(index="ds", columns="unique_id", values="y"),
        LONG.pivot(index="ds", columns="unique_id", values="y").reset_index(),
        LONG.pivot(columns="ds", index="unique_id", values="y"),
        LONG.to_dict("list"),
        LONG.to_dict("records"),
    ],
)
def test_a_frame_is_read_and_left_unchanged(source):
    before = copy.deepcopy(source)
    assert read_object(source) == {"1": "2010..2012: 1 2 3", "2": "2010..2012: 4 5 6"}
    assert source.equals(before) if hasattr(source, "equals") else source == before


def test_the_panel_shares_no_memory_with_the_caller():
    values = np.arange(5.0)
    for source in (values, pd.Series(values, copy=False)):
        assert not np.shares_memory(read_panel(DataSpec(), source).values, values)


def test_counted_periods_in_a_long_frame():
    frame = pd.DataFrame({"unique_id": "a", "ds": [2, 0, 1], "y": [7, 5, 6]})
    assert read_object(frame) == {"a": "0..2: 5 6 7"}


@pytest.mark.parametrize(
    "source",
    [[], [[]], {}, 5, {1, 2}, b"1,2", np.zeros((2, 2, 2)), [1, [2]], pd.DataFrame(), pd.Series([], dtype=float),
     pd.DataFrame({"a": [[1], [2]]}), pd.DataFrame({"a": ["x", "y"]}), [None, None], object()],
)  # fmt: skip
def test_what_holds_no_series_is_refused(source):
    with pytest.raises(DataError):
        read_object(source)


@pytest.mark.parametrize(
    "content",
    [
        "year,actual,gm,arima\n2012,3,3.1,\n2011,2,2.1,2.2\n2010,1,1.1,1.2\n",
        "actual,gm,arima\n1,1.1,1.2\n2,2.1,2.2\n3,3.1,\n",
        "k,actual,gm,arima\n1,1,1.1,1.2\n2,2,2.1,2.2\n3,3,3.1,\n",
        "city,actual,gm,arima\nA,1,1.1,1.2\nB,2,2.1,2.2\nC,3,3.1,\n",
        "model,2010,2011,2012\nactual,1,2,3\ngm,1.1,2.1,3.1\narima,1.2,2.2,\n",
    ],
)
def test_columns_to_rank_with_or_without_periods(tmp_path, content):
    (path := tmp_path / "table.csv").write_text(content, encoding="utf-8")
    columns, _ = read_columns(path)
    np.testing.assert_equal(columns, {"actual": [1, 2, 3], "gm": [1.1, 2.1, 3.1], "arima": [1.2, 2.2, np.nan]})


def test_a_reference_that_looks_like_years_is_a_column():
    frame = pd.DataFrame({"actual": [1980, 1984, 1987, 1990], "gm": [1979, 1985, 1987, 1991]})
    assert list(read_columns(frame)[0]) == ["actual", "gm"]


def test_each_list_of_inline_values_is_a_series_unless_it_is_named_as_the_time():
    assert read_object(None, values={"[a]": [1, 2, 3], "b": [5, 6, 8]}) == {"[a]": "1..3: 1 2 3", "b": "1..3: 5 6 8"}
    assert list(read_object(None, values={f"s{year}": [5, 7] for year in range(2000, 2004)})) == [
        f"s{year}" for year in range(2000, 2004)
    ]
    assert read_object(None, values={"year": [2002, 2001], "b": [5, 6]}) == {"b": "2001..2002: 6 5"}
