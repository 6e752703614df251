"""Charts of the forecasts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from greychain.basics.text import Text, joined
from greychain.report import wording as w
from greychain.report.answer import Reach
from greychain.report.blocks import Marked, Number, Sketch, Sketches, Table
from greychain.report.canvas import (
    BLUE,
    INK,
    MARKED_POINTS,
    MARKERS,
    MUTED,
    ORANGE,
    PALETTE,
    Canvas,
    Chart,
    frame,
    known_line,
    line,
    model_labels,
    tame_range,
)
from greychain.report.contents import Contents
from greychain.report.labels import label_base, label_ends, label_years
from greychain.report.selection import MODELS_DRAWN, SeriesView, levels_shown, models_in_order

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PAST_DRAWN, FUTURE_DRAWN, SKETCHED = 48, 400, 36
SHADES = ("#bfd7ef", "#dfebf8", "#edf4fb")

TITLE = Text("{series}: forecast by {model}", zh="{series}：{model} 的预测")
LEAD_TITLE = Text("{0}, actual and forecast", zh="{0}实际值与预测值")
FITTED = Text("Fitted", zh="拟合值")
RECENT = Text("The newest {shown:,} of {count:,} periods are drawn.", zh="共{count:,}期数据，图中为最近{shown:,}期。")
SOME_SCENARIOS = Text("The first {shown} of {count} scenarios are drawn.", zh="共{count}个方案，图中为前{shown}个。")
YEAR_TOTALS = Text("The figures at the top are for whole years.", zh="图上方数字为全年值。")
RIVALS = Text("Where the models agree and differ: {series}", zh="各模型预测对比：{series}")
NUMBERS = Text("Chart data", zh="图表数据")
OPEN_ONE = Text(
    "Open a series for its chart: actual in black, forecast in blue{0}.",
    zh="点击名称可查看该序列的图：黑线为实际值，蓝线为预测值{0}。",
)
EACH = Text("Each series", zh="各序列走势")
SHADED = Text(", and the {0:g}% range shaded", zh="，阴影为{0:g}%预测区间")


@dataclass(frozen=True)
class _Picture:
    """History, forecast, ranges and scenarios."""

    view: SeriesView
    model: str
    fitted: bool
    decimals: int

    @cached_property
    def future(self) -> pd.DataFrame:
        return self.view.forecast(self.model).head(FUTURE_DRAWN)

    @cached_property
    def paths(self) -> dict[str, Any]:
        """The main forecast, then the other scenarios."""
        names = self.view.run.scenarios[: len(PALETTE)]
        paths = {name: self.view.forecast(self.model, name)["forecast"][:FUTURE_DRAWN].to_numpy() for name in names}
        return paths if names else {w.FORECAST: self.future["forecast"].to_numpy()}

    @property
    def past(self) -> int:
        return min(len(self.view.values), max(PAST_DRAWN, 2 * len(self.future)))

    @cached_property
    def bands(self) -> dict[float, Any]:
        """Only the narrowest among scenarios, whose lines it would otherwise bury."""
        levels = levels_shown(self.view.run)[: 1 if len(self.paths) > 1 else None]
        bands = {level: self.future[[f"lo_{level:g}", f"hi_{level:g}"]].to_numpy().T for level in levels}
        return {level: ends for level, ends in bands.items() if np.isfinite(ends).any()}

    @cached_property
    def years(self) -> dict[str, float]:
        """The base year and the last one, where years are made of several periods."""
        reach = Reach.of(self.view, self.model)
        if not reach.yearly or not self.view.finer or len(self.future) == FUTURE_DRAWN:
            return {}
        ends = [self.view.past_years.tail(1), reach.rows.tail(1)]
        return {year: total for rows in ends for year, total in zip(rows["period"], rows["total"], strict=True)}

    def chart(self, title: str, *, wide: bool) -> Chart:
        cuts = [
            (RECENT, self.past, len(self.view.values)),
            (w.NEAREST, len(self.future), len(self.view.forecast(self.model))),
            (SOME_SCENARIOS, len(self.paths), len(self.view.run.scenarios)),
        ]
        said = [text.format(shown=shown, count=count) for text, shown, count in cuts if shown < count]
        caption = w.sentences([YEAR_TOTALS] * bool(self.years) + said)
        return Chart("forecast", title, self.draw, caption, 3.4 if wide else 2.9, wide)

    def draw(self, canvas: Canvas) -> None:
        view, past, ahead = self.view, self.past, self.future["period"].tolist()
        axes, entries = _history(canvas, view, past, ahead, view.outlook.unit)
        others = list(self.bands.values())
        if self.fitted:
            fitted = np.full(len(view.values), np.nan)
            fitted[view.points] = view.fit(self.model).fitted
            if np.isfinite(fitted[-past:]).any():
                entries.append((known_line(axes, fitted[-past:], BLUE, "", lw=1, ls=(0, (3, 2)), alpha=0.8), FITTED))
                others.append(fitted[-past:])
        for index, (name, path) in enumerate(self.paths.items()):
            style = {"lw": 1.3 if index else 2, "zorder": 2.5 - index / 100}
            entries.append((_onward(axes, view, past, path, PALETTE[index], MARKERS[index], **style), name))
        x = np.arange(past - 1, past + len(ahead))
        for index, (level, ends) in enumerate(self.bands.items()):
            low, high = (np.r_[view.values[-1], end] for end in ends)
            band = axes.fill_between(
                x, low, high, color=SHADES[index + (len(self.paths) > 1)], lw=0, zorder=0.4 - index / 10
            )
            entries.append((band, w.INTERVAL.format(level=level)))
        if "state_lo" in self.future and self.future["state_lo"].notna().any():
            others.append(states := self.future[["state_lo", "state_hi"]].to_numpy())
            axes.vlines(x[1:], *states.T, color=ORANGE, lw=1, zorder=1.9)
            caps = axes.plot(x[1:], states, "_", color=ORANGE, ms=7 if canvas.narrow else 11, mew=1.3, zorder=1.9)
            entries.append((caps[0], w.STATE_INTERVAL))
        core = np.concatenate([view.values[-past:], *self.paths.values()])
        reach = np.nanmax(np.abs(core))  # the narrowest range is always shown, as far as this
        ranged = [
            np.clip(ends, np.nanmin(core) - reach, np.nanmax(core) + reach).ravel() for ends in self.bands.values()
        ]
        frame(axes, *tame_range(np.concatenate([core, *ranged[:1]]), others), 0.24 if self.years else 0.12)
        canvas.legend(entries)
        if self.years:
            label_years(canvas, axes, [*view.periods[-past:], *ahead], self.years, w.decimals_for(self.years.values()))
            return
        base, last = (period if view.finer else view.when(period) for period in (view.periods[-1], ahead[-1]))
        label_base(canvas, axes, view.values[-past:], base, self.decimals, len(ahead))
        label_ends(canvas, axes, [path[-1] for path in self.paths.values()], last, self.decimals)

    def numbers(self, title: str, decimals: int) -> Table:
        """Each line ahead sets out from the last known value, so that it joins the history."""
        past, known = self.past, self.view.values
        lines = {w.ACTUAL: np.r_[known[-past:], np.full(len(self.future), np.nan)]}
        ahead = list(self.paths.items())
        for level, (low, high) in list(self.bands.items())[:1]:
            ahead += [(w.LOW.format(level), low), (w.HIGH.format(level), high)]
        columns = [*lines.values(), *(np.r_[np.full(past - 1, np.nan), known[-1], path] for _, path in ahead)]
        periods = [*self.view.periods[-past:], *self.future["period"]]
        rows = [
            [Marked(period), *(Number(v, decimals) for v in row)]
            for period, *row in zip(periods, *columns, strict=True)
        ]
        heads = [w.PERIOD, w.ACTUAL, *(name for name, _ in ahead)]
        return Table(heads, rows, title, unit=self.view.outlook.unit, sheet=NUMBERS)  # type: ignore[arg-type]


def forecast_chart(view: SeriesView, model: str, *, wide: bool = True) -> Chart:
    """With the model's fit, unless a plan has moved the forecast away from the model's own."""
    picture = _Picture(view, model, view.run.experiment.plan is None, w.decimals_for([view.size]))
    return picture.chart(TITLE.format(series=view.name, model=model), wide=wide)


def lead_chart(contents: Contents, *, fitted: bool = False) -> Chart:
    lead, title = contents.lead, LEAD_TITLE.format(contents.subject)
    picture = _Picture(lead, lead.models[0], fitted and lead is contents.views[0], contents.decimals)
    numbers = picture.numbers(title, contents.decimals)
    return replace(picture.chart(title, wide=True), numbers=numbers, bounds=2 * bool(picture.bands))


def rivals_chart(contents: Contents) -> Chart:
    view = contents.lead
    models = view.models[:MODELS_DRAWN]
    labels = model_labels(models, models_in_order(view.run))
    futures = [view.forecast(model).head(FUTURE_DRAWN) for model in models]
    past = min(len(view.values), max(4, len(futures[0]), min(view.season, PAST_DRAWN)))
    paths = [future["forecast"].to_numpy() for future in futures]
    low, high = tame_range(view.values[-past:], paths)

    def draw(canvas: Canvas) -> None:
        axes, entries = _history(canvas, view, past, futures[0]["period"].tolist(), contents.unit)
        for index, (model, path) in enumerate(zip(labels, paths, strict=True)):
            style = {"lw": 1.2 if index else 2.2, "zorder": 2.5 - index / 100}
            entries.append((_onward(axes, view, past, path, PALETTE[index], MARKERS[index], **style), model))
        frame(axes, low, high)
        canvas.legend(entries)

    if not any(low <= path.min() and path.max() <= high for path in paths):  # then none is the wild one
        low, high = tame_range(np.r_[view.values[-past:], paths[0]], paths)
    wild = [model for model, path in zip(models, paths, strict=True) if path.min() < low or path.max() > high]
    caption = w.sentences([w.first_models(len(models), len(view.models)), w.off_the_chart(wild)])
    return Chart("models", RIVALS.format(series=view.label), draw, caption, height=3.3)


def sketches_of(contents: Contents) -> Sketches:
    levels, sketches = levels_shown(contents.run)[:1], []
    for view in contents.views:
        future = view.forecast().head(SKETCHED)
        low, high = (future[f"{end}_{levels[0]:g}" if levels else "forecast"].tolist() for end in ("lo", "hi"))
        periods, actual = [*view.periods[-SKETCHED:], *future["period"]], view.values[-SKETCHED:].tolist()
        sketches.append(
            Sketch(view.name, periods, actual, future["forecast"].tolist(), low, high, w.decimals_for([view.size]))
        )
    return Sketches(sketches, EACH, OPEN_ONE.format(joined(SHADED.format(level) for level in levels)))


def _history(
    canvas: Canvas, view: SeriesView, past: int, future: list[str], unit: str
) -> tuple[Axes, list[tuple[Any, str]]]:
    [axes] = canvas.axes(y=unit)
    canvas.label_x(axes, [*view.periods[-past:], *future], past - (view.season == 1), view.season)
    axes.axvline(past - 1, color=MUTED, lw=0.6, ls=(0, (1, 3)))
    axes.margins(x=0.02)
    return axes, [(known_line(axes, view.values[-past:], INK, "o", zorder=3), w.ACTUAL)]


def _onward(axes: Axes, view: SeriesView, past: int, forecast: Any, colour: str, marker: str, **style: Any) -> Any:
    x, marker = np.arange(past - 1, past + len(forecast)), marker if past <= MARKED_POINTS or len(forecast) < 3 else ""
    return line(axes, x, np.r_[view.values[-1], forecast], colour, marker, markevery=slice(1, None), **style)
