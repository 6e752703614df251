import itertools
import math

import numpy as np
from pydantic import Field

import greychain as gc

MOST_POINTS = 200_000
TOO_MANY = gc.Text(
    "the grid has {count:,} points, and the limit is {most:,}: lower its `points`, or use differential_evolution",
    zh="网格共有 {count:,} 个点，而上限是 {most:,}：请减小其 `points`，或改用 differential_evolution",
)


class Grid(gc.Optimiser):
    """Tries every combination of evenly spaced values, the bounds among them.

    All series try the same points and are fitted together, so it is the quickest on a large panel.
    """

    name = "grid"

    points: int = Field(
        21, ge=2, le=MOST_POINTS, description="How many values each option takes, or all of them if it has fewer."
    )

    def minimise(self, search: gc.Search) -> bool:
        spaced = np.linspace(search.low, search.high, self.points)
        axes = [np.unique(axis) for axis in np.where(search.whole, spaced.round(), spaced).T]
        if (count := math.prod(map(len, axes))) > MOST_POINTS:
            raise gc.ConfigError(TOO_MANY.format(count=count, most=MOST_POINTS))
        search.errors(list(itertools.product(*axes)))
        return True
