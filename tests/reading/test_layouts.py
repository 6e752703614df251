import pytest

from greychain import DataError

TWO = {"north": "2010..2013: 1 2 3 4", "south": "2010..2013: 5 6 7 8"}
LONG = [(name, 2010 + k, base + k) for name, base in (("north", 1), ("south", 5)) for k in range(4)]


def lines(rows, template):
    return "".join(template.format(*row) + "\n" for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        "unique_id,ds,y\n" + lines(LONG, "{},{},{}"),
        "amount,year,zone\n" + lines(LONG, "{2},{1},{0}"),
        lines(LONG, "{},{},{}"),
        ",zone,year,amount\n" + lines([(k, *row) for k, row in enumerate(LONG)], "{},{},{},{}"),
        "zone,year,amount\n" + lines(LONG[:5], "{},{},{}") + lines(LONG[5:], " SOUTH ,{1},{2}"),
        "year,north,south\n2010,1,5\n2011,2,6\n2012,3,7\n2013,4,8\n",
        ",north,south\n2013,4,8\n2012,3,7\n2011,2,6\n2010,1,5\n",
        "north,south,when\n3,7,2012\n1,5,2010\n4,8,2013\n2,6,2011\n",
        "Demand\n\n,,,\n,year,north,,south\n,2010,1,,5\n,2011,2,,6\n\n,2012,3,,7\n,2013,4,,8\n\n,Source: us\n",
        "year,north,south\n,GWh,GWh\n2010,1,5\n2011,2,6\n2012,3,7\n2013,4,8\nTotal,10,26\n",
        "year,north,south\n2010,1,5\n2011,2,6\nyear,north,south\n2012,3,7\n2013,4,8\n",
        "zone,2010,2011,2012,2013\nnorth,1,2,3,4\nsouth,5,6,7,8\n",
        "zone,2010,2011,2012,2013\n,-,-,-,-\nnorth,1,2,3,4\nsouth,5,6,7,8\n",
        ",2013,2012,2011,2010\nnorth,4,3,2,1\nsouth,8,7,6,5\n",
        "2010,2011,2012,2013,zone\n1,2,3,4,north\n5,6,7,8,south\n",
        "Table 1\n\n,zone,2010,2011,,2012,2013,Total\n,north,1,2,,3,4,10\n\n,south,5,6,,7,8,26\nNote: 2013 is new\n",
        "| year | north | south |\n|---|---:|---:|\n"
        "| 2010 | 1 | 5 |\n| 2011 | 2 | 6 |\n| 2012 | 3 | 7 |\n| 2013 | 4 | 8 |\n",
        "year   north   south\n----   -----   -----\n2010   1   5\n2011   2   6\n2012   3   7\n2013   4   8\n",
        "zone 2010 2011 2012 2013\nnorth 1 2 3 4\nsouth 5 6 7 8\n",
        "year;north;south\r\n2010;1;5\r\n2011;2;6\r\n2012;3;7\r\n2013;4;8",
        "sep=;\nyear;north;south\n2010;1;5\n2011;2;6\n2012;3;7\n2013;4;8",
        "year\tnorth\tsouth\r2010\t1\t5\r2011\t2\t6\r2012\t3\t7\r2013\t4\t8\r",
        "year，north，south\n2010，1，5\n2011，2，6\n2012，3，7\n2013，4，8\n",
        "year,north,south\n2010,1,5\n2011，2，6\n2012,3,7\n2013,4，8\n",
        'year,north,south\n="2010",="1",5\n="2011",="2",6\n="2012",="3",7\n="2013",="4",8\n',
    ],
)
def test_one_panel_in_many_layouts(read, content):
    assert read(content) == TWO


@pytest.mark.parametrize(
    "content",
    [
        "year,month,load\n2019,11,1\n2019,12,2\n2020,1,3\n2020,2,4\n",
        "Month,Year,load\nFeb,2020,4\nJan,2020,3\nDec,2019,2\nNov,2019,1\n",
        "年,月,load\n2019,11,1\n,12,2\n2020,01,3\n,02,4\n",
        "year,quarter,month,load\n2019,4,11,1\n2019,4,12,2\n2020,1,1,3\n2020,1,2,4\n",
        "year,month,day,load\n2019,11,30,1\n2019,12,31,2\n2020,1,31,3\n2020,2,29,4\n",
        "date,year,month,load\n2019-11-01,2019,11,1\n2019-12-01,2019,12,2\n2020-01-01,2020,1,3\n2020-02-01,2020,2,4\n",
        "start date,end date,load\n2019-11-01,2019-11-30,1\n2019-12-01,2019-12-31,2\n2020-01-01,2020-01-31,3\n"
        "2020-02-01,2020-02-29,4\n",
        "".join(f"2019,{month},\n" for month in range(1, 11)) + "2019,11,1\n2019,12,2\n2020,1,3\n2020,2,4\n",
        "yy,mm,load\n19,11,1\n19,12,2\n20,1,3\n20,2,4\n",
        "year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n2019,,,,,,,,,,,1,2\n2020,3,4,,,,,,,,,,\n",
        "year,1,2,3,4,5,6,7,8,9,10,11,12\n2019,,,,,,,,,,,1,2\n2020,3,4,,,,,,,,,,\n",
        "month,2019,2020\n1,,3\n2,,4\n" + "".join(f"{month},,\n" for month in range(3, 11)) + "11,1,\n12,2,\n",
        "year,2019,2019,2020,2020\nmonth,11,12,1,2\nload,1,2,3,4\n",
    ],
)
def test_years_and_months_apart(read, content):
    assert list(read(content).values()) == ["2019-11..2020-02: 1 2 3 4"]


