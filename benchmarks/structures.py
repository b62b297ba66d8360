"""Seeded systems with the structure of users' own, and their answers from one warm HiGHS model."""

import os
from itertools import pairwise
from pathlib import Path

import highspy
import numpy as np
from problems import Triangular, genome, readings
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

INF = np.inf


def _metered(random, true, noise=0.5):
    """Triangles of ±5%, whose peaks are off by up to `noise` of that."""
    peaks = true * (1 + 0.05 * noise * random.uniform(-1, 1, true.shape))
    return np.stack([peaks - 0.05 * true, peaks, peaks + 0.05 * true], axis=-1)


def table(cells):
    """The cells of a nearly square table, from its row and column totals."""
    random, rows = np.random.default_rng(0), round((cells * 6 / 7) ** 0.5)
    columns = cells // rows
    A = np.vstack([np.repeat(np.eye(rows), columns, axis=1), np.tile(np.eye(columns), rows)])
    return Triangular(A, _metered(random, A @ 10 ** random.uniform(0, 3, rows * columns)), (0, 1e6))


def mixing(sources):
    """Shares that add up to 1, from 8 tracers."""
    random = np.random.default_rng(0)
    tracers = 10 ** random.uniform(-2, 0, (8, sources))
    b = _metered(random, tracers @ random.dirichlet(np.ones(sources)))
    return Triangular(np.vstack([tracers, np.ones(sources)]), np.vstack([b, np.ones(3)]), (0, 1))


def plant(random, nodes, metered):
    """The balances, then the meters, and the true values of both."""
    flows = {}
    for amount in 10 ** random.uniform(0, 3, nodes + 2):
        stops = np.sort(random.choice(nodes, random.integers(1, 4), replace=False)).tolist()
        for stream in pairwise([-1, *stops, -1]):
            flows[stream] = flows.get(stream, 0) + amount
    (starts, ends), x = np.array(list(flows)).T, np.array(list(flows.values()))
    used = np.unique(ends[ends >= 0])[:, None]
    is_metered = random.random(len(x)) < metered
    parts = [
        sparse.csr_array(1.0 * (ends == used) - (starts == used)),
        sparse.eye(len(x)).tocsr()[is_metered],
    ]
    return sparse.csr_array(sparse.vstack(parts)), np.append(np.zeros(len(used)), x[is_metered])


def network(nodes):
    """A flow network with four streams in five metered."""
    random = np.random.default_rng(0)
    A, true = plant(random, nodes, 0.8)
    return Triangular(A, _metered(random, true), (0, 1e6))


def periods(count):
    """A plant of 8 nodes over some periods. Three nodes hold a stock, and the first stock is metered."""
    random = np.random.default_rng(0)
    A, true = plant(random, 8, 0.8)
    changes = sparse.kron(
        sparse.eye(count, count + 1) - sparse.eye(count, count + 1, k=1), sparse.eye(len(true), 3)
    )
    gauges = sparse.eye(3 * count + 3).tocsr()[::3]
    whole = sparse.csr_array(sparse.bmat([[sparse.kron(sparse.eye(count), A), changes], [None, gauges]]))
    whole.eliminate_zeros()
    values = np.append(np.tile(true, count), np.full(gauges.shape[0], 5 * true.max()))
    return Triangular(whole, _metered(random, values), (0, 1e6))


def tomography(pixels):
    """A square image, from twice as many parallel rays as pixels. A ray weighs a pixel by its distance."""
    random, side = np.random.default_rng(0), round(pixels**0.5)
    offsets = np.arange(side) - (side - 1) / 2
    x, y = (axis.ravel() for axis in np.meshgrid(offsets, offsets))
    angles = np.pi * np.arange(2 * side) / (2 * side)
    distances = np.vstack([abs(x * np.cos(a) + y * np.sin(a) - offsets[:, None]) for a in angles])
    A = (1 - distances).clip(0).round(6)
    return Triangular(A, _metered(random, A @ random.uniform(0.2, 1, side**2)), (0, INF))


def log(rows):
    """A plant of 10 nodes, and `rows` sets of its readings."""
    random = np.random.default_rng(0)
    A, true = plant(random, 10, 1)
    sets = _metered(random, np.tile(true, (rows, 1)), 1.1)
    return Triangular(A, sets[0], (0, INF)), sets


def fuzzy_chain(size):
    """Steps between values that lie all over [0, 10], so that the bounds bind."""
    random = np.random.default_rng(0)
    A = sparse.csr_array(sparse.eye(size - 1, size) - sparse.eye(size - 1, size, k=1))
    peaks = A @ random.uniform(0, 10, size) + random.uniform(-0.5, 0.5, size - 1)
    return Triangular(A, peaks[:, None] + [-1, 0, 1], (0, 10))


def side_by_side(system, copies):
    """Copies of a system that share no unknown."""
    A = sparse.csr_array(sparse.block_diag([system.A] * copies))
    return Triangular(A, np.vstack([system.b] * copies), np.vstack([_bounds(system)] * copies))


def starved_genome(copies):
    """Copies of iJO1366 side by side. The last is asked for a tenth more growth than it has."""
    system = side_by_side(genome(), copies)
    system.b[-1] = system.b[-1, 1] * np.array([0.9, 1.1, 1.3])
    return system


def with_outliers(rows):
    """Readings of 4 unknowns, of which the first three are far off."""
    A, b, _ = readings(rows, 4)
    return Triangular(A, b + np.append([4, 6, 9], np.zeros(rows - 3))[:, None])


