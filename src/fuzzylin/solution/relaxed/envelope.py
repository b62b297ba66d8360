"""The least fuzzy number that holds several with straight sides and different heights.

Its upper side at the level α is the greatest of the upper sides of the numbers that reach α, and likewise its
lower side. That is the upper envelope of some broken lines, which is found by halving, as in merge sort.
"""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf

from fuzzylin.numbers.polygonal import Polygonal, Side
from fuzzylin.numbers.scalars import Scalar, fraction
from fuzzylin.tolerances import LEVEL_ROUNDING, ROUNDING, STRAIGHT

_Point = tuple[Fraction, Fraction]  # A level, and the value of a side there.


def envelope(numbers: Sequence[Polygonal], height: Scalar, offset: Scalar, exact: bool) -> Polygonal:
    """At each level, the span of the cuts that reach it, plus `offset`. A side jumps where a number ends."""
    top = fraction(height)
    lower, upper = (_side(numbers, end, top, fraction(offset), exact) for end in (0, 1))
    return Polygonal(lower, upper, exact)


def _side(numbers: Sequence[Polygonal], end: int, top: Fraction, offset: Fraction, exact: bool) -> Side:
    """The lower (`end` 0) or upper (1) side. A lower one is negated first, so both are upper envelopes."""
    outward = 2 * end - 1
    near_top = top if exact else top * (1 - fraction(LEVEL_ROUNDING))
    # The sides are taken in fractions, so that their crossings are found without a tolerance.
    sides = (
        zip(*(map(fraction, part) for part in number.given_sides[end]), strict=True) for number in numbers
    )
    paths = [
        [(top if level >= near_top else level, outward * value) for level, value in side] for side in sides
    ]
    if not exact:
        # The envelope jumps where a number ends. Each is extended by a rounding error, so that it still
        # counts at its true height.
        for own in paths:
            own[-1] = min(own[-1][0] * (1 + 10 * fraction(ROUNDING)), top), own[-1][1]
    path = _without_straight_joints(_upper_envelope(paths), 0 if exact else STRAIGHT)
    return tuple(level for level, _ in path), tuple(outward * value + offset for _, value in path)


def _upper_envelope(paths: list[list[_Point]]) -> list[_Point]:
    """The upper envelope of falling paths from level 0. Halving drops the hidden corners early."""
    if len(paths) == 1:
        return paths[0]
    halves = _upper_envelope(paths[: len(paths) // 2]), _upper_envelope(paths[len(paths) // 2 :])
    path = [max(half[0] for half in halves)]
    for foot, head in pairwise(sorted({level for half in halves for level, _ in half})):
        lines = [_segment(half, foot, head) for half in halves if half[-1][0] >= head]
        path += [(foot + share * (head - foot), value) for share, value in _envelope_of_lines(lines)]
    return _without_straight_joints(path, 0)


def _segment(path: list[_Point], foot: Fraction, head: Fraction) -> tuple[Fraction, Fraction]:
    """The values of a path at the levels `foot` and `head`, between which it has no corner."""
    after = bisect_left(path, head, key=lambda point: point[0])
    (below, start), (above, stop) = path[after - 1], path[after]
    if start == stop:
        return start, stop
    slope = (stop - start) / (above - below)
    return start + slope * (foot - below), start + slope * (head - below)


def _envelope_of_lines(lines: list[tuple[Fraction, Fraction]]) -> list[_Point]:
    """The corners of the greatest of some lines on [0, 1], each given by its two ends."""
    start, stop = max(lines)
    path = [(Fraction(0), start)]
    # Follow the top line to its first crossing with a line that ends higher, and go on along that one.
    while higher := [(a, b) for a, b in lines if b > stop]:
        share, _, start, stop = min(((start - a) / (start - a + b - stop), -b, a, b) for a, b in higher)
        path.append((share, start + share * (stop - start)))
    return [*path, (Fraction(1), stop)]


def _without_straight_joints(path: list[_Point], noise: float) -> list[_Point]:
    """The path without the corners that lie on the chord between their neighbours, to within `noise`."""
    kept = path[:1]
    for (level, value), (next_level, next_value) in pairwise(path[1:]):
        foot, start = kept[-1]
        if inf in (start, value, next_value) or foot == next_level:
            is_straight = start == value == next_value or foot == next_level or (level, value) == kept[-1]
        else:
            chord = start + (next_value - start) * (level - foot) / (next_level - foot)
            is_straight = value == chord or abs(value - chord) < noise * max(abs(start), abs(next_value))
        if not is_straight:
            kept.append((level, value))
    return kept if path[-1] == kept[-1] else [*kept, path[-1]]
