"""Ways of writing periods that only a whole column reveals, rewritten into plain periods."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from itertools import pairwise

from greychain.basics.text import Text
from greychain.reading.cells.numbers import is_number
from greychain.reading.cells.parts import joined, month_or_quarter, suffix
from greychain.reading.cells.qualifiers import BUDDHIST_ERA, ERAS
from greychain.reading.cells.stamps import SHORT_MONTH, Kind, is_period, readings, simplified, split_year
from greychain.reading.names import is_summary, is_total
from greychain.reading.table import Column

LATEST_SHORT_YEAR = 2045
_NEXT_YEAR = Text(
    "Each year runs from '{first}', so '{later}' and what follows it fall in the next calendar year.",
    zh="每个年度从“{first}”开始，“{later}”及其后各期计入下一个日历年。",
)
_REWRITTEN = Text(
    "Periods such as '{text}' are read as {what}: {period}.", zh="“{text}”这样的时间按{what}读取：{period}。"
)


def _split_years(texts: list[str]) -> list[str] | None:
    years = list(filter(None, map(split_year, texts)))
    return years if len(years) == len(texts) > 1 else None


def _era_years(texts: list[str]) -> list[str] | None:
    """110年 is of the Minguo era. A Japanese era is named once: 令和元年, 2, 3."""
    if not any(re.match(rf"{'|'.join(ERAS)}|1\d\d年", text) for text in texts):
        return None
    years, start = [], ERAS["民國"]
    for text in texts:
        if match := re.match(rf"({'|'.join(ERAS)})? ?(\d{{1,3}}|元)(?=年|$)", text):
            start = ERAS.get(match[1], start)
            text = f"{start + int(match[2].replace('元', '1'))}{text[match.end() :]}"
        years.append(text)
    return years


def _minguo_months(texts: list[str]) -> list[str] | None:
    """11001 or 110/01."""
    fit = all(re.fullmatch(r"1[01]\d[-/.]?(0[1-9]|1[0-2])", text) for text in texts)
    return [f"{int(text[:3]) + ERAS['民國']}-{text[-2:]}" for text in texts] if fit else None


def _buddhist_years(texts: list[str]) -> list[str] | None:
    years = sorted(int(text) for text in texts if re.fullmatch(r"25\d\d", text))
    in_turn = len(years) == len(texts) > 3 and years == list(range(years[0], years[-1] + 1))
    return list(map(full_year, texts)) if in_turn else None


def _grouped_years(texts: list[str]) -> list[str] | None:
    grouped = all(re.fullmatch(r"1[,. ]9\d\d|2[,. ]0\d\d", text) for text in texts)
    return [text[0] + text[2:] for text in texts] if grouped else None


def _short_years(texts: list[str]) -> list[str] | None:
    """98, 99, 00, 01."""
    if not all(re.fullmatch(r"\d\d?", text) for text in texts) or not {99, 0} <= (numbers := set(map(int, texts))):
        return None
    return None if LATEST_SHORT_YEAR % 100 in numbers else list(map(full_year, texts))


def full_year(text: str) -> str:
    """21, Minguo 110 and Buddhist 2564 are all 2021."""
    if len(text) > 2:
        return str(int(text) + (ERAS["民國"] if len(text) == 3 else BUDDHIST_ERA))
    return str(LATEST_SHORT_YEAR - (LATEST_SHORT_YEAR - int(text)) % 100)


def _short_months(texts: list[str]) -> list[str] | None:
    """11/20 or 20-11. Unless they run month by month, they may be days."""
    matches = [match for text in texts if (match := re.fullmatch(SHORT_MONTH, text))]
    months = [(int(full_year(match[2] or match[3])), int(match[1] or match[4])) for match in matches]
    counts = [year * 12 + month for year, month in months]
    runs = len(matches) == len(texts) > 2 and max(counts) - min(counts) < 1.25 * len(texts)
    return [f"{year}-{month:02}" for year, month in months] if runs else None


def _numbered_quarters(texts: list[str]) -> list[str] | None:
    """2020.4 followed by 2021.1."""
    if not all(re.fullmatch(r"(19|20)\d\d[-./:]?[1-4]", text) for text in texts):
        return None
    quarters = sorted(int(text[:4]) * 4 + int(text[-1]) for text in texts)
    wraps = len(texts) > 4 and quarters[-1] - quarters[0] < 1.25 * len(texts)
    return [f"{text[:4]}-Q{text[-1]}" for text in texts] if wraps else None


def _fractional_years(texts: list[str]) -> list[str] | None:
    """2020, 2020.25, 2020.5, as R writes them."""
    if not all(re.fullmatch(r"(19|20)\d\d(\.\d+)?", text) for text in texts):
        return None
    months = [float(text) * 12 for text in texts]
    if any(abs(month - round(month)) > 0.02 for month in months) or not any(round(month) % 12 for month in months):
        return None
    return [f"{round(month) // 12}-{round(month) % 12 + 1:02}" for month in months] if len(texts) > 2 else None


def _excel_serials(texts: list[str]) -> list[str] | None:
    if not all(re.fullmatch(r"[2-5]\d{4}(\.\d+)?", text) for text in texts):
        return None
    epoch = datetime(1899, 12, 30)
    return [(epoch + timedelta(minutes=round(float(text) * 1440))).isoformat() for text in texts]


def _unix_times(texts: list[str]) -> list[str] | None:
    if not all(re.fullmatch(r"(9\d{8}|1\d{9})(000)?", text) for text in texts):
        return None
    seconds = [int(text) // (1000 if len(text) > 10 else 1) for text in texts]
    return [(datetime(1970, 1, 1) + timedelta(seconds=second)).isoformat() for second in seconds]


def _compact_hours(texts: list[str]) -> list[str] | None:
    if not all(re.fullmatch(r"(199|20\d)\d[01]\d[0-3]\d[0-2]\d(\d\d){0,2}", text) for text in texts):
        return None
    return [f"{text[:8]} {text[8:10]}:{text[10:12] or '00'}:{text[12:] or '00'}" for text in texts]


_ANYWHERE = (
    (_split_years, Text("split years, named by their first year", zh="跨年年度（以起始年命名）")),
    (_era_years, Text("years of an era", zh="年号纪年")),
    (_short_months, Text("months", zh="月份")),
    (_numbered_quarters, Text("quarters", zh="季度")),
)
# Under any other heading these are far more likely to be values.
_UNDER_A_TIME_HEADING = (
    (_short_years, Text("years", zh="年份")),
    (_grouped_years, Text("years", zh="年份")),
    (_buddhist_years, Text("Buddhist years", zh="佛历年份")),
    (_minguo_months, Text("Minguo months", zh="民国年月")),
    (_fractional_years, Text("fractions of a year", zh="小数年")),
    (_excel_serials, Text("Excel dates", zh="Excel 日期")),
    (_compact_hours, Text("dates with hours", zh="日期和时刻")),
    (_unix_times, Text("Unix times", zh="Unix 时间戳")),
)


def rewritten(texts: list[str], named: bool, notes: list[str]) -> list[str]:
    """The distinct cells of a column, with a convention that they all share spelt out."""
    if all(len(text) == 4 and text.isdecimal() and text < "2500" for text in texts):
        return texts
    numeric = [text for text in texts if re.search(r"\d\d|^\d$|(^|[和成])[\d元]年", text) and not is_total(text)]
    numeric = [text for text in numeric if not is_summary(text) or is_period(text) or is_number(text)]
    simple = list(map(simplified, numeric))
    for rule, what in (_ANYWHERE + (_UNDER_A_TIME_HEADING if named else ())) if numeric else ():
        if periods := rule(simple):
            notes.append(_REWRITTEN.format(text=numeric[0], what=what, period=periods[0]))
            replacements = dict(zip(numeric, periods, strict=True))
            return [replacements.get(text, text) for text in texts]
    return texts


def joined_in_turn(wholes: list[str], parts: list[str], unit: str | None, notes: list[str]) -> list[str]:
    """The period of each year or day with its part. A financial year's January follows its December."""
    distinct = list(dict.fromkeys(wholes))
    spelt_out = dict(zip(distinct, rewritten(distinct, True, notes), strict=True))
    wholes = [spelt_out[whole] for whole in wholes]
    if later := _in_next_year(wholes, parts, unit):
        notes.append(_NEXT_YEAR.format(first=later[0], later=later[1]))
        wholes = [
            re.sub(r"\d{4}", lambda year: str(int(year[0]) + 1), whole) if part in later[1:] else whole
            for whole, part in zip(wholes, parts, strict=True)
        ]
    return [joined(whole, part, unit) for whole, part in zip(wholes, parts, strict=True)]


