"""The drivers' future in a scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import suggestion
from greychain.basics.text import Caution, Text
from greychain.config.plan import ScenarioSpec, steps_of
from greychain.panel.calendar import Calendar
from greychain.panel.panel import Panel
from greychain.planning.naming import refusal
from greychain.planning.timeline import Ints, in_years
from greychain.stages.batch import Array

SMALL_RATE = 0.2  # per cent a year

NO_DRIVER = Text("there is no driver '{name}'. {hint}", zh="没有名为“{name}”的驱动因素。{hint}")
NO_DRIVERS = Text(
    "Name its column in `data.drivers` (--drivers), or give the scenario a `percentile` instead.",
    zh="请在 `data.drivers`（--drivers）中指定其列名，或改用 `percentile` 设定该方案。",
)
NO_RATE = Text(
    "there is no rate for {year}, and the data have no value then: begin with that year, as in {{{year}: 5}}",
    zh="{year} 年没有增速，数据中也没有该年的数值：请从该年写起，如 {{{year}: 5}}",
)
FRACTION = Caution(
    "In the scenario '{scenario}', {driver} grows by only {rate:g}% a year. Growth is in per cent: if you meant "
    "{meant:g}%, write {meant:g}",
    zh="方案“{scenario}”中 {driver} 的年增速仅为 {rate:g}%。增速以百分数计：若本意是 {meant:g}%，请写 {meant:g}",
)
REPLACED = Text(
    "A scenario's growth of {driver} takes the place of the future values in the data. To keep some of them, give the "
    "rates by year, from the first year that should differ",
    zh="方案设定的 {driver} 增速取代了数据中已有的未来值。如需保留其中几年，请从需要改变的年份起按年给出增速",
)


def check_growth(panel: Panel, scenarios: Mapping[str, ScenarioSpec]) -> list[str]:
    """Refuse what cannot be worked out, and return the notes. The panel has rows for its future."""
    notes: list[str] = []
    for scenario, spec in scenarios.items():
        for driver, rates in spec.growth.items():
            if driver not in panel.drivers:
                hint = suggestion(driver, panel.drivers) if panel.drivers else NO_DRIVERS
                raise refusal(f"scenarios.{scenario}.growth", NO_DRIVER.format(name=driver, hint=hint))
            small = [rate for rate in steps_of(rates, 0).values() if 0 < abs(rate) < SMALL_RATE]
            if small and _usual_rate(panel, driver) > 10 * abs(small[0]):
                notes.append(FRACTION.format(scenario=scenario, driver=driver, rate=small[0], meant=100 * small[0]))
    for scenario, spec in scenarios.items():
        assumed = with_growth(panel, scenarios, scenario)
        for driver in spec.growth:
            if (np.abs(assumed.drivers[driver] - panel.drivers[driver]) > 0).any():
                notes.append(REPLACED.format(driver=driver))
    return list(dict.fromkeys(notes))


def with_growth(panel: Panel, scenarios: Mapping[str, ScenarioSpec], scenario: str) -> Panel:
    """Each driver grows from its last value in the history.

    Where the scenario gives no rate, the data's own value holds; where there is none, the main scenario's rate.
    """
    own, main = scenarios[scenario].growth, next(iter(scenarios.values())).growth
    drivers = dict(panel.drivers)
    for driver in own | main:
        column = drivers[driver] = drivers[driver].copy()
        newest = _newest_rows(panel, column)
        for index, calendar in enumerate(panel.calendars):
            series = np.flatnonzero((panel.calendar_index == index) & (newest >= 0))
            lags = np.where(_is_seasonal(panel, column, calendar)[series], round(calendar.per_year), 1)
            rows, ends = newest[series] + 1, panel.offsets[series + 1]
            while (left := rows < ends).any():
                series, lags, rows, ends = series[left], lags[left], rows[left], ends[left]
                years = np.floor(in_years(calendar, panel.starts[series] + rows - panel.offsets[series]))
                rates = _rates_in(years, own.get(driver, np.nan))
                kept = np.isnan(rates) & ~np.isnan(column[rows])
                rates = np.where(np.isnan(rates), _rates_in(years, main.get(driver, np.nan)), rates)
                if driver in own and (lacking := np.isnan(rates) & ~kept).any():
                    year = int(years[lacking].min())
                    raise refusal(f"scenarios.{scenario}.growth.{driver}", NO_RATE.format(year=year))
                with np.errstate(over="ignore"):
                    grown = column[rows - lags] * (1 + rates / 100) ** (lags / calendar.per_year)
                column[rows] = np.where(kept, column[rows], grown)
                rows = rows + 1
    return replace(panel, drivers=drivers) if own or main else panel


def _rates_in(years: Array, rates: float | dict[int, float]) -> Array:
    steps = steps_of(rates, 0)
    found: Array = np.array([np.nan, *steps.values()])[np.searchsorted(list(steps), years, side="right")]
    return found


def _past(panel: Panel) -> tuple[Ints, NDArray[np.bool_]]:
    """Each row's place in its series, and whether that is in the history."""
    owners = panel.owners
    places = np.arange(len(owners)) - panel.offsets[owners]
    return places, places < panel.lengths[owners]


def _newest_rows(panel: Panel, column: Array) -> Ints:
    """Each series' last row in the history that has this driver, or -1."""
    rows, newest = np.flatnonzero(_past(panel)[1] & ~np.isnan(column)), np.full(len(panel), -1)
    np.maximum.at(newest, panel.owners[rows], rows)
    return newest


def _changes(panel: Panel, column: Array, lag: int) -> tuple[NDArray[np.int32], Array]:
    """The logarithmic changes over `lag` periods of history, and the series of each."""
    places, past = _past(panel)
    rows = np.flatnonzero(past & (places >= lag))
    with np.errstate(all="ignore"):
        changes = np.log(column[rows] / column[rows - lag])
    return panel.owners[rows[np.isfinite(changes)]], changes[np.isfinite(changes)]


def _usual_rate(panel: Panel, driver: str) -> float:
    owners, changes = _changes(panel, panel.drivers[driver], max(round(panel.calendar(0).per_year), 1))
    return 100 * float(np.median(np.abs(changes))) if owners.size else np.inf


def _is_seasonal(panel: Panel, column: Array, calendar: Calendar) -> NDArray[np.bool_]:
    """Whether a driver is steadier from year to year than from period to period. It then grows on a year before."""
    year = round(calendar.per_year)
    if year < 2:
        return np.zeros(len(panel), dtype=bool)

    def variance(lag: int) -> Array:
        owners, changes = _changes(panel, column, lag)
        counts, sums, squares = (np.bincount(owners, changes**power, len(panel)) for power in range(3))
        with np.errstate(all="ignore"):
            return np.where(counts >= year, squares / counts - (sums / counts) ** 2, np.nan)

    return variance(year) + 1e-12 < variance(1) / 2
