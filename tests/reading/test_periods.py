import numpy as np
import pandas as pd
import pytest

from greychain import DataError
from reading.written import noted, written_out

YEARS = ("2009..2012", 1)
MONTHS = ("2020-09..2021-01", 12)
QUARTERS = ("2020-Q3..2021-Q2", 4)
FORMS = [
    ("2009|2010|2011|2012", *YEARS),
    ("2009.0|2010.0|2011.0|2012.0", *YEARS),
    ("2009年|2010年|2011年|2012年", *YEARS),
    ("２００９|２０１０|２０１１|２０１２", *YEARS),
    ("2009|2010*|2011 (p)|2012e", *YEARS),
    ("FY2009|FY2010|FY2011|FY2012", *YEARS),
    ("2009/10|2010/11|2011/12|2012/13", *YEARS),
    ("2009-01-01|2010-01-01|2011-01-01|2012-01-01", *YEARS),
    ("2009/12/31|2010/12/31|2011/12/31|2012/12/31", *YEARS),
    ("1/1/2009|1/1/2010|1/1/2011|1/1/2012", *YEARS),
    ("30/06/2009|30/06/2010|30/06/2011|30/06/2012", *YEARS),
    ("2020-09|2020-10|2020-11|2020-12|2021-01", *MONTHS),
    ("2020/9|2020/10|2020/11|2020/12|2021/1", *MONTHS),
    ("202009|202010|202011|202012|202101", *MONTHS),
    ("2020.09|2020.10|2020.11|2020.12|2021.01", *MONTHS),
    ("2020.09|2020.1|2020.11|2020.12|2021.01", *MONTHS),
    ("2020.9|2020.10|2020.11|2020.12|2021.1", *MONTHS),
    ("2020.9|2020.1|2020.11|2020.12|2021.1", *MONTHS),
    ("2020年9月|2020年10月|2020年11月|2020年12月|2021年1月", *MONTHS),
    ("20年9月|20年10月|20年11月|20年12月|21年1月", *MONTHS),
    ("2020年九月|2020年十月|2020年十一月|2020年十二月|2021年一月", *MONTHS),
    ("2020M09|2020M10|2020M11|2020M12|2021M01", *MONTHS),
    ("Sep 2020|Oct 2020|Nov 2020|Dec 2020|Jan 2021", *MONTHS),
    ("September 2020|October 2020|November 2020|December 2020|January 2021", *MONTHS),
    ("Sep-20|Oct-20|Nov-20|Dec-20|Jan-21", *MONTHS),
    ("20-Sep|20-Oct|20-Nov|20-Dec|21-Jan", *MONTHS),
    ("09/2020|10/2020|11/2020|12/2020|01/2021", *MONTHS),
    ("09/20|10/20|11/20|12/20|01/21", *MONTHS),
    ("20-09|20-10|20-11|20-12|21-01", *MONTHS),
    ("2020-09-01|2020-10-01|2020-11-01|2020-12-01|2021-01-01", *MONTHS),
    ("2020-09-30|2020-10-30|2020-11-30|2020-12-31|2021-01-29", *MONTHS),
    ("2020-09-01 00:00:00|2020-10-01 00:00:00|2020-11-01 00:00:00|2020-12-01 00:00:00|2021-01-01 00:00:00", *MONTHS),
    ("01/09/2020|01/10/2020|01/11/2020|01/12/2020|01/01/2021", *MONTHS),
    ("9/1/2020|10/1/2020|11/1/2020|12/1/2020|1/1/2021", *MONTHS),
    ("9/1/20|10/1/20|11/1/20|12/1/20|1/1/21", *MONTHS),
    ("30.09.2020|31.10.2020|30.11.2020|31.12.2020|31.01.2021", *MONTHS),
    ("30-Sep-20|31-Oct-20|30-Nov-20|31-Dec-20|31-Jan-21", *MONTHS),
    ("44075|44105|44136|44166|44197", *MONTHS),
    ("2020Q3|2020Q4|2021Q1|2021Q2", *QUARTERS),
    ("2020-Q3|2020-Q4|2021-Q1|2021-Q2", *QUARTERS),
    ("Q3 2020|Q4 2020|Q1 2021|Q2 2021", *QUARTERS),
    ("3Q20|4Q20|1Q21|2Q21", *QUARTERS),
    ("2020 III|2020 IV|2021 I|2021 II", *QUARTERS),
    ("2020年第三季度|2020年第四季度|2021年第一季度|2021年第二季度", *QUARTERS),
    ("2020年3季度|2020年4季度|2021年1季度|2021年2季度", *QUARTERS),
    ("2020-07-01|2020-10-01|2021-01-01|2021-04-01", *QUARTERS),
    ("2020-09-30|2020-12-31|2021-03-31|2021-06-30", *QUARTERS),
    ("2020.5|2020.75|2021|2021.25", *QUARTERS),
    ("2020年上半年|2020年下半年|2021年上半年|2021年下半年", "2020-H1..2021-H2", 2),
    ("2020-12-20|2020-12-27|2021-01-03|2021-01-10", "2020-12-20..2021-01-10", 52),
    ("2020-W52|2020-W53|2021-W01|2021-W02", "2020-12-21..2021-01-11", 52),
    ("2020-02-27|2020-02-28|2020-02-29|2020-03-01", "2020-02-27..2020-03-01", 7),
    ("20200227|20200228|20200229|20200301", "2020-02-27..2020-03-01", 7),
    ("2020年2月27日|2020年2月28日|2020年2月29日|2020年3月1日", "2020-02-27..2020-03-01", 7),
    ("11/02/2020|12/02/2020|13/02/2020|14/02/2020", "2020-02-11..2020-02-14", 7),
    ("02/11/2020|02/12/2020|02/13/2020|02/14/2020", "2020-02-11..2020-02-14", 7),
    ("Thu, 27 Feb 2020|Fri, 28 Feb 2020|Sat, 29 Feb 2020|Sun, 1 Mar 2020", "2020-02-27..2020-03-01", 7),
    ("2020/1/31 22:00|2020/1/31 23:00|2020/1/31 24:00|2020/2/1 1:00", "2020-01-31T22:00..2020-02-01T01:00", 24),
    ("1/31/2020 11:00 PM|2/1/2020 12:00 AM|2/1/2020 1:00 AM", "2020-01-31T23:00..2020-02-01T01:00", 24),
    ("2020-01-31T23:30:00Z|2020-01-31T23:45:00Z|2020-02-01T00:00:00Z", "2020-01-31T23:30..2020-02-01T00:00", 96),
    ("2020-10-25T01:00+02:00|2020-10-25T02:00+02:00|2020-10-25T02:00+01:00", "2020-10-24T23:00..2020-10-25T01:00", 24),
    ("1990|1995|2000|2005", "1990..2005", 1),
]  # fmt: skip


