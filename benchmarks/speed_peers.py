"""What greychain's speed is measured against. Each takes an array (series, time)."""

import numpy as np
import pandas as pd


def greytheory_loop(values: np.ndarray, horizon: int) -> np.ndarray:
    from greytheory import GM11

    return np.array([GM11().fit(row).predict(horizon) for row in values])


def bare_numpy(values: np.ndarray, horizon: int) -> np.ndarray:
    """GM(1,1) by the normal equations: the forecast alone, with no fitted values and no checks."""
    X = values.cumsum(axis=1)
    z, x = (X[:, 1:] + X[:, :-1]) / 2, values[:, 1:]
    centred = z - z.mean(axis=1, keepdims=True)
    a = -(centred * x).sum(axis=1, keepdims=True) / (centred * centred).sum(axis=1, keepdims=True)
    b = x.mean(axis=1, keepdims=True) + a * z.mean(axis=1, keepdims=True)
    k = np.arange(values.shape[1], values.shape[1] + horizon)
    return (b - a * values[:, :1]) * np.expm1(a) / a * np.exp(-a * k)


def cvxpy_loop(values: np.ndarray) -> np.ndarray:
    """The least sum of absolute deviations of the Verhulst equation, by one problem a series."""
    import cvxpy as cp

    objectives = []
    for row in values:
        x = row / row.max()
        m = (x[1:] + x[:-1]) / 2
        parameters, above, below = cp.Variable(2), cp.Variable(len(m), nonneg=True), cp.Variable(len(m), nonneg=True)
        goals = np.column_stack([-m, m**2]) @ parameters + below - above == np.diff(x)
        objectives.append(row.max() * cp.Problem(cp.Minimize(cp.sum(above + below)), [goals]).solve(solver=cp.HIGHS))
    return np.array(objectives)


def auto_ets(table: pd.DataFrame, season: int, horizon: int) -> pd.DataFrame:
    from statsforecast import StatsForecast
    from statsforecast.models import AutoETS

    return StatsForecast([AutoETS(season_length=season)], freq=1).forecast(df=table, h=horizon, level=[80, 95])
