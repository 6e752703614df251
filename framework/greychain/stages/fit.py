"""What fitting returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from greychain.stages.batch import Array, take_rows

Details: TypeAlias = Mapping[str, Any] | Callable[[int], Mapping[str, Any]]
"""Named results. In a mapping, an array has a row a series and all else is shared; a function gives one row's."""


@dataclass(frozen=True)
class Fit:
    """A base model's values, or a corrector's corrections, over the history and beyond it."""

    fitted: Array
    """Shape (series, time). The first `skip` columns may be NaN."""
    predict: Callable[[int], Array]
    """From a horizon to an array of shape (series, horizon)."""
    details: Details = field(default_factory=dict)
    skip: int = 0
    """How many leading residuals mean nothing, so that correctors and diagnostics leave them out."""
    state_interval: Callable[[int], tuple[Array, Array]] | None = None
    """From a horizon to the ends of the forecast state, on the scale of `predict`."""
    start: Array | None = None
    """Shape (series, 1): the level that the forecast sets out from, where that is not the last fitted value.

    A model whose fitted values are one-step forecasts gives it, so that `anchor` and `damp` measure its first step.
    """

    @property
    def level(self) -> Array:
        """`start`, or else the last fitted value."""
        return self.fitted[..., -1:] if self.start is None else self.start

    def details_of(self, row: int) -> dict[str, Any]:
        return details_of(self.details, row)

    @staticmethod
    def total(parts: Sequence[Fit], details: Details) -> Fit:
        """The sum of fits to the same series. State intervals move with the sum."""

        def predict(horizon: int) -> Array:
            return sum((part.predict(horizon) for part in parts[1:]), parts[0].predict(horizon))

        def state_interval(horizon: int) -> tuple[Array, Array]:
            lows, highs = zip(*(_ends(part, horizon) for part in parts), strict=True)
            return sum(lows[1:], lows[0]), sum(highs[1:], highs[0])

        started = any(part.start is not None for part in parts)
        return Fit(
            fitted=sum((part.fitted for part in parts[1:]), parts[0].fitted),
            predict=predict,
            details=details,
            skip=max(part.skip for part in parts),
            state_interval=state_interval if any(part.state_interval for part in parts) else None,
            start=sum((part.level for part in parts[1:]), parts[0].level) if started else None,
        )


def details_of(details: Details, row: int) -> dict[str, Any]:
    """One series' details as plain Python values, with None for what is not finite."""
    chosen: dict[str, Any] = plain(dict(details(row)) if callable(details) else take_rows(dict(details), row))
    return chosen


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if np.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def _ends(fit: Fit, horizon: int) -> tuple[Array, Array]:
    if fit.state_interval:
        return fit.state_interval(horizon)
    forecast = fit.predict(horizon)
    return forecast, forecast
