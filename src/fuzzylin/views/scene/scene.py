"""A solution as seen in a few of its variables: its cuts there, and the window that shows them.

A picture shows some `columns`, which are positions of unknowns. The projection of a cut onto them is

    conv(vertices) + cone(rays) + span(lines)

with the other coordinates of those generators dropped. A window is a row of (low, high) axis limits for each
column. A "bell" is a Gaussian right-hand side. Its support is the whole line, so a low level stands in for 0.
"""

import reprlib
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.errors import InputError
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.scalars import Array, Scalar, finite, in_kind
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.solution import solve
from fuzzylin.syntax.names import positions
from fuzzylin.system.model import ratios_of
from fuzzylin.views.prose.worked.vertices import ordered_vertices
from fuzzylin.views.scene.shapes import NEGLIGIBLE, ring_in_window, without_covered

Columns = tuple[int, ...]

_MARGIN = 0.08  # around a set, as a share of its width
_OPEN_SIDE = 1.0  # an unbounded side is shown for this many widths of the bounded part
_TAIL = 0.02  # a window is wide enough for a bell's cut at this share of the height
_GAUSSIAN_FOOT = 0.05  # the lowest cut that is drawn of a bell, as a share of the height
_VANISHING = 1e-12  # a unit direction whose projection is shorter than this is perpendicular to the plane
_FEW_UNKNOWNS = 4  # up to here, finding all vertices costs less than a projection


def chosen_columns(names: Sequence[str], variables: object, usual: int, most: int) -> Columns:
    """The positions of the variables asked for; by default the first `usual`."""
    if variables is None:
        return tuple(range(min(len(names), usual)))
    places = {name: column for column, name in enumerate(names)}
    columns = tuple(positions(variables, places, "variable").tolist())
    if not 0 < len(columns) <= most or len(set(columns)) < len(columns):
        got = reprlib.repr([names[column] for column in columns])
        raise InputError(f"variables: expected 1 to {most} different ones, got {len(columns)}: {got}.")
    return columns


def framed(low: float, high: float, unit: float, is_open: Sequence[bool] = (False, False)) -> list[float]:
    """The limits of an axis that shows low to high, with a margin.

    A side that `is_open` is unbounded, and gets a wider margin. If low equals high, the width is `unit`.
    """
    size = max(abs(low), abs(high))
    width = high - low if high - low > 1e-13 * size + 1e-9 * unit else max(unit, 1e-9 * size)
    before, after = (_OPEN_SIDE if side else _MARGIN if high - low >= width else 0.5 for side in is_open)
    return [low - before * width, high + after * width]


