"""What a user can state so that no file needs editing, and the messages that suggest it."""

import io
import pickle
import re
import shlex

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from greychain import DataError
from greychain.cli.app import run_command
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from greychain.reading.survey import column_roles, findings, role_keys
from reading.written import noted, read_object, warned, written_out


def yearly(*columns):
    rows = enumerate(zip(*(column.split() for column in columns), strict=True), 2011)
    return "\n".join([",".join(["year", *"abcd"[: len(columns)]]), *(",".join([str(y), *row]) for y, row in rows)])


def test_missing_takes_numbers_and_words(read):
    table = yearly("0.0 5 n.v. 7 9999", "s.o. s.o. 1 2 0")
    assert read(table, missing=[0, 9999, "N.V.", "s.o."]) == {"a": "2012..2014: 5 _ 7", "b": "2013..2014: 1 2"}
    assert read_object([0, 5, "n.v.", 7], missing=[0, "n.v."]) == {"value": "2..4: 5 _ 7"}


def test_weather_keeps_its_zeros(panel_of):
    panel = panel_of(yearly("5 6 7 0", "1 2 3 0", "0 0 4 0"), missing=0, drivers="b", weather="c")
    assert (panel.lengths[0], panel.weather["c"].tolist()) == (3, [0, 0, 4, 0])
    assert np.isnan(panel.drivers["b"][3])


@pytest.mark.parametrize(("rule", "value"), [("first", 2), ("last", 6), ("mean", 4), ("sum", 8)])
def test_repeats(read, rule, value):
    table = "year,a\n2012,2\n2011,1\n2013,3\n2012,6\n2013,3\n"
    assert read(table, repeats=rule) == {"a": f"2011..2013: 1 {value} 3"}


def test_equal_parts_are_summed_where_every_period_has_parts(panel_of):
    panel = panel_of(
        "year,a,gdp\n2011,1,9\n2011,2,9\n2012,3,8\n2012,3,8\n2013,4,7\n2013,5,7\n", repeats="sum", drivers="gdp"
    )
    assert (panel.values.tolist(), panel.drivers["gdp"].tolist()) == ([3, 6, 9], [9, 8, 7])


@pytest.mark.parametrize(
    ("zone", "day", "step"),
    [("Europe/Berlin", "2021-10-30", "h"), ("America/Chicago", "2019-11-02", "h"),
     ("Europe/London", "2022-10-29", "30min"), ("Australia/Sydney", "2020-04-04", "15min"),
     ("America/Sao_Paulo", "2018-02-16", "h")],
)  # fmt: skip
@pytest.mark.parametrize("shuffled", [False, True])
def test_the_repeated_hour_is_averaged(zone, day, step, shuffled):
    stamps = pd.date_range(day, pd.Timestamp(day) + pd.Timedelta(days=3), freq=step, tz=zone)
    frame = pd.DataFrame(
        {"time": stamps.tz_localize(None), "zone name": "at " + stamps.strftime("%Z"), "load": range(len(stamps))}
    )
    panel = read_panel(DataSpec(), frame.sample(frac=1, random_state=1) if shuffled else frame)
    assert panel.values.tolist() == frame.groupby("time")["load"].mean().tolist()
    assert noted(panel, "summer time")


def test_a_rounded_measurement_does_not_name_repeated_days(read):
    rows = [f"2022-03-{day:02},{600 + n % 3 * 50},{400 + n}" for n, day in enumerate([*range(1, 29), *range(1, 9)])]
    assert list(read("\n".join(["date,peak,low", *rows]), repeats="last")) == ["peak", "low"]


