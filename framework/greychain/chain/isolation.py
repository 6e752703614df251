"""Fitting a batch in blocks, so that one series' exception stays its own."""

from __future__ import annotations

from bisect import bisect_right
from typing import Any

import numpy as np

from greychain.chain.linking import Applicable
from greychain.errors import ConfigError
from greychain.stages.batch import Array, BatchError
from greychain.stages.fit import Fit
from greychain.stages.history import History
from greychain.stages.per_series import reason_for

BLOCK_VALUES = 40_000  # a block's working arrays stay in the processor's cache


def fit_in_blocks(chain: Applicable, history: History) -> Fit:
    size = max(1, BLOCK_VALUES // history.length)
    return _fit_block(chain, history) if len(history) <= size else _fit_split(chain, history, size)


def _fit_block(chain: Applicable, history: History) -> Fit:
    try:
        fit = chain.apply(history)
    except Exception as error:
        return _after(error, chain, history)

    def predict(horizon: int) -> Array:
        try:
            return fit.predict(horizon)
        except Exception as error:
            return _after(error, chain, history).predict(horizon)

    def state_interval(horizon: int) -> tuple[Array, Array]:
        try:
            return _interval_or_nan(fit, horizon)
        except Exception as error:
            return _interval_or_nan(_after(error, chain, history), horizon)

    return Fit(fit.fitted, predict, fit.details, fit.skip, state_interval if fit.state_interval else None, fit.start)


def _after(error: Exception, chain: Applicable, history: History) -> Fit:
    """Halve the batch until the series that raised stands alone."""
    if isinstance(error, ConfigError | MemoryError):
        raise error
    if len(history) > 1 and not isinstance(error, BatchError):
        return _fit_split(chain, history, (len(history) + 1) // 2)
    history.reject(True, reason_for(error))
    history._log.cause = history._log.cause or error
    return Fit(np.full(history.values.shape, np.nan), lambda horizon: np.full((len(history), horizon), np.nan))


def _fit_split(chain: Applicable, history: History, size: int) -> Fit:
    starts = range(0, len(history), size)
    parts = [_fit_block(chain, history.take(slice(start, start + size))) for start in starts]

    def details(row: int) -> dict[str, Any]:
        part = bisect_right(starts, row) - 1
        return parts[part].details_of(row - starts[part])

    def state_interval(horizon: int) -> tuple[Array, Array]:
        lows, highs = zip(*(_interval_or_nan(part, horizon) for part in parts), strict=True)
        return np.concatenate(lows), np.concatenate(highs)

    return Fit(
        fitted=np.concatenate([part.fitted for part in parts]),
        predict=lambda horizon: np.concatenate([part.predict(horizon) for part in parts]),
        details=details,
        skip=max(part.skip for part in parts),
        state_interval=state_interval if any(part.state_interval for part in parts) else None,
        start=np.concatenate([part.level for part in parts]),
    )


def _interval_or_nan(fit: Fit, horizon: int) -> tuple[Array, Array]:
    if fit.state_interval:
        return fit.state_interval(horizon)
    unknown = np.full((len(fit.fitted), horizon), np.nan)
    return unknown, unknown
