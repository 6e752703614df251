"""Made-up files in the shapes of real ones that are easily misread, and others of each kind."""

import calendar
import json
from pathlib import Path

import pytest

from greychain.cli.app import run_command
from reading.written import noted, warned, written_out

FAULTS = Path(__file__).parent / "files" / "faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_is_read_right(capsys, name):
    expected, check = EXPECTED[name], EXPECTED[name]["check"]
    assert not run_command(["inspect", str(FAULTS / name), "--json", *expected["flags"]])
    series = json.loads(capsys.readouterr().out)["series"]
    (one,) = [one for one in series if check["id"] in one["name"]]
    known = [[period, value] for period, value in zip(one["periods"], one["values"], strict=True) if value is not None]
    assert (len(series), known[0], known[-1], len(known)) == (
        expected["series"], check["first"], check["last"], check["n"],
    )  # fmt: skip


@pytest.mark.parametrize(
    "headings",
    [
        "2019|2020 p)|2021 p)",
        "2019|2020r)|2021e)",
        "2019|2020 1)|2021 2)",
        "2019|20201)|20212)",
        "2019|2020¹⁾|2021 *)",
        "2019년|2020년|2021년 p)",
        "2019\u1102\u1167\u11ab|2020\u1102\u1167\u11ab|2021\u1102\u1167\u11ab",
        "2019 г.|2020 г.|2021 г.",
        "2562 (2019)|2563 (2020)|2564 (2021)",
        "2019 (2562)|2020 (2563)|2021 (2564) p",
        "2562/2019|2563/2020|2564/2021",
        "พ.ศ. 2562 (ค.ศ. 2019)|พ.ศ. 2563 (ค.ศ. 2020)|พ.ศ. 2564 (ค.ศ. 2021)",
        "令和元年(2019)|令和2年(2020)|令和3年(2021)",
        "2019年度（令和元年度）|2020年度（令和2年度）|2021年度（令和3年度）",
        "108年(2019)|109年(2020)|110年(2021)",
        "民國108年 2019|民國109年 2020|民國110年 2021",
        "1398 (2019)|1399 (2020)|1400 (2021)",
        "FY19|FY20|FY21",
    ],
)
@pytest.mark.parametrize("across", [True, False])
def test_years_with_marks_or_in_two_calendars(panel_of, headings, across):
    rows = [["", *headings.split("|")], ["north", "51", "52", "53"], ["south", "61", "62", "63"]]
    panel = panel_of("\n".join(map(",".join, rows if across else zip(*rows, strict=True))))
    assert written_out(panel) == {"north": "2019..2021: 51 52 53", "south": "2019..2021: 61 62 63"}
    assert not warned(panel, "")


@pytest.mark.parametrize(
    "form",
    ["FY20{y} Q{q}", "FY20{y}Q{q}", "Q{q} FY20{y}", "Q{q} FY{y}", "FY{y}-Q{q}", "FY 20{y} Q{q}", "Q{q}FY{y}",
     "{q}QFY{y}", "20{y}/{next} Q{q}", "Q{q} 20{y}-{next}", "FY20{y}-{next} Q{q}", "20{y}财年Q{q}",
     "20{y}年度第{q}四半期", "20{y}.{q}/4", "20{y}년 {q}분기"],
)  # fmt: skip
def test_fiscal_and_foreign_quarters(read, form):
    periods = [form.format(y=year, next=year + 1, q=quarter) for year in (18, 19) for quarter in range(1, 5)]
    table = "Quarter,a\n" + "".join(f"{period},{value}\n" for value, period in enumerate(periods, 11))
    assert read(table) == {"a": "2018-Q1..2019-Q4: 11 12 13 14 15 16 17 18"}


@pytest.mark.parametrize("mark", [".", "..", "-", "", "0", "13", "Total", "Year", "All", "全年", "NA"])
def test_a_yearly_total_among_months(panel_of, mark):
    rows = [f"{year},{month},{5 if month != mark else 60}" for year in (2020, 2021) for month in [mark, *range(1, 13)]]
    panel = panel_of("\n".join(["Year,Month,a", *rows]))
    assert written_out(panel) == {"a": "2020-01..2021-12:" + " 5" * 24}
    assert not warned(panel, "")


MONTHS = ",".join(calendar.month_abbr[1:])


def months(first):
    return ",".join(map(str, range(first, first + 12)))


def spelt(first, count=24):
    return "2020-01..2021-12: " + " ".join(map(str, range(first, first + count)))


BLOCKS = {
    "the year above": "{year}\n,{months},YEAR\nnorth,{north},2010\nsouth,{south},1850\n",
    "the year in the corner": "{year},{months}\nnorth,{north}\nsouth,{south}\n\n",
    "a title": "Table {table}: Sales in {year} (GWh)\nRegion,{months}\nnorth,{north}\nsouth,{south}\nSource: us,2022\n",
    "a label": "Year,{year}\nRegion,{months}\nnorth,{north}\nsouth,{south}\n",
    "numbered months": "{year}年售电量\n单位：万千瓦时\n制表：2022年1月\n"
    "地区,1,2,3,4,5,6,7,8,9,10,11,12,合计\nnorth,{north},9\nsouth,{south},9\n",
    "the year under the months": "Region,{months}\n{year}\nnorth,{north}\nsouth,{south}\n",
    "whole periods": "Region,{periods}\nnorth,{north}\nsouth,{south}\n\n",
}


