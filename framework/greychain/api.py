"""The functions that run whole experiments."""

from __future__ import annotations

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import Text, in_language
from greychain.config.overrides import Overrides
from greychain.engines import Resources
from greychain.evaluation.findings import Run
from greychain.jobs.execute import Outcome, execute, require_forecasts
from greychain.jobs.rank_columns import rank_columns
from greychain.jobs.request import Request, data_spec
from greychain.jobs.result import Result
from greychain.output.saving import Reports, destination
from greychain.reading.spec import DataSpec
from greychain.registry.names import BuiltIn

AUTO = BuiltIn("auto")  # ours, even if a plugin has taken the name

NO_ARGUMENT = Text("gc.{function} has no argument '{key}'. {hint}", zh="gc.{function} 没有参数“{key}”。{hint}")
SAVE_INSTEAD = Text("Save the result instead.", zh="请改用结果的 save 方法。")
FAILED = Text(
    "{count:,} of {all:,} forecasts could not be made, and have no rows: see `result.failures`. The first is {model} "
    "on {series}: {reason}",
    zh="{all:,} 项预测中有 {count:,} 项未能作出，结果中没有相应的行，详见 `result.failures`。"
    "第一项是 {model} 对 {series}：{reason}",
)


def run(
    config: str | os.PathLike[str] | Mapping[str, Any],
    *,
    overrides: Overrides = (),
    allow_local_plugins: bool = False,
    jobs: int = 1,
    scheduler: Any = None,
    chunk_size: int | None = None,
    out: str | os.PathLike[str] | None = None,
    format: str = "csv",
    lang: str | None = None,
    figures: str = "png",
    reports: Reports = None,
) -> Result:
    """Run an experiment: a YAML file, a `run.json`, or a dict with the same keys.

    `overrides` maps dotted keys to values, as `--set` does. `jobs` shares the series among local processes, and
    `scheduler`, an address or a Dask `Client`, among a cluster's workers. `out` and the rest are as in `Result.save`.
    Given here, they let workers read and write a partitioned Parquet folder themselves.

    Failures are listed in `result.failures`, and a missing forecast warns. If
    no forecast comes out at all, this raises `FitError`.
    """
    request = Request.of_config(config, overrides, allow_local_plugins)
    target = destination(out, format, lang, figures, reports)
    return _result(execute(request, Resources(jobs, scheduler, chunk_size), target), lang)


def forecast(
    data: Any,
    model: Any = AUTO,
    horizon: int | None = None,
    *,
    levels: Sequence[float] | None = None,
    plan: Mapping[str, Any] | None = None,
    overrides: Overrides = (),
    jobs: int = 1,
    scheduler: Any = None,
    chunk_size: int | None = None,
    **data_keys: Any,
) -> Result:
    """Forecast the series in a file, a list, an array or a pandas object.

    `model` is a name or a chain, a list of them, or a mapping from names of your choice to them. `levels` are the
    intervals, 80 and 95 by default. `plan` has the keys of an experiment's `plan`, and other keywords are its `data`
    keys, such as `time`, `season` and `gaps`. The rest is as in `run`: `overrides={"backtest.origins": 0}` leaves out
    the backtest.
    """
    _require_known(data_keys, forecast)
    request = Request.of_data(data, data_keys, model, horizon, levels, overrides, plan)
    return _result(execute(request, Resources(jobs, scheduler, chunk_size)))


def rank(
    data: Any,
    reference: str,
    *,
    scale: str = "none",
    rho: float = 0.5,
    degree: str = "deng",
    theta: float = 0.5,
    **data_keys: Any,
) -> pd.DataFrame:
    """Rank the columns of a file or DataFrame by their grey relational degree to the column `reference`.

    `scale` (none, initial, mean, minmax) and `rho` belong to Deng's degree. `degree` may also be absolute, relative or
    synthetic, which mixes those two by `theta`; they ignore level, so they suit factors and not forecasts. So may a
    plugin's metric for which higher is better. The errors are NaN for a column in another unit. The notes are in the
    table's `attrs["notes"]`.
    """
    _require_known(data_keys, rank)
    table, notes = rank_columns(data, reference, data_spec(data_keys), scale=scale, rho=rho, degree=degree, theta=theta)
    table.attrs["notes"] = [in_language(note) for note in notes]
    return table


def _require_known(keys: Iterable[str], function: Callable[..., Any]) -> None:
    known = [*list(inspect.signature(function).parameters)[:-1], *DataSpec.model_fields]
    for key in keys:
        if key not in known:
            hint = SAVE_INSTEAD if key in ("out", "reports") else suggestion(key, known)
            raise ConfigError(NO_ARGUMENT.format(function=function.__name__, key=key, hint=hint))


def _result(outcome: Outcome, lang: str | None = None) -> Result:
    require_forecasts(outcome.run)
    _warn_of_failures(outcome.run, lang)
    return Result(outcome.run, outcome.provenance)


def _warn_of_failures(run: Run, lang: str | None) -> None:
    """Only of forecasts that are missing: a failed backtest window is in the ranking."""
    for failures in run.pieces("failures") if run.summary.failures else ():
        if len(final := failures[failures["cutoff"].isna()]):
            asked = run.summary.series * len(run.experiment.models)
            message = FAILED.format(count=asked - run.summary.forecasts, all=asked, **final.iloc[0])
            return warnings.warn(in_language(message, lang), stacklevel=4)
    return None
