import datetime as dt
import io
import sys
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from greychain import DataError
from greychain.reading.read import parquet_parts
from reading.written import noted, read_object, written_out

FILES = Path(__file__).parent / "files"
SALES = {"城区": "2020-11..2021-01: 1 2.125 3.5", "郊区": "2020-11..2021-01: 10 _ 30"}


def workbook(sheets, hidden=(), **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            sheet.hide() if name in hidden else sheet.activate()
    return content.getvalue()


@pytest.mark.parametrize("name", ["sales.xls", "sales.ods"])
def test_older_and_open_workbooks(panel_of, name):
    panel = panel_of((FILES / name).read_bytes())
    assert written_out(panel) == SALES
    assert noted(panel, "Sheet '数据' is read")


@pytest.mark.parametrize("date_1904", [False, True])
def test_xlsx_with_dates_and_typed_numbers(read, date_1904):
    rows = [[dt.date(2020, 11, 1), 1, "10"], [dt.date(2020, 12, 1), 2.125, None], ["2021年1月", 3.5, " 30 "]]
    assert read(workbook({"a": [["月份", "城区", "郊区"], *rows]}, date_1904=date_1904)) == SALES


def test_xlsx_with_dates_across(read):
    dates = [dt.date(2020, 11, 1), dt.date(2020, 12, 1), dt.date(2021, 1, 1)]
    assert read(workbook({"a": [[None, *dates], ["城区", 1, 2.125, 3.5], ["郊区", 10, None, 30]]})) == SALES


def test_a_stored_number_loses_the_zero_of_october(read):
    rows = [["月份", "a"], [2020.09, 1], [2020.10, 2], [2020.11, 3]]
    assert read(workbook({"a": rows})) == {"a": "2020-09..2020-11: 1 2 3"}


def test_hours_in_a_workbook(read):
    rows = [[dt.date(2020, 1, 1), dt.time(hour), hour] for hour in (1, 2, 3)]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet, formats = (
            book.add_worksheet(),
            [book.add_format({"num_format": f}) for f in ("yyyy-mm-dd", "hh:mm", "0")],
        )
        sheet.write_row(0, 0, ["date", "time", "load"])
        for number, row in enumerate(rows, 1):
            for column, (cell, style) in enumerate(zip(row, formats, strict=True)):
                sheet.write(number, column, cell, style)
    assert read(content.getvalue()) == {"load": "2020-01-01T01:00..2020-01-01T03:00: 1 2 3"}


def test_the_sheet_taken_is_named_and_another_can_be_chosen(panel_of, read):
    contents = [["Contents"], ["Sheet", "Series", "Latest"], ["North", 1, 2012], ["South", 1, 2011]]
    sheets = {
        "Old": [["year", "a"], [2010, 0], [2011, 0]],
        "Contents": contents,
        "North": [["year", "a"], [2010, 1], [2011, 2], [2012, 3]],
        "South": [["year", "a"], [2010, 5], [2011, 6]],
    }
    content = workbook(sheets, hidden=["Old"])
    assert read(content) == {"a": "2010..2012: 1 2 3"}
    assert noted(panel_of(content), "Sheet 'North' is read. For another (Old, Contents, South)")
    assert read(content, sheet=" south") == read(content, sheet=4) == {"a": "2010..2011: 5 6"}
    with pytest.raises(DataError, match="Did you mean 'South'"):
        read(content, sheet="Soth")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[
            (encoding, "用电量")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk")
        ],
        ("gbk", "鄞州"),
        ("gbk", "衡忿蕾拉衡"),
        ("gbk", "全社会用电量（亿千瓦时）"),
        ("gbk", "售电量"),
        ("gbk", "值"),
        ("gbk", "农业"),
        ("gbk", "A区"),
        ("gb18030", "𠮷林用电量"),
        ("big5", "用電量"),
        ("big5", "台北市"),
        ("big5", "售電度數(千度)"),
        ("cp1252", "Électricité"),
        ("cp1252", "Größe in €"),
        ("cp1252", "Añadido"),
        ("cp1252", "Produção"),
        ("latin-1", "Temp °C"),
        ("cp1250", "Zużycie energii elektrycznej w województwie łódzkim"),
        ("cp1251", "Потребление электроэнергии"),
        ("cp932", "電力の需要量"),
    ],
)
def test_an_encoding_is_found(read, encoding, name):
    assert read(f"year,{name}\r\n2010,1\r\n2011,2\r\n".encode(encoding)) == {name: "2010..2011: 1 2"}


def test_an_encoding_can_be_set(read):
    content = "year,Größe\n2010,1\n2011,2\n".encode("cp850")
    assert list(read(content, encoding="cp850")) == ["Größe"]
    with pytest.raises(DataError, match="Line 1 is not valid utf-8"):
        read(content, encoding="utf-8")
    with pytest.raises(DataError, match="not an encoding"):
        read(content, encoding="hex")


@pytest.mark.parametrize(
    "content",
    ["year,a\n2010,1\n2011,2\n".encode("utf-16"), workbook({"a": [["year", "a"], [2010, 1], [2011, 2]]})],
    ids=["text", "xlsx"],
)
def test_standard_input(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content), encoding="ascii"))
    assert read_object("-") == {"a": "2010..2011: 1 2"}


