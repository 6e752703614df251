"""The period that one cell can stand for."""

from __future__ import annotations

import re
import unicodedata
from datetime import date
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from greychain.reading.cells.numbers import FOOTNOTE_MARK, plain
from greychain.reading.cells.qualifiers import ERAS, QUALIFIER, in_one_calendar, standing_of


class Kind(IntEnum):
    """From coarse to fine."""

    UNREADABLE = 0
    COUNT = 1
    YEAR = 2
    HALF = 3
    QUARTER = 4
    MONTH = 5
    INSTANT = 6


class Stamp(NamedTuple):
    kind: Kind
    year: int  # below 100 where the century is not written
    part: int = 1  # the half, quarter or month
    day: int = 1
    seconds: int = 0
    utc_offset: int = 0
    since_january: bool = False  # 2020年1-2月


_MONTH_NAMES = (
    "january januar janvier enero ene gennaio gen januari janeiro jänner jän январь ม.ค",
    "february februar février fevrier febrero febbraio februari fevereiro февраль ก.พ",
    "march märz maerz mrz mär mars marzo maret maart mrt março март มี.ค",
    "april avril abril aprile апрель เม.ย",
    "may mai mayo maggio mei maio maj май พ.ค",
    "june juni juin junio giugno junho июнь มิ.ย",
    "july juli juillet julio luglio julho июль ก.ค",
    "august août aout agosto agustus augustus augusti август ส.ค",
    "september septembre septiembre settembre setembro сентябрь ก.ย",
    "october oktober octobre octubre ottobre outubro октябрь ต.ค",
    "november novembre noviembre novembro ноябрь พ.ย",
    "december dezember décembre decembre diciembre dicembre desember dezembro декабрь ธ.ค",
)
_YEAR = r"(?P<year>1[6-9]\d\d|2[0-2]\d\d)"
_ANY_YEAR = r"'?(?P<year>1[6-9]\d\d|2[0-2]\d\d|\d\d)"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_GAP = r"[-/._, ]{0,3}"
_QUARTER = r"(?:q|t|k|kw(?=0)|qtr ?|quarter )0?(?P<part>[1-4])"
_ORDINAL_QUARTER = r"(?P<part>[1-4])(?:q|(?:st|nd|rd|th|\.) (?:quarter|quartal|qtr)|e kwartaal)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_FORMS = (
    (Kind.YEAR, rf"(?:x|y|yr|f|fy|year)?[ _]?{_YEAR}(?:[.,]0+| ?年度?[末底]?| ?年?全年|jj00)?"),
    (Kind.YEAR, rf"{_YEAR}(?:-?m)?13"),  # statistics offices give the year's total as month 13
    (Kind.MONTH, rf"{_YEAR}(?:[-/._ ]|\. | ?-?mm?)(?P<part>\d\d?)"),
    (Kind.MONTH, rf"{_YEAR}(?P<part>\d\d)(?:\.0)?"),
    (Kind.INSTANT, rf"{_YEAR} ?[-/.年] ?(?P<part>\d\d?) ?[-/.月] ?(?P<day>\d\d?) ?[日号.]?"),
    (Kind.INSTANT, rf"{_YEAR}(?P<part>\d\d)(?P<day>\d\d)(?:\.0)?"),
    (Kind.YEAR, r"(?:fy ?'?|(?=\d\d年))(?P<year>\d\d)(?:年度?)?"),
    (Kind.MONTH, rf"{_ANY_YEAR} ?年 ?(?P<since>0?1月?[-~至])?(?P<part>\d\d?) ?月[份末底]?"),
    (Kind.MONTH, rf"(?P<part>\d\d?)[-/.]{_YEAR}"),
    (Kind.MONTH, rf"{_NAME}{_GAP}{_ANY_YEAR}"),
    (Kind.MONTH, rf"{_ANY_YEAR}{_GAP}{_NAME}"),
    (Kind.QUARTER, rf"{_ANY_YEAR}年?{_GAP}{_QUARTER}"),
    (Kind.QUARTER, rf"{_YEAR}{_GAP}{_ORDINAL_QUARTER}"),
    (Kind.QUARTER, rf"{_QUARTER}{_GAP}{_ANY_YEAR}"),
    (Kind.QUARTER, rf"{_ORDINAL_QUARTER}{_GAP}{_ANY_YEAR}"),
    (Kind.QUARTER, rf"{_ANY_YEAR} ?年? ?第?(?P<since>1[-~至])?(?P<part>[1-4]) ?季度?"),
    (Kind.QUARTER, rf"{_YEAR}{_GAP}(?P<roman>i{{1,3}}|iv)"),
    (Kind.HALF, rf"{_YEAR}年?{_GAP}[hs](?P<part>[12])"),
    (Kind.HALF, rf"[hs](?P<part>[12])[-/ ]{_YEAR}"),
    (Kind.INSTANT, rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}"),
    (Kind.INSTANT, rf"{_NAME}{_GAP}{_DAY}[-/, ]+{_ANY_YEAR}"),
    (Kind.INSTANT, rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}"),
)
CLOCK = r"(\d\d?)(?:[:时点](\d\d)分?(?::(\d\d)(?:\.\d+)?)?|[时点]) ?([ap]m)?"
_ZONE = r" ?(?:z|utc|gmt|dst|[a-z]{1,2}[sd]t|[cew]et|([-+])(\d\d):?(\d\d)?)?"
SHORT_MONTH = r"(0?[1-9]|1[0-2])[-/](1[3-9]|[2-9]\d)|(1[3-9]|[2-9]\d)[-/](0[1-9]|1[0-2])"
_SPLIT_YEAR = r"(?:fy ?)?([12]\d{3})[-/](\d{4}|\d\d)(?:年度?)?"
_HALF_BRACKET = r"(?<=[\d年月度]) ?(?:[a-z]{1,2}|\*+)\)|(?:(?<=[年月度])|(?<=^\d{4}))\d\)"  # 2021 p), 2021 1)
_WORDS = "year|quart|qtr|kwartaal"
# Words, and the numbers that do not open like a year: a far cheaper test than trying every form.
_PLAINLY_NO_PERIOD = (
    r"[^\d〇一二九零]*"
    r"|(?!(1[6-9]|2[0-2])\d\d(\d\d){0,2}([.,]\d\d?|[.,]0+)?$|\d\d?\.[12]\d{3}$)-?[0-9]+([.,][0-9]+)?"
)
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_WEEKDAY = r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,? | ?(星期|周)[1-6日天]$"
_QUARTER_SPANS = ("jan-mar", "apr-jun", "jul-sep", "oct-dec")
_LONGEST = 60
_DIGITS = "〇一二三四五六七八九"


