"""Charts and tables of the forecasts."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from greychain.basics.text import Text, joined
from greychain.report import wording as w
from greychain.report.blocks import Marked, Table
from greychain.report.canvas import (
    BLUE,
    INK,
    MARKERS,
    MUTED,
    ORANGE,
    PALETTE,
    Canvas,
    Chart,
    known_line,
    line,
    model_labels,
)
from greychain.report.selection import MODELS_DRAWN, PERIODS_LISTED, SeriesView, levels_shown, models_in_order

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PAST_DRAWN, FUTURE_DRAWN = 72, 400

TITLE = Text("{series}: forecast by {model}", zh="{series}：{model} 的预测")
FITTED = Text("Fitted", zh="拟合值")
RECENT = Text(
    "The newest {shown:,} of {count:,} periods are drawn.", zh="共 {count:,} 期数据，图中为最近 {shown:,} 期。"
)
NEAREST = Text("The first {shown:,} of {count:,} steps are shown.", zh="共预测 {count:,} 期，此处为前 {shown:,} 期。")
RIVALS = Text("Where the models agree and differ: {series}", zh="各模型预测对比：{series}")
FIRST_MODELS = Text("The first {shown} of {count:,} models.", zh="共 {count:,} 个模型，此处为前 {shown} 个。")


def forecast_chart(view: SeriesView, model: str, *, wide: bool = True) -> Chart:
    """History, fit, forecast and intervals."""
    whole = view.forecast(model)
    future = whole.head(FUTURE_DRAWN)
    past = min(len(view.values), max(PAST_DRAWN, 2 * len(future)))

    def draw(canvas: Canvas) -> None:
        axes, entries = _history(canvas, view, past, future["period"].tolist())
        fitted = np.full(len(view.values), np.nan)
        fitted[view.points] = view.fit(model).fitted
        if np.isfinite(fitted[-past:]).any():
            entries.append((known_line(axes, fitted[-past:], BLUE, "", lw=1, ls=(0, (3, 2)), alpha=0.8), FITTED))
        entries.append((_onward(axes, view, past, future["forecast"], BLUE, "o", lw=2), w.FORECAST))
        x, levels = np.arange(past - 1, past + len(future)), levels_shown(view.run)
        for index, level in enumerate(levels):
            low, high = (np.r_[view.values[-1], future[f"{end}_{level:g}"]] for end in ("lo", "hi"))
            if np.isfinite(high - low)[1:].any():
                shade = ("#b4d0ec", "#d9e7f6", "#e9f1fa")[index]
                band = axes.fill_between(x, low, high, color=shade, lw=0, zorder=0.4 - index / 10)
                entries.append((band, w.INTERVAL.format(level=level)))
        if _has(future, "state_lo"):
            ends = future[["state_lo", "state_hi"]].to_numpy()
            axes.vlines(x[1:], *ends.T, color=ORANGE, lw=1, zorder=1.9)
            caps = axes.plot(x[1:], ends, "_", color=ORANGE, ms=7 if canvas.narrow else 11, mew=1.3, zorder=1.9)
            entries.append((caps[0], w.STATE_INTERVAL))
        canvas.legend(entries)

    cuts = [(RECENT, past, len(view.values)), (NEAREST, len(future), len(whole))]
    caption = joined([text.format(shown=shown, count=count) for text, shown, count in cuts if shown < count], " ", "")
    return Chart("forecast", TITLE.format(series=view.name, model=model), draw, caption, 3.5 if wide else 2.9, wide)


def rivals_chart(view: SeriesView) -> Chart:
    models = view.models[:MODELS_DRAWN]
    labels = model_labels(models, models_in_order(view.run))
    futures = [view.forecast(model).head(FUTURE_DRAWN) for model in models]
    past = min(len(view.values), max(4, len(futures[0]), min(view.season, PAST_DRAWN)))

    def draw(canvas: Canvas) -> None:
        axes, entries = _history(canvas, view, past, futures[0]["period"].tolist())
        for index, (model, future) in enumerate(zip(labels, futures, strict=True)):
            style = {"lw": 1.2 if index else 2.2, "zorder": 2.5 - index / 100}
            entries.append(
                (_onward(axes, view, past, future["forecast"], PALETTE[index], MARKERS[index], **style), model)
            )
        canvas.legend(entries)

    caption = first_models(len(models), len(view.models))
    return Chart("models", RIVALS.format(series=view.name), draw, caption, height=3.3)


def first_models(shown: int, count: int) -> str:
    return FIRST_MODELS.format(shown=shown, count=count) if shown < count else ""


def _history(canvas: Canvas, view: SeriesView, past: int, future: list[str]) -> tuple[Axes, list[tuple[Any, str]]]:
    [axes] = canvas.axes()
    canvas.label_x(axes, [*view.periods[-past:], *future], past, view.season)
    axes.axvline(past - 1, color=MUTED, lw=0.6, ls=(0, (1, 3)))
    axes.margins(x=0.02)
    return axes, [(known_line(axes, view.values[-past:], INK, "o", zorder=3), w.ACTUAL)]


def _onward(axes: Axes, view: SeriesView, past: int, forecast: Any, colour: str, marker: str, **style: Any) -> Any:
    x = np.arange(past - 1, past + len(forecast))
    return line(axes, x, np.r_[view.values[-1], forecast], colour, marker, markevery=slice(1, None), **style)


def forecast_table(view: SeriesView, model: str, most: int = PERIODS_LISTED) -> Table:
    future = view.forecast(model)
    spans = {w.INTERVAL.format(level=level): (f"lo_{level:g}", f"hi_{level:g}") for level in levels_shown(view.run)}
    spans[w.STATE_INTERVAL] = ("state_lo", "state_hi")
    spans = {head: ends for head, ends in spans.items() if _has(future, ends[0])}
    rows: list[list[str | Marked]] = [
        [
            Marked(row["period"], "period"),
            Marked(w.amount(row["forecast"], view.size), "strong"),
            *(span(row[low], row[high], view.size) for low, high in spans.values()),
        ]
        for _, row in future.head(most).iterrows()
    ]
    caption = NEAREST.format(shown=most, count=len(future)) if len(future) > most else ""
    return Table([w.PERIOD, w.FORECAST, *spans], rows, caption=caption)


def span(low: float, high: float, like: float) -> str:
    return w.MISSING if pd.isna(low) else w.SPAN.format(low=w.amount(low, like), high=w.amount(high, like))


def _has(table: pd.DataFrame, column: str) -> bool:
    return column in table and bool(table[column].notna().any())
