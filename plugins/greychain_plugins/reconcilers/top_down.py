"""Parts from their total."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import greychain as gc

IN_WORDS = gc.Text(
    "The total is forecast, and shared among the parts in proportion to their own forecasts.",
    zh="先预测合计，再按各分项自身预测值的比例分摊。",
)


class TopDown(gc.Reconciler):
    """Keeps the grand total's forecast, and shares it in proportion to the parts' forecasts.

    Each part takes |part| / sum |parts| of the gap, which is the same for positive parts and stays steady where
    some are negative.
    """

    name = "top_down"

    def in_words(self, details: Mapping[str, Any]) -> str:
        return IN_WORDS

    def reconcile(self, hierarchy: gc.Hierarchy) -> gc.Array:
        sizes = np.abs(hierarchy.parts)
        sizes = np.where(sizes.any(axis=0), sizes, 1.0)
        shared: gc.Array = hierarchy.parts + hierarchy.gaps[:1] * sizes / sizes.sum(axis=0)
        return shared