def test_a_grid_with_no_headings_for_its_months_is_not_guessed(read):
    content = "".join(f"{2010 + row} " + " ".join(str(row * 12 + k) for k in range(12)) + "\n" for row in range(3))
    with pytest.raises(DataError, match="--layout"):
        read(content)
    assert len(read(content, layout="down")) == 12
    assert read(content, layout="grid") == {"value": "2010-01..2012-12: " + " ".join(map(str, range(36)))}


def test_a_grid_of_financial_years_runs_into_the_next_year(read):
    content = (
        "year,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Jan,Feb,Mar\n"
        "2019-20,1,2,3,4,5,6,7,8,9,10,11,12\n2020-21,13,14,15,16,17,18,19,20,21,22,23,24\n"
    )
    assert read(content) == {"value": "2019-04..2021-03: " + " ".join(map(str, range(1, 25)))}


@pytest.mark.parametrize(
    "content",
    [
        "5.5\n6\n7\n8.5\n9\n",
        "load\n5.5\n6\n7\n8.5\n9",
        "Yearly load\n\nload\n5.5\n6\n7\n8.5\n9\n\n",
        "5,5\n6\n7\n8,5\n9\n",
        "5.5,6,7,8.5,9",
        "5.5 6 7 8.5 9\n",
        "5.5、6、7、8.5、9",
        "5,5;6;7;8,5;9",
        "load,5.5,6,7,8.5,9\n",
        "[5.5, 6, 7,8.5, 9]\n",
        "x0 = [5.5 6 7 8.5 9];",
        "k,load\n1,5.5\n2,6\n3,7\n4,8.5\n5,9\n",
        "t,load\n5,9\n4,8.5\n3,7\n2,6\n1,5.5\n",
        "1,5.5\n2,6\n3,7\n4,8.5\n5,9\n",
        "序号,1,2,3,4,5\nload,5.5,6,7,8.5,9\n",
        "k,1,2,3,4,5\nload,5.5,6,7,8.5,9\n",
    ],
)
def test_one_series_without_dates(read, content):
    assert list(read(content).values()) == ["1..5: 5.5 6 7 8.5 9"]


def test_bare_rows_of_different_lengths(read):
    content = "\n[7, 8, 9,10]\n\n\n[2.874,3.278,3.337]"
    assert read(content) == {"1": "1..4: 7 8 9 10", "2": "1..3: 2.874 3.278 3.337"}


def test_no_header_keeps_the_first_row(read):
    assert read("2010,5\n2011,6\n2012,7\n") == {"value": "2010..2012: 5 6 7"}
    assert read("2012,2011,2010\n7,6,5\n") == {"value": "2010..2012: 5 6 7"}


def test_one_column_that_looks_like_years_is_values(read):
    assert read("1890\n1950\n2010\n2080\n") == {"value": "1..4: 1890 1950 2010 2080"}


def test_start_dates_a_bare_column(read):
    assert read("5\n6\n7\n", start="2020-11") == {"value": "2020-11..2021-01: 5 6 7"}
    with pytest.raises(DataError, match="own dates"):
        read("year,a\n2010,5\n2011,6\n", start=2000)


def test_names_match_regardless_of_case_and_padding(read):
    content = " Zone , YEAR ,Sales ,Peak\nNorth,2010,1,9\nNorth,2011,2,8\nSouth,2010,3,7\nSouth,2011,4,6\n"
    assert read(content, time="year", value="SALES", series="zone", select=" north") == {"North": "2010..2011: 1 2"}


def test_a_misspelt_name_gets_a_suggestion(read):
    content = "year,north,south\n2010,1,5\n2011,2,6\n"
    for key in ("value", "select", "drivers"):
        with pytest.raises(DataError, match="Did you mean 'north'"):
            read(content, **{key: "nroth"})


