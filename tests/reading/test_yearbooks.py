"""What printed tables add to their years and numbers: a second calendar, column numbers and footnotes."""

import pytest

SALES = {"sales": "2019..2021: 51 52 53"}


@pytest.mark.parametrize(
    "table",
    [
        "B.E.,2562,2563,2564\nA.D.,2019,2020,2021\nsales,51,52,53",
        "type,2562,2563,2564\n,(2019),(2020),(2021)\nsales,51,52,53",
        "year,2019,2020,2021\nพ.ศ.,2562,2563,2564\nsales,51,52,53",
        "西元,2019,2020,2021\n民國,108,109,110\nsales,51,52,53",
        "民國年,西元年,sales\n108,2019,51\n109,2020,52\n110,2021,53",
        "พ.ศ.,ค.ศ.,sales\n2562,2019,51\n2563,2020,52\n2564,2021,53",
        "年度,sales\n令和3年度,53\n令和2年度,52\n平成31年度,51",
        "item,2019,2020,2021\n(1),(2),(3),(4)\nsales,51,52,53",
        "year,sales\n2019-20,51\n2020-21*,52\n2021-22(P),53\nCAGR 2019-20 to 2021-22 (%),1.9",
        "year,sales\n2019 [note 4],R 51.0\n2020 1/,52 2)\n2021 [provisional],53 [note 1]",
        "item,label,2019,2020,2021\nsales,Sales,51,52,53\nof which:,Of which,,,",
    ],
)
def test_three_years_of_sales(read, table):
    assert read(table) == SALES


def test_values_that_match_another_calendar_stay_values(read):
    assert read("item,2019,2020,2021\nsales,108,109,110\nlosses,5,6,7")["sales"] == "2019..2021: 108 109 110"


def test_a_year_written_once_before_bare_months(read):
    months = ["2019. 1", *range(2, 13), "2020. 1", 2]
    table = "연월,sales\n" + "".join(f"{month},{50 + row}\n" for row, month in enumerate(months))
    assert read(table) == {"sales": "2019-01..2020-02: " + " ".join(map(str, range(50, 64)))}


def test_quarters_under_a_heading_that_is_no_year_do_not_join_the_year_before(panel_of):
    panel = panel_of("item,2019,,2020,,next,\n,Q1,Q2,Q1,Q2,Q3,Q4\nsales,51,52,53,54,55,56")
    assert panel.history(0)[-1] == 54


@pytest.mark.parametrize(
    ("table", "periods"),
    [
        ("年月,sales\n10811,51\n10812,52\n10901,53\n10902,54", "2019-11..2020-02"),
        ("年度,月份,sales\n108,11,51\n108,12,52\n109,1,53\n109,2,54", "2019-11..2020-02"),
        ("ปี,เดือน,sales\n2562,พ.ย.,51\n2562,ธ.ค.,52\n2563,ม.ค.,53\n2563,ก.พ.,54", "2019-11..2020-02"),
        ("mês,sales\nnov de 2019,51\ndez de 2019,52\njan de 2020,53\nfev de 2020,54", "2019-11..2020-02"),
        ("年度,sales\n平成29年度,51\n30,52\n令和元年度,53\n2,54", "2017..2020"),
        ("type,2560,2561,2562,2563\nsales,51,52,53,54", "2017..2020"),
        ("구분,'17,'18,'19,'20\nsales,51,52,53,54", "2017..2020"),
        ("period,sales\nJul-Sep 2019,51\nOct-Dec 2019,52\nJan to March 2020,53\nApr-Jun 2020,54", "2019-Q3..2020-Q2"),
        (
            "a,3º trimestre 2019,4º trimestre 2019,1º trimestre 2020,2º trim. 2020\nsales,51,52,53,54",
            "2019-Q3..2020-Q2",
        ),
        (
            "year,quarter,sales\n2019,Quarter 3,51\n,Quarter 4,52\n2020,Quarter 1,53\n,Quarter 2 p,54",
            "2019-Q3..2020-Q2",
        ),
    ],
)
def test_local_ways_to_write_periods(read, table, periods):
    assert read(table) == {"sales": f"{periods}: 51 52 53 54"}
