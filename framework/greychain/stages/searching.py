"""The optimiser kind."""

from greychain.stages.stage import Stage


class Search:
    """A function to minimise within bounds."""


class Optimiser(Stage):
    """Searches for the options with the least error."""

    kind = "optimiser"
