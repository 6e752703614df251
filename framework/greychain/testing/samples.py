"""The made-up series that a stage is tried on."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from greychain.basics.text import Text
from greychain.panel.calendar import Calendar
from greychain.panel.panel import Panel
from greychain.panel.relatives import Relatives
from greychain.stages.batch import Array
from greychain.stages.history import History

SHORT, LONG = 3, 7  # the two horizons that are asked for
UNEVEN_STEPS = np.array([5.0, 5, 3, 2, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, *[1] * LONG])
FIRST_YEAR = 2010

ALONE = Text("{sample}, series {number} alone", zh="{sample}中单独的第 {number} 个序列")


@dataclass(frozen=True)
class Sample:
    """Series of one length, (series, time)."""

    label: str
    values: Array
    season: int = 1
    times: Array | None = None
    ordinary: bool = True
    group: Array | None = None
    """The related series. A sample that has them also has dates, holidays and weather."""

    def only(self, row: int) -> Sample:
        return replace(self, label=ALONE.format(sample=self.label, number=row + 1), values=self.values[row : row + 1])

    def history(self) -> History:
        """Fresh arrays that can be written to, so that a stage which changes them is found out."""
        count, length = self.values.shape
        k = np.arange(length + LONG)
        drivers = {"gdp": 1.04**k * (1 + 0.05 * np.sin(1.7 * k)), "price": 1 + 0.2 * np.cos(2.3 * k)}
        history = History.of(
            self.values.copy(),
            season=self.season,
            times=None if self.times is None else np.tile(self.times, (count, 1)),
            drivers={name: self.values[:, :1] * shape for name, shape in drivers.items()},
        )
        return history if self.group is None else _in_context(history, self.group)


def samples(*, uneven: bool) -> list[Sample]:
    """No batch is square, so that a transposed result cannot pass."""
    random = np.random.default_rng(1982)
    levels, growth = np.array([[120.0], [3.5], [48_000.0], [900.0]]), np.array([[0.07], [0.02], [-0.015], [0.04]])
    annual = levels * np.exp(growth * np.arange(14) + random.normal(0, 0.015, (4, 14)))
    years = np.arange(60) / 12
    pattern = 0.15 * np.sin(2 * np.pi * years) + random.normal(0, 0.015, (2, 60))
    monthly = levels[:2] * np.exp(growth[:2] * years + pattern)
    found = [
        Sample(Text("annual series", zh="年度序列"), annual, group=annual),
        Sample(Text("monthly series", zh="月度序列"), monthly, season=12, group=monthly),
        Sample(Text("a constant series", zh="常数序列"), np.full((1, 14), 100.0), ordinary=False),
        Sample(Text("a series of 5 points", zh="只有 5 个点的序列"), annual[:1, :5], ordinary=False),
        Sample(Text("a series with no dates, weather or relatives", zh="没有日期、天气和相关序列的序列"), annual[:1]),
    ]
    if uneven:
        found.append(Sample(Text("unevenly spaced series", zh="非等间距序列"), annual[:2], times=UNEVEN_STEPS.cumsum()))
    return found


def _in_context(history: History, group: Array) -> History:
    """The weather is known for one step ahead, and unknown from then on."""
    calendar = Calendar("annual" if history.season == 1 else "monthly", history.season)
    start, k = FIRST_YEAR * history.season, np.arange(history.length + 1)
    zeros, each = np.zeros(len(group), dtype=np.int64), np.zeros(len(history), dtype=np.int64)
    members = Panel(
        names=np.arange(len(group)).astype(str).astype(object),
        offsets=np.arange(len(group) + 1) * history.length,
        lengths=zeros + history.length,
        starts=zeros + start,
        values=group.flatten(),
        calendars=(calendar,),
        calendar_index=zeros,
        groups=zeros,
    )
    degree_days = 100 + 80 * np.sin(2 * np.pi * k / history.season) + 15 * np.cos(1.3 * k)
    return replace(
        history,
        holidays="CN",
        _weather={"degree_days": np.tile(degree_days, (len(history), 1))},
        _calendar=calendar,
        _starts=each + start,
        _relatives=Relatives(members),
        _groups=each,
        _cutoffs=each + start + history.length,
    )
