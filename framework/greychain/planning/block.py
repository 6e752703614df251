"""The forecasts of series that share their future periods, as arrays that the steps of a plan work on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from greychain.config.experiment import Experiment
from greychain.evaluation.batches import horizons_of
from greychain.evaluation.findings import bound_columns
from greychain.evaluation.tables import STATE_COLUMNS
from greychain.evaluation.trial import Trial
from greychain.panel.calendar import Calendar
from greychain.panel.panel import Panel
from greychain.planning.scenarios import ScenarioChunk
from greychain.planning.timeline import Ints, Year, never_negative, whole_years, window, without_gaps
from greychain.stages.batch import Array


@dataclass
class Block:
    """Arrays are (series, models, scenarios, periods). An axis that makes no difference has one place."""

    series: Ints
    """Their places in the panel, in order."""
    calendar: Calendar
    first: int
    """The tick of the first forecast."""
    past: Array
    """(series, time): the last two years, as far as there are any, up to `first`."""
    floor: Array
    """Zero for a series that has never been negative, and otherwise minus infinity."""
    values: Array
    """The plan so far. A failure is NaN."""
    added: Array
    own: dict[str, Array]
    """Each model's own `forecast`, and its bounds."""
    variance: Array
    year_widths: dict[float, Array]
    """By level: half the interval of each year's sum."""

    @property
    def ticks(self) -> Ints:
        return self.first + np.arange(self.values.shape[-1])

    @cached_property
    def years(self) -> list[Year]:
        """Those that the forecast reaches and completes."""
        every = whole_years(self.calendar, self.first - self.past.shape[1], self.first + self.values.shape[-1])
        return [year for year in every if year.stop > self.first]

    def steps(self, year: Year) -> slice:
        return slice(max(year.first - self.first, 0), max(year.stop - self.first, 0))

    def observed(self, first: int, stop: int) -> Array:
        """The past's values for these ticks, as far as it goes."""
        start = self.first - self.past.shape[1]
        return self.past[:, None, None, first - start : stop - start]

    def bound(self, name: str) -> Array:
        """One of the model's own bounds, moved as the forecast was."""
        moved = self.own[name] + (self.values - self.own["forecast"])
        return moved if name in STATE_COLUMNS else np.maximum(moved, np.minimum(self.floor, self.values))


def blocks_of(experiment: Experiment, panel: Panel, chunks: Sequence[ScenarioChunk], *, single: bool) -> list[Block]:
    """With `single`, as for a hierarchy, the series that could not be forecast are in the one block too."""
    forecast, start = np.zeros(len(panel), dtype=bool), 0
    placed = []
    for chunk in chunks:
        for result, cases in zip(chunk.results, chunk.cases, strict=True):
            placed.append((start + result.batch.series, result.trials, cases))
            forecast[placed[-1][0]] = True
        start += len(chunk.panel)
    if not placed:
        return []
    ends = panel.starts + panel.lengths
    keys = np.stack([panel.calendar_index, ends, horizons_of(panel, experiment.forecast.horizon)], axis=1)
    distinct, numbers = np.unique(keys[forecast], axis=0, return_inverse=True)
    homes, rows = np.full(len(panel), 0 if single else -1), np.zeros(len(panel), dtype=np.int64)
    homes[forecast] = numbers.ravel()
    order = np.argsort(homes, kind="stable")
    groups = np.split(order, np.searchsorted(homes[order], np.arange(len(distinct))))[1:]

    filled, positive = without_gaps(panel, experiment.data.gaps), never_negative(panel)
    blocks = []
    for series, key in zip(groups, distinct.tolist(), strict=True):
        rows[series] = np.arange(len(series))
        blocks.append(_blank(experiment, filled, series, positive[series], placed[0][2].shape[2], *key))
    for series, trials, cases in placed:
        for home in np.unique(homes[series]).tolist():
            here = homes[series] == home
            blocks[home].values[rows[series[here]]] = cases[here]
            for model, trial in enumerate(trials):
                _fill(blocks[home], rows[series[here]], model, trial, here)
    return blocks


def _blank(
    experiment: Experiment,
    panel: Panel,
    series: Ints,
    positive: NDArray[np.bool_],
    scenarios: int,
    calendar: int,
    first: int,
    horizon: int,
) -> Block:
    def blank(cases: int, periods: int) -> Array:
        return np.full((len(series), len(experiment.models), cases, periods), np.nan)

    two_years = max(2 * ceil(panel.calendars[calendar].per_year * 1.01), panel.calendars[calendar].season)
    reach = min(two_years, int(panel.lengths[series].max()))
    block = Block(
        series=series,
        calendar=panel.calendars[calendar],
        first=first,
        past=window(panel, series, first - reach, first),
        floor=np.where(positive, 0.0, -np.inf)[:, None, None, None],
        values=blank(scenarios, horizon),
        added=np.zeros((len(series), 1, 1, 1)),
        own={name: blank(1, horizon) for name in ("forecast", *bound_columns(experiment), *STATE_COLUMNS)},
        variance=blank(1, 1),
        year_widths={},
    )
    block.year_widths = {level: blank(1, len(block.years)) for level in experiment.forecast.levels}
    return block


def _fill(block: Block, rows: Ints, model: int, trial: Trial, here: NDArray[np.bool_]) -> None:
    for name, column in trial.forecast.items():
        block.own[name][rows, model, 0] = column[here]
    if trial.spread is None:
        return
    with np.errstate(over="ignore"):
        block.variance[rows, model, 0, 0] = np.pi / 2 * trial.spread.size[here, 0] ** 2  # from a mean absolute error
    for level, widths in block.year_widths.items():
        for index, steps in enumerate(map(block.steps, block.years)):
            widths[rows, model, 0, index] = trial.spread.half_width_of_sum(level, steps.start, steps.stop)[here]
