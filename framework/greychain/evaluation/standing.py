"""Putting scored models in order, for one series or for all."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from greychain.stages.batch import Array
from greychain.stages.scores import Metric

TIE = 1e-9
TIE_BREAKERS = ("mase", "rmse")
SMALL_SHARE = 0.05  # of the windows that fail, or the series that explode: too little to decide


class Tier(IntEnum):
    """A model comes after all those of a lower tier, whatever its score."""

    SOUND = 0
    INCOMPLETE = 1
    EXPLODED = 2
    UNSCORED = 3


@dataclass(frozen=True)
class Standing:
    """Each array has the models on its last axis."""

    values: dict[str, Array]
    windows: NDArray[np.int64]
    """How many windows the model was scored on: the same for all that were compared, or 0 if it was left out."""
    failed: NDArray[np.int64]
    """On how many of the windows that were `tried`."""
    exploded: NDArray[np.int64]
    """On how many of the `series` that the scores cover."""
    tried: int
    series: int

    def tiers(self) -> NDArray[np.int64]:
        tiers = np.where(self.windows > 0, Tier.SOUND, Tier.UNSCORED)
        faults = ((Tier.EXPLODED, self.exploded, self.series), (Tier.INCOMPLETE, self.failed, self.tried))
        for tier, counts, chances in faults:
            if counts.any():
                sound = tiers == Tier.SOUND
                fewest = counts.min(axis=-1, keepdims=True, where=sound, initial=chances)
                tiers[sound & (counts - fewest > SMALL_SHARE * chances)] = tier
        return tiers

    def order(self, by: Metric) -> NDArray[np.intp]:
        """The models' places in the experiment, best first."""
        if self.windows.shape[-1] == 1:
            return np.zeros(self.windows.shape, dtype=np.intp)
        score = -self.values[by.name] if by.higher_is_better else self.values[by.name]
        return np.lexsort([*(self.values[name] for name in reversed(TIE_BREAKERS)), score, self.tiers()], axis=-1)
