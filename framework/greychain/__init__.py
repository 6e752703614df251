"""Forecast short series with chains of grey models."""

from greychain.chain.chain import Chain
from greychain.chain.fitted import FittedChain
from greychain.errors import ConfigError, DataError, FitError, GreychainError
from greychain.plugins.hooks import hookimpl
from greychain.plugins.registry import PluginWarning, register
from greychain.stages.bands import Decomposer
from greychain.stages.batch import Array, Batch
from greychain.stages.fit import Fit
from greychain.stages.grey import Accumulation, Design, GreyModel, GreySeries, Parameters, exprel, exprel2
from greychain.stages.history import History
from greychain.stages.links import Baseline, Corrector, Model, Transform, Transformed
from greychain.stages.per_series import per_series
from greychain.stages.regression import Estimator, Regression
from greychain.stages.scores import Comparison, Metric
from greychain.stages.stage import Stage, default
from greychain.stages.states import Lags, Partitioner, States, Weighting
from greychain.stages.tuning import Auto
from greychain.text import Text

__version__ = "0.1.0"

__all__ = [
    "Accumulation", "Array", "Auto", "Baseline", "Batch", "Chain", "Comparison", "ConfigError", "Corrector",
    "DataError", "Decomposer", "Design", "Estimator", "Fit", "FitError", "FittedChain", "GreyModel", "GreySeries",
    "GreychainError", "History", "Lags", "Metric", "Model", "Parameters", "Partitioner", "PluginWarning",
    "Regression", "Stage", "States", "Text", "Transform", "Transformed", "Weighting", "__version__", "default",
    "exprel", "exprel2", "hookimpl", "per_series", "register",
]  # fmt: skip
