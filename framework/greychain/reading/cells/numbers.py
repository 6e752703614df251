"""Numbers as people write them: grouped, flagged, full-width, with either decimal mark."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

_PLAIN_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
# NFKC would do this too, but it also turns the footnote marks of 123² and 123① into digits.
_PLAIN_FORMS |= dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
_PLAIN_FORMS |= dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2015\u2212"), ord("-"))
_PLAIN_FORMS |= {0x2019: ord("'"), 0x3002: ord(".")}

FAILED_FORMULA = r"#(?:(?:value|div/0|ref|num|null|spill|calc|wert|bezug|zahl)!|name\?)"
_MISSING = (
    r"[-.:…_/\\*?x×· ]*(: ?[a-z]{1,3})?|n[./]?[ad]\.?|n\. a\.|na[nt]|null|none|nil|missing|<na>|k\.a\.|\\n|nm|w"
    r"|not (available|applicable|meaningful|reported)|no data( reported)?|withheld|[(\[](na|[a-z])[)\]]"
    rf"|#n/a|#nv|{FAILED_FORMULA}|无|無|缺|缺失|空|暂无|无数据|暂无数据|待[定补填]|待?预测"
)
FOOTNOTE_MARK = r"[*†‡#¹²³⁰⁴-⁹⁽⁾①-⑳ᵃ-ᵛ]+|\([a-zA-Z\d]{1,2}\)|\[(?:\w{1,8}|[Nn]otes? [\d, ]{1,9})\]|(?<= )\d[)/]"
_DECORATED = (
    r"(?P<lead>[RE]{1,2} (?=\d+[.,]\d))?"
    r"(?P<open>\()?(?P<sign>[-+]?) ?[$€£¥￥]? ?(?P<digits>\.?\d(?:[\d.,' ]*\d)?\.?)(?P<power>[eE][-+]?\d+)?(?(open)\))"
    r" ?(?P<unit>[kMGT]Wh?|[万亿]*(?:千瓦时|千瓦|元|吨|度)|[万亿]+)?"
    rf" ?(?P<flag>[%‰€]|{FOOTNOTE_MARK}|[EPR]|[epr]|(?<= )[bcdefinprsuz]{{1,3}})?"
)
_WITH_POINT = r"(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"
_WITH_COMMA = r"(\d+|[1-9]\d{0,2}([.' ])\d{3}(\2\d{3})*)(,\d+)?"
_LONGEST = 400


class Number(NamedTuple):
    """A cell's value under each decimal mark; NaN where it cannot be read with that mark."""

    with_point: float
    with_comma: float
    unit: str = ""
    flagged: bool = False
    bracketed: bool = False


def plain(text: str) -> str:
    """ASCII digits, spaces and punctuation in place of their full-width and typographic twins."""
    return (text if text.isascii() else text.translate(_PLAIN_FORMS)).strip()


def is_missing(text: str) -> bool:
    """Whether a cell is blank or one of the usual marks for no value."""
    return not text or (len(text) < 20 and not text[0].isdigit() and bool(re.fullmatch(_MISSING, plain(text).lower())))


def _simple_number(text: str) -> Number | None:
    """Digits with at most one mark, as most cells are, need no pattern."""
    mark = "," if "," in text else "."
    whole, marked, fraction = text.removeprefix("-").partition(mark)
    if not whole.isdecimal() or (marked and not fraction.isdecimal()):
        return None
    number = float(text.replace(",", "."))
    if not marked:
        return Number(number, number)
    groups = len(fraction) == 3 and len(whole) <= 3 and int(whole[0]) > 0
    grouped = float(text.replace(mark, "")) if groups else math.nan
    return Number(number, grouped) if mark == "." else Number(grouped, number)


def parse_number(text: str) -> Number | None:
    if len(text) > _LONGEST:
        return None
    if simple := _simple_number(text):
        return simple
    if not (match := re.fullmatch(_DECORATED, plain(text).lstrip("'"))):
        return None
    digits, power = match["digits"], match["power"] or ""
    sign = "-" if match["open"] else match["sign"]
    with_point = with_comma = math.nan
    if re.fullmatch(_WITH_POINT, digits):
        with_point = float(sign + re.sub("[,' ]", "", digits) + power)
    if re.fullmatch(_WITH_COMMA, digits):
        with_comma = float(sign + re.sub("[.' ]", "", digits).replace(",", ".") + power)
    if math.isnan(with_point) and math.isnan(with_comma):
        return None
    return Number(
        with_point, with_comma, match["unit"] or "", bool(match["flag"] or match["lead"]), bool(match["open"])
    )


def is_number(text: str) -> bool:
    return parse_number(text) is not None


def lacks_small_numbers(numbers: Iterable[Number]) -> bool:
    """Whether cells such as 1,024 stand among whole numbers such as 987, and so must be thousands."""
    sizes = [(abs(number.with_point), abs(number.with_comma)) for number in numbers]
    whole = [one for one, other in sizes if one == other and one]
    marked = [min(one, other) for one, other in sizes if one != other]
    return bool(whole and marked) and 100 <= min(whole) <= max(whole) < 1000 and min(marked) < 10
