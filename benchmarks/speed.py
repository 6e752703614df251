"""Each speed target as a ratio of medians, the two sides taking turns in one run.

pip install ".[benchmarks]"
python benchmarks/speed.py [CASE ...]
"""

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

GREYCHAIN = [sys.executable, "-m", "greychain"]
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


def faster(work: str, ours: float, theirs: float, target: float) -> None:
    _line(work, ours, theirs, f"{theirs / ours:.1f} times faster", f"at least {target}", theirs / ours >= target)


def within(work: str, ours: float, theirs: float, target: float) -> None:
    _line(work, ours, theirs, f"{ours / theirs:.2f} times as long", f"at most {target}", ours / theirs <= target)


def _line(work: str, ours: float, theirs: float, ratio: str, target: str, met: bool) -> None:
    print(f"| {work} | {ours:.3f} s | {theirs:.3f} s | {ratio} | {target} | {'met' if met else 'MISSED'} |", flush=True)


def forecast(model: str, values: np.ndarray) -> np.ndarray:
    return gc.Chain.parse(model).fit(values).predict(HORIZON)


def batch() -> None:
    values, models = made_up(100_000, 20), ("gm11", "gm_fourier_markov", "gm_markov")
    jobs = [partial(peer, values, HORIZON) for peer in (peers.greytheory_loop, peers.bare_numpy)]
    (loop, bare, *ours), answers = race(*jobs, *(partial(forecast, model, values) for model in models), repeats=3)
    for answer in answers[:2]:
        assert_allclose(answers[2], answer, rtol=1e-8)
    assert np.isfinite(answers[3:]).all()
    faster("gm11, 100,000 series of 20, against greytheory", ours[0], loop, 150)
    within("the same, against bare NumPy", ours[0], bare, 3)
    for model, seconds in zip(models[1:], ours[1:], strict=True):
        faster(f"{model}, the same batch, against greytheory's GM(1,1)", seconds, loop, 15)


def single() -> None:
    values, chain = made_up(2_000, 20), gc.Chain.parse("gm11")
    seconds, answers = race(
        lambda: [chain.fit(row).predict(HORIZON) for row in values], partial(peers.greytheory_loop, values, HORIZON)
    )
    assert_allclose(*answers, rtol=1e-8)
    within("gm11, 2,000 calls of one series, against greytheory", *seconds, 1)


def l1() -> None:
    values = made_up(2_000, 20)
    seconds, (_, objectives) = race(
        partial(forecast, "verhulst_l1", values), partial(peers.cvxpy_loop, values), repeats=3
    )
    details = gc.Chain.parse("verhulst_l1").fit(values).details
    fitted = [row for row, found in enumerate(details) if found]
    a, b = np.array([list(details[row]["base"]["parameters"].values()) for row in fitted]).T[..., None]
    m = (values[fitted, 1:] + values[fitted, :-1]) / 2
    assert len(fitted) > 0.99 * len(values)
    assert_allclose(np.abs(np.diff(values[fitted]) + a * m - b * m**2).sum(axis=1), objectives[fitted], rtol=1e-8)
    faster("verhulst_l1, 2,000 series, against one cvxpy problem each", *seconds, 12)


def auto() -> None:
    for count, length, season, horizon in ((2_000, 15, 1, 5), (500, 48, 12, 12)):
        table = as_table(made_up(count, length, season))
        seconds, (ours, theirs) = race(
            partial(lambda *given, **keys: gc.forecast(*given, **keys).forecast, table, horizon=horizon, season=season),
            partial(peers.auto_ets, table, season, horizon),
            repeats=3,
        )
        assert np.median(np.abs(ours["forecast"] / theirs["AutoETS"] - 1)) < 0.05  # two models, so only roughly
        faster(f"auto with intervals and backtest, {count:,} series of {length}, against AutoETS", *seconds, 10)


def start() -> None:
    def process(*arguments: Any) -> Callable[[], Any]:
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
        return partial(subprocess.run, arguments, capture_output=True, text=True, check=True, env=environment)

    china = Path(__file__).parents[1] / "configs" / "china.yaml"
    seconds, (done, _) = race(
        process(*GREYCHAIN, "run", china), process(sys.executable, "-c", "import pandas"), repeats=15
    )
    assert "42114.66" in done.stdout
    within("`greychain run china.yaml`, against importing pandas", *seconds, 2)


def scaling() -> None:
    def run(table: pd.DataFrame, origins: int = 2) -> Any:
        result = gc.forecast(table, "gm_fourier_markov", overrides={"backtest": {"origins": origins, "horizon": 1}})
        return result.forecast, result.ranking

    few, many, long = as_table(made_up(5_000, 20)), as_table(made_up(50_000, 20)), as_table(made_up(5_000, 40))
    within("50,000 series, against 5,000", *race(partial(run, many), partial(run, few), repeats=3)[0], 12)
    within("20 origins, against 2", *race(partial(run, long, 20), partial(run, long), repeats=3)[0], 12)
    mixed = as_table(made_up(50_000, 30))
    mixed = mixed[mixed["ds"] <= 10 + np.arange(len(mixed)) // 30 % 21]
    within(
        "50,000 series of 10 to 30 points, against 20 each",
        *race(partial(run, mixed), partial(run, many), repeats=3)[0],
        2,
    )


def million() -> None:
    import pyarrow.parquet as pq

    # A small process stands between, since a child's peak starts from its parent's size.
    peak = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
    peak += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    with tempfile.TemporaryDirectory() as folder:
        as_table(made_up(1_000_000, 20)).to_parquet(f"{folder}/in.parquet", index=False)
        options = ["--model", "gm_fourier_markov", "--format", "parquet", "--out", f"{folder}/out"]
        arguments = [sys.executable, "-c", peak, *GREYCHAIN, "forecast", f"{folder}/in.parquet", *options]
        (seconds,), (done,) = race(partial(subprocess.run, arguments, capture_output=True, check=True), repeats=1)
        assert pq.read_metadata(f"{folder}/out/forecast.parquet").num_rows == 5_000_000
    gigabytes = int(done.stdout) / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    verdict = "met" if gigabytes < 4 else "MISSED"
    print(
        f"| a million series of 20, Parquet in and out | {seconds:.0f} s | | {gigabytes:.2f} GB | under 4 | {verdict} |"
    )


if __name__ == "__main__":
    cases = {case.__name__: case for case in (batch, single, l1, auto, start, scaling, million)}
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}\n")
    print("| work | greychain | the other | ratio | target | |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or cases:
        cases[name]()
