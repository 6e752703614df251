"""What `gc.run` and `gc.forecast` return."""

from __future__ import annotations

from greychain.evaluation.run import Run


class Result(Run):
    """An experiment's tables, with the means to plot and save them."""
