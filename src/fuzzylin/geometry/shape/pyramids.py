"""The volume of a polytope as a sum of pyramids over its faces, in floats or in fractions.

For a face F of dimension d and any vertex v of it,

    vol(F) = Σ height(v, facet) · vol(facet) / d,   over the facets of F that do not hold v.

Each face is measured once and remembered (Büeler, Enge and Fukuda, "Exact volume computation for polytopes: a
practical study"). Squared volumes are kept, since they stay rational.
"""

import math
from fractions import Fraction

import numpy as np

from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, Scalar, filled, is_exact
from fuzzylin.work.budget import WorkBudget
from fuzzylin.work.progress import Progress


def pyramid_sum(vertices: Array, facets: set[int], budget: WorkBudget) -> Scalar:
    """The volume of a polytope. Each of `facets` is a set of its vertices, as the bits of an integer."""
    with Progress("Volume", len(vertices)) as progress:
        faces = _Faces(vertices, budget, progress)
        return _root(faces.measure((1 << len(vertices)) - 1, vertices.shape[1], facets)[0])


class _Faces:
    """The faces measured so far. A face is the set of its vertices, as the bits of an integer."""

    def __init__(self, vertices: Array, budget: WorkBudget, progress: Progress) -> None:
        self._vertices, self._budget, self._progress = vertices, budget, progress
        self._pyramid_cost = 6 * vertices.shape[1] if is_exact(vertices) else 0
        self._known: dict[int, tuple[Scalar, Array, Array]] = {}
        self._one = filled(1, 1, is_exact(vertices))[0]

    def measure(self, face: int, dimension: int, cuts: set[int]) -> tuple[Scalar, Array, Array]:
        """The square of a face's volume, an orthogonal basis of its directions, and their squared lengths.

        `cuts` are the facets of a face that contains it. Its own facets are its largest intersections with
        those.
        """
        if face in self._known:
            return self._known[face]
        if dimension == 0:
            self._progress.advance()
            self._known[face] = self._one, self._vertices[:0], self._vertices[:0, 0]
            return self._known[face]
        apex = face & -face  # The lowest bit is the face's first vertex, v.
        facets = _maximal_faces({face & cut for cut in cuts} - {0, face}, dimension)
        comparisons = (len(cuts) + len(facets) ** 2 / 4) * (0.2 + len(self._vertices) / 20_000)
        self._budget.spend(12 + comparisons + len(facets) * (4 + self._pyramid_cost * dimension))
        self._progress.advance(0)
        pyramids = []
        for facet in facets:
            if not facet & apex:
                square, basis, lengths = self.measure(facet, dimension - 1, facets)
                # The height is the part of a step from the facet to the apex that is orthogonal to the facet.
                rise = self._vertices[apex.bit_length() - 1] - self._vertices[facet.bit_length() - 1]
                rise = rise - (basis @ rise / lengths) @ basis
                pyramids.append((square * (rise @ rise) / dimension**2, basis, lengths, rise))
        if not pyramids:
            raise NumericalError("The faces of this polytope cannot be told apart in floats. Use exact mode.")
        square, basis, lengths, rise = max(pyramids, key=lambda pyramid: pyramid[0])
        # A face that is smaller than the rounding adds nothing.
        if not square:
            self._known[face] = square, basis, lengths
            return self._known[face]
        # Pyramids in one face have rational ratios, so these roots are exact in fractions.
        square *= sum(_root(pyramid[0] / square) for pyramid in pyramids) ** 2
        self._known[face] = square, np.concatenate([basis, rise[None]]), np.append(lengths, rise @ rise)
        return self._known[face]


def _maximal_faces(faces: set[int], dimension: int) -> set[int]:
    """The sets of vertices that no other contains. A facet has at least `dimension` vertices."""
    kept: list[int] = []
    for face in sorted(faces, key=int.bit_count, reverse=True):
        if face.bit_count() >= dimension and all(face & other != face for other in kept):
            kept.append(face)
    return set(kept)


def _root(square: Scalar) -> Scalar:
    """The square root. A fraction must be a perfect square."""
    if isinstance(square, Fraction):
        return Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return math.sqrt(square)
