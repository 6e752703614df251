"""What a chart is, and the house style that all are drawn in."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from greychain.basics.text import in_language
from greychain.report.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from greychain.report.blocks import Table

INK, MUTED, RULE, BLUE, ORANGE = "#1c2733", "#5b6876", "#e3e8ee", "#1763b0", "#d9730d"
PALETTE = (BLUE, ORANGE, "#1a936f", "#9c4f9f", "#b8960c", "#7a8896")
MARKERS = "osD^vP"
LABEL_WIDTH = 20
OPTION_KEY = re.compile(r"(?<=[\[ ])[\w.]+=")
MARKED_POINTS = 40

FRAME, SIZE = "#aab4bf", 9
WILD = 3  # times the size of what matters in a chart; a line or a bar beyond that runs off it


@dataclass(frozen=True)
class Chart:
    kind: str
    """Our own word for it, which names its file."""
    title: str
    draw: Callable[[Canvas], None]
    caption: str = ""
    height: float = 2.7
    """In inches."""
    wide: bool = False
    numbers: Table | None = None
    """The lines that it draws, a column each, for a workbook's own chart."""
    bounds: int = 0
    """How many of those, at the end, are the bounds of a range."""


@dataclass(frozen=True)
class Canvas:
    figure: Figure
    lang: str

    @property
    def narrow(self) -> bool:
        return self.figure.get_figwidth() < 6

    @property
    def line_width(self) -> int:
        """About how many letters fit across."""
        return int(15 * (self.figure.get_figwidth() - 0.4))

    def say(self, text: str, width: int = 200) -> str:
        """On one line, without control characters (which XML forbids), and shortened in the middle to `width`."""
        words = "".join(letter if letter.isprintable() else " " for letter in in_language(text, self.lang))
        kept = width * len(words) // max(columns_of(words), 1)
        return words if kept >= len(words) else f"{words[: kept // 2]}…{words[1 - (kept + 1) // 2 :]}"

    def axes(self, rows: int = 1, *, x: str = "", y: str = "") -> list[Axes]:
        """Stacked axes that share their x axis. They are styled here, since all threads share matplotlib's settings."""
        every: list[Axes] = list(self.figure.subplots(rows, squeeze=False, sharex=True)[:, 0])
        for axes in every:
            axes.set(axisbelow=True, facecolor="white")
            axes.grid(False)
            axes.grid(True, axis="y", color=RULE, lw=0.8, ls="-")
            axes.spines[["left", "right", "top"]].set_visible(False)
            axes.spines["bottom"].set(color=FRAME, lw=0.8)
            axes.tick_params(color=FRAME, labelcolor=MUTED, labelsize=SIZE)
            axes.tick_params(axis="y", length=0)
            axes.yaxis.set_major_formatter(partial(_tick_number, axes))
            axes.locator_params(axis="y", nbins=6 if rows == 1 else 2, steps=[1, 2, 2.5, 5, 10])
            axes.set_ylabel(self.say(y, 36), color=MUTED, size=SIZE)
        every[-1].set_xlabel(self.say(x), color=MUTED, size=SIZE)
        return every

    def label_x(self, axes: Axes, labels: Sequence[str], anchor: int = 0, season: int = 1) -> None:
        """Label x = 0, 1, 2, ... as densely as fits, always at `anchor`, and in step with the season."""
        room = max(2, int((self.figure.get_figwidth() - 0.7) / (0.085 * max(map(len, labels)) + 0.16)))
        rounds = [size * 10**power for power in range(7) for size in (1, 2, 5)]
        steps = [size for size in range(1, min(season, 13)) if season % size == 0] + [season * size for size in rounds]
        step = next(size for size in steps if len(labels) <= size * room)
        places = range(anchor % step, len(labels), step)
        axes.set_xticks(places, [labels[place] for place in places])

    def legend(self, entries: Sequence[tuple[Any, str]]) -> None:
        labels = [self.say(label, self.line_width) for _, label in entries]
        across = max(1, int(self.figure.get_figwidth() / (0.068 * max(map(columns_of, labels)) + 0.42)))
        rows = -(-len(labels) // across)
        self.figure.set_figheight(self.figure.get_figheight() + 0.19 * max(0, rows - 4))
        legend = self.figure.legend(
            [handle for handle, _ in entries],
            ["label"] * len(labels),  # matplotlib would drop a label that starts with an underscore
            loc="outside lower center",
            ncols=-(-len(labels) // rows),
            columnspacing=1.2,
            handlelength=1.6,
            handletextpad=0.5,
            frameon=False,
            fontsize=SIZE,
            labelcolor=INK,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)


def line(axes: Axes, x: Any, y: Any, colour: str, marker: str = "o", **style: Any) -> Any:
    """Markers show where the values are, until there are too many to tell apart."""
    marked = marker if len(x) <= MARKED_POINTS else ""
    style = {"lw": 1.6, "ms": 3.6, **style}
    return axes.plot(x, np.asarray(y, dtype=float), color=colour, marker=marked, **style)[0]


def known_line(axes: Axes, values: Any, colour: str, marker: str, **style: Any) -> Any:
    """Values at x = 0, 1, 2, ..., joined across any gaps."""
    known = np.flatnonzero(np.isfinite(values))
    return line(axes, known, values[known], colour, marker, **style)


def model_labels(names: Sequence[str], order: Sequence[str]) -> list[str]:
    """Long names, such as a grid's, lose their option keys and gain their place in `order`, which tells them apart."""
    if max(map(columns_of, names)) <= LABEL_WIDTH:
        return list(names)
    return [f"{order.index(name) + 1}. {OPTION_KEY.sub('', name)}" for name in names]


def tame_range(core: Any, others: Sequence[Any]) -> tuple[float, float]:
    """The least and the most of `core`, and of those `others` that would not flatten it."""
    low, high = float(np.nanmin(core)), float(np.nanmax(core))
    room = WILD * max(high - low, 0.05 * max(abs(low), abs(high)))
    near = [part for part in map(np.asarray, others) if not ((part < low - room) | (part > high + room)).any()]
    every = np.concatenate([[low, high], *map(np.ravel, near)])
    return float(np.nanmin(every)), float(np.nanmax(every))


def frame(axes: Axes, low: float, high: float, above: float = 0.08) -> None:
    span = high - low or abs(high) / 10 or 1
    axes.set_ylim(low - 0.08 * span, high + above * span)


def _tick_number(axes: Axes, value: float, _: Any) -> str:
    """With as many decimals as any of its fellows."""
    text = number(value, 10)
    fellows = [number(tick, 10) for tick in axes.yaxis.get_majorticklocs().round(12)]
    if "×" in text or any("×" in fellow for fellow in fellows):
        return text
    return f"{value:z,.{max(len(fellow.partition('.')[2]) for fellow in [text, *fellows])}f}"


def columns_of(text: str) -> int:
    """Its width in ordinary letters, roughly."""
    return round(sum(2 if c >= "\u2e80" else 1.7 if c in "mwMW" else 1.3 if c.isupper() else 1 for c in text))
