"""Periods that a series gives more than once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.reading.advice import Advice
from greychain.reading.cells.clocks import shown_twice
from greychain.reading.names import some
from greychain.reading.observations import Observations

_RULES = ("first", "last", "mean", "sum")
Label = Callable[[int], str]  # of a row's period
_SAME = Text(
    "Periods that are repeated with the same value are read once: {periods}.",
    zh="以下时间重复出现且数值相同，只读取一次：{periods}。",
)
_CLOCK = Text(
    "The hour that repeats when summer time ends is averaged: {periods}.",
    zh="夏令时结束时重复的一小时已取平均值：{periods}。",
)
_RULED = Text(
    "Periods with several values take the {rule} of them, as `repeats` asks: {periods}.",
    zh="以下时间有多个数值，已按 `repeats` 的设置（{rule}）合并：{periods}。",
)
_DIFFERENT = Advice(
    "The period {period} appears more than once, in {word} {places}, with different values ({count} such period(s) in "
    "all). Set `repeats: RULE` to first, last, mean or sum; or, if they belong to different series, name the column "
    "that tells them apart with `series: NAME`.",
    zh="时间 {period} 重复出现且数值不同，见第 {places} {word}（这样的时间共 {count} 个）。请将 `repeats: RULE` 设为 "
    "first、last、mean 或 sum；若它们属于不同序列，请用 `series: NAME` 指定区分它们的列。",
)


def without_repeats(
    observations: Observations, ticks: NDArray[Any], label: Label, rule: str, notes: list[str]
) -> tuple[Observations, dict[int, str]]:
    """One value for each period, with the other rows blanked; and the series for which no rule gives one."""
    if not (again := (ticks[1:] == ticks[:-1]) & (observations.series[1:] == observations.series[:-1])).any():
        return observations, {}
    period = np.cumsum(np.append(False, ~again))
    problems: dict[int, str] = {}

    def note(message: Text, firsts: NDArray[np.intp]) -> None:
        if len(shown := firsts[np.unique(ticks[firsts], return_index=True)[1]]):
            notes.append(message.format(periods=some(list(map(label, shown[:5])), total=len(shown)), rule=rule))

    def refuse(firsts: NDArray[np.intp], rows: NDArray[np.intp]) -> None:
        owners, starts, counts = np.unique(observations.series[firsts], return_index=True, return_counts=True)
        periods = period[rows]
        for series, row, count in zip(owners.tolist(), firsts[starts], counts, strict=True):
            own = rows[slice(*np.searchsorted(periods, [period[row], period[row] + 1]))]
            places = some(sorted(observations.places[own].tolist()))
            fields = {"period": label(row), "word": observations.place_word, "places": places, "count": count}
            problems.setdefault(series, _DIFFERENT.format(choices=_RULES, **fields))

    def settled(column: NDArray[np.float64], rule: str) -> NDArray[np.float64]:
        rows = np.flatnonzero(~np.isnan(column))
        if not len(rows := rows[np.bincount(period[rows])[period[rows]] > 1]):
            return column
        groups = pd.Series(column[rows]).groupby(period[rows])
        firsts = rows[np.unique(period[rows], return_index=True)[1]]
        owners, distinct = observations.series[firsts], groups.nunique().to_numpy()
        differ = distinct > 1
        if rule == "sum" and column is observations.values:
            # Where most periods come in parts, two parts may well be equal.
            differ |= (np.bincount(owners, weights=differ) > np.maximum(np.bincount(owners) / 2, 1))[owners]
        note(_SAME, firsts[~differ])
        if rule == "error":
            twice = shown_twice(observations.periods)[observations.when[firsts]] & (distinct == 2)
            note(_CLOCK, firsts[twice])
            refuse(firsts[differ & ~twice], rows)
        else:
            note(_RULED, firsts[differ])
        column = column.copy()
        column[rows] = np.nan
        column[firsts] = np.where(differ, groups.agg("mean" if rule == "error" else rule), groups.first())
        return column

    values = settled(observations.values, rule)
    drivers = {
        name: settled(column, "mean" if rule == "sum" and name in observations.weather else rule)
        for name, column in observations.drivers.items()
    }
    return replace(observations, values=values, drivers=drivers), problems
