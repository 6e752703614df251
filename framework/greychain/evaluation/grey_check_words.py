"""A row of the diagnostics in words: each check with its formula, threshold and verdict."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from greychain.basics.text import Text
from greychain.evaluation.grey_checks import GRADES, HORIZONS

GOOD, ACCEPTABLE, POOR = Text("good", zh="好"), Text("acceptable", zh="合格"), Text("poor", zh="不合格")
INSIDE, OUTSIDE = Text("all inside", zh="全部在区间内"), Text("some outside", zh="部分超出区间")
LINE = Text(
    "{name} {value}: {verdict} [{formula}; {threshold}]", zh="{name} {value}：{verdict}［{formula}；{threshold}］"
)


@dataclass(frozen=True)
class Check:
    name: Text
    value: Text
    formula: Text
    threshold: Text
    verdict: Text
    concern: int
    """0 for a good result, 1 for a middling one, 2 for a bad one."""


def check_lines(row: Any) -> list[Text]:
    """A line for each check that applies to one row of the table: a Series or a mapping."""
    return [LINE.format(**vars(check)) for check in checks_of(row)]


def checks_of(row: Any) -> list[Check]:
    checks = []
    if pd.notna(row["ratio_check"]):
        inside = row["ratio_check"] == "pass"
        span = Text("{:.4f} to {:.4f}; band {:.4f} to {:.4f}", zh="{:.4f}～{:.4f}；区间 {:.4f}～{:.4f}")
        span = span.format(row["ratio_min"], row["ratio_max"], row["ratio_lo"], row["ratio_hi"])
        band = Text("all inside the band exp(±2/(n+1))", zh="应全部落在区间 exp(±2/(n+1)) 之内")
        name, formula = Text("Level ratios", zh="级比"), Text("λ(k) = x(k-1)/x(k)")
        checks.append(Check(name, span, formula, band, INSIDE if inside else OUTSIDE, 0 if inside else 2))
    if pd.notna(deviation := row["ratio_deviation"]):
        name, formula = Text("Level-ratio deviation", zh="级比偏差"), Text("max |1 - λ(k)(1-a/2)/(1+a/2)|")
        checks.append(_three_way(name, formula, deviation, 0.1, 0.2, "{:.4f}"))
    if pd.notna(error := row["mean_relative_error"]):
        name = Text("Mean relative error", zh="平均相对误差")
        formula = Text("mean |e(k)/x(k)|", zh="|e(k)/x(k)| 的均值")
        checks.append(_three_way(name, formula, error, 10, 20, "{:.2f}%", unit="%"))
    if pd.notna(grade := row["grade"]):
        checks.append(
            Check(
                Text("Posterior check", zh="后验差检验"),
                Text("C = {:.4f}, P = {:.2f}", zh="C = {:.4f}，P = {:.2f}").format(row["c"], row["p"]),
                Text(
                    "C = sd(e)/sd(x), P = share of |e - mean e| < 0.6745 sd(x)",
                    zh="C = 残差标准差 S2 / 数据标准差 S1，P = |e - ē| < 0.6745 S1 的比例",
                ),
                Text(
                    "grades 1, 2, 3 need C ≤ 0.35, 0.50, 0.65 and P ≥ 0.95, 0.80, 0.70",
                    zh="一、二、三级分别要求 C ≤ 0.35、0.50、0.65 且 P ≥ 0.95、0.80、0.70",
                ),
                GRADES[grade],
                (0, 1, 1, 2)[list(GRADES).index(grade)],
            )
        )
    if pd.notna(horizon := row["supported_horizon"]):
        checks.append(
            Check(
                Text("Development coefficient", zh="发展系数"),
                Text("-a = {:.4f}").format(row["minus_a"]),
                Text("x(k) + a z(k) = b"),
                Text("|a| ≤ 0.3 long, ≤ 0.5 short, ≤ 1 with care", zh="|a| ≤ 0.3 中长期，≤ 0.5 短期，≤ 1 须谨慎"),
                HORIZONS[horizon],
                min(list(HORIZONS).index(horizon), 2),
            )
        )
    return checks


def _three_way(name: Text, formula: Text, value: float, good: float, fair: float, form: str, unit: str = "") -> Check:
    concern = int(value >= good) + int(value >= fair)
    threshold = Text("good under {0}{2}, acceptable under {1}{2}", zh="小于 {0}{2} 为好，小于 {1}{2} 为合格")
    verdict = (GOOD, ACCEPTABLE, POOR)[concern]
    return Check(name, Text(form).format(value), formula, threshold.format(good, fair, unit), verdict, concern)
