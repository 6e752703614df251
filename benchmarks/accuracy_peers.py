"""statsforecast's models with their default settings, cached because they take minutes."""

import hashlib
import warnings
from pathlib import Path

import numpy as np
from accuracy_sets import Tasks

PEERS = ("Drift", "SeasonalNaive", "ETS", "Theta", "ARIMA", "Mean3")
LEVELS = (80, 95)
COLUMNS = ("mean", "lo-80", "hi-80", "lo-95", "hi-95")


def peer_forecasts(name: str, tasks: Tasks, cache: Path | None) -> np.ndarray:
    """One peer's forecasts and bounds, shaped (COLUMNS, tasks, horizon), with NaN where it fails."""
    if name == "Mean3":
        return np.mean([peer_forecasts(member, tasks, cache) for member in ("ETS", "Theta", "ARIMA")], axis=0)
    if cache is None:
        return _run(name, tasks)
    import statsforecast

    key = hashlib.sha256(np.concatenate([[tasks.season, tasks.horizon], *tasks.trains]).tobytes()).hexdigest()[:16]
    path = cache / f"{name}-{statsforecast.__version__}-{key}.npy"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        np.save(path, _run(name, tasks))
    return np.load(path)


def _run(name: str, tasks: Tasks) -> np.ndarray:
    from statsforecast import models

    seasonal = {
        "SeasonalNaive": models.SeasonalNaive,
        "ETS": models.AutoETS,
        "Theta": models.AutoTheta,
        "ARIMA": models.AutoARIMA,
    }
    model = models.RandomWalkWithDrift() if name == "Drift" else seasonal[name](season_length=tasks.season)
    table = np.full((len(COLUMNS), *tasks.actual.shape), np.nan)
    for row, train in enumerate(tasks.trains):
        with warnings.catch_warnings(action="ignore"):
            try:
                forecast = model.forecast(y=train, h=tasks.horizon, level=list(LEVELS))
            except Exception:  # a peer's refusal, of five points say, is counted in the table
                continue
        table[:, row] = [np.asarray(forecast[column]) for column in COLUMNS]
    return table
