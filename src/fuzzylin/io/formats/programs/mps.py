"""Linear programs in the MPS format, fixed or free.

The meaning of each section is that of the reference manuals of GLPK (appendix "MPS Format") and CPLEX.
Where they differ we follow CPLEX: a right-hand side of the objective is minus its constant, and a negative
upper bound with no lower bound leaves the variable open below.
"""

import math
import re
import reprlib
from collections.abc import Iterator
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.io.formats.programs.common import (
    coefficient,
    limit,
    not_linear,
    refuse_discrete,
    user_cuts_doubt,
)
from fuzzylin.io.formats.programs.mps_records import NOT_LINEAR, ROW_SECTIONS, Record, records
from fuzzylin.models.programs import ProgramDraft, exact_sum, program_system
from fuzzylin.numbers.scalars import Scalar, show
from fuzzylin.system.model import System

_LAST_WORD = re.compile(r"^[ \t]*ENDATA\b", re.IGNORECASE | re.MULTILINE)
_PULP_MAXIMIZES = re.compile(r"^\*SENSE:MAX", re.IGNORECASE | re.MULTILINE)
_SENSE = re.compile(r"(MIN|MAX)(?:IMI[SZ]E|IMUM)?", re.IGNORECASE)
_BOUNDS_WITH_VALUE = ("LO", "UP", "FX")
_OPEN_BOUNDS = ("FR", "MI", "PL")
_DISCRETE_BOUNDS = ("BV", "LI", "UI", "SC", "SI")


class _VectorEntry(NamedTuple):
    """One value in the section RHS, RANGES or BOUNDS. Only a bound has a `kind`."""

    line: int
    name: str
    value: Scalar
    kind: str = ""


def mps_system(text: str) -> System:
    """The program in an MPS file. It is read in the free format, and failing that in the fixed one."""
    if not _LAST_WORD.search(text):
        raise InputError("expected a program that closes with ENDATA. Is the file cut short?")
    failures = []
    for is_fixed in (False, True):
        reader = _MpsReader()
        try:
            reader.read(records(text, is_fixed))
        except InputError as error:
            failures.append((reader.line, error))
        else:
            return program_system(reader.draft(bool(_PULP_MAXIMIZES.search(text))))
    # The reading that got further is the one that the writer meant.
    raise max(failures, key=lambda failure: failure[0])[1]


