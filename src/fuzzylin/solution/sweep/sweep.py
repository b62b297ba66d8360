"""The solutions of one system under many right-hand sides.

Each question goes through the rows in parts. A `BatchSolver` answers a whole part at once, and gives NaN
wherever it cannot prove its answer. Those rows are then solved one by one, like any other system.
"""

import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain

import numpy as np

from fuzzylin.errors import InputError, NumericalError, TooLargeError
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    checked_level,
    checked_levels,
    filled,
    frozen,
    whole_number,
)
from fuzzylin.solution.diagnosis.suspects import find_suspects
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.questions import ranges
from fuzzylin.solution.protocol import Levels
from fuzzylin.solution.sweep.logs import Log, Sets
from fuzzylin.solution.sweep.solver import BatchSolver, dimension_of
from fuzzylin.syntax.names import positions
from fuzzylin.system.model import System, columns_of
from fuzzylin.tolerances import LEVEL_ROUNDING
from fuzzylin.work.method import log_method
from fuzzylin.work.progress import Progress

_MOST_UNKNOWNS, _MOST_CELLS = 400, 400_000  # A batch holds its matrix as a dense array.
# For each row, a batch also updates a dense inverse whose order is the dimension that the crisp equations
# leave. At about these dimensions that costs as much as a sparse solve, so above them the rows go one by one.
_MOST_DIMENSIONS = {"heights": 170, "suspects": 170, "best points": 170, "ranges": 95}
_MOST_VALUES = 500_000_000  # One answer may take 4 GB.
_MOST_KEPT = 5_000_000  # The best points that come with the heights are kept up to this many values.
_ROWS_AT_ONCE = 10_000  # `best_in_parts` gives at most this many rows at a time.


