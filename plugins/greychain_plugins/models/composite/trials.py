"""What `tune` makes least: the errors of a batch's series under candidate values."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

import greychain as gc
from greychain_plugins.models.composite.members import backtest_errors
from greychain_plugins.models.composite.ranges import Range
from greychain_plugins.models.composite.side_by_side import SideBySide

Point: TypeAlias = tuple[float, ...]

MOST_VALUES = 50_000  # in one fit of several candidates: a chain would cut a larger batch into blocks


@dataclass
class Trials:
    model: gc.Chain
    ranges: dict[str, Range]
    history: gc.History
    backtest: tuple[int, int] | None
    """Its origins and horizon, or None for the fit's error."""
    _shared: dict[Point, gc.Array | None] = field(default_factory=dict)

    def values_at(self, point: Any) -> dict[str, Any]:
        return {path: one.value_at(float(place)) for (path, one), place in zip(self.ranges.items(), point, strict=True)}

    def errors_for(self, row: int) -> Callable[[gc.Array], list[float]]:
        """A point that the first series tried and another wants too, as on a grid, is fitted to the whole batch."""
        alone, is_first = self.history.take(slice(row, row + 1)), not self._shared
        known: dict[Point, float] = {}

        def errors(given: gc.Array) -> list[float]:
            points: list[Point] = list(map(tuple, given.tolist()))
            fresh = [point for point in dict.fromkeys(points) if point not in known]
            if is_first:
                self._shared.update(dict.fromkeys(fresh))
            else:
                known.update({point: self._for_all(point)[row] for point in fresh if point in self._shared})
            fresh, size = [point for point in fresh if point not in known], max(1, MOST_VALUES // alone.length)
            for at in range(0, len(fresh), size):
                known.update(self._together(fresh[at : at + size], alone, np.nanmin([np.inf, *known.values()])))
            known.update({point: self._at(point, alone)[0] for point in fresh if point not in known})
            return [known[point] for point in points]

        return errors

    def _for_all(self, point: Point) -> gc.Array:
        if (errors := self._shared[point]) is None:
            errors = self._shared[point] = self._at(point, self.history)
        return errors

    @cached_property
    def _side_by_side(self) -> SideBySide | None:
        return SideBySide.of(self.model, self.ranges)

    def _together(self, points: list[Point], alone: gc.History, least: float) -> dict[Point, float]:
        """The errors that one fit can give. It validates nothing, so any that may be the best is confirmed alone."""
        if len(points) < 3 or not self._side_by_side:
            return {}
        values = np.array([list(self.values_at(point).values()) for point in points])
        low, high = np.array([(one.low, one.high) for one in self.ranges.values()]).T
        inside = np.flatnonzero(((low < values) & (values < high)).all(axis=1))  # an end may be excluded
        if len(inside) < 3:
            return {}
        with suppress(gc.ConfigError):
            errors = self._errors(self._side_by_side.holding(values[inside]), alone.take(np.zeros_like(inside)))
            found = {points[at]: error for at, error in zip(inside, errors, strict=True) if np.isfinite(error)}
            least = min([least, *found.values()])
            if all(self._at(point, alone)[0] == error for point, error in found.items() if error == least):
                return found
        return {}

    def _at(self, point: Point, history: gc.History) -> gc.Array:
        try:
            chain = self.model.with_options(self.values_at(point))
        except gc.ConfigError:  # such as an end that is itself excluded
            return np.full(len(history), np.nan)
        return self._errors(chain, history)

    def _errors(self, chain: gc.Chain, history: gc.History) -> gc.Array:
        """In per cent, or NaN. They are rounded so that ties fall alike in any unit."""
        size = np.abs(history.values)
        if self.backtest is None:
            fit = chain.fit(history)
            errors, counted = np.abs(fit.fitted - history.values), np.arange(history.length) >= fit.skip[:, None]
        else:
            chains = {"tried": chain, "actual": gc.Chain.parse("builtin:zero")}
            errors, size = backtest_errors(chains, history, *self.backtest).swapaxes(0, 1)
            counted = np.ones(size.shape, dtype=bool)
        # A zero has no percentage error, so its error is measured against the series' mean.
        size = np.where(size > history.tolerance, size, np.abs(history.values).mean(axis=1, keepdims=True))
        shares = np.where(counted, errors / np.where(size > 0, size, 1.0), 0.0)
        rounded: gc.Array = (100 * shares.sum(axis=1) / counted.sum(axis=1)).round(8)
        return rounded
