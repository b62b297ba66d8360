"""A convex polyhedron of any dimension: empty, flat and unbounded ones too."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from fuzzylin.engines.budget import MAX_VERTICES, too_many
from fuzzylin.engines.programs import Maximizer
from fuzzylin.engines.rational import absolute_determinant, product, rounded
from fuzzylin.errors import InputError, NumericalError
from fuzzylin.geometry.bands import Bands
from fuzzylin.geometry.box import box_centre, box_ranges
from fuzzylin.geometry.contains import checked_points, settled, within
from fuzzylin.geometry.coordinate_ranges import own_limits
from fuzzylin.geometry.extents import extents
from fuzzylin.geometry.far_sides import is_cheap_in_fractions, reaches_far, rounded_vertices
from fuzzylin.geometry.interior import Interior, find_interior, open_where_fixed
from fuzzylin.geometry.ordering import counter_clockwise, tidy_rays
from fuzzylin.geometry.projection import Shadow, shadow
from fuzzylin.geometry.sampling import uniform_points
from fuzzylin.geometry.summit import deepest
from fuzzylin.geometry.vertices import Generators, axis_walls, direct_generators, find_generators
from fuzzylin.geometry.volume import polytope_volume
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.scalars import (
    Array,
    filled,
    finite,
    frozen,
    in_kind,
    number_array,
    one_in_kind,
    whole_number,
)
from fuzzylin.syntax.names import checked_names, positions

_MOST_SPARSE_DIMENSIONS = 300

_FEW_VARIABLES = 4


class Polyhedron(Immutable):
    """The points x with ``G x ≤ h``. It is immutable, and computes each part when first asked.

    It equals conv(vertices) + cone(rays) + span(lines). `Solution.cut` returns one.

    >>> triangle = Polyhedron([[-1, 0], [0, -1], [1, 1]], [0, 0, 2])
    >>> triangle.dimension, round(triangle.volume(), 9)
    (2, 2.0)
    """

    _called = "A Polyhedron"
    _bands: Bands
    _lower: Array
    _upper: Array
    _names: Sequence[str] | None
    _max_vertices: int
    _width: int

    def __init__(
        self,
        G: Any,
        h: Any,
        *,
        variables: Iterable[str] | None = None,
        exact: bool = False,
        max_vertices: int = MAX_VERTICES,
    ) -> None:
        matrix, upper = in_kind(number_array(G, "G"), exact), in_kind(number_array(h, "h"), exact)
        if matrix.ndim != 2 or not matrix.shape[1] or upper.shape != matrix.shape[:1]:
            raise InputError(
                f"Expected G of shape (m, n) and h of (m,), got {matrix.shape} and {upper.shape}."
            )
        if not finite(matrix).all() or not finite(upper).all():
            raise InputError("Expected finite numbers in G and h, got NaN or an infinity.")
        names = None if variables is None else checked_names(variables, matrix.shape[1], "variables")
        own = between(matrix, filled(len(upper), -np.inf, exact), upper, names, max_vertices)
        vars(self).update(vars(own))

    @classmethod
    def _of(
        cls,
        bands: Bands,
        lower: Array,
        upper: Array,
        names: Sequence[str] | None,
        max_vertices: int,
        **known: Any,
    ) -> "Polyhedron":
        """The set lower ≤ rows ≤ upper, where each row has a closed side.

        `known` presets cached properties, such as `is_empty` and `_known_point`.
        """
        self = object.__new__(cls)
        self._bands, self._lower, self._upper, self._names = bands, lower, upper, names
        self._max_vertices = whole_number(max_vertices, "max_vertices", 1)
        self._width = int(bands.matrix.shape[1])
        vars(self).update(known)
        return self

    @property
    def exact(self) -> bool:
        """Whether its numbers are fractions."""
        return self._bands.exact

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates."""
        return tuple(self._names or (f"x{column + 1}" for column in range(self._width)))

    @cached_property
    def is_empty(self) -> bool:
        """Whether it has no point. Sides that only touch do not make it empty."""
        return self._known_point is None

    @cached_property
    def is_bounded(self) -> bool:
        """Whether it has neither a ray nor a line. The empty set is bounded."""
        if self.is_empty:
            return True
        if box := self._bands.box:  # independent rows, whose frame may be too large to form
            return box.rank == self._width and bool((finite(self._lower) & finite(self._upper)).all())
        frame = self._bands.frame
        closed = finite(self._maximizer.sides.limits).reshape(2, -1)
        if frame.lines or (frame.unit_rows is not None and closed[:, frame.unit_rows].all()):
            return not frame.lines
        if not self._maximizer.sides.is_dense and finite(own_limits(self._maximizer.sides, 0)).all():
            return True
        return bool(finite(self.bounds()).all())

    @cached_property
    def dimension(self) -> int:
        """The dimension of the smallest plane that holds it: 0 for a point, −1 if it is empty."""
        return -1 if self.is_empty else self._interior.dimension

    @cached_property
    def vertices(self) -> Array:
        """A row per vertex, counter-clockwise in two dimensions.

        Where there are lines, these are the vertices of the part with the free variables at 0.
        Raises `TooLargeError` past `max_vertices`.
        """
        if self._bands.box:  # refused before any work on its matrix
            two_ended = finite(self._lower) & finite(self._upper) & (self._lower != self._upper)
            if 2 ** int(two_ended.sum()) > self._max_vertices:
                raise too_many(self._max_vertices, int(two_ended.sum()))
        if self._direct:
            points = self._direct.vertices
        elif self.is_empty:
            return self._no_rows
        elif self._twin:
            return frozen(rounded_vertices(self._twin.vertices, self._bands.frame))
        else:
            points = self._settled(self._rough_vertices)
        return frozen(counter_clockwise(points, self.rays) if self._width == 2 else points)

    @cached_property
    def rays(self) -> Array:
        """A row per extreme direction in which it runs off, with 1 as its largest absolute entry."""
        if self._direct:
            return frozen(tidy_rays(self._direct.rays)) if len(self._direct.rays) else self._no_rows
        if self.is_empty or ("_generators" not in vars(self) and self.is_bounded):
            return self._no_rows
        if self._twin:
            return frozen(rounded(self._twin.rays))
        rays = self._generators.rays
        return frozen(tidy_rays(self._solid.frame.directions(rays))) if len(rays) else self._no_rows

    @cached_property
    def lines(self) -> Array:
        """A row per independent direction in which it runs off both ways, with 1 at its free variable."""
        if self.is_empty:
            return self._no_rows
        frame = self._bands.frame
        if not isinstance(frame.matrix, np.ndarray):
            return frozen(self._bands.basis.null_space())
        return frozen(frame.lines.vectors) if frame.lines else self._no_rows

    @cached_property
    def inequalities(self) -> tuple[Any, Array]:
        """(G, h) with ``G x ≤ h``: upper limits, then lower ones. G is sparse if the system is."""
        matrix = self._bands.matrix
        above, below = (np.flatnonzero(finite(end)) for end in (self._upper, self._lower))
        limits = frozen(np.concatenate([self._upper[above], 0 - self._lower[below]]))
        if isinstance(matrix, np.ndarray):
            return frozen(np.vstack([matrix[above], 0 - matrix[below]])), limits
        from scipy import sparse

        return sparse.csr_array(sparse.vstack([matrix[above], -matrix[below]])), limits

    @cached_property
    def interior_point(self) -> Array | None:
        """A point of the relative interior; None if it is empty."""
        if self.is_empty:
            return None
        return frozen(self._settled(self._interior.frame.points(self._interior.point[None]))[0])

    def bounds(self) -> Array:
        """A row of (least, greatest) per variable: ±inf if unbounded, NaN if it is empty."""
        return self._bounds.copy()

    def volume(self) -> Any:
        """The volume in all its variables: 0 if flat or empty, and otherwise inf if unbounded."""
        return self._volume

    def contains(self, points: Any) -> Any:
        """Whether one point lies in it, or an array of answers for rows of points."""
        rows, is_single = checked_points(points, self.variables, self.exact)
        inside = within(self._bands.matrix, self._lower, self._upper, rows)
        if vars(self).get("is_empty"):
            inside[:] = False
        return bool(inside[0]) if is_single else inside

    def sample(self, count: int, seed: Any = None) -> Array:
        """`count` rows drawn uniformly from it; from its own plane if it is flat."""
        count = whole_number(count, "count", 0)
        if self.is_empty or not self.is_bounded:
            kind = "empty" if self.is_empty else "unbounded. Add bounds, or project it"
            raise InputError(f"Expected a bounded set with a point to sample from, but this one is {kind}.")
        try:
            rng = np.random.default_rng(seed)
        except (TypeError, ValueError):
            raise InputError(f"seed: expected a whole number of at least 0, got {seed!r}.") from None
        if self._twin:
            return self._settled(rounded(self._twin.sample(count, rng)))
        solid = self._solid
        coordinates = uniform_points(solid.sides, solid.point, count, rng)
        return self._settled(solid.frame.points(coordinates))

    def project(self, variables: Iterable[str | int] | str | int) -> "Polyhedron":
        """Its shadow on some variables, given by name or index. It lists none of its own vertices."""
        names = self.variables
        places = {name: column for column, name in enumerate(names)}
        columns = positions(variables, places, "variable")
        kept = checked_names([names[column] for column in columns], len(columns), "variables")
        if not kept:
            raise InputError("variables: expected at least one, got none.")
        if len(kept) > 2 and self._width > _FEW_VARIABLES and self._rehearsal:
            with suppress(NumericalError):  # floats refuse far sooner than fractions would
                self._rehearsal._shadow(columns, as_exact=True)
        if self._known_point is None:
            nothing = filled((1, len(kept)), 0, self.exact)
            return between(nothing, nothing[:, 0] - np.inf, nothing[:, 0] - 1, kept, self._max_vertices)
        # Floats cannot be sure that two faces of an unbounded shadow are parallel.
        if is_cheap_in_fractions(self._bands.matrix) and (self._twin or not self.is_bounded) and self._agreed:
            return self._agreed.project(columns.tolist())._rounded()
        found = self._shadow(columns, as_exact=self.exact)
        result = between(found.rows, found.lower, found.upper, kept, self._max_vertices)
        if found.vertices is not None and len(found.vertices) <= self._max_vertices:
            points = result._settled(found.vertices)
            points = counter_clockwise(points, points[:0]) if len(kept) == 2 else points
            vars(result).update(vertices=frozen(points), is_empty=False, is_bounded=True)
        return result

    def _shadow(self, columns: Array, *, as_exact: bool) -> Shadow:
        def corners(normals: Array, limits: Array) -> Array:
            return between(normals, limits - np.inf, limits, None, limit)._rough_vertices

        assert self._known_point is not None
        frame, limit = self._bands.frame, max(self._max_vertices, MAX_VERTICES)
        return shadow(frame, self._maximizer, self._known_point, columns, corners, limit, as_exact)

    @cached_property
    def _known_point(self) -> Array | None:
        """Some point of it, in the frame of its bands."""
        frame = self._bands.frame
        sides = frame.sides(self._lower, self._upper)
        if frame.unit_rows is not None and self._bands.box:
            return box_centre(sides.limits.reshape(2, -1)[:, frame.unit_rows])
        top = deepest(frame, sides, np.tile(~self._bands.pinned & ~frame.fixed, 2))
        return None if top.is_below_zero and vars(self).get("is_empty", True) else top.point

    @cached_property
    def _known_tight(self) -> Array:
        """Rows that are known to have one value on the whole set."""
        return self._bands.pinned

    @cached_property
    def _maximizer(self) -> Maximizer:
        assert self._known_point is not None
        sides = open_where_fixed(self._bands.frame, self._lower, self._upper)
        return Maximizer(sides.holding(self._known_point, 0))

    @cached_property
    def _interior(self) -> Interior:
        assert self._known_point is not None
        return find_interior(self._bands, self._lower, self._upper, self._known_point, self._known_tight)

    @cached_property
    def _solid(self) -> Interior:
        """The interior in a dense frame."""
        interior = self._interior
        if interior.sides.is_dense:
            return interior
        frame = self._bands.frame_through(interior.frame.point(interior.point), interior.tight, dense=True)
        sides = open_where_fixed(frame, self._lower, self._upper)
        return Interior(frame, sides, np.zeros(frame.dimension), frame.fixed)

    @cached_property
    def _direct(self) -> Generators | None:
        """The generators in x, in fractions. A set in many variables may need its plane found first."""
        if not self.exact or (self._width > _FEW_VARIABLES and (self._bands.box or not self._rehearsal)):
            return None
        return direct_generators(self._bands.matrix, self._lower, self._upper, self._max_vertices)

    @cached_property
    def _rehearsal(self) -> "Polyhedron | None":
        """This exact set in floats, if they find a point that is strictly inside every exact side."""
        if not self.exact or self._bands.pinned.any() or vars(self).get("is_empty"):
            return None
        matrix, lower, upper = self._bands.matrix, self._lower, self._upper
        try:
            with np.errstate(all="ignore"):
                floats = between(rounded(matrix), rounded(lower), rounded(upper), None, self._max_vertices)
                guess = floats.interior_point
        except (NumericalError, np.linalg.LinAlgError):
            return None
        if guess is None or not finite(guess).all():
            return None
        values = product(matrix, in_kind(guess, True))
        return floats if ((lower < values) & (values < upper)).all() else None

    @cached_property
    def _in_fractions(self) -> "Polyhedron":
        matrix, lower, upper = (
            in_kind(part, True) for part in (self._bands.matrix, self._lower, self._upper)
        )
        return between(matrix, lower, upper, self._names, self._max_vertices)

    @cached_property
    def _agreed(self) -> "Polyhedron | None":
        """The same set in fractions, if that is cheap and the last digits of the data leave it its form."""
        if not is_cheap_in_fractions(self._bands.matrix):
            return None
        exact = self._in_fractions
        return exact if (exact.dimension, len(exact.lines)) == (self.dimension, len(self.lines)) else None

    @cached_property
    def _twin(self) -> "Polyhedron | None":
        """The same set in fractions, if it reaches too far for floats. It must not be empty."""
        if not is_cheap_in_fractions(self._bands.matrix) or self._bands.box:
            return None
        assert self._known_point is not None
        sides = open_where_fixed(self._bands.frame, self._lower, self._upper)
        return self._agreed if reaches_far(sides, self._known_point) else None

    def _rounded(self) -> "Polyhedron":
        """This exact set, which is not empty, in floats that keep its form."""
        lengths = abs(self._bands.matrix).max(axis=1)
        lengths[lengths == 0] = 1
        lower, upper = rounded(self._lower / lengths), rounded(self._upper / lengths)
        bands = Bands(rounded(self._bands.matrix / lengths[:, None]), lower, upper)
        known = {name: getattr(self, name) for name in ("is_empty", "is_bounded", "dimension")}
        known |= {"lines": frozen(rounded(self.lines)), "_twin": self, "_agreed": self}
        return Polyhedron._of(bands, lower, upper, self._names, self._max_vertices, **known)

    @cached_property
    def _generators(self) -> Generators:
        if not self._interior.sides.is_dense and self.dimension > _MOST_SPARSE_DIMENSIONS:
            raise too_many(self._max_vertices, self.dimension)  # before the slow change to a dense frame
        return find_generators(self._solid, self._max_vertices)

    @property
    def _rough_vertices(self) -> Array:
        """The vertices in any order, and perhaps a rounding outside."""
        if self._direct:
            return self._direct.vertices
        coordinates = self._generators.vertices
        return self._solid.frame.points(coordinates)

    @cached_property
    def _bounds(self) -> Array:
        if self.is_empty:
            return filled((self._width, 2), np.nan, self.exact)
        if self._twin:
            return rounded(self._twin.bounds())
        everything = np.arange(self._width)
        if self._bands.box:
            return np.asarray(
                box_ranges(self._bands.box, everything, self._lower[None], self._upper[None])[0]
            )
        objectives = self._bands.frame.objectives(everything)
        return np.asarray(extents(self._maximizer, objectives, filled(1, 0, self.exact))[0])

    @cached_property
    def _volume(self) -> Any:
        if self._width > _FEW_VARIABLES and self.exact and finite(np.append(self._lower, self._upper)).all():
            if self._bands.box and self._bands.basis.rank == self._width:
                return (self._upper - self._lower).prod() / absolute_determinant(self._bands.matrix)
            _ = self._direct  # refuses far sooner than the frame is found
        if self.dimension < self._width or not self.is_bounded:
            return one_in_kind(0 if self.dimension < self._width else np.inf, self.exact)
        if self._twin:
            return rounded(np.array([self._twin.volume()])).item()
        frame, sides, *_ = self._solid
        walls = axis_walls(sides)
        if walls is not None:
            return absolute_determinant(frame.axes * (walls[1] - walls[0]))
        noise = self._solid.noise(self._generators.vertices)
        return polytope_volume(
            sides, self._generators.vertices, noise, self._max_vertices
        ) * absolute_determinant(frame.axes)

    @property
    def _no_rows(self) -> Array:
        return frozen(filled((0, self._width), 0, self.exact))

    def _settled(self, points: Array) -> Array:
        return settled(self._bands.matrix, self._lower, self._upper, self._bands.sizes, points)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_maximizer"}

    def _repr_html_(self) -> str:
        from fuzzylin.views.notebook import polyhedron_html

        return polyhedron_html(self)

    def __repr__(self) -> str:
        count = int(finite(self._lower).sum() + finite(self._upper).sum())
        described = "empty" if self.is_empty else f"{count} inequalit{'y' if count == 1 else 'ies'}"
        return f"<Polyhedron in {self._width} variable{'s' * (self._width != 1)}: {described}>"


def between(
    matrix: Any,
    lower: Array,
    upper: Array,
    names: Sequence[str] | None = None,
    max_vertices: int = MAX_VERTICES,
) -> Polyhedron:
    """The set lower ≤ matrix @ x ≤ upper, from trusted arrays of one kind with lower ≤ upper."""
    closed = np.flatnonzero(finite(lower) | finite(upper))
    if 0 < closed.size < len(lower):
        matrix, lower, upper = matrix[closed], lower[closed], upper[closed]
    elif not closed.size:
        matrix = filled((1, matrix.shape[1]), 0, lower.dtype == object)
        lower, upper = matrix[:, 0] - np.inf, matrix[:, 0] + 1
    return Polyhedron._of(Bands(matrix, lower, upper), lower, upper, names, max_vertices)
