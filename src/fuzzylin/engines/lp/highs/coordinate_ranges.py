"""The ranges of many coordinates of a sparse program at several levels, with as few programs as possible.

Each end of a range is the value of a linear program,

    f(t) = max ±z_j   subject to   G z ≤ h − t · slopes.

An end is *open* until it is proved. That happens as soon as a lower and an upper bound on it meet, and both
often come cheaply:

- Bound propagation gives an upper bound, its *cap*, and every feasible point gives a lower one. So many open
  ends are first pushed toward their caps by one objective. This is the filtering of Gleixner, Berthold,
  Müller and Weltge, "Three enhancements for optimization-based bound tightening".
- f is concave. Between two solved levels it lies above their chord, and below the tangent that the dual
  solution gives. So the outer levels are solved first, and those between them only where f bends.

The remaining ends get a program each: side by side if the rows are few, by an interior-point method if the
simplex method proves to need very many pivots, and otherwise on warm HiGHS.
"""

from functools import partial

import numpy as np

from fuzzylin.engines.lp.dense.bounded_simplex import MOST_ROWS, BoundedSimplex
from fuzzylin.engines.lp.dense.interior_point import interior_point_work
from fuzzylin.engines.lp.highs.programs import HighsMaximizer
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import ALONG_RAY, AT_CAP, FAR_SIDE, HUGE_VALUE
from fuzzylin.work.method import log_method
from fuzzylin.work.progress import Progress
from fuzzylin.work.threads import map_in_threads

_BLOCK = 32  # Ends in one task. Neighbours share a warm basis, and Ctrl-C waits for one task at most.
_FEW = 8  # With no more coordinates than this, pushing and solving side by side save nothing.
_PASSES = 4  # Later passes of bound propagation seldom make another cap tight.
_TRIAL_ENDS = 3  # The pivots are counted on this many programs.


def coordinate_ranges(highs: HighsMaximizer, wanted: Array, levels: Array, workers: int) -> Array:
    """An array (levels, 2, wanted) of the greatest −z and z, at rising levels."""
    search, last = _RangeSearch(highs, wanted, levels.tolist()), len(levels) - 1
    has_few_rows = 0 < highs.form.matrix.shape[0] <= MOST_ROWS
    # A push must prove this many ends to be worth its program. Ends are cheap if they can go side by side.
    least_proved = 2 * _FEW if has_few_rows else 2
    # The highest level goes first, since its points are feasible at the others too.
    outer = [last, 0] if last else [0]
    between = _bisection(0, last)
    if len(wanted) > _FEW:
        vertices = [search.push(stage, least_proved) for stage in outer]
        if has_few_rows and np.isnan(search.ends).sum() > _FEW:
            search.solve_side_by_side(vertices[-1], between)
    for stage in outer:
        search.solve_each(stage, workers)
    for below, stage, above in between:
        search.interpolate(below, stage, above)
        if len(wanted) > _FEW:
            search.push(stage, least_proved)
        search.solve_each(stage, workers)
    return np.asarray(search.ends.reshape(len(levels), 2, -1))


def _bisection(below: int, above: int) -> list[tuple[int, int, int]]:
    """The whole numbers between two, in the order of bisection, each with the ends of the span it halves."""
    if above - below < 2:
        return []
    middle = (below + above) // 2
    return [(below, middle, above), *_bisection(below, middle), *_bisection(middle, above)]


