"""The forecasts as tables: the years across and the base year first, then any months or other periods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from greychain.basics.text import Text, joined
from greychain.evaluation.findings import Run
from greychain.report import wording as w
from greychain.report.answer import average_growth, scenario_name
from greychain.report.blocks import Cell, Marked, Number, Table
from greychain.report.contents import Contents, contents_of
from greychain.report.selection import MODELS_LISTED, PERIODS_LISTED, levels_shown, models_in_order
from greychain.report.year_table import NAME, STATE_BOUNDS, Line, by_year

SCENARIOS_IN_FULL = 6
PERIODS_ACROSS = 24

BY_YEAR, BY_SCENARIO = Text("Forecast by year", zh="分年度预测结果"), Text("The scenarios compared", zh="各方案对比")
BY_MODEL = Text("The models' forecasts side by side", zh="各模型预测结果对比")
IN_SCENARIO, OF_SERIES = Text("{0}, in {1}", zh="{0}（{1}）"), Text("{0}: {1}", zh="{0}（{1}）")
SHEETS = Text("Plan", zh="预测表"), Text("Scenarios", zh="方案对比"), Text("Models", zh="模型对比")
SCENARIO_SHEET = Text("Scenario {0}", zh="方案{0}")
ROUNDED = Text("Rounding may keep the parts from adding up exactly.", zh="因四舍五入，分项之和与合计可能略有出入。")
APART = Text(
    "The total is forecast by itself, so the parts need not add up to it.",
    zh="总量与分项分别预测，分项之和不一定等于总量。",
)
SOME_SERIES = Text(
    "Listed here: the first {shown:,} that have a forecast, of {count:,} series.",
    zh="共{count:,}个序列，此处列出有预测结果的前{shown:,}个。",
)
DATA_END = Text("data to {0}", zh="数据截至{0}")
STAND_INS = Text(
    "A model named under a series stands in for the leading one, which could not forecast it.",
    zh="序列名下注有模型的，表示首选模型无法预测该序列，改用所注模型。",
)
BY_PERIOD = {
    "monthly": Text("Forecast by month", zh="分月预测结果"),
    "quarterly": Text("Forecast by quarter", zh="分季度预测结果"),
}
PERIODS, PARTS = Text("Forecast by period", zh="各期预测结果"), Text("each series", zh="各序列")
PERIOD_SHEETS = Text("Periods", zh="分期预测"), Text("Periods by series", zh="各序列分期预测")
ON_LAST_YEAR = Text("On the year before", zh="同比增长")


def plan_tables(source: Run | Contents) -> list[Table]:
    """The years, the scenarios and the periods: whichever of them the run has."""
    contents = contents_of(source)
    if not contents.views:
        return []
    lead, scenarios, tables = contents.lead, contents.run.scenarios, []
    if len(lead.years()):
        tables.append(replace(_series_by_year(contents, contents.run.main_scenario), sheet=SHEETS[0]))
        if len(scenarios) > 1:
            lines: list[Line] = [(Marked(name), lead, "", name) for name in scenarios]
            table = by_year(contents, w.SCENARIO, lines)
            tables.append(replace(table, title=_of_lead(contents, BY_SCENARIO), sheet=SHEETS[1]))
    if lead.finer or not tables:
        tables.append(period_table(contents))
        tables += [_series_by_period(contents)] if contents.many else []
    return tables


def other_scenario_tables(contents: Contents) -> list[Table]:
    """A panel's parts in the scenarios after the main one."""
    names = contents.run.scenarios[1:SCENARIOS_IN_FULL] if contents.many and len(contents.lead.years()) else ()
    return [
        replace(_series_by_year(contents, name), sheet=SCENARIO_SHEET.format(place))
        for place, name in enumerate(names, start=2)
    ]


def models_table(contents: Contents) -> Table:
    """A row for each model's forecast of the leading series."""
    lead = contents.lead
    lines: list[Line] = [(Marked(model), lead, model, None) for model in lead.models[:MODELS_LISTED]]
    yearly = len(lead.years()) > 0
    table = by_year(contents, w.MODEL, lines, brief=True) if yearly else _by_period(contents, w.MODEL, lines)
    caption = w.first_models(len(lines), len(lead.models))
    return replace(table, title=_of_lead(contents, BY_MODEL), caption=caption, sheet=SHEETS[2], best=0)


