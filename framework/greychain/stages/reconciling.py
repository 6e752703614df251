"""The reconciler kind."""

from greychain.stages.stage import Stage


class Hierarchy:
    """The forecasts of parts and of their totals."""


class Reconciler(Stage):
    """Makes the forecasts of parts add up to those of their totals."""

    kind = "reconciler"
