"""The worked solution, in the steps of the examples of Gasilov, Fatullayev and Amrahov.

First the matrix is partitioned and K is inverted. Then X_h comes from −K⁻¹G, and X_p from section 3 if the
equations are independent, or else from section 5. The numbers of formulas are the paper's.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.views.prose import findings
from fuzzylin.views.prose.equations import LEVEL, MOST_ROWS, dense_rows, omitted
from fuzzylin.views.prose.markup import (
    AT_LEAST,
    AT_MOST,
    COMMA,
    EQUALS,
    MINUS,
    NEGATIVE,
    PLUS,
    SUM,
    Markup,
    bracketed,
    counted,
    displayed_lines,
    formula,
    joined,
    listing,
    math_of,
    mathematics,
    number,
    paragraph,
    quotient,
    sign,
    symbol,
    times,
    unknown,
    words,
)
from fuzzylin.views.prose.rounding import GIVEN_DIGITS, difference, without_dust
from fuzzylin.views.prose.worked.general_form import (
    AS_A_SUM,
    HOMOGENEOUS,
    MANY_VERTICES,
    MOST_WORKED,
    PARTICULAR,
    any_real,
    bands,
    fuzzy_rows,
    has_bounds,
    has_edges,
    null_space,
    parallelepiped,
    parameters,
    start_digits,
    sum_of_vectors,
)
from fuzzylin.views.prose.worked.matrices import MOST_IN_A_MATRIX, Cells, cells_of, matrix_formula, vector
from fuzzylin.views.prose.worked.point_steps import MEMBERSHIP, MINIMUM, gamma_spreads
from fuzzylin.views.prose.worked.vertices import (
    generator_table,
    hull_sentence,
    listable_support,
    ordered_vertices,
    vertex_count,
)

_K, _G, _L = symbol("K"), symbol("G"), symbol("L")
_K_INVERSE = mathematics("K⁻¹", "<i>K</i><sup>−1</sup>", "K^{-1}")
_GAP = mathematics("    ", "&#8195;&#8195;", r" \qquad ")
_LARGEST_COMMON_DENOMINATOR = 10_000
_MOST_NAMES = 12


def worked_steps(solution: FuzzySet) -> Iterator[tuple[str, list[Markup]]]:
    """The title and the blocks of each step that applies."""
    if not solution.can("general"):
        yield "The cuts", list(_without_partition(solution))
        return
    yield "Partition the matrix", list(_partition(solution))
    if solution.shape[1] > MOST_WORKED:
        return
    is_independent = solution.rank == solution.shape[0]
    if 0 < solution.rank <= MOST_IN_A_MATRIX:
        yield "Invert K", list(_inverse(solution.general.K_inverse))
    if solution.general.free:
        yield "Solve the homogeneous system", list(_homogeneous(solution))
    if is_independent:
        yield "Solve the square system", list(_square(solution))
        yield "The membership function", list(_membership_function(solution))
    else:
        yield "Intersect the bands", list(_intersection(solution))
    if not solution.is_empty and has_edges(solution):
        yield "The vertices of the support", list(_support(solution, about_mean=not is_independent))


def variables_sentence(solution: FuzzySet) -> Markup:
    """Which variables are leading, and which are free."""
    leading, free = (
        listing([unknown(solution.variables[column]) for column in columns[:_MOST_NAMES]], len(columns))
        if columns
        else words("none")
        for columns in (solution.general.leading, solution.general.free)
    )
    return "Leading variables: " + leading + ". Free variables: " + free + "."


def _without_partition(solution: FuzzySet) -> Iterator[Markup]:
    """Ratios, fuzzy coefficients and outliers: the paper defines the set, but has no closed form for it."""
    yield paragraph(
        "The paper's partition needs linear equations with crisp coefficients, all of which hold. "
        "That is not so here, so there are no matrices to show."
    )
    if solution.system.fuzzy_coefficients:
        return
    but = f", apart from any {solution.q} of the measurements" if solution.is_relaxed else ""
    yield paragraph("The cut at level ", LEVEL, f" holds the points that lie in these bands{but}:")
    yield from bands(solution)
    if solution.is_convex and not solution.is_empty and has_edges(solution):
        yield from _support(solution, about_mean=True)


def _partition(solution: FuzzySet) -> Iterator[Markup]:
    general, (m, n), k = solution.general, solution.shape, solution.rank
    section = {"square": 3, "underdetermined": 4, "overdetermined": 5}.get(solution.case, 6)
    sizes = joined((symbol(name) + EQUALS + number(size) for name, size in [("m", m), ("n", n)]), " and ")
    yield paragraph(
        "Here " + sizes + ", and the rank is " + (symbol("k") + EQUALS + number(k)),
        f". This is the {solution.case} case, section {section} of the paper. ",
        variables_sentence(solution),
    )
    if not k:
        return
    if k > MOST_IN_A_MATRIX or n > MOST_IN_A_MATRIX:
        yield paragraph(
            f"A matrix with more than {MOST_IN_A_MATRIX} columns is left out of these steps. "
            "X.general has them all: rows, K, G, L, K_inverse and null_space."
        )
    if k > MOST_IN_A_MATRIX or n > MOST_WORKED:
        return
    rows = findings.named([solution.equations[row] for row in general.rows])
    if max(m, n) <= MOST_IN_A_MATRIX:
        A = dense_rows(solution.system.A, range(m))
        yield matrix_formula(symbol("A") + EQUALS, cells_of(A, GIVEN_DIGITS))
    has_G, has_L = 0 < n - k <= MOST_IN_A_MATRIX, k < m <= MOST_IN_A_MATRIX
    yield paragraph(
        ("The first independent equation is " if k == 1 else "The first independent equations are ") + rows,
        ". " + _K + " holds the coefficients of the leading variables there",
        ", and " + _G + " those of the free ones" if has_G else "",
        ". " + _L + " holds those of the leading variables in every equation." if has_L else ".",
    )
    parts: list[Markup | Cells] = [_K + EQUALS, cells_of(general.K, GIVEN_DIGITS)]
    if has_G:
        parts += [_GAP + _G + EQUALS, cells_of(general.G, GIVEN_DIGITS)]
    if has_L:
        parts += [_GAP + _L + EQUALS, cells_of(general.L, GIVEN_DIGITS)]
    yield matrix_formula(*parts)


def _inverse(inverse: Array) -> Iterator[Markup]:
    """Fractions are also written over their common denominator, as the paper writes them."""
    is_exact = inverse.dtype == object
    denominator = math.lcm(*(Fraction(value).denominator for value in inverse.flat)) if is_exact else 1
    if 1 < denominator <= _LARGEST_COMMON_DENOMINATOR and len(inverse) > 1:
        factor = number(Fraction(1, denominator)) + formula(" ")
        whole = cells_of(inverse * denominator)
        yield matrix_formula(_K_INVERSE + EQUALS + factor, whole, EQUALS, cells_of(inverse))
    else:
        yield matrix_formula(_K_INVERSE + EQUALS, cells_of(inverse))


def _homogeneous(solution: FuzzySet) -> Iterator[Markup]:
    general = solution.general
    if not solution.rank:
        yield paragraph("Every coefficient is 0, so all the variables are free.")
        yield from null_space(solution)
        return
    product = NEGATIVE + _K_INVERSE + _G
    yield paragraph(
        "By formula (12), the free variables take any values " + symbol("p"),
        ", and the leading ones then change by " + times(product, symbol("p")) + ".",
    )
    if max(solution.rank, len(general.free)) <= MOST_IN_A_MATRIX:
        yield matrix_formula(product + EQUALS, cells_of(general.null_space[:, general.leading].T))
    yield from null_space(solution)


def _square(solution: FuzzySet) -> Iterator[Markup]:
    """Section 3, and section 4 if there are free variables."""
    general, b = solution.general, solution.system.b
    assert general.crisp is not None
    b_crisp, x_crisp = symbol("b", "cr"), symbol("x", "cr")
    yield paragraph(
        "With the free variables at 0, the system is square. " if general.free else "",
        "The crisp part " + b_crisp + " of the right-hand side holds the middles of the cores.",
    )
    if solution.rank <= MOST_IN_A_MATRIX:
        middles = vector([number(value, GIVEN_DIGITS) for value in core_targets(b).tolist()])
        crisp = _point(general.crisp[general.leading], general.K_inverse.T)
        solved = joined([x_crisp, times(_K_INVERSE, b_crisp), vector(crisp)], EQUALS)
        yield displayed_lines([b_crisp + EQUALS + middles + formula(",") + _GAP + solved])
    is_triangular = gamma_spreads(solution) is not None
    yield paragraph(
        "When right-hand side " + symbol("i") + " moves away from its crisp part, the solution moves along",
        " column " + symbol("i") + " of " + _K_INVERSE,
        f". This is formula ({7 if is_triangular else 9})",
        ", to which we add " + HOMOGENEOUS + "." if general.free else ".",
        " Only the points within the bounds count." if has_bounds(solution) else "",
    )
    yield from parallelepiped(solution)


def _point(point: Array, steps: Array) -> list[Markup]:
    """The coordinates of a point, with the digits that it has as the start of a sum with these steps."""
    return [
        number(value, start_digits(value, own)) for value, own in zip(point.tolist(), steps.T, strict=True)
    ]


def _membership_function(solution: FuzzySet) -> Iterator[Markup]:
    """Formula (8) for triangles, and formulas (10) and (11) for any other numbers."""
    spreads, weights = gamma_spreads(solution), fuzzy_rows(solution)
    if not weights:
        yield paragraph("Every right-hand side is crisp, so each point of this set has membership 1.")
        return
    if spreads is None:
        level = symbol("α", "i")
        yield paragraph(
            "By formulas (10) and (11), " + (MEMBERSHIP + EQUALS + MINIMUM + formula(" ") + level),
            ", where " + level + " is the highest level at which parameter " + symbol("i"),
            " still lies in its interval.",
        )
        return
    gamma = symbol("γ", "i")
    greatest = mathematics("max ", "max ", r"\max_i ")
    yield paragraph("By formula (8), ", MEMBERSHIP + EQUALS + number(1) + MINUS + greatest + gamma, ", where")
    shown = list(weights)[:MOST_ROWS]
    lines = [_gamma(symbol("γ", row + 1), weights[row], *spreads[:, row]) for row in shown]
    yield displayed_lines([*lines, *omitted(len(weights), "parameter")])
    if not spreads[:, shown].all():
        yield paragraph("A side of width 0 has no quotient. It is a crisp bound on its parameter.")


def _gamma(gamma: Markup, c: Markup, below: float, above: float) -> Markup:
    zero = number(0)
    branches = [
        (quotient(c, number(width)), c + relation + zero)
        for width, relation in [(above, AT_LEAST), (-below, sign("<") if above else AT_MOST)]
        if width
    ]
    flat = joined((value + " if " + condition for value, condition in branches), COMMA)
    cases = r" \\ ".join(f"{math_of(value)}, & {math_of(condition)}" for value, condition in branches)
    return gamma + EQUALS + mathematics(flat.text, flat.html, rf"\begin{{cases}} {cases} \end{{cases}}")


def _intersection(solution: FuzzySet) -> Iterator[Markup]:
    """Section 5, and section 6 if there are free variables."""
    general, m, k = solution.general, solution.shape[0], solution.rank
    if general.free:
        yield paragraph(
            "With the free variables at 0, the system",
            " has the matrix " + _L + ". Its solution is " if k else " has the solution ",
            PARTICULAR + ", and " + AS_A_SUM + ".",
        )
    cut = "The cut of " + PARTICULAR if general.free else "The cut"
    yield paragraph(
        "Each equation is a band. ", cut, " at level ", LEVEL, " is the intersection of the bands"
    )
    yield from bands(solution, general.leading)
    if has_bounds(solution):
        points = (
            "Of the points of " + (PARTICULAR + PLUS + HOMOGENEOUS) if general.free else "Of these points"
        )
        yield paragraph(points, ", only those within the bounds count.")
    if solution.is_empty:
        within = " within the bounds" if has_bounds(solution) else ""
        yield paragraph(f"Even at level 0 they have no common point{within}, so the system is inconsistent.")
    elif 1 < k <= MOST_IN_A_MATRIX and has_edges(solution) and not has_bounds(solution):
        count = 2**k * math.comb(m, k)
        yield paragraph(
            f"There are up to {counted(count, 'point')} in which {'two lines' if k == 2 else f'{k} planes'} "
            "from the edges of different bands meet. Those that lie in every band are the vertices."
        )


def _support(solution: FuzzySet, about_mean: bool) -> Iterator[Markup]:
    if (support := listable_support(solution)) is None:
        yield paragraph(MANY_VERTICES)
        return
    within = " and within the bounds" if has_bounds(solution) else ""
    ending = ":" if support.is_bounded else f". {hull_sentence(support)}"
    yield paragraph(f"At level 0{within}, the solution has {vertex_count(support)}{ending}")
    yield from generator_table(support)
    if about_mean and len(support.vertices) + len(support.rays) + len(support.lines) <= MOST_ROWS:
        yield from _about_mean(solution, support)


def _about_mean(solution: FuzzySet, support: Polyhedron) -> Iterator[Markup]:
    """Formula (13): the mean of the vertices, plus weights on the steps from it to each vertex."""
    names, vertices, rays, lines = solution.variables, ordered_vertices(support), support.rays, support.lines
    if len(vertices) < 2:
        return
    mean = vertices.sum(axis=0) / len(vertices)
    offsets = np.array([list(map(difference, vertex, mean)) for vertex in vertices], dtype=vertices.dtype)
    for column in range(len(names)):
        cleaned = without_dust([mean[column], *offsets[:, column], abs(vertices[:, column]).max()])
        mean[column], offsets[:, column] = cleaned[0], cleaned[1:-1]
    weights = parameters("αw", range(1, len(vertices) + 1), names)
    along_rays = parameters("λq", range(1, len(rays) + 1), names)
    along_lines = parameters("stp", range(1, len(lines) + 1), names)
    centre = symbol("x", "c") + EQUALS + bracketed(_point(mean, offsets))
    yield paragraph(
        "The mean of the vertices is " + centre + ". It need not be the most possible point. ",
        "As in formula (13), the support is the set of points",
    )
    vectors = np.vstack([offsets, rays, lines])
    yield sum_of_vectors(names, mean, [*weights, *along_rays, *along_lines], vectors)
    weight = symbol(weights[0].text[:-1], "i")
    conditions = [weight + AT_LEAST + number(0), SUM + weight + AT_MOST + number(1)]
    conditions += [ray + AT_LEAST + number(0) for ray in along_rays]
    yield paragraph("where ", joined([*conditions, *any_real(along_lines)], ", "), ".")
