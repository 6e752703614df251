"""Words beside a period that say what its figure is: a plan, a first estimate, a part of the year."""

from __future__ import annotations

import re
from enum import IntEnum

from greychain.reading.cells.numbers import plain


class Standing(IntEnum):
    """Where several remarks meet, the later of these wins."""

    ACTUAL = 0
    UNKNOWN = 1
    PROVISIONAL = 2
    PART_YEAR = 3
    PLAN = 4


_ACTUAL = "实际|實際|实绩|完成|历史|现状|全年|actuals?|historical|history|final|revised"
_PROVISIONAL = (
    r"初步(?:核算|统计)?|快报|初值|估计|估算|暂定|provisional|preliminary|prel(?:im)?\.?|prov\.?|estimated?s?|est\.?"
)
PLAN = (
    "预计|预测|计划|规划|目标|预算|预期|展望|預計|預測|計劃|計畫|規劃|目標|預算"
    r"|forecast(?:s|ed)?|fcst|plan(?:s|ned)?|targets?|budget(?:ed)?|project(?:ed|ions?)|proj\.?|outlook|expected"
)
# What may follow a period without brackets.
QUALIFIER = rf"(?:(?:{_ACTUAL}|{_PROVISIONAL}|{PLAN})[值数]?){{1,2}}"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_COUNT = r"[\d一二两三四五六七八九十]{1,2}"
_PART = (
    rf"[上下]?半年|前?{_COUNT}个月|[前第]?{_COUNT}季度|前{_COUNT}月|{_COUNT}月?[-~至到]{_COUNT}(?:月份?|季度)|[非不]全年"
    rf"|截[至止].*[月日季].{{0,8}}|至{_COUNT}月[底末]?|年初至今|h[12]|q[1-4]|[12]h|\d\d?m|ytd|(?:year.)?to.date"
    rf"|part(?:ial)?(?:.year)?|incomplete|(?:first|second|1st|2nd) half|half.year|(?:first )?\w+ months"
    rf"|{_MONTH} ?(?:-|to) ?{_MONTH}|(?:as of|as at|through|until|(?:up )?to) .{{0,12}}\b{_MONTH}.{{0,10}}"
)
_WHOLE_YEAR = (
    r"(?<![\d-])(?:1月?[-~至到])?(?:12|十二)个?月(?! ?[012]?\d日)"
    r"|jan\w* ?(?:-|to) ?dec|(?:of|at|through|to) (?:31 )?dec|12 ?m"
)
ERAS = {"民国": 1911, "民國": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}  # the year before each one's first
BUDDHIST_ERA = -543
_LETTERS = {"f": Standing.PLAN, "e": Standing.PROVISIONAL, "p": Standing.PROVISIONAL}
_WORDINGS = (
    (Standing.PLAN, rf"(?:.?十.五.?|年度|全年|初步)?(?:{PLAN}){{1,2}}(?:完成)?"),
    (Standing.PART_YEAR, _PART),
    (Standing.PROVISIONAL, _PROVISIONAL),
    (Standing.ACTUAL, rf"(?:{_ACTUAL}){{1,2}}"),
)
# The Western year less the Buddhist, Vikram, Ethiopian, Islamic, Persian, Minguo and Japanese ones.
_YEAR_OFFSETS = {BUDDHIST_ERA, -57, -56, 7, 8, 578, 579, 580, 621, 622, *ERAS.values()}
_ERA_NAME = r"民[国國]|昭和|平成|令和|\b[shr]\.?\d|^\d\d年? ?\(\d{4}"
_LONGEST = 200


def in_one_calendar(text: str) -> str:
    """`2556 (2013)` or `2013年(平成25年)` as 2013. Only a known calendar counts, so `plant 3 (2013)` stays a name."""
    if match := re.fullmatch(r"\D{0,6}?(\d{1,4}|元)\D{0,4}?[(/\s]\D{0,6}?(\d{1,4}|元)[年度h]*(?:\)|$)(.*)", text):
        one, other = (int(year.replace("元", "1")) for year in match.group(1, 2))
        for year, local in ((one, other), (other, one)):
            if 1900 < year < 2100 and year - local in _YEAR_OFFSETS and (local > 99 or re.search(_ERA_NAME, text)):
                return f"{year}{match[3]}"
    return text


def mentions_plan(text: str) -> bool:
    return bool(re.search(rf"(?<![a-z])(?:{PLAN})(?![a-z])", text.lower()))


def standing_of(remark: str) -> Standing | None:
    """What a remark says, if that is all it says: `计划` is a plan, but `计划检修` is not."""
    words = plain(remark[:_LONGEST]).lower().strip("()[]【】. ")
    for standing, wording in _WORDINGS:
        form = rf"(?:数据|仅|只|含|为|only |data )*(?:\d{{4}}年)?(?:{wording})(?:的|累计|数据|[值数年期]| only| data)*"
        if re.fullmatch(form, words):
            return Standing.ACTUAL if standing == Standing.PART_YEAR and re.search(_WHOLE_YEAR, words) else standing
    return None


def standing_of_remark(remark: str) -> Standing:
    """A longer remark that speaks of a plan or a part of the year is for the user to judge."""
    if (standing := standing_of(remark)) is not None:
        return standing
    touches = re.search(rf"(?<![a-z])(?:{PLAN}|{_PART})(?![a-z])", plain(remark[:_LONGEST]).lower())
    return Standing.UNKNOWN if touches else Standing.ACTUAL


def standing_of_period(text: str) -> Standing:
    """What the cell of a period says beyond that period. A footnote mark says nothing."""
    text = re.sub(r"(?<=\d) ?([efp])\)$", r"(\1)", in_one_calendar(plain(text[:_LONGEST]).lower()))
    found = [Standing.ACTUAL]
    for remark in re.findall(r"(?<=.)[(\[]([^()\[\]]+)[)\]]", text):
        standing = _LETTERS.get(remark) or standing_of(remark)
        is_mark = re.fullmatch(r"[a-z]|(?:注|notes? ?)?\d{0,2}|[周週].|星期.|[a-z]{1,3}t|utc", remark)
        found.append(standing if standing is not None else Standing.ACTUAL if is_mark else Standing.UNKNOWN)
    if ending := re.search(rf"(?:({QUALIFIER})|(?<=\d{{4}}) ?([efp]))(?:[\W\d_]*|[(\[].*)$", text):
        found.append(_LETTERS[ending[2]] if ending[2] else standing_of_remark(ending[1]))
    return max(found)