def _in_next_year(wholes: list[str], parts: list[str], unit: str | None) -> list[str]:
    """Where a whole year is listed as April to March: April, then January to March."""
    by_year: dict[str, dict[str, int]] = {}
    numbers = {
        text: part.number for text in set(parts) if (part := month_or_quarter(text, unit)) and part.in_year == 12
    }
    for whole, text in zip(wholes, parts, strict=True):
        if text in numbers:
            by_year.setdefault(whole, {})[text] = numbers[text]
    months = max(by_year.values(), key=len, default={})
    for listed in (list(months), list(months)[::-1]):
        order = [months[text] for text in listed]
        if len(order) > 3 and 1 in order[1:] and all((b - a) % 12 == 1 for a, b in pairwise(order)):
            return [listed[0], *listed[order.index(1) :]]
    return []


def completed(column: Column) -> Column:
    """A column whose cells no longer depend on the rows around them."""
    if column.cells.dtype.kind == "M":
        return column
    bare_months = {"2", "3", "11", "12"} <= set(column.sample) and "13" not in column.sample
    if any(re.fullmatch(r"\d{4}\.1", text) for text in column.sample) and not bare_months:
        return _with_octobers(column)
    if (bare_months or any(map(suffix, column.sample))) and any(map(readings, column.sample)):
        return _with_years_carried(column, "month" if bare_months else None)
    return column


