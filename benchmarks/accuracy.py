"""Accuracy and intervals of `auto`, the papers' recipes and statsforecast's models, side by side.

    python benchmarks/accuracy.py --data FOLDER --cache FOLDER

It needs the `benchmarks` extra and prints Markdown tables. docs/accuracy.md describes the sets and the scores.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from accuracy_peers import LEVELS, PEERS, peer_forecasts
from accuracy_sets import Tasks, held_out_sets, protocol_sets, tuning_sets

import greychain as gc

SETS = {"test": protocol_sets, "tuning": tuning_sets, "held-out": held_out_sets}
PAPERS = ("gm11", "gm_fourier_markov", "verhulst_l1", "gm_markov", "wavelet_markov", "arima")
SLOW = ("arima", "ets")  # intervals would refit them eight times a series
COLUMNS = ("forecast", *(f"{end}_{level}" for level in LEVELS for end in ("lo", "hi")))


def _without(chain: dict[str, Any], stage: str) -> None:
    chain["transforms"] = [one for one in chain["transforms"] if one["use"] != stage]


def _without_members(chain: dict[str, Any], unwanted: Callable[[str], bool]) -> None:
    chain["base"]["models"] = {name: one for name, one in chain["base"]["models"].items() if not unwanted(name)}


# Each changes one thing in both of auto's chains.
VARIANTS: dict[str, Callable[[dict[str, Any]], None]] = {
    "auto:select": lambda chain: chain.update(base={"use": "select", "models": chain["base"]["models"]}),
    "auto:mean": lambda chain: chain["base"].update(method="mean"),
    "auto:inverse_error": lambda chain: chain["base"].update(method="inverse_error"),
    "auto:grey_degree": lambda chain: chain["base"].update(method="grey_degree"),
    "auto:no_outliers": lambda chain: _without(chain, "outliers"),
    "auto:no_grey": lambda chain: _without_members(chain, lambda name: "growth" in name),
    "auto:only_grey": lambda chain: _without_members(chain, lambda name: "growth" not in name),
}


def chain_of(name: str) -> Any:
    if name not in VARIANTS:
        return name
    config = gc.Chain.parse("auto").to_config()
    for chain in config["base"]["chains"].values():
        VARIANTS[name](chain)
    return config


def own_forecasts(name: str, tasks: Tasks) -> np.ndarray:
    """Forecasts and bounds, shaped (COLUMNS, tasks, horizon), with NaN where the model fails."""
    ids = [f"task {row}" for row in range(len(tasks.trains))]
    lengths = [len(train) for train in tasks.trains]
    steps = np.concatenate([np.arange(1, length + 1) for length in lengths])
    frame = pd.DataFrame({"unique_id": np.repeat(ids, lengths), "ds": steps, "y": np.concatenate(tasks.trains)})
    levels = [] if name in SLOW or name in VARIANTS else LEVELS
    table = np.full((len(COLUMNS), *tasks.actual.shape), np.nan)
    try:
        result = gc.forecast(
            frame, chain_of(name), tasks.horizon, levels=levels, season=tasks.season, overrides={"backtest.origins": 0}
        )
    except gc.FitError:
        return table
    found = result.forecast
    rows = pd.Index(ids).get_indexer(found["series"].iloc[:: tasks.horizon])
    table[:, rows] = found.reindex(columns=COLUMNS).to_numpy(float).T.reshape(len(COLUMNS), -1, tasks.horizon)
    return table


def scores(table: np.ndarray, actual: np.ndarray) -> dict[str, str]:
    """Over the tasks that the model could forecast. Winkler's score is in per cent of each task's mean outcome."""
    done = np.isfinite(table[0]).all(axis=1)
    if not done.any():
        return {}
    (forecast, *bounds), actual = table[:, done], actual[done]
    smape = np.mean(200 * np.abs(actual - forecast) / (np.abs(actual) + np.abs(forecast)))
    found = {"sMAPE": f"{smape:.2f}" + ("" if done.all() else f" ({np.sum(~done)} failed)")}
    if np.isnan(bounds).all():
        return found
    coverage, winkler = [], []
    for level, low, high in zip(LEVELS, bounds[::2], bounds[1::2], strict=True):
        outside = np.maximum(low - actual, 0) + np.maximum(actual - high, 0)
        score = (high - low + 2 / (1 - level / 100) * outside) / np.abs(actual).mean(axis=1, keepdims=True)
        coverage.append(f"{100 * np.mean(outside == 0):.1f}")
        winkler.append(f"{100 * np.nanmean(score):.1f}")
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
    parser.add_argument("--models", nargs="*", default=["auto", *PAPERS], help=f"also {', '.join(VARIANTS)}")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    options = parser.parse_args()

    tables: dict[str, dict[str, dict[str, str]]] = {}
    for tasks in SETS[options.sets](options.data):
        if options.only not in tasks.name:
            continue
        forecasts = {name: own_forecasts(name, tasks) for name in options.models}
        forecasts |= {name: peer_forecasts(name, tasks, options.cache) for name in options.peers}
        for name, table in forecasts.items():
            for title, text in scores(table, tasks.actual).items():
                tables.setdefault(title, {}).setdefault(name, {})[tasks.name] = text
    for title, by_model in tables.items():
        table = pd.DataFrame({name: by_model[name] for name in [*options.models, *options.peers] if name in by_model})
        print(markdown(title, table.T if len(table) < len(by_model) else table), end="\n\n")


if __name__ == "__main__":
    main()
