"""Warnings of lost numbers and of zeros that may mean no data."""

import numpy as np
import pandas as pd
import pytest

from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from reading.written import warned, yearly


@pytest.mark.parametrize(
    ("table", "lost"),
    [
        ("zone,2011,2012,2013,2014 first look\na,1,2,3,4\nb,5,6,7,8", "2014 first look"),
        ("zone,2011,2012,2013,\na,1,2,3,4\nb,5,6,7,8", "#5"),
        ("zone,2011,2012,2013,2013/2012 in GWh,latest\na,1,2,3,1,4\nb,5,6,7,1,8", "latest"),
        ("year,a\n2011,1\n2012,2\n2013,3\nthis year,4", "this year"),
        ("year,a\n2011,1\n2012,2\n2013,3\n\nyear,b\n2014,4\n2015,5", "2014"),
        ("period,a\n2011,10\n2012,20\n2013,30\n2014-01,4\n2014-02,5", "another length"),
        ("zone,year,value,peak\na,2011,1,5\na,2012,2,6\nb,2011,3,7\nb,2012,4,8", "peak"),
        ("year,a\n2011,1\n2012,2\n2013F,3", "2013F"),
        ("year,a,b\n2011,1,ca. 4\n2012,2,ca. 5\n2013,3,6", "'b'"),
    ],
)
def test_lost_numbers_are_a_warning(panel_of, table, lost):
    assert warned(panel_of(table), lost)


@pytest.mark.parametrize(
    "table",
    [
        "no,zone,2011,2012,2013,Total,Growth\n1,a,1,2,3,6,0.5\n2,b,5,6,7,18,0.2",
        "year,a\n2011,1\n2012,2\n2013,3\nTotal,6\nSource: us\n1,Estimated",
        "zone,year,value,code\na,2011,1,5\na,2012,2,5\nb,2011,3,7\nb,2012,4,7",
    ],
)
def test_totals_codes_and_footers_are_not(panel_of, table):
    assert not warned(panel_of(table), "")


@pytest.mark.parametrize(
    ("values", "doubted"),
    [
        ("0 0 500 510 520 515", True),
        ("500 510 0 520 515 530", True),
        ("0 0 " + " ".join(str(round(100 * 1.15**year)) for year in range(40)), True),
        ("0 0 5 40 200" + " 400" * 40, False),
        ("0 0 1 12 50 140 300", False),
        ("0 1 1 0 1 1", False),
    ],
)
def test_zeros_in_a_steady_series(panel_of, values, doubted):
    assert warned(panel_of(yearly(values)), "--missing 0") == doubted


@pytest.mark.parametrize("step", ["15min", "h", "3h"])
@pytest.mark.parametrize("peak", [1, 3])
def test_solar_output_at_night_is_no_doubt(step, peak):
    stamps = pd.date_range("2021-06-01", "2021-06-04", freq=step)
    output = np.clip(peak * np.sin((stamps.hour + stamps.minute / 60 - 6) * np.pi / 12), 0, 1).round(3) * 800
    assert not warned(read_panel(DataSpec(), pd.Series(output, stamps)), "")
