"""The paper's own method, by brute force in fractions. It shares no code with fuzzylin.

A vertex is where n of the m bands meet, each at one of its two sides: 2ⁿ·C(m, n) candidates, of which
those that meet every band are kept. Everything else here is read off such lists.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise, product
from math import inf

ZERO, ONE = Fraction(0), Fraction(1)


def dot(row, point):
    return sum((a * x for a, x in zip(row, point, strict=True) if a), ZERO)


def echelon(rows):
    """The non-zero rows of the reduced echelon form, and their pivot columns."""
    rows, pivots = [[Fraction(value) for value in row] for row in rows], []
    for column in range(len(rows[0]) if rows else 0):
        done = len(pivots)
        found = next((i for i in range(done, len(rows)) if rows[i][column]), None)
        if found is not None:
            top = [value / rows[found][column] for value in rows[found]]
            rows[found] = rows[done]
            rows = [
                [a - r[column] * t for a, t in zip(r, top, strict=True)] if r[column] else r for r in rows
            ]
            rows[done] = top
            pivots.append(column)
    return rows[: len(pivots)], pivots


def rank(rows):
    return len(echelon(rows)[1])


def null_space(rows, width):
    """A vector per free column, with 1 in its place."""
    reduced, pivots = echelon(rows)
    by_pivot = dict(zip(pivots, reduced, strict=True))
    return [
        tuple(-by_pivot[j][free] if j in by_pivot else Fraction(j == free) for j in range(width))
        for free in range(width)
        if free not in pivots
    ]


def crossings(rows, values, width):
    """Each point, with the free variables at 0, where a largest independent set of rows take given values."""
    leading = echelon(rows)[1]
    size = len(leading)
    for chosen in combinations(range(len(rows)), size):
        choices = list(product(*(values[i] for i in chosen)))
        square = [[rows[i][j] for j in leading] + [c[k] for c in choices] for k, i in enumerate(chosen)]
        reduced, pivots = echelon(square)
        if pivots == list(range(size)):
            solved = dict(zip(leading, reduced, strict=True))
            for choice in range(size, size + len(choices)):
                yield tuple(solved[j][choice] if j in solved else ZERO for j in range(width))


def closed_ends(ends):
    return {end for end in ends if abs(end) != inf}


class Region:
    """The points with low ≤ row · x ≤ high for each (row, low, high) of `bands`."""

    def __init__(self, bands, width):
        self.bands, self.width = [band for band in bands if closed_ends(band[1:])], width
        self.rows = [row for row, _, _ in self.bands]

    def contains(self, point):
        return all(low <= dot(row, point) <= high for row, low, high in self.bands)

    @cached_property
    def vertices(self):
        ends = [closed_ends(band[1:]) for band in self.bands]
        return sorted(filter(self.contains, set(crossings(self.rows, ends, self.width))))

    @cached_property
    def lines(self):
        return null_space(self.rows, self.width) if self.vertices else []

    @cached_property
    def rays(self):
        """The extreme directions, with the free variables at 0 and 1 as the largest absolute entry."""
        leading = echelon(self.rows)[1]
        if not self.vertices or not leading:
            return []
        held = [
            [int(j == free) for j in range(self.width)] for free in range(self.width) if free not in leading
        ]
        ends = [[end if abs(end) == inf else 0 for end in band[1:]] for band in self.bands]
        cone = Region([(row, *pair) for row, pair in zip(self.rows, ends, strict=True)], self.width)
        found = set()
        for chosen in combinations(self.rows, len(leading) - 1):
            edge, *others = null_space([*chosen, *held], self.width)
            if not others:
                found |= {tuple(sign * value / max(map(abs, edge)) for value in edge) for sign in (1, -1)}
        return sorted(filter(cone.contains, found))

    @property
    def dimension(self):
        points = [(*vertex, 1) for vertex in self.vertices]
        return rank(points + [(*direction, 0) for direction in self.rays + self.lines]) - 1

    def extent(self, quantity):
        """The least and greatest value of a linear quantity. The region must not be empty."""
        values = [dot(quantity, vertex) for vertex in self.vertices]
        drifts = [dot(quantity, ray) for ray in self.rays]
        drifts += [sign * dot(quantity, line) for line in self.lines for sign in (1, -1)]
        return (
            -inf if any(drift < 0 for drift in drifts) else min(values),
            inf if any(drift > 0 for drift in drifts) else max(values),
        )

    @property
    def ranges(self):
        return [self.extent(unit) for unit in units(self.width)]

    @property
    def volume(self):
        if self.dimension < self.width:
            return ZERO
        if self.rays or self.lines:
            return inf
        sides = [(*row, high) for row, _, high in self.bands if high != inf]
        sides += [(*(-a for a in row), -low) for row, low, _ in self.bands if low != -inf]
        return _volume([tuple(map(Fraction, side)) for side in sides], self.width)


def units(width):
    return [tuple(Fraction(i == j) for j in range(width)) for i in range(width)]


def _volume(sides, width):
    """Lasserre's recursion over the sides (normal…, limit): a signed pyramid from the origin on each."""
    if any(side[-1] < 0 and not any(side[:-1]) for side in sides):
        return ZERO
    if not width:
        return ONE
    sides = {tuple(value / max(map(abs, side[:-1])) for value in side) for side in sides if any(side[:-1])}
    total = ZERO
    for side in sides:
        j = next(j for j in range(width) if side[j])
        within = [[a - other[j] / side[j] * b for a, b in zip(other, side, strict=True)] for other in sides]
        total += side[-1] / abs(side[j]) * _volume([(*row[:j], *row[j + 1 :]) for row in within], width - 1)
    return total / width


