"""Forecast short series with chains of grey models."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from greychain.basics.importing import collector_paused

with collector_paused():
    from greychain.basics.errors import ConfigError, DataError, FitError, GreychainError
    from greychain.basics.text import Caution, Text
    from greychain.chain.chain import Chain
    from greychain.chain.fitted import FittedChain
    from greychain.registry.hooks import hookimpl
    from greychain.registry.registry import PluginWarning, register
    from greychain.stages.auto import Auto
    from greychain.stages.bands import Decomposer
    from greychain.stages.batch import Array, Batch
    from greychain.stages.fit import Fit
    from greychain.stages.grey import Accumulation, Design, GreyModel, GreySeries, Parameters, exprel, exprel2
    from greychain.stages.history import History
    from greychain.stages.links import Baseline, Corrector, Model, Transform, Transformed
    from greychain.stages.per_series import per_series
    from greychain.stages.periods import Periods
    from greychain.stages.reconciling import Hierarchy, Reconciler
    from greychain.stages.regression import Estimator, Regression
    from greychain.stages.scores import Comparison, Metric
    from greychain.stages.searching import Optimiser, Search
    from greychain.stages.stage import Stage, default
    from greychain.stages.states import Lags, Partitioner, States, Weighting

if TYPE_CHECKING:
    from greychain.api import forecast, rank, run
    from greychain.jobs.result import Result

__version__ = "0.2.0"

__all__ = [
    "Accumulation",
    "Array",
    "Auto",
    "Baseline",
    "Batch",
    "Caution",
    "Chain",
    "Comparison",
    "ConfigError",
    "Corrector",
    "DataError",
    "Decomposer",
    "Design",
    "Estimator",
    "Fit",
    "FitError",
    "FittedChain",
    "GreyModel",
    "GreySeries",
    "GreychainError",
    "Hierarchy",
    "History",
    "Lags",
    "Metric",
    "Model",
    "Optimiser",
    "Parameters",
    "Partitioner",
    "Periods",
    "PluginWarning",
    "Reconciler",
    "Regression",
    "Result",
    "Search",
    "Stage",
    "States",
    "Text",
    "Transform",
    "Transformed",
    "Weighting",
    "__version__",
    "default",
    "exprel",
    "exprel2",
    "forecast",
    "hookimpl",
    "per_series",
    "rank",
    "register",
    "run",
]


def __getattr__(name: str) -> Any:
    """Experiments need pandas, and chains and plugins do not: so these load on first use."""
    if name in ("Result", "forecast", "rank", "run"):
        return getattr(import_module("greychain.api"), name)
    raise AttributeError(f"module 'greychain' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
