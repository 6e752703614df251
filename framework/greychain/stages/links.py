"""The kinds that a chain holds directly: transforms, base models and correctors."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

from greychain.stages.batch import Array, Batch, Index
from greychain.stages.fit import Details, Fit
from greychain.stages.history import History
from greychain.stages.stage import Stage


class Link(Stage):
    """The tags that a transform, a base model or a corrector may set."""

    seasonal: ClassVar[bool] = False
    """It can follow a seasonal pattern, so seasonal data needs no warning."""
    uses_drivers: ClassVar[bool] = False
    """It reads `history.drivers(...)` or `history.given_drivers(...)`."""
    forecasts_drivers: ClassVar[bool] = False
    """It reads only `given_drivers`, and makes do where their future is not given."""
    uses_weather: ClassVar[bool] = False
    """It reads `history.weather(...)`."""

    def error_profile(self, history: History, horizon: int) -> Array | float:
        """How much wider than usual the intervals should be at each step: (series, horizon), about 1 on average."""
        return 1.0


@dataclass(frozen=True)
class Transformed:
    values: Array
    """Shape (series, time)."""
    undo: Callable[[Array], Array]
    """Takes a path that starts at the history's first point and may run past its last: (series, time + horizon)."""
    details: Details = field(default_factory=dict)

    @classmethod
    def unchanged(cls, history: History, details: Details | None = None) -> Self:
        """For a transform that has nothing to do here. The chain then spends nothing on it."""
        return cls(history.values, as_it_is, details or {})


def as_it_is(path: Array) -> Array:
    return path


class Transform(Link):
    """Changes the series before the base model sees it, and undoes that on the fit and the forecast."""

    kind = "transform"
    undone: ClassVar[bool] = True
    """False for a buffer operator, whose effect is meant to stay."""

    @abstractmethod
    def transform(self, history: History) -> Transformed: ...


class Model(Link):
    """Fits the series and extrapolates it."""

    kind = "base"
    uneven: ClassVar[bool] = False
    """It follows `history.times(...)`, or leaves that to its chains. Other models refuse uneven time points."""

    @abstractmethod
    def fit(self, history: History) -> Fit: ...


@dataclass(frozen=True, kw_only=True)
class Baseline(Batch):
    """What a corrector corrects. The arrays cover the whole history; their first `skip` columns mean nothing."""

    history: History
    fitted: Array
    """The base model's values with every earlier correction."""
    base_fitted: Array
    """The base model's values alone."""
    skip: int
    predict: Callable[[int], Array]
    """The forecast with every earlier correction."""
    level: Array
    """Shape (series, 1): where that forecast sets out from, at the newest point."""
    state_interval: Callable[[int], tuple[Array, Array]] | None = None
    """The ends of that forecast's Markov state, if it has one."""

    @property
    def residuals(self) -> Array:
        """What the earlier stages left, without the first `skip`: shape (series, time - skip)."""
        return (self.history.values - self.fitted)[..., self.skip :]

    def take(self, index: Index) -> Self:
        ends = self.state_interval
        return replace(
            super().take(index),
            predict=lambda horizon: self.predict(horizon)[index],
            state_interval=ends and (lambda horizon: (ends(horizon)[0][index], ends(horizon)[1][index])),
        )


class Corrector(Link):
    """Forecasts what the stages before it missed. Its `Fit` holds corrections, which the chain adds."""

    kind = "corrector"

    @abstractmethod
    def correct(self, baseline: Baseline) -> Fit:
        """`fitted` may leave out the first `baseline.skip` columns, as `baseline.residuals` does."""
