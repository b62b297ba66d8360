"""Compare height, best, ranges, conflict and repair with plain HiGHS, for each .mps file below a folder.

    python benchmarks/netlib_tally.py FOLDER [SPREAD ...]

Each program gets each kind of spread, and a feasible one also a goal that its cost cannot quite meet. It is
solved sparse and, up to 1,500,000 cells, dense. The exit code is 1 if any answer differs or is refused.
"""

import argparse
import sys
from collections import Counter
from functools import partial
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

import fuzzylin as fl

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from reference import INF, least, least_shifts_of, level_of, slopes

MOST_DENSE = 1_500_000
close = partial(np.allclose, rtol=1e-6, atol=1e-6)

SPREADS = {  # of a limit, and whether its row is an equation
    "inequalities": lambda limit, is_equation: 0.05 * np.maximum(1, abs(limit)) * ~is_equation,
    "5%": lambda limit, is_equation: 0.05 * np.maximum(1, abs(limit)),
    "1%": lambda limit, is_equation: 0.01 * np.maximum(1, abs(limit)),
    "relative": lambda limit, is_equation: 0.1 * abs(limit),
    "absolute": lambda limit, is_equation: np.ones(len(limit)),
}


def softened(path, spread):
    model = highspy.Highs()
    model.silent()
    model.readModel(str(path))
    lp = model.getLp()
    entries, low, high = lp.a_matrix_, np.array(lp.row_lower_), np.array(lp.row_upper_)
    A = sparse.csc_array((entries.value_, entries.index_, entries.start_), (lp.num_row_, lp.num_col_))
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        cost = model.getObjectiveValue() - lp.offset_
        A, low, high = sparse.vstack([A, [lp.col_cost_]]), np.append(low, -INF), np.append(high, cost)
        high[-1] -= 0.025 * max(1, abs(cost))
    below, above = (spread(np.nan_to_num(end, posinf=0, neginf=0), low == high) for end in (low, high))
    b = np.column_stack([low - below, low, high, high + above])
    return sparse.csr_array(A), b, np.column_stack([lp.col_lower_, lp.col_upper_])


def height(X, level, A, b, bounds):
    return close(X.height, max(level, 0)) and (X.is_empty == (level < 0) or close(level, 0))


def best(X, level, A, b, bounds):
    return X.is_empty or abs(X.membership(X.best) - X.height) <= 1e-7


def ranges(X, level, A, b, bounds):
    if level < 1e-6:
        return True
    columns, (rise, fall) = np.random.default_rng(0).choice(A.shape[1], 3), slopes(b)
    cut = b[:, 0] + level / 2 * rise, b[:, 3] - level / 2 * fall
    costs = (np.eye(1, A.shape[1], column)[0] for column in columns)
    expected = [[sign * least(sign * cost, A, *cut, bounds) for sign in (1, -1)] for cost in costs]
    return close(X.ranges([level / 2], variables=columns)[0], expected)


def conflict(X, level, A, b, bounds):
    if not (found := X.conflict()):
        return close(level, 1)
    rows = np.flatnonzero(np.isin(X.equations, found.equations))
    named = np.where(np.isin(X.variables, found.bounds)[:, None], bounds, [-INF, INF])
    alone = level_of(A[rows], b[rows], named)
    if alone >= 0 if level < 0 else not close(alone, level):
        # HiGHS drops the far end of a chain within its tolerance, so fractions have the last word.
        exact = fl.solve(A[rows], b[rows], bounds=named, exact=True)
        return exact.is_empty if level < 0 else close(float(exact.height), level)
    return True


def repair(X, level, A, b, bounds):
    found, (rise, fall) = X.repair(), slopes(b)
    if level == -INF:
        return found.factor == INF
    moved = found.shifts != 0
    total = (abs(found.shifts[moved]) / np.where(found.shifts > 0, fall, rise)[moved]).sum()
    expected = 1 - level, least_shifts_of(A, b, bounds), 1
    return close([found.factor, total, fl.solve(found.system).height], expected)


def verdicts(A, b, bounds):
    level = level_of(A, b, bounds)
    for matrix in [A, A.toarray()] if A.shape[0] * A.shape[1] <= MOST_DENSE else [A]:
        X = fl.solve(matrix, b, bounds=bounds)
        for question in height, best, ranges, conflict, repair:
            try:
                yield question.__name__, "agree" if question(X, level, A, b, bounds) else "differ"
            except fl.NumericalError:
                yield question.__name__, "are refused"
            except AssertionError:
                yield question.__name__, "have no reference"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("spreads", nargs="*", help=", ".join(SPREADS).replace("%", "%%"))
    arguments, counts = parser.parse_args(), Counter()
    paths = sorted(arguments.folder.rglob("*.mps"))
    if not paths or set(arguments.spreads) - set(SPREADS):
        parser.error(f"expected a folder with .mps files, and spreads among {', '.join(SPREADS)}")
    for name in arguments.spreads or SPREADS:
        for path in paths:
            for question, verdict in verdicts(*softened(path, SPREADS[name])):
                counts[verdict] += 1
                if verdict != "agree":
                    print(f"{path.stem}, {name}, {question}: answers {verdict}", flush=True)
    print(f"Of the answers for {len(paths)} files, {', '.join(f'{n} {what}' for what, n in counts.items())}.")
    return int(bool(counts["differ"] or counts["are refused"]))


if __name__ == "__main__":
    sys.exit(main())