def netlib():
    """The programs in the folder $NETLIB, with each inequality softened by 5% and a goal for the cost."""
    for path in sorted(Path(os.environ["NETLIB"]).glob("*.mps")):
        model = _silent()
        model.readModel(str(path))
        program = model.getLp()
        matrix, least = program.a_matrix_, _optimum(model) - program.offset_
        A = sparse.csc_array(
            (matrix.value_, matrix.index_, matrix.start_), (program.num_row_, program.num_col_)
        )
        cores = np.array(
            [[*program.row_lower_, -INF], [*program.row_upper_, least - max(abs(least), 1) / 40]]
        )
        spreads = np.where((cores[0] < cores[1]) & np.isfinite(cores), abs(cores).clip(1) / 20, 0)
        b = np.column_stack([cores[0] - spreads[0], *cores, cores[1] + spreads[1]])
        bounds = np.column_stack([program.col_lower_, program.col_upper_])
        yield Triangular(sparse.csr_array(sparse.vstack([A, [program.col_cost_]])), b, bounds)


def _silent():
    model = highspy.Highs()
    model.silent()
    return model


def _model(A, lower, upper, bounds):
    model, A = _silent(), sparse.csr_array(A)
    model.addVars(len(bounds), bounds[:, 0].copy(), bounds[:, 1].copy())
    model.addRows(A.shape[0], lower.copy(), upper.copy(), A.nnz, A.indptr[:-1], A.indices, A.data)
    return model


def _optimum(model):
    model.run()
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:  # A warm run loses its way now and then.
        model.clearSolver()
        model.run()
    return model.getObjectiveValue() if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else 0.0


def _bounds(system):
    return np.broadcast_to(np.array(system.bounds, float), (system.A.shape[1], 2))


def _height_model(system):
    """The program in (x, α), and the function that gives its rows' limits for a `b`."""
    A, b, _ = system
    is_crisp = b[:, 0] == b[:, -1]
    rising, falling = (np.flatnonzero(~is_crisp & np.isfinite(b[:, end])) for end in (0, -1))
    rows = np.concatenate([rising, falling, np.flatnonzero(is_crisp)])
    slopes = np.zeros(len(rows))
    slopes[: len(rising) + len(falling)] = np.append(
        b[rising, 0] - b[rising, 1], b[falling, -1] - b[falling, -2]
    )

    def limits(b):
        return np.where(slopes > 0, -INF, b[rows, 0]), np.where(slopes < 0, INF, b[rows, -1])

    lifted = sparse.hstack([sparse.csr_array(A)[rows], slopes[:, None]])
    model = _model(lifted, *limits(b), np.vstack([_bounds(system), [0, 1]]))
    model.changeColCost(A.shape[1], -1)
    return model, limits


def highs_height(system):
    return -_optimum(_height_model(system)[0])


def highs_heights(system, sets):
    (model, limits), heights = _height_model(system), []
    rows = np.arange(model.getNumRow())
    for b in sets:
        model.changeRowsBounds(len(rows), rows, *limits(b))
        heights.append(-_optimum(model))
    return heights


def highs_best(system):
    """Leximin by stages: fix the sides that hold the level down, and solve again."""
    (model, _), (A, b, _) = _height_model(system), system
    meters = np.flatnonzero(b[:, 0] < b[:, -1])
    feet, peaks = np.append(b[meters, 0], b[meters, -1]), np.tile(b[meters, 1], 2)
    is_open = np.ones(len(feet), dtype=bool)
    while is_open.any() and (level := -_optimum(model)) < 1 - 1e-9:
        shares = abs(np.array(model.getSolution().row_dual[: len(feet)]) * (peaks - feet))
        for side in np.flatnonzero(is_open & (shares > 1e-9)):
            limit = feet[side] + (level - 1e-9) * (peaks - feet)[side]
            model.changeCoeff(side, A.shape[1], 0)
            model.changeRowBounds(side, *((limit, INF) if side < len(meters) else (-INF, limit)))
            is_open[side] = False
    return np.array(model.getSolution().col_value[:-1])


def misses(find_point, system):
    """Each meter's distance from its reading at a point, in spreads. Best points agree in these."""
    lows, peaks, _ = system.b.T
    return (system.A @ find_point(system) - peaks)[lows < peaks] / (peaks - lows)[lows < peaks]


def highs_ranges(system, levels):
    """A change of cost leaves the basis feasible, so the primal method is the quick one."""
    (lows, peaks, highs), (count, width) = system.b.T, system.A.shape
    model, found = _model(system.A, lows, highs, _bounds(system)), np.empty((len(levels), 2, width))
    model.setOptionValue("simplex_strategy", 4)
    for step, level in enumerate(levels):
        model.changeRowsBounds(
            count, np.arange(count), lows + level * (peaks - lows), highs - level * (highs - peaks)
        )
        for end, column in np.ndindex(2, width):
            model.changeColCost(column, 1 - 2 * end)
            found[step, end, column] = (1 - 2 * end) * _optimum(model)
            model.changeColCost(column, 0)
    return found.transpose(0, 2, 1)


def mixed_integer_height(system, outliers):
    """The height with a binary variable that excuses each reading."""
    A, (lows, peaks, highs), (count, width) = system.A, system.b.T, system.A.shape
    slopes, excused = (
        np.append(highs - peaks, peaks - lows)[:, None],
        sparse.vstack([-30 * sparse.eye(count)] * 2),
    )
    is_binary = np.arange(width + 1 + count) > width
    rows = LinearConstraint(sparse.hstack([np.vstack([A, -A]), slopes, excused]), ub=np.append(highs, -lows))
    is_free = np.arange(len(is_binary)) < width
    return -milp(
        -1.0 * (~is_free & ~is_binary),
        constraints=[rows, LinearConstraint(1.0 * is_binary, ub=outliers)],
        integrality=is_binary,
        bounds=(np.where(is_free, -INF, 0), np.where(is_free, INF, 1)),
        options={"mip_rel_gap": 0},
    ).fun
