from typing import Self

import numpy as np
from pydantic import Field, model_validator

import greychain as gc

NOT_NESTED = gc.Text(
    "`inner` ({inner:g}) must be less than `outer` ({outer:g})", zh="`inner`（{inner:g}）必须小于 `outer`（{outer:g}）"
)


class MeanSigma(gc.Partitioner):
    """Three states, low, usual and high, by the mean and the standard deviation.

    The edges are mean + (-outer, -inner, inner, outer) sd, where sd divides by the number of values (Li et al., 2016).
    An outer edge widens to cover a value beyond it.
    """

    name = "mean_sigma"
    detail_words = {"mean": "均值", "sd": "标准差"}

    inner: float = Field(0.6, gt=0, description="Where the middle state ends, in standard deviations.")
    outer: float = Field(1.9, gt=0, le=100, description="Where the outer states end.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.inner >= self.outer:
            raise ValueError(NOT_NESTED.format(inner=self.inner, outer=self.outer))
        return self

    def partition(self, series: gc.History) -> gc.States:
        mean = np.einsum("st->s", series.values) / series.length
        gaps = series.values - mean[:, None]
        sd = np.sqrt(np.einsum("st,st->s", gaps, gaps) / series.length)
        edges = mean[:, None] + np.outer(sd, [-self.outer, -self.inner, self.inner, self.outer])
        return gc.States.from_edges(series, edges, {"mean": mean, "sd": sd})
