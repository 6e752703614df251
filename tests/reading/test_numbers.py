import pytest

from greychain import DataError
from reading.written import noted


def column(cells, separator):
    return f"year{separator}a\n" + "".join(
        f'{2010 + k}{separator}"{cell}"\n' for k, cell in enumerate(cells.split("|"))
    )


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("987.5|1,234.5|1,234,567", "987.5 1234.5 1234567"),
        ("987|1,234|1,345", "987 1234 1345"),
        ("987,5|1.234,5|1.234.567", "987.5 1234.5 1234567"),
        ("987|1 234|1\u00a0234\u202f567", "987 1234 1234567"),
        ("987,25|1 234,5|2", "987.25 1234.5 2"),
        ("987.5|1'234.5|1’345", "987.5 1234.5 1345"),
        ("1,234|1,5|0,125", "1.234 1.5 0.125"),
        ("12,34,567|1,234|5", "1234567 1234 5"),
        ("１２３|１２．５|１，２３４．５", "123 12.5 1234.5"),
        ("12.5 p|13e|14*", "12.5 13 14"),
        ("12.5(P)|13[a]|14①", "12.5 13 14"),
        ("12.5 bep|13 E|14²", "12.5 13 14"),
        ("-1.5|−2|+3", "-1.5 -2 3"),
        ("(1.5)|2|.5", "-1.5 2 0.5"),
        ("1e3|1.5E+03|2e-1", "1000 1500 0.2"),
        ("5.5%|6%|7 %", "5.5 6 7"),
        ("$1,234.50|$2|'3", "1234.5 2 3"),
        ("1.5亿千瓦时|2亿千瓦时|3亿千瓦时", "1.5 2 3"),
    ],
)
def test_a_form_of_number(read, cells, values, separator):
    assert read(column(cells, separator)) == {"a": f"2010..2012: {values}"}


@pytest.mark.parametrize(
    "mark",
    ["", " ", "NA", "N/A", "n.a.", "NaN", "null", "None", "-", "--", "—", "..", "...", "…", ".", ":", ": c", "x", "/",
     "#N/A", "#DIV/0!", "Not Available", "(D)", "无", "缺失", "-9999"],
)  # fmt: skip
def test_a_mark_for_missing_is_a_gap(read, mark):
    assert read(column(f"{mark}|1|{mark}|3|{mark}", ",")) == {"a": "2011..2013: 1 _ 3"}


def test_a_low_value_among_others_like_it_is_kept(read):
    assert read(column("-999|-870|-920", ",")) == {"a": "2010..2012: -999 -870 -920"}


@pytest.mark.parametrize("cell", ["1O5", "12..5", "1,2,3", "<5", "inf", "1e999", "10-12", "12,5"])
def test_a_cell_that_is_no_number_fails_only_its_series(read, cell):
    series = read(f'year,a,b\n2010,1.5,5\n2011,"{cell}",6\n2012,3.5,7\n')
    assert f"'{cell}' in row 3, under 'a', is not a number" in series["a"]
    assert series["b"] == "2010..2012: 5 6 7"


def test_a_lone_cell_with_a_multiplier_fails_only_its_series(read):
    series = read("year,a,b\n2010,9000,5\n2011,1.2万,6\n2012,13000,7\n")
    assert "'1.2万' in row 3, under 'a', has a different unit" in series["a"]
    assert series["b"] == "2010..2012: 5 6 7"


def test_a_comma_taken_for_thousands_is_noted_and_can_be_overruled(panel_of, read):
    content = column("13,472|14,663", ",")
    assert read(content) == {"a": "2010..2011: 13472 14663"}
    assert noted(panel_of(content), "--decimal comma")
    assert read(content, decimal="comma") == {"a": "2010..2011: 13.472 14.663"}


def test_chinese_tables_have_no_decimal_comma(read):
    assert read("年份\t用电量\n2010\t13,472\n2011\t14,663\n") == {"用电量": "2010..2011: 13472 14663"}


def test_points_among_smaller_whole_numbers_are_not_guessed(read):
    with pytest.raises(ValueError, match="--decimal"):
        read(column("987|1.024|1.100", ";"))


def test_thousands_in_a_file_with_no_headings_may_be_cells(read):
    text = "2010,13,472\n2011,14,663\n2012,16,031\n"
    with pytest.raises(DataError, match="'13,472' can be one number or several cells"):
        read(text)
    assert list(read(text, separator="comma").values()) == ["2010..2012: 13 14 16", "2010..2012: 472 663 31"]