@cache
def _months() -> dict[str, int]:
    """Each month's names and their abbreviations. `jui` is June or July, so it is neither."""
    names = [(name, number) for number, line in enumerate(_MONTH_NAMES, 1) for name in line.split()]
    return {name[:size]: number for name, number in names for size in (3, 4, 5, 10) if name[:size] != "jui"}


def month_number(name: str) -> int | None:
    return _months().get(name.rstrip("."))


@lru_cache(maxsize=4096)
def simplified(text: str) -> str:
    """Lower case, ASCII digits, and no footnote mark or remark: `qualifiers` reads those."""
    text = re.sub(r"^'(?=\d\d$)", "fy", " ".join(plain(text).lower().split()))
    text = in_one_calendar(text.lstrip("'").removesuffix(":").replace(" de ", " "))
    if (remark := re.search(r"(?<=.)[(\[][^(\[]*[)\]]$", text)) and standing_of(remark[0]) is not None:
        text = text[: remark.start()].rstrip()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
        text = text.replace("上半年", "h1").replace("下半年", "h2").replace("零", "〇").replace("○", "〇")
        text = text.replace("분기", "季度").replace("四半期", "季度").replace("财年", "年").replace("年度第", "年第")
        text = re.sub("(?<=年)(?=[一二三四]季)", "第", text)
        text = re.sub("([二三]?)十([一二三四五六七八九]?)", lambda ten: (ten[1] or "一") + (ten[2] or "〇"), text)
        text = text.translate(str.maketrans(_DIGITS + "년월일시時", "0123456789年月日时时"))
    if (span := re.search(r"([a-z]{3})[a-z]* ?(?:-|to) ?([a-z]{3})[a-z]*", text)) and "-".join(
        span.groups()
    ) in _QUARTER_SPANS:
        text = text.replace(span[0], f"q{_QUARTER_SPANS.index('-'.join(span.groups())) + 1}")
    text = re.sub(r"(?<!\d)([1-4])(?:\.?[º°o]|er|e)? trim(?:estre|\.)?", r"q\1", text)
    text = re.sub(r"(?<=^\d{4})[. ]+([1-4])/4\b", r"q\1", text)
    if re.search(r"q ?[1-4]|[1-4]q|h[12]", text):  # a fiscal year's quarters keep their numbers
        text = re.sub(r"fy ?", " ", re.sub(_SPLIT_YEAR, lambda year: split_year(year[0]) or year[0], text)).strip()
    text = re.sub(
        rf" ?(?:{FOOTNOTE_MARK}|\([^\W\d]+\.?\)|(?<=\d{{4}}) ?(?:[aefpr]|г\.?)|(?<=\d) [pr]|{_HALF_BRACKET})$", "", text
    )
    return text if text[-1:].isdigit() else re.sub(rf"(?<=[年月度\d]) ?{QUALIFIER}$", "", text)


