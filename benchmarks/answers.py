"""fuzzylin's answers, from raw input to result. Each call solves afresh, so nothing is kept between runs."""

import fuzzylin as fl

FIRST_ANSWER = """
import fuzzylin as fl
print(fl.solve([[-1, 2], [3, 4], [2, -1]], [(-1, 1, 3), (15, 17, 20), (2, 3, 6)]).height)
"""


def _solved(system, **options):
    return fl.solve(system.A, system.b, bounds=system.bounds, **options)


def membership(system, points):
    return _solved(system).membership(points)


def height(system):
    return _solved(system).height


def best(system):
    return _solved(system).best


def vertices(system, level):
    return _solved(system).cut(level).vertices


def exact_vertices(system):
    return _solved(system, exact=True).support.vertices


def height_and_vertices(system, level):
    X = _solved(system)
    return X.height, X.cut(level).vertices


def height_and_marginal(system):
    X = _solved(system)
    return X.height, X.marginal(X.shape[1] // 2).breakpoints


def ranges(system, levels, workers=1):
    return _solved(system, workers=workers).ranges(levels)


def marginal_cuts(system, levels):
    """The whole curve of each unknown, with its breakpoints, read at these levels."""
    curves = _solved(system).marginals().values()
    for curve in curves:
        _ = curve.breakpoints  # in case they are found only on demand
    return [[curve.cut(level) for curve in curves] for level in levels]


def matrix_ranges(A, B, C):
    return fl.solve_matrix(A, B, C).ranges([0])[0]


def table_height(path):
    return fl.solve(fl.read(path)).height


def hull(system):
    return fl.solve_fuzzy(*system).ranges([0])[0]


def members(system, points, kind):
    return fl.solve_fuzzy(*system, kind).cut(0).contains(points)


def each_membership(system, points):
    return [*map(_solved(system).membership, points)]


def heights(*systems):
    return [*map(height, systems)]


def height_after_conflict(system):
    X = _solved(system)
    assert X.equations[-1] in X.conflict().equations
    return X.height


def height_after_marginal(system):
    return height_and_marginal(system)[0]


def height_after_repair(system):
    return 1 - _solved(system).repair().factor


def swept_heights(system, sets):
    return _solved(system).sweep(sets).heights


def swept_best_points(system, sets):
    sweep = _solved(system).sweep(sets)
    return sweep.best[~sweep.is_empty]


def relaxed_height(system, outliers):
    return _solved(system).relaxed(outliers).height


def relaxed_ranges(system, outliers):
    return _solved(system).relaxed(outliers).ranges([0.25])


def rank(system):
    return _solved(system).rank


def possibility(system, event):
    return _solved(system).possibility(event)


def total_shift(system):
    return abs(_solved(system).repair().shifts).sum()


def chi_squared(system):
    return _solved(system).least_squares().chi_squared


def volume(system, exact=False):
    return _solved(system, exact=exact).support.volume()


def projected_area(system):
    return _solved(system).support.project([0, 1]).volume()
