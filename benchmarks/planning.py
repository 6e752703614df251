"""The figures of docs/planning.md.

    python benchmarks/planning.py coverage parts methods --data FOLDER
    python benchmarks/planning.py scale peer

`peer` needs hierarchicalforecast. Each prints a Markdown table.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import greychain as gc

UNTESTED = {"backtest.origins": 0}
METHODS = {
    "auto": "auto",
    "growth_rate": "growth_rate",
    "fixed_elasticity": "fixed_elasticity",
    "per_driver, drift": {"transforms": ["per_driver"], "base": "drift"},
    "per_driver, gm11": {"transforms": ["per_driver"], "base": "gm11"},
    "logistic": "logistic",
}
RECONCILERS = ("weighted", {"use": "weighted", "by": "errors"}, "top_down")


def read(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / f"{name}.csv", dtype={"ds": str}, keep_default_na=False, na_values="")


def cut(table: pd.DataFrame, origin: str, train: int, horizon: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The training rows and the test rows of the series that are whole and positive over both."""
    periods = sorted(table["ds"].unique())
    end = periods.index(origin) + 1
    rows = table[table["ds"].isin(periods[max(end - train, 0) : end + horizon])].dropna()
    rows = rows[(rows["y"] > 0).groupby(rows["unique_id"]).transform("sum") == train + horizon]
    return rows[rows["ds"] <= origin], rows[rows["ds"] > origin]


def smape(forecast: pd.DataFrame, test: pd.DataFrame) -> pd.Series:
    """For each series that has a forecast."""
    both = forecast.merge(test, left_on=["series", "period"], right_on=["unique_id", "ds"])
    errors = 200 * (both["forecast"] - both["y"]).abs() / (both["forecast"].abs() + both["y"])
    return errors.groupby(both["series"]).mean()


def coverage(folder: Path) -> list[dict[str, Any]]:
    """How often a year's interval holds its total, from the December before and from its September."""
    panels = {"us_states_monthly": range(2000, 2025), "china_sectors_monthly": range(2013, 2024)}
    panels |= {"us_sectors_monthly": range(2008, 2025), "china_thermal_monthly": range(2002, 2013)}
    rows = []
    for name, years in panels.items():
        table = read(folder, name)
        for start, horizon in (("December", 12), ("September", 3)):
            held = []
            for year in years:
                train, test = cut(table, f"{year - 1}-12" if horizon == 12 else f"{year}-09", 48, horizon)
                if len(train):
                    found = gc.forecast(train, "auto", horizon, plan={}, holidays=_country(name), overrides=UNTESTED)
                    totals = found.years.set_index("series")
                    actual = totals["known"] + test.groupby("unique_id")["y"].sum().reindex(totals.index)
                    held.append(
                        pd.DataFrame({f"{p}%": actual.between(totals[f"lo_{p}"], totals[f"hi_{p}"]) for p in (80, 95)})
                    )
            rows.append({"panel": name, "from": start, "years": sum(map(len, held)), **100 * pd.concat(held).mean()})
    return rows


def _country(panel: str) -> str:
    return "CN" if panel.startswith("china") else "none"


def parts(folder: Path) -> list[dict[str, Any]]:
    """The parts' sMAPE a year ahead: forecast alone, as related series (which is `bottom_up`), and reconciled."""
    brazil, sectors = read(folder, "brazil_monthly"), read(folder, "us_sectors_monthly")
    brazil["unique_id"] = brazil["region"] + " / " + brazil["class"]
    sectors[["region", "class"]] = sectors["unique_id"].str.split("_", expand=True)
    sectors["unique_id"] = sectors["region"] + " / " + sectors["class"]
    panels = {
        "Brazil, regions by classes": (brazil, ["region", "class"], range(2008, 2023)),
        "US, states by sectors": (sectors, ["region", "class"], range(2007, 2024)),
        "US, states": (read(folder, "us_states_monthly"), [], range(1999, 2024)),
    }
    rows = []
    for name, (table, by, years) in panels.items():
        plans = {"alone": None} | {
            str(method): {"hierarchy": {"total": "All", "by": by, "method": method}}
            for method in ("bottom_up", *RECONCILERS)
        }
        scores: dict[str, list[pd.Series]] = {label: [] for label in plans}
        for year in years:
            train, test = cut(table, f"{year}-12", 48, 12)
            train = train[[*(by or ["unique_id"]), "ds", "y"]]
            for label, plan in plans.items():
                found = gc.forecast(train, "auto", 12, levels=[], plan=plan, overrides=UNTESTED)
                scores[label].append(smape(found.forecast, test))
        rows.append({"panel": name, **{label: pd.concat(found).mean() for label, found in scores.items()}})
    return rows


