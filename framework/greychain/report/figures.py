"""Figures for a notebook and for files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from greychain.basics.errors import ConfigError, FitError
from greychain.basics.text import joined
from greychain.evaluation.findings import Run
from greychain.report import wording as w
from greychain.report.contents import Contents
from greychain.report.forecasts import forecast_chart
from greychain.report.rendering import file_bytes, titled_figure, users_figure
from greychain.report.selection import SeriesView, first_series, rows_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg")


def forecast_figure(run: Run, *, series: str | None = None, model: str | None = None, lang: str = "en") -> Figure:
    """History, forecast and intervals: by default of the first series, by the best model that could forecast it."""
    w.checked_language(lang)
    if series is None:
        views = first_series(run, 1)
        series = views[0].name if views else str(run.parts[0].panel.names[0])
    view = SeriesView(run, str(series), rows_of(run, "forecast", [str(series)]))
    if model is None:
        model = next(iter(view.models or run.experiment.models))
    view.fit(model)  # an unknown name or a failed fit raises here, with its reason
    if model not in view.models:
        raise FitError(f"'{model}' could not forecast '{series}': the reason is in the result's failures")
    chart = forecast_chart(view, model)
    return users_figure(chart, lang, chart.title)


def figure_files(run: Run, lang: str, format: str) -> Iterator[tuple[str, bytes]]:
    """The report's charts as files. A name is a chart's kind and a count; users' names are in the titles only."""
    w.checked_language(lang)
    if format not in FORMATS:
        raise ConfigError(f"figures can be saved as png or svg, not {format!r}")
    contents = Contents(run)
    charts = [*contents.forecast_charts, *contents.comparison_charts, *contents.backtest_charts]
    titled = [(chart, chart.title) for chart in charts]
    for model, card in contents.cards.items():
        subject = f"{contents.views[0].name}, {model}" if run.summary.series > 1 else model
        titled += [(chart, joined([subject, chart.title], ": ", "：")) for chart in card.all_charts()]
    counts: Counter[str] = Counter()
    for chart, title in titled:
        counts[chart.kind] += 1
        figure = titled_figure(chart, lang, title, raster=format == "png")
        yield f"{chart.kind}_{counts[chart.kind]:02}.{format}", file_bytes(figure, format)
