"""Ye (2014)."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import COUNTY

TABLE = pd.DataFrame(
    {
        "year": range(1997, 2005),
        "actual": [7970, 8980, 9040, 10420, 11110, 12350, 13620, 15010],
        "model 1": [7970, 8540, 9420, 10320, 11310, 12380, 13560, 14850],
        "model 2": [7960, 8600, 9590, 10570, 11370, 12510, 13750, 15100],
        "model 3": [7980, 8700, 9820, 9880, 11410, 12170, 13540, 14940],
    }
)


def test_gm11_on_the_county():
    assert gc.Chain.parse("gm11").fit(COUNTY).predict(1) == pytest.approx(3095.5, abs=0.05)


@pytest.mark.parametrize("unit", [1, 1000])
def test_arima_112_on_the_county_in_any_unit(unit):
    fit = gc.Chain.parse({"use": "arima", "order": [1, 1, 2], "drift": True}).fit(np.array(COUNTY) * unit)
    assert fit.predict(1) / unit == pytest.approx(3113.7, abs=0.5)


def test_kpss_takes_one_difference_and_aic_prefers_another_order():
    chosen = gc.Chain.parse("arima").fit(COUNTY).details["base"]
    printed = gc.Chain.parse({"use": "arima", "order": [1, 1, 2]}).fit(COUNTY).details["base"]
    assert chosen["order"][1] == 1
    assert chosen["aic"] < printed["aic"]


@pytest.mark.parametrize(
    ("scale", "degrees"),
    [("initial", [0.7397, 0.6735, 0.6449]), ("none", [0.7422, 0.6863, 0.6546]), ("mean", [0.7704, 0.7918, 0.6829])],
)
def test_the_degrees_of_the_papers_table(scale, degrees):
    ranking = gc.rank(TABLE, reference="actual", scale=scale)
    assert_allclose(ranking.sort_values("model")["grey_degree"], degrees, atol=5e-5, rtol=0)
    assert ranking["model"][0] == f"model {np.argmax(degrees) + 1}"


def test_the_ranking_says_that_another_scaling_changes_the_winner():
    assert any("mean" in note and "model 2 first" in note for note in gc.rank(TABLE, "actual").attrs["notes"])


def test_scaling_hides_a_forecast_that_is_twice_too_high():
    table = TABLE.assign(double=2 * TABLE["actual"])
    assert gc.rank(table, "actual", scale="initial").iloc[0][["model", "grey_degree"]].tolist() == ["double", 1]
    assert gc.rank(table, "actual")["model"].iloc[-1] == "double"


def test_a_lone_model_has_no_degree_and_perfect_ones_have_one():
    assert gc.rank(TABLE[["year", "actual", "model 1"]], "actual")["grey_degree"].isna().all()
    perfect = TABLE[["year", "actual"]].assign(one=TABLE["actual"], other=TABLE["actual"])
    assert gc.rank(perfect, "actual")["grey_degree"].tolist() == [1, 1]
