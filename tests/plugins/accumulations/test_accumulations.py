import numpy as np
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from plugins.family_data import CHINA, history_of, model


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ({"use": "fractional", "order": 0}, [8, 4, 2, 6]),
        ({"use": "fractional", "order": 0.5}, [8, 8, 7, 11]),  # weights 1, 1/2, 3/8, 5/16
        ({"use": "fractional", "order": 1}, [8, 12, 14, 20]),
        ({"use": "fractional", "order": 2}, [8, 20, 34, 54]),
        ({"use": "new_information", "discount": 0.5}, [8, 8, 6, 9]),
        ({"use": "new_information", "discount": 1}, [8, 12, 14, 20]),
    ],
    ids=str,
)
def test_accumulating_and_restoring(spec, expected):
    accumulation = gc.Accumulation.parse(spec)
    assert_allclose(accumulation.accumulate(history_of([8, 4, 2, 6])), [expected])
    assert_allclose(accumulation.restore(history_of(expected)), [[8, 4, 2, 6]])


def test_the_equation_does_not_call_a_fractional_step_x():
    equation = model("gm11", accumulation="fractional").fit(CHINA).details["base"]["equation"]
    assert equation.startswith("ΔX(k) ")


def test_drivers_are_accumulated_like_the_series():
    driver = np.array([3.0, 5, 4, 8, 9, 7, 12, 11, 15])
    fit = model("dgm1n", accumulation={"use": "fractional", "order": 0.4}).fit(2 * driver[:7], drivers=driver)
    assert_allclose(fit.predict(2), 2 * driver[7:], rtol=1e-9)
