"""Charts of a stage's details. They are chosen by the keys and shapes found, so any stage can have them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from greychain.basics.text import Text, joined
from greychain.report import wording as w
from greychain.report.canvas import BLUE, INK, MUTED, ORANGE, Canvas, Chart, line
from greychain.stages.batch import Array

Found: TypeAlias = Iterator[tuple[Chart, tuple[str, ...]]]
"""Each chart, with the keys that it shows in full."""

ITEMS_LISTED = 24
POINTS_DRAWN = 400
MATRICES_DRAWN = 4
BANDS_DRAWN = 8
STATES_DRAWN = 30
STATES_NUMBERED = 8

STATES = Text("Residuals and their Markov states", zh="残差及其马尔可夫状态")
STATES_CAPTION = Text("Each band is a state, numbered at the right.", zh="每个色带为一个状态，编号见右侧。")
TRANSITIONS = Text("{lag}-step transition probabilities", zh="{lag} 步状态转移概率")
MORE_LAGS = Text("The first {shown} of {count} lags are drawn.", zh="共 {count} 阶，此处为前 {shown} 阶。")
FROM, TO = Text("From state", zh="起始状态"), Text("To state", zh="转入状态")
ELBOW = Text("Choosing the number of states", zh="状态数的选择（肘部曲线）")
STATE_COUNT, LOSS, CHOSEN = Text("States", zh="状态数"), Text("Loss", zh="损失"), Text("Chosen", zh="选定")
BANDS = Text("The series in bands", zh="序列的频带分解")
BANDS_CAPTION = Text(
    "The bands add up to the series. Each has its own scale.", zh="各频带之和等于原序列，纵轴刻度各不相同。"
)
MORE_BANDS = Text("The first {shown} of {count} bands are drawn.", zh="共 {count} 个频带，此处为前 {shown} 个。")
CORRELATIONS = {
    "acf": Text("Autocorrelation (ACF)", zh="自相关函数（ACF）"),
    "pacf": Text("Partial autocorrelation (PACF)", zh="偏自相关函数（PACF）"),
}
LAG = Text("Lag", zh="滞后阶数")
DIFFERENCED = Text("After differencing (d = {d}).", zh="按 {d} 阶差分后的序列计算。")
NOISE = Text(
    "Bars inside the band, ±1.96/√{points}, may be chance.", zh="落在 ±1.96/√{points} 色带内的值可能只是偶然。"
)
NEWEST = Text("The last {shown} of {count:,} values are drawn.", zh="共 {count:,} 个值，图中为最后 {shown} 个。")


def numbers(value: Any, dimensions: int) -> Array | None:
    """The value as an array, if it is a full block of numbers with that many axes."""
    cells = np.array(value, dtype=object) if isinstance(value, list) else np.empty(0)
    if cells.ndim != dimensions or not all(cell is None or type(cell) in (int, float) for cell in cells.flat):
        return None
    array = cells.astype(float)
    return array if np.isfinite(array).any() else None


def charts_of(details: Mapping[str, Any], periods: Sequence[str]) -> Found:
    """`periods` are those of the points that the stage was fitted to."""
    yield from _states(details, periods)
    yield from _transitions(details)
    yield from _elbow(details)
    yield from _bands(details, periods)
    yield from _correlations(details, len(periods))


def vector_chart(title: str, values: Array) -> Chart:
    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes()
        shown = values[-POINTS_DRAWN:]
        line(axes, range(len(shown)), shown, BLUE)
        canvas.label_x(axes, _counted(len(values))[-POINTS_DRAWN:])

    return Chart("values", title, draw, _newest(len(values)), height=2.0)


def _states(details: Mapping[str, Any], periods: Sequence[str]) -> Found:
    residuals, edges = numbers(details.get("residuals"), 1), numbers(details.get("edges"), 1)
    if residuals is None or edges is None or not (1 < len(edges) <= STATES_DRAWN + 1 and np.isfinite(edges).all()):
        return

    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(y=w.term("residuals"))
        axes.grid(False)
        for state in range(len(edges) - 1):
            axes.axhspan(edges[state], edges[state + 1], color=("#d9e7f6", "#f0f5fb")[state % 2], lw=0)
            if edges[state + 1] - edges[state] > 0.04 * np.ptp(edges):
                middle, place = edges[state : state + 2].mean(), axes.get_yaxis_transform()
                axes.text(1.015, middle, str(state + 1), transform=place, va="center", color=BLUE)
        axes.axhline(0, color=MUTED, lw=0.6)
        _along_time(canvas, axes, residuals, periods, INK)

    caption = joined([STATES_CAPTION, _newest(len(residuals))], " ", "")
    listed = len(residuals) <= ITEMS_LISTED  # a short run of states is worth reading as well
    yield Chart("states", STATES, draw, caption), ("residuals",) if listed else ("residuals", "states")


def _transitions(details: Mapping[str, Any]) -> Found:
    key = "transition_matrices" if "transition_matrices" in details else "transition_matrix"
    matrices = numbers([details.get(key)] if key == "transition_matrix" else details[key], 3)
    if matrices is None or max(matrices.shape[1:]) > STATES_DRAWN:
        return
    for lag, matrix in enumerate(matrices[:MATRICES_DRAWN], start=1):
        caption = MORE_LAGS.format(shown=lag, count=len(matrices)) if lag == MATRICES_DRAWN < len(matrices) else ""
        yield Chart("transitions", TRANSITIONS.format(lag=lag), _heat_map(matrix), caption), (key,)


def _heat_map(matrix: Array) -> Callable[[Canvas], None]:
    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(x=TO, y=FROM)
        rows, columns = (np.arange(size) for size in matrix.shape)
        axes.pcolormesh(columns, rows, matrix, cmap="Blues", vmin=0, vmax=1, edgecolors="white", lw=1)
        canvas.label_x(axes, _counted(len(columns)))
        step = 1 + len(rows) // 12
        axes.set_yticks(rows[::step], _counted(len(rows))[::step])
        axes.invert_yaxis()
        axes.grid(False)
        axes.spines["bottom"].set_visible(False)
        axes.tick_params(length=0)
        for (row, column), share in np.ndenumerate(matrix) if max(matrix.shape) <= STATES_NUMBERED else ():
            colour = "white" if share > 0.55 else INK if share else MUTED
            axes.text(column, row, w.amount(share, 100) if share else "0", ha="center", va="center", color=colour)

    return draw


def _elbow(details: Mapping[str, Any]) -> Found:
    loss, chosen = numbers(details.get("loss"), 1), details.get("states")
    if loss is None or type(chosen) is not int or not 1 <= chosen <= len(loss) <= POINTS_DRAWN:
        return

    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(x=STATE_COUNT, y=LOSS)
        line(axes, range(len(loss)), loss, BLUE)
        canvas.label_x(axes, _counted(len(loss)), chosen - 1)
        point = (chosen - 1, loss[chosen - 1])
        axes.plot(*point, "o", ms=10, mfc="none", mec=ORANGE, mew=1.8)
        axes.annotate(canvas.say(CHOSEN), point, (7, 9), textcoords="offset points", color=ORANGE)

    yield Chart("elbow", ELBOW, draw), ("loss",)


def _bands(details: Mapping[str, Any], periods: Sequence[str]) -> Found:
    given = details.get("bands")
    if not isinstance(given, Mapping) or not given:
        return
    bands = [(name, values) for name, band in given.items() if (values := numbers(band, 1)) is not None]
    if len(bands) < len(given) or len({len(values) for _, values in bands}) > 1:
        return
    shown = bands[:BANDS_DRAWN]

    def draw(canvas: Canvas) -> None:
        for axes, (name, values) in zip(canvas.axes(len(shown)), shown, strict=True):
            _along_time(canvas, axes, values, periods, BLUE, marker="")
            axes.set_ylabel(canvas.say(name, 10), color=INK)
        canvas.figure.align_ylabels()

    more = MORE_BANDS.format(shown=len(shown), count=len(bands)) if len(bands) > len(shown) else ""
    caption = joined([BANDS_CAPTION, more, _newest(len(bands[0][1]))], " ", "")
    yield Chart("bands", BANDS, draw, caption, height=0.5 + 0.75 * len(shown), wide=True), ("bands",)


def _correlations(details: Mapping[str, Any], points: int) -> Found:
    order = numbers(details.get("order"), 1)
    d = int(np.nan_to_num(order[1])) if order is not None and len(order) == 3 else 0
    points -= d
    caption = joined([*[DIFFERENCED.format(d=d)] * (d > 0), NOISE.format(points=points)], " ", "")
    for key, title in CORRELATIONS.items():
        if (values := numbers(details.get(key), 1)) is not None and points > 0:
            from_lag_one = values[1:] if values[0] == 1 and len(values) > 1 else values
            yield (
                Chart(key, title, _stems(from_lag_one[:POINTS_DRAWN], points), caption, 2.3),
                (key,),
            )


def _stems(values: Array, points: int) -> Callable[[Canvas], None]:
    def draw(canvas: Canvas) -> None:
        [axes] = canvas.axes(x=LAG)
        axes.axhspan(-1.96 / np.sqrt(points), 1.96 / np.sqrt(points), color="#e6eff9", lw=0, zorder=0)
        axes.axhline(0, color=MUTED, lw=0.6)
        axes.bar(range(len(values)), values, 0.4, color=BLUE)
        axes.set_ylim(-1.05, 1.05)
        canvas.label_x(axes, _counted(len(values)))

    return draw


def _along_time(
    canvas: Canvas, axes: Any, values: Array, periods: Sequence[str], colour: str, marker: str = "o"
) -> None:
    """A stage's values end at the newest point."""
    shown = values[-POINTS_DRAWN:]
    line(axes, range(len(shown)), shown, colour, marker, lw=1.2)
    canvas.label_x(axes, (periods if len(values) <= len(periods) else _counted(len(values)))[-len(shown) :])


def _counted(count: int) -> list[str]:
    return [str(place) for place in range(1, count + 1)]


def _newest(count: int) -> str:
    return NEWEST.format(shown=POINTS_DRAWN, count=count) if count > POINTS_DRAWN else ""
