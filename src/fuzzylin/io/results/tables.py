"""Results as rows under a header. A cell is a name, a float, a fraction, or None for no value."""

from typing import TYPE_CHECKING

from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.scalars import Scalar

if TYPE_CHECKING:
    from fuzzylin.io.results.values import Summary

Cell = str | Scalar | None
ResultTable = list[list[Cell]]


def solution_tables(found: "Summary") -> dict[str, ResultTable]:
    """A solution's `summary`, as tables by title."""
    best, repair, fit = found["best"] or {}, found.get("repair", {}), found.get("least_squares", {})
    outliers: ResultTable = [["outlier", name] for name in found.get("outliers", ())]
    tables: dict[str, ResultTable] = {
        "Ranges": [["variable", "level", "low", "high", "best", "height"]],
        "Summary": [
            ["property", "value"],
            ["equations", len(found["equations"])],
            ["variables", len(found["variables"])],
            ["rank", found["rank"]],
            ["case", found["case"]],
            ["empty", {True: "yes", False: "no", None: None}[found["empty"]]],
            ["height", found["height"]],
            ["kind", found.get("kind")],
            ["outliers allowed", found.get("outliers_allowed")],
            *outliers,
            ["least stretch of the spreads", repair.get("factor")],
            ["least stretch about the middles", repair.get("factor_about_middle")],
            ["chi squared", fit.get("chi_squared")],
            ["degrees of freedom", fit.get("degrees_of_freedom")],
            ["p value", fit.get("p_value")],
        ],
    }
    tables["Summary"] = [row for row in tables["Summary"] if row[1] is not None]
    tables["Ranges"][0] += ["least squares", "sd"] if fit else []
    for name, pairs in found["ranges"].items():
        fitted = [fit["point"][name], fit["deviations"][name]] if fit else []
        for level, pair in zip(found["levels"], pairs, strict=True):
            ends = pair or (None, None)
            tables["Ranges"].append([name, level, *ends, best.get(name), found["height"], *fitted])
    if suspects := found.get("suspects"):
        tables["Suspects"] = [["equation", "set", "height without", "implied low", "implied high"]]
        for number, own in enumerate(suspects, 1):
            for name in own["equations"]:
                implied = own["implied"][name]["range"] if own["implied"] else (None, None)
                tables["Suspects"].append([name, number, own["height"], *implied])
    if conflict := found.get("conflict"):
        weighted = zip(conflict["equations"], conflict["weights"], strict=True)
        tables["Conflict"] = [["name", "kind", "weight"]]
        tables["Conflict"] += ([name, "equation", weight] for name, weight in weighted)
        tables["Conflict"] += ([name, "bound", None] for name in conflict["bounds"])
    if shifts := repair.get("shifts"):
        tables["Repair"] = [["equation", "shift"]]
        tables["Repair"] += ([name, shift] for name, shift in shifts.items())
    return tables


def polyhedron_table(polyhedron: Polyhedron) -> ResultTable:
    """A row for each vertex, ray and line."""
    parts = {"vertex": polyhedron.vertices, "ray": polyhedron.rays, "line": polyhedron.lines}
    return [
        ["kind", *polyhedron.variables],
        *([kind, *row] for kind, rows in parts.items() for row in rows.tolist()),
    ]
