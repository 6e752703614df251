"""Fitting a batch in blocks, so that one series' exception stays its own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import ConfigError
from greychain.chain.linking import Applicable
from greychain.stages.batch import Array, BatchError, Regroup
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.mistakes import reason_for

BLOCK_VALUES = 100_000  # a block's working arrays stay in the processor's cache


def fit_in_blocks(chain: Applicable, history: History) -> tuple[Fit, NDArray[np.int64]]:
    """The fit, and each series' own `skip`."""
    blocks, size = _Blocks(chain, len(history)), max(1, BLOCK_VALUES // history.length)
    return blocks.fit(history) if len(history) <= size else blocks.in_runs(history, size), blocks.skips


class _Blocks:
    def __init__(self, chain: Applicable, count: int) -> None:
        self.chain, self.skips = chain, np.zeros(count, dtype=np.int64)

    def fit(self, history: History) -> Fit:
        try:
            fit = self.chain.apply(history)
        except Exception as error:
            return self._after(error, history)
        self.skips[history._rows] = fit.skip

        def predict(horizon: int) -> Array:
            try:
                return fit.predict(horizon)
            except Exception as error:
                return self._after(error, history).predict(horizon)

        def state_interval(horizon: int) -> tuple[Array, Array]:
            try:
                return _interval_or_nan(fit, horizon)
            except Exception as error:
                return _interval_or_nan(self._after(error, history), horizon)

        return Fit(
            fit.fitted, predict, fit.details, fit.skip, state_interval if fit.state_interval else None, fit.start
        )

    def in_runs(self, history: History, size: int) -> Fit:
        parts = [self.fit(history.take(slice(start, start + size))) for start in range(0, len(history), size)]
        return _joined(parts, None)

    def _after(self, error: Exception, history: History) -> Fit:
        """Halve the batch until the series that raised stands alone."""
        if isinstance(error, ConfigError | MemoryError):
            raise error
        if isinstance(error, Regroup) and len(error.labels) == len(history):
            groups = [np.flatnonzero(error.labels == label) for label in np.unique(error.labels)]
            return _joined([self.fit(history.take(rows)) for rows in groups], np.concatenate(groups).argsort())
        if len(history) > 1 and not isinstance(error, BatchError):
            return self.in_runs(history, (len(history) + 1) // 2)
        history.reject(True, reason_for(error))
        history._log.cause = history._log.cause or error
        return Fit(np.full(history.values.shape, np.nan), lambda horizon: np.full((len(history), horizon), np.nan))


def _joined(parts: Sequence[Fit], places: NDArray[np.intp] | None) -> Fit:
    """`places` says where each series is among the parts' rows, unless they are in order."""
    starts = np.cumsum([0, *(len(part.fitted) for part in parts)])

    def stacked(arrays: Iterable[Array]) -> Array:
        whole = np.concatenate(list(arrays))
        return whole if places is None else whole[places]

    def details(row: int) -> dict[str, Any]:
        place = row if places is None else places[row]
        part = int(starts.searchsorted(place, side="right")) - 1
        return parts[part].details_of(int(place - starts[part]))

    def state_interval(horizon: int) -> tuple[Array, Array]:
        lows, highs = zip(*(_interval_or_nan(part, horizon) for part in parts), strict=True)
        return stacked(lows), stacked(highs)

    return Fit(
        fitted=stacked(part.fitted for part in parts),
        predict=lambda horizon: stacked(part.predict(horizon) for part in parts),
        details=details,
        skip=max(part.skip for part in parts),
        state_interval=state_interval if any(part.state_interval for part in parts) else None,
        start=stacked(part.level for part in parts),
    )


def _interval_or_nan(fit: Fit, horizon: int) -> tuple[Array, Array]:
    if fit.state_interval:
        return fit.state_interval(horizon)
    unknown = np.full((len(fit.fitted), horizon), np.nan)
    return unknown, unknown
