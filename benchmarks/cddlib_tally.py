"""Compare vertices, rays and lines with cddlib's exact answer, for each .ine file in a folder.

    python benchmarks/cddlib_tally.py FOLDER

It needs pycddlib, which is GPL and so is never a dependency. Both sides get the inequalities that
`fl.read` finds. The exit code is 1 if any answer differs.
"""

import argparse
import sys
from fractions import Fraction
from pathlib import Path

import cdd
import cdd.gmp
import numpy as np

import fuzzylin as fl

TOLERANCE = 1e-7


def reference(system):
    """cddlib's vertices, rays and lines, as arrays of fractions."""
    exact = fl.solve(system, exact=True).system
    units = np.eye(exact.shape[1], dtype=int).tolist()
    bands = zip([*exact.A, *units], [*(number.support for number in exact.b), *exact.bounds], strict=True)
    sides = [
        [sign * end, *(-sign * a for a in row)]
        for row, ends in bands
        for sign, end in zip((-1, 1), ends, strict=True)
        if abs(end) < np.inf
    ]
    # For a cone cddlib leaves out the apex, unless some row is not homogeneous.
    matrix = cdd.gmp.matrix_from_array([*sides, [1, *[0] * len(units)]], rep_type=cdd.RepType.INEQUALITY)
    found = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix))
    rows = np.array(found.array, dtype=object).reshape(-1, len(units) + 1)
    is_line, is_vertex = np.isin(np.arange(len(rows)), list(found.lin_set)), rows[:, 0] != 0
    return rows[is_vertex, 1:], rows[~is_vertex & ~is_line, 1:], rows[is_line, 1:]


def in_our_form(vertices, rays, lines):
    """The same set with the free variables at 0, a 1 in each line's own place, and rays of length 1."""
    lines, waiting = lines.copy(), list(range(len(lines)))
    for column in reversed(range(lines.shape[1])):
        pivot = next((row for row in waiting if lines[row, column]), None)
        if pivot is not None:
            waiting.remove(pivot)
            line = lines[pivot] / lines[pivot, column]
            vertices, rays, lines = (rows - rows[:, [column]] * line for rows in (vertices, rays, lines))
            lines[pivot] = line
    return vertices, rays / abs(rays).max(axis=1, keepdims=True, initial=Fraction(0)), lines


def same_rows(ours, theirs, exact):
    if exact or ours.shape != theirs.shape or not len(ours):
        return sorted(ours.tolist()) == sorted(theirs.tolist())
    theirs = theirs.astype(float)
    gaps = np.array([(abs(ours - row) / np.maximum(abs(row), 1)).max(axis=1) for row in theirs])
    return max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) <= TOLERANCE


def verdict(system, expected, exact):
    try:
        cut = fl.solve(system, exact=exact).support
        found = cut.vertices, cut.rays, cut.lines
    except fl.FuzzylinError as error:
        return type(error).__name__
    agrees = all(same_rows(ours, theirs, exact) for ours, theirs in zip(found, expected, strict=True))
    return "same" if agrees else "differs: " + "/".join(str(len(rows)) for rows in found)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    paths = sorted(parser.parse_args().folder.glob("*.ine"))
    if not paths:
        parser.error("expected a folder with .ine files, found none")
    print(f"{'file':<16}{'vertices':>9}{'rays':>6}{'lines':>6}  {'floats':<22}exact")
    verdicts = []
    for path in paths:
        system = fl.read(path)
        expected = vertices, rays, lines = in_our_form(*reference(system))
        floats, exact = (verdict(system, expected, exact) for exact in (False, True))
        print(f"{path.name:<16}{len(vertices):>9}{len(rays):>6}{len(lines):>6}  {floats:<22}{exact}")
        verdicts.append((floats == "same", exact == "same"))
    in_floats, exactly = np.sum(verdicts, axis=0)
    print(f"Of {len(paths)} files, {in_floats} agree in floats and {exactly} exactly.")
    return int(not np.all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
