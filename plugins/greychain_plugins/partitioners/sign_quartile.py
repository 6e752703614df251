import numpy as np

import greychain as gc


class SignQuartile(gc.Partitioner):
    """Four states: far and near below zero, and near and far above it.

    The values are split at zero, and each side again at its own mean (Chen et al., 2022). If all have one sign, two
    states are empty and the others reach only as far as the values do.
    """

    name = "sign_quartile"

    def partition(self, series: gc.History) -> gc.States:
        e, tolerance = series.values, series.tolerance
        least, greatest = e.min(axis=1), e.max(axis=1)
        below, above = (
            (e * side).sum(axis=1) / np.maximum(side.sum(axis=1), 1) for side in (e < -tolerance, e > tolerance)
        )
        edges = np.stack([least, below, np.zeros(len(e)), above, greatest], axis=1)
        memberships = gc.States.from_edges(series, edges).memberships
        edges = edges.clip(least[:, None], greatest[:, None])
        return gc.States(edges, (edges[:, 1:] + edges[:, :-1]) / 2, memberships)
