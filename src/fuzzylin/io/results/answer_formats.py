"""The formats in which each kind of answer can be written."""

import reprlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fuzzylin.display import latex_of
from fuzzylin.errors import InputError
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.io.formats.cdd import ext_text, ine_text
from fuzzylin.io.grids.delimited import csv_bytes, inert
from fuzzylin.io.results.extension_results import union_record, union_table
from fuzzylin.io.results.plant_results import reconciliation_sheets
from fuzzylin.io.results.reconciliation import Reconciliation
from fuzzylin.io.results.tables import ResultTable, polyhedron_table, solution_tables
from fuzzylin.io.results.tex import tex_text, without_described
from fuzzylin.io.results.values import json_text, polyhedron_record, strict, summary
from fuzzylin.io.results.xlsx import xlsx_bytes
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.solution.protocol import FuzzySet, Levels

_Writer = Callable[[Any], str | bytes]


class Result(NamedTuple):
    """A solution, with the levels of its ranges and whether to add its least-squares fit."""

    solution: FuzzySet
    levels: Levels
    least_squares: bool


def _workbook(result: Result) -> bytes:
    """A solution as a workbook. For a plant, or if there are suspects, the reconciled table comes first."""
    X, sheets = result.solution, solution_tables(summary(*result))
    if not X.has_height or not (plant_of(X.system) or "Suspects" in sheets):
        return xlsx_bytes(sheets)
    found = Reconciliation(X)
    sheets["Summary"] += [["level of low and high", found.levels[0]]]
    sheets["Summary"] += (["left out of the table", name] for name in found.suspects)
    first, *others = reconciliation_sheets(found).items()
    suspects = {"Suspects": sheets["Suspects"]} if "Suspects" in sheets else {}
    return xlsx_bytes(dict([first]) | suspects | dict(others) | sheets)


def _tex(result: Result) -> str:
    tables, description = solution_tables(summary(*result)), latex_of(result.solution)
    return tex_text(without_described(tables, description), description)


WRITERS: Mapping[str, Mapping[str, _Writer]] = {
    "solution": {  # these take a `Result`
        ".json": lambda result: json_text(strict(summary(*result))),
        ".csv": lambda result: table_csv(solution_tables(summary(*result))["Ranges"]),
        ".xlsx": _workbook,
        ".tex": _tex,
    },
    "polyhedron": {
        ".ine": lambda cut: ine_text(cut.inequalities[0], cut.inequalities[1], cut.exact),
        ".ext": lambda cut: ext_text(cut.vertices, cut.rays, cut.lines, cut.exact),
        ".json": lambda cut: json_text(polyhedron_record(cut)),
        ".csv": lambda cut: table_csv(polyhedron_table(cut)),
    },
    "union of polyhedra": {
        ".json": lambda cut: json_text(union_record(cut)),
        ".csv": lambda cut: table_csv(union_table(cut)),
    },
}


def kind_of(thing: object) -> str:
    """The key in `WRITERS` under which the formats for this object are listed."""
    if isinstance(thing, FuzzySet):
        return "solution"
    if isinstance(thing, Polyhedron):
        return "polyhedron"
    if hasattr(type(thing), "pieces"):
        return "union of polyhedra"
    raise InputError(f"expected a System, a Solution or a Polyhedron to write, got {reprlib.repr(thing)}.")


def table_csv(table: ResultTable) -> bytes:
    """A table of results as a CSV file."""
    return csv_bytes(
        [inert(cell) if isinstance(cell, str) else strict(cell) for cell in row] for row in table
    )
