"""Comparing names, and the words that tell what a column is for."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from greychain.basics.text import Text

_UNIT_WORDS = {
    "year": "year years yr yy yyyy 年 年份 年度 年别 年別 jahr année annee año ano anno tahun jaar rok год"
    " 연도 년도 연도별 년 ปี พศ คศ 民國年 民国年 西元年 西暦 和暦 yıl år năm",
    "quarter": "quarter quarters qtr 季 季度 quartal trimestre 분기",
    "month": "month months mon mo mm 月 月份 月度 monat mois mes mês mese bulan maand месяц 월 월별 เดือน ay",
    "week": "week wk 周 週 woche semaine",
    "day": "day dd 日 tag jour día dia",
    "hour": "hour hr hourending hournumber 时 時 小时 小時 时刻 stunde heure hora",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_TIME = (
    "ds|time|dates?|datetime|timestamp|period[a-z]{0,2}|timeperiod|ymd|yyyymm(dd)?|yearmonth|yearquarter|fy|fiscalyear|datum|zeit"
    "|zeitraum|fecha|periodo|période|tanggal|дата|시점|연월|년월|기간|날짜|일자|日付|年月日?|期间|期間|时期|時期|报告期|统计期|.*(日期|时间|時間|年份|月份)"
)
_NOT_THE_PERIOD = (
    "updat|releas|publi|revis|extract|creat|install|更新|发布|發布|制表|填报|打印|导出|录入|投运|投产|立户"
)
_COUNTER = "|#|no|nr|n|t|k|i|x|id|idx|index|row|obs|step|rownames|unnamed0|序号|序號|编号|編號|期数"
_VALUE = "y|values?|obsvalue|actual|数值|數值|值|wert|valeur|valor"
_KEY = (
    "uniqueid|series|seriesid|name|id|item|entity|region|country|state|province|city|area|geo|meter|feeder|customer"
    "|indicator|variable|model|模型|方法|名称|名稱|地区|地區|区域|省份|城市|国家|指标|指標|序列|用户|线路"
)
_REMARK = ".*flags?|.*status|(foot)?notes?|remarks?|comments?|备注|備註|注|注释|说明"
_UNIT = "units?|uom|unitofmeasure(ment)?|unitmeasure|(计量|計量)?(单位|單位)|einheit|unité|unidad"
_TITLE = "(series|indicator|variable)?(name|title|description|label)|indicator|(指标|指標|序列)?(名称|名稱)|指标|指標"
_FACT = "freq.*|sources?|status|(series)?(id|code)|.*updated?|频率|频度|(数据)?来源|指标id"
_DERIVED = (
    "(?:同比|环比|環比)(?:增长率?|增速|增幅|增减|变化)?|增速|增幅|增[长長]率|比上年增[长減减]|增长$|占比|佔比|比重"
    r"|\b(?:growth(?: rate)?|yoy|y/y|y-o-y|qoq|cagr|share(?! price)|(?:%|pct|percent(?:age)?) change)\b|% change"
)
_TOTAL = (
    r"(grand|sub|annual|year)?(totals?|sum|average|avg|mean)|annual|summe|gesamt|insgesamt"
    r"|.*(合计|合計|总计|總計|小计|小計|平均值?|全年)|\d{4}(total|average)|total\d{4}|합계|계|計|年計|年度計|итого|всего"
)
_SPAN = r"\d{4}\D{1,5}\d{4}|\d{4}[-–/](1[3-9]|[2-9]\d)$|growth|change|cagr|ytd|增速|增长|同比|占比|年均|累计|%"
_FOOTNOTE = (
    r"(sources?|not[ea]s?|quelle|fonte|fuente|자료|出典|注\d?|註|备注|说明|(数据|资料|資料)?[来來]源)\s*([:：]|$)|#"
)


def folded(name: str) -> str:
    """The form in which names are compared: no case, no padding, no full-width twins."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


@lru_cache(maxsize=1024)
def _word(name: str) -> str:
    return re.sub(r"[(\[].*[)\]]|[-_./:*]|(?<=[年份月度期间])(year|month|quarter|date|time)$", "", folded(name[:200]))


