"""What a document leads with: its title, and what is forecast for where and when."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from greychain.basics.text import Text, joined
from greychain.evaluation.findings import Run
from greychain.report import wording as w
from greychain.report.blocks import Number, Tile, Tiles
from greychain.report.contents import UNNAMED, Contents, contents_of
from greychain.report.selection import SeriesView, levels_shown
from greychain.report.summed import Summed

SCENARIOS_NAMED = 4
ALREADY_A_TITLE = re.compile(r"(报告|report)$", re.IGNORECASE)

FORECAST_REPORT = Text("Forecast report", zh="预测报告")
COMPARISON = Text("Comparison of forecasting models", zh="预测模型比较")
TITLE = Text("{kind}: {topic}", zh="{topic}{kind}")
PERIODS = Text("{ahead}, from data for {known}", zh="预测期：{ahead}　　数据期：{known}")
FROM_TO = Text("{0} to {1}", zh="{0}—{1}")
NOTHING = Text("No model could make a forecast.", zh="所有模型均未能给出预测。")

REACHES = Text("{subject} is forecast {how}{value} for {when}", zh="预计{when}{subject}{how}{value}")
HOW = {
    "": Text("at ", zh="为"),
    "sum": Text("to come to ", zh="全年为"),
    "mean": Text("to average ", zh="全年平均为"),
    "max": Text("to peak at ", zh="全年最高为"),
}
IN_SCENARIO = Text("{1} in {0}", zh="按{0}，{1}")
THE_SCENARIO = Text("the “{0}” scenario", zh="“{0}”方案")
CHANGE = Text("{direction} {rate} on {base}", zh="较{base}{direction}{rate}")
AVERAGE = Text("{direction} {rate} a year on average from {base}", zh="较{base}年均{direction}{rate}")
LEVEL = Text("about level with {base}", zh="与{base}基本持平")
UP, DOWN = Text("up", zh="增长"), Text("down", zh="下降")
RANGE = Text("and the {level:g}% range is {span}", zh="{level:g}%预测区间为{span}")
OTHER_SCENARIOS = Text("The forecast is {0}.", zh="其他方案下，{0}。")
SCENARIO_GIVES = Text("{value} in {scenario}", zh="{scenario}为{value}")
ALL_SCENARIOS = Text("The {count} scenarios run from {span}.", zh="{count}个方案的结果为{span}。")
PEAK = Text("Peak load in {when} is {value}.", zh="{when}最大负荷为{value}。")
SO_FAR = Text(
    "For {when}, the {known} known so far and the forecast of the rest make {value}.",
    zh="{when}已发生{known}，加上其余各期的预测，全年为{value}。",
)
PLAIN_SUM = Text(
    "This is the plain sum of the series, which takes them not to overlap.",
    zh="合计为各序列直接相加，前提是各序列互不包含。",
)
ONE_OF_MANY = Text("It is the first of {count:,} series.", zh="本次共预测{count:,}个序列，以上为第一个。")

FORECAST_FOR, ACTUAL_FOR = Text("Forecast for {0}", zh="{0}预测值"), Text("Actual for {0}", zh="{0}实际值")
AVERAGE_GROWTH = Text("Average yearly growth", zh="年均增长率")
GROWTH = Text("Growth", zh="增长率")
PEAK_FOR = Text("Peak load in {0}", zh="{0}最大负荷")


@dataclass(frozen=True)
class Reach:
    """Where a forecast ends: in its last whole year, or else in its last period."""

    rows: pd.DataFrame
    """The years or the periods that lead there, with their amounts in `total`."""
    when: Text
    yearly: bool
    base: Text | None
    """The base year, or else the newest known period at the same point of the season."""
    base_value: float
    steps: int
    """Years from the base, or 1."""

    @classmethod
    def of(cls, view: SeriesView, model: str = "", scenario: str | None = None) -> Reach:
        if len(years := view.years(model, scenario)):
            last, past = years["period"].iloc[-1], view.past_years.tail(1)
            for base, value in zip(past["period"], past["total"], strict=True):
                return cls(years, view.year(last), True, view.year(base), value, int(last) - int(base))
            return cls(years, view.year(last), True, None, np.nan, 1)
        rows = view.forecast(model, scenario).rename(columns={"forecast": "total"})
        when, back = view.when(rows["period"].iloc[-1]), view.season - (len(rows) - 1) % view.season
        if back > len(view.values):
            return cls(rows, when, False, None, np.nan, 1)
        return cls(rows, when, False, view.when(view.periods[-back]), view.values[-back], 1)

    def last(self, column: str = "total") -> float:
        return float(self.rows[column].iloc[-1]) if column in self.rows else np.nan

    @property
    def growth(self) -> float:
        return average_growth(self.base_value, self.last(), self.steps)


def average_growth(first: float, last: float, years: int) -> float:
    """Compound, in per cent a year. It has no meaning from zero, or across it."""
    return float(100 * ((last / first) ** (1 / years) - 1)) if first > 0 and last >= 0 and years > 0 else np.nan


def title_of(contents: Contents, *, comparison: bool) -> tuple[str, str]:
    """And the line under it."""
    kind, topic = COMPARISON if comparison else FORECAST_REPORT, contents.topic
    if not contents.views:
        return TITLE.format(kind=kind, topic=topic) if topic else kind, ""
    lead = contents.lead
    stands_for_all = not contents.many or lead.name in contents.outlook.totals
    if not topic and stands_for_all and lead.name.lower() not in (*UNNAMED, "total", "all", "合计", "总计"):
        topic = contents.subject
    stem = joined([topic], "", "")
    title = TITLE.format(kind=kind, topic=Text(stem, zh=stem.zh.removesuffix("预测"))) if topic else kind
    ahead = lead.forecast()["period"].tolist()
    periods = PERIODS.format(ahead=from_to(lead, ahead), known=from_to(lead, lead.periods))
    return topic if ALREADY_A_TITLE.search(topic) else title, periods


def answer_sentence(source: Run | Contents) -> Text:
    """What, where, when, how much, the growth and the range. For a panel, of its total."""
    contents = contents_of(source)
    if not contents.views:
        return NOTHING
    lead, plan = contents.lead, contents.run.experiment.plan
    reach = Reach.of(lead)
    how = (plan.years if plan else "sum") if reach.yearly and lead.finer else ""
    value = contents.amount(reach.last(), yearly=reach.yearly)
    opening = REACHES.format(subject=contents.subject, how=HOW[how], value=value, when=reach.when)
    clauses = [IN_SCENARIO.format(scenario_name(main), opening) if (main := contents.run.main_scenario) else opening]
    if reach.base and np.isfinite(reach.growth):
        base = w.BRACKETED.format(reach.base, contents.amount(reach.base_value, yearly=reach.yearly))
        rate, direction = Number(abs(reach.growth), 1, percent=True), DOWN if reach.growth < 0 else UP
        change = LEVEL if abs(reach.growth) < 0.05 else AVERAGE if reach.steps > 1 else CHANGE
        clauses.append(change.format(direction=direction, rate=rate, base=base))
    clauses += [RANGE.format(level=level, span=span) for level, span in _range(contents, reach)]
    return joined([joined(clauses), Text(".", zh="。")], "", "")


def further_answers(contents: Contents) -> Text:
    """The other scenarios, the peak, and the year that is under way."""
    lead, reach = contents.lead, Reach.of(contents.lead)
    said = [ONE_OF_MANY.format(count=contents.run.summary.series)] * (contents.many and not contents.is_total(lead))
    said += [PLAIN_SUM] * isinstance(lead, Summed)
    if np.isfinite(reach.last("peak")):
        said.append(PEAK.format(when=reach.when, value=_peak(contents, reach)))
    ends = {name: Reach.of(lead, scenario=name).last() for name in contents.run.scenarios}
    if len(ends) > SCENARIOS_NAMED:
        span = _span(contents, min(ends.values()), max(ends.values()), reach.yearly)
        said.append(ALL_SCENARIOS.format(count=len(ends), span=span))
    elif len(ends) > 1:
        others = [
            SCENARIO_GIVES.format(scenario=scenario_name(name), value=contents.amount(end, yearly=reach.yearly))
            for name, end in list(ends.items())[1:]
        ]
        said.append(OTHER_SCENARIOS.format(joined(others, " and ")))
    plan, first = contents.run.experiment.plan, reach.rows.iloc[0]
    if reach.yearly and first["known"] > 0 and (not plan or plan.years == "sum"):
        known, value = (contents.amount(first[column], yearly=True) for column in ("known", "total"))
        said.append(SO_FAR.format(when=w.YEAR.format(first["period"]), known=known, value=value))
    return w.sentences(said)


def tiles_of(contents: Contents) -> Tiles:
    reach, unit = Reach.of(contents.lead), [contents.unit] * bool(contents.unit)
    base, last = (contents.amount(value, yearly=reach.yearly, unit=False) for value in (reach.base_value, reach.last()))
    tiles = [Tile(ACTUAL_FOR.format(reach.base), base, unit)] if reach.base else []
    tiles.append(Tile(FORECAST_FOR.format(reach.when), last, unit))
    if np.isfinite(reach.growth):
        label, rate = AVERAGE_GROWTH if reach.steps > 1 else GROWTH, str(Number(reach.growth, 1, percent=True))
        tiles.append(Tile(label, rate, [FROM_TO.format(reach.base, reach.when)]))
    if np.isfinite(peak := reach.last("peak")):
        digits = str(Number(peak, w.decimals_for([peak])))
        tiles.append(Tile(PEAK_FOR.format(reach.when), digits, [contents.outlook.peak_unit]))
    return Tiles(tiles)


def scenario_name(name: str) -> Text:
    said = THE_SCENARIO.format(name)
    return Text(said, zh=name) if name.endswith(("方案", "情景")) else said


def _peak(contents: Contents, reach: Reach) -> Text:
    peak = reach.last("peak")
    return w.with_unit(str(Number(peak, w.decimals_for([peak]))), contents.outlook.peak_unit)


def _range(contents: Contents, reach: Reach) -> list[tuple[float, Text]]:
    bounds = [(level, reach.last(f"lo_{level:g}"), reach.last(f"hi_{level:g}")) for level in levels_shown(contents.run)]
    return [(level, _span(contents, low, high, reach.yearly)) for level, low, high in bounds[:1] if np.isfinite(low)]


def _span(contents: Contents, low: float, high: float, yearly: bool) -> Text:
    return w.SPAN.format(low=contents.amount(low, yearly=yearly, unit=False), high=contents.amount(high, yearly=yearly))


def from_to(view: SeriesView, periods: list[str]) -> Text:
    first, last = view.when(periods[0]), view.when(periods[-1])
    if view.frequency == "annual":
        return last if first == last else FROM_TO.format(periods[0], last)
    return last if first == last else FROM_TO.format(first, last)
