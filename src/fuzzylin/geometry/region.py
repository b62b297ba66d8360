"""The set lower ≤ A x ≤ upper behind a `Polyhedron`, with the results that its questions share.

It is empty if its Chebyshev centre, the point furthest inside all sides, is outside them by more than
rounding explains. That point then starts the search for the relative interior and all programs over the set.
The programs are solved in the *frame* of its `Bands`: coordinates z with x = origin + axes · z.

A small set in floats also has a form in fractions. Three properties give it, each for its own occasion:

- `in_fractions`: whenever that is cheap, and the exact set has the same dimension and lines;
- `in_fractions_if_needed`: if the set is too long or too thin for floats to keep its small features;
- `in_fractions_after_failure`: if a program has failed its checks, when a longer wait is worth while.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.engines.lp.sides import MaxLevel
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.geometry.contains import moved_inside, within
from fuzzylin.geometry.fallback import (
    floats_or_fractions,
    fractions_if,
    is_cheap_in_fractions,
    is_possible_in_fractions,
)
from fuzzylin.geometry.far_sides import has_same_crisp_rank, reaches_far, without_rounded_zeros
from fuzzylin.geometry.optimization.box import box_centre, box_ranges
from fuzzylin.geometry.optimization.extents import extents
from fuzzylin.geometry.optimization.interior import Interior, find_interior, sides_of_moving_rows
from fuzzylin.geometry.optimization.levels import chebyshev_centre
from fuzzylin.numbers.scalars import Array, filled, finite, frozen, in_kind, is_exact
from fuzzylin.tolerances import CLEAR_MARGIN
from fuzzylin.work.budget import MAX_VERTICES

# So many more variables cost little when they are solved in one batch with the rest.
_BATCHED = 10


class Known(NamedTuple):
    """What the maker of a region already knows of it. The region finds whatever is None.

    The fields stand for the members of `Region` with the same names, apart from these:

    - `vertices` are those of a bounded set, in any order.
    - `tight` marks the rows that have one value on the whole set.
    - `unrounded` is the same set in fractions, from the data that its limits were rounded from.
    - `leeway` has two rows: how far rounding may have moved each lower and each upper limit.
    """

    is_empty: bool | None = None
    is_bounded: bool | None = None
    dimension: int | None = None
    vertices: Array | None = None
    lines: Array | None = None
    point: Array | None = None
    tight: Array | None = None
    unrounded: "Region | None" = None
    in_fractions_if_needed: "Region | None" = None
    leeway: Array | None = None


_NOTHING = Known()


class Region:
    """The set lower ≤ rows ≤ upper, where each row has a closed side. It trusts its arguments.

    Each part is computed when first asked for, and kept. `Polyhedron` states the contracts.
    """

    def __init__(
        self, bands: Bands, lower: Array, upper: Array, max_vertices: int, known: Known = _NOTHING
    ) -> None:
        self.bands, self.lower, self.upper, self.max_vertices = bands, lower, upper, max_vertices
        self.exact, self.width = bands.exact, int(bands.matrix.shape[1])
        self._given = known

    @cached_property
    def known(self) -> Known:
        """What was given. If floats find no point in a small, very thin set, fractions are asked instead."""
        given = self._given
        if given.is_empty is not None or not is_cheap_in_fractions(self.bands.matrix) or self.bands.box:
            return given
        exact = fractions_if(self._is_barely_empty, lambda: self._in_fractions_unchecked)
        # An unbounded exact set may be an artefact: sides that are parallel but for rounding meet far away.
        if exact is None or exact.is_empty or not exact.is_bounded:
            return given
        return Known(is_empty=False, lines=rounded(exact.lines), in_fractions_if_needed=exact)

    def _is_barely_empty(self) -> bool:
        return bool(self._centre.is_below_zero and self._centre.level >= -CLEAR_MARGIN)

    @property
    def is_empty(self) -> bool:
        return self.point is None if self.known.is_empty is None else self.known.is_empty

    @cached_property
    def is_bounded(self) -> bool:
        if self.known.is_bounded is not None:
            return self.known.is_bounded
        if self.known.in_fractions_if_needed:
            return self.known.in_fractions_if_needed.is_bounded
        if self.is_empty:
            return True
        if box := self.bands.box:  # Independent rows need no frame, which may be too large to form.
            return box.rank == self.width and bool((finite(self.lower) & finite(self.upper)).all())
        frame, sides = self.bands.frame, self.maximizer.sides
        closed = finite(sides.limits).reshape(2, -1)
        if frame.lines:
            return False
        # No program is needed if each coordinate of the frame has two limits of its own.
        if frame.unit_rows is not None and closed[:, frame.unit_rows].all():
            return True
        if not sides.is_dense and self.maximizer.highs.is_boxed:
            return True
        return bool(finite(self.bounds).all())

    @cached_property
    def dimension(self) -> int:
        if self.known.dimension is not None:
            return self.known.dimension
        if self.is_empty:
            return -1
        exact = self.known.in_fractions_if_needed or self._in_fractions_if_thin
        return exact.dimension if exact else self.relative_interior.dimension

    def holds(self, points: Array) -> Array:
        """Which rows of points lie in it."""
        below, above = (0, 0) if self._given.leeway is None else self._given.leeway
        inside = within(self.bands.matrix, self.lower - below, self.upper + above, points)
        if inside.any() and self._given.is_empty is None and not self.exact:
            values = self.bands.matrix @ points[inside.argmax()]
            # The point needed the allowance, which may bridge a real gap between two sides.
            if ((values < self.lower) | (values > self.upper)).any():
                return inside & (not self.is_empty)
        return inside & (not self._given.is_empty)

    def moved_inside(self, points: Array) -> Array:
        """Computed points, moved inside where a rounding has left them out."""
        return moved_inside(self.bands.matrix, self.lower, self.upper, self.bands.sizes, points)

    # A point, the interior, and programs over the set.

    @cached_property
    def point(self) -> Array | None:
        """Some point of it, in the frame of its bands; None if it is empty."""
        if self.known.is_empty or self.known.point is not None:
            return self.known.point
        frame = self.bands.frame
        if frame.unit_rows is not None and self.bands.box:
            return box_centre(frame.sides(self.lower, self.upper).limits.reshape(2, -1)[:, frame.unit_rows])
        if self.known.is_empty is None and self._centre.is_below_zero:
            return None
        return self._centre.point

    @cached_property
    def _centre(self) -> MaxLevel:
        frame = self.bands.frame
        has_width = np.tile(~self.bands.pinned & ~frame.fixed, 2)
        return chebyshev_centre(frame, frame.sides(self.lower, self.upper), has_width)

    @cached_property
    def interior_point(self) -> Array | None:
        if self.is_empty:
            return None
        if (exact := self.known.in_fractions_if_needed) and exact.interior_point is not None:
            return frozen(rounded(exact.interior_point))
        return frozen(
            self.moved_inside(self.relative_interior.frame.points(self.relative_interior.point[None]))[0]
        )

    @cached_property
    def relative_interior(self) -> Interior:
        assert self.point is not None
        tight = self.bands.pinned if self.known.tight is None else self.known.tight
        return find_interior(self.bands, self.lower, self.upper, self.point, tight)

    @cached_property
    def dense_interior(self) -> Interior:
        """The relative interior in a dense frame."""
        interior = self.relative_interior
        if interior.sides.is_dense:
            return interior
        frame = self.bands.dense_frame_at(interior.frame.point(interior.point), interior.tight)
        sides = sides_of_moving_rows(frame, self.lower, self.upper)
        return Interior(frame, sides, np.zeros(frame.dimension), frame.fixed)

    @cached_property
    def maximizer(self) -> Maximizer:
        """The solver of programs over it. A side that `point` passes by a rounding is moved out to it."""
        assert self.point is not None
        sides = sides_of_moving_rows(self.bands.frame, self.lower, self.upper)
        return Maximizer(sides.widened_to_contain(self.point, 0))

    @cached_property
    def bounds(self) -> Array:
        if self.is_empty:
            return filled((self.width, 2), np.nan, self.exact)
        if self._in_fractions_if_far:
            return rounded(self._in_fractions_if_far.bounds)
        everything = np.arange(self.width)
        if self.bands.box:
            return np.asarray(box_ranges(self.bands.box, everything, self.lower[None], self.upper[None])[0])
        return self._by_programs(everything)

    def bounds_of(self, columns: Array) -> Array:
        """The bounds of some variables, without the cost of many others. It must not be empty."""
        if self.width <= 2 * len(columns) + _BATCHED or self.bands.box:
            return np.asarray(self.bounds[columns])
        return self._by_programs(columns)

    def _by_programs(self, columns: Array) -> Array:
        def by_programs() -> Array:
            objectives = self.bands.frame.objectives(columns)
            return np.asarray(extents(self.maximizer, objectives, filled(1, 0, self.exact))[0])

        return floats_or_fractions(
            "bounds",
            by_programs,
            lambda: self.in_fractions_after_failure,
            lambda exact: rounded(exact.bounds_of(columns)),
        )

    def furthest(self, column: int, sign: int) -> Array:
        """A point at which ± one variable is greatest, as a guide. It means nothing if there is no limit."""
        frame = self.bands.frame
        objective = sign * as_dense(frame.objectives(np.array([column])).rows)
        return frame.point(self.maximizer.optima(objective, filled(1, 0, self.exact)).points[0])

    @cached_property
    def lines(self) -> Array:
        """A basis of the lineality space."""
        if self.known.lines is not None:
            return frozen(self.known.lines)
        if self.is_empty:
            return self._no_rows
        frame = self.bands.frame
        if not isinstance(frame.matrix, np.ndarray):
            return frozen(self.bands.basis.null_space())
        return frozen(frame.lines.vectors) if frame.lines else self._no_rows

    @property
    def _no_rows(self) -> Array:
        return frozen(filled((0, self.width), 0, self.exact))

    # The same set in fractions. It must not be empty.

    @property
    def in_fractions_if_needed(self) -> "Region | None":
        """The same set in fractions, if that is cheap, and it is too long or too thin for floats."""
        return self._in_fractions_if_far or self._in_fractions_if_thin

    @cached_property
    def in_fractions(self) -> "Region | None":
        """The same set in fractions, if that is cheap, and it has the same dimension and lines there."""
        if self.known.in_fractions_if_needed:
            return self.known.in_fractions_if_needed
        if not is_cheap_in_fractions(self.bands.matrix):
            return None
        exact = self._in_fractions_unchecked
        return exact if (exact.dimension, len(exact.lines)) == (self.dimension, len(self.lines)) else None

    @cached_property
    def in_fractions_after_failure(self) -> "Region | None":
        """The same set in fractions, for a program on which floats have failed."""
        if self.exact or not is_possible_in_fractions(self.bands.matrix):
            return None
        # With its limits rounded, a flat set may be empty in fractions.
        if self._is_known_to_be_flat:
            return self.in_fractions
        exact = self._in_fractions_unchecked
        agrees = (
            has_same_crisp_rank(self.bands, exact.bands) and exact.bands.basis.rank == self.bands.basis.rank
        )
        return exact if agrees and not exact.is_empty else None

    @cached_property
    def is_too_thin(self) -> bool:
        """Whether floats take the set for flat only because a band is thin beside its terms.

        To tell, the rows that seem tight are taken alone. They can then lie near the origin, where their
        terms are small, and any width that they have shows.
        """
        if self.exact or self.known.dimension is not None:
            return False
        if self._is_known_to_be_flat:
            return False
        interior = self.relative_interior
        if not (interior.tight & ~self.bands.frame.fixed).any():
            return False
        rows = np.flatnonzero(interior.tight)
        matrix = self.bands.matrix[rows]
        terms = abs(matrix) @ abs(interior.frame.point(interior.point))
        alone = between(matrix, *without_rounded_zeros(self.lower[rows], self.upper[rows], terms))
        try:
            return not alone.is_empty and not alone.relative_interior.tight.all()
        except NumericalError:  # Floats cannot place these sides even when they are alone.
            return True

    @property
    def _is_known_to_be_flat(self) -> bool:
        return self.known.tight is not None and bool(self.known.tight.any())

    @cached_property
    def _in_fractions_unchecked(self) -> "Region":
        """The set with its floats taken at face value, which may change its rank or its dimension."""
        parts = as_dense(self.bands.matrix), self.lower, self.upper
        matrix, lower, upper = (in_kind(part, True) for part in parts)
        return self._given.unrounded or between(matrix, lower, upper, self.max_vertices)

    @cached_property
    def _in_fractions_if_far(self) -> "Region | None":
        """The set in fractions, if it runs out to a very far side, or its maker has asked for fractions."""
        if (
            self.known.in_fractions_if_needed
            or not is_cheap_in_fractions(self.bands.matrix)
            or self.bands.box
        ):
            return self.known.in_fractions_if_needed
        point = self.point
        assert point is not None
        sides = sides_of_moving_rows(self.bands.frame, self.lower, self.upper)
        return fractions_if(
            lambda: reaches_far(sides, point),
            lambda: self.in_fractions,
            lambda: self.in_fractions_after_failure,
        )

    @cached_property
    def _in_fractions_if_thin(self) -> "Region | None":
        """The set in fractions, if it has a dimension there that is too thin for floats to see."""
        if not (is_cheap_in_fractions(self.bands.matrix) and self.is_too_thin):
            return None
        exact = self._in_fractions_unchecked
        has_more_dimensions = exact.dimension > self.relative_interior.dimension
        return exact if has_more_dimensions and len(exact.lines) == len(self.lines) else None

    def __getstate__(self) -> dict[str, object]:
        # HiGHS's models do not pickle.
        return {name: value for name, value in vars(self).items() if name != "maximizer"}


def between(
    matrix: Matrix, lower: Array, upper: Array, max_vertices: int = MAX_VERTICES, known: Known = _NOTHING
) -> Region:
    """The set lower ≤ matrix @ x ≤ upper, from trusted arrays of one kind with lower ≤ upper."""
    closed = np.flatnonzero(finite(lower) | finite(upper))
    if 0 < closed.size < len(lower):
        matrix, lower, upper = matrix[closed], lower[closed], upper[closed]
    elif not closed.size:  # The whole space is written as the one row 0 · x ≤ 1.
        matrix = filled((1, matrix.shape[1]), 0, is_exact(lower))
        lower, upper = matrix[:, 0] - np.inf, matrix[:, 0] + 1
    return Region(Bands(matrix, lower, upper), lower, upper, max_vertices, known)
