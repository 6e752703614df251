"""What a user can state so that no file needs editing."""

import io

import numpy as np
import pytest
import xlsxwriter

from greychain import DataError
from reading.written import read_object, warned, written_out, yearly


def test_missing_takes_numbers_and_words(read):
    table = yearly("0.0 5 n.v. 7 9999", "s.o. s.o. 1 2 0")
    assert read(table, missing=[0, 9999, "N.V.", "s.o."]) == {"a": "2012..2014: 5 _ 7", "b": "2013..2014: 1 2"}
    assert read_object([0, 5, "n.v.", 7], missing=[0, "n.v."]) == {"value": "2..4: 5 _ 7"}


def test_weather_keeps_its_zeros(panel_of):
    panel = panel_of(yearly("5 6 7 0", "1 2 3 0", "0 0 4 0"), missing=0, drivers="b", weather="c")
    assert (panel.lengths[0], panel.weather["c"].tolist()) == (3, [0, 0, 4, 0])
    assert np.isnan(panel.drivers["b"][3])


@pytest.mark.parametrize(("rule", "value"), [("first", 2), ("last", 6), ("mean", 4), ("sum", 8)])
def test_repeats(read, rule, value):
    table = "year,a\n2012,2\n2011,1\n2013,3\n2012,6\n2013,3\n"
    assert read(table, repeats=rule) == {"a": f"2011..2013: 1 {value} 3"}


def test_equal_parts_are_summed_where_every_period_has_parts(panel_of):
    panel = panel_of(
        "year,a,gdp\n2011,1,9\n2011,2,9\n2012,3,8\n2012,3,8\n2013,4,7\n2013,5,7\n", repeats="sum", drivers="gdp"
    )
    assert (panel.values.tolist(), panel.drivers["gdp"].tolist()) == ([3, 6, 9], [9, 8, 7])


def test_a_rounded_measurement_does_not_name_repeated_days(read):
    rows = [f"2022-03-{day:02},{600 + n % 3 * 50},{400 + n}" for n, day in enumerate([*range(1, 29), *range(1, 9)])]
    assert list(read("\n".join(["date,peak,low", *rows]), repeats="last")) == ["peak", "low"]


SHEET = [
    ["Sales (GWh)"],
    ["year", "old"],
    *([year, 9] for year in (2001, 2002, 2003)),
    [],
    ["", "year", 1001, 1002, "", "year", "other"],
    ["", "code", "x", "y"],
    *(["", 2011 + row, 5 + row, 15 + row, "", 1990 + row, 0.5] for row in range(4)),
]


@pytest.fixture(params=["csv", "xlsx"])
def sheet(request):
    if request.param == "csv":
        return "\n".join(",".join(map(str, row)) for row in SHEET)
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        page = book.add_worksheet()
        for number, row in enumerate(SHEET):
            page.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"range": "A2:B5"}, {"old": "2001..2003: 9 9 9"}),
        ({"range": "$f$7:$g$11"}, {"other": "1990..1992: 0.5 0.5 0.5"}),
        ({"range": "B:C", "header": 7}, {"1001": "2011..2014: 5 6 7 8"}),
        ({"range": "B10:C12", "header": 8}, {"x": "2012..2014: 6 7 8"}),
    ],
)
def test_header_and_range(panel_of, sheet, keys, expected):
    panel = panel_of(sheet, **keys)
    assert (written_out(panel), panel.title, panel.unit) == (expected, "Sales (GWh)", "GWh")
    assert not warned(panel, "")


@pytest.mark.parametrize(
    "keys", [{"range": "M30:B4"}, {"range": "top"}, {"range": "X90:Z99"}, {"header": 6}, {"header": 99}]
)
def test_a_wrong_header_or_range_is_named(panel_of, sheet, keys):
    with pytest.raises(DataError, match=f"--{next(iter(keys))}"):
        panel_of(sheet, **keys)
