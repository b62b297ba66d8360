"""The circuits of a matrix, against a search of all the sets of its rows."""

from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import null_space

from fuzzylin.engines.linalg.circuits import short_circuits

# A network of four nodes, with −1 for the outside. The matrix has a row for the meter on each stream.
STREAMS = [(-1, 0), (0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, -1), (3, -1)]
METERS = null_space([[(end == node) - (start == node) for start, end in STREAMS] for node in range(4)])


@pytest.mark.parametrize("matrix", [METERS, np.random.default_rng(0).integers(-1, 2, (8, 4)).astype(float)])
def test_the_circuits_are_the_minimal_dependent_sets_of_rows(matrix):
    sets = (rows for size in range(1, 9) for rows in combinations(range(8), size))
    dependent = [{*rows} for rows in sets if np.linalg.matrix_rank(matrix[list(rows)], 1e-9) < len(rows)]
    minimal = [rows for rows in dependent if not any(other < rows for other in dependent)]
    found = short_circuits(matrix, 1000)
    assert sorted(np.flatnonzero(row).tolist() for row in found) == sorted(map(sorted, minimal))
    assert abs(found @ matrix).max() < 1e-12


def test_no_more_circuits_are_kept_than_were_asked_for():
    few = short_circuits(METERS, 6)
    assert len(few) == 6 and abs(few @ METERS).max() < 1e-12