class Sweep(Immutable):
    """The solutions of one system under N right-hand sides. `Solution.sweep` and `read_log` make one.

    Each part is computed when first asked for, and agrees with that of `Solution.with_rhs`.

    Attributes
    ----------
    heights : array (N,)
        0 where there is no solution. NaN for a row of a log that has no reading.
    best : array (N, unknowns)
        NaN where there is no solution.
    is_empty : array (N,)
        Tells a row with no solution from one whose height is 0.

    Examples
    --------
    >>> import fuzzylin as fl
    >>> X = fl.solve([[1], [1]], ["0 ± 1", "0 ± 1"])
    >>> X.sweep([["0 ± 1", "1 ± 1"], ["0 ± 1", "5 ± 1"]]).heights
    array([0.5, 0. ])
    """

    _called = "A Sweep"

    def __init__(self, family: Family, log: Log) -> None:
        self._family, self._log, self._exact = family, log, family.exact
        self._suspects: dict[tuple[Scalar, int], list[Sets]] = {}

    def __len__(self) -> int:
        return len(self._log)

    @property
    def system(self) -> System:
        """The system, with the right-hand side that it first had."""
        return self._family.system

    @cached_property
    def heights(self) -> Array:
        """The height under each right-hand side; 0 where there is no solution."""
        return frozen(np.where(self.is_empty, filled(1, 0, self._exact), self._levels))

    @cached_property
    def is_empty(self) -> Array:
        """A mask of the right-hand sides that have no solution."""
        return frozen(self._log.has_readings & ~self._reaches(slice(None), 0))

    @cached_property
    def best(self) -> Array:
        """An array (N, unknowns) of best points; NaN where there is no solution."""
        best = self._nan_array(len(self), self.system.shape[1])
        for part, points in self._best_in_parts():
            best[part] = points
        return frozen(best)

    def _best_in_parts(self) -> Iterator[tuple[Array, Array]]:
        """The indices and the best points of the rows that have a solution, in rising order."""
        solver = self._solver_for("best points")
        for part in self._parts("Best points", np.flatnonzero(self._reaches(slice(None), 0)), solver):
            kept = self._levels_and_points[1]
            points = self._nan_array(len(part), self.system.shape[1]) if kept is None else kept[part]
            if solver and (batchable := self._log.batchable(part[_unproved(points)])).size:
                # If points were kept from the heights, the balances have failed on these rows already.
                points[np.searchsorted(part, batchable)] = solver.best(batchable, tries_balances=kept is None)
            for at in _unproved(points):
                with _naming_row(part[at]):
                    points[at] = self._family_at(part[at]).best_point()
            yield part, points

    def ranges(self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None) -> Array:
        """How far each variable can range under each right-hand side.

        Parameters
        ----------
        levels
            One level or several, each in [0, 1].
        variables
            Names or indices; by default all.

        Returns
        -------
        array (N, levels, variables, 2)
            The least and the greatest value: ±inf if unbounded, and NaN above the height.
        """
        asked, places = checked_levels(levels, self._exact), columns_of(self.system)
        columns = positions(places if variables is None else variables, places, "variable")
        found, solver = self._nan_array(len(self), len(asked), len(columns), 2), self._solver_for("ranges")
        solved = np.flatnonzero(self._reaches(slice(None), 0) & bool(found.size))
        for part in self._parts("Ranges", solved, solver):
            is_reached = self._reaches(part, asked[:, None]).T
            for at, level in enumerate(asked.tolist()):
                if solver and (batchable := self._log.batchable(part[is_reached[:, at]])).size:
                    found[batchable, at] = solver.ranges(batchable, self.heights[batchable], level, columns)
            for index in part[_unproved(np.where(is_reached[:, :, None, None], found[part], 0))]:
                with _naming_row(index):
                    found[index] = ranges(self._family_at(index), columns, asked)
        return found

    def suspects(self, level: Scalar = 0, *, most: int = 3) -> list[Sets]:
        """For each right-hand side, the `equations` of each set that `Solution.suspects` lists.

        Parameters
        ----------
        level
            The level that the other equations must reach.
        most
            The size of the largest set to look for.

        Returns
        -------
        list of N tuples
            ``((),)`` where none need go, and ``()`` where more than `most` must.
        """
        level, most = checked_level(level, self._exact), whole_number(most, "most", 0)
        if (level, most) not in self._suspects:
            self._suspects = {(level, most): self._find_suspects(level, most)}
        return list(self._suspects[level, most])

    def _find_suspects(self, level: Scalar, most: int) -> list[Sets]:
        names, solver = self.system.equations, self._solver_for("suspects")
        found: list[Sets] = [((),)] * len(self)
        named: dict[tuple[tuple[int, ...], ...], Sets] = {}  # Rows with the same suspects share one tuple.
        too_low = np.flatnonzero(self._log.has_readings & ~self._reaches(slice(None), level))
        for part in self._parts("Suspects", too_low, solver):
            batchable = self._log.batchable(part)
            proved = solver.suspects(batchable, float(level), most) if solver and batchable.size else {}
            for index in part.tolist():
                sets = tuple(proved[index] if index in proved else self._suspects_at(index, level, most))
                if sets not in named:
                    named[sets] = self._log.suspects_named(
                        tuple(tuple(names[row] for row in rows) for rows in sets)
                    )
                found[index] = named[sets]
        return found

    def _suspects_at(self, index: int, level: Scalar, most: int) -> list[tuple[int, ...]]:
        family = self._family_at(index)
        with _naming_row(index):
            listed = find_suspects(family, level, most, family.system.b.is_measurement)
        return [tuple(map(self.system.equations.index, suspects.equations)) for suspects in listed]

    def system_at(self, index: int) -> System:
        """The system under one of the right-hand sides, for `solve` to answer any other question.

        Parameters
        ----------
        index
            Counted from 0, or from the end if negative.

        Raises
        ------
        InputError
            If there is no such right-hand side.
        """
        if not isinstance(index, int | np.integer) or not -len(self) <= index < len(self):
            raise InputError(f"index: expected 0 to {len(self) - 1}, got {reprlib.repr(index)}.")
        return self._log.system_at(self.system, int(index))

    @property
    def _levels(self) -> Array:
        """The heights, with −inf where there is no solution and NaN where there is no reading."""
        return self._levels_and_points[0]

    @cached_property
    def _levels_and_points(self) -> tuple[Array, Array | None]:
        """The levels, and the best points that were found with them, unless those would take much memory."""
        levels, solver = self._nan_array(len(self)), self._solver_for("heights")
        shape = len(self), self.system.shape[1]
        best = self._nan_array(*shape) if solver and np.prod(shape) <= _MOST_KEPT else None
        for part in self._parts("Heights", np.flatnonzero(self._log.has_readings), solver):
            if solver and (batchable := self._log.batchable(part)).size:
                levels[batchable], points = solver.heights(batchable)
                if best is not None:
                    best[batchable] = points
            for index in part[_unproved(levels[part])]:
                with _naming_row(index):
                    family = self._family_at(index)
                    levels[index] = -np.inf if family.is_empty else family.height
        return levels, best

    def _reaches(self, indices: Array | slice, level: Scalar | Array) -> Array:
        """Which of the rows have a point at this level."""
        with np.errstate(invalid="ignore"):
            highest = self._levels[indices] + (0 if self._exact else LEVEL_ROUNDING)
            return np.asarray(highest >= np.asarray(level), dtype=bool)

    def _solver_for(self, question: str) -> BatchSolver | None:
        """A new solver of batches, or None if the rows must be solved one by one."""
        self._log.check_unchanged()
        count, width = self.system.shape
        if self._exact or self._log.shape == "other":
            log_method(question, "one by one", "the sides are exact, or of mixed shapes")
        elif self._family.crisp is None:
            log_method(question, "one by one", "the normals of a ratio reading differ from row to row")
        elif (
            width > _MOST_UNKNOWNS
            or count * width > _MOST_CELLS
            or dimension_of(self._family.crisp) > _MOST_DIMENSIONS[question]
        ):
            log_method(question, "one by one", "the system is large")
        else:
            log_method(question, "in batches", "the system is small")
            return BatchSolver(self._family.crisp, self._log)
        return None

    def _parts(self, label: str, indices: Array, solver: BatchSolver | None) -> Iterator[Array]:
        """The indices, a batch at a time, while the progress is shown under this label."""
        step = solver.batch_size if solver else 1
        with Progress(label, len(indices)) as progress:
            for start in range(0, len(indices), step):
                yield indices[start : start + step]
                progress.advance(step)

    def _family_at(self, index: int) -> Family:
        return self._family.of(self.system_at(index))

    def _nan_array(self, *shape: int) -> Array:
        """An array for answers that are still to be found. It is refused if it would be too large."""
        if (size := int(np.prod(shape))) > _MOST_VALUES:
            raise TooLargeError(
                f"That would be {size:,} values, and the limit is {_MOST_VALUES:,}. Ask for fewer variables "
                "or levels, or sweep a part of the log at a time."
            )
        return filled(shape, np.nan, self._exact)

    def __repr__(self) -> str:
        noun = "right-hand side" if len(self) == 1 else "right-hand sides"
        return f"<Sweep of {len(self):,} {noun}>"


