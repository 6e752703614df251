"""L1 by descent, and how HiGHS is called."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

import greychain as gc
from plugins.family_data import CHINA, model, path
from support import growing

DESCENT = {"use": "l1", "solver": "descent"}


@pytest.fixture
def solves(monkeypatch):
    """Each problem that cvxpy is given."""
    problems, solve = [], cp.Problem.solve
    monkeypatch.setattr(cp.Problem, "solve", lambda self, **keys: problems.append(self) or solve(self, **keys))
    return problems


def estimated(spec, design, target):
    columns = {str(index): column for index, column in enumerate(design)}
    with np.errstate(all="ignore"):
        return np.hstack(list(gc.Estimator.parse(spec).estimate(gc.History.of(target), columns, target).values()))


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_descent_finds_the_optimum_without_cvxpy(count, solves):
    random = np.random.default_rng(count)
    design, target = random.normal(size=(count, 25, 14)), random.standard_cauchy((25, 14))
    found = estimated(DESCENT, design, target)
    assert not solves
    for row, parameters in enumerate(found):
        A = np.hstack([design[:, row].T, np.eye(14), -np.eye(14)])
        best = linprog(
            [0] * count + [1] * 28, A_eq=A, b_eq=target[row], bounds=[(None, None)] * count + [(0, None)] * 28
        )
        assert_allclose(parameters, best.x[:count], rtol=1e-8)


@pytest.mark.parametrize("repeated", [False, True])
def test_ties_and_repeated_columns_get_cvxpys_answer_in_any_batch(repeated, solves):
    design = [np.ones((40, 8)), *[np.tile(np.arange(8.0), (40, 1))] * (1 + repeated)]
    target = np.random.default_rng(0).integers(0, 4, (40, 8)).astype(float)
    found = estimated(DESCENT, design, target)
    assert solves
    assert_allclose(found, estimated("l1", design, target), atol=1e-9)
    assert_array_equal(found[7:12], estimated(DESCENT, [column[7:12] for column in design], target[7:12]))


def test_descent_is_the_same_alone_and_in_any_unit():
    values, chain = growing(30, 12), model("ngm11kc", estimator=DESCENT)
    expected = path(chain.fit(values))
    assert_array_equal([path(chain.fit(row)) for row in values], expected)
    assert_allclose(path(chain.fit(values * 1e14)) / 1e14, expected, rtol=1e-8)


def test_highs_prints_nothing(capfd):
    for estimator in ("l1", "minimax"):
        model("gm11", estimator=estimator).fit(CHINA)
    assert capfd.readouterr().out == ""


def test_spikes_neither_multiply_the_solves_nor_move_other_series(solves):
    values, chain = growing(150, 20), model("gm11", estimator="minimax")
    values[np.arange(5, 150), np.random.default_rng(0).integers(0, 20, 145)] *= 1e9
    fit = chain.fit(values)
    assert len(solves) <= 18
    assert not fit.failures
    assert_array_equal(fit.fitted[:5], chain.fit(values[:5]).fitted)


def test_an_unknown_status_fails_the_series_in_plain_words(monkeypatch):
    def unknown(self, **keys):
        raise ValueError("Cannot unpack invalid solution: Solution(status=UNKNOWN)")

    monkeypatch.setattr(cp.Problem, "solve", unknown)
    failures = model("gm11", estimator="l1").fit(np.array([CHINA, np.ones(10), CHINA])).failures
    assert list(failures) == [0, 2]
    assert "HiGHS found no optimum" in failures[0]