class Scene:
    """The cuts of any kind of solution, in floats."""

    def __init__(self, solution: FuzzySet, held: Sequence[str] = ()) -> None:
        """`held` names the free variables that were set to 0 to get this solution."""
        self.solution, self.held = solution, held
        self.names: tuple[str, ...] = tuple(solution.variables)
        self._projections: dict[tuple[Scalar, Columns], list[Polyhedron]] = {}
        self._units: dict[int, float] = {}

    @property
    def height(self) -> Scalar | None:
        """The solution's height; None if its cuts need not be nested."""
        return self.solution.height if self.solution.is_nested else None

    @cached_property
    def best(self) -> Array | None:
        best = None if self.height is None else self.solution.best
        return None if best is None else np.asarray(best, dtype=float)

    def levels(self, shares: ArrayLike) -> list[Scalar]:
        """These shares of the height, as levels of the solution's own kind."""
        height = 1.0 if self.height is None else self.height
        return sorted({height * share for share in in_kind(shares, not isinstance(height, float)).tolist()})

    def particular(self, columns: Columns) -> "Scene | None":
        """The scene of the paper's X_p, which has the free variables at 0; None unless it is needed.

        It is needed if the null space fills the plane of every pair of these columns, as in Example 7. A
        projection of the whole solution would then only paint the frame in one colour.
        """
        solution = self.solution
        if not solution.can("general") or not 0 < solution.rank < len(self.names) - 1:
            return None
        system, pairs = solution.system, list(combinations(columns, 2))
        if finite(system.bounds).any() or not pairs:
            return None
        if any(len(self.projections(solution.height, pair)[0].lines) < 2 for pair in pairs):
            return None
        leading, free = solution.general.leading, solution.general.free
        names = [self.names[column] for column in leading]
        part = solve(
            system.A[:, leading], system.b, variables=names, equations=system.equations, exact=solution.exact
        )
        return Scene(part, [self.names[column] for column in free])

    def lowest_drawn_level(self) -> Scalar:
        """A low level to stand for 0 if a right-hand side is a bell, whose support is everything; else 0."""
        assert self.height is not None
        return float(f"{_GAUSSIAN_FOOT * self.height:.1g}") if self.has_bell else 0 * self.height

    @cached_property
    def has_bell(self) -> bool:
        """Whether a right-hand side has a finite core and an infinite support, as a Gaussian does."""
        corners = self.solution.system.b.corners.astype(float)
        return bool((np.isinf(corners[[0, 3]]) & np.isfinite(corners[1:3])).any())

    def pieces(self, level: Scalar) -> list[Polyhedron]:
        """The convex parts of a cut that are not empty."""
        return list(self.solution.cut(level).pieces)

    def projections(self, level: Scalar, columns: Columns) -> list[Polyhedron]:
        """The projections of those parts onto some columns."""
        if (level, columns) not in self._projections:
            is_whole = columns == tuple(range(len(self.names)))
            found = [piece if is_whole else piece.project(columns) for piece in self.pieces(level)]
            self._projections[level, columns] = found
        return self._projections[level, columns]

    def generators(self, level: Scalar, columns: Columns) -> list[list[Array]]:
        """Points, rays and lines that generate each projection."""
        if len(self.names) <= _FEW_UNKNOWNS:
            return [self._own_generators(piece, list(columns)) for piece in self.pieces(level)]
        parts = (
            (projection.vertices, projection.rays, projection.lines)
            for projection in self.projections(level, columns)
        )
        return [[rows.astype(float) for rows in part] for part in parts]

    def _own_generators(self, piece: Polyhedron, columns: list[int]) -> list[Array]:
        """Some columns of a piece's generators, without the directions that vanish there or repeat others."""
        units = np.array([self.unit(column) for column in range(len(self.names))])
        rays, lines = (rows.astype(float) / units for rows in (piece.rays, piece.lines))
        rays, lines = (rows[:, columns] / abs(rows).max(axis=1, keepdims=True) for rows in (rays, lines))
        rays = rays[abs(rays).max(axis=1) > _VANISHING]
        if len(lines):
            _, sizes, axes = np.linalg.svd(lines, full_matrices=False)
            lines = axes[sizes > _VANISHING]
        return [piece.vertices[:, columns].astype(float), rays * units[columns], lines * units[columns]]

    def rings(self, level: Scalar, columns: Columns, window: Array) -> list[Array]:
        """What a flat window shows of each piece, in window coordinates."""
        rings = (
            ring_in_window(points, rays, lines, window)
            for points, rays, lines in self.generators(level, columns)
        )
        return without_covered([ring for ring in rings if len(ring)])

    def named_vertices(self, level: Scalar, columns: Columns) -> Array:
        """The vertices of a cut in two columns, in the order of their names A, B, C…; none for a union."""
        if not self.solution.is_convex or not self.pieces(level):
            return np.zeros((0, 2))
        # With two unknowns the letters must match the worked steps, even if the axes are swapped.
        is_whole = len(self.names) == 2
        (polygon,) = self.pieces(level) if is_whole else self.projections(level, columns)
        if len(polygon.lines):  # A set that holds a line has no true vertices.
            return np.zeros((0, 2))
        vertices = ordered_vertices(polygon).astype(float)
        return vertices[:, list(columns)] if is_whole else vertices

    def intervals(self, level: Scalar, column: int) -> list[Array]:
        """The cut in one variable, from left to right. Pieces that touch are joined."""
        if self.solution.is_convex:
            return [ends for ends in self.ranges([level], (column,))[0] if not np.isnan(ends).any()]
        found: list[Array] = []
        for low, high in sorted(
            piece.bounds()[column].astype(float).tolist() for piece in self.pieces(level)
        ):
            if found and low <= found[-1][1] + NEGLIGIBLE * self.unit(column):
                found[-1][1] = max(found[-1][1], high)
            else:
                found.append(np.array([low, high]))
        return found

    def ranges(self, levels: Sequence[Scalar], columns: Columns) -> Array:
        """The least and the greatest value of each column, as an array (levels, columns, 2) of floats."""
        return np.asarray(self.solution.ranges(levels, variables=columns), dtype=float)

    def runs_off(self, levels: Sequence[Scalar], columns: Columns) -> bool:
        """Whether one of these cuts is unbounded in one of these columns."""
        return bool(np.isinf(self.ranges(levels, columns)).any())

    def window(self, levels: Sequence[Scalar], columns: Columns) -> Array:
        """A row of axis limits for each column, around all the corners of these cuts.

        The finite ends of the ranges mark what must be seen. An unbounded set may have none, so its corners
        and the best point are marked too, and its open sides get extra room.
        """
        levels = list(levels)
        if self.has_bell and self.height and max(levels) > 0:  # a bell's support is far too wide
            levels = [level or _TAIL * self.height for level in levels]
        ends = self.ranges(levels, columns)
        if np.isnan(ends).all() or (np.isinf(ends).any() and self.height is not None):
            levels += self.levels([0] if np.isnan(ends).all() else [_TAIL, 1])
            ends = self.ranges(levels, columns)
        # A bell is open only at level 0, and its tails are already in view.
        is_open = np.asarray(np.isinf(ends[np.array(levels) > 0] if max(levels) > 0 else ends).any(axis=0))
        anchor = np.zeros(len(columns)) if self.best is None else self.best[list(columns)]
        units = np.array([self.unit(column) for column in columns])
        marks = [ends[:, :, 0], ends[:, :, 1], anchor[None] + (np.nan if self.best is None else 0)]
        if is_open.any() and len(columns) > 1:
            pairs = list(combinations(range(len(columns)), 2))
            for level in {min(levels), max(levels), _TAIL * self.height if self.height else min(levels)}:
                marks += [self._corners(level, columns, list(pair), anchor, units) for pair in pairs]
        window = []
        for values, centre, unit, sides in zip(np.vstack(marks).T, anchor, units, is_open, strict=True):
            seen = values[np.isfinite(values)] if np.isfinite(values).any() else np.array([centre])
            low, high = seen.min(), seen.max()
            if sides.any():  # widen the view toward its open sides, to at least one unit
                more = max(unit - (high - low), 0) / sides.sum()
                low, high = low - more * sides[0], high + more * sides[1]
            window.append(framed(low, high, unit, sides))
        return np.array(window)

    def _corners(
        self, level: Scalar, columns: Columns, pair: list[int], anchor: Array, units: Array
    ) -> Array:
        """The vertices of the projection onto a `pair` of the columns, with NaN in the other columns.

        If the projection holds a line, any point of that line can serve as the vertex. We take the one that
        is nearest to the anchor, so that the window stays small.
        """
        found = [np.zeros((0, len(columns)))]
        for points, _, lines in self.generators(level, (columns[pair[0]], columns[pair[1]])):
            offsets = (points - anchor[pair]) / units[pair]
            along = np.linalg.qr((lines / units[pair]).T)[0] if len(lines) else np.zeros((2, 0))
            found.append(np.full((len(points), len(columns)), np.nan))
            found[-1][:, pair] = anchor[pair] + (offsets - offsets @ along @ along.T) * units[pair]
        return np.vstack(found)

    def unit(self, column: int) -> float:
        """A natural step of a variable: about what moves its equations by their spread."""
        if column not in self._units:
            self._units[column] = self._new_unit(column)
        return self._units[column]

    def _new_unit(self, column: int) -> float:
        """The median of size / |coefficient| over the equations that use this unknown."""
        system = self.solution.system
        entries = system.A[:, [column]]
        entries = abs(as_dense(entries))[:, 0].astype(float)
        if (ratios := ratios_of(system)) is not None:  # a ratio's spread is not in the units of its terms
            entries[ratios.rows] = 0
        for sizes in self._row_sizes:
            known = (entries > 0) & (sizes > 0)
            if known.any():
                return float(np.median(sizes[known] / entries[known]))
        return 1.0

    @cached_property
    def _row_sizes(self) -> list[Array]:
        """Sizes of each right-hand side to try in turn: its width, a quarter of its value, and 1."""
        column = self.solution.system.b
        low, high = column.corners[1:3].astype(float)
        spreads = column.reaches.astype(float).sum(axis=0) + np.where(np.isfinite(high - low), high - low, 0)
        values = abs(np.where(np.isfinite(low), low, np.where(np.isfinite(high), high, 0)))
        return [spreads, values / 4, np.ones(len(column))]
