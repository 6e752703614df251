"""Any chain as a statsforecast model."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, Self

import numpy as np

from greychain.adapters import requiring
from greychain.adapters.bridge import Bridge
from greychain.basics.errors import ConfigError, DataError
from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.evaluation.trial import has_tag
from greychain.stages.batch import Array

with requiring("statsforecast"):
    from statsforecast.models import _TS

Levels = Sequence[float] | None

MISCOUNTED = Text(
    "`drivers` has {names} names for {columns} exogenous columns: name each, in the order of the DataFrame",
    zh="`drivers` 有 {names} 个名称，而外生变量有 {columns} 列：请按 DataFrame 中的顺序逐一命名",
)
BAD_LEVEL = Text(
    "a level is in per cent, above 0 and below 100, not {level}",
    zh="置信水平以百分数计，须大于 0 且小于 100，不能是 {level}",
)


class GreyChain(_TS):  # type: ignore[misc]
    """`model` is a name, a mapping or a `Chain`. The exogenous columns are its drivers, named by `drivers` in order.

    Intervals are greychain's own, unless `prediction_intervals` asks for statsforecast's conformal ones.
    """

    def __init__(
        self,
        model: Any = "auto",
        season_length: int = 1,
        alias: str = "GreyChain",
        *,
        drivers: Sequence[str] = (),
        prediction_intervals: Any = None,
    ) -> None:
        self.chain, self.season_length, self.alias = Chain.parse(model), season_length, alias
        self.drivers = [drivers] if isinstance(drivers, str) else list(drivers)
        self.prediction_intervals = prediction_intervals
        self.uses_exog = has_tag(self.chain, "uses_drivers")

    def fit(self, y: Array, X: Array | None = None) -> Self:
        self.model_ = Bridge.of(self.chain, y, self.season_length, self._named(X))
        self._store_cs(y, X)
        return self

    def predict(self, h: int, X: Array | None = None, level: Levels = None) -> dict[str, Array]:
        return self._predicted(self.model_, h, X, level, None, None)

    def predict_in_sample(self, level: Levels = None) -> dict[str, Array]:
        return _in_sample(self.model_, level)

    def forecast(
        self,
        y: Array,
        h: int,
        X: Array | None = None,
        X_future: Array | None = None,
        level: Levels = None,
        fitted: bool = False,
    ) -> dict[str, Array]:
        bridge = Bridge.of(self.chain, y, self.season_length, self._named(X))
        return self._predicted(bridge, h, X_future, level, y, X) | (_in_sample(bridge, level) if fitted else {})

    def _predicted(
        self, bridge: Bridge, h: int, future: Array | None, level: Levels, y: Array | None, X: Array | None
    ) -> dict[str, Array]:
        levels, conformal = _rising(level), self.prediction_intervals is not None
        mean, low, high = bridge.forecast(h, [] if conformal else levels, self._named(future))
        if conformal:
            return dict(self._add_conformal_intervals({"mean": mean}, y, X, levels or None))
        return {"mean": mean, **_bounds("", levels, low, high)}

    def _named(self, X: Array | None) -> dict[str, Array]:
        if X is None or not self.uses_exog:
            return {}
        columns = np.reshape(X, (len(X), -1)).T
        if self.drivers and len(self.drivers) != len(columns):
            raise DataError(MISCOUNTED.format(names=len(self.drivers), columns=len(columns)))
        return dict(zip(self.drivers or [f"d{index + 1}" for index in range(len(columns))], columns, strict=True))


def _in_sample(bridge: Bridge, level: Levels) -> dict[str, Array]:
    """The bounds are normal, from the residuals, as for statsforecast's own models."""
    fitted, levels = bridge.fit.fitted, _rising(level)
    residuals = (bridge.history.values[0] - fitted)[bridge.fit.skip :]
    spread = np.sqrt(np.nanmean(residuals**2)) if np.isfinite(residuals).any() else np.nan
    widths = np.array([spread * NormalDist().inv_cdf(0.5 + one / 200) for one in levels])[:, None]
    return {"fitted": fitted, **_bounds("fitted-", levels, fitted - widths, fitted + widths)}


def _rising(level: Levels) -> list[float]:
    levels = sorted(() if level is None else level)
    if wrong := [one for one in levels if not 0 < one < 100]:
        raise ConfigError(BAD_LEVEL.format(level=wrong[0]))
    return levels


def _bounds(prefix: str, levels: Sequence[float], low: Array, high: Array) -> dict[str, Array]:
    """From the lowest to the highest, as statsforecast orders them."""
    lower = [(f"{prefix}lo-{level}", bound) for level, bound in zip(levels, low, strict=True)]
    return dict(reversed(lower)) | {f"{prefix}hi-{level}": bound for level, bound in zip(levels, high, strict=True)}
