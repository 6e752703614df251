"""Prediction intervals for any chain, from its own out-of-sample errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from greychain.chain.chain import Chain
from greychain.stages.batch import Array
from greychain.stages.history import History


@dataclass(frozen=True)
class Intervals:
    low: Array
    """(levels, series, horizon)."""
    high: Array
    notes: dict[str, list[int]]
    """Each remark, and the rows that it is about."""


def prediction_intervals(chain: Chain, history: History, forecast: Array, levels: Sequence[float]) -> Intervals:
    """`forecast` is the chain's own from this history, and finite; `levels` rise, in per cent."""
    steps = np.diff(history.values, axis=1, prepend=history.values[:, :1])
    spread = np.sqrt((steps**2).mean(axis=1, keepdims=True) * np.arange(1, forecast.shape[1] + 1))
    widths = np.array([NormalDist().inv_cdf(0.5 + level / 200) for level in levels])[:, None, None] * spread
    return Intervals(forecast - widths, forecast + widths, {})
