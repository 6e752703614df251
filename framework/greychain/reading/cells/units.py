"""Units of measure, in headings and captions."""

from __future__ import annotations

import re

from greychain.reading.cells.numbers import plain

_SYMBOL = r"[kKmMGTP]?W[ ·.]?[hH]?|(?i:[kmgt]wh)|[kMG]VA|[kMGTPE]J|[kMG]?t(?:oe|ce)?|[mM]?[bB][tT][uU]|bcm|[mM][3³]"
_WORDS = (
    r"(?i:(?:kilo|mega|giga|tera)?[- ]?(?:watt(?:[- ]?hour)?|joule)s?|(?:metric |short )?(?:ton|tonne|barrel)s?"
    r"(?: of (?:oil|coal) equivalent)?|cubic (?:met(?:er|re)s?|feet)|(?:us )?dollars?|euros?|yuan|per ?cent|units)"
    r"|[兆吉太]?(?:千?瓦小?[时時]?|千?伏安|度|[吨噸](?:标准?煤|油当量)?|美?元|立方米|人|[户戶]|焦耳?)"
)
_SCALE = r"(?i:thousands?|millions?|billions?|m(?:il|io|l?n)\.?|bn|1[,. ]?000) ?(?:of )?|10\S{1,3} ?"
_UNIT = rf"(?:{_SCALE}|[十百千万亿萬億백만천]+)?(?:{_SYMBOL}|{_WORDS}|USD|EUR|CNY|RMB|%)(?:/\w{{1,8}})?"
_LABEL = r"(?:^|[\s(\[,;])(?i:units?(?: of measure)?|(?:计量|数据)?(?:单位|單位|単位)|단위|einheit|unité|unidad|หน่วย)\b"


def is_unit(text: str) -> bool:
    return len(text) < 50 and bool(re.fullmatch(_UNIT, text))


def unit_in(text: str) -> str:
    """The unit of `Sales (GWh)`, `load_MW`, `用电量/亿千瓦时` or `单位：亿千瓦时`; blank unless there is just one."""
    text = plain(text[:300])
    if stated := re.search(rf"(?:{_LABEL} ?:?|[单單]位 ?:)([^()\[\]:]+)", text):
        found = re.split(r"[,;、]", stated[1])
    else:
        found = re.findall(r"[(\[](?:in )?([^()\[\]]+)[)\]]", text)
        found = found or re.findall(r"(?:[_,/:]| in) ?([^_,/:]+)$", text)
        found = [text.rpartition(" ")[2]] if not any(map(is_unit, found)) and re.search(r" \wWh?$", text) else found
    units = [unit for part in found if is_unit(unit := part.strip(" ."))]
    units = [unit for unit in units if unit != "%"] or units
    return units[0] if len(set(units)) == 1 else ""
