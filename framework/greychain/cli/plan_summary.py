"""A plan at the terminal: the leading series' years in each scenario, the other series' years, and the tracking."""

from __future__ import annotations

import pandas as pd

from greychain.basics.text import Text, in_language, joined
from greychain.cli.console import say, show_table
from greychain.evaluation.findings import Run
from greychain.planning.outlook import Outlook

MOST_SERIES = 12
MOST_YEARS = 10
MOST_ROWS = 60

YEARS = Text("Years of {series} by {model}", zh="{series} 的年度结果（模型 {model}）")
GROWTH_UNIT, PEAK_UNIT = Text("growth in %", zh="增长率：%"), Text("peak in {}", zh="最大负荷：{}")
BASE_YEAR = Text("{} (actual)", zh="{}（实际）")
BY_SERIES = Text("Years of each series by {model}", zh="各序列的年度结果（模型 {model}）")
SCENARIO = Text("scenario {}", zh="方案 {}")
FIRST_SERIES = Text("first {} of {:,} series", zh="只列出前 {} 个，共 {:,} 个")
FIRST_YEARS = Text("first {} of {:,} years", zh="只列出前 {} 年，共 {:,} 年")
FIRST_ROWS = Text("first {} of {:,} rows", zh="只列出前 {} 行，共 {:,} 行")
TRACKING = Text("{series} against the previous forecast", zh="{series} 与上次预测的对比")
DIFFERENCE = Text("change_%", zh="较上次%")


def show_plan(run: Run, series: str, model: str, unit: list[Text]) -> None:
    outlook = Outlook(run)
    if len(years := outlook.years(series, model)):
        base = outlook.history(series).tail(1)
        base = base.assign(period=[in_language(BASE_YEAR.format(year)) for year in base["period"]])
        table = pd.concat([part.dropna(axis=1, how="all") for part in (base, years) if len(part)])
        columns = [name for name in years.columns[2:] if name in table and (name != "known" or years[name].any())]
        peak = [PEAK_UNIT.format(outlook.peak_unit)] if outlook.peak_unit and "peak" in table else []
        _show(table[columns], [YEARS.format(series=series, model=model), *unit, GROWTH_UNIT, *peak])
    if run.summary.series > 1:
        _show_by_series(run, outlook.series(MOST_SERIES), model, unit)
    if len(rows := run.tracking[(run.tracking["series"] == series) & (run.tracking["model"] == model)]):
        now = rows["actual"].fillna(rows["forecast"])
        table = rows.drop(columns=["series", "model"])
        table[in_language(DIFFERENCE)] = 100 * (now / rows["previous"].where(rows["previous"] > 0) - 1)
        _show(table.dropna(axis=1, how="all"), [TRACKING.format(series=series), *unit])


def _show_by_series(run: Run, names: list[str], model: str, unit: list[Text]) -> None:
    years = run.years[run.years["series"].isin(names) & (run.years["model"] == model)]
    main = years[years["scenario"] == run.main_scenario] if run.scenarios else years
    if len(main):
        table = main.pivot(index="series", columns="period", values="total").reindex(names)
        table = table[sorted(table.columns, key=int)]
        title = [BY_SERIES.format(model=model), *map(SCENARIO.format, run.scenarios[:1]), *unit]
        title += [FIRST_SERIES.format(len(names), run.summary.series)] * (run.summary.series > len(names))
        title += [FIRST_YEARS.format(MOST_YEARS, table.shape[1])] * (table.shape[1] > MOST_YEARS)
        _show(table.iloc[:, :MOST_YEARS].reset_index(), title)


def _show(table: pd.DataFrame, title: list[Text]) -> None:
    cut = [FIRST_ROWS.format(MOST_ROWS, len(table))] * (len(table) > MOST_ROWS)
    show_table(table.head(MOST_ROWS), joined([*title, *cut]))
    say()
