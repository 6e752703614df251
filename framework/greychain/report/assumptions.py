"""What the forecast takes as given: drivers, scenarios, new loads, the peak's hours, holidays and weather."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from greychain.basics.text import Text, joined
from greychain.config.plan import PlanSpec, ScenarioSpec
from greychain.evaluation.trial import has_tag
from greychain.report import wording as w
from greychain.report.answer import average_growth
from greychain.report.blocks import Block, Bullets, Cell, Marked, Number, Table
from greychain.report.contents import VALUE, Contents
from greychain.report.selection import SERIES_LISTED, SeriesView

GOES_ON = Text(
    "The patterns in the past data go on, with no change of policy, prices or large customers but those stated here.",
    zh="历史数据反映的变化规律在预测期内延续；除本节所列事项外，不考虑政策、价格和大用户的重大变化。",
)
PATTERNS = Text("The patterns in the past data go on.", zh="历史数据反映的变化规律在预测期内延续。")
DRIVER_GIVEN = Text(
    "“{name}” follows the values in the data, from {first} in {start} to {last} in {end}{rate}.",
    zh="“{name}”按数据中给定的值计，由{start}的{first}变为{end}的{last}{rate}。",
)
A_YEAR = Text(", or {0} a year", zh="，年均增长{0}")
DRIVERS_IN_SCENARIOS = Text(
    "The forecast depends on {0}, as the scenarios set out.", zh="预测结果取决于{0}的变化，具体见各方案的设定。"
)
DRIVERS = Text("The forecast takes account of {0}.", zh="预测中考虑了{0}的影响。")
DRIVERS_IGNORED = Text("The model does not use {0}.", zh="所用模型未使用{0}。")
WEATHER = Text(
    "The weather ({0}) is normal in every future period for which none is given.",
    zh="未给定气象数据（{0}）的未来各期，按常年平均气象条件计。",
)
HOLIDAYS = Text("Holidays follow the calendar of {0}.", zh="节假日按{0}的日历计。")
COUNTRIES = {"CN": Text("China, where the Spring Festival moves from year to year", zh="中国（含逐年变动的春节）")}
HOURS_GIVEN = Text(
    "Peak load is a year's use divided by {0:,g} hours.",
    zh="最大负荷利用小时数取{0:,g}小时，最大负荷按年用电量除以该小时数计算。",
)
HOURS_FOUND = Text(
    "Peak load is a year's use divided by its hours, which come from the history of “{0}”.",
    zh="最大负荷按年用电量除以利用小时数计算，利用小时数根据“{0}”的历史数据推算。",
)

SCENARIOS, ASSUMES = Text("The scenarios", zh="方案设定"), Text("Assumption", zh="假设条件")
MAIN = Text("{0} (main)", zh="{0}（基本方案）")
GROWS = Text("{driver} grows {rates}", zh="{driver}增速：{rates}")
RATE, RATE_FROM = (
    Text("{rate:g}% a year", zh="每年{rate:g}%"),
    Text("{rate:g}% a year from {year}", zh="{year}年起每年{rate:g}%"),
)
PERCENTILE = Text(
    "Percentile {0:g} of the main scenario: the outcome is lower with a chance of {0:g}%",
    zh="取基本方案预测分布的{0:g}%分位数，即实际值低于该方案的可能性为{0:g}%",
)
AS_FORECAST = Text("The model's forecast as it stands", zh="直接采用模型的预测结果")

ADDITIONS, SHEET = Text("Known new and closing loads", zh="已知的新增和退出负荷"), Text("New loads", zh="新增负荷")
LOAD, WHERE, ALL = Text("Load", zh="名称"), Text("Added to", zh="计入"), Text("all", zh="全部")
AMOUNT, IN_SCENARIOS = Text("A year's use", zh="年电量"), Text("Scenarios", zh="适用方案")
FROM, UNTIL = Text("From", zh="起始时间"), Text("Until", zh="截止时间")
CLOSURES = Text("A negative amount is a load that closes.", zh="负值表示退出的负荷。")


def assumptions_of(contents: Contents) -> list[Block]:
    view, plan = contents.example, contents.run.experiment.plan or PlanSpec.parse({})
    panel, chain = view.panel, contents.run.experiment.models[view.models[0]]
    said = [PATTERNS if contents.measure is VALUE else GOES_ON, *_drivers(view, plan, has_tag(chain, "uses_drivers"))]
    if panel.weather:
        said.append((WEATHER if has_tag(chain, "uses_weather") else DRIVERS_IGNORED).format(w.listed(panel.weather)))
    if panel.holidays and view.season > 1:
        said.append(HOLIDAYS.format(COUNTRIES.get(panel.holidays, panel.holidays)))
    if peak := plan.peak:
        said.append(HOURS_GIVEN.format(peak.hours) if peak.hours else HOURS_FOUND.format(peak.series))
    blocks: list[Block] = [Bullets(said)]
    blocks += [_scenarios(plan.scenarios)] if plan.scenarios else []
    return [*blocks, _additions(contents, plan)] if len(contents.outlook.additions) else blocks


def _drivers(view: SeriesView, plan: PlanSpec, used: bool) -> list[Text]:
    drivers, now, future = view.panel.drivers, len(view.values) - 1, view.forecast()["period"].tolist()
    if not used:
        return [DRIVERS_IGNORED.format(w.listed(drivers))] if drivers else []
    in_scenarios = {name for scenario in list(plan.scenarios.values())[:1] for name in scenario.growth}
    said = [DRIVERS_IN_SCENARIOS.format(w.listed(sorted(in_scenarios)))] if in_scenarios else []
    for name, values in drivers.items():
        if name in in_scenarios:
            continue
        steps = min(len(values) - 1 - now, len(future))
        if steps < 1 or not np.isfinite(values[[now, now + steps]]).all():
            said.append(DRIVERS.format(name))
            continue
        first, last = values[[now, now + steps]]
        rate = Number(average_growth(first, last, steps), 1, percent=True)
        said.append(
            DRIVER_GIVEN.format(
                name=name,
                first=w.number(first),
                last=w.number(last),
                start=view.when(view.periods[-1]),
                end=view.when(future[steps - 1]),
                rate=A_YEAR.format(rate) if view.frequency == "annual" and not rate.missing else "",
            )
        )
    return said


def _scenarios(scenarios: Mapping[str, ScenarioSpec]) -> Table:
    rows = [
        [Marked(name if place else MAIN.format(name)), Marked(_scenario(scenario), "prose")]
        for place, (name, scenario) in enumerate(scenarios.items())
    ]
    return Table([w.SCENARIO, ASSUMES], rows, SCENARIOS, sheet=Text("Assumptions", zh=SCENARIOS.zh))


def _scenario(scenario: ScenarioSpec) -> Text:
    if scenario.percentile is not None:
        return PERCENTILE.format(scenario.percentile)
    said = []
    for driver, rates in scenario.growth.items():
        by_year = sorted(rates.items()) if isinstance(rates, dict) else [(None, rates)]
        parts = [(RATE_FROM if year else RATE).format(rate=rate, year=year) for year, rate in by_year]
        said.append(GROWS.format(driver=driver, rates=joined(parts)))
    return joined(said, "; ", "；") if said else AS_FORECAST


def _additions(contents: Contents, plan: PlanSpec) -> Table:
    """A row for each amount that a load comes to."""
    every = contents.outlook.additions
    steps = every.head(SERIES_LISTED)
    decimals = max(len(w.number(amount, 6).partition(".")[2]) for amount in steps["amount"])
    heads = [LOAD, *[WHERE] * contents.many, *[IN_SCENARIOS] * bool(plan.scenarios), FROM, UNTIL, AMOUNT]
    rows: list[list[Cell]] = []
    above = None
    for name, series, start, amount, end, scenarios in steps.to_numpy():
        about = [name or w.MISSING, *[series] * contents.many, *[w.listed(scenarios) or ALL] * bool(plan.scenarios)]
        same, above = bool(name) and [*about, end] == above, [*about, end]
        dates = [Marked(start, "period"), Marked("" if same else end or w.MISSING, "period")]
        rows.append([*(Marked("" if same else words) for words in about), *dates, Number(amount, decimals)])
    said = [CLOSURES] * bool(steps["amount"].min() < 0)
    said += [w.SOME.format(shown=len(steps), count=len(every))] * (len(steps) < len(every))
    return Table(heads, rows, ADDITIONS, w.sentences(said), unit=contents.unit, sheet=SHEET)
