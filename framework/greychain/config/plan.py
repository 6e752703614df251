"""The keys of an experiment's `plan`."""

from __future__ import annotations

import re
from datetime import date
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, WithJsonSchema, field_validator, model_validator

from greychain.basics.errors import suggestion
from greychain.basics.text import Text
from greychain.basics.validation import error_at
from greychain.reading.spec import Name as GivenName
from greychain.reading.spec import Names
from greychain.stages.reconciling import Reconciler
from greychain.stages.stage import Spec, default

HOURS_IN_LEAP_YEAR = 8784
MOST_SCENARIOS = 100

IN_PER_CENT = Text("is in per cent: write {meant:g}, not {given:g}", zh="以百分数计：请写 {meant:g}，而不是 {given:g}")
GROWTH_OR_PERCENTILE = Text(
    "give `growth` or `percentile`, not both: a percentile is a point of the main scenario's forecast",
    zh="`growth` 与 `percentile` 只能选其一：分位数取自主方案的预测分布",
)
HOURS_OR_SERIES = Text(
    "give either `hours` (a year's use over its peak) or `series` (the history of the peak)",
    zh="请给出 `hours`（最大负荷利用小时数）或 `series`（历史最大负荷序列）中的一个",
)
TOO_MANY_HOURS = Text(
    "a year has at most 8,784 hours, not {hours:g}: give a year's use divided by its peak",
    zh="一年最多 8,784 小时，不能是 {hours:g}：请填写年用电量与最大负荷之比",
)
PEAK_NEEDS_SUM = Text(
    "a peak comes from a year's use, so it needs `years: sum`", zh="最大负荷由年用电量推算，因此需要 `years: sum`"
)
NOT_A_DATE = Text(
    "should be a year, a quarter, a month or a day, as in 2027, 2027-Q3, 2027-07 or 2027-07-15, not '{given}'",
    zh="应为年、季、月或日，如 2027、2027-Q3、2027-07 或 2027-07-15，而不是“{given}”",
)
NO_START = Text("say when the load begins, as in `start: 2027`", zh="请说明该负荷何时开始，如 `start: 2027`")
ENDS_FIRST = Text("is before the start: give the load's last year", zh="早于开始时间：请填写该负荷的最后一年")
NO_SCENARIO = Text("there is no scenario '{name}'. {hint}", zh="没有名为“{name}”的方案。{hint}")

_DATE = re.compile(r"(\d{1,7})(?:-?([QH])([1-4])|[-/](\d\d?)(?:[-/](\d\d?))?)?", re.IGNORECASE)


def _some_years(given: Any) -> Any:
    return None if given == {} else given


# An editor takes `start: 2027`, or a meter's number, for a number.
Name: TypeAlias = Annotated[GivenName, WithJsonSchema({"type": ["string", "number", "null"]})]
Rate: TypeAlias = Annotated[float, Field(gt=-100)]
Rates: TypeAlias = Annotated[Rate | dict[int, Rate], BeforeValidator(_some_years)]
Amounts: TypeAlias = Annotated[float | dict[int, float], BeforeValidator(_some_years)]


def span_of(period: str) -> tuple[float, float]:
    """Where a year, a quarter, a month or a day begins and ends, in years: 2027.5 is midway through 2027's days."""
    try:
        year, unit, part, month, day = _DATE.fullmatch(re.sub("[年月]", "-", period).strip("-日 ")).groups()  # type: ignore[union-attr]
        if not (unit or month):
            return int(year), int(year) + 1
        months = {"Q": 3, "H": 6}[unit.upper()] if unit else 1
        first = date(int(year), months * (int(part or month) - 1) + 1, int(day or 1))
        years, later = divmod(first.month - 1 + months, 12)
        after = first.toordinal() + 1 if day else date(first.year + years, later + 1, 1).toordinal()
        new_year, next_year = (date(first.year + more, 1, 1).toordinal() for more in (0, 1))
    except (AttributeError, ValueError):
        raise ValueError(NOT_A_DATE.format(given=period)) from None
    days = next_year - new_year
    return first.year + (first.toordinal() - new_year) / days, first.year + (after - new_year) / days


