"""A chain fitted to data: what `Chain.fit` returns."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from greychain.basics import limits
from greychain.basics.errors import ConfigError, FitError
from greychain.basics.text import Caution, Text
from greychain.chain.isolation import fit_in_blocks
from greychain.chain.linking import NOT_FINITE, Applicable
from greychain.stages.batch import Array, Log
from greychain.stages.history import History

NOT_A_NUMBER = Text(
    "value {point} is missing or infinite: remove it or fill it in (for a file, `gaps: interpolate` does so)",
    zh="第 {point} 个值缺失或为无穷大：请删除或补全（文件数据可用 `gaps: interpolate`）",
)
TURNS_NEGATIVE = Caution(
    "the forecast turns negative although the data never is: do not rely on this model here",
    zh="数据均非负，预测值却为负：此处不宜采用该模型",
)
EXPLODES = Caution(
    "the forecast explodes, to over 3 times the largest value seen: do not rely on this model that far ahead",
    zh="预测值急剧发散，超过历史最大值的 3 倍：不宜用该模型预测这么远",
)
COLLAPSES = Caution(
    "the forecast collapses, to under a third of the least value seen: do not rely on this model that far ahead",
    zh="预测值急剧下降，不足历史最小值的三分之一：不宜用该模型预测这么远",
)
BAD_HORIZON = Text(
    "the horizon must be a whole number from 1 to {most}, not {given}",
    zh="预测期须为 1 到 {most} 的整数，不能是 {given}",
)
THE_MODEL = Text("the model", zh="模型")


class FittedChain:
    """Fitted values, forecasts and details, shaped like the input: one series or a batch."""

    fitted: Array
    """NaN for points outside the window, or that the model cannot fit."""
    skip: Any
    """How many leading residuals mean nothing: a number, or for a batch one a series."""

    def __init__(self, chain: Applicable, history: History, single: bool) -> None:
        self._inputs = (chain, history, single)
        self._single = single
        self._history = _finite(replace(history, _log=Log(), _rows=np.arange(len(history.values))))
        self._log = self._history._log
        with np.errstate(all="ignore"):
            self._fit, skips = fit_in_blocks(chain, self._history)
        self._after_fit = (dict(self._log.failures), len(self._log.notes))
        self._forecast: Array | None = None
        self.fitted = self._shaped(self._fit.fitted)
        self.skip = int(skips[0]) if single else skips

    def __reduce__(self) -> tuple[Any, ...]:
        """A fit holds functions, and fitting is repeatable: so a pickle holds the inputs."""
        return FittedChain, self._inputs

    @property
    def failures(self) -> dict[int, str]:
        """The reason for each row that failed, in fitting or in the latest `predict`."""
        return dict(sorted(self._log.failures.items()))

    @property
    def level(self) -> Array:
        """Where the forecast sets out from, at the newest point: one column."""
        return self._shaped(self._fit.level)

    def predict(self, horizon: int) -> Array:
        if isinstance(horizon, bool) or not isinstance(horizon, int | np.integer) or not 1 <= horizon <= limits.HORIZON:
            raise ConfigError(BAD_HORIZON.format(most=limits.HORIZON, given=repr(horizon)))
        if self._forecast is None or self._forecast.shape[1] != horizon:
            # A pole at step 9 does not spoil a later request for 3 steps.
            self._log.failures = dict(self._after_fit[0])
            del self._log.notes[self._after_fit[1] :]
            with np.errstate(all="ignore"):
                self._forecast = self._fit.predict(int(horizon))
            if not (finite := np.isfinite(self._forecast)).all():
                self._history.reject(~finite, NOT_FINITE.format(name=THE_MODEL))
        return self._shaped(self._forecast)

    def state_interval(self, horizon: int) -> tuple[Array, Array] | None:
        """The ends of the forecast's Markov state at each step, or None for a chain with no states."""
        if self._fit.state_interval is None:
            return None
        self.predict(horizon)
        with np.errstate(all="ignore"):
            low, high = self._fit.state_interval(horizon)
        return self._shaped(low), self._shaped(high)

    @cached_property
    def details(self) -> Any:
        """What each stage found: a dict, or for a batch a list of them."""
        every = [self.details_of(row) for row in range(len(self._history))]
        return every[0] if self._single else every

    def details_of(self, row: int) -> dict[str, Any]:
        """One series' details, empty if it could not be fitted."""
        if row in self._after_fit[0]:
            return {}
        with np.errstate(all="ignore"):
            return self._fit.details_of(row)

    @property
    def notes(self) -> dict[str, list[int]]:
        """Each warning about the fit or the latest forecast, and the rows that it is about."""
        found = list(self._log.notes)
        if (forecast := self._forecast) is not None:
            values = self._history.values
            largest = np.abs(values).max(axis=1, keepdims=True)
            negative = (values.min(axis=1) >= 0) & (forecast < -self._history.tolerance).any(axis=1)
            # Steady fast growth passes any fixed multiple in time, so the bound itself grows 10% a season cycle.
            bound = 3 * 1.1 ** np.minimum(np.arange(forecast.shape[1]) / self._history.season, 1000)
            exploding = (np.abs(forecast) / bound > largest).any(axis=1)
            least = values.min(axis=1, keepdims=True)
            collapsing = ((least > 0) & (forecast * bound < least)).any(axis=1) & ~negative
            marks = {TURNS_NEGATIVE: negative, EXPLODES: exploding, COLLAPSES: collapsing}
            found += [(np.flatnonzero(marked), text) for text, marked in marks.items()]
        merged: dict[str, set[int]] = {}
        for rows, text in found:
            merged.setdefault(text, set()).update(rows.tolist())
        return {text: kept for text, rows in merged.items() if (kept := sorted(rows.difference(self._log.failures)))}

    def _shaped(self, values: Array) -> Array:
        failures = self._log.failures
        if self._single and failures:
            raise FitError(failures[0]) from self._log.cause
        values = values.copy()
        if failures:
            values[list(failures)] = np.nan
        return values[0] if self._single else values


def _finite(history: History) -> History:
    finite = np.isfinite(history.values)
    if finite.all():
        return history
    first = np.where(finite.all(axis=1), -1, finite.argmin(axis=1))
    for point in np.unique(first[first >= 0]).tolist():
        history.reject(first == point, NOT_A_NUMBER.format(point=point + 1))
    return replace(history, values=np.where(first[:, None] >= 0, 1.0, history.values))
