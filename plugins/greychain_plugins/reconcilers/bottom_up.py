"""Totals from their parts."""

import greychain as gc


class BottomUp(gc.Reconciler):
    """Keeps the parts' forecasts, and adds them up."""

    name = "bottom_up"

    def reconcile(self, hierarchy: gc.Hierarchy) -> gc.Array:
        return hierarchy.parts
