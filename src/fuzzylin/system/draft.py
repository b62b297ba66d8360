"""Building the parts of a system from equation text, line by line.

Most lines go through the grammar, in fractions. In a long text, the lines of the commonest shape are read in
batches and in floats by `plain_equations`, and are merged with the others in their original order.
"""

import math
import reprlib
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import compress

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, finite, fraction, show
from fuzzylin.syntax.expressions.equations import equation
from fuzzylin.syntax.expressions.lists import single_equations
from fuzzylin.syntax.expressions.plain_lines import PlainEquations, plain_equations
from fuzzylin.syntax.expressions.ratios import RatioReading, ratio_reading
from fuzzylin.syntax.latex_blocks.displays import has_blocks, unfolded
from fuzzylin.syntax.latex_blocks.excerpt import Excerpt
from fuzzylin.syntax.names import position, with_default_names
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.statements import declared_bounds, declared_names, lines_of, statements
from fuzzylin.syntax.typos.proofreading import Proofreader
from fuzzylin.syntax.words.tokens import Line
from fuzzylin.system.matrix import Entries, Stored, entries_of, is_sparse
from fuzzylin.system.origin import Origin
from fuzzylin.system.parts import Parts, checked_parts
from fuzzylin.system.ratios import Ratios


@dataclass
class _GrowingMatrix:
    """The non-zero entries of a matrix. They come singly, or in `blocks` of (rows, columns, values)."""

    dtype: type
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    values: list[Scalar] = field(default_factory=list)
    blocks: list[tuple[Array, Array, Array]] = field(default_factory=list)

    def add(self, row: int, column: int, value: Scalar) -> None:
        if value:
            self.rows.append(row)
            self.columns.append(column)
            self.values.append(value)

    def entries(self, shape: tuple[int, int]) -> Entries:
        single: tuple[Array, ...] = (
            np.array(self.rows, int),
            np.array(self.columns, int),
            np.array(self.values, self.dtype),
        )
        return Entries(shape, *map(np.concatenate, zip(single, *self.blocks, strict=True)))


