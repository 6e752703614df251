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

    def settled(column: NDArray[np.float64], rule: str) -> NDArray[np.float64]:
        rows = np.flatnonzero(~np.isnan(column))
        if not len(rows := rows[np.bincount(period[rows])[period[rows]] > 1]):
            return column
        groups = pd.Series(column[rows]).groupby(slots := period[rows])
        firsts = rows[np.unique(slots, return_index=True)[1]]
        owners, differ = observations.series[firsts], groups.nunique().to_numpy() > 1
        if rule == "sum" and column is observations.values:
            # Where most periods come in parts, two parts may well be equal.
            differ = differ | (np.bincount(owners, weights=differ) > np.maximum(np.bincount(owners) / 2, 1))[owners]
        twice = shown_twice(observations.periods)[observations.when[firsts]] & (groups.nunique().to_numpy() == 2)
        kinds = {_SAME: ~differ, _CLOCK: twice} if rule == "error" else {_SAME: ~differ, _RULED: differ}
        for note, chosen in kinds.items():
            if len(shown := firsts[chosen][np.unique(ticks[firsts[chosen]], return_index=True)[1]]):
                notes.append(note.format(periods=some(list(map(label, shown[:5])), total=len(shown)), rule=rule))
        faulty = firsts[differ & ~twice & (rule == "error")]
        for series, at, count in zip(*np.unique(observations.series[faulty], True, False, True), strict=True):
            own = rows[slice(*np.searchsorted(slots, period[faulty[at]] + np.array([0, 1])))]
            places = some(sorted(observations.places[own].tolist()))
            fields = {"period": label(faulty[at]), "word": observations.place_word, "places": places, "count": count}
            problems.setdefault(int(series), _DIFFERENT.format(choices=_RULES, **fields))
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
