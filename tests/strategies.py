"""Random systems for the property tests, rich in ties, and the disguises that must not change an answer.

Each maker takes a `random.Random`, which Hypothesis seeds. Left to make each choice itself, it draws
mostly zeros.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import ONE, ZERO, Case, dot, trapezoid

import fuzzylin as fl

KINDS = ("triangle", "trapezoid", "vertical", "interval", "crisp", "at most", "at least", "piecewise", "any")
_WEIGHTS = (8, 3, 2, 2, 2, 2, 2, 2, 0.2)

drawn = set()
"""A hash of each system that Hypothesis has drawn, so that a run can say how many differed."""


def random_number(rng, kind, centre, unit=1):
    """A number of this kind with `centre` in its core."""

    def step(least=1):
        return unit * rng.randint(least, 4)

    if kind == "piecewise":
        levels = [ONE, *(Fraction(k, 4) for k in (3, 2, 1) if rng.randint(0, 1)), ZERO]
        cuts = [(centre, centre + unit * rng.randint(0, 1))]
        for _ in levels[1:]:
            cuts.append((cuts[-1][0] - step(0), cuts[-1][1] + step(0)))
        return tuple((level, *cut) for level, cut in zip(levels, cuts, strict=True))[::-1]
    left, core, right = {
        "triangle": lambda: (step(), 0, step()),
        "trapezoid": lambda: (step(), step(), step()),
        "vertical": lambda: rng.choice([(0, step(0), step()), (step(), step(0), 0)]),
        "interval": lambda: (0, step(), 0),
        "crisp": lambda: (0, 0, 0),
    }.get(kind, lambda: (step(0), 0, step(0)))()
    core_low = -inf if kind in ("at most", "any") else centre
    core_high = inf if kind in ("at least", "any") else centre + core
    return trapezoid(core_low - left, core_low, core_high, core_high + right)


def random_matrix(rng, count, width):
    """Small integers, with repeated, parallel, dependent and zero rows and columns."""
    reach = rng.choice([1, 3, 9])
    A = [[Fraction(rng.randint(-reach, reach)) for _ in range(width)] for _ in range(count)]
    for _ in range(2):
        for _ in range(rng.choice([0, 0, 1, 2])):
            first, second = rng.choice(A), rng.choice(A)
            one, other = rng.choice([(1, 0), (-2, 0), (1, 1), (2, -1), (0, 0)])
            A[rng.randrange(len(A))] = [one * a + other * b for a, b in zip(first, second, strict=True)]
        A = list(zip(*A, strict=True))
    return tuple(A)


def random_case(rng, rows=5, columns=3, *, least=(1, 1), orders=0, no_limit=inf):
    """A system around a whole point. Spreads differ by up to `orders`; an open bound is `no_limit`."""
    count, width = rng.randint(least[0], rows), rng.randint(least[1], columns)
    A, point = random_matrix(rng, count, width), [Fraction(rng.randint(-3, 3)) for _ in range(width)]
    kinds = rng.choice([KINDS, KINDS, KINDS, KINDS[:1], KINDS[:3], KINDS[5:7], KINDS[3:7]])
    weights = [_WEIGHTS[KINDS.index(kind)] for kind in kinds]
    # With no noise, many planes pass through one vertex.
    noise, b = rng.choice([0, 1, 1, 3]), []
    for row in A:
        kind, unit = rng.choices(kinds, weights)[0], Fraction(10) ** -rng.randint(0, orders)
        is_met = count > 8 and kind not in KINDS[:2]
        centre = dot(row, point) + (0 if is_met else unit * rng.randint(-noise, noise))
        b.append(random_number(rng, kind, centre, unit))
    bounds = [(-no_limit, no_limit)] * width
    for j in range(width) if rng.randint(0, 2) == 2 else ():
        low, high = point[j] - rng.randint(0, 2), point[j] + rng.randint(0, 2)
        bounds[j] = rng.choice([bounds[j], (low, no_limit), (-no_limit, high), (low, high), (0, no_limit)])
    return Case(A, tuple(b), tuple(bounds))


@dataclass(frozen=True)
class Disguise:
    """Equation i is multiplied by rows[i], and x_j becomes columns[j] · (x_j + shift[j])."""

    rows: tuple
    columns: tuple
    shift: tuple

    def of(self, case):
        A = tuple(
            tuple(factor * a / unit for a, unit in zip(row, self.columns, strict=True))
            for row, factor in zip(case.A, self.rows, strict=True)
        )
        b = tuple(
            tuple(
                (level, *sorted(factor * (end + dot(row, self.shift)) for end in ends)) for level, *ends in n
            )
            for row, n, factor in zip(case.A, case.b, self.rows, strict=True)
        )
        return Case(A, b, tuple(map(tuple, self.ranges(case.bounds))))

    def ranges(self, pairs):
        moves = zip(pairs, self.columns, self.shift, strict=True)
        return [[unit * (end + shift) for end in pair] for pair, unit, shift in moves]


def random_disguise(rng, case):
    def scales(count):
        powers = rng.choice([[0], [-8, 8], [-8, 0, 8], range(-8, 9)])
        return tuple(Fraction(10) ** rng.choice(powers) for _ in range(count))

    rows = tuple(scale * rng.choice([1, -1]) for scale in scales(len(case.A)))
    reach = rng.choice([0, 10**6])
    return Disguise(rows, scales(case.width), tuple(reach * rng.randint(-1, 1) for _ in range(case.width)))


def reordered(rng, case, repeats=0):
    """The same equations in another order, some of them twice."""
    rows = [*range(len(case.A)), *(rng.randrange(len(case.A)) for _ in range(repeats))]
    return case.only(rng.sample(rows, len(rows)))


def solved(case, exact=False):
    """fuzzylin's solution. In floats it sees the data rounded, as a user's would be."""
    kind = object if exact else float
    numbers = [np.array(number, kind).T for number in case.b]
    b = [fl.piecewise(*n) if n.shape[1] > 2 else (*n[1], *n[2, ::-1]) for n in numbers]
    return fl.solve(np.array(case.A, kind), b, bounds=np.array(case.bounds, kind), exact=exact)


def without_bounds(case, kept=()):
    bounds = (pair if j in kept else (-inf, inf) for j, pair in enumerate(case.bounds))
    return replace(case, bounds=tuple(bounds))


def for_all(*drawn_from, share=1.0):
    """A decorator that runs a test on seeded examples: a `share` of the usual number, times --scale."""
    usual = settings.get_profile("systems")
    chosen = settings(usual, max_examples=max(1, round(share * usual.max_examples)))
    return lambda test: chosen(given(*drawn_from)(test))


randoms = st.builds(Random, st.binary(min_size=16, max_size=16))


@st.composite
def cases(draw, *sizes, **options):
    case = random_case(draw(randoms), *sizes, **options)
    drawn.add(hash(case))
    return case
