"""The reconciler kind."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

from greychain.stages.batch import Array
from greychain.stages.stage import Stage


@dataclass(frozen=True, kw_only=True)
class Hierarchy:
    """The forecasts of parts and of their totals, each made alone."""

    parts: Array
    """Shape (parts, horizon)."""
    totals: Array
    """Shape (totals, horizon). The first is the grand total."""
    members: Any
    """A `scipy.sparse.csr_array` of shape (totals, parts), with 1 where a part belongs to a total."""
    part_variance: Array
    """Shape (parts, 1): the variance of each forecast's errors. It may be 0."""
    total_variance: Array
    """Shape (totals, 1)."""
    history: Array
    """Shape (parts, time): the parts' values over their last cycle, such as a year of months."""

    def sums(self, parts: Array) -> Array:
        """What values of the parts add up to, for each total."""
        summed: Array = self.members @ parts
        return summed

    @property
    def gaps(self) -> Array:
        """How far each total's forecast lies above the sum of its parts'."""
        return self.totals - self.sums(self.parts)


class Reconciler(Stage):
    """Makes the forecasts of parts add up to those of their totals."""

    kind = "reconciler"

    @abstractmethod
    def reconcile(self, hierarchy: Hierarchy) -> Array:
        """The parts' new forecasts, shape (parts, horizon). The totals become their sums."""
