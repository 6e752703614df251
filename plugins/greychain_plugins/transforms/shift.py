from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc

INSIDE = 1 - 1e-9  # the band is open, so aim just within it


class Shift(gc.Transform):
    """Adds a constant, so that a grey model can take negative, zero or fast-changing values.

    y(k) = x(k) + c. With `by: auto`, c is the least amount, zero or more, that passes the level-ratio test: every
    y(k-1) / y(k) lies between exp(-2 / (n+1)) and exp(2 / (n+1)). That band narrows as n grows, so a long series gets
    a large shift, under which GM(1,1) is close to a straight line. A constant below zero is shifted to its mirror
    image, and a series of zeros is left alone.
    """

    name = "shift"
    detail_words = {"by": "平移量"}

    by: float | Literal["auto"] = Field(
        "auto", description="The amount to add, in the data's unit. `auto` is the least that passes the test."
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        said = gc.Text("The series was shifted to suit a grey model.", zh="先将序列整体平移，以满足灰色模型的要求。")
        return said if details.get("by") else ""

    def transform(self, history: gc.History) -> gc.Transformed:
        c = _least_shift(history) if self.by == "auto" else np.full((len(history), 1), self.by)
        return gc.Transformed(history.values + c, lambda path: path - c, {"by": c[:, 0]})


def _least_shift(history: gc.History) -> gc.Array:
    x = history.values
    growth = np.expm1(2 / (history.length + 1)) * INSIDE
    # Two neighbours pass when their gap is at most `growth` times the lower one, shifted.
    needed = np.abs(np.diff(x)) / growth - np.minimum(x[:, 1:], x[:, :-1])
    constant = np.ptp(x, axis=1, keepdims=True) <= history.tolerance
    return np.where(constant, np.abs(x[:, :1]) - x[:, :1], needed.max(axis=1, keepdims=True, initial=0.0))
