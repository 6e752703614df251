"""What may and may not decide the order, and how sure the order is."""

import itertools
import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA, growing

pytestmark = pytest.mark.filterwarnings("ignore:.*could not be made")

TAME = {"gm11": "gm11", "drift": "drift", "naive": "naive"}
QUICK = {"forecast": {"horizon": 2, "levels": []}, "backtest": {"origins": 5, "horizon": 2}}


class Runaway(gc.Model):
    """A perfect guess at steady growth, but for a blow-up of its second step where the series starts above 1,000."""

    name = "runaway"

    def fit(self, history):
        x = history.values
        factor = np.where(x[:, :1] > 1000, 1e9, 1.0)
        return gc.Fit(
            x, lambda horizon: x[:, -1:] * 1.03 ** np.arange(1, horizon + 1) * factor ** (np.arange(horizon) == 1)
        )


def run(rows, models, *, chunk_size=None, **keys):
    values = {f"s{index}": list(row) for index, row in enumerate(rows)}
    return gc.run({"data": {"values": values}, "models": models, **QUICK, **keys}, chunk_size=chunk_size)


def note(result, words):
    return next((note for note in result.notes if words in note), "")


def share(result):
    return int(re.search(r"stays first in (\d+)%", note(result, "stays first"))[1]) / 100


@pytest.mark.parametrize("by", ["grey_degree", "smape"])
def test_an_exploding_model_is_last_and_leaves_the_others_degrees_alone(by):
    without, result = (run([CHINA], models, rank={"by": by}) for models in (TAME, {"wild": Runaway(), **TAME}))
    assert result.ranking.iloc[:3].equals(without.ranking)
    assert result.ranking.iloc[3][["model", "grey_degree"]].tolist() == ["wild", 0]
    assert result.ranking_by_series["model"].tolist() == result.ranking["model"].tolist()
    assert note(result, "wild: the forecasts explode")
    assert share(result) == share(without)


def test_a_lone_survivor_has_no_degree_and_a_merely_poor_model_has_not_exploded():
    result = run([CHINA], {"wild": Runaway(), "naive": "naive"})
    assert result.ranking["model"].tolist() == ["naive", "wild"] and result.ranking["grey_degree"].isna().all()
    closed = run([[*range(100, 110), *[0] * 7]], {"zero": "zero", "mean": {"use": "moving_average", "window": 17}})
    assert not note(closed, "forecasts explode")


@pytest.mark.parametrize(("count", "place"), [(1, 0), (4, 2)])
def test_explosions_decide_overall_only_where_they_are_common(count, place):
    rows = 1.03 ** np.arange(14) * growing(40, 14) ** 0.05
    rows[:count] *= 1e4
    result = run(rows, {"wild": Runaway(), "drift": "drift", "naive": "naive"})
    assert result.ranking["model"][place] == "wild"
    assert result.ranking_by_series.query("series == 's0'")["model"].iloc[-1] == "wild"
    assert note(result, f"explode on {count} of 40 series")


@pytest.mark.parametrize(("spoilt", "winner"), [(1, "logs"), (20, "naive")])
def test_a_small_share_of_failures_does_not_decide(spoilt, winner):
    rows = 1.08 ** np.arange(14) * growing(100, 14) ** 0.1
    rows[:spoilt, 10] = 0
    result = run(rows, {"logs": {"transforms": ["log"], "base": "drift"}, "naive": "naive"})
    assert result.ranking["model"][0] == winner
    assert bool(note(result, "logs failed on 2 of 500 backtest windows")) == (spoilt == 1)
    assert result.ranking_by_series.query("series == 's0'")["model"].tolist() == ["naive", "logs"]


@pytest.mark.parametrize("gap", [False, True])
def test_the_share_for_one_series_is_that_of_every_possible_resample_of_its_windows(gap):
    values = [10, 11, 13, 12, 14, 15, 14, 17, 16, None if gap else 16, 19]
    config = {"data": {"values": values, "gaps": "interpolate"}, "models": {"drift": "drift", "naive": "naive"}}
    result = gc.run(config | QUICK)
    table = result.backtest.assign(d=lambda rows: (rows["actual"] - rows["forecast"]).abs())
    distances = np.array([table[table["model"] == model]["d"] for model in result.ranking["model"]]).reshape(2, 5, 2)
    wins = []
    for windows in itertools.product(range(5), repeat=5):
        d = distances[:, windows]
        degrees = np.nanmean((np.nanmin(d) + np.nanmax(d) / 2) / (d + np.nanmax(d) / 2), axis=(1, 2))
        wins.append(degrees[0] >= degrees[1])
    assert 0.5 < np.mean(wins) < 0.99
    assert share(result) == pytest.approx(np.mean(wins), abs=0.04)
    assert note(gc.run(config | {"backtest": {"origins": 1, "horizon": 1}}), "One backtest window cannot be resampled")


@pytest.mark.parametrize("count", [60, 1500])
def test_the_share_for_many_series_follows_the_normal_law_in_any_chunks_and_order(count):
    rows = 100 + np.random.default_rng(2).normal(0.29, 1, (count, 14)).cumsum(axis=1)
    models, keys = {"drift": "drift", "naive": "naive"}, {"rank": {"by": "mase"}}
    result = run(rows, models, **keys)
    leads = result.ranking_by_series.pivot(index="series", columns="model", values="mase").eval("drift - naive")
    expected = (1 + math.erf(abs(leads.mean()) / leads.sem() / math.sqrt(2))) / 2
    assert 0.55 < expected < 0.98
    assert share(result) == pytest.approx(expected, abs=0.05)
    other = run(rows[::-1], models, chunk_size=count // 7, **keys)
    assert other.ranking.equals(result.ranking) and note(other, "stays first") == note(result, "stays first")


def test_means_are_exact_and_what_is_added_up_stays_small():
    rows = growing(3000, 8) * 10.0 ** np.random.default_rng(0).integers(-9, 14, (3000, 1))
    table = pd.DataFrame({"unique_id": np.arange(3000).repeat(8), "ds": [*range(2000, 2008)] * 3000, "y": rows.ravel()})
    result = gc.forecast(table, ["drift", "naive"], levels=[], chunk_size=700)
    exact = result.ranking_by_series.groupby("model")["rmse"].agg(math.fsum) / 3000
    assert_allclose(result.ranking["rmse"], exact[result.ranking["model"]], rtol=0)
    assert len(pickle.dumps(result._run.summary.totals)) < 80_000
    alone = gc.forecast(table, "naive", levels=[])
    assert len(pickle.dumps(alone._run.summary.totals)) < 3000 and not note(alone, "stays first")