@pytest.mark.parametrize("years", [(2020, 2021), (2021, 2020)])
@pytest.mark.parametrize("form", BLOCKS)
def test_a_block_for_each_year(panel_of, form, years):
    table = "".join(
        BLOCKS[form].format(
            year=year,
            table=year - 2019,
            months=MONTHS,
            periods=",".join(f"{year}-{month:02}" for month in range(1, 13)),
            north=months(100 + 12 * (year - 2020)),
            south=months(2000 + 12 * (year - 2020)),
        )
        for year in years
    )
    panel = panel_of("Sales by region\n\n" + table)
    assert written_out(panel) == {"north": spelt(100), "south": spelt(2000)}
    assert not warned(panel, "")


def test_blocks_are_matched_by_name(read):
    def block(year, names):
        rows = [f"{month}月," + ",".join(str(len(name)) for name in names) for month in range(1, 13)]
        return "\n".join([f"{year}年", "月份," + ",".join(names), *rows, "合计" + ",99" * len(names), ""])

    assert read(block(2020, ["a", "bb"]) + block(2021, ["ccc", "bb", "a"])) == {
        "a": "2020-01..2021-12:" + " 1" * 24,
        "bb": "2020-01..2021-12:" + " 2" * 24,
        "ccc": "2021-01..2021-12:" + " 3" * 12,
    }


def test_sections_within_blocks_tell_rows_of_one_name_apart(read):
    def block(year, first):
        values = months(first)
        return f",{year}\n,{MONTHS}\nAll,{values}\nRegions\nN,{values}\nS,{values}\nGrids\nN,{values}\n"

    found = read("Sales\nVersion,3\n" + block(2021, 112) + block(2020, 100))
    assert found == dict.fromkeys(["All", "N / Regions", "S / Regions", "N / Grids"], spelt(100))


def test_a_block_of_plans_is_left_out(panel_of):
    blocks = [f"{title}\n,{MONTHS}\na,{months(10)}\n" for title in ("Sales 2020", "Sales 2021", "Sales forecast 2022")]
    panel = panel_of("".join(blocks))
    assert list(panel.lengths) == [24]
    assert warned(panel, "Plans and forecasts")


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        (",2020,,,2021,,\n,public,,private,public,,private\n,hydro,coal,coal,hydro,coal,coal",
         "public / hydro|public / coal|private / coal"),
        ("Month,2020,2020,2020,2021,2021,2021\n,a,b,c,a,b,c\n,GWh,GWh,GWh,GWh,GWh,GWh", "a|b|c"),
        ("Month,2020,,,2021,,\n,Sales,,,Sales,,\n,a,b,c,a,b,c", "a|b|c"),
    ],
)  # fmt: skip
def test_months_down_and_years_across_under_several_headings(read, headings, names):
    rows = [
        f"{calendar.month_abbr[m + 1]},{m + 100},{m + 200},{m + 300},{m + 112},{m + 212},{m + 312}" for m in range(12)
    ]
    assert read("\n".join([headings, *rows])) == dict(zip(names.split("|"), map(spelt, (100, 200, 300)), strict=True))


VENDORS = [
    "国家,中国,日本\n表名,电力,电力\n指标名称,a,b\n频率,年,年\n单位,GWh,GWh\n指标ID,S01,S02\n"
    "时间区间,2019:2021,2019:2021\n来源,甲,乙\n更新时间,2022-01-20,2022-02-20",
    ",a,b\nRegion,X,Y\nFrequency,Annual,Annual\nUnit,GWh,GWh\nSeries ID,3501,3502\n"
    "First Obs. Date,1990-12-01,1995-12-01\nLast Obs. Date,2021-12-01,2021-12-01\nMean,52.1,62.4\nNo. of Obs,32,27",
    "Series ID,X1,X2\nPeriod,Jan 2019 - Dec 2021,Jan 2018 - Dec 2021\nDescription,a,b\nUnits,GWh,GWh",
    "Start,2019,2019\nEnd,2021,2021\nName,a,b\nUnit,GWh,GWh",
    "Source,EIA,IEA\nUnit,GWh,GWh\nDate,a,b",
]  # fmt: skip


@pytest.mark.parametrize("facts", VENDORS)
@pytest.mark.parametrize("width", [2, 3])
def test_a_vendors_rows_of_facts(panel_of, facts, width):
    lines = [*facts.split("\n"), "2019-12-31,51,61", "2020-12-31,52,62", "2021-12-31,53,63"]
    panel = panel_of("\n".join(",".join(line.split(",")[:width]) for line in lines))
    assert written_out(panel) == dict([("a", "2019..2021: 51 52 53"), ("b", "2019..2021: 61 62 63")][: width - 1])
    assert panel.unit == "GWh"
    assert not warned(panel, "")


