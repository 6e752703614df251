import numpy as np
from pydantic import Field

import greychain as gc


class Quantile(gc.Partitioner):
    """States that hold about equally many values.

    With K states, the edges are the quantiles 0, 1/K, ..., 1, interpolated linearly. Equal values share a state, so
    many of them can leave another state empty.
    """

    name = "quantile"

    states: int = Field(4, ge=2, le=50, description="K, the number of states.")

    def partition(self, series: gc.History) -> gc.States:
        edges = np.quantile(series.values, np.linspace(0, 1, self.states + 1), axis=1)
        return gc.States.from_edges(series, edges.T)
