from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc

TIE = 1e-9

FEWER_STATES = gc.Text(
    "fuzzy_ordered found fewer than {states} different values, and gave each a state of its own",
    zh="不同的数值少于 {states} 个，fuzzy_ordered 将每个数值各划为一个状态",
)


class FuzzyOrdered(gc.Partitioner):
    """Fisher's exact partition of the sorted values into runs.

    The K runs have the least total sum of squares about their own means (Dong et al.). A state ends at
    its run's largest value, and equal values share a state. Unless it is given, K is at the elbow: where the loss lies
    furthest below the straight line from its value at 1 to its value at `max_states`. The time is quadratic in the
    number of values.
    """

    name = "fuzzy_ordered"
    detail_words = {"loss": "损失", "states": "状态"}

    states: int | None = Field(None, ge=2, le=50, description="K. By default it is at the elbow.")
    max_states: int = Field(10, ge=2, le=50, description="The largest K on the elbow's curve.")
    fuzzy: bool = Field(
        False, description="Share each value between the two nearest centres, in the transition counts too."
    )

    def partition(self, series: gc.History) -> gc.States:
        x, rows = np.sort(series.values, axis=1), np.arange(len(series))
        most = min(self.states or self.max_states, series.length)
        loss, starts = _fisher(x, np.diff(x, axis=1) > series.tolerance, most)
        possible = np.isfinite(loss).sum(axis=1)
        loss[np.isinf(loss)] = 0.0
        count = possible if self.states else np.minimum(_elbow(loss), possible)
        if self.states:
            series.note(count < self.states, FEWER_STATES.format(states=self.states))

        edges, end = np.repeat(x[:, -1:], most + 1, axis=1), np.full(len(x), series.length)
        edges[:, 0] = x[:, 0]
        for run in range(most - 1, 0, -1):
            end = np.where(run < count, starts[rows, run, end], end)
            edges[:, run] = x[rows, end - 1]

        def details(row: int) -> dict[str, Any]:
            return {"states": count[row], "loss": loss[row, : possible[row]]}

        crisp = replace(gc.States.from_edges(series, edges), details=details, count=count)
        return replace(crisp, memberships=_triangular(series.values, crisp.centres, count)) if self.fuzzy else crisp


def _fisher(x: gc.Array, may_cut: NDArray[np.bool_], most: int) -> tuple[gc.Array, NDArray[np.intp]]:
    """The least loss for K = 1..most, and where run K starts in the best cut of the first j values: (series, K, j)."""
    count, n = x.shape
    least, starts = np.full((count, most, n + 1), np.inf), np.zeros((count, most, n + 1), dtype=np.intp)
    for j in range(1, n + 1):
        # Measured from the run's own end, so that a far value costs the near ones no digits.
        d = x[:, j - 1 :: -1] - x[:, j - 1, None]
        last_run = (np.cumsum(d * d, axis=1) - np.cumsum(d, axis=1) ** 2 / np.arange(1, j + 1))[:, ::-1]
        least[:, 0, j] = last_run[:, 0]
        totals = least[:, :-1, :j] + last_run[:, None]
        least[:, 1:, j] = totals.min(axis=2)
        starts[:, 1:, j] = (totals <= least[:, 1:, j, None] * (1 + TIE)).argmax(axis=2)
        if j < n:
            least[~may_cut[:, j - 1], :, j] = np.inf
    return least[:, :, n].copy(), starts


def _elbow(loss: gc.Array) -> NDArray[np.intp]:
    below = np.linspace(loss[:, 0], loss[:, -1], loss.shape[1], axis=1) - loss
    below[:, 0] = -np.inf
    elbow: NDArray[np.intp] = (below >= below.max(axis=1, keepdims=True) - TIE * loss[:, :1]).argmax(axis=1) + 1
    return elbow


def _triangular(values: gc.Array, centres: gc.Array, count: NDArray[np.intp]) -> gc.Array:
    used = np.arange(1, centres.shape[1]) < count[:, None]
    widths = np.where(used, np.diff(centres, axis=1), np.inf)
    passed = ((values[..., None] - centres[:, None, :-1]) / widths[:, None]).clip(0, 1)
    return -np.diff(passed, axis=2, prepend=1.0, append=0.0) + 0.0