LONG = pd.DataFrame({"unique_id": list("aabb"), "ds": [2010, 2011] * 2, "y": [1.0, 2.0, 3.0, 4.0]})
A_AND_B = {"a": "2010..2011: 1 2", "b": "2010..2011: 3 4"}


@pytest.mark.parametrize(
    "frame",
    [
        LONG,
        LONG.assign(ds=pd.to_datetime(LONG.ds.astype(str), format="%Y"), price=[9, 8, 7, 6]),
        LONG.assign(
            ds=pd.to_datetime(LONG.ds.astype(str), format="%Y").dt.date, unique_id=LONG.unique_id.astype("category")
        ),
        LONG.assign(ds=pd.PeriodIndex(LONG.ds.astype(str), freq="Y")),
        LONG.set_index(["unique_id", "ds"]),
        LONG.iloc[[1, 0, 3, 2]],
        LONG.set_axis(["zone", "year", "load"], axis=1).assign(weather=["wet", "dry", "dry", "wet"]),
        pd.DataFrame({"a": [1, 2], "b": [3, 4]}, index=range(2010, 2012)),
    ],
)
def test_parquet(read, frame):
    assert read(frame.to_parquet()) == A_AND_B


@pytest.mark.parametrize("keys", [["unique_id"], ["ds"], ["bucket"]])
def test_a_partitioned_folder(tmp_path, keys):
    frame = LONG.assign(bucket=[0, 0, 1, 1]) if keys == ["bucket"] else LONG
    frame.to_parquet(tmp_path, partition_cols=keys)
    (tmp_path / "_SUCCESS").touch()
    assert read_object(tmp_path) == A_AND_B
    if keys != ["ds"]:
        assert [list(read_object(part)) for part in parquet_parts(tmp_path)] == [["a"], ["b"]]


def test_parts_come_in_natural_order(tmp_path):
    for number in (10, 2):
        LONG.to_parquet(tmp_path / f"part-{number}.parquet")
    assert [part.name for part in parquet_parts(tmp_path)] == ["part-2.parquet", "part-10.parquet"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"year,a\n", "No numbers"),
        (b"<html><p>Not found: 404</p></html>", "HTML"),
        (b"\x1f\x8b\x08\x00", "archive"),
        (b"PK\x03\x04 cut short", "cannot be opened"),
        (b"PAR1 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "not a text file"),
        (b'year,a\n2010,"1\n2011,2\n2012,3\n', "quote that opens in row 2"),
    ],
)
def test_what_is_not_a_table_is_named(read, content, words):
    with pytest.raises(DataError, match=words):
        read(content)


def test_a_missing_file_gets_a_suggestion(tmp_path):
    (tmp_path / "demand.csv").touch()
    with pytest.raises(DataError, match=r"no such file. Did you mean 'demand.csv'"):
        read_object(tmp_path / "demnad.csv")


@pytest.mark.parametrize(
    "ending", ["", "\nSource: us\n", "z,2010,n/a\nz,2011,5 p\n", "z,2010,1,234\n", "s0,2000,7\n", "z,2010,oops\n"]
)
def test_a_long_file_reads_as_its_semicolon_twin_does(read, ending):
    """Long comma-separated files take a faster way."""

    def outcome(content):
        try:
            return read(content)
        except DataError as error:
            return str(error)

    rows = "".join(f"s{k // 20},{2000 + k % 20},{k / 7!r}\n" for k in range(400))
    content = f"unique_id,ds,y\n{rows}{ending}"
    assert outcome(content) == outcome(content.replace(",", ";"))
    assert ending.count(",") == 3 or outcome(content)["s1"].startswith("2000..2019: 2.85714285714 3 ")


def test_a_stray_byte_in_utf8_is_pointed_at(read):
    with pytest.raises(DataError, match="Line 3 is not valid utf-8"):
        read("year,Güsö-Reçvômî\n2010,1\n2011,2".encode() + b"\xeb\n")


@pytest.mark.parametrize("encoding", ["gbk", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("last_name", ["z", "郊区"])
def test_an_encoding_holds_to_the_end_of_a_long_file(read, encoding, last_name):
    rows = "".join(f"meter{k // 20},{2000 + k % 20},{k}\n" for k in range(7000))
    series = read(f"地区,年份,售电量\n{rows}{last_name},2010,1\n{last_name},2011,2\n".encode(encoding), value="售电量")
    assert len(series) == 351
    assert series[last_name] == "2010..2011: 1 2"


@pytest.mark.parametrize("mark", ["", "\u200b", "\ufeff"])
def test_chinese_names_throughout_a_long_file(read, mark):
    rows = "".join(f"馈线{number},{year},{year - 2000}\n" for number in range(4000) for year in (2011, 2012, 2013))
    content = f"线路,年份,电量\n{rows}馈线{mark}3999,2014,14\n".encode()
    assert read(content)["馈线3999"] == "2011..2014: 11 12 13 14"
    with pytest.raises(DataError, match="Line 12003 is not valid utf-8"):
        read(content + "馈".encode()[:2])