def time_unit(name: str) -> str | None:
    """`year`, `quarter`, `month`, `week`, `day` or `hour`, for a heading that says just that."""
    return _UNIT_OF.get(_word(name))


def is_time_name(name: str) -> bool:
    word = _word(name)
    if word in _UNIT_OF or re.fullmatch(_TIME, word):
        return not re.search(_NOT_THE_PERIOD, word)
    return bool(re.search(r"(?i)[ _]date$|\\ ?(year|time|date)$", name)) and not re.search(_NOT_THE_PERIOD, word)


def is_counter_name(name: str) -> bool:
    return bool(re.fullmatch(_COUNTER, _word(name)))


def is_value_name(name: str) -> bool:
    return bool(re.fullmatch(_VALUE, _word(name)))


def is_key_name(name: str) -> bool:
    return bool(re.fullmatch(_KEY, _word(name)))


def is_code_name(name: str) -> bool:
    """A heading under which digits identify something."""
    return bool(re.search(r"(?i)(^|[ _])(id|code|no)$|(?-i:[a-z]I[Dd])$|代码|代碼|编码|编号|户号|表号", name))


def is_remark_name(name: str) -> bool:
    return bool(re.fullmatch(_REMARK, _word(name)))


def is_unit_name(name: str) -> bool:
    return bool(re.fullmatch(_UNIT, _word(name)))


def rank_as_name(label: str) -> int:
    """Among rows of facts about each column, `Name` makes the best names, and `Unit` or `Source` the worst."""
    return 0 if re.fullmatch(_TITLE, _word(label)) else 3 if re.fullmatch(f"{_FACT}|{_UNIT}", _word(label)) else 2


def without_brackets(name: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]$", "", folded(name))


def is_derived_name(name: str, alone: bool = False) -> bool:
    """A rate of growth or a share. With `alone`, only one that does not say what it is of."""
    words = re.sub(r"[(\[]?%[)\]]?$", "", unicodedata.normalize("NFKC", name[:200]).lower().replace("_", " ")).strip()
    return bool((re.fullmatch if alone else re.search)(_DERIVED, words))


def is_total(label: str) -> bool:
    return bool(re.fullmatch(_TOTAL, _word(label)))


def is_summary(label: str) -> bool:
    """A total, a span of years or a rate of growth, where a period would stand."""
    return is_total(label) or bool(re.search(_SPAN, folded(label[:200])))


def is_footnote(label: str) -> bool:
    return bool(re.match(_FOOTNOTE, label, re.IGNORECASE))


def is_chinese(words: str) -> bool:
    """Japanese and Korean show in their own letters, and in characters that neither form of Chinese has."""
    letters = re.findall("[\u3041-\u30fa\u4e00-\u9fff\uac00-\ud7a3]", words)
    chinese = [
        one for one in letters if one >= "一" and (one.encode("gb2312", "ignore") or one.encode("big5", "ignore"))
    ]
    return len(chinese) > 0.9 * len(letters)


def some(items: Sequence[object], most: int = 5, total: int | None = None) -> Text:
    """The first few of many items, so that a message stays short. `total` counts them where `items` is cut short."""
    total = len(items) if total is None else total
    shown = [str(item)[:80] for item in items[:most]]
    chinese = [item.zh[:80] if isinstance(item, Text) else text for item, text in zip(items, shown, strict=False)]
    more = total - len(shown)
    return Text(
        ", ".join(shown) + (f" and {more} more" if more else ""),
        zh="、".join(chinese) + (f" 等 {total} 项" if more else ""),
    )


def made_unique(names: Sequence[str]) -> list[str]:
    """The second `north` becomes `north (2)`."""
    taken = set(names)
    if len(taken) == len(names):
        return list(names)
    copies: dict[str, int] = {}
    unique = []
    for name in names:
        copies[name] = copies.get(name, 0) + 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in taken:
            copies[name] += 1
        unique.append(name if copies[name] == 1 else f"{name} ({copies[name]})")
    return unique
