"""Any chain as an sktime forecaster."""

from __future__ import annotations

from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from greychain.adapters import requiring
from greychain.adapters.bridge import Bridge
from greychain.chain.chain import Chain
from greychain.evaluation.trial import has_tag
from greychain.panel.calendar import Calendar
from greychain.stages.batch import Array

with requiring("sktime"):
    from sktime.forecasting.base import BaseForecaster, ForecastingHorizon

CALENDARS = {1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "annual"}  # by the months in a period


class GreyChainForecaster(BaseForecaster):  # type: ignore[misc]
    """A greychain model. The columns of `X` are its drivers.

    Parameters
    ----------
    model : str, dict or greychain.Chain, default="auto"
        A model's name, or a chain as an experiment would give it.
    sp : int, optional
        The periods in a season. By default those in a year for monthly to annual dates, and otherwise 1.
    options : dict, optional
        Changes to the model at dotted paths, such as ``{"correctors.markov.lags": 2}``.

    Examples
    --------
    >>> import pandas as pd
    >>> from greychain.adapters.sktime import GreyChainForecaster
    >>> y = pd.Series([10.0, 12.0, 14.0, 16.0])
    >>> GreyChainForecaster("drift").fit(y).predict([1, 2]).tolist()
    [18.0, 20.0]
    """

    _tags: ClassVar[dict[str, Any]] = {
        "authors": "greychain",
        "maintainers": "greychain",
        "requires-fh-in-fit": False,
        "capability:pred_int": True,
        "capability:pred_int:insample": False,
        "capability:update": True,
        "capability:categorical_in_X": False,
        "capability:non_contiguous_X": False,
    }

    def __init__(self, model: Any = "auto", sp: int | None = None, options: dict[str, Any] | None = None) -> None:
        self.model, self.sp, self.options = model, sp, options
        super().__init__()
        chain = Chain.parse(model)
        self._chain = chain.with_options(options) if options else chain
        self.set_tags(**{"capability:exogenous": has_tag(self._chain, "uses_drivers")})

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        return [{}, {"model": {"transforms": ["shift"], "base": "gm11"}, "options": {"correctors": ["anchor"]}}]

    def _fit(self, y: pd.Series[float], X: pd.DataFrame | None = None, fh: Any = None) -> Self:
        self._cur_y, self._cur_X, self._fitted_to = y, X, self.cutoff
        self._fitted_index, start = y.index, _start(y.index)
        season = self.sp or (start[0].season if start else 1)
        self._bridge = Bridge.of(self._chain, y, season, self._drivers(None, y.index), start)
        return self

    def _update(self, y: pd.Series[float], X: pd.DataFrame | None = None, update_params: bool = True) -> Self:
        """Without `update_params` the old fit stays, and forecasts further ahead."""
        self._cur_y, self._cur_X = y.combine_first(self._cur_y), _newer(X, self._cur_X)
        return self._fit(self._cur_y.loc[: y.index[-1]], self._cur_X) if update_params else self

    def _predict(self, fh: Any, X: pd.DataFrame | None = None) -> pd.Series[float]:
        steps, (forecast, _, _) = self._forecast(fh, X, [])
        path = np.concatenate([[np.nan], self._bridge.fit.fitted, forecast])
        values = path[np.maximum(steps + len(self._fitted_index), 0)]
        return pd.Series(values, fh.to_absolute_index(self.cutoff), name=self._cur_y.name)

    def _predict_interval(self, fh: Any, X: pd.DataFrame | None, coverage: list[float]) -> pd.DataFrame:
        steps, (_, low, high) = self._forecast(fh, X, [100 * share for share in coverage])
        bounds = np.stack([low, high], axis=1).reshape(2 * len(coverage), -1).T
        values = np.where(steps[:, None] > 0, bounds[np.maximum(steps - 1, 0)], np.nan)
        columns = self._get_columns(method="predict_interval", coverage=coverage)
        return pd.DataFrame(values, fh.to_absolute_index(self.cutoff), columns)

    def _get_fitted_params(self) -> dict[str, Any]:
        return {"details": self._bridge.fit.details}

    def _forecast(self, fh: Any, X: pd.DataFrame | None, levels: list[float]) -> tuple[Any, tuple[Array, Array, Array]]:
        """The steps asked for, counted from the end of the fit, and the forecast as far as the last."""
        steps = fh.to_absolute(self.cutoff).to_relative(self._fitted_to).to_numpy()
        if (horizon := int(steps.max())) < 1:
            unknown = np.full((len(levels), 1), np.nan)
            return steps, (np.empty(0), unknown, unknown)
        ahead = ForecastingHorizon(np.arange(1, horizon + 1), freq=self._fitted_to).to_absolute_index(self._fitted_to)
        return steps, self._bridge.forecast(horizon, levels, self._drivers(X, ahead))

    def _drivers(self, X: pd.DataFrame | None, index: pd.Index[Any]) -> dict[str, Any]:
        if self._cur_X is None or not self.get_tag("capability:exogenous"):
            return {}
        known = _newer(X, self._cur_X).reindex(index)
        return {str(name): known[name].to_numpy(dtype=float) for name in self._cur_X}


def _newer(new: pd.DataFrame | None, old: pd.DataFrame | None) -> Any:
    return old if new is None or old is None else new.combine_first(old)


def _start(index: pd.Index[Any]) -> tuple[Calendar, int] | None:
    """The calendar and the first tick of dates that lie whole months apart."""
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return None
    months = np.asarray(12 * index.year + index.month - 1)
    if len(gaps := set(np.diff(months).tolist())) != 1 or (gap := gaps.pop()) not in CALENDARS:
        return None
    return Calendar(CALENDARS[gap], 12 // gap), int(months[0]) // gap