MARKUP = [
    """<html><head><meta charset="gb2312"><style>td {color: red}</style><title>下载</title></head><body>
    <table><tr><td colspan=4>用电量</td></tr><tr><th rowspan="2">地区<th colspan=3>年份</tr>
    <tr><th>2019年<th>2020年<th>2021年<sup>1)</sup>
    <tr><td><b>城区</b>&nbsp;<td>1,051<td>1,052<sup>2</sup><td><p>1,053</p></table>""",
    """<!DOCTYPE html><![if x]><h2>用电量</h2><table><tr><td><table><thead><tr><th>年份</th><th>城区</th></tr></thead>
    <tr><td>2019</td><td>1051</td></tr><tr><td>2020</td><td>1052</td></tr><tr><td>2021</td><td>1053</td></tr>
    </table></td></tr></table><script>var a = "<td>9</td>"</script>""",
    """<?xml version="1.0" encoding="GBK"?><Workbook><Worksheet ss:Name="s"><Table>
    <Row><Cell ss:MergeAcross="2"><Data>用电量</Data></Cell></Row>
    <Row ss:Index="3"><Cell ss:Index="2"><Data>2019</Data></Cell><Cell><Data>2020</Data></Cell>
    <Cell><Data>2021</Data></Cell></Row>
    <Row><Cell><Data><![CDATA[城区]]></Data></Cell><Cell><Data>1051</Data></Cell><Cell><Data>1052</Data></Cell>
    <Cell><Data>1053</Data></Cell></Row></Table></Worksheet></Workbook>""",
]


@pytest.mark.parametrize("encoding", ["gbk", "utf-8", "utf-16"])
@pytest.mark.parametrize("page", MARKUP, ids=range(len(MARKUP)))
def test_markup_saved_as_xls(panel_of, page, encoding):
    panel = panel_of(page.encode(encoding))
    assert (written_out(panel), panel.title) == ({"城区": "2019..2021: 1051 1052 1053"}, "用电量")


NAMES = {
    "cp949": ["연도,판매량", "시점,서울특별시,부산광역시", "구분,주택용,일반용,산업용", "년,전력", "year,제주"],
    "cp932": ["年度,販売電力量", "年,東京,大阪", "年度,でんき", "year,エネルギー消費", "年,需要"],
    "gb18030": ["年份,电量", "年份,北京,河北", "年,供电量", "年度,工业,建筑", "year,负荷", "年份,用電量,發電量"],
    "cp950": ["年度,售電量", "年,台北市,高雄市"],
}  # fmt: skip


@pytest.mark.parametrize(("encoding", "headings"), [(one, names) for one in NAMES for names in NAMES[one]])
def test_east_asian_encodings_are_told_apart(panel_of, encoding, headings):
    rows = [headings, *(f"{year}" + ",5" * headings.count(",") for year in (2019, 2020, 2021))]
    assert list(panel_of("\n".join(rows).encode(encoding)).names) == headings.split(",")[1:]


def test_a_close_rival_encoding_is_named(panel_of):
    assert noted(panel_of("year,전력\n2019,5\n2020,6\n".encode("cp949")), "fits it too")


def test_years_that_have_a_total_only_at_times_are_no_blocks(read):
    rows = [
        f"{year}年,{'99' * (year == 2020)}\n" + "".join(f"{m}月,5\n" for m in range(1, 13))
        for year in (2019, 2020, 2021)
    ]
    assert read("".join(["时间,a\n", *rows])) == {"a": "2019-01..2021-12:" + " 5" * 36}


def test_values_from_1_to_12_under_named_months_are_no_heading(read):
    assert read(f"2020\n,{MONTHS}\na,{months(1)}\n2021\n,{MONTHS}\na,{months(13)}") == {"a": spelt(1)}


def test_values_that_look_like_years_head_no_blocks(read):
    assert read("Demand\n1701\n1410\n1702\n1420\n1703\n1430") == {"Demand": "1..6: 1701 1410 1702 1420 1703 1430"}


def test_a_web_archive(read):
    page = "<table border=3D1><tr><td>year<td>a<tr><td>2011<td>5=\n5<tr><td>2012<td>66</table>"
    archive = f"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n{page}"
    assert read(archive) == {"a": "2011..2012: 55 66"}


@pytest.mark.parametrize("form", ["Q{}", "{}/4"])
def test_quarters_under_their_years_are_no_remarks(panel_of, form):
    panel = panel_of(",2011,,,,2012,,,\n" + "".join("," + form.format(q % 4 + 1) for q in range(8)) + "\na" + ",5" * 8)
    assert written_out(panel) == {"a": "2011-Q1..2012-Q4:" + " 5" * 8}
    assert not warned(panel, "")