def trapezoid(low, core_low, core_high, high):
    """A number, as the oracle writes them all: a (level, low, high) for each level at which it bends."""
    return (ZERO, low, high), (ONE, core_low, core_high)


def cut_of(number, level):
    foot, top = next(pair for pair in pairwise(number) if level <= pair[1][0])
    share = (level - foot[0]) / (top[0] - foot[0])
    return tuple(a if a == b else a + share * (b - a) for a, b in zip(foot[1:], top[1:], strict=True))


def grade(number, low, high):
    """The highest level at which a number's cut meets the interval from low to high."""
    if high < number[0][1] or low > number[0][2]:
        return ZERO
    for (foot, left, right), (top, next_left, next_right) in pairwise(number):
        if high < next_left:
            return foot + (top - foot) * (high - left) / (next_left - left)
        if low > next_right:
            return foot + (top - foot) * (right - low) / (right - next_right)
    return ONE


@dataclass(frozen=True)
class Case:
    """A x = b, with a (low, high) of `bounds` for each variable."""

    A: tuple
    b: tuple
    bounds: tuple

    @property
    def width(self):
        return len(self.bounds)

    @cached_property
    def _rows(self):
        """The equations and then the bounds, each as (row, number)."""
        walls = [trapezoid(low, low, high, high) for low, high in self.bounds]
        return list(zip([*self.A, *units(self.width)], [*self.b, *walls], strict=True))

    def only(self, rows):
        return replace(self, A=tuple(self.A[i] for i in rows), b=tuple(self.b[i] for i in rows))

    def with_band(self, row, low, high):
        return replace(self, A=(*self.A, row), b=(*self.b, trapezoid(low, low, high, high)))

    def membership(self, point):
        return min(grade(number, dot(row, point), dot(row, point)) for row, number in self._rows)

    def cut(self, level):
        return Region([(row, *cut_of(number, level)) for row, number in self._rows], self.width)

    def _lifted(self, foot, top, least):
        """The region of (x, level) from `least` to `top`, with sides straight through `foot` and `top`."""
        bands = [((0,) * self.width + (1,), least, top)]
        for row, number in self._rows:
            (low, high), (next_low, next_high) = cut_of(number, foot), cut_of(number, top)
            rise = 0 if low == next_low else (next_low - low) / (top - foot)
            fall = 0 if high == next_high else (next_high - high) / (top - foot)
            low, high = low - rise * foot, high - fall * foot
            if rise == fall:
                bands.append(((*row, 0), low, high))
            else:
                bands += [((*row, -rise), low, inf), ((*row, -fall), -inf, high)]
        return Region(bands, self.width + 1)

    @cached_property
    def _graph(self):
        """For each stretch of levels that holds a point, the vertices of the region under the graph."""
        knots = sorted({level for _, number in self._rows for level, _, _ in number})
        stretches = [self._lifted(foot, top, foot).vertices for foot, top in pairwise(knots)]
        return [vertices for vertices in stretches if vertices]

    @property
    def is_empty(self):
        return not self._graph

    @property
    def height(self):
        return max((vertex[-1] for vertices in self._graph for vertex in vertices), default=ZERO)

    def breakpoints(self, quantity):
        """The corners (value, level) of a quantity's membership curve, from left to right."""
        path = []
        for sign, foot in zip((-1, 1), self.cut(ZERO).extent(quantity), strict=True):
            if abs(foot) == inf:
                side = [(ZERO, inf), (self.height, inf)]
            else:
                shadows = [[(v[-1], sign * dot(quantity, v[:-1])) for v in part] for part in self._graph]
                roofs = [corner for points in shadows for corner in _roof(points)]
                side = _without(sorted(set(roofs)), lambda turn: turn == 0)
            path += [(sign * value, level) for level, value in side[::-sign]]
        return [path[0], *(point for before, point in pairwise(path) if point != before)]

    @property
    def leximin(self):
        """Each equation's membership once the worst is raised, then the next worst, and so on."""
        case, grades = self, {}
        while len(grades) < len(self.A):
            height, numbers = case.height, list(case.b)
            summit = case.cut(height)
            for i, (row, number) in enumerate(zip(self.A, self.b, strict=True)):
                if i not in grades and grade(number, *summit.extent(row)) == height:
                    low, high = cut_of(number, height)
                    grades[i], numbers[i] = height, trapezoid(low, low, high, high)
            case = replace(case, b=tuple(numbers))
        return [grades[i] for i in range(len(self.A))]

    @property
    def least_stretch(self):
        """The least factor on every spread that leaves a solution."""
        levels = [vertex[-1] for vertex in self._lifted(ZERO, ONE, -inf).vertices]
        return 1 - max(levels) if levels else inf

    def shift_cost(self, shifts):
        """The total of some moves of the right-hand sides, each in the spread that faces its way."""
        return sum(_cost(number, shift) for number, shift in zip(self.b, shifts, strict=True))

    @property
    def least_shift_cost(self):
        """The cost is convex and bends only at the ends of cores, so it is least where those cross."""
        rows = [(row, number) for row, number in self._rows if closed_ends(number[-1][1:])]
        points = crossings([row for row, _ in rows], [closed_ends(n[-1][1:]) for _, n in rows], self.width)
        return min(sum(_cost(n, _past_core(n, dot(row, point))) for row, n in rows) for point in points)


def _past_core(number, value):
    return value - min(max(value, number[-1][1]), number[-1][2])


def _cost(number, shift):
    if not shift:
        return ZERO
    side = 2 if shift > 0 else 1
    spread = abs(number[0][side] - number[-1][side])
    return abs(shift) / spread if spread > 0 else inf


def _roof(points):
    """The corners of the least concave function above some points (t, value)."""
    return _without(sorted(dict(sorted(points)).items()), lambda turn: turn >= 0)


def _without(points, is_dropped):
    """A path without the points at which its turn to the left is of a kind to drop."""
    kept = []
    for t, value in points:
        while len(kept) > 1:
            (t0, value0), (t1, value1) = kept[-2:]
            if not is_dropped((t1 - t0) * (value - value0) - (value1 - value0) * (t - t0)):
                break
            kept.pop()
        kept.append((t, value))
    return kept
