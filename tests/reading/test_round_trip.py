"""A known panel is written in a random combination of forms and read back; then damaged, and read again."""

import calendar
import csv
import io
import random
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from greychain import DataError

FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")
# Each takes a year and the number of a month, quarter or year within it.
PERIOD_FORMS = {
    1: [
        lambda y, _: f"{y}",
        lambda y, _: f"{y}.0",
        lambda y, _: f"{y}年",
        lambda y, _: f"{y}-12-31",
        lambda y, _: f"{y}/1/1",
    ],
    4: [
        lambda y, q: f"{y}Q{q}",
        lambda y, q: f"Q{q} {y}",
        lambda y, q: f"{y}年第{'一二三四'[q - 1]}季度",
        lambda y, q: f"{y}-{3 * q - 2:02}-01",
    ],
    12: [
        lambda y, m: f"{y}-{m:02}",
        lambda y, m: f"{y}/{m}",
        lambda y, m: f"{y}{m:02}",
        lambda y, m: f"{y}.{m:02}",
        lambda y, m: f"{y}年{m}月",
        lambda y, m: f"{y}M{m:02}",
        lambda y, m: f"{calendar.month_abbr[m]} {y}",
        lambda y, m: f"{calendar.month_abbr[m]}-{y % 100:02}",
        lambda y, m: f"{y}-{m:02}-01",
        lambda y, m: f"{m}/1/{y}",
        lambda y, m: f"{calendar.monthrange(y, m)[1]}.{m:02}.{y}",
    ],
}
LABELS = {1: "{}", 4: "{}-Q{}", 12: "{}-{:02}"}
NUMBER_FORMS = [
    lambda x: f"{x:.2f}",
    lambda x: f"{x:,.2f}",
    lambda x: f"{x:,.2f}".replace(",", " "),
    lambda x: f"{x:.2f}".replace(".", ","),
    lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda x: f"{x:.2f}".translate(FULL_WIDTH),
    lambda x: f"{x:.2f} p" if x % 3 < 1 else f"{x:.2f}",
]
WORDS = {
    "english": (
        ["North", "South Bay", "East, rural"],
        "Region",
        "Period",
        "Year",
        "Month",
        "Sales",
        "Source: us, 2021",
    ),
    "western": (["Zürich", "Genève", "Bâle"], "Région", "Date", "Année", "Mois", "Ventes", "Note: données révisées"),
    "chinese": (["城区", "东部郊区", "开发区"], "地区", "时间", "年份", "月份", "售电量", "数据来源：统计局"),
    "traditional": (["台北市", "新竹縣", "高雄市"], "地區", "時間", "年度", "月份", "售電量", "資料來源：統計處"),
}
LEGACY_ENCODING = {"english": "cp1252", "western": "cp1252", "chinese": "gbk", "traditional": "big5"}


