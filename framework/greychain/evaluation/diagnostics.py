"""The customary grey-model checks. All are in-sample: they describe the fit, and play no part in the ranking."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.chain.chain import Chain
from greychain.chain.fitted import FittedChain
from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import Chunk
from greychain.evaluation.trial import Trial
from greychain.stages.batch import Array
from greychain.stages.fit import Fit
from greychain.stages.grey import GreyModel
from greychain.stages.history import History
from greychain.stages.links import Model
from greychain.text import Text

Columns = dict[str, NDArray[Any]]

COLUMNS = (
    "series", "model", "basis", "points", "ratio_min", "ratio_max", "ratio_lo", "ratio_hi", "ratio_check",
    "ratio_deviation", "mean_relative_error", "c", "p", "grade", "minus_a", "supported_horizon",
)  # fmt: skip
WORDS = dict.fromkeys(("series", "model", "basis", "ratio_check", "grade", "supported_horizon"), object)
GM11_EQUATION = "x(k) + {a} z(k) = {b}"
PROBABLE_ERROR = 0.6745
FEWEST_RESIDUALS = 3

GRADES = {
    "good": Text("grade 1, good", zh="一级（好）"),
    "qualified": Text("grade 2, qualified", zh="二级（合格）"),
    "marginal": Text("grade 3, marginal", zh="三级（勉强合格）"),
    "unqualified": Text("grade 4, unqualified", zh="四级（不合格）"),
}
GRADE_C, GRADE_P = (0.35, 0.50, 0.65), (0.95, 0.80, 0.70)
HORIZONS = {
    "long": Text("suits medium and long horizons", zh="可用于中长期预测"),
    "short": Text("suits short horizons only", zh="仅适合短期预测"),
    "caution": Text("use with great care, even one step ahead", zh="短期预测也须十分谨慎"),
    "none": Text("too steep for GM(1,1)", zh="不宜采用 GM(1,1)"),
}
HORIZON_A = (0.3, 0.5, 1.0)
GOOD, ACCEPTABLE, POOR = Text("good", zh="好"), Text("acceptable", zh="合格"), Text("poor", zh="不合格")
INSIDE, OUTSIDE = Text("all inside", zh="全部在区间内"), Text("some outside", zh="部分超出区间")
LINE = Text(
    "{name} {value}: {verdict} [{formula}; {threshold}]", zh="{name} {value}：{verdict}［{formula}；{threshold}］"
)


def diagnostics_table(chunk: Chunk, experiment: Experiment) -> pd.DataFrame:
    """A row for each series and model that gave a forecast. A check that is undefined or does not apply is null."""
    pieces = []
    for result in chunk.results:
        batch = result.batch
        for model, (chain, trial) in enumerate(zip(experiment.models.values(), result.trials, strict=True)):
            if (rows := np.flatnonzero(trial.succeeded)).size:
                history = batch.history(batch.length, batch.horizon).take(rows)
                with np.errstate(all="ignore"):
                    found = _ratio_checks(chain, history) | _residual_checks(chain, trial, rows, batch.values[rows])
                pieces.append({"series": batch.series[rows], "model": np.full(len(rows), model), **found})
    if not pieces:
        return pd.DataFrame(columns=list(COLUMNS), dtype=float).astype({**WORDS, "points": int})
    order = np.lexsort([np.concatenate([piece[key] for piece in pieces]) for key in ("model", "series")])
    columns: dict[str, Any] = {key: np.concatenate([piece[key] for piece in pieces])[order] for key in pieces[0]}
    columns["series"] = chunk.panel.names[columns["series"]]
    columns["model"] = np.array(list(experiment.models), dtype=object)[columns["model"]]
    return pd.DataFrame({**columns, "basis": "in-sample"})[list(COLUMNS)].astype(WORDS)


def _links(chain: Chain) -> list[Chain]:
    """The chain, and each recipe that it builds on."""
    return [chain, *_links(chain.base)] if isinstance(chain.base, Chain) else [chain]


def _base(chain: Chain) -> Model:
    return _base(chain.base) if isinstance(chain.base, Chain) else chain.base


def _points(chain: Chain, length: int) -> int:
    return min(length, *(link.window or length for link in _links(chain)))


def _is_gm11(base: Model) -> bool:
    return isinstance(base, GreyModel) and base.equation == GM11_EQUATION and base.accumulation.running_sum


@dataclass(frozen=True)
class _BaseInput:
    """Gives as `fitted` what the base model is given, with the bare forecast of a GM(1,1) and none for other models."""

    chain: Chain

    def apply(self, history: History) -> Fit:
        length = history.length
        for link in _links(self.chain):
            history = history.last(link.window or length)
            for transform in link.transforms:
                history = history.with_values(transform.transform(history).values)
        if not _is_gm11(base := _base(self.chain)):
            return Fit(history.values, lambda horizon: np.zeros((len(history), horizon)))
        fit = base.fit(history)
        return Fit(history.values, fit.predict, start=fit.level)


def _ratio_checks(chain: Chain, history: History) -> Columns:
    """On the values that the base model saw, so that a `shift` which mends the ratios shows as doing so."""
    count, points = len(history), _points(chain, history.length)
    seen = FittedChain(_BaseInput(chain), history, single=False)
    x = seen.fitted[:, -points:]
    even = ~history.last(points).uneven[:, None]
    # GM(1,1) grows by exp(-a) a step, which gives a for the whole batch at once.
    minus_a = np.where(even, np.log(seen.predict(1) / seen.level), np.nan).round(14) + 0.0
    minus_a[~np.isfinite(minus_a)] = np.nan
    ratios = x[:, :-1] / x[:, 1:] if points > 1 else np.full((count, 1), np.nan)
    ratios = np.where(even & (x > 0).all(axis=1, keepdims=True), ratios, np.nan)
    deviation = np.abs(1 - (1 + minus_a / 2) / (1 - minus_a / 2) * ratios).max(axis=1)
    least, most, bound = ratios.min(axis=1), ratios.max(axis=1), np.exp(2 / (points + 1))
    steepness = np.abs(minus_a[:, 0])
    return {
        "points": np.full(count, points),
        "ratio_min": least,
        "ratio_max": most,
        "ratio_lo": np.full(count, 1 / bound),
        "ratio_hi": np.full(count, bound),
        "ratio_check": _words(["fail", "pass"], (least > 1 / bound) & (most < bound), least),
        "ratio_deviation": np.where(steepness < 2, deviation, np.nan),
        "minus_a": minus_a[:, 0],
        "supported_horizon": _words(list(HORIZONS), np.searchsorted(HORIZON_A, steepness), steepness),
    }


def _residual_checks(chain: Chain, trial: Trial, rows: NDArray[np.int64], actual: Array) -> Columns:
    errors, place = actual - trial.fitted[rows], np.arange(actual.shape[1])
    first = len(place) - _points(chain, len(place))
    tolerance = History.of(np.nan_to_num(actual[:, first:])).tolerance
    meaningful = np.isfinite(errors) & (place >= trial.skip)
    relative = np.where(np.abs(actual) > tolerance, np.abs(errors / actual), np.nan)

    # The textbooks' C and P count the point that a grey model sets out from, with its residual of zero.
    start = (place == first) & (np.abs(errors) <= tolerance) & isinstance(_base(chain), GreyModel)
    counted = meaningful | start
    unit = np.where(tolerance > 0, tolerance, np.nan)  # squares of very large or small values stay finite
    data_gaps, error_gaps = ((values - _mean(values, counted)) / unit for values in (actual, errors))
    n = counted.sum(axis=1, keepdims=True)
    s1, s2 = (np.sqrt(_mean(gaps**2, counted) * n / (n - 1)) for gaps in (data_gaps, error_gaps))
    defined = (s1 > 1) & (meaningful.sum(axis=1, keepdims=True) >= FEWEST_RESIDUALS)
    c = np.where(defined, s2 / s1, np.nan)
    p = np.where(defined, _mean(np.abs(error_gaps) < PROBABLE_ERROR * s1, counted), np.nan)
    grade = np.maximum((c > GRADE_C).sum(axis=1), (p < GRADE_P).sum(axis=1))
    return {
        "mean_relative_error": 100 * _mean(relative, meaningful)[:, 0],
        "c": c[:, 0],
        "p": p[:, 0],
        "grade": _words(list(GRADES), grade, c[:, 0]),
    }


def _mean(values: NDArray[Any], counted: NDArray[np.bool_]) -> Array:
    mean: Array = np.where(counted, values, 0.0).sum(axis=1, keepdims=True) / counted.sum(axis=1, keepdims=True)
    return mean


def _words(words: list[str], choice: NDArray[Any], value: Array) -> NDArray[np.object_]:
    """The chosen word for each row, or None where its value is null."""
    return np.array([*words, None], dtype=object)[np.where(np.isnan(value), len(words), choice)]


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
