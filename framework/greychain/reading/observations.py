"""Values with their series and periods, in the order of the source."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.reading.cells.numbers import parse_number
from greychain.reading.cells.periods import Periods
from greychain.reading.table import Codes, Column

ROWS = Text("rows", zh="行")
COLUMNS = Text("columns", zh="列")


@dataclass(frozen=True)
class Observations:
    names: list[str]
    periods: Periods
    series: Codes  # positions in `names`
    when: Codes  # positions in `periods`
    values: NDArray[np.float64]  # NaN for a blank
    places: NDArray[np.int32]  # the row or column of the source
    place_word: Text = ROWS
    drivers: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    measures: list[str] = field(default_factory=list)  # the columns of values, where time runs down beside them
    weather: tuple[str, ...] = ()  # those of the drivers that are weather
    labels: list[Column] = field(default_factory=list)  # what else describes a series, a cell for each
    problems: dict[int, str] = field(default_factory=dict)
    as_listed: bool = True  # the order is the source's own, so worth a note if time does not run forward
    unwanted: NDArray[np.bool_] | None = None  # values that may serve as drivers, but are not to be forecast from

    def take(self, rows: NDArray[Any]) -> Observations:
        return replace(
            self,
            series=self.series[rows],
            when=self.when[rows],
            values=self.values[rows],
            places=self.places[rows],
            drivers={name: column[rows] for name, column in self.drivers.items()},
            unwanted=None if self.unwanted is None else self.unwanted[rows],
        )

    def without_unwanted(self) -> Observations:
        """The period of an unwanted value stays only where it has drivers."""
        if self.unwanted is None:
            return self
        kept = np.logical_or.reduce([~self.unwanted, *(~np.isnan(column) for column in self.drivers.values())])
        return replace(self, values=np.where(self.unwanted, np.nan, self.values), unwanted=None).take(kept)

    def without_marks(self, marks: list[str]) -> Observations:
        """Numbers that stand for no value. Weather keeps its zeros: a month may have no degree days."""
        if not (numbers := [number[isnan(number.with_point)] for number in map(parse_number, marks) if number]):
            return self

        def blanked(column: NDArray[np.float64], is_weather: bool = False) -> NDArray[np.float64]:
            return np.where(np.isin(column, numbers) & ~(is_weather & (column == 0)), np.nan, column)

        drivers = {name: blanked(column, name in self.weather) for name, column in self.drivers.items()}
        return replace(self, values=blanked(self.values), drivers=drivers)

    def of_series(self, kept: list[int]) -> Observations:
        """Just these series, in this order."""
        position = np.full(len(self.names), -1, dtype=np.int32)
        position[kept] = np.arange(len(kept))
        taken = self.take(position[self.series] >= 0)
        return replace(
            taken,
            names=[self.names[series] for series in kept],
            series=position[taken.series],
            labels=[column.take(np.array(kept, dtype=np.intp)) for column in self.labels],
            problems={int(position[old]): problem for old, problem in self.problems.items() if position[old] >= 0},
        )
