"""Writing a stage for one series at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from greychain.basics.errors import ConfigError, FitError, GreychainError
from greychain.basics.text import Text
from greychain.stages.auto import take_options
from greychain.stages.batch import Array, Batch, BatchError, take_rows
from greychain.stages.fit import Details, Fit, plain
from greychain.stages.links import Baseline, Transformed
from greychain.stages.mistakes import IRREGULAR, NO_RETURN, ContractError, check_functions, reason_for
from greychain.stages.scores import Comparison
from greychain.stages.states import States

Method = TypeVar("Method", bound=Callable[..., Any])

ALL_FAILED = Text("every series failed", zh="所有序列均失败")


def per_series(method: Method) -> Method:
    """Decorate a stage's method to get one series a call: every array, in and out, loses its first axis.

    A grey model's parameters, `s.x1` and `baseline.level` become numbers. Details are a plain mapping about that
    series. An exception fails that series alone; in a metric, `FitError` or an arithmetic error leaves it unscored.
    """

    @wraps(method)
    def batched(self: Any, batch: Batch, *more: Any) -> Any:
        if batch._rows.ndim == 0:
            return method(self, batch, *more)

        source = f"{getattr(self, 'name', type(self).__name__)}.{method.__name__}"

        def work(row: int) -> Any:
            result = method(take_options(self, row), *(_one_series(item, row) for item in (batch, *more)))
            if isinstance(result, Fit | Transformed):
                check_functions(result, source)
            elif result is None and not isinstance(batch, Comparison):
                raise ContractError(NO_RETURN.format(source=source))
            return result

        if isinstance(batch, Comparison):
            return _scores(batch, work)
        try:
            return _stack(_each(batch, work), batch)
        except GreychainError:
            raise
        except (TypeError, ValueError) as error:
            raise ContractError(IRREGULAR.format(source=source, error=error)) from error

    return cast(Method, batched)


def as_batch(one: Any) -> Any:
    """The input that `per_series` gave, as a batch of that one series."""
    if isinstance(one, Batch):
        return replace(one, **{item.name: as_batch(getattr(one, item.name)) for item in fields(one)})
    if isinstance(one, dict):
        return {key: as_batch(item) for key, item in one.items()}
    return one[None] if isinstance(one, np.ndarray) else one


def as_one_series(fit: Fit) -> Fit:
    """The fit to a batch of one series, as a method under `per_series` would return it."""

    def state_interval(horizon: int) -> tuple[Array, Array]:
        assert fit.state_interval
        low, high = fit.state_interval(horizon)
        return low[0], high[0]

    return Fit(
        fit.fitted[0],
        lambda horizon: fit.predict(horizon)[0],
        fit.details_of,
        fit.skip,
        state_interval if fit.state_interval else None,
        None if fit.start is None else fit.start[0],
    )


def _one_series(item: Any, row: int) -> Any:
    taken = take_rows(item, row)
    if isinstance(taken, Baseline):
        return replace(taken, level=taken.level[0])
    if isinstance(taken, dict):
        return {key: value[0] if np.shape(value) == (1,) else value for key, value in taken.items()}
    return taken


def _scores(comparison: Comparison, work: Callable[[int], Any]) -> Array:
    """No chain throws a failed series' score away, so it must not borrow another's."""
    scores = []
    for row in range(len(comparison)):
        try:
            scores.append(work(row))
        except (FitError, ArithmeticError):
            scores.append(np.full(comparison.forecasts.shape[1], np.nan))
    return np.array(scores, dtype=float)


def _each(batch: Batch, work: Callable[[int], Any]) -> list[Any]:
    """A result a series. One that fails borrows another's, to keep the shape: the chain throws it away."""
    results: dict[int, Any] = {}
    for row in np.flatnonzero(~batch.rejected).tolist():
        try:
            results[row] = work(row)
        except ConfigError:
            raise
        except Exception as error:
            batch.take(row).reject(True, reason_for(error))
            batch._log.cause = error
    if not results:
        raise BatchError(ALL_FAILED)
    stand_in = next(iter(results.values()))
    return [results.get(row, stand_in) for row in range(len(batch))]


def _stack(results: Sequence[Any], batch: Batch) -> Any:
    """Results that do not stack raise, and the chain then splits the batch until they do."""
    first = results[0]
    if isinstance(first, Fit):
        return _stack_fits(results, batch)
    if isinstance(first, Transformed):

        def undo(path: Array) -> Array:
            return np.array(_each(batch, lambda row: results[row].undo(path[row])), dtype=float)

        return Transformed(_stack([one.values for one in results], batch), undo, _details(results))
    if isinstance(first, States):
        return _stack_states(results)
    if isinstance(first, Mapping):
        return {key: _stack([one[key] for one in results], batch) for key in first}
    if isinstance(first, tuple):
        return tuple(_stack(part, batch) for part in zip(*results, strict=True))
    stacked = np.array(results, dtype=float)
    return stacked[:, None] if stacked.ndim == 1 else stacked


def _stack_states(partitions: Sequence[States]) -> States:
    """A series with fewer states than the others is padded with empty ones."""
    count = np.array([len(one.centres) for one in partitions])
    gaps = list(zip(partitions, (count.max() - count).tolist(), strict=True))
    return States(
        edges=np.array([np.pad(one.edges, (0, gap), "edge") for one, gap in gaps], dtype=float),
        centres=np.array([np.pad(one.centres, (0, gap), "edge") for one, gap in gaps], dtype=float),
        memberships=np.array([np.pad(one.memberships, ((0, 0), (0, gap))) for one, gap in gaps], dtype=float),
        details=_details(partitions),
        count=count if np.ptp(count) else None,
    )


def _stack_fits(fits: Sequence[Fit], batch: Batch) -> Fit:
    skip = batch.shared(np.array([fit.skip for fit in fits]))

    def predict(horizon: int) -> Array:
        return np.array(_each(batch, lambda row: fits[row].predict(horizon)), dtype=float)

    def state_interval(horizon: int) -> tuple[Array, Array]:
        stateless = np.full((2, horizon), np.nan)
        ends = np.array([fit.state_interval(horizon) if fit.state_interval else stateless for fit in fits], dtype=float)
        return ends[:, 0], ends[:, 1]

    fitted = np.array([fit.fitted for fit in fits], dtype=float)
    started, has_states = any(fit.start is not None for fit in fits), any(fit.state_interval for fit in fits)
    start = np.array([np.ravel(fit.level) for fit in fits], dtype=float) if started else None
    return Fit(fitted, predict, _details(fits), skip, state_interval if has_states else None, start)


def _details(results: Sequence[Any]) -> Details:
    def of(row: int) -> Any:
        details = results[row].details
        return plain(details(0) if callable(details) else details)

    return of
