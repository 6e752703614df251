"""The customary grey-model checks. All are in-sample: they describe the fit, and play no part in the ranking."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.text import Text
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
    columns["basis"] = np.full(len(order), "in-sample", dtype=object)
    return pd.DataFrame({key: pd.Series(columns[key], dtype=WORDS.get(key)) for key in COLUMNS})


def is_grey(chain: Chain) -> bool:
    return isinstance(_base(chain), GreyModel)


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
    meaningful = np.isfinite(errors) & (place >= trial.skip[rows, None])
    relative = np.where(np.abs(actual) > tolerance, np.abs(errors / actual), np.nan)

    # The textbooks' C and P count the point that a grey model sets out from, with its residual of zero.
    start = (place == first) & (np.abs(errors) <= tolerance) & is_grey(chain)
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
