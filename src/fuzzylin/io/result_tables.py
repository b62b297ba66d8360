"""Results as rows under a header. A cell is a name, a float, a fraction, or None for no value."""

from typing import Any

Table = list[list[Any]]


def solution_tables(found: dict[str, Any]) -> dict[str, Table]:
    """A solution's `summary`, as tables by title."""
    best = found["best"] or {}
    tables: dict[str, Table] = {
        "Ranges": [["variable", "level", "low", "high", "best", "height"]],
        "Summary": [
            ["property", "value"],
            ["equations", len(found["equations"])],
            ["variables", len(found["variables"])],
            ["rank", found["rank"]],
            ["case", found["case"]],
            ["empty", "yes" if found["empty"] else "no"],
            ["height", found["height"]],
        ],
    }
    for name, pairs in found["ranges"].items():
        for level, pair in zip(found["levels"], pairs, strict=True):
            tables["Ranges"].append([name, level, *(pair or (None, None)), best.get(name), found["height"]])
    if "conflict" in found:
        conflict, repair = found["conflict"], found["repair"]
        weighted = zip(conflict["equations"], conflict["weights"], strict=True)
        tables["Summary"].append(["least stretch of the spreads", repair["factor"]])
        tables["Conflict"] = [
            ["name", "kind", "weight"],
            *([name, "equation", weight] for name, weight in weighted),
            *([name, "bound", None] for name in conflict["bounds"]),
        ]
        if repair["shifts"]:
            tables["Repair"] = [["equation", "shift"], *map(list, repair["shifts"].items())]
    return tables


def polyhedron_table(polyhedron: Any) -> Table:
    """A row for each vertex, ray and line."""
    parts = {"vertex": polyhedron.vertices, "ray": polyhedron.rays, "line": polyhedron.lines}
    return [
        ["kind", *polyhedron.variables],
        *([kind, *row] for kind, rows in parts.items() for row in rows.tolist()),
    ]
