"""What pandas, pyarrow and calamine would lose without a word."""

import io
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter

import greychain as gc
from greychain import DataError
from reading.written import read_object, warned, written_out

IDS = [10**17 + 1, 10**17 + 2]
BY_ID = {str(IDS[0]): "2011..2012: 1 2", str(IDS[1]): "2013..2014: 3 4"}


@pytest.mark.parametrize("dtype", ["Int64", "UInt64", "int64[pyarrow]", pd.ArrowDtype(pa.decimal128(20)), object])
def test_long_ids_stay_apart(read, dtype):
    ids = [Decimal(one) if dtype not in ("Int64", "UInt64", "int64[pyarrow]") else one for one in IDS for _ in "ab"]
    frame = pd.DataFrame({"unique_id": pd.array(ids, dtype=dtype), "ds": range(2011, 2015), "y": [1, 2, 3, 4]})
    assert read_object(frame) == read(frame.to_parquet()) == BY_ID


def test_long_ids_far_down_a_clean_file(read):
    rows = [f"{one},{year},5.5\n" for one in [*range(40), *IDS] for year in (2011, 2012, 2013)]
    assert list(read("".join(["unique_id,ds,y\n", *rows])))[-2:] == list(BY_ID)


def test_parts_with_no_suffix_and_a_range_of_years(tmp_path):
    pd.DataFrame({"a": [1, 2]}, index=pd.RangeIndex(2011, 2013)).to_parquet(tmp_path / "0.parquet")
    pd.DataFrame({"a": [3, 4]}, index=pd.RangeIndex(2013, 2015)).to_parquet(tmp_path / "000001_0")
    (tmp_path / "README").write_text("two parts")
    assert read_object(tmp_path) == {"a": "2011..2014: 1 2 3 4"}


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_binary_names_are_text(read, encoding):
    frame = pd.DataFrame({"unique_id": "城区".encode(encoding), "ds": [2011, 2012], "y": [1, 2]})
    assert read_object(frame) == read(frame.to_parquet()) == {"城区": "2011..2012: 1 2"}


def test_a_name_in_two_cases_is_one_series_by_parts_too(tmp_path):
    (folder := tmp_path / "data").mkdir()
    for name, first in (("north", 2001), ("North", 2006)):
        part = pd.DataFrame({"unique_id": name, "ds": range(first, first + 5), "y": 5.0})
        part.to_parquet(folder / f"{first}.parquet")
    config = {"data": {"path": str(folder)}, "models": {"m": "naive"}, "forecast": {"horizon": 1}}
    result = gc.run(config, out=tmp_path / "out", format="parquet")
    assert result.forecast[["series", "period"]].values.tolist() == [["north", "2011"]]


@pytest.mark.parametrize("name", ["formulas.xls", "formulas.ods", "formulas.xlsx"])
def test_a_failed_formula_is_named(panel_of, name):
    panel = panel_of((Path(__file__).parent / "files" / name).read_bytes())
    assert written_out(panel) == {"a": "2010..2013: 5 _ 7 8"}
    assert [note for note in panel.notes if "formula" in note.lower()] == [panel.notes[1]]
    assert warned(panel, "blanks: B3 (#DIV/0!).")


def test_a_failed_formula_in_text(panel_of):
    assert warned(panel_of("year,a\n2011,5\n2012,6\n2013,#REF!"), "#REF!")
    assert not warned(panel_of("year,a\n2011,5\n2012,6\n2013,#N/A"), "")


def with_openpyxl(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def with_xlsxwriter(rows):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize("write", [with_openpyxl, with_xlsxwriter])
def test_formulas_with_no_stored_value(panel_of, write):
    panel = panel_of(write([["year", "a"], [2011, 5], [2012, 6], [2013, "=B3+1"]]))
    assert written_out(panel) == {"a": "2011..2012: 5 6"}
    assert warned(panel, "no stored value are read as blanks: B4")
    with pytest.raises(DataError, match="no stored value"):
        panel_of(write([["year", "a"], [2011, "=1+1"], [2012, "=2+2"], [2013, "=3+3"]]))