def _unproved(answers: Array) -> list[int]:
    """The positions of the answers that still hold a NaN."""
    # Unlike `numpy.isnan`, this comparison also works on fractions.
    has_nan = np.asarray(answers != answers, dtype=bool).reshape(len(answers), -1).any(axis=1)
    return list(np.flatnonzero(has_nan).tolist())


@contextmanager
def _naming_row(index: int) -> Iterator[None]:
    """Say in which row floats have failed."""
    try:
        yield
    except NumericalError as error:
        raise NumericalError(f"Right-hand side {index + 1}: {error}") from None


def best_in_parts(sweep: Sweep) -> Iterator[Array]:
    """The rows of `sweep.best`, some at a time. Unlike that array, they are not kept in memory."""
    if "best" in vars(sweep):
        yield from (
            sweep.best[start : start + _ROWS_AT_ONCE] for start in range(0, len(sweep), _ROWS_AT_ONCE)
        )
        return
    # The rows without a solution are in no part, so they are filled in as NaN. A last part, which lies past
    # the end of the log, brings out any such rows that follow the last solution.
    done, width = 0, sweep.system.shape[1]
    past_the_end = np.array([len(sweep)]), sweep._nan_array(1, width)
    for part, points in chain(sweep._best_in_parts(), [past_the_end]):
        stop = min(part[-1] + 1, len(sweep))
        for start in range(done, stop, _ROWS_AT_ONCE):
            rows = sweep._nan_array(min(_ROWS_AT_ONCE, stop - start), width)
            is_inside = (start <= part) & (part < start + len(rows))
            rows[part[is_inside] - start] = points[is_inside]
            yield rows
        done = stop


def log_of(sweep: Sweep) -> Log:
    """The right-hand sides of a sweep."""
    return sweep._log
