"""Liu Sifeng's relational degrees. They compare shapes, so they serve factor analysis and cannot rank forecasts."""

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.metrics.grey_degree import scaled


def _degree(comparison: gc.Comparison, scale: str) -> gc.Array:
    def area(values: gc.Array) -> gc.Array:
        rise = values - values[..., :1]
        total: gc.Array = rise.sum(axis=-1) - rise[..., -1] / 2
        return total

    sx, sy = area(scaled(comparison.actual, scale)), area(scaled(comparison.forecasts, scale))
    size = 1 + np.abs(sx) + np.abs(sy)
    degree: gc.Array = size / (size + np.abs(sx - sy))
    return degree


class AbsoluteDegree(gc.Metric):
    """The absolute relational degree: how alike two series' rises from their first values are.

    With s the trapezoid area under v(k) - v(1), it is (1 + |sx| + |sy|) / (1 + |sx| + |sy| + |sx - sy|).
    """

    name = "absolute_degree"
    higher_is_better = True
    ignores_level = True

    def score(self, comparison: gc.Comparison) -> gc.Array:
        return _degree(comparison, "none")


class RelativeDegree(AbsoluteDegree):
    """The relative relational degree: the absolute degree of the series divided by their first values."""

    name = "relative_degree"

    def score(self, comparison: gc.Comparison) -> gc.Array:
        return _degree(comparison, "initial")


class SyntheticDegree(AbsoluteDegree):
    """The synthetic relational degree: theta times the absolute degree, and the rest the relative."""

    name = "synthetic_degree"

    theta: float = Field(0.5, ge=0, le=1, description="The absolute degree's share.")

    def score(self, comparison: gc.Comparison) -> gc.Array:
        return self.theta * _degree(comparison, "none") + (1 - self.theta) * _degree(comparison, "initial")