def random_panel(rng, names, per_year):
    """Values by name and (year, part), and how they should be read."""
    first = rng.randrange(1985 * per_year, 2015 * per_year)
    periods = [(tick // per_year, tick % per_year + 1) for tick in range(first, first + rng.randint(14, 28))]
    panel, expected = {}, {}
    for name in names:
        own = periods[rng.choice([0, 0, 2]) : len(periods) - rng.choice([0, 0, 1])]
        level = rng.choice([5, 300, 1800, 40_000, 2_000_000])
        values = [round(level * rng.uniform(1, 1.2), 2) for _ in own]
        if rng.random() < 0.3:
            values[rng.randrange(1, len(own) - 1)] = None
        panel[name] = dict(zip(own, values, strict=True))
        span = "..".join(LABELS[per_year].format(*period) for period in (own[0], own[-1]))
        expected[name] = f"{span}: " + " ".join("_" if value is None else f"{value:.12g}" for value in values)
    return periods, panel, expected


def random_rows(rng, words, typed):
    names, key, time, year, month, value, footer = words
    per_year = rng.choice([1, 4, 12])
    names = names[: rng.randint(2, 3)]
    periods, panel, expected = random_panel(rng, names, per_year)
    period_form, number_form = rng.choice(PERIOD_FORMS[per_year]), rng.choice(NUMBER_FORMS)
    blank, order = rng.choice(["", "", "NA", "..", "-", ":"]), rng.choice(["oldest", "newest", "shuffled"])
    if order != "oldest":
        periods = periods[::-1] if order == "newest" else rng.sample(periods, len(periods))

    def cell(name, period):
        number = panel[name].get(period)
        return blank if number is None else number if typed else number_form(number)

    layout = rng.choice(["long", "down", "across"] + ["year and month", "grid"] * (per_year == 12))
    if layout == "long":
        pairs = [(name, period) for name in names for period in periods]
        if rng.random() < 0.5:
            pairs.sort(key=lambda pair: periods.index(pair[1]))
        rows = [[key, time, value]] + [[name, period_form(*period), cell(name, period)] for name, period in pairs]
    elif layout == "year and month":
        rows = [[year, month, *names]] + [[*map(str, p), *(cell(name, p) for name in names)] for p in periods]
    elif layout == "grid":
        years = dict.fromkeys(y for y, _ in periods)
        rows = [[key, year, *calendar.month_abbr[1:]]]
        rows += [[name, str(y), *(cell(name, (y, m)) for m in range(1, 13))] for name in names for y in years]
    else:
        rows = [[rng.choice([time, ""]), *names]] + [[period_form(*p), *(cell(n, p) for n in names)] for p in periods]
        if layout == "across":
            rows = [list(row) for row in zip(*rows, strict=True)]
    if rng.random() < 0.3:
        rows.insert(rng.randint(1, len(rows)), [])
    rows = rng.choice([[], [[f"{value} 1985-2040"]], [[value], [f"{time}: 2021"], []]]) + rows
    rows += rng.choice([[], [[footer]], [[], [footer]]])
    return [["", *row] for row in rows] if rng.random() < 0.2 else rows, expected


def random_file(seed):
    rng = random.Random(seed)
    language, is_workbook = rng.choice(list(WORDS)), rng.random() < 0.2
    rows, expected = random_rows(rng, WORDS[language], typed=is_workbook and rng.random() < 0.5)
    if is_workbook:
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return content.getvalue(), expected
    if rng.random() < 0.5:
        width = max(map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text, delimiter=rng.choice(",;\t"), lineterminator=rng.choice(["\n", "\r\n"]), quoting=quoting
    ).writerows(rows)
    try:
        return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", LEGACY_ENCODING[language]])), expected
    except UnicodeEncodeError:
        return text.getvalue().encode(), expected


@pytest.mark.parametrize("seed", range(200))
def test_a_panel_is_read_back(read, seed):
    content, expected = random_file(seed)
    assert read(content) == expected


def awkward_rows(rng):
    """Months in a layout that takes some seeing, often with more than one thing odd about it."""
    names, key, _, year, month, value, footer = WORDS[rng.choice(["english", "chinese"])]
    names = names[: rng.randint(2, 3)]
    periods, panel, expected = random_panel(rng, names, 12)
    years = sorted({y for y, _ in periods}, reverse=rng.random() < 0.5)
    months = rng.choice([calendar.month_abbr[1:], [f"{m}月" for m in range(1, 13)], list(map(str, range(1, 13)))])
    form = rng.choice(["{0}", "{0}年", "{1} ({0})", "{0} p)", "{0}*"])
    blank, total = rng.choice(["", "-", "..", "NA"]), rng.choice([[], ["YEAR"], ["合计"], ["Total"]])

    def written(y):
        return form.format(y, y + 543)

    def cells(name, y, chosen=range(1, 13)):
        return [blank if (number := panel[name].get((y, m))) is None else f"{number:.2f}" for m in chosen]

    def sums():
        return [str(rng.randrange(1000, 90_000)) for _ in total]

    layout, rows = rng.choice(["blocks", "turned blocks", "years across", "facts", "year and month"]), []
    if "blocks" in layout:
        above = rng.choice([lambda y: [written(y)], lambda y: ["", written(y)], lambda y: [f"{value} {y}"]])
        for y in years:
            block = [[key, *months, *total], *([n, *cells(n, y), *sums()] for n in rng.sample(names, len(names)))]
            if layout == "turned blocks":
                block = [list(row) for row in zip([month, *block[0][1:]], *block[1:], strict=True)]
            rows += [above(y), *block, *rng.choice([[], [[]]])]
    elif layout == "years across":
        merged = rng.random() < 0.5
        rows = [[month, *("" if merged and n != names[0] else written(y) for y in years for n in names)]]
        rows += rng.sample([[month, *names * len(years)], ["", *["GWh"] * len(names) * len(years)]], 2)
        rows += [[months[m - 1], *(cells(n, y, [m])[0] for y in years for n in names)] for m in range(1, 13)]
    elif layout == "facts":
        facts = {
            "Unit": "GWh",
            "Time Period": "1985-01:2020-12",
            "ID": "70{}",
            "Updated": "2021-03-0{}",
            "Source": "X{}",
        }
        rows = [[label, *(fact.format(n + 1) for n in range(len(names)))] for label, fact in facts.items()]
        rows = rng.sample([["Name", *names], *rng.sample(rows, 3)], 4)
        rows += [[f"{y}-{m:02}-28", *(cells(n, y, [m])[0] for n in names)] for y, m in periods]
    else:
        rows = [[str(y), months[m - 1], *(cells(n, y, [m])[0] for n in names)] for y, m in periods]
        rows += rng.sample(rows, rng.choice([0, 1, 5])) + [[str(y), ".", *["9999"] * len(names)] for y in years]
        rows = [[year, month, *names], *(rng.sample(rows, len(rows)) if rng.random() < 0.5 else rows)]
    return rng.choice([[], [[value]], [[f"{value} 2040"], []]]) + rows + rng.choice([[], [[footer]]]), expected


def awkward_file(seed):
    rows, expected = awkward_rows(rng := random.Random(seed))
    if rng.random() < 0.3:
        lines = ["<tr>" + "".join(f"<td>{cell}</td>" for cell in row) for row in rows]
        return "\n".join(["<table>", *lines]).encode(), expected
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",\t")).writerows(rows)
    return text.getvalue().encode(), expected


