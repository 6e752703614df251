"""The figures written on a forecast chart, placed clear of its lines and of each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from greychain.report import wording as w
from greychain.report.blocks import Number
from greychain.report.canvas import INK, MUTED, PALETTE, SIZE, Canvas
from greychain.stages.batch import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LINE = 12.5  # points
AROUND_AXES = 0.95  # inches of a figure's height that its axes do not get, at most


def label_base(canvas: Canvas, axes: Axes, known: Array, when: str, decimals: int, ahead: int) -> None:
    """Left of the last known value, and above or below all of the history that the label reaches over."""
    text = f"{canvas.say(when)}\n{Number(known[-1], decimals)}"
    share = 0.085 * max(map(len, text.split("\n"))) / (canvas.figure.get_figwidth() - 1.5)
    reach = int(np.ceil(share * (len(known) + ahead)))
    under = known[-1 - reach :]
    low, high = axes.get_ylim()
    room = 2.4 * LINE * _per_point(canvas, axes)
    nearer_above = np.nanmax(under) - known[-1] <= known[-1] - np.nanmin(under)
    above = nearer_above or np.nanmin(under) - room < low
    height = np.nanmax(under) if above else np.nanmin(under)
    axes.set_ylim(low, max(high, height + 1.2 * room * above))
    _write(
        axes,
        text,
        (len(known) - 1, height),
        (-3, 5 if above else -5),
        INK,
        ha="right" if reach < len(known) else "left",
        va="bottom" if above else "top",
    )


def label_ends(canvas: Canvas, axes: Axes, ends: Sequence[float], when: str, decimals: int) -> None:
    """Right of where the lines end, pushed apart where they would touch, under the period's name."""
    per_point = _per_point(canvas, axes)
    order = np.argsort(ends)
    steps = LINE * per_point * np.arange(len(ends))
    wanted = np.asarray(ends)[order] - steps
    heights = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2 + steps
    right = axes.get_xlim()[1]
    for index, height in zip(order, heights, strict=True):
        _write(axes, str(Number(ends[index], decimals)), (right, height), (1, 0), PALETTE[index], va="center")
    _write(axes, canvas.say(when), (right, heights[-1]), (1, LINE), MUTED, va="center")


def label_years(canvas: Canvas, axes: Axes, periods: Sequence[str], years: Mapping[str, float], decimals: int) -> None:
    """A bracket over each of these years' periods, with the year's figure."""
    for index, (year, total) in enumerate(years.items()):
        places = [place for place, period in enumerate(periods) if period.startswith(f"{year}-")]
        if places:
            colour, across = PALETTE[0] if index == len(years) - 1 else INK, axes.get_xaxis_transform()
            axes.plot(
                np.repeat([places[0], places[-1]], 2), [0.86, 0.88, 0.88, 0.86], color=colour, lw=0.8, transform=across
            )
            text = f"{canvas.say(w.YEAR.format(year))}\n{Number(total, decimals)}"
            _write(
                axes, text, (float(np.mean(places)), 0.88), (0, 2), colour, xycoords=across, ha="center", va="bottom"
            )


def _per_point(canvas: Canvas, axes: Axes) -> float:
    low, high = axes.get_ylim()
    return float(high - low) / (72 * (min(canvas.figure.get_figheight(), 3.4) - AROUND_AXES))


def _write(
    axes: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], colour: str, **style: Any
) -> None:
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}
    axes.annotate(
        text,
        at,
        offset,
        textcoords="offset points",
        color=colour,
        size=SIZE,
        annotation_clip=False,
        bbox=backing,
        **style,
    )
