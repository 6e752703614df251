"""L1 Verhulst on 5,000 series of 20, against one cvxpy problem each. The sides take turns; times are CPU time.

python benchmarks/l1.py
"""

import time
from collections.abc import Callable

import numpy as np
from numpy.testing import assert_allclose
from speed import HORIZON, made_up
from speed_peers import cvxpy_loop

import greychain as gc

PARTS = 5


def timed(job: Callable[[], object]) -> tuple[float, object]:
    start = time.process_time()
    answer = job()
    return time.process_time() - start, answer


def objectives(chain: gc.Chain, values: np.ndarray) -> np.ndarray:
    """Each series' sum of absolute deviations, or NaN where its curve is refused."""
    found = [details["base"]["parameters"] if details else {} for details in chain.fit(values).details]
    a, b = (np.array([[parameters.get(name, np.nan)] for parameters in found]) for name in "ab")
    m = (values[:, 1:] + values[:, :-1]) / 2
    return np.abs(np.diff(values) + a * m - b * m**2).sum(axis=1)


if __name__ == "__main__":
    values = made_up(5_000, 20)
    solvers = ("descent", "cvxpy")
    chains = {name: gc.Chain.parse({"use": "verhulst", "estimator": {"use": "l1", "solver": name}}) for name in solvers}
    cvxpy_loop(values[:1])  # so that neither side pays for the import
    ours, theirs = {name: [] for name in solvers}, []
    for part in np.split(values, PARTS):
        theirs.append(timed(lambda part=part: cvxpy_loop(part)))
        for name, chain in chains.items():
            ours[name].append(timed(lambda chain=chain: chain.fit(values).predict(HORIZON))[0])
    loop, best = sum(seconds for seconds, _ in theirs), np.concatenate([answer for _, answer in theirs])
    print("| solver | greychain | one problem each | ratio |\n|---|---|---|---|")
    for name, chain in chains.items():
        found, seconds = objectives(chain, values), np.median(ours[name])
        fitted = np.isfinite(found)
        assert fitted.mean() > 0.99
        assert_allclose(found[fitted], best[fitted], rtol=1e-8)
        print(f"| {name} | {seconds:.3f} s | {loop:.1f} s | {loop / seconds:.0f} times faster |")
