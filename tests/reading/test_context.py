"""What a panel says beside its numbers."""

import pandas as pd
import pytest

from greychain import DataError
from greychain.cli.app import run_command
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from reading.written import noted

ROWS = "2011,1,2\n2012,3,4\n2013,5,6\n"


@pytest.mark.parametrize(
    ("table", "title", "unit"),
    [
        ("全社会用电量\n单位：亿千瓦时\n年份,甲,乙\n" + ROWS, "全社会用电量", "亿千瓦时"),
        ("全社会用电量\n,,单位：万千瓦时、%\n年份,甲,乙\n" + ROWS, "全社会用电量", "万千瓦时"),
        (
            "9-14 分地区电力消费量\n填报单位：某供电公司,,单位:万kWh\n年份,甲,乙\n" + ROWS,
            "9-14 分地区电力消费量",
            "万kWh",
        ),
        ("用电量（单位：亿千瓦时）\n年份,甲,乙\n" + ROWS, "用电量（单位：亿千瓦时）", "亿千瓦时"),
        ("单位：某供电公司\n年份,甲,乙\n" + ROWS, "", ""),
        ("年份,甲/亿kW·h,乙/亿kW·h\n" + ROWS, "", "亿kW·h"),
        ("Table 5.1: Sales\n(Million Kilowatthours)\nyear,a,b\n" + ROWS, "Table 5.1: Sales", "Million Kilowatthours"),
        ("Sales in GWh\n\nyear,a,b\n" + ROWS, "Sales in GWh", "GWh"),
        ("Unit:,TWh\n\nyear,a,b\n" + ROWS, "", "TWh"),
        ("year,a,b\n" + ROWS + "\nUnit: GWh", "", "GWh"),
        ("year,a,b\n,GWh,GWh\n" + ROWS, "", "GWh"),
        ("year,a,b\n,(GWh),(GWh)\n" + ROWS, "", "GWh"),
        ("year,sales_gwh,losses_gwh\n" + ROWS, "", "gwh"),
        ("year,a (GWh),b (MW)\n" + ROWS, "", ""),
        ("year,a (north),b (north)\n" + ROWS, "", ""),
        ("year,MW,KW\n" + ROWS, "", ""),
        ("zone,unit,2011,2012,2013\na,GWh,1,2,3\nb,GWh,4,5,6", "", "GWh"),
        ("GWh,2011,2012,2013\na,1,2,3\nb,4,5,6", "", "GWh"),
        ("（단위 : MWh）\n구분,2011,2012,2013\na,1,2,3\nb,4,5,6", "", "MWh"),
        ("country,year,value\nMW,2011,1\nMW,2012,2\nMW,2013,3", "", ""),
        ("zone,year,value,unit\na,2011,1,GWh\na,2012,2,GWh\nb,2011,1,GWh\nb,2012,2,GWh", "", "GWh"),
        ("year,a\n2011,5 GWh\n2012,6 GWh\n2013,7 GWh", "", "GWh"),
    ],
)
def test_title_and_unit(panel_of, table, title, unit):
    panel = panel_of(table)
    assert (panel.title, panel.unit) == (title, unit)


def test_the_unit_is_that_of_the_forecast_series_unless_given(panel_of):
    table = "年份,用电量(亿千瓦时),GDP(亿元)\n" + ROWS
    assert panel_of(table, drivers="GDP").unit == "亿千瓦时"
    assert panel_of(table).keys["unit"].tolist() == ["亿千瓦时", "亿元"]
    panel = panel_of(table, unit="GWh", title="Plan")
    assert (panel.title, panel.unit) == ("Plan", "GWh")


@pytest.mark.parametrize(
    ("heading", "periods", "given", "holidays"),
    [("电量", "2020-0", None, "CN"), ("电量", "2020-0", "none", None), ("电量", "201", None, None),
     ("でんき量", "2020-0", None, None), ("販売電力量", "2020-0", None, None), ("a", "201", "us", "US")],
)  # fmt: skip
def test_holidays(panel_of, heading, periods, given, holidays):
    panel = panel_of(f"date,{heading}\n" + "".join(f"{periods}{n},5\n" for n in (1, 2, 3)), holidays=given)
    assert (panel.holidays, noted(panel, "--holidays none")) == (holidays, holidays == "CN")


def test_an_unknown_country_is_refused():
    with pytest.raises(ValueError, match="'CHINA' is not a country code"):
        DataSpec(holidays="china")


FRAME = pd.DataFrame(
    [(city, zone, year, 5.5) for city, zone in zip("abc", (7, 9, 7), strict=True) for year in (2011, 2012)],
    columns=["city", "zone", "year", "value"],
)


def test_keys_and_groups():
    assert read_panel(DataSpec(), FRAME).groups is None
    assert read_panel(DataSpec(related=True), FRAME).groups.tolist() == [0, 0, 0]
    assert read_panel(DataSpec(related="Zone"), FRAME).groups.tolist() == [0, 1, 0]
    assert {key: list(texts) for key, texts in read_panel(DataSpec(), FRAME).keys.items()} == {
        "city": ["a", "b", "c"],
        "zone": ["7", "9", "7"],
    }
    with pytest.raises(DataError, match="Did you mean 'city'"):
        read_panel(DataSpec(related="cty"), FRAME)


@pytest.mark.parametrize("words", ["FILE --related", "--related FILE", "FILE --related --json", "FILE --related zone"])
def test_related_is_a_switch_or_names_a_column(tmp_path, words):
    FRAME.to_csv(path := tmp_path / "table.csv", index=False)
    assert not run_command(["inspect", *(str(path) if word == "FILE" else word for word in words.split())])
