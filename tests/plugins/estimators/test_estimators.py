"""Each estimator against an independent solution of the problem that it states."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from plugins.family_data import CHINA, ESTIMATORS, model, parameters

X = CHINA.cumsum()
DESIGN, TARGET = np.column_stack([-(X[1:] + X[:-1]) / 2, np.ones(9)]), CHINA[1:]


def estimated(estimator, name="gm11", x=CHINA):
    return list(parameters(model(name, estimator=estimator).fit(x)).values())


@pytest.mark.parametrize("discount", [1, 0.8, 0.3])
def test_weighted_solves_the_weighted_normal_equations(discount):
    W = np.diag(discount ** np.arange(8, -1, -1))
    expected = np.linalg.solve(DESIGN.T @ W @ DESIGN, DESIGN.T @ W @ TARGET)
    assert_allclose(estimated({"use": "weighted", "discount": discount}), expected, rtol=1e-9)


@pytest.mark.parametrize("penalty", [0, 0.01, 1])
def test_ridge_shrinks_the_slope_and_leaves_the_line_through_the_means(penalty):
    a = np.polyfit(DESIGN[:, 0], TARGET, 1)[0] / (1 + penalty)
    expected = [a, TARGET.mean() - a * DESIGN[:, 0].mean()]
    assert_allclose(estimated({"use": "ridge", "penalty": penalty}), expected, rtol=1e-9)


def test_ridge_shrinks_a_discrete_model_towards_no_growth():
    beta1, _ = estimated({"use": "ridge", "penalty": 1}, "dgm11", 3 * 1.4 ** np.arange(8))
    assert beta1 == pytest.approx(1.2)


def test_minimax_has_the_least_largest_deviation():
    ones = np.ones((9, 1))
    best = linprog(
        [0, 0, 1], np.block([[DESIGN, -ones], [-DESIGN, -ones]]), np.append(TARGET, -TARGET), bounds=(None, None)
    )
    assert_allclose(estimated("minimax"), best.x[:2], rtol=1e-7)


def test_l1_is_the_best_line_through_two_of_the_points():
    lines = [np.linalg.solve(DESIGN[list(pair)], TARGET[list(pair)]) for pair in combinations(range(9), 2)]
    assert_allclose(estimated("l1"), min(lines, key=lambda line: np.abs(DESIGN @ line - TARGET).sum()), rtol=1e-7)


@pytest.mark.parametrize("estimator", [name for name in ESTIMATORS if name != "ridge"])
def test_an_exact_system_is_recovered(estimator):
    assert_allclose(estimated(estimator, "dgm11", 3 * 1.4 ** np.arange(8)), [1.4, 3], rtol=1e-8)
