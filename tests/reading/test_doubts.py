"""Tables that could be read without complaint, and give a wrong forecast."""

import io

import pytest
import xlsxwriter

import greychain as gc
from greychain import DataError
from greychain.reading.read import read_columns
from reading.written import noted, written_out


def yearly(values):
    return "year,a\n" + "".join(f"{year},{value}\n" for year, value in enumerate(values.split(), 2011))


@pytest.mark.parametrize(("values", "doubted"), [("5 6 7 0 0", True), ("5 0 7 0 0", False), ("0 0 0 0 0", False)])
def test_last_zeros_are_kept_with_a_note(panel_of, values, doubted):
    panel = panel_of(yearly(values))
    assert written_out(panel) == {"a": f"2011..2015: {values}"}
    assert noted(panel, "a (from 2014)") == noted(panel, "--end 2013") == doubted
    assert any("自 2014 起" in note.zh for note in panel.notes) == doubted


@pytest.mark.parametrize(
    ("values", "doubted"),
    [("5 6 7 80000", True), ("5000 6000 7000 8", True), ("5 6 7 80", False), ("1 90 2 3000", False)],
)
def test_a_jump_like_a_change_of_unit(panel_of, values, doubted):
    assert noted(panel_of(yearly(values)), "10,000 times in: a (from 2014)") == doubted


def test_a_unit_column_that_changes_fails_that_series(read):
    found = read("region,year,value,unit\nn,2011,1,GWh\nn,2012,2000,MWh\ns,2011,3,MWh\ns,2012,4,MWh\ns,2013,5,\n")
    assert "from 'GWh' in row 2 to 'MWh' in row 3" in found["n"]
    assert found["s"] == "2011..2013: 3 4 5"


def test_mixed_units_in_cells_are_named_as_the_cause(read):
    assert "different unit from other cells (万亿千瓦时)" in read(yearly("9000亿千瓦时 1.1万亿千瓦时"))["a"]


@pytest.mark.parametrize("name", ["同比增长(%)", "增速", "growth %", "YoY", "sales_growth", "占比（%）", "% change"])
def test_derived_columns_are_left_out_unless_named(panel_of, tmp_path, name):
    table = f"year,a,{name}\n2011,5,1.5\n2012,6,20\n"
    panel = panel_of(table)
    assert list(panel.names) == ["a"]
    assert noted(panel, "--value")
    assert list(panel_of(table, value=name).names) == list(panel_of(table, select=name).names) == [name]
    assert list(read_columns(tmp_path / "table")[0]) == ["a", name]


@pytest.mark.parametrize("names", ["a,线损率(%)", "a,share price", "增速,占比"])
def test_other_columns_stay(read, names):
    assert list(read(f"year,{names}\n2011,5,1.5\n2012,6,20\n")) == names.split(",")


def test_a_row_of_growth_under_each_value(read):
    assert list(read("指标,2011,2012,2013\na,1,2,4\n同比(%),,100,100\nb,2,3,6\n同比(%),,50,100\n")) == ["a", "b"]


TOTALS = "month,a\n" + "".join(f"{year}-{month:02},{10 * month}\n" for year in (2020, 2021) for month in range(2, 13))


def test_totals_with_no_january(panel_of):
    assert "none for 2021-01. Set `cumulative: true`" in panel_of(TOTALS).problems[0]
    interpolated = panel_of(TOTALS, gaps="interpolate")
    assert not interpolated.problems
    assert noted(interpolated, "Interpolating year-to-date totals")
    assert panel_of(TOTALS, cumulative=True).history(0).tolist() == [10] * 24


def test_totals_with_no_january_are_still_read_whole(panel_of):
    table = "指标,2020年4月,2020年3月,2020年2月,2019年12月,2019年11月\n当期值,27,30,,37,31\n累计值,100,73,43,372,335\n"
    assert list(panel_of(table).problems) == [1]
    assert written_out(panel_of(table, gaps="keep")) == {
        "当期值": "2019-11..2020-04: 31 37 _ _ 30 27",
        "累计值": "2019-11..2020-04: 335 372 _ 43 73 100",
    }


def test_totals_that_fall(panel_of):
    def months(*values):
        return "month,a\n" + "".join(f"2020-{month:02},{value}\n" for month, value in enumerate(values, 1))

    assert (
        "fall 2 times within a year, first in 2020-03" in panel_of(months(5, 6, 4, 7, 5), cumulative=True).problems[0]
    )
    corrected = panel_of(months(5, 10, 9, 15), cumulative=True)
    assert written_out(corrected) == {"a": "2020-01..2020-04: 5 5 -1 6"}
    assert noted(corrected, "negative period")


def test_a_config_is_no_table(tmp_path):
    (path := tmp_path / "china.yaml").write_text("data: {values: [1, 2, 3, 4]}\n", encoding="utf-8")
    with pytest.raises(DataError, match="greychain run"):
        gc.forecast(path)


@pytest.mark.parametrize(
    ("values", "following"),
    [("2015: 1, 2016: 2, 2017: 3, 2018: 4.5", "2019"), ("2020.07: 1, 2020.08: 2, 2020.09: 3, 2020.10: 4.5", "2020-11")],
)
def test_inline_values_under_their_periods(tmp_path, values, following):
    (path := tmp_path / "run.yaml").write_text(
        f"data:\n  values: {{{values}}}\nmodels: {{last: naive}}\n", encoding="utf-8"
    )
    assert gc.run(path).forecast[["period", "forecast"]].iloc[0].tolist() == [following, 4.5]


def test_the_value_column_is_sought_in_every_sheet(panel_of):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for size, name in enumerate(["sales", "load"], 1):
            sheet = book.add_worksheet(f"of {name}")
            sheet.write_column("A1", ["year", 2011, 2012, 2013])
            sheet.write_column("B1", [name, size, size, size])
    assert written_out(panel_of(content.getvalue(), value="load")) == {"load": "2011..2013: 2 2 2"}
    with pytest.raises(DataError, match="The sheets are of sales, of load"):
        panel_of(content.getvalue(), value="price")


@pytest.mark.parametrize(("above", "name"), [("分季用电量,,,,\n", "分季用电量"), ("单位：亿千瓦时,,,,\n", "value")])
def test_a_lone_series_takes_the_title(read, above, name):
    assert list(read(above + "year,Q1,Q2,Q3,Q4\n2011,1,2,3,4\n2012,5,6,7,8\n")) == [name]


def test_shares_under_a_merged_heading_are_left_out(read):
    table = "年份,总量,占总量的比重(%),\n,(万吨),煤炭,石油\n2016,441,62.2,18.7\n2017,455,60.6,18.9\n"
    assert list(read(table).values()) == ["2016..2017: 441 455"]