def steps_of(given: float | dict[int, float], first: int) -> dict[int, float]:
    """Each number by the year from which it holds, in order. A lone number holds from `first`."""
    return dict(sorted(given.items())) if isinstance(given, dict) else {first: given}


class ScenarioSpec(Spec):
    """One case of the plan. With neither key it is the plain forecast."""

    growth: dict[str, Rates] = Field(
        {}, description="By driver, its growth in per cent a year; or by year, a rate that holds from then on."
    )
    percentile: float | None = Field(
        None, gt=0, lt=100, description="A point of the main scenario's forecast distribution, in per cent."
    )

    @field_validator("percentile")
    @classmethod
    def _in_per_cent(cls, percentile: float | None) -> float | None:
        if percentile is not None and percentile < 1:
            raise ValueError(IN_PER_CENT.format(meant=100 * percentile, given=percentile))
        return percentile

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.growth and self.percentile is not None:
            raise ValueError(GROWTH_OR_PERCENTILE)
        return self


class AdditionSpec(Spec):
    """A known new or closing load, which the history does not hold."""

    name: Name = Field(None, description="What to call it.")
    series: Name = Field(None, description="The series that it adds to, where there are several.")
    start: Name = Field(None, description="Its first year, or month, as in 2027-07. By default the first in `amount`.")
    end: Name = Field(None, description="Its last year, or month. By default it goes on.")
    amount: Amounts = Field(
        description="A year's use, negative for a closure; or by year, an amount that holds from then on."
    )
    scenarios: Names = Field([], description="The scenarios that have it. By default all.")

    @field_validator("start", "end")
    @classmethod
    def _a_date(cls, period: str | None) -> str | None:
        if period is not None:
            span_of(period)
        return period

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start is None and not isinstance(self.amount, dict):
            raise error_at(("start",), NO_START)
        if self.span[1] <= self.span[0]:
            raise error_at(("end",), ENDS_FIRST)
        return self

    @property
    def span(self) -> tuple[float, float]:
        """When it begins and ends, in years."""
        start = min(self.steps) if self.start is None else span_of(self.start)[0]
        return start, float("inf") if self.end is None else span_of(self.end)[1]

    @property
    def steps(self) -> dict[int, float]:
        """Each amount, by the year from which it holds."""
        return steps_of(self.amount, int(span_of(self.start or "0")[0]))


class HierarchySpec(Spec):
    """Series that must add up."""

    total: Name = Field(None, description="The series that is the sum of the others. It is made if the data lack it.")
    by: Names = Field([], description="Key columns whose subtotals must add up too.")
    method: Reconciler = default("weighted", "How the forecasts are made to agree.")


class PeakSpec(Spec):
    """Peak load, as a year's use over its hours."""

    hours: float | None = Field(None, gt=0, description="A year's use over its peak. The peak is then in MW.")
    series: Name = Field(None, description="The series of past peaks, from which the hours are worked out.")
    of: Name = Field(None, description="The series that those are the peaks of. By default the total.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.hours is None) == (self.series is None) or (self.hours and self.of):
            raise ValueError(HOURS_OR_SERIES)
        if self.hours and self.hours > HOURS_IN_LEAP_YEAR:
            raise error_at(("hours",), TOO_MANY_HOURS.format(hours=self.hours))
        return self


class PlanSpec(Spec):
    """What is made of the forecasts."""

    scenarios: dict[str, ScenarioSpec] = Field(
        {}, max_length=MOST_SCENARIOS, description="Each case, by your name. The first is the main one."
    )
    additions: tuple[AdditionSpec, ...] = Field((), description="Known new or closing loads.")
    hierarchy: HierarchySpec | None = Field(None, description="Parts that add up to a total.")
    years: Literal["sum", "mean", "max"] = Field("sum", description="How periods make a year.")
    peak: PeakSpec | None = Field(None, description="Each year's peak load.")
    previous: Name = Field(None, description="The folder of an earlier run, to compare with.")

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if self.peak and self.years != "sum":
            raise error_at(("peak",), PEAK_NEEDS_SUM)
        for index, addition in enumerate(self.additions):
            for name in addition.scenarios:
                if name not in self.scenarios:
                    message = NO_SCENARIO.format(name=name, hint=suggestion(name, self.scenarios))
                    raise error_at(("additions", index, "scenarios"), message)
        return self
