"""Estimates the constants of `auto` from thousands of real windows, none of them a test window but in `world, early`.

    python benchmarks/constants.py --data FOLDER

It prints each constant beside the one in use, and the score of `world, early` cross-validated by country.
"""

import argparse
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from accuracy_sets import Tasks, annual_tuning_sets, context_tuning_sets, seasonal_tuning_sets, smape

import greychain as gc
from greychain.evaluation.batches import batches_of
from greychain.panel.relatives import with_relatives
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec

Options = Mapping[str, float]
LADDERS = {
    "base.recency": (0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
    "base.rise": (1, 1.5, 2, 2.5, 3, 4, 6),
    "base.fall": (0.05, 0.1, 0.2, 0.3, 0.5, 1),
    "base.ceiling": (0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.3, 0.5),
    "base.prior": (0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12),
    "base.prior_noise": (0.04, 0.06, 0.08, 0.1, 0.12, 0.15),
    "base.fade": (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4),
    "base.passing": (0, 0.1, 0.2, 0.3, 0.4, 0.6),
    "base.group": (0, 0.2, 0.4, 0.5, 0.6, 0.8, 1),
    "correctors.anchor.carry": (0, 0.3, 0.4, 0.5, 0.6, 0.7),
    "transforms.elasticity.prior": (0.3, 0.4, 0.5, 0.6, 0.7),
    "transforms.elasticity.doubt": (0.05, 0.1, 0.15, 0.2, 0.3),
    "transforms.weather.doubt": (0.02, 0.05, 0.1, 0.2),
}
GROWTH = list(LADDERS)[:8]
BIAS_COST = 0.25  # each 1% that the fast growers' last step is biased costs this much, in per cent of the error
LEAST_GAIN = 2e-4
FOLDS = 3


@dataclass(frozen=True)
class Windows:
    """A set as the stages see it, read once."""

    tasks: Tasks
    histories: list[tuple[np.ndarray, gc.History]]
    counted: np.ndarray
    growing: np.ndarray

    @classmethod
    def of(cls, tasks: Tasks) -> "Windows":
        panel = with_relatives(read_panel(DataSpec(season=tasks.season, **tasks.keys), tasks.table()))
        rows = np.array([int(name[1:]) for name in panel.names])
        batches = batches_of(panel, "error", tasks.horizon)[0]
        histories = [(rows[batch.series], batch.history(batch.length, batch.horizon)) for batch in batches]
        return cls(tasks, histories, np.ones(len(rows), dtype=bool), tasks.growing)

    def forecast(self, chain: gc.Chain) -> np.ndarray:
        forecast = np.empty(self.tasks.actual.shape)
        for rows, history in self.histories:
            forecast[rows] = chain.fit(history).predict(self.tasks.horizon)
        return forecast

    def folds(self) -> np.ndarray:
        """By country; -1 for the other panels."""
        if not self.tasks.name.startswith("world"):
            return np.full(len(self.counted), -1)
        return np.array([zlib.crc32(name.encode()) % FOLDS for name in self.tasks.sources])


def loss_on(sets: list[Windows], bias_cost: float = 0.0) -> Callable[[gc.Chain], float]:
    """The mean log of each set's sMAPE, a set weighing as the root of its size, and the cost of bias."""
    weights = np.sqrt([one.counted.sum() for one in sets])

    def loss(chain: gc.Chain) -> float:
        errors, ratios = [], []
        for one in sets:
            forecast, actual = one.forecast(chain), one.tasks.actual
            errors.append(np.log(smape(forecast[one.counted], actual[one.counted])))
            if one.tasks.name.startswith("world"):
                fast = one.counted & one.growing
                ratios.append(np.median(forecast[fast, -1] / actual[fast, -1]))
        return np.average(errors, weights=weights) + (bias_cost and bias_cost * abs(np.mean(ratios) - 1))

    return loss


def estimate(chain: gc.Chain, paths: Iterable[str], loss: Callable[[gc.Chain], float]) -> Options:
    """From the middle of each ladder, one option at a time moves a rung for as long as that gains."""
    rungs = {path: len(LADDERS[path]) // 2 for path in paths}

    def options(rungs: Mapping[str, int]) -> Options:
        return {path: LADDERS[path][rung] for path, rung in rungs.items()}

    best, moved = loss(chain.with_options(options(rungs))), True
    while moved:
        moved = False
        for path in rungs:
            for step in (1, -1):
                while 0 <= (tried := rungs | {path: rungs[path] + step})[path] < len(LADDERS[path]):
                    if (found := loss(chain.with_options(options(tried)))) > best - LEAST_GAIN:
                        break
                    rungs, best, moved = tried, found, True
    return options(rungs)


def show(title: str, chain: gc.Chain, found: Options) -> gc.Chain:
    print(f"\n{title}")
    for path, value in found.items():
        in_use = chain.with_options({path: value}).to_config() == chain.to_config()
        print(f"  {path}: {value}{'' if in_use else '  (auto has another value)'}", flush=True)
    return chain.with_options(found)


def cross_validated(chain: gc.Chain, sets: list[Windows]) -> float:
    """The first set's sMAPE, each country forecast with constants that were estimated without it."""
    forecast = np.empty(sets[0].tasks.actual.shape)
    for fold in range(FOLDS):
        others = [replace(one, counted=one.folds() != fold) for one in sets]
        tuned, held = chain.with_options(estimate(chain, GROWTH, loss_on(others, BIAS_COST))), sets[0].folds() == fold
        forecast[held] = sets[0].forecast(tuned)[held]
    return smape(forecast, sets[0].tasks.actual)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, required=True, help="the folder of electricity panels")
    folder = parser.parse_args().data
    annual, seasonal = gc.Chain.parse("auto").base.chains.values()
    years = [Windows.of(tasks) for tasks in annual_tuning_sets(folder)]
    annual = show("Years", annual, estimate(annual, GROWTH, loss_on(years, BIAS_COST)))
    print(f"  world, early, cross-validated by country: sMAPE {cross_validated(annual, years):.2f}")
    groups = [Windows.of(one.tasks.in_groups()) for one in years if one.tasks.groups is not None]
    show("Related series", annual, estimate(annual, ["base.group"], loss_on(groups)))

    months = [Windows.of(tasks) for tasks in seasonal_tuning_sets(folder)]
    paths = [*(path for path in GROWTH[:7] if path != "base.prior_noise"), "correctors.anchor.carry"]
    seasonal = show("Months and quarters", seasonal, estimate(seasonal, paths, loss_on(months)))
    groups = [Windows.of(one.tasks.in_groups()) for one in months if one.tasks.groups is not None]
    show("Related series", seasonal, estimate(seasonal, ["base.group"], loss_on(groups)))

    context = [Windows.of(tasks) for tasks in context_tuning_sets(folder)]
    for title, chain, key, stage in (
        ("Drivers", annual, "drivers", "elasticity"),
        ("Weather", seasonal, "weather", "weather"),
    ):
        sets = [one for one in context if key in one.tasks.keys]
        show(title, chain, estimate(chain, [path for path in LADDERS if stage in path], loss_on(sets)))


if __name__ == "__main__":
    main()