def test_an_awkward_layout_gives_the_panel_or_a_refusal_and_never_another_panel(read):
    refused = []
    for seed in range(100):
        content, expected = awkward_file(seed)
        try:
            assert read(content) == expected, seed
        except DataError:
            refused.append(seed)
    assert len(refused) < 5


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 2, 10])):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 5, 40, len(content)])
        noise = rng.choice([b"", rng.randbytes(3), b'"', b"\n", b",", b";;", b"9" * 12, b"2020", b"-", b" "])
        content[start:end] = noise
    return bytes(content)


def with_bytes_changed(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 3, 20])):
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content)


def outcome(panel_of, content):
    """Any exception but ours fails the test."""
    with suppress(DataError):
        panel = panel_of(content)
        assert len(panel.values) == panel.offsets[-1]
        return "read"
    return "refused"


def test_damaged_files_are_read_or_refused(panel_of):
    outcomes = {outcome(panel_of, damaged(random_file(seed)[0], random.Random(seed))) for seed in range(200)}
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("name", ["sales.xls", "sales.ods", "parquet"])
def test_damaged_binary_files_are_read_or_refused(panel_of, name):
    frame = pd.DataFrame({"unique_id": "a", "ds": pd.date_range("2020", periods=9, freq="MS"), "y": range(9)})
    content = frame.to_parquet() if name == "parquet" else (Path(__file__).parent / "files" / name).read_bytes()
    harms = [harm(content, random.Random(seed)) for seed in range(30) for harm in (damaged, with_bytes_changed)]
    assert "refused" in {outcome(panel_of, harmed) for harmed in harms}
