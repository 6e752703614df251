"""What many tests share: the papers' series, made-up panels, and the command line."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
CONFIGS = ROOT / "configs"

CHINA = [13472, 14663, 16331, 19032, 21971, 24940, 28588, 32712, 34541, 37032]
SHIJIAZHUANG = [20.47, 21.39, 22.04, 23.36, 24.06, 26.51, 27.98, 30.4, 32.48, 34.42]
COUNTY = [831, 922, 986, 1016, 1097, 1210, 1356, 1491, 1677, 1838, 1968, 2061, 2130, 2284, 2617, 2938]
SHAANXI = [2783.20, 3028.26, 3290.55, 3477.77, 3685.02, 3935.09]


def growing(count, length, seed=0):
    return 100 * np.cumprod(1 + np.random.default_rng(seed).normal(0.03, 0.03, (count, length)), axis=1)


def long_table(count, seed=0):
    """Annual series of 10 to 14 points, named s000, s001, ..."""
    rows = growing(count, 14, seed)
    return pd.DataFrame(
        [(f"s{i:03}", 2000 + t, y) for i, row in enumerate(rows) for t, y in enumerate(row[: 10 + i % 5])],
        columns=["unique_id", "ds", "y"],
    )


def command(*arguments):
    return [sys.executable, "-m", "greychain", *map(str, arguments)]


def greychain(*arguments, cwd=None, env=None, input=None):
    environment = {**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})}
    return subprocess.run(
        command(*arguments), cwd=cwd, env=environment, input=input, capture_output=True, encoding="utf-8", timeout=300
    )


def strict_json(text):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    return json.loads(text, parse_constant=refuse)


def contents(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
