"""Where a sketch's lines go. matplotlib would take a tenth of a second and ten kilobytes for each."""

from __future__ import annotations

from typing import Any

import numpy as np

from greychain.report.blocks import Number, Sketch
from greychain.report.canvas import tame_range
from greychain.report.wording import decimals_for

WIDTH, TOP, BOTTOM, LETTER = 360, 12, 138, 6.5  # in a box 160 high


def drawing_of(sketch: Sketch) -> dict[str, Any]:
    past, last = len(sketch.actual), sketch.actual[-1:]
    low, high = tame_range([*sketch.actual, *sketch.forecast], [sketch.low, sketch.high])
    levels, decimals = _round_levels(low, high)
    labels, end = [str(Number(level, decimals)) for level in levels], str(Number(sketch.forecast[-1], sketch.decimals))
    left, right = 8 + LETTER * max(map(len, labels)), WIDTH - 6 - LETTER * len(end)
    x = np.linspace(left, right, len(sketch.periods))

    def height(values: Any) -> Any:
        share = (np.asarray(values) - low) / (high - low) if high > low else np.zeros(len(values)) + 0.5
        return BOTTOM - np.clip(share, 0, 1) * (BOTTOM - TOP)

    def points(places: Any, values: Any) -> str:
        known = np.isfinite(values)
        return " ".join(f"{a:.0f},{b:.1f}" for a, b in zip(places[known], height(values)[known], strict=True))

    ahead = x[past - 1 :]
    names = [(left, "start", sketch.periods[0]), (right, "end", sketch.periods[-1])]
    clear = min(ahead[0] - left, right - ahead[0]) > 11 * len(sketch.periods[0])
    return {
        "left": round(left),
        "right": round(right),
        "end": (round(height(sketch.forecast)[-1]), end),
        "levels": list(zip(height(levels).round().astype(int), labels, strict=True)),
        "periods": [
            (round(at), *rest) for at, *rest in names + [(ahead[0], "middle", sketch.periods[past - 1])] * int(clear)
        ],
        "band": points(np.r_[ahead, ahead[::-1]], np.r_[last, sketch.high, np.r_[last, sketch.low][::-1]]),
        "actual": points(x[:past], np.asarray(sketch.actual)),
        "forecast": points(ahead, np.r_[last, sketch.forecast]),
    }


def _round_levels(low: float, high: float) -> tuple[Any, int]:
    """Two to five round numbers between these, and the decimals that they need."""
    if not high - low > 1e-9 * abs(high):
        return np.array([low]), decimals_for([abs(low)])
    power = int(np.floor(np.log10((high - low) / 5)))
    step = next(size for size in 10.0**power * np.array([1, 2, 5, 10]) if high - low < 5 * size)
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1), max(0, -int(np.floor(np.log10(step))))
