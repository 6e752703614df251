"""A study's figures. Each model has its own marker and dashes, so that they can be told apart in grey."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from greychain.basics.text import Text
from greychain.report import wording as w
from greychain.report.canvas import SIZE, Canvas, Chart, frame, tame_range
from greychain.report.paper.study import Study
from greychain.report.paper.tables import APE, PARTS

COLOURS = ("#0b559f", "#c2490a", "#14704f", "#7d3c98", "#6b6b6b")  # all dark enough to print
MARKERS = "s^Dvx*P<>hd"
DASHES = ((5, 2), (1, 1.2), (6, 1.5, 1, 1.5), (2.5, 2.5), (9, 2), (5, 1.2, 1, 1.2, 1, 1.2))
MOST_MARKERS = 60

IN_UNIT = Text("{series} ({unit})", zh="{series}（{unit}）")
YEAR = Text("Year", zh="年份")
OFF_SCALE = Text("{model} (runs off the scale)", zh="{model}（超出坐标范围）")


def charts(study: Study) -> Iterator[Chart]:
    series, unit = study.series, study.panel.unit
    named = not unit or re.search(rf"[(（\[/_]\s*{re.escape(unit)}\s*[)）\]]?$", series)
    quantity = series if named else IN_UNIT.format(series=series, unit=unit)
    for kind, column, label in (("fit", "value", quantity), ("errors", "ape", APE)):
        yield Chart(kind, "", partial(_draw, study, column, label), height=3.9)


def _draw(study: Study, column: str, label: str, canvas: Canvas) -> None:
    calendar = study.panel.calendar(0)
    [axes] = canvas.axes(x=YEAR if calendar.frequency == "annual" else w.PERIOD, y=label)
    # Points stand at their true distances, even where gaps were kept.
    every = calendar.labels(study.panel.starts[0] + np.arange(study.panel.lengths[0]))
    x = np.flatnonzero(np.isin(every, study.points["period"].tolist()))
    curves, actual = [study.column(model, column) for model in study.models], study.points["actual"].to_numpy()
    low, high = tame_range(actual if column == "value" else [0, 100], curves)
    wild = [bool(((curve < low) | (curve > high)).any()) for curve in curves]
    if column == "ape":
        high = (
            np.nanmax([0, *(np.fmax.reduce(curve) for curve, off in zip(curves, wild, strict=True) if not off)]) or high
        )

    marks: dict[str, Any] = {"markevery": -(-len(x) // MOST_MARKERS), "ms": 4, "lw": 1.1}
    entries: list[tuple[Any, str]] = []
    if column == "value":
        entries.append((axes.plot(x, actual, "o-", color="black", zorder=1.9, **marks)[0], w.ACTUAL))
    for index, (curve, name) in enumerate(zip(curves, study.models, strict=True)):
        colour, marker, dashes = (styles[index % len(styles)] for styles in (COLOURS, MARKERS, DASHES))
        [drawn] = axes.plot(x, curve, color=colour, marker=marker, dashes=dashes, mfc="none", mew=0.8, **marks)
        entries.append((drawn, OFF_SCALE.format(model=name) if wild[index] else name))

    split = (x[study.split - 1] + x[study.split]) / 2
    axes.axvline(split, color="black", lw=0.8)
    for part, side, shift in (("fit", "right", -4), ("test", "left", 4)):
        place: dict[str, Any] = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
        axes.annotate(canvas.say(PARTS[part]), (split, 1), (shift, 3), ha=side, va="bottom", size=SIZE, **place)
    frame(axes, low, high)
    canvas.label_x(axes, every, season=calendar.season)
    canvas.legend(entries)
    axes.grid(False)
    axes.spines[:].set(visible=True, color="black", lw=0.8)
    axes.tick_params(color="black", labelcolor="black", direction="in", length=3)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_color("black")
