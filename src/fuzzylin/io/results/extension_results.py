"""What the answers of the extensions say, as plain values and as tables."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from fuzzylin.errors import FuzzylinError, TooLargeError
from fuzzylin.extensions.number_vectors.solve import NumberVector
from fuzzylin.io.formats.json_system import FORMAT
from fuzzylin.io.results.tables import ResultTable, polyhedron_table
from fuzzylin.io.results.values import by_quantity, polyhedron_record, strict
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, checked_levels
from fuzzylin.solution.protocol import Cut, FuzzySet


def outer_record(X: FuzzySet, levels: Iterable[Scalar | str], refusal: TooLargeError) -> dict[str, Any]:
    """The record of a solution whose exact ranges are refused, with `enclosure` in the place of `ranges`.

    If there is no enclosure either, the refusal stands, with the reason.
    """
    if not X.can("enclosure"):
        raise refusal
    checked = checked_levels(levels, X.exact)
    try:
        box = X.enclosure(checked)
    except FuzzylinError as error:
        raise TooLargeError(f"{refusal} {error}") from None
    found: dict[str, object] = {"format": FORMAT, "variables": X.variables, "equations": X.equations}
    found |= {"kind": X.kind, "nested": X.is_nested} | dict.fromkeys(
        ("case", "rank", "empty", "height", "best")
    )
    with suppress(TooLargeError):  # the height needs the same search, unless the cores agree
        if X.has_height:
            best = None if X.best is None else dict(zip(X.variables, X.best.tolist(), strict=True))
            found |= {"empty": X.is_empty, "height": X.height, "best": best}
    enclosure = dict(zip(X.variables, by_quantity(box), strict=True))
    record = strict(found | {"levels": checked, "ranges": None, "enclosure": enclosure})
    return record | {"warnings": [f"Exact ranges are refused, so enclosure is an outer bound. {refusal}"]}


def union_record(union: Cut) -> dict[str, object]:
    """A union of polyhedra as strict JSON values, with the record of each piece."""
    shared = "format", "variables", "empty"
    records = map(polyhedron_record, union.pieces)
    return {
        "format": FORMAT,
        "variables": list(union.variables),
        "empty": not union.pieces,
        "bounded": all(piece.is_bounded for piece in union.pieces),
        "pieces": [{key: value for key, value in record.items() if key not in shared} for record in records],
    }


def union_table(union: Cut) -> ResultTable:
    """A row for each vertex, ray and line of each piece."""
    numbered = enumerate(union.pieces, 1)
    rows = ([number, *row] for number, piece in numbered for row in polyhedron_table(piece)[1:])
    return [["piece", "kind", *union.variables], *rows]


def number_vector_record(vector: NumberVector, levels: Array) -> dict[str, object]:
    """Whether there is a vector of fuzzy numbers, with its cuts at checked levels, as strict JSON values."""

    def ranges(numbers: tuple[FuzzyNumber, ...]) -> dict[str, object] | None:
        pairs = zip(vector.variables, numbers, strict=False)
        return strict({name: [number.cut(level) for level in levels] for name, number in pairs}) or None

    record: dict[str, object] = {"exists": vector.exists, "reason": vector.reason}
    record["ranges"] = ranges(vector.numbers or ())
    record |= {"product": vector.product} if vector.is_fully_fuzzy else {}
    if vector.exists:
        return record
    try:
        numbers, distance = vector.nearest
    except FuzzylinError:
        return record | {"nearest": None}
    return record | {"nearest": {"distance": distance, "ranges": ranges(numbers)}}
