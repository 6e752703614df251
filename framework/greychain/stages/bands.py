"""The decomposer kind."""

from __future__ import annotations

from abc import abstractmethod

from greychain.stages.batch import Array
from greychain.stages.history import History
from greychain.stages.stage import Stage


class Decomposer(Stage):
    """Splits a series into named bands that add up to it."""

    kind = "decomposer"

    @abstractmethod
    def bands(self) -> list[str]:
        """The names of the bands, known before any data is seen."""

    @abstractmethod
    def split(self, history: History) -> dict[str, Array]:
        """Each band, shaped like `history.values`."""
