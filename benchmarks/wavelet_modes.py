"""The evidence for the wavelet's default edge treatment.

python benchmarks/wavelet_modes.py us_sectors_monthly.csv
"""

import sys

import numpy as np
import pandas as pd

import greychain as gc

MODES = ("symmetric", "periodic", "periodization", "antisymmetric", "reflect", "constant", "antireflect", "smooth")
CUTOFFS = range(48, 156, 7)


def smape(values: np.ndarray, mode: str, degree: int) -> float:
    config = gc.Chain.parse("wavelet_markov").to_config()
    config["base"]["decomposer"]["mode"] = mode
    config["base"]["components"]["trend"]["base"]["degree"] = degree
    actual = np.vstack([values[:, cutoff : cutoff + 12] for cutoff in CUTOFFS])
    forecast = np.vstack([gc.Chain.parse(config).fit(values[:, :cutoff]).predict(12) for cutoff in CUTOFFS])
    return float(np.mean(200 * np.abs(forecast - actual) / (np.abs(forecast) + np.abs(actual))))


if __name__ == "__main__":
    panel = pd.read_csv(sys.argv[1]).pivot(index="unique_id", columns="ds", values="y").to_numpy()
    grown = panel * 1.08 ** (np.arange(panel.shape[1]) / 12)
    cases = {
        "as they are": (panel, 1),
        "with 8% yearly growth added": (grown, 1),
        "with a parabola as trend": (panel, 2),
    }
    for name, (values, degree) in cases.items():
        print(f"| {name} | {' | '.join(f'{smape(values, mode, degree):.2f}' for mode in MODES)} |")
