"""Accuracy and intervals of `auto`, the papers' recipes and statsforecast's models, side by side.

    python benchmarks/accuracy.py --data FOLDER --cache FOLDER

It needs the `benchmarks` extra and prints Markdown tables. docs/accuracy.md describes the sets and the scores.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy_peers import LEVELS, PEERS, peer_forecasts
from accuracy_sets import Tasks, held_out_sets, protocol_sets, related_sets, smape, tuning_sets

import greychain as gc

SETS = {"test": protocol_sets, "tuning": tuning_sets, "related": related_sets, "held-out": held_out_sets}
PAPERS = ("gm11", "gm_fourier_markov", "verhulst_l1", "gm_markov", "wavelet_markov", "arima")
SLOW = ("arima", "ets")  # intervals would refit them eight times a series
FEWEST_GROWING = 30
COLUMNS = ("forecast", *(f"{end}_{level}" for level in LEVELS for end in ("lo", "hi")))


def own_forecasts(name: str, tasks: Tasks) -> np.ndarray:
    """Forecasts and bounds, shaped (COLUMNS, tasks, horizon), with NaN where the model fails."""
    table, levels = np.full((len(COLUMNS), *tasks.actual.shape), np.nan), [] if name in SLOW else LEVELS
    keys = {"season": tasks.season, "overrides": {"backtest.origins": 0}, **tasks.keys}
    try:
        with warnings.catch_warnings(action="ignore"):  # failures are counted in the table
            result = gc.forecast(tasks.table(), name, tasks.horizon, levels=levels, **keys)
    except gc.FitError:
        return table
    found = result.forecast
    rows = found["series"].iloc[:: tasks.horizon].str[1:].astype(int)
    table[:, rows] = found.reindex(columns=COLUMNS).to_numpy(float).T.reshape(len(COLUMNS), -1, tasks.horizon)
    return table


def scores(table: np.ndarray, tasks: Tasks) -> dict[str, str]:
    """Over the tasks that the model could forecast. Winkler's score is in per cent of each task's mean outcome."""
    done = np.isfinite(table[0]).all(axis=1)
    if not done.any():
        return {}
    (forecast, *bounds), actual = table[:, done], tasks.actual[done]
    found = {"sMAPE": f"{smape(forecast, actual):.2f}" + ("" if done.all() else f" ({np.sum(~done)} failed)")}
    if (fast := tasks.growing[done]).sum() >= FEWEST_GROWING and tasks.season == 1:
        found["Last step's median bias, growth over 5%"] = (
            f"{np.median(forecast[fast, -1] / actual[fast, -1]) - 1:+.1%}"
        )
    winter = (
        None
        if tasks.periods is None
        else np.isin(np.char.partition(tasks.periods[done, -tasks.horizon :].astype(str), "-")[..., 2], ("01", "02"))
    )
    if winter is not None and winter.any():
        found["sMAPE, January and February"] = f"{smape(forecast[winter], actual[winter]):.2f}"
    if np.isnan(bounds).all():
        return found
    coverage, winkler = [], []
    for level, low, high in zip(LEVELS, bounds[::2], bounds[1::2], strict=True):
        outside = np.maximum(low - actual, 0) + np.maximum(actual - high, 0)
        score = (high - low + 2 / (1 - level / 100) * outside) / np.abs(actual).mean(axis=1, keepdims=True)
        coverage.append(f"{100 * np.mean(outside == 0):.1f}")
        winkler.append(f"{100 * np.nanmean(score):.1f}")
    if winter is not None and winter.any():
        inside = [
            ((low <= actual) & (actual <= high))[winter] for low, high in zip(bounds[::2], bounds[1::2], strict=True)
        ]
        found["Coverage, January and February"] = " / ".join(f"{100 * marks.mean():.1f}" for marks in inside)
    return found | {"Coverage, 80 / 95": " / ".join(coverage), "Winkler score, 80 / 95": " / ".join(winkler)}


def markdown(title: str, table: pd.DataFrame) -> str:
    rows = [[title, *table.columns], ["---"] * (table.shape[1] + 1), *table.fillna("").reset_index().to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of electricity panels; without it, competition sets only")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the peers' forecasts")
    parser.add_argument("--sets", choices=SETS, default="test")
    parser.add_argument("--only", default="", help="keep the sets whose name holds this text")
    parser.add_argument("--models", nargs="*", default=["auto", *PAPERS])
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    options = parser.parse_args()

    tables: dict[str, dict[str, dict[str, str]]] = {}
    for tasks in SETS[options.sets](options.data):
        if options.only not in tasks.name:
            continue
        forecasts = {name: own_forecasts(name, tasks) for name in options.models}
        forecasts |= {name: peer_forecasts(name, tasks, options.cache) for name in options.peers}
        for name, table in forecasts.items():
            for title, text in scores(table, tasks).items():
                tables.setdefault(title, {}).setdefault(name, {})[tasks.name] = text
    for title, by_model in tables.items():
        table = pd.DataFrame({name: by_model[name] for name in [*options.models, *options.peers] if name in by_model})
        print(markdown(title, table), end="\n\n")


if __name__ == "__main__":
    main()
