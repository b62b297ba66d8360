"""The frame of a tall matrix, whose basis is first sought in a sample of its rows."""

import numpy as np
import pytest

import fuzzylin as fl
from fuzzylin.geometry.conditioning.dense_frame import dense_frame


def test_a_very_narrow_row_that_the_sample_misses_still_enters_the_basis():
    matrix, sizes = np.random.default_rng(0).normal(size=(20_000, 3)), np.ones(20_000)
    sizes[7] = 1e-3
    frame = dense_frame(matrix, 0 * sizes, sizes, sizes < 0, clean=False)
    assert 7 in frame.unit_rows


def test_an_unknown_that_only_two_of_many_rows_read_has_their_range():
    A, b = np.zeros((20_000, 2)), np.tile([0.0, 1, 2], (20_000, 1))
    A[:, 0], A[[7, 11]], b[[7, 11]] = 1, (0, 1), [(4, 5, 6), (5, 6, 7)]
    X = fl.solve(A, b)
    assert X.height == pytest.approx(0.5)
    assert X.ranges([0]).ravel() == pytest.approx([0, 2, 5, 6])


@pytest.mark.parametrize("width", [0.2245, 0.23, 0.5, 3])
def test_a_narrow_peak_whose_tail_alone_is_sampled_does_not_spoil_the_height(width):
    """The readings cycle through 0, 1/2 and 1, each ± 1, and neither a line nor one peak can follow them."""
    k = np.arange(8192)
    A, peaks = np.column_stack([k * 0 + 1, k / 8191, np.exp(-(((k - 6) / width) ** 2))]), k % 3 / 2
    assert fl.solve(A, np.column_stack([peaks - 1, peaks, peaks + 1])).height == pytest.approx(0.5)
