import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import boxcox

import greychain as gc
from plugins.family_data import CHINA, history_of, model, path


def transformed(spec, values):
    return gc.Transform.parse(spec).transform(history_of(values))


def passes_level_ratio_test(y):
    return (y > 0).all() and (np.abs(np.log(y[:-1] / y[1:])) < 2 / (len(y) + 1)).all()


@pytest.mark.parametrize("x", [[1, 3, 9, 27, 81], [-5, 2, -1, 4], [0, 0, 0, 1], [-100, -101, -103, -104], [9, 1, 1, 1]])
def test_shift_is_the_least_that_passes_the_level_ratio_test(x):
    y = transformed("shift", x).values[0]
    assert passes_level_ratio_test(y)
    assert not passes_level_ratio_test(y - 1e-6 * y.min())


def test_shift_leaves_a_series_that_passes():
    assert model("gm11", transforms=["shift"]).fit(CHINA).details["transforms"] == [{"use": "shift", "by": 0}]


def test_a_given_shift_is_added_and_taken_back():
    fit = model("gm11", transforms=[{"use": "shift", "by": 5000}]).fit(CHINA)
    assert_allclose(path(fit), path(model("gm11").fit(CHINA + 5000)) - 5000)


@pytest.mark.parametrize("level", [-7.0, 0.3])
@pytest.mark.parametrize("then", ["log", "box_cox", "weakening_buffer", "strengthening_buffer"])
def test_a_constant_survives(then, level):
    assert_allclose(path(model("gm11", transforms=["shift", then]).fit([level] * 6)), level)


@pytest.mark.parametrize("exponent", [-1, 0, 1e-12, 0.5, 1, 2])
def test_box_cox_is_scipys_on_the_series_over_its_least_value(exponent):
    change = transformed({"use": "box_cox", "exponent": exponent}, CHINA)
    assert_allclose(change.values[0], 1 + boxcox(CHINA / CHINA.min(), exponent), rtol=1e-12)
    assert_allclose(change.undo(change.values)[0], CHINA, rtol=1e-12)


def test_log_makes_steady_growth_a_straight_line():
    x = 0.01 * 1.3 ** np.arange(9)
    assert_allclose(model("drift", transforms=["log"]).fit(x[:6]).predict(3), x[6:])


@pytest.mark.parametrize(("exponent", "x"), [(0.5, [25, 16, 9, 4]), (-1, [1 / 5, 1 / 4, 1 / 3, 1 / 2])])
def test_a_forecast_that_box_cox_cannot_undo_fails(exponent, x):
    fit = model("drift", transforms=[{"use": "box_cox", "exponent": exponent}]).fit(x)
    assert_allclose(fit.predict(1), [1])
    with pytest.raises(gc.FitError, match="box_cox can undo"):
        fit.predict(3)


@pytest.mark.parametrize(("name", "bad"), [("log", 0), ("box_cox", -1), ("strengthening_buffer", -1)])
def test_a_value_out_of_range_fails_its_own_series(name, bad):
    fit = model("gm11", transforms=[name]).fit([[4, 5, 6, 7], [4, bad, 6, 7]])
    assert list(fit.failures) == [1]
    assert name in fit.failures[1]
    assert "`shift`" in fit.failures[1]


def test_the_strengthening_buffer():
    assert_allclose(transformed("strengthening_buffer", [2, 4, 6]).values, [[4 / 4, 16 / 5, 36 / 6]])
    assert_allclose(transformed("strengthening_buffer", [3, 0, 0]).values, [[9, 0, 0]])


def test_buffers_slow_and_quicken_the_forecast():
    chains = (["weakening_buffer"], [], ["strengthening_buffer"])
    slow, plain, quick = (model("gm11", transforms=chain).fit(CHINA).predict(3)[-1] for chain in chains)
    assert CHINA[-1] < slow < plain < quick