@pytest.mark.parametrize(("cells", "span", "season"), FORMS)
@pytest.mark.parametrize("layout", ["down", "down, newest first", "across", "across, newest first"])
def test_a_form_gives_its_periods_and_season(panel_of, cells, span, season, layout):
    rows = [(f'"{cell}"', str(10 + index)) for index, cell in enumerate(cells.split("|"))]
    values = " ".join(value for _, value in rows)
    rows = [("date", "load"), *(rows[::-1] if "newest" in layout else rows)]
    panel = panel_of("\n".join(map(",".join, zip(*rows, strict=True) if "across" in layout else rows)))
    assert written_out(panel) == {"load": f"{span}: {values}"}
    assert panel.calendar(0).season == season


@pytest.mark.parametrize(("cells", "span", "season"), FORMS)
@pytest.mark.parametrize("heading", ["", "Ajanjakso,load\n"])
def test_a_form_needs_no_known_heading(read, cells, span, season, heading):
    rows = [f'"{cell}",{10 + index}\n' for index, cell in enumerate(cells.split("|"))]
    values = " ".join(str(10 + index) for index in range(len(rows)))
    assert list(read(heading + "".join(reversed(rows))).values()) == [f"{span}: {values}"]


def test_two_digit_years_cross_the_century(read):
    assert read("year,a\n98,1\n99,2\n00,3\n01,4\n") == {"a": "1998..2001: 1 2 3 4"}
    assert read("month,a\nNov-99,1\nDec-99,2\nJan-00,3\n") == {"a": "1999-11..2000-01: 1 2 3"}


def test_twelve_firsts_are_months_or_days(read):
    content = "date,a\n" + "".join(f"01/{month:02}/2020,{month}\n" for month in range(1, 13))
    with pytest.raises(DataError, match=r"--date-order dmy.*--date-order mdy"):
        read(content)
    assert read(content, date_order="dmy")["a"].startswith("2020-01..2020-12")
    assert read(content, date_order="mdy")["a"].startswith("2020-01-01..2020-01-12")


def test_one_late_cell_settles_day_and_month(panel_of):
    days = pd.date_range("2020-03-01", periods=13)
    rows = "".join(f"{name},{day:%d/%m/%Y},1\n" for name in "ab" for day in days[: 13 if name == "b" else 5])
    panel = panel_of("name,date,value\n" + rows)
    assert written_out(panel)["a"] == "2020-03-01..2020-03-05: 1 1 1 1 1"
    assert noted(panel, "day, month, year")


def test_a_date_and_an_hour_column(read):
    content = "date,hour,load\n2020-01-01,23,1\n2020-01-01,24,2\n2020-01-02,1,3\n"
    assert read(content) == {"load": "2020-01-01T23:00..2020-01-02T01:00: 1 2 3"}
    content = "日期,时间,load\n2020/1/1,23:30,1\n2020/1/2,0:00,2\n2020/1/2,0:30,3\n"
    assert read(content) == {"load": "2020-01-01T23:30..2020-01-02T00:30: 1 2 3"}


def test_working_days_have_no_gaps_at_weekends(panel_of):
    panel = panel_of("date,a\n" + "".join(f"{day:%F},1\n" for day in pd.bdate_range("2021-01-04", periods=10)))
    assert panel.calendar(0).season == 5
    assert panel.periods(np.array([0, 0]), np.array([9, 10])).tolist() == ["2021-01-15", "2021-01-18"]


def test_a_season_can_be_set(panel_of):
    assert panel_of("1\n2\n3\n", season=3).calendar(0).season == 3


@pytest.mark.parametrize("typo", ["2O12", "20122", "201", ""])
def test_a_mistyped_period_is_reported(read, typo):
    down = read(f"year,a\n2010,1\n2011,2\n{typo},3\n2013,4\n2014,5\n")
    assert f"row 4 has '{typo}'" in down["a"]
    if typo:
        assert f"'{typo}'" in read(f"zone,2010,2011,{typo},2013,2014\na,1,2,3,4,5\n")["a"]
