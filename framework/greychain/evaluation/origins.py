"""Where a backtest cuts a series."""

from __future__ import annotations

from dataclasses import dataclass

from greychain.config.experiment import BacktestSpec

USUAL_ORIGINS = 5
GREY_POINTS = 4  # the fewest that a grey model takes
FEWEST_POINTS = 2  # the fewest that give MASE a scale


@dataclass(frozen=True)
class Origins:
    cutoffs: tuple[int, ...]
    """How many points each training window has."""
    horizon: int

    @property
    def windows(self) -> list[tuple[int, int]]:
        return [(cutoff, self.horizon) for cutoff in self.cutoffs]


def choose_origins(spec: BacktestSpec, length: int, season: int, forecast_horizon: int) -> Origins:
    """What the user left open is chosen to train on half the series at least, and on two seasons if it has more."""
    least = max(GREY_POINTS, (length + 1) // 2, 2 * season if length > 2 * season else 0)
    horizon = spec.horizon or max(1, min(forecast_horizon, (length - least + 1) // 2))
    cutoffs = range(length - horizon, FEWEST_POINTS - 1, -spec.step)
    if spec.origins is not None:
        return Origins(tuple(reversed(cutoffs[: spec.origins])), horizon)
    chosen = [cutoff for cutoff in cutoffs[:USUAL_ORIGINS] if cutoff >= least]
    return Origins(tuple(reversed(chosen or [cutoff for cutoff in cutoffs[:1] if cutoff >= GREY_POINTS])), horizon)
