import numpy as np
from pydantic import Field

import greychain as gc


class EqualWidth(gc.Partitioner):
    """States of equal width, from the least value to the greatest.

    With K states, edge i is min + (max - min) i / K. An outlier can leave the states between it and the rest empty.
    """

    name = "equal_width"

    states: int = Field(4, ge=2, le=50, description="K, the number of states.")

    def partition(self, series: gc.History) -> gc.States:
        least, greatest = series.values.min(axis=1, keepdims=True), series.values.max(axis=1, keepdims=True)
        return gc.States.from_edges(series, least + (greatest - least) * np.linspace(0, 1, self.states + 1))