class Draft:
    """Collects the equations of `text`, below those of `base` if there is one.

    With `in_floats` the numbers are rounded, which makes reading many times faster. With `is_latex` the text
    is a LaTeX file, of which only the displayed mathematics counts.
    """

    def __init__(
        self, text: str, base: Parts | None = None, in_floats: bool = False, is_latex: bool = False
    ) -> None:
        self._base, self._in_floats = base, in_floats
        self._origin = base.origin if base else Origin()
        self._columns = {name: at for at, name in enumerate(base.variable_names())} if base else {}
        self._names: list[str | None] = list(base.equation_names()) if base else []
        self._line_of_name: dict[str | None, int | None] = dict.fromkeys(self._names)
        self._fuzzy = dict(base.fuzzy_coefficients) if base else {}
        self._written = dict(base.written) if base else {}
        self._matrix = _GrowingMatrix(float if in_floats else object)
        self._rhs: list[FuzzyNumber | Sequence[float]] = []
        self._denominators = _GrowingMatrix(self._matrix.dtype)
        self._ratio_constants: list[tuple[Fraction, Fraction]] = []
        self._line_of_ratio: dict[int, int | None] = {}
        self._declared_bounds: list[tuple[Line, str, Scalar, Scalar]] = []

        lines = lines_of(text)
        blocks = unfolded(lines, is_latex) if is_latex or has_blocks(text) else None
        self._latex_remarks = Remarks(doubts=blocks.doubts if blocks else ())
        equations = "\n".join(line.text for line in blocks.lines) if blocks else text
        self._proofreader = Proofreader(equations, frozenset(self._columns))
        batches = plain_equations(lines) if in_floats and not blocks else ()
        # These equations are read already. Each waits until the grammar has read the lines above it.
        self._waiting = deque(batch for batch in batches if len(batch.lines))
        self._read(blocks.lines if blocks else lines)
        self._add_batches_above(math.inf)

    def _read(self, lines: list[str] | list[Excerpt]) -> None:
        skipped = {number for batch in self._waiting for number in batch.lines.tolist()}
        for declaration, name, line in statements(lines, self._proofreader.respelled, skipped):
            self._add_batches_above(line.number or 0)
            if declaration is None:
                parts = single_equations(line)
                for count, part in enumerate(parts, 1):
                    self._add_line(f"{name} {count}" if name and len(parts) > 1 else name, part)
            elif declaration == "@variables":
                for unknown in declared_names(line):
                    self._columns.setdefault(unknown, len(self._columns))
                    self._proofreader.declared.add(unknown)
            elif declaration == "@bounds":
                self._declared_bounds += [(part, *declared_bounds(part)) for part in single_equations(line)]
            else:
                got = reprlib.repr(declaration)
                raise InputError(f"line {line.number}, column 1: expected @variables or @bounds, got {got}.")

    def _reserve_name(self, name: str | None, line_number: int | None) -> None:
        if name is None:
            return
        if name in self._line_of_name:
            first = f"on line {self._line_of_name[name]}" if self._line_of_name[name] else "in the system"
            raise InputError(
                f"line {line_number}, column 1: the name {reprlib.repr(name)} is already used {first}. "
                "Expected a different name for each equation."
            )
        self._line_of_name[name] = line_number

    def _column(self, unknown: str, line_number: int | None) -> int:
        """The column of an unknown. A new name gets the next column, unless the model's names are fixed."""
        if unknown not in self._columns:
            if self._origin.unknowns_are:
                try:
                    position(unknown, self._columns, self._origin.unknowns_are)
                except InputError as error:
                    raise InputError(f"line {line_number}: {error}") from None
            self._columns[unknown] = len(self._columns)
            self._proofreader.first_lines[unknown] = line_number
        return self._columns[unknown]

    def _add_line(self, name: str | None, line: Line) -> None:
        if reading := ratio_reading(line):
            self._add_ratio(reading, line)
        else:
            self._add_equation(line)
        self._reserve_name(name, line.number)
        self._names.append(name)

    def _add_equation(self, line: Line) -> None:
        coefficients, fuzzy, rhs, sides = equation(line)
        row = len(self._names)
        self._rhs.append(rhs)
        self._add_terms(
            self._matrix, row, coefficients | {at: typical_value(fuzzy[at]) for at in fuzzy}, line
        )
        self._fuzzy.update(((row, self._columns[unknown]), number) for unknown, number in fuzzy.items())
        if sides:
            self._written[row] = sides

    def _add_ratio(self, reading: RatioReading, line: Line) -> None:
        row, (numerator, denominator, rhs) = len(self._names), reading
        self._rhs.append(rhs)
        self._add_terms(self._matrix, row, numerator.coefficients, line)
        self._add_terms(self._denominators, len(self._line_of_ratio), denominator.coefficients, line)
        self._ratio_constants.append((numerator.constant, denominator.constant))
        self._line_of_ratio[row] = line.number

    def _add_terms(self, matrix: _GrowingMatrix, row: int, terms: Mapping[str, Fraction], line: Line) -> None:
        for unknown, value in terms.items():
            matrix.add(row, self._column(unknown, line.number), value)

    def _add_batches_above(self, line_number: float) -> None:
        """Add the waiting plain equations that stand above this line, so that all keep their order."""
        while self._waiting and self._waiting[0].lines[0] < line_number:
            batch = self._waiting.popleft()
            end = int(np.searchsorted(batch.lines, line_number))
            if end < len(batch.lines):
                self._waiting.appendleft(batch.between(end, len(batch.lines)))
            self._add_batch(batch.between(0, end))

    def _add_batch(self, batch: PlainEquations) -> None:
        first, lines = len(self._names), batch.lines.tolist()
        for name, number in compress(zip(batch.names, lines, strict=True), batch.names):
            self._reserve_name(name, number)
        self._names += batch.names
        self._rhs += batch.corners.tolist()
        columns = np.zeros(len(batch.spelled), dtype=int)
        first_uses = np.sort(np.unique(batch.unknowns, return_index=True)[1])
        for term in first_uses.tolist():  # new unknowns get their columns in order of appearance
            unknown = batch.unknowns[term]
            columns[unknown] = self._column(batch.spelled[unknown], lines[batch.rows[term]])
        used = batch.coefficients != 0
        self._matrix.blocks.append(
            (first + batch.rows[used], columns[batch.unknowns[used]], batch.coefficients[used])
        )

    def parts(self) -> Parts:
        """The checked parts of the system."""
        if not self._names:
            raise InputError("expected at least one equation, such as 'x + y = (1, 2, 3)', got none.")
        if not self._columns:
            raise InputError("expected at least one unknown, got equations with numbers only.")
        are_all_corners = set(map(type, self._rhs)) == {list}  # as when every line came from a batch
        rhs = FuzzyColumn(np.array(self._rhs).T.copy()) if are_all_corners else FuzzyColumn.of(self._rhs)
        entries = self._matrix.entries((len(self._names), len(self._columns)))
        parts = checked_parts(
            _stacked_under(self._base.matrix, entries) if self._base else entries,
            self._base.rhs.followed_by(rhs) if self._base else rhs,
            list(self._columns),
            with_default_names(self._names) if self._line_of_name else None,
            self._bounds(),
            self._fuzzy,
        )
        self._proofreader.declared.update(name for _, name, _, _ in self._declared_bounds)
        used = np.append(entries.columns, np.array(self._denominators.columns, int))
        uses = np.bincount(used, minlength=len(self._columns))
        remarks = self._latex_remarks + self._proofreader.remarks(parts.variable_names(), uses.tolist())
        parts = replace(
            parts, remarks=remarks, origin=self._origin, written=self._written, ratios=self._ratios()
        )
        # The ratios of the base passed this check before, and new bounds can only be narrower.
        parts.check_denominators(lambda row: f"line {self._line_of_ratio[row]}")
        return parts

    def _ratios(self) -> Ratios[Stored] | None:
        earlier, width = self._base.ratios if self._base else None, len(self._columns)
        if not self._line_of_ratio:
            return earlier.widened(width) if earlier else None
        rows = np.array(list(self._line_of_ratio))
        constants: Array = np.array(self._ratio_constants, self._denominators.dtype).T
        own = Ratios(rows, self._denominators.entries((len(rows), width)), *constants)
        return earlier.followed_by(own) if earlier else own

    def _bounds(self) -> Array | None:
        """The intersection of the base's bounds and every @bounds line, or None if there are none."""
        if not self._declared_bounds and (self._base is None or not finite(self._base.bounds).any()):
            return None
        bounds = np.full((len(self._columns), 2), [-math.inf, math.inf], dtype=object)
        if self._base:
            bounds[: len(self._base.bounds)] = self._base.bounds
        for line, name, low, high in self._declared_bounds:
            try:
                column = position(name, self._columns, "variable")
            except InputError as error:
                raise line.error(line.shape.index("v"), str(error)) from None
            low, high = max(low, fraction(bounds[column, 0])), min(high, fraction(bounds[column, 1]))
            if low > high:
                raise line.error(0, f"with its earlier bounds, low {show(low)} is above high {show(high)}.")
            bounds[column] = low, high
        return bounds


def _stacked_under(base: Stored, new: Entries) -> Stored:
    """The matrix with the entries of `base` and the `new` ones, which lie in later rows."""
    old, values = entries_of(base), new.values
    if old.values.dtype == float and all(fraction(float(value)) == value for value in values):
        values = values.astype(float)  # nothing is lost, and the old entries need not become fractions
    rows, columns = np.concatenate([old.rows, new.rows]), np.concatenate([old.columns, new.columns])
    values = np.concatenate([old.values, values])
    if is_sparse(base) and values.dtype == float:
        from scipy import sparse

        return sparse.csr_array((values, (rows, columns)), shape=new.shape)
    return Entries(new.shape, rows, columns, values)


def typical_value(number: FuzzyNumber) -> Fraction:
    """The crisp entry of `A` under a fuzzy coefficient: the middle of its core, or the end that is finite."""
    core = number.in_kind(True).core
    ends = [fraction(end) for end in core if abs(end) != math.inf]
    return Fraction(sum(ends), len(ends) or 1)
