"""Observations put in order: one kind of period for each series, oldest first."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Caution
from greychain.reading.cells.periods import Periods, years_of
from greychain.reading.cells.stamps import Kind
from greychain.reading.observations import Observations
from greychain.reading.series import remarks


def with_one_kind(observations: Observations, notes: list[str]) -> tuple[Observations, NDArray[np.int64]]:
    """Each series keeps the kind of period in which it has most values. Also gives each series' kind."""
    count, present = len(observations.names), np.unique(observations.periods.kinds)
    if len(present) == 1 and present[0] != Kind.UNREADABLE:
        return observations, np.full(count, present[0], dtype=np.int64)
    kinds, valued = observations.periods.kinds[observations.when], ~np.isnan(observations.values)
    cells = observations.series.astype(np.int64) * len(Kind) + kinds
    votes = np.bincount(cells, weights=valued + 1e-9, minlength=count * len(Kind)).reshape(count, -1)
    chosen = len(Kind) - 1 - votes[:, :0:-1].argmax(axis=1)  # the finer kind wins a tie
    chosen[~votes[:, 1:].any(axis=1)] = Kind.COUNT
    keep = kinds == chosen[observations.series]
    if (lost := ~keep & valued & (kinds != Kind.UNREADABLE)).any():
        names = remarks.named(observations.names, np.bincount(observations.series[lost], minlength=count) > 0)
        note = remarks.OTHER_KINDS.format(count=int(lost.sum()), names=names)
        # A year's total beside its months loses nothing. A year that has no months is lost, as are months among years.
        years = observations.series * np.int64(10_000) + years_of(observations.periods)[observations.when]
        covered = (kinds < chosen[observations.series])[lost] & np.isin(years[lost], years[keep & valued])
        notes.append(note if covered.all() else Caution(note, note.zh))
    return observations.take(keep), chosen


def with_joint_months_split(observations: Observations, notes: list[str]) -> Observations:
    """A value for `1-2月` among single months covers both."""
    periods = observations.periods
    joint = periods.since_january & (periods.kinds == Kind.MONTH) & (periods.ordinals % 12 == 1)
    if not joint.any() or (periods.since_january & ~joint).any():
        return observations
    januaries = set(periods.ordinals[(periods.kinds == Kind.MONTH) & (periods.ordinals % 12 == 0)].tolist())
    joint &= np.array([ordinal - 1 not in januaries for ordinal in periods.ordinals.tolist()])
    rows = np.flatnonzero(joint[observations.when])
    size = len(observations.values)
    both = observations.take(np.concatenate([np.arange(size), rows]))
    both.values[rows] /= 2
    both.values[size:] /= 2
    both.when[size:] += len(joint)
    chosen = np.bincount(both.series[rows], minlength=len(both.names)) > 0
    notes.append(remarks.JOINT.format(names=remarks.named(both.names, chosen)))
    ordinals = np.concatenate([periods.ordinals, periods.ordinals - 1])
    periods = Periods(np.tile(periods.kinds, 2), ordinals, np.zeros(len(ordinals), dtype=bool))
    return replace(both, periods=periods, as_listed=False)


def oldest_first(observations: Observations, notes: list[str]) -> tuple[Observations, NDArray[Any]]:
    """Observations sorted by series and period, and a new array of their ordinals."""
    ordinals = observations.periods.ordinals
    if np.abs(ordinals).max(initial=0) < 2**30 and not (observations.periods.kinds == Kind.INSTANT).any():
        ordinals = ordinals.astype(np.int32)  # halves the memory of every later step
    if (observations.series[1:] < observations.series[:-1]).any():
        observations = observations.take(np.argsort(observations.series, kind="stable"))
    series, row_ordinals = observations.series, ordinals[observations.when]
    within = series[1:] == series[:-1]
    if not (within & (row_ordinals[1:] < row_ordinals[:-1])).any():
        return observations, row_ordinals
    rises = (within & (row_ordinals[1:] > row_ordinals[:-1])).any()
    if observations.as_listed:
        notes.append(remarks.SORTED if rises else remarks.NEWEST_FIRST)
    distinct, ranks = np.unique(ordinals, return_inverse=True)
    order = np.argsort(series.astype(np.int64) * len(distinct) + ranks[observations.when], kind="stable")
    return observations.take(order), row_ordinals[order]
