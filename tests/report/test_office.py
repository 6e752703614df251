"""The Word file and the workbook."""

import io
import os
import re
import shutil
import subprocess
from functools import cache
from zipfile import ZipFile

import docx
import openpyxl
import pytest

from greychain.basics.text import Text
from greychain.report.blocks import Bullets, Marked, Number, Outline, Section, Table
from greychain.report.files import report_files
from greychain.report.render.word import word_bytes
from report.report_runs import AWKWARD, CHINA, plan_run, planned

HOSTILE = [*AWKWARD, "<r>x</r>", "http://example.com", "长" * 150]


def hostile_run():
    plan = {"scenarios": {"=2+2": {}, "a\x07b": {"percentile": 80}}}
    return planned(dict.fromkeys(HOSTILE, CHINA), plan, "drift", title="=Sheet1!A1", unit="=1/0")


@cache
def files(make_run, lang):
    return {name[-4:]: content for name, content in report_files(make_run(), ["docx", "xlsx"], lang)}


def test_word_has_a4_styles_captions_page_numbers_and_chinese_fonts():
    document = docx.Document(io.BytesIO(files(plan_run, "zh")["docx"]))
    [section] = document.sections
    assert (round(section.page_width.mm), round(section.page_height.mm)) == (210, 297)
    assert 'w:instr="PAGE"' in section.footer._element.xml
    headings = [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == "Heading 1"]
    assert headings[:4] == ["预测结果", "主要假设", "可信程度", "预测方法"]
    captions = [paragraph for paragraph in document.paragraphs if paragraph.style.name == "Caption"]
    assert len(captions) == len(document.tables) + len(document.inline_shapes)
    assert all("SEQ" in caption._p.xml for caption in captions)
    for style, font in (("Body Text", "宋体"), ("Heading 1", "黑体")):
        assert f'w:eastAsia="{font}"' in document.styles[style].element.xml
        assert "Theme" not in document.styles[style].element.xml
    assert [cell.text for cell in document.tables[0].rows[1].cells] == [
        "全省",
        "用电量",
        "400.0",
        "440.0",
        "500.0",
        "11.8%",
    ]


def test_a_table_too_wide_for_the_page_goes_on_below_with_its_names():
    years = [str(year) for year in range(2025, 2045)]
    table = Table(["", *years], [[Marked("East"), *[Number(123456.7, 1)] * 20]], "Use")
    document = docx.Document(io.BytesIO(word_bytes(Outline("Plan", [table]), "en")))
    assert [cell.text for piece in document.tables for cell in piece.rows[0].cells[1:]] == years
    assert {piece.cell(1, 0).text for piece in document.tables} == {"East"}
    assert all(sum(column.width.mm for column in piece.columns) < 160.5 for piece in document.tables)
    assert document.paragraphs[-1].text == "Table 1 (continued)"


@pytest.mark.parametrize(("lang", "kept"), [("en", "It rose by 1.5%."), ("zh", "增长了 1.5%。")])
def test_word_leaves_out_what_a_routine_note_says_to_type(lang, kept):
    note = Text("It rose by 1.5%. Set `end` to change it.", zh="增长了 1.5%。可用 `end` 修改。")
    blocks = [Section("Notes", [Bullets([note]), Bullets([note], "cautions")])]
    *_, routine, warning = docx.Document(io.BytesIO(word_bytes(Outline("", blocks), lang))).paragraphs
    assert routine.text == kept
    assert "end" in warning.text


def test_the_workbook_has_numbers_formats_frozen_headings_and_its_own_chart():
    content = files(plan_run, "zh")["xlsx"]
    book = openpyxl.load_workbook(io.BytesIO(content))
    sheet = book.worksheets[0]
    assert not re.search("[A-Za-z]", "".join(book.sheetnames))
    assert sheet.freeze_panes == "C4"
    assert [cell.value for cell in sheet[4]] == pytest.approx(["全省", "用电量", 400, 440, 500, 1.25**0.5 - 1])
    assert [cell.number_format for cell in sheet[4][-2:]] == ["#,##0.0", "#,##0.0%"]
    [chart] = sheet._charts
    name, cells = chart.series[1].val.numRef.f.split("!")
    assert [cell.value for [cell] in book[name.strip("'")][cells]][-3:] == pytest.approx([400, 440, 500])


def test_users_text_stays_text():
    made = files(hostile_run, "en")
    book = openpyxl.load_workbook(io.BytesIO(made["xlsx"]))
    every = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in every if cell.data_type == "f" or cell.hyperlink]
    assert {*HOSTILE, "=2+2", "a b"} <= {cell.value.strip() for cell in every if isinstance(cell.value, str)}
    formulas = re.findall("<c:f>(.*?)</c:f>", ZipFile(io.BytesIO(made["xlsx"])).read("xl/charts/chart1.xml").decode())
    assert {formula.partition("!")[0] for formula in formulas} == {"'Chart data'"}
    assert set(HOSTILE) <= {cell.text for cell in docx.Document(io.BytesIO(made["docx"])).tables[0].column_cells(0)}


def test_libreoffice_opens_them(tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs LibreOffice and poppler")
    first_pages = {(plan_run, "zh"): "500.0", (hostile_run, "en"): "=1/0"}
    expected = {}
    for (make_run, lang), words in first_pages.items():
        for kind, content in files(make_run, lang).items():
            (path := tmp_path / f"{lang}-{kind}.{kind}").write_bytes(content)
            expected[path] = words
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", *expected], cwd=tmp_path, check=True, timeout=300
    )
    for path, words in expected.items():
        page = subprocess.run(["pdftotext", "-l", "1", path.with_suffix(".pdf"), "-"], capture_output=True, check=True)
        assert words in page.stdout.decode()
