"""The family against values that other packages, or two separate implementations, agree on."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from plugins.family_data import REFERENCE, history_of, model, parameters


def cases_with(key):
    found = [case for case in REFERENCE["cases"] if key in case]
    return pytest.mark.parametrize("case", found, ids=lambda case: f"{case['series']}-{case.get('base', key)}")


@cases_with("base")
def test_a_model_matches(case):
    series = REFERENCE["series"][case["series"]]
    drivers = {name: series[name] for name in case["drivers"]} if "drivers" in case else None
    fit = gc.Chain.parse(case["base"]).fit(series["x"], times=series.get(case.get("times")), drivers=drivers)
    assert_allclose(fit.predict(3), case["forecast"], rtol=1e-9)
    if "fitted" in case:
        assert_allclose(fit.fitted, case["fitted"], rtol=1e-9)
        assert parameters(fit) == pytest.approx(case["parameters"], rel=1e-9)


@cases_with("best_power")
def test_auto_finds_the_power_that_greymodels_finds_by_a_full_search(case):
    fit = model("ngbm11", power="auto").fit(REFERENCE["series"][case["series"]]["x"])
    assert fit.details["base"]["tuned"] == {"power": case["base"]["power"]}
    assert_allclose(fit.predict(3), case["forecast"], rtol=1e-9)


@cases_with("transform")
def test_a_transform_matches(case):
    history = history_of(REFERENCE["series"][case["series"]]["x"])
    assert_allclose(gc.Transform.parse(case["transform"]).transform(history).values[0], case["values"], rtol=1e-12)


@cases_with("degree")
def test_a_relational_degree_matches(case):
    series = REFERENCE["series"][case["series"]]
    table = pd.DataFrame({name: series[name][: len(series["x"])] for name in ("x", "d1", "d2")})
    options = {"scale": "initial"} if case["degree"] == "deng" else {"degree": case["degree"]}
    degrees = gc.rank(table, reference="x", **options).set_index("model")["grey_degree"]
    assert_allclose(degrees[["d1", "d2"]], case["values"], rtol=1e-9)
