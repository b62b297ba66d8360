"""A row for each special method of the core: a job that takes it, and what turns it off.

A method stays only while it gains about 2× on its row.
The switches name private parts of the code, so tests/test_benchmarks.py checks that they still exist.
"""

from functools import partial

import agreement
import answers
import numpy as np
import problems
import structures
from problems import readings
from rows import Route

NEVER = 10**18
LEVELS = np.linspace(0, 0.5, 11)


def _says(value):
    return lambda *_, **__: value


def _route(job, make, work, switch, off, check=agreement.same_values, needs=None):
    return Route(job, make, work, f"fuzzylin.{switch}", off, check, needs)


def routes():
    rows = _programs() | _sparse_programs() | _linear_algebra() | _points() | _shapes() | _decisions()
    return {f"route-{name}": row for name, row in rows.items()}


def _programs():
    return {
        "tiny": _route(
            "The paper's vertex method: height and vertices of 200 systems, 5×2",
            lambda: [readings(5, 2, seed) for seed in range(200)],
            lambda *systems: [answers.height_and_vertices(system, 0.25) for system in systems],
            "solution.problem.intersection_points",
            _says(None),
            agreement.same_heights_and_points,
        ),
        "independent": _route(
            "No programs for independent rows: ranges, 60×60",
            lambda: (readings(60, 60), LEVELS),
            answers.ranges,
            "geometry.conditioning.bands.Bands.box",
            None,
        ),
        "dense": _route(
            "The dense frame and simplex method: ranges, 200×20",
            lambda: (readings(200, 20), LEVELS),
            answers.ranges,
            "geometry.conditioning.bands._suits_sparse_frame",
            _says((True, "")),
        ),
        "tall-height": _route(
            "A working set: height, 100,000×10",
            lambda: (readings(100_000, 10),),
            answers.height,
            "engines.lp.dense.programs._TALL",
            NEVER,
        ),
        "tall": _route(
            "A working set: ranges, 50,000×20",
            lambda: (readings(50_000, 20), LEVELS),
            answers.ranges,
            "engines.lp.dense.simplex._TALL",
            NEVER,
        ),
        "dense-interior": _route(
            "An interior-point method: ranges, 200×100",
            lambda: (readings(200, 100), [0]),
            answers.ranges,
            "geometry.optimization.extents._MANY_COORDINATES",
            NEVER,
        ),
        "steepest": _route(
            "Steepest edges: height, 400×200",
            lambda: (readings(400, 200),),
            answers.height,
            "engines.lp.dense.simplex._MANY_COORDINATES",
            NEVER,
        ),
        "screening": _route(
            "Screening by a sample: repair, 50,000×10",
            lambda: (readings(50_000, 10),),
            answers.total_shift,
            "engines.lp.violation._MANY",
            NEVER,
        ),
        "event": _route(
            "An event from its marginal: possibility, 300×300",
            lambda: (readings(300, 300), "x1 + x2 >= 9"),
            answers.possibility,
            "solution.questions.events._MANY_UNKNOWNS",
            NEVER,
        ),
    }


def _sparse_programs():
    levels = [0, 0.25, 0.5]
    return {
        "sparse": _route(
            "The sparse frame and HiGHS: ranges of a network of 60 nodes",
            lambda: (structures.network(60), levels),
            answers.ranges,
            "geometry.conditioning.bands._suits_sparse_frame",
            _says((False, "")),
        ),
        "merging": _route(
            "Merged variables: height and a marginal of a chain of 20,000",
            lambda: (problems.chain(20_000),),
            answers.height_after_marginal,
            "geometry.conditioning.sparse_frame._PASSES",
            0,
        ),
        "pushing": _route(
            "Many ends pushed at once: ranges of a network of 400 nodes",
            lambda: (structures.network(400), levels),
            answers.ranges,
            "engines.lp.highs.coordinate_ranges._FEW",
            NEVER,
        ),
        "bounded": _route(
            "The bounded-variable simplex method: ranges of 100 shares",
            lambda: (structures.mixing(100), levels),
            answers.ranges,
            "engines.lp.highs.coordinate_ranges.MOST_ROWS",
            0,
        ),
        "cutting-planes": _route(
            "Cutting planes for ties: the best point of a network of 200 nodes",
            lambda: (structures.network(200),),
            answers.best,
            "solution.questions.leximin._MANY_MEASUREMENTS",
            NEVER,
        ),
        "interior": _route(
            "An interior-point method: ranges of a tomogram of 121 pixels",
            lambda: (structures.tomography(121), [0]),
            answers.ranges,
            "engines.lp.highs.coordinate_ranges.interior_point_work",
            _says(NEVER),
        ),
        "long": _route(
            "Descent from a matched basis: a marginal of a fuzzy chain of 10,000",
            lambda: (structures.fuzzy_chain(10_000),),
            answers.height_after_marginal,
            "engines.lp.highs.long_systems._MANY_ROWS",
            NEVER,
        ),
    }


