"""Speed as ratios of medians, the two sides taking turns in one run, on one core.

    pip install ".[benchmarks]"
    python benchmarks/speed.py [CASE ...] [--beside PYTHON]

`--beside` names the Python of another environment, whose greychain takes turns with this one in `start` and `million`.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import speed_peers as peers
from numpy.testing import assert_allclose

import greychain as gc

HORIZON = 6


def made_up(count: int, length: int, season: int = 1) -> np.ndarray:
    random = np.random.default_rng(0)
    trend = 100 * np.cumprod(1 + random.normal(0.03 / season, 0.03 / season, (count, length)), axis=1)
    if season == 1:
        return trend
    return trend * (1 + 0.15 * np.sin(2 * np.pi * np.arange(length) / season)) * random.normal(1, 0.03, trend.shape)


def as_table(values: np.ndarray) -> pd.DataFrame:
    count, length = values.shape
    names = pd.Index([f"s{index:07}" for index in range(count)]).repeat(length)
    return pd.DataFrame({"unique_id": names, "ds": np.tile(np.arange(1, length + 1), count), "y": values.ravel()})


def race(*jobs: Callable[[], Any], repeats: int = 5) -> tuple[np.ndarray, list[Any]]:
    """Each job's median seconds, and its answer. With three repeats or more, the median leaves out a cold start."""
    seconds, answers = np.empty((repeats, len(jobs))), [None] * len(jobs)
    for repeat, index in np.ndindex(seconds.shape):
        start = time.perf_counter()
        answers[index] = jobs[index]()
        seconds[repeat, index] = time.perf_counter() - start
    return np.median(seconds, axis=0), answers


def faster(work: str, ours: float, theirs: float) -> None:
    print(f"| {work} | {ours:.3g} s | {theirs:.3g} s | {theirs / ours:.3g} times as fast |", flush=True)


def within(work: str, ours: float, theirs: float) -> None:
    print(f"| {work} | {ours:.3g} s | {theirs:.3g} s | {ours / theirs:.3g} times as long |", flush=True)


def forecast(model: Any, values: np.ndarray) -> np.ndarray:
    return gc.Chain.parse(model).fit(values).predict(HORIZON)


def batch() -> None:
    values, models = made_up(100_000, 20), ("gm11", "gm_fourier_markov", "gm_markov")
    jobs = [partial(peer, values, HORIZON) for peer in (peers.greytheory_loop, peers.bare_numpy)]
    (loop, bare, *ours), answers = race(*jobs, *(partial(forecast, model, values) for model in models), repeats=3)
    for answer in answers[:2]:
        assert_allclose(answers[2], answer, rtol=1e-8)
    assert np.isfinite(answers[3:]).all()
    faster("gm11, 100,000 series of 20, against greytheory", ours[0], loop)
    within("the same, against bare NumPy", ours[0], bare)
    for model, seconds in zip(models[1:], ours[1:], strict=True):
        faster(f"{model}, the same batch, against greytheory's GM(1,1)", seconds, loop)


def single() -> None:
    values, chain = made_up(2_000, 20), gc.Chain.parse("gm11")
    seconds, answers = race(
        lambda: [chain.fit(row).predict(HORIZON) for row in values], partial(peers.greytheory_loop, values, HORIZON)
    )
    assert_allclose(*answers, rtol=1e-8)
    within("gm11, 2,000 calls of one series, against greytheory", *seconds)


def l1() -> None:
    values = made_up(5_000, 20)
    models = {name: {"use": "verhulst", "estimator": {"use": "l1", "solver": name}} for name in ("descent", "cvxpy")}
    jobs = (partial(forecast, model, values) for model in models.values())
    (loop, *ours), (objectives, *_) = race(partial(peers.cvxpy_loop, values), *jobs, repeats=3)
    for (solver, model), seconds in zip(models.items(), ours, strict=True):
        details = gc.Chain.parse(model).fit(values).details
        fitted = [row for row, found in enumerate(details) if found]
        a, b = np.array([list(details[row]["base"]["parameters"].values()) for row in fitted]).T[..., None]
        m = (values[fitted, 1:] + values[fitted, :-1]) / 2
        assert len(fitted) > 0.99 * len(values)
        assert_allclose(np.abs(np.diff(values[fitted]) + a * m - b * m**2).sum(axis=1), objectives[fitted], rtol=1e-8)
        faster(f"L1 Verhulst by `{solver}`, 5,000 series, against one cvxpy problem each", seconds, loop)


def of_own_lengths(values: np.ndarray, lengths: np.ndarray) -> pd.DataFrame:
    return as_table(values)[(np.arange(values.shape[1]) < lengths[:, None]).ravel()]