class _MpsReader:
    """Collects the records. Only `draft` combines them, because a range depends on its right-hand side."""

    def __init__(self) -> None:
        self.line = 0
        self._program = ProgramDraft()
        self._kinds: dict[str, str] = {}
        self._terms: dict[str, dict[int, Scalar]] = {}
        self._row_lines: dict[str, int] = {}
        self._vectors: dict[str, dict[str, list[_VectorEntry]]] = {"RHS": {}, "RANGES": {}, "BOUNDS": {}}
        self._objective: _VectorEntry | None = None
        self._is_maximized: bool | None = None
        self._discrete: dict[str, int] = {}
        self._column, self._vector, self._is_integer, self._first_cut = "", "", False, 0

    def read(self, data: Iterator[Record]) -> None:
        for record in data:
            self.line = record.line
            try:
                self._take(record)
            except InputError as error:
                raise InputError(f"line {record.line}: {error}") from None

    def _take(self, record: Record) -> None:
        section, fields = record.section, self._without_comment(record)
        if section == "COLUMNS":
            self._coefficients(fields, record.has_blank_name)
        elif section in ROW_SECTIONS:
            self._row(fields)
            if section.endswith("CUTS") and not self._first_cut:
                self._first_cut = self.line
        elif section == "BOUNDS":
            self._bound(fields)
        elif section in self._vectors:
            entries = self._entries_of(section, fields[0] if len(fields) % 2 else None)
            pairs = self._pairs(fields[len(fields) % 2 :], section)
            entries += [_VectorEntry(self.line, row, limit(value)) for row, value in pairs]
        elif section == "OBJNAME":
            self._objective = _VectorEntry(self.line, " ".join(fields), 0.0)
        elif section in ("OBJSENSE", "OBJSENS"):
            if not (sense := _SENSE.fullmatch(" ".join(fields))):
                raise InputError(f"expected MIN or MAX in OBJSENSE, got {_shown(fields)}.")
            self._is_maximized = sense[1].upper() == "MAX"
        elif section in NOT_LINEAR and not (section[0] == "Q" and re.fullmatch(r"[-+.0]+", fields[-1])):
            raise not_linear(f"{NOT_LINEAR[section]} (the section {section})")
        # A quadratic term of 0 is skipped. So are REFROW and BRANCH, which only guide a search for integers.

    def _without_comment(self, record: Record) -> list[str]:
        """A field that starts with $ or * opens a comment, unless it is a name."""
        fields, has_kind = record.fields, record.section == "BOUNDS" or record.section in ROW_SECTIONS
        for at in range(1 + has_kind, len(fields)):
            if (
                fields[at][0] in "$*"
                and fields[at] not in self._kinds
                and fields[at] not in self._program.columns
            ):
                return fields[:at]
        return fields

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise not_linear("several objectives, with priorities and weights")
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise InputError(f"expected N, L, G or E and the name of a row, got {_shown(fields)}.")
        name = fields[1]
        if name in self._kinds:
            raise InputError(
                f"expected a new row, got {name!r}, which line {self._row_lines[name]} already declares."
            )
        self._kinds[name], self._terms[name], self._row_lines[name] = kind, {}, self.line

    def _coefficients(self, fields: list[str], has_blank_name: bool) -> None:
        if len(fields) > 1 and "'MARKER'" in fields[-2].upper().replace('"', "'"):
            marker = fields[-1].strip("'\"").upper()
            if marker not in ("INTORG", "INTEND"):
                raise not_linear(f"the marker {marker}")
            self._is_integer = marker == "INTORG"
            return
        if len(fields) % 2 or not (has_blank_name and self._column):
            self._column, fields = fields[0], fields[1:]
        column = self._program.column(self._column)
        if self._is_integer:
            self._discrete.setdefault(self._column, self.line)
        if not fields:
            return
        for row, value in self._pairs(fields, "COLUMNS"):
            if column in self._terms[row]:
                raise InputError(f"expected one coefficient of {self._column} in {row}, got a duplicate.")
            self._terms[row][column] = coefficient(value)

    def _pairs(self, fields: list[str], section: str) -> Iterator[tuple[str, str]]:
        if not fields or len(fields) % 2:
            raise InputError(
                f"expected a name and then pairs of a row and a number in {section}, got {_shown(fields)}."
            )
        for row, value in zip(fields[::2], fields[1::2], strict=True):
            if row not in self._kinds:
                raise InputError(f"expected a row that ROWS lists, got {reprlib.repr(row)} in {section}.")
            yield row, value

    def _bound(self, fields: list[str]) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind not in (*_BOUNDS_WITH_VALUE, *_OPEN_BOUNDS, *_DISCRETE_BOUNDS):
            raise InputError(f"expected a bound of the type LO, UP, FX, FR, MI or PL, got {_shown(fields)}.")
        # The vector's name may be blank, and a type that needs no value may still have one.
        known = self._program.columns
        ends_in_value = len(rest) == 3 or (len(rest) == 2 and rest[0] in known and rest[1] not in known)
        has_value = kind in _BOUNDS_WITH_VALUE or ends_in_value
        names = rest[:-1] if has_value else rest
        if len(names) not in (1, 2):
            raise InputError(f"expected a type, a name, a column and a number, got {_shown(fields)}.")
        if kind in _DISCRETE_BOUNDS:
            self._discrete.setdefault(names[-1], self.line)
        entry = _VectorEntry(self.line, names[-1], limit(rest[-1]) if has_value else 0.0, kind)
        self._entries_of("BOUNDS", names[0] if len(names) == 2 else None).append(entry)

    def _entries_of(self, section: str, vector: str | None) -> list[_VectorEntry]:
        """The entries of a vector so far. A blank name continues the vector of the line before."""
        vectors = self._vectors[section]
        self._vector = vector or (self._vector if self._vector in vectors else "")
        return vectors.setdefault(self._vector, [])

    def draft(self, is_maximized: bool) -> ProgramDraft:
        """The program. `is_maximized` counts only if the file has no OBJSENSE."""
        refuse_discrete(self._discrete, "Remove their markers and their bounds BV, LI, UI and SC")
        program, objective = self._program, self._objective_row()
        program.is_maximized = is_maximized if self._is_maximized is None else self._is_maximized
        if self._first_cut:
            program.doubts.append(user_cuts_doubt(self._first_cut))
        sides, ranges = self._by_row("RHS"), self._by_row("RANGES")
        for name, kind in self._kinds.items():
            place, side = f"line {self._row_lines[name]}", sides.get(name, 0.0)
            if name == objective:
                program.costs, program.constant = self._terms[name], 0 - side
            elif kind == "N":
                program.set_aside[f"row {name}"] = "a free row, and not the objective"
            else:
                program.add_row(name, self._terms[name], *_limits(kind, side, ranges.get(name)), place)
        for entry in self._chosen("BOUNDS"):
            program.bound(entry.name, *_ends(entry.kind, entry.value), f"line {entry.line}")
        for name, place in program.only_negative_upper_bounds():
            program.bound(name, -math.inf, None, place)
            program.doubts.append(
                f"{place}: {name} has a negative upper bound and no lower one, so it is open below, and "
                "not at least 0. Add a bound MI to say so."
            )
        return program

    def _objective_row(self) -> str | None:
        if self._objective is None:
            return next((name for name, kind in self._kinds.items() if kind == "N"), None)
        line, name, *_ = self._objective
        if self._kinds.get(name) != "N":
            raise InputError(f"line {line}: expected a row of the type N in OBJNAME, got {name!r}.")
        return name

    def _by_row(self, section: str) -> dict[str, Scalar]:
        values: dict[str, Scalar] = {}
        for line, row, value, _ in self._chosen(section):
            if values.setdefault(row, value) != value:
                raise InputError(
                    f"line {line}: expected one value for {row} in {section}, got {show(value)} "
                    f"after {show(values[row])}."
                )
        return values

    def _chosen(self, section: str) -> list[_VectorEntry]:
        """A section may hold several named vectors as alternatives, of which the first counts.

        Vectors that never set the same thing are more likely one vector under several names.
        """
        vectors = self._vectors[section]
        if len(vectors) < 2:
            return next(iter(vectors.values()), [])
        first, second, *_ = vectors
        targets = [own for entries in vectors.values() for own in {(e.name, e.kind) for e in entries}]
        are_alternatives = len(set(targets)) < len(targets)
        self._program.doubts.append(
            f"line {vectors[second][0].line}: {section} has the vector {second!r} as well as {first!r}. "
            + (
                "Only the first is read. Delete it to use the next."
                if are_alternatives
                else "All are read, though other programs take only the first. Give them one name."
            )
        )
        return vectors[first] if are_alternatives else [e for entries in vectors.values() for e in entries]


def _ends(kind: str, value: Scalar) -> tuple[Scalar | None, Scalar | None]:
    """The lower and the upper end that a bound states. None is one that it leaves as it is."""
    lower = value if kind in ("LO", "FX") else -math.inf if kind in ("FR", "MI") else None
    upper = value if kind in ("UP", "FX") else math.inf if kind in ("FR", "PL") else None
    return lower, upper


def _limits(kind: str, side: Scalar, width: Scalar | None) -> tuple[Scalar, Scalar]:
    """The interval of a row. A range extends G upward, L downward, and E in the direction of its sign."""
    width = width if width is not None else 0.0 if kind == "E" else math.inf
    is_upward = kind == "G" or (kind == "E" and width >= 0)
    step = max(width, -width) if is_upward else min(width, -width)
    other = step if math.isinf(step) else exact_sum(side, step)
    return (side, other) if is_upward else (other, side)


def _shown(fields: list[str]) -> str:
    return repr(" ".join(fields)[:60])
