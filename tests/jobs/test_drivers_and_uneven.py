"""Uneven periods and drivers, from a file to the results, in Python and on the command line."""

import json
from pathlib import Path

import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

import greychain as gc
from authoring.terminal import greychain
from plugins.family_data import DRIVEN, REFERENCE

CONFIGS = Path(__file__).parents[2] / "configs"
SERIES = REFERENCE["series"]["saturating11"]


def reference(name):
    return next(case for case in REFERENCE["cases"] if case["series"] == "saturating11" and case.get("base") == name)


def written(folder, **columns):
    pd.DataFrame({name: pd.Series(column) for name, column in columns.items()}).to_csv(folder / "data.csv", index=False)
    return str(folder / "data.csv")


@pytest.fixture
def yearbook(tmp_path):
    """1991 to 2010, so that the reference's forecast times 21, 23 and 26 are 2011, 2013 and 2016."""
    return written(tmp_path, year=[1990 + int(t) for t in SERIES["t"][:11]], demand=SERIES["x"])


@pytest.fixture
def with_drivers(tmp_path):
    """Demand to 2010, and drivers to 2013."""
    return written(tmp_path, year=range(2000, 2014), demand=SERIES["x"], gdp=SERIES["d1"], population=SERIES["d2"])


def over_the_reference_gaps(yearly):
    return [yearly[0], sum(yearly[1:3]) / 2, sum(yearly[3:6]) / 3]


def driven(path, name, **keys):
    drivers = ["gdp"] if name == "gmc1n" else ["gdp", "population"]
    return {"data": {"path": path, "value": "demand", "drivers": drivers}, "models": {name: name}, **keys}


def test_kept_gaps_reach_gm11_uneven_and_an_even_model_refuses_them(yearbook):
    models = {"uneven": "gm11_uneven", "even": "gm11"}
    result = gc.run({"data": {"path": yearbook, "gaps": "keep"}, "models": models, "forecast": {"horizon": 6}})
    assert result.forecast["period"].tolist() == [str(year) for year in range(2011, 2017)]
    assert_allclose(over_the_reference_gaps(result.forecast["forecast"].tolist()), reference("gm11_uneven")["forecast"])
    assert_allclose(result.fitted["fitted"].dropna(), reference("gm11_uneven")["fitted"])
    assert set(result.failures["model"]) == {"even"}
    assert all("gm11_uneven" in reason for reason in result.failures["reason"])


def test_an_uneven_backtest_forecasts_the_next_observed_period(yearbook):
    experiment = {"data": {"path": yearbook, "gaps": "keep"}, "models": {"m": "gm11_uneven"}}
    (row,) = gc.run({**experiment, "backtest": {"origins": 1, "horizon": 1}}).backtest.itertuples()
    direct = gc.Chain.parse("gm11_uneven").fit(SERIES["x"][:10], times=SERIES["t"][:11]).predict(1)
    assert (row.cutoff, row.period, row.actual) == ("2007", "2010", SERIES["x"][-1])
    assert row.forecast == pytest.approx(direct[0])


def test_kept_gaps_on_the_command_line(yearbook, tmp_path):
    flags = ["--gaps", "keep", "--model", "gm11_uneven", "--horizon", "6", "--json"]
    rows = json.loads(greychain("forecast", yearbook, *flags, cwd=tmp_path).stdout)["forecast"]
    assert_allclose(over_the_reference_gaps([row["forecast"] for row in rows]), reference("gm11_uneven")["forecast"])


@pytest.mark.parametrize("name", DRIVEN)
def test_rows_with_drivers_and_no_value_are_the_future(with_drivers, name):
    result = gc.run(driven(with_drivers, name))
    assert result.forecast["period"].tolist() == ["2011", "2012", "2013"]
    assert_allclose(result.forecast["forecast"], reference(name)["forecast"])
    assert any("the drivers' actual values" in note for note in result.notes)


def test_without_a_backtest_there_is_no_note_about_one(with_drivers):
    result = gc.run(driven(with_drivers, "dgm1n", backtest={"origins": 0}))
    assert not any("actual values" in note for note in result.notes)


@pytest.mark.parametrize("name", DRIVEN)
def test_a_horizon_past_the_drivers_names_the_missing_periods(with_drivers, name):
    with pytest.raises(gc.FitError, match="has no value for 2014, 2015"):
        gc.run(driven(with_drivers, name, forecast={"horizon": 5}))


def test_drivers_on_the_command_line(with_drivers, tmp_path):
    command = ["forecast", with_drivers, "--drivers", "gdp", "--drivers", "population", "--model", "dgm1n"]
    result = json.loads(greychain(*command, "--json", cwd=tmp_path).stdout)
    assert_allclose([row["forecast"] for row in result["forecast"]], reference("dgm1n")["forecast"])
    assert any("the drivers' actual values" in note for note in result["notes"])
    assert "2014, 2015" in greychain(*command, "--horizon", "5", cwd=tmp_path, status=1).stderr


@pytest.mark.parametrize("example", ["grey_family", "uneven", "drivers"])
def test_every_model_of_an_example_forecasts(example):
    config = CONFIGS / f"{example}.yaml"
    result = gc.run(config)
    assert result.failures.empty
    assert set(result.forecast["model"]) == set(yaml.safe_load(config.read_bytes())["models"])
