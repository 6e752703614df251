"""Options set to `auto`, on built-in stages and on a stranger's."""

import math
import pickle
from typing import Annotated

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greychain as gc
from plugins.family_data import CHINA, PANEL, model, path


class Faded(gc.Accumulation):
    """new_information as a stranger might write it: a series at a time, with functions that take no arrays."""

    name = "faded"
    rate: Annotated[float, gc.Auto(0, 1)] = 1.0

    @gc.per_series
    def accumulate(self, series):
        x = series.values
        return [sum(math.pow(self.rate, k - j) * x[j] for j in range(k + 1)) for k in range(len(x))]

    @gc.per_series
    def restore(self, accumulated):
        X = accumulated.values
        return X - float(self.rate) * np.append(0, X[:-1])


class Line(gc.GreyModel):
    """X(k) = b k^power, with a power that it refuses above 2.5."""

    name = "line"
    power: Annotated[float, gc.Auto(0, 4)] = 1.0

    def design(self, s):
        s.reject(self.power > 2.5, "too steep")
        return {"b": s.k**self.power}, s.X

    def response(self, s, p):
        return p["b"] * s.k**self.power


def tuned(fit):
    return fit.details["base"]["tuned"]


def mape(fit, x):
    return np.abs(fit.fitted / x - 1).mean()


@pytest.mark.parametrize(
    ("spec", "values"),
    [
        (lambda value: {"use": "gm11", "background": value}, np.linspace(0, 1, 81)),
        (lambda value: {"use": "gm11", "accumulation": {"use": "fractional", "order": value}}, np.linspace(0, 2, 81)),
    ],
    ids=["background", "order"],
)
def test_auto_fits_as_well_as_any_value_and_can_be_typed_back_in(spec, values):
    fit = gc.Chain.parse(spec("auto")).fit(CHINA)
    assert mape(fit, CHINA) <= min(mape(gc.Chain.parse(spec(value)).fit(CHINA), CHINA) for value in values) + 1e-8
    (chosen,) = tuned(fit).values()
    assert_array_equal(path(gc.Chain.parse(spec(chosen)).fit(CHINA)), path(fit))


def test_each_series_gets_its_own_value_and_a_refused_candidate_fails_nothing():
    powers = np.array([[0.734], [1.5], [3.0]])
    fit = gc.Chain(base=Line(power="auto")).fit(np.diff(5 * np.arange(9.0) ** powers))
    assert [details["base"]["tuned"]["power"] for details in fit.details][:2] == [0.734, 1.5]
    assert fit.details[2]["base"]["tuned"]["power"] <= 2.5
    assert not fit.failures


def test_a_stage_written_per_series_is_tuned_like_a_batched_one():
    theirs = model("gm11", accumulation=Faded(rate="auto")).fit(PANEL)
    assert_allclose(path(theirs), path(model("gm11", accumulation="new_information").fit(PANEL)), rtol=1e-9)


def test_two_options_together_beat_either_alone():
    both = model("ngbm11", power="auto", accumulation="fractional").fit(CHINA)
    assert set(tuned(both)) == {"power", "accumulation.order"}
    alone = [model("ngbm11", power="auto"), model("gm11", accumulation="fractional")]
    assert mape(both, CHINA) <= min(mape(chain.fit(CHINA), CHINA) for chain in alone)


@pytest.mark.parametrize("level", [0, 1e-9, 0.1, 1e14])
def test_ties_go_to_the_middle_of_the_range(level):
    fit = model("gm11", background="auto", accumulation="fractional").fit([level] * 7)
    assert tuned(fit) == {"background": 0.5, "accumulation.order": 1}


def test_only_the_window_is_used():
    chain = model("ngbm11", window=6)
    assert tuned(chain.fit(CHINA)) == tuned(chain.fit([1, 900, 5, 70, *CHINA[4:]]))


def test_when_every_candidate_fails_the_reason_is_the_models():
    with pytest.raises(gc.FitError, match=r"data\.drivers"):
        model("gm1n", accumulation="fractional").fit(CHINA)


def test_fitting_leaves_the_specification_open():
    chain = model("ngbm11", accumulation="fractional")
    fit = chain.fit(CHINA)
    assert chain.to_config()["base"]["power"] == "auto"
    assert_array_equal(path(pickle.loads(pickle.dumps(fit))), path(fit))


@pytest.mark.parametrize("value", ["best", 1.5, None])
def test_a_bad_value_is_told_about_auto(value):
    with pytest.raises(gc.ConfigError, match=r"background: .*'auto'"):
        model("gm11", background=value)


def test_true_is_not_taken_for_one():
    with pytest.raises(gc.ConfigError, match="background: should be a number"):
        model("gm11", background=True)
