"""The kinds that a Markov chain holds: partitioners and lag weightings."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from greychain.stages.batch import Array, Batch
from greychain.stages.fit import Details, details_of
from greychain.stages.history import History
from greychain.stages.stage import Stage


@dataclass(frozen=True)
class States:
    edges: Array
    """Rising, (series, states + 1). They cover every value."""
    centres: Array
    """(series, states)."""
    memberships: Array
    """(series, time, states). Each value's memberships sum to one."""
    details: Details = field(default_factory=dict)
    count: NDArray[np.int64] | None = None
    """Where series differ in their number of states: how many each has. The rest are empty padding."""

    @classmethod
    def from_edges(cls, series: History, edges: Array, details: Details | None = None) -> States:
        """Crisp states, closed on the right and centred mid-interval. The outer edges widen to cover every value."""
        values = np.ascontiguousarray(series.values.T)  # NumPy is quick along the many series, not the few points
        edges = np.array(edges, dtype=float, order="C")
        edges[..., 0] = np.minimum(edges[..., 0], values.min(axis=0))
        edges[..., -1] = np.maximum(edges[..., -1], values.max(axis=0))
        lowered, states = values - series.tolerance.T, edges.shape[-1] - 1
        state = np.zeros(values.shape, dtype=np.min_scalar_type(states))
        for inner in range(1, states):
            state += lowered > edges[..., inner]
        memberships = np.stack([state == each for each in range(states)], axis=1).astype(float)
        centres = (edges[..., 1:] + edges[..., :-1]) / 2
        return cls(edges, centres, np.moveaxis(memberships, (0, 1), (-2, -1)), details or {})

    def details_of(self, row: int) -> dict[str, object]:
        return details_of(self.details, row)


class Partitioner(Stage):
    """Turns values into states."""

    kind = "partitioner"

    @abstractmethod
    def partition(self, series: History) -> States: ...


@dataclass(frozen=True, kw_only=True)
class Lags(Batch):
    count: int
    """Lags 1..count are to be weighed. It is less than the number of residuals."""
    residuals: History
    fitted: History
    """The fitted values that the residuals are measured from, over the whole history where there are any."""


class Weighting(Stage):
    """Says how much each lag's transition matrix counts."""

    kind = "weighting"

    @abstractmethod
    def weigh(self, lags: Lags) -> Array:
        """Weights that are not negative and sum to one: (series, lags.count)."""
