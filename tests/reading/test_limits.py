import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from greychain import DataError
from greychain.basics import limits


def rewritten(content, member, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return result.getvalue()


def workbook(far_cell=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [1, 2, 3])
        if far_cell:
            sheet.write(far_cell, 1)
    return content.getvalue()


def test_a_workbook_that_unpacks_too_large(read, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1_000_000)
    content = rewritten(workbook(), "xl/worksheets/sheet1.xml", lambda xml: xml + b" " * 1_000_000)
    with pytest.raises(DataError, match=r"unpacks to .* past the limit of 1,000,000"):
        read(content)


def test_a_stray_cell_in_the_far_corner(read):
    with pytest.raises(DataError, match="1,048,576 rows and 16,384 columns, past the limit"):
        read(workbook("XFD1048576"))


def test_a_stray_cell_far_below(read):
    with pytest.raises(DataError, match="past the limit"):
        read(workbook("CA1000000"))


def test_an_open_workbook_that_repeats_a_cell_without_end(read):
    content = (Path(__file__).parent / "files" / "sales.ods").read_bytes()
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="16000"/></table:table-row></table:table>'
    )
    with pytest.raises(DataError, match="past the limit"):
        read(rewritten(content, "content.xml", lambda xml: xml.replace(b"</table:table>", row)))


def test_ragged_text_that_would_fill_a_huge_table(read):
    with pytest.raises(DataError, match=f"past the limit of {limits.TABLE_CELLS:,} cells"):
        read("1;2\n" * 20_000 + "1;" * 20_000)


def test_a_mistyped_date_that_makes_a_series_too_long(read):
    content = "date,a\n2020-01-01 00:00,1\n2020-01-01 00:01,2\n2030-01-01 00:02,3\n"
    with pytest.raises(
        DataError, match=f"from 2020-01-01T00:00 to 2030-01-01T00:02, past the limit of {limits.SERIES_LENGTH:,}"
    ):
        read(content)


def test_too_many_gaps_in_all(read):
    rows = "".join(
        f"s{k},{stamp},1\n"
        for k in range(120)
        for stamp in ("2020-01-01 00:00", "2020-01-01 00:01", "2021-01-01 00:00")
    )
    with pytest.raises(DataError, match=f"missing periods in all, past the limit of {limits.GAP_PERIODS:,}"):
        read("id,date,y\n" + rows)
