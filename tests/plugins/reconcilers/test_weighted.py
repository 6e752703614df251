"""Two regions by two classes. The expected parts are hierarchicalforecast 1.5.3's, from MinTrace("wls_var")."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

import greychain as gc

CROSSED = gc.Hierarchy(
    parts=np.array([[11.0], [19], [33], [41]]),
    totals=np.array([[110.0], [28], [75], [45], [57]]),
    members=csr_array(np.array([[1.0, 1, 1, 1], [1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]])),
    part_variance=np.array([[3.0], [1], [5], [8]]),
    total_variance=np.array([[9.0], [1], [4], [16], [2]]),
    history=np.array([[10.0], [20], [30], [40]]),
)


def reconciled(hierarchy, by):
    return gc.Reconciler.parse({"use": "weighted", "by": by}).reconcile(hierarchy)[:, 0]


@pytest.mark.parametrize(
    ("by", "expected"),
    [
        ("level", [11.0189364, 18.3201789, 34.219831, 41.1910537]),
        ("errors", [10.5100697, 18.2419179, 35.3861429, 40.0596527]),
    ],
)
def test_it_agrees_with_hierarchicalforecast(by, expected):
    assert reconciled(CROSSED, by) == pytest.approx(expected)


def test_a_part_with_no_use_is_given_none():
    idle = replace(CROSSED, history=np.array([[0.0], [0], [30], [40]]), parts=np.array([[0.0], [0], [33], [41]]))
    assert reconciled(idle, "level")[:2].tolist() == [0, 0]