def test_another_repeated_hour_is_not():
    stamps = pd.date_range("2021-10-26", periods=48, freq="h").insert(2, pd.Timestamp("2021-10-26 02:00"))
    with pytest.raises(DataError, match="--repeats"):
        read_object(pd.DataFrame({"time": stamps, "plan": np.arange(49) // 3 * 50, "load": range(49)}))


SHEET = [
    ["Sales (GWh)"],
    ["year", "old"],
    *([year, 9] for year in (2001, 2002, 2003)),
    [],
    ["", "year", 1001, 1002, "", "year", "other"],
    ["", "code", "x", "y"],
    *(["", 2011 + row, 5 + row, 15 + row, "", 1990 + row, 0.5] for row in range(4)),
]


@pytest.fixture(params=["csv", "xlsx"])
def sheet(request):
    if request.param == "csv":
        return "\n".join(",".join(map(str, row)) for row in SHEET)
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        page = book.add_worksheet()
        for number, row in enumerate(SHEET):
            page.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"range": "A2:B5"}, {"old": "2001..2003: 9 9 9"}),
        ({"range": "$f$7:$g$11"}, {"other": "1990..1992: 0.5 0.5 0.5"}),
        ({"range": "B:C", "header": 7}, {"1001": "2011..2014: 5 6 7 8"}),
        ({"range": "B10:C12", "header": 8}, {"x": "2012..2014: 6 7 8"}),
    ],
)
def test_header_and_range(panel_of, sheet, keys, expected):
    panel = panel_of(sheet, **keys)
    assert (written_out(panel), panel.title, panel.unit) == (expected, "Sales (GWh)", "GWh")
    assert not warned(panel, "")


@pytest.mark.parametrize(
    "keys", [{"range": "M30:B4"}, {"range": "top"}, {"range": "X90:Z99"}, {"header": 6}, {"header": 99}]
)
def test_a_wrong_header_or_range_is_named(panel_of, sheet, keys):
    with pytest.raises(DataError, match=f"--{next(iter(keys))}"):
        panel_of(sheet, **keys)


@pytest.mark.parametrize(
    ("table", "lost"),
    [
        ("zone,2011,2012,2013,2014 first look\na,1,2,3,4\nb,5,6,7,8", "2014 first look"),
        ("zone,2011,2012,2013,\na,1,2,3,4\nb,5,6,7,8", "#5"),
        ("zone,2011,2012,2013,2013/2012 in GWh,latest\na,1,2,3,1,4\nb,5,6,7,1,8", "latest"),
        ("year,a\n2011,1\n2012,2\n2013,3\nthis year,4", "this year"),
        ("year,a\n2011,1\n2012,2\n2013,3\n\nyear,b\n2014,4\n2015,5", "2014"),
        ("period,a\n2011,10\n2012,20\n2013,30\n2014-01,4\n2014-02,5", "another length"),
        ("zone,year,value,peak\na,2011,1,5\na,2012,2,6\nb,2011,3,7\nb,2012,4,8", "peak"),
        ("year,a\n2011,1\n2012,2\n2013F,3", "2013F"),
        ("year,a,b\n2011,1,ca. 4\n2012,2,ca. 5\n2013,3,6", "'b'"),
    ],
)
def test_lost_numbers_are_a_warning(panel_of, table, lost):
    assert warned(panel_of(table), lost)


@pytest.mark.parametrize(
    "table",
    [
        "no,zone,2011,2012,2013,Total,Growth\n1,a,1,2,3,6,0.5\n2,b,5,6,7,18,0.2",
        "year,a\n2011,1\n2012,2\n2013,3\nTotal,6\nSource: us\n1,Estimated",
        "zone,year,value,code\na,2011,1,5\na,2012,2,5\nb,2011,3,7\nb,2012,4,7",
    ],
)
def test_totals_codes_and_footers_are_not(panel_of, table):
    assert not warned(panel_of(table), "")


@pytest.mark.parametrize(
    ("values", "doubted"),
    [
        ("0 0 500 510 520 515", True),
        ("500 510 0 520 515 530", True),
        ("0 0 " + " ".join(str(round(100 * 1.15**year)) for year in range(40)), True),
        ("0 0 5 40 200" + " 400" * 40, False),
        ("0 0 1 12 50 140 300", False),
        ("0 1 1 0 1 1", False),
    ],
)
def test_zeros_in_a_steady_series(panel_of, values, doubted):
    assert warned(panel_of(yearly(values)), "--missing 0") == doubted