def auto() -> None:
    for work, table, season, repeats in (
        ("20,000 annual series of 15", as_table(made_up(20_000, 15)), 1, 1),
        ("one such series", as_table(made_up(1, 15)), 1, 51),
        ("500 monthly series of 48", as_table(made_up(500, 48, 12)), 12, 1),
        ("25 monthly series of 48 to 72", of_own_lengths(made_up(25, 72, 12), np.arange(48, 73)), 12, 5),
        ("25 monthly series of 36 to 156", of_own_lengths(made_up(25, 156, 12), np.arange(36, 157, 5)), 12, 3),
    ):
        horizon = 5 if season == 1 else season
        ours = partial(lambda *given, **keys: gc.forecast(*given, **keys).forecast, horizon=horizon, season=season)
        theirs = partial(peers.auto_ets, season=season, horizon=horizon)
        for job in (ours, theirs):
            job(table.head(15 if season == 1 else 36))  # neither side pays for its imports
        seconds, (found, other) = race(partial(ours, table), partial(theirs, table), repeats=repeats)
        assert np.median(np.abs(found["forecast"] / other["AutoETS"] - 1)) < 0.1  # two models, so only roughly
        (within if len(found) == horizon else faster)(f"`auto`, {work}, against AutoETS", *seconds)


def process(*arguments: Any) -> Callable[[], Any]:
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    return partial(subprocess.run, arguments, capture_output=True, text=True, check=True, env=environment)


def start(pythons: list[str]) -> None:
    china = Path(__file__).parents[1] / "configs" / "china.yaml"
    runs = [process(python, "-m", "greychain", "run", china) for python in pythons]
    (pandas, ours, *other), (_, done, *_) = race(process(sys.executable, "-c", "import pandas"), *runs, repeats=15)
    assert "42114.66" in done.stdout
    within("`greychain run china.yaml`, against importing pandas", ours, pandas)
    for seconds in other:
        within("the same, against the other greychain", ours, seconds)


def scaling() -> None:
    def run(table: pd.DataFrame, model: str = "gm_fourier_markov", origins: int = 2, **keys: Any) -> Any:
        result = gc.forecast(table, model, overrides={"backtest": {"origins": origins, "horizon": 1}}, **keys)
        return result.forecast, result.ranking

    def compare(work: str, *jobs: Callable[[], Any]) -> None:
        within(work, *race(*jobs, repeats=3)[0])

    few, many, long = as_table(made_up(5_000, 20)), as_table(made_up(50_000, 20)), as_table(made_up(5_000, 40))
    compare("50,000 series, against 5,000", partial(run, many), partial(run, few))
    compare("20 origins, against 2", partial(run, long, origins=20), partial(run, long))
    mixed = of_own_lengths(made_up(50_000, 30), 10 + np.arange(50_000) % 21)
    compare("50,000 series of 10 to 30 points, against 20 each", partial(run, mixed), partial(run, many))
    few, many = (
        as_table(made_up(count, 12)).assign(ds=lambda table: table["ds"] + 2010) for count in (10_000, 100_000)
    )
    plan = {"scenarios": {"middle": {}, "low": {"percentile": 20}}, "peak": {"hours": 5800}}
    for work, keys in (
        ("related series", {"related": True}),
        ("parts of a hierarchy", {"plan": {"hierarchy": {"total": "All"}}}),
        ("series with scenarios and peaks", {"plan": plan, "unit": "GWh"}),
    ):
        compare(f"`auto`, 100,000 {work}, against 10,000", *(partial(run, one, "auto", **keys) for one in (many, few)))


def million(pythons: list[str]) -> None:
    import pyarrow.parquet as pq

    # A small process stands between, since a child's peak starts from its parent's size.
    peak = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
    peak += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    with tempfile.TemporaryDirectory() as folder:
        as_table(made_up(1_000_000, 20)).to_parquet(f"{folder}/in.parquet", index=False)
        for model in ("gm_fourier_markov", "auto"):
            command = ["-m", "greychain", "forecast", f"{folder}/in.parquet", "--model", model, "--format", "parquet"]
            outs = [f"{folder}/{model}-{index}" for index in range(len(pythons))]
            runs = [
                process(one, "-c", peak, one, *command, "--out", out) for one, out in zip(pythons, outs, strict=True)
            ]
            seconds, done = race(*runs, repeats=1)
            assert pq.read_metadata(f"{outs[0]}/forecast.parquet").num_rows == 5_000_000
            gigabytes = [int(one.stdout) / (1e9 if sys.platform == "darwin" else 1e9 / 1024) for one in done]
            each = [f"{time:.0f} s, {size:.2f} GB" for time, size in zip(seconds, gigabytes, strict=True)]
            other = f"{each[1]} | {seconds[0] / seconds[1]:.2f} times as long" if each[1:] else " | "
            print(f"| `{model}`, a million series of 20, Parquet in and out | {each[0]} | {other} |", flush=True)


def main() -> None:
    cases = {case.__name__: case for case in (batch, single, l1, auto, start, scaling, million)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(cases))
    parser.add_argument("--beside", metavar="PYTHON")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    pythons = [sys.executable, *filter(None, [options.beside])]
    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}\n")
    print("| work | greychain | the other | ratio |\n|---|---|---|---|")
    for name in options.cases or cases:
        cases[name](*[pythons] * (name in ("start", "million")))


if __name__ == "__main__":
    main()
