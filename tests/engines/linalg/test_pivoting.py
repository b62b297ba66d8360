"""The pivots that small matrices get in NumPy are those of LAPACK."""

import subprocess
import sys

import numpy as np
import pytest
from commands import EXAMPLES
from scipy.linalg import lu, qr

from fuzzylin.engines.linalg.pivoting import column_order, pivot_rows


@pytest.mark.parametrize("shape", [(1, 1), (5, 5), (40, 7), (900, 10)])
def test_the_pivot_rows_are_those_of_lu(shape):
    random = np.random.default_rng(0)
    tall, divisors = random.normal(size=shape), 10 ** random.uniform(-3, 3, shape[0])
    places = lu(tall / divisors[:, None], p_indices=True)[0]
    assert pivot_rows(tall, divisors).tolist() == np.flatnonzero(places < shape[1]).tolist()


def test_a_column_of_zeros_costs_no_independent_row():
    tall = np.array([[0.0, 0, 0], [0, 1, 1], [0, 2, 2], [0, 0, 1]])
    assert np.linalg.matrix_rank(tall[pivot_rows(tall, np.ones(4))]) == 2


@pytest.mark.parametrize(("shape", "rank"), [((1, 3), 1), ((6, 9), 6), ((9, 6), 6), ((12, 20), 5)])
def test_the_columns_come_in_the_order_of_pivoted_qr(shape, rank):
    random = np.random.default_rng(0)
    matrix = random.normal(size=(shape[0], rank)) @ random.normal(size=(rank, shape[1]))
    order = column_order(matrix)
    assert order[:rank].tolist() == qr(matrix, pivoting=True)[2][:rank].tolist()
    assert sorted(order) == list(range(shape[1]))


def test_a_small_plant_is_reconciled_without_importing_scipy():
    script = (
        "import sys; from fuzzylin.cli.app import run;"
        "code = run(['solve', sys.argv[1]]); sys.exit(code or 'scipy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, EXAMPLES / "mill.csv"], capture_output=True)
    assert done.returncode == 0 and b"Check the meter on grain" in done.stdout
