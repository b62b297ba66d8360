"""Seeded inputs for the benchmarks. They are plain arrays, so each side starts from the same data."""

import itertools
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

RHS_COLUMNS = ["low", "peak", "high"]


class Triangular(NamedTuple):
    """A system whose `b` has a row (low, peak, high) for each equation."""

    A: Any
    b: np.ndarray
    bounds: Any = None


class Intervals(NamedTuple):
    """A system with `A` of shape (m, n, 2) and `b` of shape (m, 2)."""

    A: np.ndarray
    b: np.ndarray


def readings(rows, unknowns, seed=0):
    """Lopsided readings of the point (1, …, 1). Each peak is off by up to half its shorter spread."""
    random = np.random.default_rng(seed)
    A = random.standard_normal((rows, unknowns))
    errors, below, above = random.uniform([-0.5, 1, 1], [0.5, 2, 2], (rows, 3)).T
    return Triangular(A, (A.sum(axis=1) + errors)[:, None] + np.c_[-below, np.zeros(rows), above])


def readings_and_points(count):
    """A 50×5 system, and points scattered in and around its support."""
    return readings(50, 5), np.random.default_rng(1).normal(1, 0.2, (count, 5))


def whole_readings(rows, unknowns):
    """Readings in thousandths, as integers."""
    return Triangular(*((1000 * part).round().astype(int) for part in readings(rows, unknowns)[:2]))


def readings_table(path, rows, decimals=None, named=False):
    """Write readings of 10 unknowns as a CSV file, and return its path."""
    A, b, _ = readings(rows, 10)
    values = np.hstack([A, b]) if decimals is None else np.hstack([A, b]).round(decimals)
    with path.open("w") as file:
        print(*["name"] * named, *(f"x{column}" for column in range(10)), *RHS_COLUMNS, sep=",", file=file)
        for row, cells in enumerate(values.tolist()):
            print(f"meter {row}," * named + ",".join(map(repr, cells)), file=file)
    return path


def cross_polytope(size):
    """|x₁| + … + |xₙ| ≤ 1. Half of its 2ⁿ facets meet at each vertex."""
    A = np.array([(1, *signs) for signs in itertools.product((1, -1), repeat=size - 1)])
    return Triangular(A, np.tile([-1, 0, 1], (len(A), 1)))


def cube(size):
    return Triangular(np.eye(size, dtype=int), np.tile([-1, 0, 1], (size, 1)))


def ball(bands):
    """Bands around the origin that all touch the unit ball, in three dimensions."""
    A = np.random.default_rng(0).standard_normal((bands, 3))
    return Triangular(A / np.linalg.norm(A, axis=1, keepdims=True), np.tile([-1.0, 0, 1], (bands, 1)))


def scattered(rows, unknowns):
    """About eight entries in each row, in no order, so that elimination fills the matrix in."""
    A = sparse.random_array((rows, unknowns), density=8 / unknowns, format="csr", rng=0)
    return Triangular(A, np.tile([-1.0, 0, 1], (rows, 1)))


def splitter():
    """Five flows that cannot be negative, with two crisp balances and four meters that disagree."""
    A = np.vstack([[[1, -1, -1, 0, 0], [0, 0, 1, -1, -1]], np.eye(5)[[0, 1, 3, 4]]])
    b = np.array([[0, 0, 0], [0, 0, 0], [95, 100, 105], [36, 40, 44], [30, 33, 36], [28, 31, 34]])
    return Triangular(A, b.astype(float), (0, None))


def chain(size):
    """A pipeline: each flow equals the next, and 20 noisy meters are spread along it."""
    balances = sparse.eye(size - 1, size) - sparse.eye(size - 1, size, k=1)
    meters = sparse.identity(size, format="csr")[np.linspace(0, size - 1, 20).astype(int)]
    peaks = np.random.default_rng(0).uniform(9.5, 10.5, (20, 1))
    b = np.vstack([np.zeros((size - 1, 3)), peaks + np.array([-1, 0, 1])])
    return Triangular(sparse.vstack([balances, meters], format="csr"), b, (0, None))


def matrix_equation(size):
    """A, B and the triangles of C, for A X B = C."""
    A, B, peaks = np.random.default_rng(0).standard_normal((3, size, size))
    return A, B, np.add.outer(peaks, [-1, 0, 2])


@cache
def genome_model(name="iJO1366"):
    """A model of E. coli that comes with cobra."""
    import cobra

    return cobra.io.load_model(name)


def genome(name="iJO1366"):
    """The model's balances, and a growth rate whose cut at level 1/2 starts at 90% of the best possible."""
    from cobra.util import create_stoichiometric_matrix

    model = genome_model(name)
    growth = [reaction.objective_coefficient for reaction in model.reactions]
    A = sparse.vstack([create_stoichiometric_matrix(model, "lil"), sparse.csr_array([growth])], format="csr")
    b = np.vstack([np.zeros((len(model.metabolites), 3)), np.multiply([0.8, 1, 1.2], model.slim_optimize())])
    return Triangular(A, b, [reaction.bounds for reaction in model.reactions])


def barth_nuding():
    return Intervals(np.array([[[2.0, 4], [-2, 1]], [[-1, 2], [2, 4]]]), np.array([[-2.0, 2], [-2, 2]]))


def hansen():
    return Intervals(np.array([[[2.0, 3], [0, 1]], [[1, 2], [2, 3]]]), np.array([[0.0, 120], [60, 240]]))


def shary(size, alpha=0.23, beta=0.35):
    """Its solution set meets every orthant, and its hull is ±1/alpha."""
    A = np.tile([alpha - 1, 1 - beta], (size, size, 1))
    A[range(size), range(size)] = size - 1, size
    return Intervals(A, np.tile([1.0 - size, size - 1.0], (size, 1)))


def neumaier(size):
    """Its solution set is a star that meets every orthant."""
    A = np.tile([0.0, 2.0], (size, size, 1))
    A[range(size), range(size)] = size + 2
    return Intervals(A, np.tile([-1.0, 1.0], (size, 1)))


def dominant(size, distance=0):
    """A random matrix with a strong diagonal. Each unknown is about ±distance."""
    random = np.random.default_rng(0)
    middles = random.uniform(-1, 1, (size, size)) + size * np.eye(size)
    centre = middles @ (distance * random.choice([-1, 1], size)) + random.uniform(-0.5, 0.5, size)
    return Intervals(np.add.outer(middles, [-0.1, 0.1]), np.add.outer(centre, [-1, 1]))