def test_select_takes_a_code_as_well_as_a_name(read):
    content = "name,code,2010,2011\nChina,CHN,1,2\nIndia,IND,3,4\n"
    assert read(content, select="ind") == {"India": "2010..2011: 3 4"}


@pytest.mark.parametrize(
    ("content", "words", "keys", "expected"),
    [
        (
            "zone,year,sales,peak\na,2010,1,9\na,2011,2,8\nb,2010,3,7\nb,2011,4,6\n",
            "sales, peak.*--value",
            {"value": "peak"},
            "2010..2011: 9 8",
        ),
        (
            "1,12,3,4\n5,6,7,8\n9,1,2,3\n4,5,6,7\n",
            "--layout down.*--layout across",
            {"layout": "across"},
            "1..4: 1 12 3 4",
        ),
        (",2001,2002,2003\n2010,1,2,3\n2011,4,5,6\n2012,7,8,9\n", "--layout", {"layout": "down"}, "2010..2012: 1 4 7"),
        ("date,a\n01/02/2020,1\n03/02/2020,2\n04/07/2020,3\n", "2020-02-01.*dmy.*2020-01-02.*mdy", None, None),
        ("year;a\n2010;1.234\n2011;1.345\n", "1.234 or 1234.*--decimal", {"decimal": "comma"}, "2010..2011: 1234 1345"),
        (
            "year;a\n2010;1,234\n2011;1,345\n",
            "1234 or 1.234.*--decimal",
            {"decimal": "comma"},
            "2010..2011: 1.234 1.345",
        ),
        ("12,5\n13,7\n14,2\n", "one number or two cells", {"decimal": "comma"}, "1..3: 12.5 13.7 14.2"),
        ("when,a\n康熙30年,3\n康熙29年,2\n康熙28年,1\n", "--time none", {"time": "none"}, "1..3: 3 2 1"),
        ("month,a\nMar,3\nFeb,2\nJan,1\n", "--time none", {"time": "none"}, "1..3: 3 2 1"),
        ("day,a\n23-Feb,1\n24-Feb,2\n25-Feb,3\n", "days with no year", {"time": "none"}, "1..3: 1 2 3"),
        ("year,a\n2010,1,234\n2011,1,345\n", "Row 2 has more cells", None, None),
    ],
)
def test_two_readings_stop_and_name_the_flag(read, content, words, keys, expected):
    with pytest.raises(DataError, match=words):
        read(content)
    if keys:
        assert next(iter(read(content, **keys).values())) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("era,a\nH29,3\nH28,2\nH27,1\nH26,0.5\n", "--time none"),
        ("anio,a\n21,3\n20,2\n19,1\n18,1\n", "--time none"),
        ("year a b\n2010 1 2\n2011 3 4\n2012   6\n", "Row 4 has 2 cells"),
    ],
)
def test_what_could_be_misread_is_refused(read, content, words):
    with pytest.raises(DataError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("年份,停电时间\n2010,4.5\n2011,4.3\n", {"停电时间": "2010..2011: 4.5 4.3"}),
        ("year,area,a\n2010,45,1\n2011,47,2\n", {"area": "2010..2011: 45 47", "a": "2010..2011: 1 2"}),
        ("年份,月份,a\n2019,12,5\n2020,1-2,10\n2020,3,6\n", {"a": "2019-12..2020-03: 5 5 5 6"}),
        ("2012年：7\n2011年：6\n2010年：5\n", {"value": "2010..2012: 5 6 7"}),
        ("2012: 7\n2011: 6\n2010: 5\n", {"value": "2010..2012: 5 6 7"}),
        ("1.5, 2, 3,\n4, 5, 6,\n7, 8\n", {"value": "1..8: 1.5 2 3 4 5 6 7 8"}),
        ("year,MWh\n2010,900\n2011,950\nyear,GWh\n2012,1\n2013,1.1\n2014,1.2\n", {"MWh": "2010..2011: 900 950"}),
        ("     Q1 Q2 Q3 Q4\n2019 10 11 12 13\n2020 14 15\n", {"value": "2019-Q1..2020-Q2: 10 11 12 13 14 15"}),
    ],
)
def test_look_alikes(read, content, expected):
    assert read(content) == expected


def test_mistyped_values_are_not_taken_for_a_footer_or_a_heading(read):
    assert "'4O' in row 4" in read("1\n2\n3\n4O\n")["value"]
    assert "'1O' in row 3" in read("zone,2010,2011\na,1,2\nb,1O,2O\nc,3,4\n")["b"]


def test_a_long_count_does_not_turn_into_years(read):
    assert read("t,a\n" + "".join(f"{k},1\n" for k in range(1, 2001)))["a"].startswith("1..2000: ")


def test_months_under_days_are_no_periods(read):
    with pytest.raises(DataError):
        read("01/02/2020;01/02/2020;2019-20\n1月;1月;3\n1月;1月;b")
