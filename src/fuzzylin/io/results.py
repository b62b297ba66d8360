"""What a solution or a polyhedron says, as plain values that every output format shares."""

import json
import math
from fractions import Fraction
from typing import Any

from fuzzylin.errors import InputError
from fuzzylin.io.json_system import FORMAT
from fuzzylin.numbers.scalars import checked_levels
from fuzzylin.syntax.display import fraction_text

LEVELS = (0, 0.5, 1)
"""The levels at which ranges are written unless others are asked for."""


def summary(solution: Any, levels: Any = LEVELS) -> dict[str, Any]:
    """The keys of `result_record`, with floats and fractions still as numbers."""
    levels = checked_levels(levels, solution.exact)
    if not len(levels):
        raise InputError("levels: expected at least one, got none.")
    variables, best = list(solution.variables), solution.best
    ranges = by_quantity(solution.ranges(levels))
    found = {
        "format": FORMAT,
        "variables": variables,
        "equations": list(solution.equations),
        "case": solution.case,
        "rank": int(solution.rank),
        "empty": bool(solution.is_empty),
        "height": solution.height,
        "best": None if best is None else dict(zip(variables, best.tolist(), strict=True)),
        "levels": levels.tolist(),
        "ranges": dict(zip(variables, ranges, strict=True)),
    }
    conflict = solution.conflict()
    if conflict is not None:
        repair = solution.repair()
        moves = (
            None if repair.shifts is None else zip(solution.equations, repair.shifts.tolist(), strict=True)
        )
        found["conflict"] = {
            "equations": list(conflict.equations),
            "weights": list(conflict.weights),
            "bounds": list(conflict.bounds),
        }
        found["repair"] = {
            "factor": repair.factor,
            "shifts": None if moves is None else {name: shift for name, shift in moves if shift},
        }
    return found


def by_quantity(ranges: Any) -> list[list[Any]]:
    """For each quantity a pair per level; None where the cut is empty."""
    rows = ranges.transpose(1, 0, 2).tolist()
    return [[pair if pair[0] == pair[0] else None for pair in pairs] for pairs in rows]


def result_record(solution: Any, levels: Any = LEVELS) -> dict[str, Any]:
    """A solution as strict JSON values, with its ranges at `levels`.

    Below height 1 it also has `conflict` and `repair`, whose `shifts` leave out those of 0.
    """
    record: dict[str, Any] = strict(summary(solution, levels))
    return record


def polyhedron_record(polyhedron: Any) -> dict[str, Any]:
    """A polyhedron's vertices, rays and lines, as strict JSON values."""
    return {
        "format": FORMAT,
        "variables": list(polyhedron.variables),
        "empty": bool(polyhedron.is_empty),
        "bounded": bool(polyhedron.is_bounded),
        "dimension": int(polyhedron.dimension),
        "vertices": strict(polyhedron.vertices),
        "rays": strict(polyhedron.rays),
        "lines": strict(polyhedron.lines),
    }


def strict(value: Any) -> Any:
    """Nested values as JSON allows them: infinities and fractions become text, and NaN becomes None.

    >>> strict({"x": [0.5, -math.inf, Fraction(24, 29), math.nan]})
    {'x': [0.5, '-inf', '24/29', None]}
    """
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, dict):
        return {key: strict(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [entry if type(entry) is str else strict(entry) for entry in value]
    return fraction_text(value) if isinstance(value, Fraction) else value


def json_text(record: dict[str, Any]) -> str:
    """A record of strict values as ASCII, with a line for each key."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in record.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
