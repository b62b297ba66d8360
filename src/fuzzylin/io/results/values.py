"""What a solution or a polyhedron says, as plain values that every output format shares."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from fractions import Fraction
from typing import TypedDict, overload

from fuzzylin.errors import InputError
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.io.formats.json_system import FORMAT
from fuzzylin.io.results.plant_results import PlantKeys, plant_keys
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Array, Scalar, checked_levels
from fuzzylin.solution.diagnosis.least_squares import LeastSquares
from fuzzylin.solution.diagnosis.summary import diagnosis, least_squares_of
from fuzzylin.solution.diagnosis.suspects import Suspects
from fuzzylin.solution.explanation.proofs import Explanation
from fuzzylin.solution.protocol import FuzzySet, Levels
from fuzzylin.syntax.output.display import fraction_text
from fuzzylin.system.model import System

_MOST_IMPLIED = 100  # What suspects should read is given for only so many sets, since each needs a solve.
LEVELS = (0, 0.5, 1)
"""The levels at which ranges are written unless others are asked for."""


class _ConflictRecord(TypedDict):
    equations: list[str]
    weights: list[Scalar]
    bounds: list[str]


class _RepairRecord(TypedDict, total=False):
    factor: Scalar
    shifts: dict[str, Scalar] | None
    factor_about_middle: Scalar


class _SuspectsRecord(TypedDict):
    equations: list[str]
    height: Scalar
    implied: dict[str, dict[str, tuple[Scalar, Scalar]]] | None


class _LeastSquaresRecord(TypedDict, total=False):
    point: dict[str, Scalar | None]
    deviations: dict[str, float]
    chi_squared: Scalar
    degrees_of_freedom: int
    p_value: float
    residuals: dict[str, float]
    undetermined: list[str]
    at_bounds: list[str]


class Summary(PlantKeys, total=False):
    """What `summary` gives. The keys up to `ranges` are always there."""

    format: int
    variables: list[str]
    equations: list[str]
    case: str | None
    rank: int | None
    empty: bool | None
    height: Scalar | None
    best: dict[str, Scalar] | None
    levels: list[Scalar]
    ranges: dict[str, list[list[Scalar] | None]]
    kind: str
    nested: bool
    outliers: list[str]
    outliers_allowed: int
    conflict: _ConflictRecord
    repair: _RepairRecord
    suspects: list[_SuspectsRecord] | None
    suspects_level: Scalar
    least_squares: _LeastSquaresRecord


def summary(X: FuzzySet, levels: Levels | Iterable[str] = LEVELS, least_squares: bool = False) -> Summary:
    """The keys of `result_record`, with floats and fractions still as numbers. What is undefined is None."""
    checked = checked_levels(levels, X.exact)
    if not len(checked):
        raise InputError("levels: expected at least one, got none.")
    variables, has_height = list(X.variables), X.has_height
    best = X.best if has_height else None
    found: Summary = {"format": FORMAT, "variables": variables, "equations": list(X.equations)}
    if X.kind:
        found |= {"kind": X.kind, "nested": X.is_nested}
    found |= {
        "case": X.case if X.can("case") else None,
        "rank": int(X.rank) if X.can("rank") else None,
        "empty": bool(X.is_empty) if has_height else None,
        "height": X.height if has_height else None,
        "best": None if best is None else dict(zip(variables, best.tolist(), strict=True)),
        "levels": checked.tolist(),
        "ranges": dict(zip(variables, by_quantity(X.ranges(checked)), strict=True)),
    }
    if plant := plant_of(X.system):
        found = {**found, **plant_keys(X, plant, checked.tolist())}
    if X.is_relaxed:
        found |= {"outliers": list(X.outliers), "outliers_allowed": X.q}
    if X.is_nested:
        found |= _findings(X)
    if least_squares:
        found["least_squares"] = _least_squares_record(*least_squares_of(X))
    return found


def _findings(X: FuzzySet) -> Summary:
    """The conflict, the repair and the suspects. A solution of height 1 has none of these keys."""
    found: Summary = {}
    if conflict := X.conflict():
        found["conflict"] = {
            "equations": list(conflict.equations),
            "weights": list(conflict.weights),
            "bounds": list(conflict.bounds),
        }
    if conflict and X.can("repair"):
        repair = X.repair()
        moves = None if repair.shifts is None else zip(X.equations, repair.shifts.tolist(), strict=True)
        found["repair"] = {
            "factor": repair.factor,
            "shifts": None if moves is None else {name: shift for name, shift in moves if shift},
        }
        if moves is None:
            found["repair"]["factor_about_middle"] = X.repair(about="middle").factor
    if sought := diagnosis(X):
        sets = [_suspects(own, sought.level, at < _MOST_IMPLIED) for at, own in enumerate(sought.sets)]
        found |= {"suspects": None if sought.refusal else sets, "suspects_level": sought.level}
    return found


def _suspects(own: Suspects, level: Scalar, with_implied: bool) -> _SuspectsRecord:
    numbers = own.implied.items() if with_implied else ()
    implied = {name: {"core": n.core, "range": n.cut(min(level, n.height))} for name, n in numbers}
    return {"equations": list(own.equations), "height": own.height, "implied": implied or None}


def _least_squares_record(system: System, fit: LeastSquares) -> _LeastSquaresRecord:
    residuals = zip(system.equations, fit.residuals.tolist(), system.b.is_measurement, strict=True)
    values = (value if value == value else None for value in fit.point.tolist())
    return {
        "point": dict(zip(fit.variables, values, strict=True)),
        "deviations": dict(zip(fit.variables, fit.deviations.tolist(), strict=True)),
        "chi_squared": fit.chi_squared,
        "degrees_of_freedom": fit.degrees_of_freedom,
        "p_value": fit.p_value,
        "residuals": {name: residual for name, residual, is_measured in residuals if is_measured},
        "undetermined": list(fit.undetermined),
        "at_bounds": list(fit.at_bounds),
    }


def by_quantity(ranges: Array) -> list[list[list[Scalar] | None]]:
    """For each quantity a pair per level; None where the cut is empty."""
    rows = ranges.transpose(1, 0, 2).tolist()
    return [[pair if pair[0] == pair[0] else None for pair in pairs] for pairs in rows]


def result_record(
    X: FuzzySet, levels: Levels | Iterable[str] = LEVELS, least_squares: bool = False
) -> dict[str, object]:
    """Any solution as strict JSON values, with its ranges at `levels`."""
    return strict(summary(X, levels, least_squares))


def explanation_record(
    quantity: str, found: Explanation, widths: Sequence[tuple[str, Scalar]] | None, left_out: Sequence[str]
) -> dict[str, object]:
    """An explanation as strict JSON values. `widths` are those of `worth_measuring`, if it was asked."""
    record: dict[str, object] = {"format": FORMAT, "quantity": quantity, "without": left_out, **asdict(found)}
    return strict(record | {"bounds": found.bounds, "worth_measuring": widths})


def polyhedron_record(polyhedron: Polyhedron) -> dict[str, object]:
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


@overload
def strict(value: Mapping[str, object]) -> dict[str, object]: ...
@overload
def strict(value: object) -> object: ...
def strict(value: object) -> object:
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


def json_text(record: Mapping[str, object]) -> str:
    """A record of strict values as ASCII, with a line for each key."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in record.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
