"""Checking and shaping the arrays that `Chain.fit` is given."""

from __future__ import annotations

from typing import Any

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.stages.batch import Array
from greychain.stages.history import History

A_FRAME = Text(
    "Chain.fit takes an array (series, time): pass a DataFrame to gc.forecast instead",
    zh="Chain.fit 只接受形状为（序列, 时间）的数组：DataFrame 请交给 gc.forecast",
)
BAD_SHAPE = Text(
    "values must have shape (time,) or (series, time) and not be empty; these have {shape}",
    zh="values 的形状须为（时间,）或（序列, 时间）且不能为空，现为 {shape}",
)
A_COLUMN = Text(
    "values of shape {shape} would be that many series of one point: pass values.ravel()",
    zh="形状为 {shape} 的 values 会被当作许多只有一个点的序列：请传入 values.ravel()",
)
BAD_SEASON = Text(
    "season must be a whole number of periods, 1 or more, not {given}", zh="season 须为不小于 1 的整数，不能是 {given}"
)
IRREGULAR = Text(
    "Chain.fit takes values as evenly spaced and oldest first, and this Series' index says otherwise: "
    "use gc.forecast, which reads the index, or sort it and pass `times`",
    zh="Chain.fit 假定数值等间隔且由旧到新排列，而该 Series 的索引并非如此："
    "请改用会读取索引的 gc.forecast，或排序后传入 `times`",
)
NOT_REAL = Text("{what} must be real numbers, not {kind}", zh="{what} 须为实数，不能是 {kind}")
NOT_NUMBERS = Text(
    "{what} must be numbers, in rows of one length ({error}). gc.forecast reads text and uneven lengths",
    zh="{what} 须为数值，且各行等长（{error}）。gc.forecast 可读取文本和不等长的序列",
)
TOO_SHORT = Text(
    "{what} must cover all {length} points, with shape (time,) or ({count}, time); it has {shape}",
    zh="{what} 须涵盖全部 {length} 个点，形状为（时间,）或（{count}, 时间），现为 {shape}",
)
NOT_RISING = Text(
    "times must be finite and rising: put the oldest value first, and give each time once",
    zh="times 须为有限值且递增：请把最早的数值放在最前，每个时间只出现一次",
)
AMBIGUOUS = Text(
    "drivers of shape {shape} are ambiguous: give a mapping from each name to its values",
    zh="形状为 {shape} 的 drivers 有歧义：请传入从名称到数值的映射",
)
DRIVER = Text("driver '{name}'", zh="驱动因素“{name}”")


def history_from(values: Any, season: int, times: Any, drivers: Any) -> tuple[History, bool]:
    """The history, and whether the caller gave a lone series."""
    if isinstance(values, History):
        return values, False
    if hasattr(values, "columns"):
        raise DataError(A_FRAME)
    array = _numbers(values, "values")
    if array.ndim not in (1, 2) or array.size == 0:
        raise DataError(BAD_SHAPE.format(shape=array.shape))
    if array.ndim == 2 and array.shape[1] == 1 < len(array):
        raise DataError(A_COLUMN.format(shape=array.shape))
    if array.ndim == 1 and hasattr(values, "iloc"):
        _require_regular(values.index, evenly=times is None)
    if isinstance(season, bool) or not isinstance(season, int | np.integer) or season < 1:
        raise DataError(BAD_SEASON.format(given=repr(season)))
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
        raise DataError(IRREGULAR)


def _numbers(given: Any, what: str) -> Array:
    """A copy that cannot be written to: neither the caller nor a stage can change it under the other."""
    if getattr(getattr(given, "dtype", None), "kind", "f") in "cmM":
        raise DataError(NOT_REAL.format(what=what, kind=given.dtype))
    try:
        masked = isinstance(given, np.ndarray) and hasattr(given, "filled")
        array = np.array(given.astype(float).filled(np.nan) if masked else given, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise DataError(NOT_NUMBERS.format(what=what, error=error)) from None
    array.flags.writeable = False
    return array


def _along(array: Array, batch: Array, what: str) -> Array:
    count, length = batch.shape
    if array.ndim not in (1, 2) or array.shape[-1] < length or (array.ndim == 2 and len(array) not in (1, count)):
        raise DataError(TOO_SHORT.format(what=what, length=length, count=count, shape=array.shape))
    return np.broadcast_to(array, (count, array.shape[-1]))


def _times(given: Any, batch: Array) -> Array:
    times = _along(_numbers(given, "times"), batch, "times")
    if not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise DataError(NOT_RISING)
    return times


def _drivers(given: Any, batch: Array) -> dict[str, Array]:
    if hasattr(given, "keys") and getattr(given, "ndim", 2) != 1:
        named = {str(name): _numbers(given[name], DRIVER.format(name=name)) for name in given}
    else:
        named = {f"d{index + 1}": column for index, column in enumerate(_by_driver(_numbers(given, "drivers"), batch))}
    return {name: _along(column, batch, DRIVER.format(name=name)) for name, column in named.items()}


def _by_driver(array: Array, batch: Array) -> Array:
    """Put the drivers on the first axis. Time is the axis that is long enough to be it."""
    if array.ndim == 1:
        return array[None]
    if array.ndim not in (2, 3) or min(array.shape[-2:]) >= batch.shape[1]:
        raise DataError(AMBIGUOUS.format(shape=array.shape))
    if array.shape[-1] < batch.shape[1]:
        array = array.swapaxes(-1, -2)
    return np.moveaxis(array, -2, 0)
