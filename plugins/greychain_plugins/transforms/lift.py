from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc


class Lift(gc.Transform):
    """Raises a series that has zeros or negative values far above zero, and leaves a positive series as it is.

    y(k) = x(k) + `height` max |x|. Growth in per cent means nothing for such a series, and that far from zero a grey
    model's curve is close to a straight line. `shift` also moves a positive series that changes fast.
    """

    name = "lift"
    detail_words = {"by": "平移量"}

    height: float = Field(10.0, ge=2, le=1e4, description="How far it is raised, in multiples of its largest value.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        said = gc.Text(
            "The series has zeros or negative values, so it was raised first.", zh="序列含零或负值，先整体平移再建模。"
        )
        return said if details.get("by") else ""

    def transform(self, history: gc.History) -> gc.Transformed:
        x = history.values
        positive = (x > history.tolerance).all(axis=1, keepdims=True)
        if positive.all():
            return gc.Transformed.unchanged(history, {"by": 0.0})
        c = np.where(positive, 0.0, self.height * np.abs(x).max(axis=1, keepdims=True))
        return gc.Transformed(x + c, lambda path: path - c, {"by": c[:, 0]})
