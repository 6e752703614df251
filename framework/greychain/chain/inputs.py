"""Checking and shaping the arrays that `Chain.fit` is given."""

from __future__ import annotations

from typing import Any

import numpy as np

from greychain.basics.errors import DataError
from greychain.stages.batch import Array
from greychain.stages.history import History


def history_from(values: Any, season: int, times: Any, drivers: Any) -> tuple[History, bool]:
    """The history, and whether the caller gave a lone series."""
    if isinstance(values, History):
        return values, False
    if hasattr(values, "columns"):
        raise DataError("Chain.fit takes an array (series, time): pass a DataFrame to gc.forecast instead")
    array = _numbers(values, "values")
    if array.ndim not in (1, 2) or array.size == 0:
        raise DataError(f"values must have shape (time,) or (series, time) and not be empty; these have {array.shape}")
    if array.ndim == 2 and array.shape[1] == 1 < len(array):
        raise DataError(f"values of shape {array.shape} would be that many series of one point: pass values.ravel()")
    if array.ndim == 1 and hasattr(values, "iloc"):
        _require_regular(values.index, evenly=times is None)
    if isinstance(season, bool) or not isinstance(season, int | np.integer) or season < 1:
        raise DataError(f"season must be a whole number of periods, 1 or more, not {season!r}")
    batch = array.reshape(-1, array.shape[-1])
    history = History.of(
        batch,
        season=int(season),
        times=None if times is None else _times(times, batch),
        drivers=None if drivers is None else _drivers(drivers, batch),
    )
    return history, array.ndim == 1


def _require_regular(index: Any, *, evenly: bool) -> None:
    """A Series' dates are not read here, so they must not contradict the order of its values."""
    are_years = index.dtype.kind in "iuf" and index.min() >= 1800 and index.max() <= 2200
    if not are_years and index.inferred_type not in ("datetime64", "datetime", "date", "period"):
        return
    if (
        not index.is_monotonic_increasing
        or not index.is_unique
        or (evenly and are_years and len(set(np.diff(index))) > 1)
    ):
        raise DataError(
            "Chain.fit takes values as evenly spaced and oldest first, and this Series' index says otherwise: "
            "use gc.forecast, which reads the index, or sort it and pass `times`"
        )


def _numbers(given: Any, what: str) -> Array:
    """A copy that cannot be written to: neither the caller nor a stage can change it under the other."""
    if getattr(getattr(given, "dtype", None), "kind", "f") in "cmM":
        raise DataError(f"{what} must be real numbers, not {given.dtype}")
    try:
        masked = isinstance(given, np.ndarray) and hasattr(given, "filled")
        array = np.array(given.astype(float).filled(np.nan) if masked else given, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise DataError(
            f"{what} must be numbers, in rows of one length ({error}). gc.forecast reads text and uneven lengths"
        ) from None
    array.flags.writeable = False
    return array


def _along(array: Array, batch: Array, what: str) -> Array:
    count, length = batch.shape
    if array.ndim not in (1, 2) or array.shape[-1] < length or (array.ndim == 2 and len(array) not in (1, count)):
        raise DataError(
            f"{what} must cover all {length} points, with shape (time,) or ({count}, time); it has {array.shape}"
        )
    return np.broadcast_to(array, (count, array.shape[-1]))


def _times(given: Any, batch: Array) -> Array:
    times = _along(_numbers(given, "times"), batch, "times")
    if not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise DataError("times must be finite and rising: put the oldest value first, and give each time once")
    return times


def _drivers(given: Any, batch: Array) -> dict[str, Array]:
    if hasattr(given, "keys") and getattr(given, "ndim", 2) != 1:
        named = {str(name): _numbers(given[name], f"driver '{name}'") for name in given}
    else:
        named = {f"d{index + 1}": column for index, column in enumerate(_by_driver(_numbers(given, "drivers"), batch))}
    return {name: _along(column, batch, f"driver '{name}'") for name, column in named.items()}


def _by_driver(array: Array, batch: Array) -> Array:
    """Put the drivers on the first axis. Time is the axis that is long enough to be it."""
    if array.ndim == 1:
        return array[None]
    if array.ndim not in (2, 3) or min(array.shape[-2:]) >= batch.shape[1]:
        raise DataError(f"drivers of shape {array.shape} are ambiguous: give a mapping from each name to its values")
    if array.shape[-1] < batch.shape[1]:
        array = array.swapaxes(-1, -2)
    return np.moveaxis(array, -2, 0)
