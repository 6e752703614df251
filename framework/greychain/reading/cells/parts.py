"""Parts of a period that need a year or a day beside them: March, Q3, 第三季度, 14:00."""

from __future__ import annotations

import re
from typing import NamedTuple

from greychain.reading.cells.numbers import is_missing
from greychain.reading.cells.stamps import CLOCK, ROMAN, Kind, clock_seconds, month_number, readings, simplified
from greychain.reading.names import is_total, time_unit

_FOR_UNIT = {"quarter": "-Q{}", "month": "-{:02}", "week": "-W{:02}", "day": "-{:02}"}
_MINUTES = {"hour": 60, "half hour": 30, "quarter hour": 15}  # the numbered periods of a day, dated by their ends
OF_DAY = (*_MINUTES, "hhmm")
_NUMBERED = r"(?i)(?:h|he|hr|hour|(p))? ?(\d{1,4})(?:\.0)?"
_FORMS = (
    (r"(?:m|month ?)(\d\d?)|(\d\d?) ?月份?", "-{:02}"),
    (r"(?:q|qtr ?|quarter )0?([1-4])|第?([1-4])(?:(?:/4)?季度?|/4|q|(?:st|nd|rd|th) quarter)", "-Q{}"),
    (r"1月?[-~至](\d\d?)月份?", "年1-{}月"),
    (r"h([12])", "-H{}"),
    (r"(\d\d?)[日号]", "-{:02}"),
)


def suffix(text: str, unit: str | None = None) -> str | None:
    """What to append to a year or a day to get the period. A bare number needs its `unit`."""
    if len(text) > 20:
        return None
    text = simplified(text)
    if unit in OF_DAY and (match := re.fullmatch(_NUMBERED, text)):
        clock = divmod(int(match[2]), 100) if unit == "hhmm" else divmod(int(match[2]) * _MINUTES[unit], 60)
        return " {:02}:{:02}".format(*clock) if clock[0] <= 25 else None
    span = re.fullmatch(r"(\d\d?)(:\d\d)?(?(2) ?[-~] ?| - )(\d\d?)(:\d\d)?", text)
    if span and (int(span[3]) - int(span[1])) % 24 < 2:  # a longer span is a tariff's band
        text = span[1] + (span[2] or ":00")
    if unit in _FOR_UNIT and (match := re.fullmatch(r"w? ?(\d\d?)(?:\.0)?", text)):
        return "-M13" if unit == "month" and int(match[1]) in (0, 13, 99) else _FOR_UNIT[unit].format(int(match[1]))
    if unit == "month" and re.fullmatch(r"1[-~至]\d\d?", text):
        text += "月"
    if month := month_number(text):
        return f"-{month:02}"
    if unit == "quarter" and text in ROMAN:
        return f"-Q{ROMAN[text]}"
    if match := re.fullmatch(r"t([01]\d|2[0-4])([0-5]\d)", text):
        return f" {match[1]}:{match[2]}:00"
    if (match := re.fullmatch(CLOCK, text)) and (seconds := clock_seconds(*match.groups())) is not None:
        return f" {seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    for form, template in _FORMS:
        if match := re.fullmatch(form, text):
            return "-M13" if text == "m13" else template.format(int(match[match.lastindex or 0]))
    return None


class Part(NamedTuple):
    number: int
    in_year: int


def month_or_quarter(text: str, unit: str | None = None) -> Part | None:
    if unit is None and re.fullmatch(r"(?i)m\d+|\d+[日号]", text):
        return None  # M1, M2 and M3 are meters, models or money
    match = re.fullmatch(r"-(Q?)(\d+)", suffix(text, unit) or "")
    return Part(int(match[2]), 4 if match[1] else 12) if match and unit != "day" else None


def unit_of_numbers(texts: list[str]) -> str | None:
    """What 1 to 12, 1 to 4, 1 to 24, 48 or 96, or 0100 to 2400 count, where nothing names them."""
    matches = [match for text in texts if (match := re.fullmatch(_NUMBERED, text))]
    numbers = {int(match[2]) for match in matches if not match[1] or len(matches) >= 48}  # P1 to P24 may be plants
    for unit, minutes in _MINUTES.items():
        if numbers in (set(range(1, hours * 60 // minutes + 1)) for hours in (24, 25)) or numbers == set(range(24)):
            return unit
        clock = [end // 60 * 100 + end % 60 for end in range(0, 1441, minutes)]
        if numbers in (set(clock[1:]), set(clock[:-1])):
            return "hhmm"
    if numbers in (set(range(1, 13)), set(range(1, 14))):
        return "month"
    return "quarter" if numbers == {1, 2, 3, 4} else None


def has_months(texts: list[str]) -> bool:
    return len(set(filter(None, map(month_or_quarter, texts)))) > 2 or unit_of_numbers(texts) == "month"


def joined(whole: str, part: str, unit: str | None = None) -> str:
    """The text of the period that a year or a day makes with a part of it."""
    stamp = readings(whole).get("")
    if stamp and stamp.kind == Kind.YEAR and stamp.year >= 100:
        whole = str(stamp.year)
    elif stamp and stamp.kind == Kind.INSTANT and stamp.year >= 100 and not stamp.seconds:
        whole = f"{stamp.year}-{stamp.part:02}-{stamp.day:02}"
    if is_missing(part) or is_total(whole) or time_unit(part) == "year" or part.lower() == "all":
        return whole
    if is_total(part):
        return part
    ending = suffix(part, unit)
    return f"{whole}: {part}" if ending is None else whole + ending