def methods(folder: Path) -> list[dict[str, Any]]:
    """sMAPE over five years from ten, on the windows that every method can forecast. GDP's future is its actual one."""
    sets = {
        "countries_annual": (2009, 2013, 2017),
        "us_states_annual": (1999, 2009, 2019),
        "world_annual": (2005, 2009, 2013, 2017),
    }
    rows = []
    for name, origins in sets.items():
        table, scores = read(folder, name), []
        drivers = ["gdp"] if "gdp" in table else []
        models = {
            label: chain for label, chain in METHODS.items() if drivers or label in ("auto", "growth_rate", "logistic")
        }
        for origin in origins:
            train, test = cut(table, str(origin), 10, 5)
            data = pd.concat([train, test.assign(y=np.nan)]) if drivers else train
            found = gc.forecast(data, models, 5, levels=[], drivers=drivers, overrides=UNTESTED).forecast
            scores.append(pd.DataFrame({label: smape(found[found["model"] == label], test) for label in models}))
        shared = pd.concat(scores).dropna()
        rows.append({"set": name, "windows": len(shared), **shared.mean()})
    return rows


def scale(_: Path) -> list[dict[str, Any]]:
    """CPU seconds for a crossed hierarchy of annual series of 12, by `drift`, with a backtest and intervals."""
    rows = []
    for count in (1_000, 25_000, 100_000):
        values = 100 * np.random.default_rng(0).normal(1.03, 0.03, (count, 12)).cumprod(axis=1)
        part = np.arange(count).repeat(12)
        keys = {"region": [f"r{one}" for one in part // 100], "class": [f"c{one}" for one in part % 100]}
        data = pd.DataFrame({**keys, "ds": np.tile(np.arange(2012, 2024), count), "y": values.ravel()})
        seconds = {}
        for label, plan in (("no plan", None), ("weighted", {"hierarchy": {"total": "All", "by": list(keys)}})):
            start = time.process_time()
            assert len(gc.forecast(data, "drift", 5, plan=plan).forecast) >= 5 * count
            seconds[label] = time.process_time() - start
        rows.append({"parts": f"{count:,}", **seconds})
    return rows


def peer(_: Path) -> list[dict[str, Any]]:
    """`weighted` against hierarchicalforecast's MinTrace, given the same variances, on 12 regions by 5 classes."""
    from hierarchicalforecast.methods import MinTrace
    from scipy.sparse import csr_array

    random = np.random.default_rng(0)
    members = np.vstack([np.ones(60), np.kron(np.eye(12), np.ones(5)), np.kron(np.ones(12), np.eye(5))])
    summing, totals = np.vstack([members, np.eye(60)]), len(members)
    forecasts = summing @ random.uniform(10, 100, (60, 6)) * random.normal(1, 0.05, (len(summing), 6))
    residuals = random.normal(0, 1, (len(summing), 24)) * np.sqrt(forecasts[:, :1])
    variance = (residuals**2).mean(axis=1, keepdims=True)
    hierarchy = gc.Hierarchy(
        parts=forecasts[totals:],
        totals=forecasts[:totals],
        members=csr_array(members),
        part_variance=variance[totals:],
        total_variance=variance[:totals],
        history=np.ones((60, 1)),  # parts of one level make the weights structural
    )
    rows = []
    for by, method in (("level", "wls_struct"), ("errors", "wls_var")):
        ours = gc.Reconciler.parse({"use": "weighted", "by": by}).reconcile(hierarchy)
        theirs = MinTrace(method).fit_predict(summing, forecasts, y_insample=residuals, y_hat_insample=0 * residuals)
        rows.append(
            {"by": by, "peer": method, "largest difference": f"{abs(ours / theirs['mean'][totals:] - 1).max():.0e}"}
        )
    return rows


def main() -> None:
    measures = {measure.__name__: measure for measure in (coverage, parts, methods, scale, peer)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="+", choices=measures)
    parser.add_argument("--data", type=Path, help="the folder of panels that docs/accuracy.md describes")
    arguments = parser.parse_args()
    for name in arguments.measures:
        table = pd.DataFrame(measures[name](arguments.data))
        lines = [table.columns, ["---"] * table.shape[1], *table.round(3).fillna("").to_numpy()]
        print(*(f"| {' | '.join(map(str, line))} |" for line in lines), sep="\n", end="\n\n", flush=True)


if __name__ == "__main__":
    main()