def clock_seconds(hour: str, minute: str | None, second: str | None, half_day: str | None) -> int | None:
    hours, minutes, seconds = int(hour), int(minute or 0), int(second or 0)
    if hours > 24 or minutes > 59 or seconds > 59:
        return None
    if half_day:
        hours = hours % 12 + (12 if half_day == "pm" else 0)
    return hours * 3600 + minutes * 60 + seconds


def readings(text: str) -> dict[str, Stamp]:
    """The cell's period under the key "", or under each order of day, month and year that gives one."""
    if not 3 <= len(text) <= _LONGEST:
        return {}
    text = re.sub(_WEEKDAY, "", simplified(text))
    if len(text) > 18 and len(ends := re.split(" - | ?[~至] ?| to ", text)) == 2 and readings(ends[1]):
        # A span of days or hours is dated by its start.
        return {order: stamp for order, stamp in readings(ends[0]).items() if stamp.kind == Kind.INSTANT}
    text = re.sub(r"(?<=-\d\dt\d\d)$", ":00", text)
    if not (clock := re.search(rf"(?:[t, ]+|(?<=日)){CLOCK}{_ZONE}$", text)):
        return _day_readings(text)
    seconds = clock_seconds(clock[1], clock[2], clock[3], clock[4])
    offset = (int(clock[6] or 0) * 3600 + int(clock[7] or 0) * 60) * (-1 if clock[5] == "-" else 1)
    return {
        order: stamp._replace(seconds=seconds, utc_offset=offset)
        for order, stamp in _day_readings(text[: clock.start()]).items()
        if stamp.kind == Kind.INSTANT and seconds is not None
    }


@lru_cache(maxsize=4096)
def _day_readings(text: str) -> dict[str, Stamp]:
    words = re.findall("[a-z]{4,}", text) if text.isascii() else []
    if not re.search(r"\d\d", text) or not all(month_number(word) or re.search(_WORDS, word) for word in words):
        return {}  # most names end here, before any of the forms is compiled
    if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|[12]\d{3})", text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
        if len(match[1]) == len(match[4]) == 2:
            orders["ymd"] = (first, second, third)
        stamps = {order: Stamp(Kind.INSTANT, *fields) for order, fields in orders.items()}
        return {order: stamp for order, stamp in stamps.items() if _exists(stamp)}
    for kind, form in _FORMS:
        if match := re.fullmatch(form, text):
            fields = match.groupdict()
            part = month_number(fields["name"]) if "name" in fields else int(fields.get("part", 1))
            part = ROMAN.get(fields.get("roman", ""), part)
            stamp = Stamp(kind, int(fields["year"]), part or 0, int(fields.get("day", 1)))
            if _exists(stamp):
                return {"": stamp._replace(since_january=bool(fields.get("since")))}
    if match := re.fullmatch(rf"{_YEAR}(?:[- ]?w|年第?)(\d\d?)[周週]?", text):
        try:
            monday = date.fromisocalendar(int(match[1]), int(match[2]), 1)
        except ValueError:
            return {}
        return {"": Stamp(Kind.INSTANT, monday.year, monday.month, monday.day)}
    return {}


def _exists(stamp: Stamp) -> bool:
    try:
        date(stamp.year or 2000, stamp.part, stamp.day)
    except ValueError:
        return False
    return True


def split_year(text: str) -> str | None:
    """The first year of 2019/20 or 2019-2020."""
    match = re.fullmatch(_SPLIT_YEAR, text)
    return match[1] if match and (int(match[1]) + 1 - int(match[2])) % 100 == 0 else None


def is_period(text: str) -> bool:
    """Whether some column could read the cell as a period: 2019/20 and 110年 need their neighbours to say which."""
    if len(text) > _LONGEST or re.fullmatch(_PLAINLY_NO_PERIOD, text):
        return False
    simple = simplified(text)
    in_era = rf"(({'|'.join(ERAS)}) ?(\d{{1,3}}|元)|1\d\d)年[\d月日底度]*"
    return bool(readings(text) or split_year(simple) or re.fullmatch(f"{in_era}|{SHORT_MONTH}", simple))


def is_date_range(text: str) -> bool:
    """2019-01:2022-12, or Jan 2019 to Dec 2022."""
    marks = re.finditer(r"[-–—:~至到/]+| to ", text[:_LONGEST])
    return any(is_period(text[: mark.start()].strip()) and is_period(text[mark.end() :].strip()) for mark in marks)


def count_in(text: str) -> int | None:
    """The number of a counted period: 3, t3, Week 3, 第3期."""
    match = re.fullmatch(r"(?i)(?:[tkp]|period|year|month|week|day|第)?[ _]?(-?\d{1,9})(?:\.0)?[期年天周]?", text)
    return int(match[1]) if match else None
