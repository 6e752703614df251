"""Keeping the series asked for, and turning others into their drivers."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from greychain.basics.errors import DataError, suggestion
from greychain.basics.text import Text
from greychain.reading.advice import Advice, option
from greychain.reading.names import folded, some, without_brackets
from greychain.reading.observations import Observations

_SEVERAL = Text("'{name}' selects several series: {names}.", zh="“{name}”选中了多个序列：{names}。")
_UNKNOWN = Text("{key} names no series or column. {hint}", zh="{key} 不是任何序列或列的名称。{hint}")
_NOT_ONE = Text(
    "{key} names several series: {names}. Give one of them in full.",
    zh="{key} 对应多个序列：{names}。请写出其中一个的全名。",
)
_FAULTY = Advice("The driver '{name}' cannot be read: {problem}", zh="无法读取驱动因素“{name}”：{problem}")
_ALL_DRIVERS = Text(
    "Every series is a driver or weather, so none is left to forecast.",
    zh="所有序列都是驱动因素或天气，没有可预测的序列。",
)


class _Finder:
    """Looks a series up by its name, by that name in any case, and then by its codes and other labels."""

    def __init__(self, observations: Observations) -> None:
        self.observations = observations
        self.exact = {name: [series] for series, name in enumerate(observations.names)}
        self.by_name: dict[str, list[int]] = {}
        self.by_label: dict[str, set[int]] = {}

    def find(self, name: str, key: str) -> list[int]:
        if name in self.exact:
            return self.exact[name]
        if not self.by_name:
            self._index()
        found = self.by_name.get(folded(name)) or self.by_label.get(folded(name))
        if not found:
            parts = [self.by_label.get(folded(part), set()) for part in re.split(r"[,/]", name)]
            found = set.intersection(*parts)
        if not found:
            known = self.observations.names[:20_000]
            raise DataError(_UNKNOWN.format(key=option(key, name), hint=suggestion(name, known)))
        return sorted(found)

    def _index(self) -> None:
        for series, name in enumerate(self.observations.names):
            self.by_name.setdefault(folded(name), []).append(series)
            self.by_label.setdefault(without_brackets(name), set()).add(series)
        for column in self.observations.labels:
            texts = list(map(folded, column.texts))
            for series, code in enumerate(column.codes.tolist()):
                self.by_label.setdefault(texts[code], set()).add(series)


def selected(observations: Observations, select: list[str], drivers: dict[str, str], notes: list[str]) -> Observations:
    """`drivers` are those that are series of their own, as in a table with a row for each indicator."""
    if not select and not drivers:
        return observations.without_unwanted()
    finder = _Finder(observations)
    driver_series = {}
    for name, key in drivers.items():
        if len(found := finder.find(name, key)) > 1:
            names = some([observations.names[series] for series in found])
            raise DataError(_NOT_ONE.format(key=option(key, name), names=names))
        if problem := observations.problems.get(found[0]):
            raise DataError(_FAULTY.format(name=name, problem=problem))
        driver_series[found[0]] = key
    kept = [] if select else list(range(len(observations.names)))
    for name in select:
        kept += (found := finder.find(name, "select"))
        if len(found) > 1:
            notes.append(_SEVERAL.format(name=name, names=some([observations.names[series] for series in found])))
    kept = [series for series in dict.fromkeys(kept) if series not in driver_series]
    if not kept:
        raise DataError(_ALL_DRIVERS)
    targets = observations.of_series(kept).without_unwanted()
    for series in driver_series:
        targets = _with_driver(targets, observations.of_series([series]))
    weather = [observations.names[series] for series, key in driver_series.items() if key == "weather"]
    return replace(targets, weather=(*targets.weather, *weather))


def _with_driver(targets: Observations, driver: Observations) -> Observations:
    """Give every series a row, with no value, for each period of the driver."""
    driver = driver.take(~np.isnan(driver.values))
    copies, size = len(targets.names), len(driver.values)
    blanks = np.full(copies * size, np.nan)
    drivers = {name: np.concatenate([column, blanks]) for name, column in targets.drivers.items()}
    drivers[driver.names[0]] = np.concatenate([np.full(len(targets.values), np.nan), np.tile(driver.values, copies)])
    return replace(
        targets,
        series=np.concatenate([targets.series, np.repeat(np.arange(copies, dtype=np.int32), size)]),
        when=np.concatenate([targets.when, np.tile(driver.when, copies)]),
        values=np.concatenate([targets.values, blanks]),
        places=np.concatenate([targets.places, np.tile(driver.places, copies)]),
        drivers=drivers,
        as_listed=False,
    )
