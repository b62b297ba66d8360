"""A convex polyhedron of any dimension: empty, flat and unbounded ones too.

This is the public class, with the names, the checks of arguments and the contracts. The work is done in
`region.py`, `optimization/` and `shape/`.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.display import Displayed
from fuzzylin.errors import InputError
from fuzzylin.geometry.contains import checked_points
from fuzzylin.geometry.optimization.optimum import Optimum, checked_costs, find_optimum
from fuzzylin.geometry.region import Region, between
from fuzzylin.geometry.shape.enumeration import Generators
from fuzzylin.geometry.shape.projection import projected
from fuzzylin.geometry.shape.sampling.methods import sampled
from fuzzylin.geometry.shape.vertices import generators_of, no_generators
from fuzzylin.geometry.shape.volume import volume_of
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    filled,
    finite,
    frozen,
    in_kind,
    number_array,
    whole_number,
)
from fuzzylin.syntax.names import checked_names, positions
from fuzzylin.work.budget import MAX_VERTICES

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Polyhedron(Immutable, Displayed):
    """The points x with ``G x ≤ h``. It is immutable, and computes each part when first asked.

    It equals conv(vertices) + cone(rays) + span(lines). `Solution.cut` returns one.

    Parameters
    ----------
    G, h
        Finite numbers, of the shapes (m, n) and (m,).
    variables
        A name for each column of `G`. By default x1, x2 and so on.
    exact
        Whether to compute in fractions.
    max_vertices
        The most vertices and rays to list. A limit above the default also pays for more work on the
        volume, projections and samples.

    Raises
    ------
    InputError
        If the shapes disagree, or a number is not finite.

    Examples
    --------
    >>> triangle = Polyhedron([[-1, 0], [0, -1], [1, 1]], [0, 0, 2])
    >>> triangle.dimension, round(triangle.volume(), 9)
    (2, 2.0)
    """

    _called = "A Polyhedron"
    _names: Sequence[str] | None

    def __init__(
        self,
        G: ArrayLike,
        h: ArrayLike,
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
        limit = whole_number(max_vertices, "max_vertices", 1)
        self._region, self._names = between(matrix, filled(len(upper), -np.inf, exact), upper, limit), names

    @property
    def exact(self) -> bool:
        """Whether its numbers are fractions."""
        return self._region.exact

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates."""
        return tuple(self._names or (f"x{column + 1}" for column in range(self._region.width)))

    @property
    def pieces(self) -> tuple["Polyhedron", ...]:
        """Itself, unless it is empty. Cuts of other kinds of solution have several pieces."""
        return () if self.is_empty else (self,)

    @property
    def is_empty(self) -> bool:
        """Whether it has no point. Sides that only touch do not make it empty."""
        return self._region.is_empty

    @property
    def is_bounded(self) -> bool:
        """Whether it has neither a ray nor a line. The empty set is bounded."""
        return self._region.is_bounded

    @property
    def dimension(self) -> int:
        """The dimension of its affine hull: 0 for a point, −1 if it is empty."""
        return self._region.dimension

    @property
    def vertices(self) -> Array:
        """A row per vertex, counter-clockwise in two dimensions.

        Where there are lines, these are the vertices of the part with the free variables at 0.

        Raises
        ------
        TooLargeError
            If there are more than `max_vertices`, or they take more work than that limit pays for.

        Warns
        -----
        UserWarning
            If a band is too thin for floats, and the set too large to be worked out in fractions.

        Examples
        --------
        >>> Polyhedron([[-1, 1], [0, -1], [1, 1]], [0, -1, 4]).vertices
        array([[1., 1.],
               [3., 1.],
               [2., 2.]])
        """
        return self._generators.vertices

    @property
    def rays(self) -> Array:
        """A row per extreme direction in which it runs off, with 1 as its largest absolute entry."""
        return frozen(no_generators(self._region).rays) if self.is_bounded else self._generators.rays

    @property
    def lines(self) -> Array:
        """A row per independent direction in which it runs off both ways, with 1 at its free variable."""
        return self._region.lines

    @cached_property
    def inequalities(self) -> tuple["Array | csr_array", Array]:
        """(G, h) with ``G x ≤ h``: upper limits, then lower ones. G is sparse if the system is."""
        matrix, lower, upper = self._region.bands.matrix, self._region.lower, self._region.upper
        above, below = (np.flatnonzero(finite(end)) for end in (upper, lower))
        # Subtracting from 0, unlike negating, gives no −0.0.
        limits = frozen(np.concatenate([upper[above], 0 - lower[below]]))
        if isinstance(matrix, np.ndarray):
            return frozen(np.vstack([matrix[above], 0 - matrix[below]])), limits
        from scipy import sparse

        return sparse.csr_array(sparse.vstack([matrix[above], -matrix[below]])), limits

    @property
    def interior_point(self) -> Array | None:
        """A point of the relative interior; None if it is empty."""
        return self._region.interior_point

    def bounds(self) -> Array:
        """The least and the greatest value of each variable.

        Returns
        -------
        numpy.ndarray
            Of the shape (n, 2). An end is ±inf where the set is unbounded, and NaN if it is empty.

        Examples
        --------
        >>> Polyhedron([[-1, 0], [1, 0], [0, 1]], [1, 2, 3]).bounds()
        array([[ -1.,   2.],
               [-inf,   3.]])
        """
        return self._region.bounds.copy()

    def minimize(self, q: str | int | ArrayLike) -> Optimum:
        """The least value of a linear quantity, and a point that has it.

        Parameters
        ----------
        q
            A name, an index, text such as "2x + y", or a coefficient for each variable.

        Examples
        --------
        >>> found = Polyhedron([[-1, 0], [0, -1], [1, 1]], [0, 0, 2]).minimize("x1 - 2 x2")
        >>> found.value, found.point
        (-4.0, array([0., 2.]))
        """
        return find_optimum(self._region, *checked_costs(q, self._places, self.exact), -1)

    def maximize(self, q: str | int | ArrayLike) -> Optimum:
        """The greatest value of a linear quantity, and a point that has it.

        Parameters
        ----------
        q
            As for `minimize`.
        """
        return find_optimum(self._region, *checked_costs(q, self._places, self.exact), 1)

    def volume(self) -> Scalar:
        """The volume in all its variables.

        Returns
        -------
        float or fractions.Fraction
            0 if it is flat or empty, and otherwise inf if it is unbounded.

        Raises
        ------
        TooLargeError
            If its faces take more work than `max_vertices` pays for.

        Examples
        --------
        >>> Polyhedron([[-1, 0], [0, -1], [3, 1]], [0, 0, 1], exact=True).volume()
        Fraction(1, 6)
        """
        return self._volume

    def contains(self, points: ArrayLike) -> Any:  # a bool or an array, by the shape of `points`
        """Whether points lie in it. In floats, a point may pass a side by 1e-12 of that row's terms.

        Parameters
        ----------
        points
            One point, or a row per point. Labels from pandas are matched with `variables`.

        Returns
        -------
        bool or numpy.ndarray
            One answer, or one per row.

        Raises
        ------
        InputError
            If a point has the wrong length, or is not finite.

        Examples
        --------
        >>> Polyhedron([[1, 1]], [1]).contains([[0, 1], [1, 1]])
        array([ True, False])
        """
        rows, is_single = checked_points(points, self.variables, self.exact)
        inside = self._region.holds(rows)
        return bool(inside[0]) if is_single else inside

    def sample(self, count: int, seed: int | np.random.Generator | None = None) -> Array:
        """Points drawn uniformly from it; from its affine hull if it is flat.

        Boxes, simplices and sets of up to five dimensions give independent points. Others give nearly
        independent ones, from Markov chains whose mixing is measured.

        Parameters
        ----------
        count
            How many points.
        seed
            A whole number or a NumPy generator, to make the points repeatable.

        Returns
        -------
        numpy.ndarray
            Of the shape (count, n).

        Raises
        ------
        InputError
            If the set is empty or unbounded.
        TooLargeError
            If getting started takes more work than `max_vertices` pays for, as on a genome-scale model.

        Warns
        -----
        UserWarning
            If the effective sample size or R-hat shows that the chains mixed poorly.

        Examples
        --------
        >>> triangle = Polyhedron([[-1, 0], [0, -1], [1, 1]], [0, 0, 3])
        >>> triangle.sample(10_000, seed=0).mean(axis=0).round(1)
        array([1., 1.])
        """
        count = whole_number(count, "count", 0)
        if self.is_empty or not self.is_bounded:
            kind = "empty" if self.is_empty else "unbounded. Add bounds, or project it"
            raise InputError(f"Expected a bounded set with a point to sample from, but this one is {kind}.")
        try:
            rng = np.random.default_rng(seed)
        except (TypeError, ValueError):
            raise InputError(f"seed: expected a whole number of at least 0, got {seed!r}.") from None
        return sampled(self._region, count, rng)

    def project(self, variables: Iterable[str | int] | str | int) -> "Polyhedron":
        """Its projection onto some variables, found without listing its own vertices.

        Parameters
        ----------
        variables
            One or several, by name or index, in the order that the result shall have.

        Raises
        ------
        InputError
            If a variable is unknown or repeated, or none is given.
        TooLargeError
            If the projection takes more work than `max_vertices` pays for.

        Examples
        --------
        >>> Polyhedron([[-1, 0], [0, -1], [2, 1]], [0, 0, 4], exact=True).project("x2").bounds().tolist()
        [[Fraction(0, 1), Fraction(4, 1)]]
        """
        names, columns = self.variables, positions(variables, self._places, "variable")
        kept = checked_names([names[column] for column in columns], len(columns), "variables")
        if not kept:
            raise InputError("variables: expected at least one, got none.")
        return polyhedron_of(projected(self._region, columns), kept)

    @property
    def _places(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.variables)}

    @cached_property
    def _generators(self) -> Generators:
        return generators_of(self._region)

    @cached_property
    def _volume(self) -> Scalar:
        return volume_of(self._region)

    def __repr__(self) -> str:
        region = self._region
        count = int(finite(region.lower).sum() + finite(region.upper).sum())
        variables = "1 variable" if region.width == 1 else f"{region.width} variables"
        inequalities = "1 inequality" if count == 1 else f"{count} inequalities"
        return f"<Polyhedron in {variables}: {'empty' if self.is_empty else inequalities}>"


def polyhedron_of(region: Region, names: Sequence[str] | None) -> Polyhedron:
    """The public polyhedron for a region that the library has made, with no checks of arguments."""
    polyhedron = object.__new__(Polyhedron)
    polyhedron._region, polyhedron._names = region, names
    return polyhedron


def region_of(polyhedron: Polyhedron) -> Region:
    """What lies behind a polyhedron."""
    return polyhedron._region
