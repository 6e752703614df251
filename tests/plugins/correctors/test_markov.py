"""What the papers leave open. On the `zero` model the series is its own residuals, so each case is worked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA

TWO = {"use": "equal_width", "states": 2}


def markov(values, **options):
    fit = gc.Chain.parse({"base": "zero", "correctors": [{"use": "markov", **options}]}).fit(values)
    return fit, fit.details["correctors"][0]


def test_further_ahead_the_predicted_distribution_is_fed_forward():
    fit, _ = markov([0, 0, 4, 0, 4, 4, 0, 4], partitioner=TWO, lags=1)
    R, centres = np.array([[1 / 4, 3 / 4], [2 / 3, 1 / 3]]), [1, 3]
    assert_allclose(fit.predict(3), [np.linalg.matrix_power(R, step)[1] @ centres for step in (1, 2, 3)])


def test_with_two_lags_the_second_step_mixes_a_prediction_and_an_observation():
    fit, _ = markov([0, 0, 4, 0, 4, 4, 0, 4], partitioner=TWO, lags=2)
    R1, R2 = np.array([[1 / 4, 3 / 4], [2 / 3, 1 / 3]]), np.array([[1 / 3, 2 / 3], [1 / 3, 2 / 3]])
    first = (R1[1] + R2[0]) / 2
    assert_allclose(fit.predict(2), np.array([first, (first @ R1 + R2[1]) / 2]) @ [1, 3])


def test_fitted_values_are_corrected_one_step_ahead():
    fit, _ = markov([0, 4, 0, 4, 0], partitioner=TWO, lags=1)
    assert_allclose(fit.fitted, [0, 3, 1, 3, 1])


def test_a_state_with_no_exit_goes_on_by_the_overall_frequencies():
    assert_allclose(markov([0, 0, 0, 4], partitioner=TWO, lags=1)[1]["probabilities"], [3 / 4, 1 / 4])


def test_an_empty_state_is_never_forecast():
    _, details = markov([0, 9, 0, 0, 9], partitioner={"use": "equal_width", "states": 3}, lags=2)
    assert details["probabilities"][1] == 0


@pytest.mark.parametrize(("low", "high", "centre"), [(-8, 4, 1), (-4, 8, -1), (-4, 4, -2)])
def test_of_equally_likely_states_the_one_nearest_zero_and_then_the_lower_is_taken(low, high, centre):
    fit, details = markov([low, low, high, low], partitioner=TWO, lags=1, decision="mode")
    assert details["probabilities"] == [0.5, 0.5]
    assert fit.predict(1) == centre


def test_residuals_of_one_sign_stay_on_their_side():
    _, details = markov([10, 12, 14, 20], partitioner="sign_quartile", lags=1)
    assert details["edges"] == [10, 10, 10, 14, 20]
    assert details["states"] == [3, 3, 3, 4]


@pytest.mark.parametrize("partitioner", ["mean_sigma", "sign_quartile", "fuzzy_ordered", "quantile"])
def test_values_equal_up_to_rounding_share_a_state(partitioner):
    fit, details = markov([0.3, 0.1 + 0.2, 0.3, 0.1 * 3, 0.3], partitioner=partitioner, weighting="autocorrelation")
    assert len(set(details["states"])) == 1
    assert_allclose(fit.predict(2), 0.3)


def test_with_fewer_points_than_lags_or_states_it_uses_what_there_is_and_says_so():
    fit, details = markov([1, 5, 2], partitioner={"use": "fuzzy_ordered", "states": 5}, lags=4)
    assert (len(details["lag_weights"]), len(details["centres"])) == (2, 3)
    assert sorted(note.split()[0] for note in fit.notes) == ["fuzzy_ordered", "markov"]


def test_the_elbow_finds_plain_clusters():
    _, details = markov([0, 1, 50, 51, 100, 101, 2, 52, 102, 3, 53, 103], partitioner="fuzzy_ordered")
    assert details["edges"] == [0, 3, 53, 103]


def test_fuzzy_memberships_are_what_the_transitions_count():
    _, details = markov([0, 2, 10, 8], partitioner={"use": "fuzzy_ordered", "states": 2, "fuzzy": True}, lags=1)
    memberships = np.array([[1, 0], [0.8, 0.2], [0, 1], [0, 1]])  # between the centres 1 and 6
    counts = memberships[:-1].T @ memberships[1:]
    assert_allclose(details["memberships"], memberships)
    assert_allclose(details["transition_matrices"][0], counts / counts.sum(axis=1, keepdims=True))


def test_by_default_it_learns_from_what_the_earlier_corrector_left():
    before = gc.Chain.parse({"base": "gm11", "correctors": ["fourier"]}).fit(CHINA)
    after = gc.Chain.parse({"base": "gm11", "correctors": ["fourier", "markov"]}).fit(CHINA)
    assert_allclose(after.details["correctors"][1]["residuals"], (CHINA - before.fitted)[1:])
