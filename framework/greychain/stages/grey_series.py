"""What a grey model works on: the series, accumulated, with its background values."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array, Batch
from greychain.stages.history import History
from greychain.stages.stage import Stage

Background: TypeAlias = float | Array | Literal["exponential"]

MEAN = 0.5

TURNS = Text(
    "where the accumulated series turns, no exponential joins its points, so the background value is their mean",
    zh="累加序列转向之处无法用指数曲线连接，该处的背景值取两点的均值",
)
COUNTS_POINTS = Text(
    "`background: exponential` needs evenly spaced periods: give a weight from 0 to 1, or use `gaps: interpolate`",
    zh="`background: exponential` 要求时间等间隔：请改用 0 到 1 之间的权重，或使用 `gaps: interpolate`",
)


class Accumulation(Stage):
    """Turns a series into the smoother one that a grey model describes, and back."""

    kind = "accumulation"
    running_sum: ClassVar[bool] = False
    """True where X(k) - X(k-1) is x(k) itself. Otherwise a model's equation shows that step as ΔX(k)."""

    @abstractmethod
    def accumulate(self, series: History) -> Array:
        """X from `series.values`, in the same shape. X(1) = x(1), and X(k) uses no later value."""

    @abstractmethod
    def restore(self, accumulated: History) -> Array:
        """The inverse, on `accumulated.values`, which may run into the future."""


@dataclass(frozen=True, kw_only=True)
class GreySeries(Batch):
    """A history in the symbols of the grey literature. Time is the last axis."""

    history: History
    accumulation: Accumulation
    X: Array
    """The accumulated series, k = 1..n."""
    horizon: int = 0
    _background: Background = MEAN
    _backgrounds_read: list[Background] = field(default_factory=list)  # so that an option with no effect is found out

    @property
    def x(self) -> Array:
        """The series, k = 1..n."""
        return self.history.values

    @property
    def x1(self) -> Array:
        """x(1), shaped like a parameter."""
        x1: Array = self.x[:, :1] if self.x.ndim > 1 else self.x[0]
        return x1

    @property
    def dX(self) -> Array:
        """X(k) - X(k-1) for k = 2..n, which is x(k) under ordinary accumulation."""
        return self.X[..., 1:] - self.X[..., :-1]

    @property
    def ddX(self) -> Array:
        """The second differences for k = 2..n, with X(0) = 0: x(k) - x(k-1) under ordinary accumulation."""
        return np.diff(self.X, n=2, prepend=0.0)

    @property
    def z(self) -> Array:
        """The background values for k = 2..n: (X(k) + X(k-1)) / 2, unless the model's `background` says otherwise."""
        if self._background is MEAN:
            return (self.X[..., 1:] + self.X[..., :-1]) * MEAN
        return self.between(self.X, self._background)

    def between(self, X: Array, background: Background) -> Array:
        """The background values of any accumulated series, such as a driver: w X(k) + (1 - w) X(k-1) for k = 2..n."""
        self._backgrounds_read.append(background)
        w = _exponential_weight(self, X) if isinstance(background, str) else background
        return X[..., :-1] + w * (X[..., 1:] - X[..., :-1])

    @property
    def k(self) -> Array:
        """1, 2, ..., n in `design`; in `response` it runs on to the horizon. One axis."""
        return np.arange(1.0, self.history.length + self.horizon + 1)

    @property
    def D(self) -> dict[str, Array]:
        """Each driver, accumulated like the series, as long as `k`."""
        drivers = self.history.drivers(self.horizon).items()
        if self.x.ndim == 1:
            one = History.of(self.x[None], season=self.history.season)
            return {name: self.accumulation.accumulate(one.with_values(d[None]))[0] for name, d in drivers}
        return {name: self.accumulation.accumulate(self.history.with_values(d)) for name, d in drivers}


def _exponential_weight(s: GreySeries, X: Array) -> Array:
    """1/L - 1/(exp(L) - 1), with L = ln(x(k) / x(k-1)): the weight that integrates an exponential plus a constant."""
    s.reject(s.history.uneven, COUNTS_POINTS)
    x = np.diff(X, prepend=0.0)
    ratio = x[..., 1:] / x[..., :-1]
    s.note(ratio < 0, TURNS)
    L = np.log(np.where(ratio >= 0, ratio, 1.0))
    return np.where(np.abs(L) < 0.01, MEAN - L / 12 + L * L * L / 720, 1 / L - 1 / np.expm1(L))
