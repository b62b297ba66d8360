"""Interval systems: fuzzylin against IntvalPy, in one run, with a check that the answers agree.

python benchmarks/intervals.py        (needs `pip install intvalpy`)

Each problem is a function that returns A of shape (m, n, 2) and b of shape (m, 2). Where two hulls
differ, Rohn's corner systems say which is right.
"""

import itertools
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import fuzzylin as fl

Problem = tuple[np.ndarray, np.ndarray]

AGREEMENT = 1e-7
POINTS = 500


def barth_nuding() -> Problem:
    return np.array([[[2.0, 4], [-2, 1]], [[-1, 2], [2, 4]]]), np.array([[-2.0, 2], [-2, 2]])


def hansen() -> Problem:
    return np.array([[[2.0, 3], [0, 1]], [[1, 2], [2, 3]]]), np.array([[0.0, 120], [60, 240]])


def shary(size: int, alpha: float = 0.23, beta: float = 0.35) -> Problem:
    """Its solution set meets every orthant, and its hull is ±1/alpha."""
    A = np.tile([alpha - 1, 1 - beta], (size, size, 1))
    A[range(size), range(size)] = size - 1, size
    return A, np.tile([1.0 - size, size - 1.0], (size, 1))


def neumaier(size: int) -> Problem:
    """Its solution set is a star that meets every orthant."""
    A = np.tile([0.0, 2.0], (size, size, 1))
    A[range(size), range(size)] = size + 2
    return A, np.tile([-1.0, 1.0], (size, 1))


def dominant(size: int, distance: float = 0, seed: int = 0) -> Problem:
    """A random matrix with a strong diagonal. Each unknown is about ±distance."""
    random = np.random.default_rng(seed)
    middles = random.uniform(-1, 1, (size, size)) + size * np.eye(size)
    centre = middles @ (distance * random.choice([-1, 1], size)) + random.uniform(-0.5, 0.5, size)
    return np.add.outer(middles, [-0.1, 0.1]), np.add.outer(centre, [-1, 1])


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "Barth and Nuding, 2×2": barth_nuding,
    "Hansen, 2×2": hansen,
    "Neumaier, 4×4": lambda: neumaier(4),
    "Shary, 7×7": lambda: shary(7),
    "dominant around 0, 6×6": lambda: dominant(6),
    "dominant away from 0, 10×10": lambda: dominant(10, 3),
}


def own_hull(problem: Problem) -> np.ndarray:
    return fl.solve_fuzzy(*problem).ranges([0])[0]


def peer_hull(problem: Problem) -> np.ndarray:
    """IntvalPy's exact method, which partitions the parameters."""
    import intvalpy

    hull = intvalpy.PPS(*_as_intervals(problem))
    return np.column_stack([hull.a, hull.b]).astype(float)


def corner_hull(problem: Problem) -> np.ndarray:
    """The hull of a regular square system, from its 2ⁿ extreme solutions (Rohn's sign-accord algorithm)."""
    (middles, radii), (centre, reach) = ((part.mean(-1), np.ptp(part, axis=-1) / 2) for part in problem)
    extremes = []
    for rows in map(np.array, itertools.product((1, -1), repeat=len(middles))):
        signs = np.ones(len(middles))
        while True:
            x = np.linalg.solve(middles - np.outer(rows, signs) * radii, centre + rows * reach)
            wrong = np.flatnonzero(signs * x < -1e-14 * abs(x).max())
            if not wrong.size:
                break
            signs[wrong[0]] *= -1
        extremes.append(x)
    return np.column_stack([np.min(extremes, axis=0), np.max(extremes, axis=0)])


def difference(first: np.ndarray, second: np.ndarray) -> float:
    """The largest gap between two answers, as a share of the largest value."""
    return float(abs(first.astype(float) - second).max() / abs(second).max())


def own_members(problem: Problem, points: np.ndarray, kind: str) -> np.ndarray:
    return fl.solve_fuzzy(*problem, kind).cut(0).contains(points)


def peer_members(problem: Problem, points: np.ndarray, kind: str) -> np.ndarray:
    """The signs of IntvalPy's recognising functionals."""
    import intvalpy

    functional, (A, b) = {"united": intvalpy.Uni, "tolerable": intvalpy.Tol}[kind], _as_intervals(problem)
    return np.array([functional.value(A, b, point) >= 0 for point in points])


def _as_intervals(problem: Problem) -> list[Any]:
    import intvalpy

    intvalpy.precision.extendedPrecisionQ = False  # floats, as on our side, and its faster setting
    return [intvalpy.Interval(part[..., 0], part[..., 1]) for part in problem]


def timed(work: Callable[..., np.ndarray], *arguments: Any) -> tuple[np.ndarray, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def main() -> int:
    own_hull(hansen()), peer_hull(hansen())  # imports are not part of the times
    rows = [(f"hull: {name}", own_hull, peer_hull, [make()]) for name, make in PROBLEMS.items()]
    for kind, reach in (("united", 4), ("tolerable", 0.6)):
        points = np.random.default_rng(0).uniform(-reach, reach, (POINTS, 2))
        rows.append(
            (f"{POINTS} points in the {kind} set", own_members, peer_members, [barth_nuding(), points, kind])
        )
    print(f"{'problem':36}{'fuzzylin':>10}{'IntvalPy':>10}{'ratio':>8}{'difference':>12}")
    failures = 0
    for name, own, peer, arguments in rows:
        (ours, our_time), (theirs, their_time) = timed(own, *arguments), timed(peer, *arguments)
        gap, verdict = difference(ours, theirs), "agree"
        if not gap <= AGREEMENT:
            is_right = own is own_hull and difference(ours, corner_hull(*arguments)) <= AGREEMENT
            verdict = "differ: the corner systems confirm fuzzylin" if is_right else "DIFFER"
            failures += not is_right
        print(
            f"{name:36}{our_time:9.3f}s{their_time:9.3f}s{their_time / our_time:8.1f}{gap:12.1e}  {verdict}"
        )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
