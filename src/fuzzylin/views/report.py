"""`report`: one HTML page that needs no network. The page itself is in templates/."""

import base64
import reprlib
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.solution import Solution
from fuzzylin.syntax.display import displayed, printable
from fuzzylin.views import findings
from fuzzylin.views.equations import dense_rows, equation
from fuzzylin.views.general_form import general_form
from fuzzylin.views.rounding import digits_for, without_dust
from fuzzylin.views.scene import Scene, chosen_columns
from fuzzylin.views.slider import slider_data

_MOST_EQUATIONS = 100
_MOST_COORDINATES = 5000
_MOST_UNKNOWNS = 100
_UNKNOWNS_OF_LARGE = 12


def report(X: Solution, *, title: str | None = None, variables: Any = None) -> str:
    """A page with the verdict, the best point, each equation's fit, any conflict, and a level slider.

    `variables` picks the unknowns whose ranges and marginals it shows, by name or index. What a large
    system leaves out is stated on the page.
    """
    if not isinstance(X, Solution):
        raise InputError(f"Expected a Solution from solve, got {reprlib.repr(X)}.")
    if title is not None and not isinstance(title, str):
        raise InputError(f"title: expected text, got {reprlib.repr(title)}.")
    usual = _MOST_UNKNOWNS if X.shape[1] <= _MOST_UNKNOWNS else _UNKNOWNS_OF_LARGE
    columns = chosen_columns(X.variables, variables, usual, _MOST_UNKNOWNS)
    pages = Environment(
        loader=PackageLoader("fuzzylin.views"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters.update(printable=printable, number=displayed, count="{:,}".format)
    slider = None if X.is_empty else slider_data(Scene(X), columns)
    return pages.get_template("report.html").render(
        title=title or "Solution of a fuzzy linear system",
        shape=X.shape,
        size=findings.size_and_case(X),
        verdict=findings.verdict(X),
        warnings=X.warnings,
        slider=slider,
        best=[] if slider is None else _best_point(X, dict(zip(columns, slider["unknowns"], strict=True))),
        fits=_fits(X),
        conflict=None if X.height == 1 else _conflict(X),
        general=[] if X.is_empty else list(general_form(X)),
        most=_MOST_EQUATIONS,
    )


def _best_point(solution: Solution, ranged: dict[int, Any]) -> list[tuple[str, str]]:
    """An unknown with ranges has as many digits as they need."""
    assert solution.best is not None
    values = solution.best[:_MOST_COORDINATES].tolist()
    return [
        (name, ranged[column]["best"] if column in ranged else displayed(value))
        for column, (name, value) in enumerate(zip(solution.variables, values, strict=False))
    ]


def _fits(solution: Solution) -> list[dict[str, Any]]:
    """The equations at the best point, the worst met first. With no best point, just the equations."""
    system, best = solution.system, solution.best
    grades: Array = np.zeros(solution.shape[0]) if best is None else solution.equation_memberships(best)
    # Rounded, so that equations that tie stay in their own order.
    rows = np.argsort(grades.astype(float).round(9), kind="stable")[:_MOST_EQUATIONS].tolist()
    fits = []
    for row in rows:
        fit = {"name": system.equations[row], "equation": equation(system, row)}
        if best is not None:
            terms = dense_rows(system.A, [row])[0] * best
            value, size = np.array([terms.sum(), abs(terms).sum()]).tolist()
            value = without_dust([value, size])[0]
            fit["value"] = displayed(value, digits_for([value, *system.b[row].support]))
            fit["grade"], fit["share"] = displayed(grades[row]), round(100 * float(grades[row]), 1)
        fits.append(fit)
    return fits


def _conflict(solution: Solution) -> dict[str, Any]:
    picture = b""
    if solution.is_empty:
        from fuzzylin.views.plots import picture_bytes

        picture = picture_bytes(solution, "png", "cuts")
    return {
        "sentence": findings.conflict_sentence(solution),
        "weights": findings.conflict_weights(solution),
        "repair": findings.repair_sentence(solution),
        "shifts": findings.repair_shifts(solution),
        "picture": base64.b64encode(picture).decode(),
    }
