import numpy as np
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from plugins.family_data import history_of

VALUES = np.array([12.0, 0, 1, 2, 3, 4, 5])


def partition(name, values):
    return gc.Partitioner.parse({"use": name, "states": 3}).partition(history_of(values))


@pytest.mark.parametrize("unit", [1, 0.1, 1e-9, 1e14])
@pytest.mark.parametrize(
    ("name", "edges", "states"),
    [("quantile", [0, 2, 4, 12], [2, 0, 0, 0, 1, 1, 2]), ("equal_width", [0, 4, 8, 12], [2, 0, 0, 0, 0, 0, 1])],
)
def test_edges_and_states_with_values_on_an_edge(name, edges, states, unit):
    found = partition(name, VALUES * unit)
    assert_allclose(found.edges[0] / unit, edges)
    assert found.memberships[0].argmax(axis=1).tolist() == states


@pytest.mark.parametrize("name", ["quantile", "equal_width"])
def test_equal_values_share_a_state_centred_on_them(name):
    found = partition(name, [0.3, 0.1 + 0.2, 0.3, 0.3])
    assert found.memberships[0].sum(axis=0).tolist() == [4, 0, 0]
    assert_allclose(found.centres, 0.3)
