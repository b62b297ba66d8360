"""The shadow of a polyhedron on a few variables, from linear programs alone.

Known points of the shadow are wrapped in their hull, and each face of the hull is pushed outward
until none gives way (Lassez and Lassez's convex hull method).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from fuzzylin.engines.budget import too_many
from fuzzylin.engines.programs import Maximizer
from fuzzylin.engines.rank import find_basis
from fuzzylin.engines.rational import inverse, product, rounded
from fuzzylin.engines.scaling import power_of_two
from fuzzylin.engines.tolerances import FLAT_SHADOW
from fuzzylin.geometry.frame import Frame, binary_fractions
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind

_PROGRAMS_PER_VERTEX = 0.2  # linear programs that each allowed vertex pays for

CornerFinder = Callable[[Array, Array], Array]
"""The vertices of the bounded set normals · z ≤ limits."""


def shadow(
    frame: Frame, maximizer: Maximizer, known: Array, variables: Array, corners: CornerFinder, limit: int
) -> tuple[Array, Array, Array]:
    """Rows, and their lower and upper limits, that describe the shadow. `known` is a point of the frame."""
    probe = _Probe(frame, maximizer, known, variables, int(limit * _PROGRAMS_PER_VERTEX))
    spanning = _spanning(probe)
    basis = find_basis(spanning[:, :-1])
    normals = filled((0, len(variables)), 0, frame.exact)
    limits = normals[:, 0]
    if len(spanning):
        # In these coordinates the spanning steps are the unit vectors, so the shadow is not thin.
        to_local = filled((len(variables), len(spanning)), 0, frame.exact)
        to_local[basis.leading] = inverse(spanning[:, basis.leading])
        normals, limits = _faces(probe, spanning, to_local, corners)
    planes = basis.null_space()
    rows = np.vstack([normals, planes]) / probe.units
    offsets = product(rows, probe.start)
    upper = offsets + np.concatenate([limits, filled(len(planes), 0, frame.exact)])
    lower = np.concatenate([filled(len(normals), -np.inf, frame.exact), offsets[len(normals) :]])
    return rows, lower, upper


class _Probe:
    """Finds the shadow's furthest point in a direction. Points are offsets from `start`, in `units`."""

    def __init__(
        self, frame: Frame, maximizer: Maximizer, known: Array, variables: Array, budget: int
    ) -> None:
        self._maximizer, self._known, self._budget, self._limit = maximizer, known, budget, budget
        self.exact, self.size = frame.exact, len(variables)
        self.start = frame.point(known)[variables]
        axes = frame.axes[variables]
        axes = axes if isinstance(axes, np.ndarray) else axes.toarray()
        lines = frame.lines.vectors[:, variables] if frame.lines else axes.T[:0]
        lengths, slants = abs(rounded(axes)).max(axis=1, initial=0), abs(rounded(lines))
        # A free variable's unit is the step that moves the others by about theirs.
        paces = (slants[:, lengths > 0] / lengths[lengths > 0]).max(axis=1, initial=0, keepdims=True)
        steps = (slants / np.where(paces > 0, paces, 1)).max(axis=0, initial=0)
        units = power_of_two(np.where(lengths > 0, lengths, steps))
        self.units = binary_fractions(units) if self.exact else units
        self._axes, self._lines = axes / self.units[:, None], _unit_rows(lines / self.units)
        nearest = np.argsort(rounded(maximizer.sides.limits - maximizer.sides.values(known)))[:8]
        self.noise = frame.rounding(nearest, known).max(initial=0)

    def margin(self, scale: Any) -> Any:
        return 0 if self.exact else FLAT_SHADOW * scale + self.noise

    def furthest(self, directions: Array) -> Array:
        """For each direction a row (offset, 1), or (ray, 0) if there is no furthest point."""
        self._budget -= len(directions) * (10 if self.exact else 1)
        if self._budget < 0:
            raise too_many(int(self._limit / _PROGRAMS_PER_VERTEX), self.size)
        directions = _unit_rows(directions)
        objectives = product(directions, self._axes)
        if not self.exact:
            objectives[abs(objectives) < FLAT_SHADOW / 100] = 0
        found = self._maximizer.optima(_unit_rows(objectives), filled(len(directions), 0, self.exact))
        closed = finite(found.values)
        steps = product(found.points - closed[:, None] * self._known, self._axes.T)
        if len(self._lines):
            along = product(directions, self._lines.T)
            best = abs(along).argmax(axis=1)
            gains = along[np.arange(len(best)), best]
            runs = np.asarray(abs(gains) > (0 if self.exact else FLAT_SHADOW), dtype=bool)
            steps[runs], closed[runs] = self._lines[best[runs]] * np.sign(gains[runs])[:, None], False
        steps[~closed] = _unit_rows(steps[~closed])
        return np.column_stack([steps, in_kind(closed.astype(int), self.exact)])


def _spanning(probe: _Probe) -> Array:
    """Independent offsets and rays that span the shadow's plane."""
    spanning = filled((0, probe.size + 1), 0, probe.exact)
    while len(spanning) < probe.size:
        across = _unit_rows(find_basis(spanning[:, :-1]).null_space())
        found = probe.furthest(np.vstack([across, -across]))
        gains = abs(product(found[:, :-1], across.T)).max(axis=1)
        if gains.max() <= probe.margin(abs(np.vstack([spanning, found])[:, :-1]).max()):
            break
        spanning = np.vstack([spanning, found[gains.argmax()]])
    return spanning


def _faces(probe: _Probe, spanning: Array, to_local: Array, corners: CornerFinder) -> tuple[Array, Array]:
    """The normals and limits of the shadow's faces within its plane."""
    size, exact = len(spanning), probe.exact
    margin = probe.margin(1 / abs(to_local).max()) * abs(to_local).max()
    centre = filled(size, 1, exact) / (size + 1)

    def local(rows: Array) -> Array:
        return np.column_stack([product(rows[:, :-1], to_local) - rows[:, -1:] * centre, rows[:, -1]])

    known = np.vstack([np.append(-centre, 1 + 0 * centre[0]), local(spanning)])
    final: set[tuple[Any, ...]] = set()
    while True:
        # The faces c · y ≤ 1 of a hull around the origin are the vertices of its polar.
        faces = corners(known[:, :-1], known[:, -1])
        faces = faces[abs(faces).max(axis=1) > (0 if exact else 1e-3 * FLAT_SHADOW)]
        keys = [tuple(face) for face in (faces if exact else faces.round(11)).tolist()]
        fresh = [index for index, key in enumerate(keys) if key not in final]
        found = local(probe.furthest(product(faces[fresh], to_local.T))) if fresh else known[:0]
        gains = (faces[fresh] * found[:, :-1]).sum(axis=1) - found[:, -1]
        gives_way = np.asarray(gains > margin * (1 + abs(faces[fresh]).sum(axis=1)), dtype=bool)
        final.update(keys[index] for index, moves in zip(fresh, gives_way, strict=True) if not moves)
        if not gives_way.any():
            normals = product(faces, to_local.T)
            if not exact:
                normals[abs(normals) < FLAT_SHADOW / 100 * abs(normals).max(axis=1, keepdims=True)] = 0
            return normals, 1 + product(faces, centre)
        new = found[gives_way]
        distinct = {tuple(row): index for index, row in enumerate((new if exact else new.round(11)).tolist())}
        known = np.vstack([known, new[list(distinct.values())]])


def _unit_rows(rows: Array) -> Array:
    largest = abs(rows).max(axis=1, initial=0, keepdims=True)
    return np.asarray(rows / np.where(largest == 0, 1, largest))