def _with_octobers(column: Column) -> Column:
    """A spreadsheet stores 2020.10 as 2020.1, which is also how some write January."""
    texts = column.texts
    if any(re.fullmatch(r"\d{4}\.10", text) for text in texts):
        return column
    if any(re.fullmatch(r"\d{4}\.0[1-9]", text) for text in texts):
        return Column.of_texts(column.name, [re.sub(r"^(\d{4}\.1)$", r"\g<1>0", text) for text in texts], column.codes)
    cells = [texts[code] for code in column.codes.tolist()]
    for row, text in enumerate(cells):
        if text.endswith(".1") and {text[:-1] + "9", text + "1"} & set(cells[max(row - 1, 0) : row + 2]):
            cells[row] += "0"
    return Column.of_texts(column.name, cells)


def _with_years_carried(column: Column, unit: str | None) -> Column:
    """Yearbooks write the year once: 2020年1月, 2月, 3月, or 2020. 1, 2, 3."""
    stamps = [readings(text).get("") for text in column.texts]
    endings = [suffix(text, unit) for text in column.texts]
    cells, year, previous = [], 0, ""
    for code in column.codes.tolist():
        text, stamp, ending = column.texts[code], stamps[code], endings[code]
        if stamp and stamp.kind != Kind.INSTANT:
            year = stamp.year
            previous = {Kind.MONTH: f"-{stamp.part:02}", Kind.QUARTER: f"-Q{stamp.part}"}.get(stamp.kind, "")
        elif year and ending:
            year += (previous, ending) in (("-12", "-01"), ("-Q4", "-Q1"))
            year -= (ending, previous) in (("-12", "-01"), ("-Q4", "-Q1"))
            text, previous = joined(str(year), text, unit), ending
        cells.append(text)
    return Column.of_texts(column.name, cells)
