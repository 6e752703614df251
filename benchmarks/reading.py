"""Time the reader against pandas.read_csv on a clean long CSV, and check that its time is linear in the size.

python benchmarks/reading.py
"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec

REPEATS = 5
MONTHS = pd.period_range("2020-01", periods=20, freq="M").astype(str)


def long_table(rows: int) -> pd.DataFrame:
    names = [f"meter{number}" for number in range(rows // len(MONTHS))]
    values = np.random.default_rng(0).uniform(100, 10_000, rows).round(3)
    return pd.DataFrame({"unique_id": np.repeat(names, len(MONTHS)), "ds": np.tile(MONTHS, len(names)), "y": values})


def fastest(*jobs: Callable[[], object], repeats: int = REPEATS) -> list[float]:
    """The jobs take turns, so that a busy spell slows them alike."""
    seconds = np.empty((repeats, len(jobs)))
    for repeat, index in np.ndindex(seconds.shape):
        start = time.perf_counter()
        jobs[index]()
        seconds[repeat, index] = time.perf_counter() - start
    return list(seconds.min(axis=0))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        read = partial(read_panel, DataSpec(path=str(path)))
        print("Clean long CSV")
        for rows in (250_000, 500_000, 1_000_000, 2_000_000):
            long_table(rows).to_csv(path, index=False)
            ours, theirs = fastest(read, partial(pd.read_csv, path))
            print(f"{rows:>11,} rows  {ours:5.2f} s  read_csv {theirs:5.2f} s  ratio {ours / theirs:.2f}")
        print("The same with a title, semicolons and decimal commas")
        for rows in (50_000, 100_000, 200_000, 400_000):
            text = long_table(rows).to_csv(index=False, sep=";", decimal=",", lineterminator="\n")
            path.write_text(f"Meter readings\n\n{text}", encoding="utf-8")
            (ours,) = fastest(read, repeats=2)
            print(f"{rows:>11,} rows  {ours:5.2f} s  {1e6 * ours / rows:.1f} microseconds a row")


if __name__ == "__main__":
    main()