def period_table(contents: Contents, most: int = PERIODS_LISTED) -> Table:
    """The leading series, with a row a period."""
    lead, scenarios = contents.lead, contents.run.scenarios[:SCENARIOS_IN_FULL]
    future, decimals = lead.forecast(), contents.decimals
    columns: dict[str, list[Cell]] = {w.PERIOD: [Marked(period, "period") for period in future["period"][:most]]}

    def add(
        head: str, values: Sequence[float] | pd.Series[float], places: int = decimals, *, percent: bool = False
    ) -> None:
        if np.isfinite(values).any():
            columns[head] = [Number(value, places, percent) for value in list(values)[:most]]

    add(w.BRACKETED.format(w.FORECAST, scenarios[0]) if scenarios else w.FORECAST, future["forecast"])
    if lead.frequency in BY_PERIOD and len(lead.values) >= lead.season > 1:
        before = np.r_[lead.values[-lead.season :], future["forecast"]]
        add(
            ON_LAST_YEAR,
            [average_growth(*pair, 1) for pair in zip(before, future["forecast"], strict=False)],
            1,
            percent=True,
        )
    for level in levels_shown(lead.run)[: 1 if len(scenarios) > 1 else None]:
        add(w.LOW.format(level), future[f"lo_{level:g}"])
        add(w.HIGH.format(level), future[f"hi_{level:g}"])
    for column, head in STATE_BOUNDS.items() if "state_lo" in future else ():
        add(head, future[column])
    for name in scenarios[1:]:
        add(w.BRACKETED.format(w.FORECAST, name), lead.forecast(scenario=name)["forecast"])
    caption = w.NEAREST.format(shown=most, count=len(future)) if len(future) > most else ""
    title = _of_lead(contents, BY_PERIOD.get(lead.frequency, PERIODS))
    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), rows, title, caption, unit=contents.unit, sheet=PERIOD_SHEETS[0])


def _series_by_year(contents: Contents, scenario: str | None) -> Table:
    table = by_year(contents, NAME, _series_lines(contents, scenario), ranges=scenario == contents.run.main_scenario)
    if not contents.many:  # the title has its name
        table = replace(table, heads=table.heads[1:], rows=[row[1:] for row in table.rows], strong=[0])
    title = IN_SCENARIO.format(BY_YEAR, scenario_name(scenario)) if scenario else BY_YEAR
    return replace(table, title=title, caption=w.sentences([table.caption, *_about_series(contents)]))


def _series_by_period(contents: Contents) -> Table:
    table = _by_period(contents, NAME, _series_lines(contents, None))
    title = OF_SERIES.format(BY_PERIOD.get(contents.lead.frequency, PERIODS), PARTS)
    caption = w.sentences([table.caption, *_about_series(contents)])
    strong = [row for row, view in enumerate(contents.shown) if contents.is_total(view)]
    return replace(table, title=title, caption=caption, strong=strong, sheet=PERIOD_SHEETS[1])


def _series_lines(contents: Contents, scenario: str | None) -> list[Line]:
    """Under a name goes whatever sets its row apart from the headings."""
    lines: list[Line] = []
    for view in contents.shown:
        apart = [view.models[0]] * (view.models[0] != models_in_order(contents.run)[0])
        apart += [DATA_END.format(view.periods[-1])] * (view.periods[-1] != contents.lead.periods[-1])
        lines.append((Marked(view.label, aside=joined(apart)), view, "", scenario))
    return lines


def _about_series(contents: Contents) -> list[str]:
    if not contents.many:
        return []
    plan, count, views = contents.run.experiment.plan, contents.run.summary.series, contents.views
    said = {
        SOME_SERIES.format(shown=len(views), count=count): len(views) < count,
        STAND_INS: any(view.models[0] != models_in_order(contents.run)[0] for view in views),
        ROUNDED if plan and plan.hierarchy else APART: bool(contents.outlook.totals),
    }
    return [text for text, holds in said.items() if holds]


def _of_lead(contents: Contents, title: str) -> str:
    return OF_SERIES.format(title, contents.lead.label) if contents.many else title


def _by_period(contents: Contents, head: str, lines: list[Line]) -> Table:
    """The periods across. A series that ends at another time has its own periods named under its numbers."""
    lead, count = contents.lead, len(contents.lead.forecast())
    ahead = lead.forecast()["period"].tolist()[:PERIODS_ACROSS]
    rows: list[list[Cell]] = []
    for name, view, model, scenario in lines:
        future = view.forecast(model, scenario).head(len(ahead))
        own = zip(future["forecast"], future["period"], ahead, strict=False)
        cells: list[Cell] = [
            Number(value, contents.decimals)
            if period == shared
            else Marked(str(Number(value, contents.decimals)), "dated", period)
            for value, period, shared in own
        ]
        rows.append([name, *cells, *[Number(None)] * (len(ahead) - len(cells))])
    caption = w.NEAREST.format(shown=len(ahead), count=count) if len(ahead) < count else ""
    return Table([head, *ahead], rows, caption=caption, unit=contents.unit)
