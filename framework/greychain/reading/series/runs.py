"""Sums, extremes and steps within each series of an array that is sorted by series."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.reading.table import Codes


class Runs:
    def __init__(self, series: Codes, count: int) -> None:
        self.series = series
        self.bounds = np.searchsorted(series, np.arange(count + 1, dtype=series.dtype))
        self.sizes = np.diff(self.bounds)
        self.filled = self.sizes > 0
        self.firsts = self.bounds[:-1][self.filled]

    def reduce(self, function: np.ufunc, cells: NDArray[Any]) -> NDArray[np.int64]:
        """One number for each series; 0 for a series with no rows."""
        result = np.zeros(len(self.sizes), dtype=np.int64)
        if len(cells):
            result[self.filled] = function.reduceat(cells, self.firsts)
        return result

    def ends(self, cells: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each series' first and last cell; 0 for a series with no rows."""
        first, last = np.zeros((2, len(self.sizes)), dtype=np.int64)
        first[self.filled], last[self.filled] = cells[self.firsts], cells[self.bounds[1:][self.filled] - 1]
        return first, last

    def gcd(self, steps: NDArray[Any]) -> NDArray[np.int64]:
        # Steps of 0 and 1 alone are the usual case, and the maximum is much the faster.
        return self.reduce(np.gcd if steps.max(initial=0) > 1 else np.maximum, steps)

    def count(self, chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
        return np.diff(np.searchsorted(np.flatnonzero(chosen), self.bounds))

    def steps(self, cells: NDArray[Any]) -> NDArray[Any]:
        """The change from the row before; 0 in each series' first row."""
        steps = np.empty_like(cells)
        np.subtract(cells[1:], cells[:-1], out=steps[1:])
        steps[self.firsts] = 0
        return steps

    def smallest(self, steps: NDArray[Any]) -> NDArray[np.int64]:
        """The smallest step other than 0; a huge number where there is none."""
        return self.reduce(np.minimum, np.where(steps > 0, steps, np.iinfo(steps.dtype).max))
