"""The natural steps of variables follow the readings, and not what merely looks large."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from fuzzylin.geometry.conditioning.sizes import natural_sizes


@pytest.mark.parametrize("gain", [0.01, 0.5, 3])
def test_the_steps_of_a_chain_of_readings_do_not_drift(gain):
    """Each x_j − gain · x_(j+1) is read as 1 ± 1. The entries alone would suggest steps like gain⁻ʲ."""
    A = sparse.csr_array(np.eye(500, 501) - gain * np.eye(500, 501, k=1))
    steps = natural_sizes(A, np.zeros(500), np.full(500, 2.0), np.ones(500), 500).steps
    assert 0.1 < steps.min() <= steps.max() < 100


@pytest.mark.parametrize("huge", [999_999, 1e30])
def test_a_huge_bound_sets_no_step(huge):
    A = np.vstack([[1.0, -1, 0], [0, 1, -1], np.eye(3)])
    upper = np.array([0, 0, 10, huge, huge])
    assert_allclose(natural_sizes(A, np.zeros(5), upper, np.zeros(5), 2).steps, 10)
