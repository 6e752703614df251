"""The groups of related series, which every chunk of a panel carries whole."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from greychain.panel.panel import Panel

Summarise = Callable[[NDArray[np.float64]], Any]

MOST_KEPT = 200_000


@dataclass(frozen=True)
class Relatives:
    members: Panel
    """In order of group and then of name, so that the order of the rows in a file changes nothing."""
    _summaries: dict[tuple[Summarise, int, int, int | None], Any] = field(default_factory=dict, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Relatives, (self.members,)

    def summary(self, summarise: Summarise, group: int, end: int, points: int | None) -> Any:
        """Every series of a large group asks the same, so the answers are kept."""
        if (key := (summarise, group, end, points)) not in self._summaries:
            if len(self._summaries) >= MOST_KEPT:
                self._summaries.clear()
            found = self._summaries[key] = summarise(self._values(group, end, points))
            return found
        return self._summaries.get(key)

    def only(self, groups: NDArray[np.int64]) -> Relatives:
        """What a worker needs for series of these groups."""
        kept = np.flatnonzero(np.isin(self._groups, groups))
        return self if len(kept) == len(self.members) else Relatives(self.members.take(kept))

    @property
    def _groups(self) -> NDArray[np.int64]:
        assert self.members.groups is not None
        return self.members.groups

    def _values(self, group: int, end: int, points: int | None) -> NDArray[np.float64]:
        """(members, time) for the periods before `end`. A member with none of them is not known to exist."""
        panel, rows = self.members, slice(*self._groups.searchsorted([group, group + 1]))
        starts, lengths, offsets = (part[rows, None] for part in (panel.starts, panel.lengths, panel.offsets[:-1]))
        first = int(starts.min()) if points is None else end - points
        places = np.arange(first, end) - starts
        inside = (places >= 0) & (places < lengths)
        values = np.where(inside, panel.values[np.where(inside, offsets + places, 0)], np.nan)
        return values[~np.isnan(values).all(axis=1)]


def with_relatives(panel: Panel) -> Panel:
    """The panel with its groups attached. Series of different frequencies are never in one."""
    if panel.groups is None or panel.relatives is not None:
        return panel
    panel = replace(panel, groups=panel.groups * len(panel.calendars) + panel.calendar_index)
    assert panel.groups is not None
    sound = np.delete(np.arange(len(panel)), list(panel.problems))
    sound = sound[np.argsort(panel.names[sound], kind="stable")]
    bare = replace(panel, drivers={}, weather={}, keys={})
    return replace(panel, relatives=Relatives(bare.take(sound[np.argsort(panel.groups[sound], kind="stable")])))
