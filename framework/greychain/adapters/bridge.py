"""One series and one chain, in the terms that other libraries ask for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from greychain.chain.chain import Chain
from greychain.chain.fitted import FittedChain
from greychain.chain.inputs import history_from
from greychain.evaluation.intervals import prediction_intervals
from greychain.panel.calendar import Calendar
from greychain.stages.batch import Array
from greychain.stages.history import History


@dataclass(frozen=True)
class Bridge:
    """Fitting raises `FitError` if it fails. Other libraries give the drivers' future only when they ask to predict."""

    chain: Chain
    history: History
    fit: FittedChain

    @classmethod
    def of(
        cls,
        chain: Chain,
        values: Any,
        season: int,
        drivers: Mapping[str, Any],
        start: tuple[Calendar, int] | None = None,
    ) -> Bridge:
        """`start` is the calendar and the first value's tick, where the dates are known."""
        history, _ = history_from(np.asarray(values), season, None, drivers or None)
        if start:
            history = replace(history, _calendar=start[0], _starts=np.array([start[1]]))
        return cls(chain, history, FittedChain(chain, history, single=True))

    def forecast(self, horizon: int, levels: Sequence[float], future: Mapping[str, Any]) -> tuple[Array, Array, Array]:
        """The forecast, and its lower and upper bounds, (levels, horizon). `future` continues each driver."""
        history, fit = self.history, self.fit
        if future:
            drivers = {name: np.append(past, future[name])[None] for name, past in history.given_drivers().items()}
            history = replace(history, _drivers=drivers)
            fit = FittedChain(self.chain, history, single=True)
        forecast = fit.predict(horizon)
        if not levels:
            return forecast, np.empty((0, horizon)), np.empty((0, horizon))
        intervals = prediction_intervals(self.chain, history, forecast[None], levels)
        return forecast, intervals.low[:, 0], intervals.high[:, 0]
