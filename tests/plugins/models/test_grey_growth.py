import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc


def test_the_documented_rule_by_hand():
    x = 100 * np.exp(np.cumsum([0, 0.02, 0.10, 0.06, 0.02]))
    options = {"recency": 1, "rise": 2, "prior": 0.04, "prior_noise": 0.03, "fade": 0.2, "passing": 0}
    # g = 0.05 and s = 0.03, so t = 0.1, w = 10/13 and p = 0.02.
    rate, keep = (10 * 0.05 + 3 * 0.02) / 13, 1 - 0.2 * 3 / 13
    found = gc.Chain.parse({"use": "grey_growth", **options}).fit(x).predict(2)
    assert_allclose(found, x[-1] * np.exp([rate * keep, rate * (keep + keep**2)]))


def test_an_erratic_fall_is_not_carried_on_but_an_erratic_rise_is():
    changes = np.array([0, 0.07, 0.01, 0.05, -0.01, 0.06, 0.02, 0.05, 0.03])
    x = np.exp(np.cumsum([changes, -changes], axis=1))
    rise, fall = np.log(gc.Chain.parse("grey_growth").fit(x).predict(5)[:, -1] / x[:, -1]) / 5
    assert rise > 0.7 * 0.035
    assert fall > -0.3 * 0.035


@pytest.mark.parametrize(
    ("values", "season", "warns"),
    [
        ([50, 44, 37, 31, 24, 18, 11, 5], 1, True),
        ([-10, -12, -14.4, -17.3, -20.7, -24.9], 1, True),
        (np.outer([100, 97, 91, 89, 83], [1, 2, 3, 2]).ravel(), 4, True),
        (100 * 0.95 ** np.arange(8), 1, False),  # so steady that it is carried on
        ([100, 97, 91, 93, 89, 83, 82], 1, False),
        ([100, 103, 109, 111, 118, 120], 1, False),
    ],
)
def test_a_long_fall_that_is_not_carried_on_gets_a_warning(values, season, warns):
    assert any("has fallen for years" in note for note in gc.forecast(values, season=season).notes) == warns


def test_a_noisy_series_leans_on_its_group_and_a_steady_one_does_not():
    t = np.arange(10)
    series = {f"steady {rate}": (1 + rate) ** t for rate in (0.07, 0.08, 0.09, 0.12)} | {"noisy": 1 + 0.05 * (t % 3)}
    table = pd.DataFrame(series, index=pd.Index(2010 + t, name="year"))
    alone, grouped = (
        gc.forecast(table, related=related).forecast.groupby("series")["forecast"].last() for related in (False, True)
    )
    assert 1.05 < grouped["noisy"] / alone["noisy"] < 1.08**5
    assert grouped["steady 0.12"] == pytest.approx(1.12**14, rel=1e-5)
