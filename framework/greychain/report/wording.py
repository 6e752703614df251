"""Numbers and terms as a reader sees them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, get_args

from greychain.choices import Language
from greychain.errors import ConfigError
from greychain.text import Text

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

# The Chinese for keys and words that stages commonly put in their details. Any other is shown as it is.
TERMS = {
    "accumulation.discount": "累加折扣系数", "accumulation.order": "累加阶数", "additive": "加法", "aic": "AIC",
    "applies": "是否适用", "autocorrelation": "自相关", "autocorrelations": "自相关系数", "background": "背景值系数",
    "bands": "频带", "base": "基础模型", "bic": "BIC", "breaks": "突变点", "by": "平移量", "centres": "状态中心",
    "chain": "模型链", "chosen": "选中的模型", "coefficients": "系数", "components": "分量", "correction": "修正量",
    "correctors": "修正", "cosines": "余弦系数", "damped": "阻尼", "damping_trend": "趋势阻尼系数",
    "decomposer": "分解方法", "degree": "次数", "difference": "差值", "divisor": "除数", "drift": "漂移项",
    "edges": "状态边界", "equal": "等权", "f_ratio": "F 统计量", "factor": "衰减系数", "failure": "失败原因",
    "forecast": "预测值", "grey_degree": "灰色关联度", "harmonics": "谐波数",
    "indices_from_first_point": "季节指数（自首个点起）", "inverse_error": "误差倒数加权", "lag_weights": "各阶权重",
    "level": "水平", "likeliest_state": "最可能的状态", "loss": "损失", "mean": "均值", "mean_errors": "平均误差",
    "median": "中位数", "memberships": "隶属度", "method": "方法", "mode": "方式", "models": "成员模型",
    "multiplicative": "乘法", "next_sign": "下一期符号", "none": "无", "odd_values": "异常点", "order": "阶数",
    "parameters": "参数", "partitioner": "状态划分", "period": "周期", "periods": "周期", "points": "所用点数",
    "power": "幂指数", "probabilities": "下期状态概率", "ratio": "比值", "residuals": "残差", "sd": "标准差",
    "season": "季节长度", "seasonal": "有季节性", "seasonality": "季节项", "signs": "残差符号", "sines": "正弦系数",
    "sizes": "残差绝对值模型", "slope": "斜率", "smoothing": "平滑系数", "smoothing_level": "水平平滑系数",
    "smoothing_seasonal": "季节平滑系数", "smoothing_trend": "趋势平滑系数", "states": "状态",
    "steadiness": "趋势稳定度", "transforms": "变换", "transition_matrices": "转移矩阵",
    "transition_matrix": "转移矩阵", "trend": "趋势项", "tuned": "自动选定的选项", "weighting": "加权方式",
    "weights": "权重",
}  # fmt: skip


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise ConfigError(f"lang must be 'en' or 'zh', not {lang!r}")
    return lang


def term(key: str) -> Text:
    return Text(key.replace("_", " ") if key in TERMS else key, zh=TERMS.get(key, key))


def joined(parts: Iterable[str], english: str = ", ", chinese: str = "，") -> Text:
    texts = [part if isinstance(part, Text) else Text(part) for part in parts]
    return Text(english.join(texts), zh=chinese.join(text.zh for text in texts))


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