@pytest.mark.parametrize("step", ["15min", "h", "3h"])
@pytest.mark.parametrize("peak", [1, 3])
def test_solar_output_at_night_is_no_doubt(step, peak):
    stamps = pd.date_range("2021-06-01", "2021-06-04", freq=step)
    output = np.clip(peak * np.sin((stamps.hour + stamps.minute / 60 - 6) * np.pi / 12), 0, 1).round(3) * 800
    assert not warned(read_panel(DataSpec(), pd.Series(output, stamps)), "")


DAYS = pd.date_range("2020", periods=120)
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
TURKISH = [
    "Ocak",
    "Şubat",
    "Mart",
    "Nisan",
    "Mayıs",
    "Haziran",
    "Temmuz",
    "Ağustos",
    "Eylül",
    "Ekim",
    "Kasım",
    "Aralık",
]
MISREAD = {
    "of a few values": "day,crew,load\n" + "".join(f"{DAYS[n // 2]},c{n // 3}{n % 2},{n}\n" for n in range(120)),
    "frequencies": "day,crew,load\n"
    + "".join(f"{DAYS[step * n]},c{step},{step}.5\n" for step in (1, 2, 7) for n in (0, 1, 2, 5, 9)),
    "as measurements do": "time,a\n" + "".join(f"{t},{n}.5\n" for n, t in enumerate([310, 45, 9000, 720, 88, 4100])),
    "dates: Jan": f"zone,{MONTHS},period\n" + "".join(f"a{',5' * 12},{n}\n" for n in (1, 2, 3)),
    "dates: Ocak": "Ay,2011,2012,2013\n" + "".join(f"{month},5,6,7\n" for month in TURKISH),
    "dates: 310.25": "size,2011,2012,2013\n310.25,1,2,3\n45.125,4,5,6\n",
    "each name": f",{MONTHS}\na{',5' * 12}\nb{',6' * 12}\n" * 2,
    "3 of the 4 series": yearly("1 k.W. 3", "1 k.W. 3", "1 k.W. 3", "1 2 3"),
}


@pytest.mark.parametrize("sign", MISREAD)
def test_the_last_check_stops_a_misreading(panel_of, sign):
    with pytest.raises(DataError, match=sign):
        panel_of(MISREAD[sign])


def test_the_last_check_tries_again_without_names(panel_of):
    days = pd.date_range("2020", periods=40)
    frame = pd.DataFrame({"day": [*days, *days[:20]], "batch": [f"b{n // 2}" for n in range(60)], "load": 5})
    panel = panel_of(frame.to_csv(index=False))
    assert written_out(panel) == {"load": "2020-01-01..2020-02-09:" + " 5" * 40}
    assert warned(panel, "--series")


QUESTIONS = [
    *((table, {}) for table in MISREAD.values()),
    ("year;a\n2011;1.234\n2012;2.345", {}),
    ("date,a\n01/02/2020,1\n03/04/2020,2\n05/06/2020,3", {}),
    ("day,a\n23-Feb,1\n24-Feb,2\n25-Feb,3", {}),
    ("1,2,3,9\n5,6,7,8\n2,3,4,5\n6,7,8,9", {}),
    ("zone,a,b,c,d\np,1,2,3,4\nq,5,6,7,8", {}),
    ("when,a\nH29,1\nH28,2\nH27,3\nH26,4", {}),
    ("period,a\n2020 spring,1\n2020 autumn,2\n2021 spring,3", {}),
    ("period,a\n1.5,1\n2.5,2\n3.7,3", {}),
    ("2011" + ",1" * 12 + "\n2012" + ",2" * 12 + "\n2013" + ",3" * 12, {}),
    ("zone,year,sales,net load\na,2011,1,5\na,2012,2,6\nb,2011,3,7\nb,2012,4,8", {}),
    ("a,2011,1,5\na,2012,2,6\nb,2011,3,7\nb,2012,4,8", {}),
    ("year,made on date,a\n2011,2011-05-01,1\n2012,2011-05-01,2\n2011,2012-05-01,3\n2012,2012-05-01,4", {}),
    (",2011,2012,2013\n2001,1,2,3\n2002,4,5,6\n2003,7,8,9", {}),
    ("year,a\n2011,1\n2012,2\n2012,3", {}),
    ("2011,13,472\n2012,14,100", {}),
    ("1,5\n7,25\n3,5", {}),
    (yearly("1 2 3"), {"sheet": "2"}),
    (yearly("1 2 3"), {"start": "2000"}),
    (yearly("1 2 3"), {"layout": "grid"}),
    (yearly("1 2 3"), {"cumulative": True}),
    (yearly("1 2 3"), {"header": 9}),
    (yearly("50 51 52 53 0"), {}),
    (yearly("1 ? 3 4"), {}),
    (yearly("1 no 3 nix 5"), {"missing": ["no"]}),
    ("月份,a\n" + "".join(f"{year}-{month:02},{10 * month}\n" for year in (2020, 2021) for month in range(2, 13)), {}),
]


