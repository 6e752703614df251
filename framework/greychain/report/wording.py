"""Numbers and terms as a reader sees them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, get_args

from greychain.basics.choices import Language
from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, in_language, joined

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
INTERVAL = Text("{level:g}% interval", zh="{level:g}%预测区间")
STATE_INTERVAL = Text("Markov state", zh="马尔可夫状态区间")
SPAN = Text("{low} to {high}", zh="{low}～{high}")
SCENARIO = Text("Scenario", zh="方案")
LOW, HIGH = Text("{:g}% low", zh="{:g}%区间下限"), Text("{:g}% high", zh="{:g}%区间上限")
YEAR, STEP = Text("{0}", zh="{0}年"), Text("period {0}", zh="第{0}期")
MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
PARTS_OF_YEAR = {"Q1": "一季度", "Q2": "二季度", "Q3": "三季度", "Q4": "四季度", "H1": "上半年", "H2": "下半年"}
LENGTHS = {"annual": ("year", "年"), "quarterly": ("quarter", "个季度"), "monthly": ("month", "个月")}
NEAREST = Text("The first {shown:,} of {count:,} steps are shown.", zh="共预测{count:,}期，此处为前{shown:,}期。")
FIRST_MODELS = Text("The first {shown} of {count:,} models.", zh="共{count:,}个模型，此处为前{shown}个。")
SOME = Text("The first {shown} of {count:,}.", zh="共{count:,}项，此处为前{shown}项。")
OFF_THE_CHART = Text("Too far out to be drawn in full: {0}.", zh="{0}偏离过大，未完整画出。")
BRACKETED = Text("{0} ({1})", zh="{0}（{1}）")
UNIT = Text("Unit: {unit}", zh="单位：{unit}")
NO_LANGUAGE = Text("lang must be 'en' or 'zh', not {lang!r}", zh="lang 只能是 'en' 或 'zh'，不能是 {lang!r}")
CODE = re.compile("`([^`]+)`")
# A last sentence that tells the program's user what to type: it is not for a document's reader.
ADVICE = re.compile(r"(?:(?<=\.) |(?<=。))(?=(?:(?!\. |。).)*(?:`|--[a-z]))(?:(?!\. |。).)*[.。]$")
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
    "background": "背景值系数",
    "initial_value": "初始值",
}


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise ConfigError(NO_LANGUAGE.format(lang=lang))
    return lang


def writable(text: str, lang: str) -> str:
    """In that language, without the characters that XML forbids."""
    return UNWRITABLE.sub(" ", in_language(text, lang))


def printed(note: str, lang: str, *, routine: bool = False) -> str:
    """A note for a file that is handed in: with no marks round its code and, if routine, no advice on what to type."""
    words = writable(note, lang)
    return CODE.sub(r"\1", ADVICE.sub("", words) if routine else words)


def labelled(step: str) -> tuple[str, str]:
    """The short first sentence that names a step, and the rest."""
    end = re.search(r"\. |。|$", step)
    return (step[: end.end()], step[end.end() :]) if end else ("", step)


def term(key: str, words: Mapping[str, str] = TERMS) -> Text:
    return Text(key.replace("_", " ") if key in words else key, zh=words.get(key, key))


def when(period: str, frequency: str) -> Text:
    """A period as it is named in a sentence."""
    year, _, part = period.partition("-")
    if frequency == "none":
        return STEP.format(period)
    if frequency == "annual":
        return YEAR.format(period)
    if frequency == "monthly":
        return Text(f"{MONTHS[int(part) - 1]} {year}", zh=f"{year}年{int(part)}月")
    if frequency in ("quarterly", "half-yearly"):
        return Text(f"{part} {year}", zh=f"{year}年{PARTS_OF_YEAR[part]}")
    numbers = zip(re.findall(r"\d+", period), "年月日时分秒", strict=False)
    return Text(period.replace("T", " "), zh="".join(f"{int(number)}{word}" for number, word in numbers))


def with_unit(digits: str, unit: str) -> Text:
    """A unit that starts with a digit, such as 100 million kWh, is kept from running into the number."""
    form = BRACKETED if unit[:1].isdigit() else Text("{0} {1}", zh="{0} {1}" if unit.isascii() else "{0}{1}")
    return form.format(digits, unit) if unit else Text(digits)


def length(count: int, frequency: str) -> Text:
    return counted(count, *LENGTHS.get(frequency, ("period", "期")))


def first_models(shown: int, count: int) -> str:
    return FIRST_MODELS.format(shown=shown, count=count) if shown < count else ""


def off_the_chart(models: Sequence[str]) -> str:
    return OFF_THE_CHART.format(listed(models)) if models else ""


def sentences(parts: Iterable[str]) -> Text:
    return joined(filter(None, parts), " ", "")


def capitalised(text: Text) -> Text:
    return type(text)(text[:1].upper() + text[1:], text.zh)


def listed(names: Iterable[str]) -> Text:
    return joined(names, ", ", "、")


def decimals_for(sizes: Iterable[float]) -> int:
    """One count for a table: four figures for its smallest series, as far as six for its largest allow."""
    usable = [size for size in sizes if 0 < size < math.inf]
    return min(_decimals(min(usable), 4), _decimals(max(usable), 6)) if usable else 0


def counted(count: int, noun: str, chinese: str) -> Text:
    return Text(f"{count:,} {noun}{'' if count == 1 else 's'}", zh=f"{count:,}{chinese}")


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