class _RangeSearch:
    """`ends` has a row per level: the greatest −z and then z of the wanted coordinates; NaN while unknown.

    A *stage* is the index of a level, and a *place* that of an end.
    """

    def __init__(self, highs: HighsMaximizer, wanted: Array, levels: list[float]) -> None:
        self._highs, self._levels = highs, levels
        self._columns, self._signs = np.tile(wanted, 2), np.repeat([-1.0, 1.0], len(wanted))
        self._boxes = [highs.box(level) for level in levels]
        implied = np.array([highs.form.propagated(box, _PASSES) for box in self._boxes])
        self._caps = implied[:, :, wanted].reshape(len(levels), -1) * self._signs
        self.ends, self._rates = np.full((2, *self._caps.shape), np.nan)
        self._random = np.random.default_rng(0)
        self._needs_many_pivots: bool | None = None

    def push(self, stage: int, least_proved: int) -> Array | None:
        """Push the open ends by random weights, until two runs have proved fewer than `least_proved` each.

        Returns the last vertex that it found, if any.
        """
        caps, ends = self._caps[stage].reshape(2, -1), self.ends[stage].reshape(2, -1)
        weights, poor_runs, vertex = 1 / np.clip(caps.sum(axis=0), 1, 1e3), 0, None
        while poor_runs < 2:
            is_open, before = np.isnan(ends) & (abs(caps) < FAR_SIDE), np.isnan(ends).sum()
            if is_open.sum() < least_proved:
                break
            # The fourth power lets a few ends lead in each run, so that rival ends take turns.
            pulls = is_open * weights * self._random.random(caps.shape) ** 4
            objective = np.zeros(self._highs.form.size)
            objective[self._columns[: len(weights)]] = pulls[1] - pulls[0]
            point = self._highs.feasible_point(objective / (abs(objective).max() or 1), self._levels[stage])
            if point is not None:
                self._learn(stage, np.zeros(1), point[None])
                vertex = point
            if before - np.isnan(ends).sum() < least_proved:
                poor_runs += 1
        return vertex

    def interpolate(self, below: int, stage: int, above: int) -> None:
        """Prove the ends at which the chord between two other levels meets the cap, or the tangent."""
        rise, span = (self._levels[other] - self._levels[below] for other in (stage, above))
        with np.errstate(invalid="ignore"):  # An end that is inf is so at every level, and is known.
            chords = self.ends[below] + rise / span * (self.ends[above] - self.ends[below])
            tangents, reached = self.ends[below] + rise * self._rates[below], _with_margin(chords)
        is_open = np.isnan(self.ends[stage])
        np.copyto(self.ends[stage], chords, where=is_open & (reached >= np.fmin(self._caps[stage], tangents)))
        np.copyto(self._rates[stage], self._rates[below], where=is_open & (reached >= tangents))

    def solve_side_by_side(self, vertex: Array | None, between: list[tuple[int, int, int]]) -> None:
        """Solve the open ends by the bounded-variable simplex method, for as long as it proves most."""
        if vertex is None:
            vertex = self._highs.feasible_point(np.zeros(self._highs.form.size), self._levels[0])
        if vertex is None:
            return
        try:
            simplex = BoundedSimplex(self._highs.form, self._boxes, vertex)
        except np.linalg.LinAlgError:
            return
        log_method("ranges", "a bounded-variable simplex method, side by side", "the rows are few")
        places = np.flatnonzero(np.isnan(self.ends[[0, -1]]).any(axis=0))
        with Progress("Ranges", len(places)) as progress:
            if not places.size:
                return
            for part in np.array_split(places, 1 + len(places) // simplex.batch):
                proposals = list(simplex.optima(self._objectives(part)))
                for stage in {0, len(proposals) - 1}:
                    self._check(stage, part, *proposals[stage])
                for below, stage, above in between:
                    self.interpolate(below, stage, above)
                    self._check(stage, part, *proposals[stage])
                progress.advance(len(part))
                if np.isnan(self.ends[:, part]).mean() > 0.5:
                    return

    def _check(self, stage: int, places: Array, points: Array, weights: Array) -> None:
        """Take the proposals for those of the ends that are open, if they pass their checks."""
        if (is_open := np.isnan(self.ends[stage, places])).any():
            places, level = places[is_open], self._levels[stage]
            values, rates = self._highs.checked(
                self._objectives(places), level, points[is_open], weights[is_open]
            )
            self.ends[stage, places] = values
            self._rates[stage, places] = np.where(np.isnan(values), np.nan, rates)

    def solve_each(self, stage: int, workers: int) -> None:
        """Give each open end of a level a program of its own."""
        if self._needs_many_pivots is None and np.isnan(self.ends[stage]).sum() > _FEW:
            self._needs_many_pivots = self._is_simplex_slower(stage)
            if self._needs_many_pivots:
                log_method("ranges", "an interior-point method", "the simplex method needs very many pivots")
        places = np.flatnonzero(np.isnan(self.ends[stage]))
        blocks = [places[start : start + _BLOCK] for start in range(0, len(places), _BLOCK)]
        map_in_threads(partial(self._solve_block, stage), blocks, workers, "Ranges")

    def _is_simplex_slower(self, stage: int) -> bool:
        """Whether the pivots of a few trial programs cost clearly more than the interior-point method."""
        form, places = self._highs.form, np.flatnonzero(np.isnan(self.ends[stage]))
        microseconds_per_pivot = 10 + form.matrix.nnz / 60
        break_even = 1.5 * interior_point_work(form) / microseconds_per_pivot
        if break_even > 2 * form.size:  # The simplex method seldom needs that many pivots.
            return False
        before, trial = self._highs.pivots, places[np.linspace(0, len(places) - 1, _TRIAL_ENDS).astype(int)]
        self._solve_block(stage, trial)
        return bool(self._highs.pivots - before > _TRIAL_ENDS * break_even)

    def _solve_block(self, stage: int, places: Array) -> None:
        places = places[np.isnan(self.ends[stage, places])]
        if places.size:
            solve = self._highs.optima_by_interior_points if self._needs_many_pivots else self._highs.optima
            found = solve(self._objectives(places), np.full(len(places), self._levels[stage]))
            self._learn(stage, found.values, found.points)
            self.ends[stage, places], self._rates[stage, places] = found.values, found.rates

    def _learn(self, stage: int, values: Array, points: Array) -> None:
        """Prove the ends that these points take to their caps. Where the value is inf, a point is a ray."""
        seen, is_ray = points[:, self._columns] * self._signs, values == np.inf
        # A point of this level is feasible at all lower levels too.
        caps, ends = self._caps[: stage + 1], self.ends[: stage + 1]
        # A point that is out at a huge bound has lost the digits of its small coordinates.
        lengths = abs(points).max(axis=1, keepdims=True)
        is_lost = is_ray[:, None] | ((lengths > HUGE_VALUE) & (abs(seen) < lengths / FAR_SIDE))
        reached = np.fmax.reduce(np.where(is_lost, np.nan, seen))
        np.copyto(ends, reached, where=np.isnan(ends) & (_with_margin(reached) >= caps))
        if is_ray.any():  # The open sides, and so the rays, are the same at every level.
            self.ends[:, (seen[is_ray] > ALONG_RAY).any(axis=0)] = np.inf

    def _objectives(self, places: Array) -> Array:
        objectives = np.zeros((len(places), self._highs.form.size))
        objectives[np.arange(len(places)), self._columns[places]] = self._signs[places]
        return objectives


def _with_margin(values: Array) -> Array:
    """Lower bounds, raised by the tolerance within which they count as meeting an upper bound."""
    return np.asarray(values + AT_CAP * (1 + abs(values)))
