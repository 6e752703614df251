"""Totals from their parts."""

from collections.abc import Mapping
from typing import Any

import greychain as gc

IN_WORDS = gc.Text("Each part is forecast, and the totals are their sums.", zh="各分项分别预测，合计由分项相加得到。")


class BottomUp(gc.Reconciler):
    """Keeps the parts' forecasts, and adds them up."""

    name = "bottom_up"

    def in_words(self, details: Mapping[str, Any]) -> str:
        return IN_WORDS

    def reconcile(self, hierarchy: gc.Hierarchy) -> gc.Array:
        return hierarchy.parts
