"""Weighted least squares over parts and totals."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc

LEAST_WEIGHT = 1e-10  # of a total's parts': two totals that are both taken as certain would have no solution

IN_WORDS = gc.Text(
    "Parts and totals are each forecast, and then moved as little as it takes for them to add up.",
    zh="分项与合计分别预测，再以尽量小的调整使两者相加吻合。",
)


class Weighted(gc.Reconciler):
    """Moves every forecast as little as it can, the larger series the more, until the sums hold.

    With parts b, totals t, their members A and diagonal variances W, the sum of squared moves over W is least at

        b + W_b A' (W_t + A W_b A')^-1 (t - A b).

    The system is sparse and has a row for each total, however many parts there are.
    """

    name = "weighted"
    by: Literal["level", "errors"] = Field(
        "level", description="What stands for a series' variance: its recent level, or that of its past errors."
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        return IN_WORDS

    def reconcile(self, hierarchy: gc.Hierarchy) -> gc.Array:
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import splu

        a, w_b, w_t = hierarchy.members, hierarchy.part_variance, hierarchy.total_variance
        if self.by == "level":
            w_b = np.abs(hierarchy.history).mean(axis=1, keepdims=True)
            w_t = hierarchy.sums(w_b)
        w_t = np.maximum(w_t, LEAST_WEIGHT * hierarchy.sums(w_b))
        system = diags_array(np.where(w_t > 0, w_t, 1.0)[:, 0]) + a @ diags_array(w_b[:, 0]) @ a.T
        # The system is positive definite. Pivots off its diagonal would only fill it in.
        solved = splu(system.tocsc(), diag_pivot_thresh=0, options={"SymmetricMode": True}).solve(hierarchy.gaps)
        moved: gc.Array = hierarchy.parts + w_b * (a.T @ solved)
        return moved
