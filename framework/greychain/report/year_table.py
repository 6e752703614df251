"""A table with the years across, the base year first, and a group of rows for each series, scenario or model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from greychain.basics.text import Text
from greychain.report import wording as w
from greychain.report.answer import GROWTH, average_growth
from greychain.report.blocks import Cell, Marked, Number, Table
from greychain.report.contents import Contents
from greychain.report.selection import PERIODS_LISTED, SeriesView, levels_shown
from greychain.stages.batch import Array

EVERY_LINE = ("total", "added", "growth", "peak", "hours")

NAME, MEASURE = Text("Series", zh="项目"), Text("Measure", zh="指标")
KNOWN = Text("Actual\n{0}", zh="{0}\n实际")
AHEAD = Text("{0}", zh="{0}\n预测")
YEARLY_GROWTH = Text("Average\nyearly growth", zh="年均增长率")
PEAK, HOURS = Text("Peak", zh="最大负荷"), Text("Hours", zh="利用小时数")
ADDED = Text("Incl. new loads", zh="其中：新增负荷")
YEAR_IS = {
    "mean": Text("A year's figure is the mean of its periods.", zh="年度值为年内各期的平均值。"),
    "max": Text("A year's figure is the largest of its periods.", zh="年度值为年内各期的最大值。"),
}
PARTLY_KNOWN = Text("{0} is partly known and partly forecast.", zh="{0}年为已发生的实际值与其余各期预测值之和。")
STATE_BOUNDS = {
    "state_lo": Text("Markov state, low", zh="状态区间下限"),
    "state_hi": Text("Markov state, high", zh="状态区间上限"),
}

Line = tuple[Marked, SeriesView, str, str | None]
"""A name for some rows, and the series, model and scenario that they show."""


def by_year(contents: Contents, head: str, lines: list[Line], *, ranges: bool = False, brief: bool = False) -> Table:
    """`ranges` are for the first line only, since the parts' would not add up to it. `brief` gives a line one row."""
    base, future = contents.lead.past_years["period"].tolist()[-1:], contents.lead.years()
    years = base + future["period"].tolist()[:PERIODS_LISTED]
    span = int(years[-1]) - int(years[0])
    found = [_year_rows(view, model, scenario, years) for _, view, model, scenario in lines]
    measures = _measures(contents, w.decimals_for(np.nanmax(one["peak"]) for one in found if "peak" in one))
    rows: list[list[Cell]] = []
    strong = []
    for index, ((name, view, _, _), one) in enumerate(zip(lines, found, strict=True)):
        strong += [len(rows)] * (head is NAME and contents.is_total(view))
        for column, label, decimals in measures[:1] if brief else measures:
            if column in one and (column in EVERY_LINE or (ranges and index == 0)):
                rate = Number(average_growth(one[column][0], one[column][-1], span), 1, percent=True)
                names = [name if column == "total" else Marked(""), *[Marked(label, "period")] * (not brief)]
                numbers = [Number(value, decimals, percent=column == "growth") for value in one[column]]
                average: list[Cell] = [rate if column in ("total", "peak") and not rate.missing else ""]
                rows.append([*names, *numbers, *average * (span > 1)])
    dates = [(KNOWN if year in base else AHEAD).format(contents.lead.year(year)) for year in years]
    heads = [head, *[MEASURE] * (not brief), *dates, *[YEARLY_GROWTH] * (span > 1)]
    return Table(heads, rows, caption=_about_years(contents), strong=strong, unit=contents.unit)


def _measures(contents: Contents, peak_decimals: int) -> list[tuple[str, str, int]]:
    """Each row's column in the data, its label and its decimals."""
    amounts: dict[str, str] = {}
    for level in levels_shown(contents.run)[: 1 if contents.many else None]:
        amounts |= {f"lo_{level:g}": w.LOW.format(level), f"hi_{level:g}": w.HIGH.format(level)}
    decimals, unit = contents.year_decimals, contents.outlook.peak_unit
    return [
        ("total", contents.measure, decimals),
        ("added", ADDED, decimals),
        ("growth", GROWTH, 1),
        *((column, label, decimals) for column, label in (*amounts.items(), *STATE_BOUNDS.items())),
        ("peak", w.BRACKETED.format(PEAK, unit) if unit else PEAK, peak_decimals),
        ("hours", HOURS, 0),
    ]


def _about_years(contents: Contents) -> Text:
    future, plan = contents.lead.years(), contents.run.experiment.plan
    if plan and plan.years != "sum" and contents.lead.finer:
        said = [YEAR_IS[plan.years]]
    else:
        said = [PARTLY_KNOWN.format(year) for year in future["period"][future["known"] > 0]]
    return w.sentences(
        said + [w.NEAREST.format(shown=PERIODS_LISTED, count=len(future))] * (len(future) > PERIODS_LISTED)
    )


def _year_rows(view: SeriesView, model: str, scenario: str | None, years: list[str]) -> dict[str, Array]:
    """Each measure that the series has, for these years, known or forecast."""
    found: dict[str, dict[Hashable, float]] = defaultdict(dict)
    periods, plan = view.forecast(model, scenario), view.run.experiment.plan
    states = [periods[["period", *STATE_BOUNDS]]] if "state_lo" in periods and not view.finer else []
    for table in (view.past_years, view.years(model, scenario), *states):
        for column in table.columns.drop(["series", "model", "scenario", "period"], errors="ignore"):
            found[column].update(zip(table["period"].tolist(), table[column].tolist(), strict=True))
    if "added" in periods and periods["added"].any() and plan and plan.years == "sum":
        found["added"] = periods["added"].groupby(periods["period"].str.partition("-")[0]).sum().to_dict()
    rows = {column: np.array([values.get(year, np.nan) for year in years]) for column, values in found.items()}
    return {column: values for column, values in rows.items() if column == "total" or np.isfinite(values).any()}
