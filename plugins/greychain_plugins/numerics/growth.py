"""Growth on the same period a cycle before, as planners reckon it, and the driver that it is set against."""

import numpy as np

import greychain as gc

NOT_POSITIVE = gc.Text(
    "an average rate of growth needs positive values at both ends of the history: give the rate, or use `drift`",
    zh="计算平均增长率要求历史数据首尾均为正数：请直接给出增长率，或改用 `drift`",
)
NO_DRIVER = gc.Text(
    "there is no driver '{name}': choose from {known}, or add its column to `data.drivers` (--drivers)",
    zh="没有名为“{name}”的驱动因素：可选 {known}，或在 `data.drivers`（--drivers）中加入该列",
)
DRIVER_NOT_POSITIVE = gc.Text(
    "the driver '{name}' must be above zero: give its level, not its change",
    zh="驱动因素“{name}”必须大于 0：请提供其总量，而不是增量或增速",
)


def average_growth(history: gc.History, x: gc.Array) -> gc.Array:
    """The compound growth a cycle, as a fraction, from the history's first cycle to its last: shape (series, 1)."""
    m, n = history.season, history.length
    first, last = (np.ascontiguousarray(x[:, at : at + m]).sum(axis=1, keepdims=True) for at in (0, n - m))
    history.reject(unfit := (first <= 0) | (last <= 0), NOT_POSITIVE)
    growth: gc.Array = (np.where(unfit, 1.0, last) / np.where(unfit, 1.0, first)) ** (m / (n - m)) - 1
    return growth


def grown(history: gc.History, factors: gc.Array) -> tuple[gc.Array, gc.Array]:
    """The fitted values and the forecast, each period being the one a cycle before times its factor.

    `factors` run from the second cycle to the end of the forecast.
    """
    x, m, n = history.values, history.season, history.length
    fitted = np.concatenate([np.full((len(x), m), np.nan), x[:, : n - m] * factors[:, : n - m]], axis=1)
    path = np.concatenate([x[:, n - m :], factors[:, n - m :]], axis=1)
    for place in range(m):
        path[:, place::m] = path[:, place::m].cumprod(axis=1)
    return fitted, path[:, m:]


def driver_name(history: gc.History, name: str | None) -> str:
    """The named driver, or else the first. With none at all, `drivers` says how to give them."""
    known = history.driver_names or list(history.drivers())
    return name or known[0]


def driver_of(history: gc.History, name: str | None, horizon: int = 0) -> gc.Array:
    if (name := driver_name(history, name)) not in history.driver_names:
        history.reject(True, NO_DRIVER.format(name=name, known=", ".join(history.driver_names)))
        return np.ones((len(history), history.length + horizon))
    driver = history.drivers(horizon, [name])[name]
    history.reject(driver <= 0, DRIVER_NOT_POSITIVE.format(name=name))
    return np.where(driver > 0, driver, 1.0)
