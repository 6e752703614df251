"""The made-up series that a stage is tried on."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from greychain.stages.batch import Array
from greychain.stages.history import History

SHORT, LONG = 3, 7  # the two horizons that are asked for
UNEVEN_STEPS = np.array([5.0, 5, 3, 2, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, *[1] * LONG])


@dataclass(frozen=True)
class Sample:
    """Series of one length, (series, time)."""

    label: str
    values: Array
    season: int = 1
    times: Array | None = None
    ordinary: bool = True

    def only(self, row: int) -> Sample:
        return replace(self, label=f"{self.label}, series {row + 1} alone", values=self.values[row : row + 1])

    def history(self) -> History:
        """Fresh arrays that can be written to, so that a stage which changes them is found out."""
        count, length = self.values.shape
        k = np.arange(length + LONG)
        drivers = {"gdp": 1.04**k * (1 + 0.05 * np.sin(1.7 * k)), "price": 1 + 0.2 * np.cos(2.3 * k)}
        return History.of(
            self.values.copy(),
            season=self.season,
            times=None if self.times is None else np.tile(self.times, (count, 1)),
            drivers={name: self.values[:, :1] * shape for name, shape in drivers.items()},
        )


def samples(*, uneven: bool) -> list[Sample]:
    """No batch is square, so that a transposed result cannot pass."""
    random = np.random.default_rng(1982)
    levels, growth = np.array([[120.0], [3.5], [48_000.0], [900.0]]), np.array([[0.07], [0.02], [-0.015], [0.04]])
    annual = levels * np.exp(growth * np.arange(14) + random.normal(0, 0.015, (4, 14)))
    years = np.arange(60) / 12
    pattern = 0.15 * np.sin(2 * np.pi * years) + random.normal(0, 0.015, (2, 60))
    found = [
        Sample("annual series", annual),
        Sample("monthly series", levels[:2] * np.exp(growth[:2] * years + pattern), season=12),
        Sample("a constant series", np.full((1, 14), 100.0), ordinary=False),
        Sample("a series of 5 points", annual[:1, :5], ordinary=False),
    ]
    return [*found, Sample("unevenly spaced series", annual[:2], times=UNEVEN_STEPS.cumsum())] if uneven else found
