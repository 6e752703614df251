"""Numbers and terms as a reader sees them."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any, get_args

from greychain.basics.choices import Language
from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, in_language

LANGUAGES = get_args(Language)
MISSING = "–"
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

METRICS = {
    "grey_degree": Text("Grey degree", zh="灰色关联度"),
    "mape": Text("MAPE"),
    "smape": Text("sMAPE"),
    "mase": Text("MASE"),
    "rmse": Text("RMSE"),
}
ACTUAL = Text("Actual", zh="实际值")
FORECAST = Text("Forecast", zh="预测值")
MODEL = Text("Model", zh="模型")
SERIES = Text("Series", zh="序列")
PERIOD = Text("Period", zh="时期")
INTERVAL = Text("{level:g}% interval", zh="{level:g}% 预测区间")
STATE_INTERVAL = Text("Markov state", zh="马尔可夫状态区间")
SPAN = Text("{low} to {high}", zh="{low}～{high}")
UNIT = Text("Unit: {unit}", zh="单位：{unit}")
NO_LANGUAGE = Text("lang must be 'en' or 'zh', not {lang!r}", zh="lang 只能是 'en' 或 'zh'，不能是 {lang!r}")
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")

# The keys that a chain itself puts in its details. A stage brings its own, in `detail_words`.
TERMS = {
    "base": "基础模型",
    "correctors": "修正",
    "transforms": "变换",
    "points": "所用点数",
    "parameters": "参数",
    "tuned": "自动选定的选项",
    "residuals": "残差",
}


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise ConfigError(NO_LANGUAGE.format(lang=lang))
    return lang


def writable(text: str, lang: str) -> str:
    """In that language, without the characters that XML forbids."""
    return UNWRITABLE.sub(" ", in_language(text, lang))


def term(key: str, words: Mapping[str, str] = TERMS) -> Text:
    return Text(key.replace("_", " ") if key in words else key, zh=words.get(key, key))


def counted(count: int, noun: str, chinese: str) -> Text:
    return Text(f"{count:,} {noun}{'' if count == 1 else 's'}", zh=f"{count:,} {chinese}")


def number(value: Any, digits: int = 5) -> str:
    """To `digits` significant figures, with no digit before the point dropped and no zeros left after it."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
        return f"{_trimmed(mantissa)}×10{str(int(exponent)).translate(SUPERSCRIPTS)}"
    return _trimmed(f"{value:,.{_decimals(value, digits)}f}")


def amount(value: Any, like: float, digits: int = 5) -> str:
    """With the decimals that suit a value of the size of `like`, so that a column lines up."""
    if value is None or not math.isfinite(value) or not 1e-4 <= abs(like) < 1e9 or abs(value) >= 1e12:
        return number(value)
    return f"{value:z,.{_decimals(like, digits)}f}"


def percent(value: Any, sign: str = "") -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:{sign}z,.2f}%" if abs(value) < 1e6 else f"{number(value, 3)}%"


def score(metric: str, value: float) -> str:
    if metric in ("mape", "smape"):
        return percent(value)
    return amount(value, 1) if metric in ("grey_degree", "mase") else number(value)


def _decimals(value: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def _trimmed(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
