"""Zhou and Xiang (2012)."""

import numpy as np
import pytest

import greychain as gc
from support import SHAANXI


def absolute_deviations(a, b):
    x = np.array(SHAANXI)
    m = (x[1:] + x[:-1]) / 2
    return np.abs(np.diff(x) + a * m - b * m**2).sum()


@pytest.mark.parametrize(
    ("model", "a", "b", "deviations", "forecast", "error"),
    [
        ("verhulst", -0.15478014, -2.5435647e-5, 132.9376, 4143.20, 1.59),
        ("verhulst_l1", -0.14443099, -2.0681268e-5, 121.8641, 4272.78, 1.48),
    ],
)
def test_shaanxi(model, a, b, deviations, forecast, error):
    fit = gc.Chain.parse(model).fit(SHAANXI)
    parameters = fit.details["base"]["parameters"]
    assert parameters == pytest.approx({"a": a, "b": b}, rel=5e-8)
    assert absolute_deviations(**parameters) == pytest.approx(deviations, abs=5e-5)
    assert fit.predict(1) == pytest.approx(forecast, abs=5e-3)
    assert 100 * abs(fit.predict(1) / 4210.29 - 1) == pytest.approx(error, abs=5e-3)


def test_the_papers_l1_column_is_not_the_optimum():
    class Printed(gc.Estimator):
        name = "printed"

        def solve(self, regression):
            return np.array([[-0.173635, -2.93393e-5]])

    assert gc.Chain.parse({"use": "verhulst", "estimator": Printed()}).fit(SHAANXI).predict(1) == pytest.approx(
        4235.10, abs=0.02
    )
    assert absolute_deviations(-0.173635, -2.93393e-5) == pytest.approx(135.41, abs=0.01)


def test_fitting_the_running_sum_follows_the_textbook_formula():
    x = np.array([4.93, 7.33, 9.87, 11.35, 10.63, 8.15, 5.37])
    X = x.cumsum()
    z = (X[1:] + X[:-1]) / 2
    a, b = np.linalg.lstsq(np.column_stack([-z, z**2]), x[1:])[0]
    curve = a * x[0] / (b * x[0] + (a - b * x[0]) * np.exp(a * np.arange(9)))
    forecast = gc.Chain.parse({"use": "verhulst", "curve": "accumulated"}).fit(x).predict(2)
    assert forecast == pytest.approx(np.diff(curve)[-2:], rel=1e-9)
