"""Figures for a notebook and for files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from greychain.basics.errors import ConfigError, FitError
from greychain.basics.text import Text, joined
from greychain.evaluation.findings import Run
from greychain.planning.outlook import Outlook
from greychain.report import wording as w
from greychain.report.blocks import Outline, flattened
from greychain.report.canvas import Chart
from greychain.report.contents import Contents
from greychain.report.forecasts import forecast_chart
from greychain.report.outline import outline_of
from greychain.report.rendering import file_bytes, titled_figure, users_figure
from greychain.report.selection import SERIES_DRAWN, first_series, view_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg")

NO_FORECAST = Text(
    "'{model}' could not forecast '{series}': the reason is in the result's failures",
    zh="“{model}”无法预测“{series}”，原因见结果的 failures",
)
NO_FORMAT = Text("figures can be saved as png or svg, not {0!r}", zh="图只能保存为 png 或 svg，不能是 {0!r}")


def forecast_figure(run: Run, *, series: str | None = None, model: str | None = None, lang: str = "en") -> Figure:
    """History, forecast, intervals and scenarios: by default of the total or the first series, by its best model."""
    w.checked_language(lang)
    outlook = Outlook(run)
    if series is None:
        views = first_series(outlook, 1)
        series = views[0].name if views else str(run.parts[0].panel.names[0])
    view = view_of(outlook, str(series))
    if model is None:
        model = next(iter(view.models or run.experiment.models))
    if model not in view.models:
        view.fit(model)  # an unknown name or a failed fit raises here, with its reason
        raise FitError(NO_FORECAST.format(model=model, series=series))
    chart = forecast_chart(view, model)
    return users_figure(chart, lang, chart.title)


def figure_files(run: Run, lang: str, format: str) -> Iterator[tuple[str, bytes]]:
    contents = Contents(run)
    return files_of_figures(contents, outline_of(contents), lang, format)


def files_of_figures(contents: Contents, outline: Outline, lang: str, format: str) -> Iterator[tuple[str, bytes]]:
    """The report's charts. A file's name is a chart's kind and a count; users' names are in the titles only."""
    w.checked_language(lang)
    if format not in FORMATS:
        raise ConfigError(NO_FORMAT.format(format))
    drawn = contents.views[:SERIES_DRAWN]
    charts = [forecast_chart(view, view.models[0], wide=view is drawn[0]) for view in drawn]
    for block in flattened(outline.blocks):
        if isinstance(block, Chart) and block.kind != "forecast":
            charts.append(block)
        elif isinstance(block, Chart) and contents.lead is not drawn[0]:
            charts.append(replace(block, kind="sum"))
    titled = [(chart, chart.title) for chart in charts]
    for model, card in contents.cards.items():
        subject = joined([contents.example.name, model]) if contents.many else model
        titled += [(chart, joined([subject, chart.title], ": ", "：")) for chart in card.all_charts()]
    counts: Counter[str] = Counter()
    for chart, title in titled:
        counts[chart.kind] += 1
        figure = titled_figure(chart, lang, title, raster=format == "png")
        yield f"{chart.kind}_{counts[chart.kind]:02}.{format}", file_bytes(figure, format)