def _linear_algebra():
    return {
        "inverse": _route(
            "Full rank from the inverse: rank, 1,000×1,000",
            lambda: (readings(1000, 1000),),
            answers.rank,
            "engines.linalg.dense_basis.CLOSE_CALL",
            np.inf,
        ),
        "fill-in": _route(
            "A dense finish to elimination: rank of a sparse 500×550",
            lambda: (problems.scattered(500, 550),),
            answers.rank,
            "engines.linalg.sparse_basis._DENSE_STEP",
            NEVER,
        ),
    }


def _points():
    return {
        "point": _route(
            "One point with no tables: membership of 2,000, one by one",
            partial(problems.readings_and_points, 2000),
            answers.each_membership,
            "solution.paper.linear_grades.OnePoint.membership",
            _says(None),
        ),
        "points": _route(
            "One product for all sides: membership of 1,000,000 points",
            partial(problems.readings_and_points, 1_000_000),
            answers.membership,
            "solution.paper.membership._MANY_POINTS",
            NEVER,
        ),
        "around": _route(
            "A box around the points: vertices of a cut, 100,000×3",
            lambda: (readings(100_000, 3), 0.25),
            answers.vertices,
            "geometry.contains._FEW",
            NEVER,
            agreement.same_points,
        ),
        "neighbours": _route(
            "Checks by neighbourhood: vertices of a ball of 10,000 bands",
            lambda: (problems.ball(10_000), 0),
            answers.vertices,
            "engines.hulls.neighbours._MANY_SIDES",
            NEVER,
            agreement.same_points,
        ),
    }


def _shapes():
    def exact(job, make, switch, off):
        return _route(job, lambda: (make(),), answers.exact_vertices, switch, off, agreement.same_fractions)

    return {
        "qhull": _route(
            "Qhull: vertices of a cut, 30×6",
            lambda: (readings(30, 6), 0.25),
            answers.vertices,
            "geometry.shape.enumeration._QHULL_DIMENSIONS",
            0,
            agreement.same_points,
        ),
        "corners": _route(
            "The corners of a box: vertices, 12×12",
            lambda: (readings(12, 12), 0),
            answers.vertices,
            "geometry.shape.enumeration.box_limits",
            _says(None),
            agreement.same_points,
        ),
        "lists": exact(
            "Few generators in lists: exact vertices, cross-polytope in 6 dimensions",
            partial(problems.cross_polytope, 6),
            "engines.hulls.double_description._FEW_GENERATORS",
            0,
        ),
        "no-frame": exact(
            "No affine hull: exact vertices, 300×3",
            partial(problems.whole_readings, 300, 3),
            "geometry.shape.vertices._needs_no_affine_hull",
            _says(False),
        ),
        "guide": exact(
            "An interior point from floats: exact vertices, 25×8",
            partial(problems.whole_readings, 25, 8),
            "geometry.shape.vertices.float_counterpart",
            _says(None),
        ),
        "volume": _route(
            "Qhull: volume of a ball of 300 bands",
            lambda: (problems.ball(300),),
            answers.volume,
            "geometry.shape.volume._QHULL_DIMENSIONS",
            0,
        ),
        "determinant": _route(
            "One determinant: exact volume, 40×40",
            lambda: (problems.whole_readings(40, 40),),
            lambda system: answers.volume(system, exact=True),
            "geometry.shape.volume._is_parallelotope",
            _says(False),
        ),
        "outline": _route(
            "No programs for a box: a projection of 100×100 on two unknowns",
            lambda: (readings(100, 100),),
            answers.projected_area,
            "geometry.shape.probe.box_limits",
            _says(None),
        ),
    }


def _decisions():
    return {
        "conflict": _route(
            "Many members proved at once: the conflict in iJO1366",
            lambda: (structures.starved_genome(1),),
            answers.height_after_conflict,
            "solution.diagnosis.conflict._FEW",
            NEVER,
            needs="cobra",
        ),
        "batches": _route(
            "Programs side by side: heights of 500 sets of readings",
            partial(structures.log, 500),
            answers.swept_heights,
            "solution.sweep.sweep._MOST_UNKNOWNS",
            0,
        ),
        "balances": _route(
            "Balances in place of pivots: best points of 10,000 sets of readings",
            partial(structures.log, 10_000),
            answers.swept_best_points,
            "solution.sweep.balances._MOST_METERS",
            0,
        ),
        "search": _route(
            "A search among the pieces: ranges without 5 of 40 readings",
            lambda: (structures.with_outliers(40), 5),
            answers.relaxed_ranges,
            "solution.relaxed.extremes._PIECES_PER_SEARCH",
            NEVER,
        ),
    }
