"""Units of energy and of power, as planners write them."""

from __future__ import annotations

import re
import unicodedata

_COUNTS = {
    "十": 1e1, "百": 1e2, "千": 1e3, "万": 1e4, "萬": 1e4, "亿": 1e8, "億": 1e8, "兆": 1e6, "吉": 1e9, "太": 1e12,
    "hundred": 1e2, "thousand": 1e3, "million": 1e6, "mln": 1e6, "mn": 1e6, "billion": 1e9, "bln": 1e9, "bn": 1e9,
    "trillion": 1e12, "kilo": 1e3, "mega": 1e6, "giga": 1e9, "tera": 1e12, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
}  # fmt: skip
_FACTOR = re.compile(rf"[x×*]?(?:10\^|10\*\*|1e\+?)(\d\d?)|(10*)|({'|'.join(sorted(_COUNTS, key=len)[::-1])})(?:s?of)?")
_UNIT = re.compile(r"(.*?)(?:(w|watts?|瓦特?)(h|hours?|小?[时時])?|(度)电?)(?:/(?:a|yr|year|month|年|月))?")
_RAISED = re.compile(r"(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹]|[3-9](?!\d))")  # 108 kWh has lost its superscript
_LAST_WORD = re.compile(r"^[^\W\d]+_([kmgt]wh?)$", re.IGNORECASE)
_IN_NAME = re.compile(r"[^()\[\]（）:：/]+")


def megawatt_hours(*texts: str) -> float | None:
    """How many MWh one unit is, from the first of the texts that has a unit of energy."""
    return found[1] if (found := energy_unit(*texts)) else None


def energy_unit(*texts: str) -> tuple[str, float] | None:
    """The first in texts such as `GWh`, `10^8 kWh` or `用电量(亿千瓦时)`, and how many MWh one of it is."""
    return _first_unit(texts, energy=True)


def power_unit(*texts: str) -> tuple[str, float] | None:
    """The first in texts such as `最大负荷(万千瓦)` or `peak_GW`, and how many MW one of it is."""
    return _first_unit(texts, energy=False)


def _first_unit(texts: tuple[str, ...], *, energy: bool) -> tuple[str, float] | None:
    for text in texts:
        for part in (text, *_IN_NAME.findall(text)[::-1], *_LAST_WORD.findall(text)):
            if size := _size_of(part, energy=energy):
                return part.strip(), size
    return None


def _size_of(unit: str, *, energy: bool) -> float | None:
    plain = re.sub(
        r"[\s·⋅•∙*.,\-](?![\d*])|[\s,](?=000)|\s", "", unicodedata.normalize("NFKC", _RAISED.sub("^", unit))
    ).lower()
    if not (match := _UNIT.fullmatch(plain)) or bool(match[3] or match[4]) != energy:
        return None
    size, counts = 1e-3 if match[4] else 1e-6, match[1]
    while counts:
        if not (factor := _FACTOR.match(counts)):
            return None
        size *= 10 ** int(factor[1]) if factor[1] else int(factor[2]) if factor[2] else _COUNTS[factor[3]]
        counts = counts[factor.end() :]
    return size