def messages(path, keys):
    spec = DataSpec(path=path, **{key: value for key, value in keys.items() if value is not None})
    try:
        panel = read_panel(spec)
    except DataError as error:
        return [error], False
    return [note for note in (*panel.notes, *findings(panel, spec)) if getattr(note, "remedies", ())], True


@pytest.mark.parametrize(("table", "keys"), QUESTIONS, ids=range(len(QUESTIONS)))
def test_every_remedy_works(tmp_path, table, keys):
    (path := tmp_path / "table.csv").write_text(table, encoding="utf-8")
    asked, _ = messages(path, keys)
    assert asked
    for message in pickle.loads(pickle.dumps(asked)):
        assert message.remedies
        for remedy in message.remedies:
            later, is_read = messages(path, keys | remedy.keys)
            # One answer may lead to another question.
            assert is_read or all(messages(path, keys | remedy.keys | more.keys)[1] for more in later[0].remedies)
            assert is_read or later[0].remedies
            assert str(message) not in map(str, later)
            assert remedy.label.zh != remedy.label


def test_a_suggested_flag_can_be_pasted(tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text(yearly("1 X 3 4").replace("X", "not read"), encoding="utf-8")
    run_command(["inspect", str(path)])
    flag = shlex.split(re.search(r"\((--missing.*)\)", capsys.readouterr().out)[1])
    run_command(["inspect", str(path), *flag, "--lang", "zh"])
    assert "“a”有缺失：2012" in capsys.readouterr().out


CITIES = [
    ["年份", "甲市", "乙市", "合计", "GDP(亿元)", "气温"],
    *([y, y - 2000, 5, y - 1995, y - 1900, 20] for y in range(2011, 2015)),
    [2015, "", "", "", 115, ""],
]


@pytest.mark.parametrize("rows", [CITIES, list(zip(*CITIES, strict=True))], ids=["columns", "rows"])
def test_roles_can_be_listed_and_changed(tmp_path, rows):
    (path := tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    spec = DataSpec(path=path, drivers="GDP")
    roles = column_roles(spec)
    assert roles == {
        "甲市": "forecast",
        "乙市": "forecast",
        "合计": "forecast",
        "GDP(亿元)": "driver",
        "气温": "forecast",
    }
    roles |= {"乙市": "ignore", "气温": "weather"}
    spec = DataSpec(path=path, **role_keys(spec, roles))
    panel = read_panel(spec)
    assert (list(panel.names), list(panel.weather), column_roles(spec)) == (["甲市", "合计"], ["气温"], roles)
    assert panel.drivers["GDP(亿元)"].tolist() == [111, 112, 113, 114, 115] * 2


def test_the_roles_of_a_grid_are_its_series(tmp_path):
    (path := tmp_path / "t.csv").write_text("zone,year,Q1,Q2,Q3,Q4\na,2011,1,2,3,4\nb,2011,5,6,7,8", encoding="utf-8")
    assert column_roles(DataSpec(path=path, select="b")) == {"a": "ignore", "b": "forecast"}
