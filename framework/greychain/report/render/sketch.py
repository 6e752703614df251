"""Where a sketch's lines go. matplotlib would take a tenth of a second and ten kilobytes for each."""

from __future__ import annotations

from typing import Any

import numpy as np

from greychain.report.blocks import Number, Sketch
from greychain.report.canvas import tame_range

RIGHT, TOP, BOTTOM = 352, 14, 138  # in a box of 360 by 160


def drawing_of(sketch: Sketch) -> dict[str, Any]:
    past, last = len(sketch.actual), sketch.actual[-1:]
    low, high = tame_range([*sketch.actual, *sketch.forecast], [sketch.low, sketch.high])
    levels = np.linspace(low, high, 3 if high > low else 1)
    labels = [str(Number(level, sketch.decimals)) for level in levels]
    left = 8 + 6.5 * max(map(len, labels))
    x = np.linspace(left, RIGHT, len(sketch.periods))

    def height(values: Any) -> Any:
        share = (np.asarray(values) - low) / (high - low) if high > low else np.zeros(len(values)) + 0.5
        return BOTTOM - np.clip(share, 0, 1) * (BOTTOM - TOP)

    def points(places: Any, values: Any) -> str:
        known = np.isfinite(values)
        return " ".join(f"{a:.0f},{b:.1f}" for a, b in zip(places[known], height(values)[known], strict=True))

    ahead = x[past - 1 :]
    names = [(left, "start", sketch.periods[0]), (RIGHT, "end", sketch.periods[-1])]
    clear = min(ahead[0] - left, RIGHT - ahead[0]) > 11 * len(sketch.periods[0])
    return {
        "left": round(left),
        "right": RIGHT,
        "levels": list(zip(height(levels).round().astype(int), labels, strict=True)),
        "periods": [
            (round(at), *rest) for at, *rest in names + [(ahead[0], "middle", sketch.periods[past - 1])] * int(clear)
        ],
        "band": points(np.r_[ahead, ahead[::-1]], np.r_[last, sketch.high, np.r_[last, sketch.low][::-1]]),
        "actual": points(x[:past], np.asarray(sketch.actual)),
        "forecast": points(ahead, np.r_[last, sketch.forecast]),
    }
