"""`describe`: a solution in words and formulas, as text, HTML and LaTeX."""

from collections.abc import Iterable, Iterator

from numpy.typing import ArrayLike

from fuzzylin.errors import InputError
from fuzzylin.geometry.contains import checked_points
from fuzzylin.io.results.tex import latex_document
from fuzzylin.numbers.scalars import Scalar, in_kind
from fuzzylin.solution.diagnosis.summary import diagnosis, lowest_level
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.system.model import System, parts_of
from fuzzylin.views.prose import advice, findings
from fuzzylin.views.prose.equations import MOST_ROWS, bound_list, equation_list, omitted, pair
from fuzzylin.views.prose.markup import Markup, heading, number, paragraph, shortened, table, unknown
from fuzzylin.views.prose.rounding import digits_for, without_dust
from fuzzylin.views.prose.vocabulary import FIT, PLANT, vocabulary_of
from fuzzylin.views.prose.worked.general_form import general_form, has_bounds
from fuzzylin.views.prose.worked.point_steps import point_steps
from fuzzylin.views.prose.worked.steps import variables_sentence, worked_steps

# Past these sizes the ranges or the repair take seconds, too long for a notebook's display.
_MOST_UNKNOWNS = 300
_MOST_WORK = 1_000_000  # equations × unknowns², where linear programs are needed
_MOST_REPAIRED = 5000  # equations


class Description:
    """A solution in words and formulas. `str()` gives plain text, and Jupyter shows `html`."""

    def __init__(self, blocks: Iterable[Markup]) -> None:
        self._blocks = tuple(blocks)

    @property
    def html(self) -> str:
        """A fragment that needs no script and no style sheet."""
        body = "\n".join(block.html for block in self._blocks)
        return f'<div class="fuzzylin tex2jax_ignore mathjax_ignore">\n{body}\n</div>'

    @property
    def latex(self) -> str:
        """A whole document for pdfLaTeX."""
        return latex_document(self.latex_body)

    @property
    def latex_body(self) -> str:
        """The same without its preamble, to paste into a document that loads amsmath."""
        # A blank line before a displayed formula would end the sentence that leads to it.
        body = "\n\n".join(block.latex for block in self._blocks)
        for opening in (r"\[", r"\begin{gather*}", r"\begin{align*}"):
            body = body.replace(f"\n\n{opening}", f"\n{opening}")
        return body + "\n"

    def __str__(self) -> str:
        return "\n\n".join(block.text for block in self._blocks)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self.html


def describe(X: FuzzySet, steps: bool = False, points: ArrayLike | None = None) -> Description:
    """A solution in words and formulas: the system, the verdict, the ranges, X_p + X_h and any conflict.

    Parameters
    ----------
    X
        Any solution that has a height.
    steps
        Whether to work the solution out as the paper's examples do: the partition into K, G and L, then
        K⁻¹ and −K⁻¹G, the parallelepiped or the bands, and the vertices. An exact solution gives fractions.
    points
        One point or several, whose membership is worked out by formula (5).

    Returns
    -------
    Description
        The same words as plain text, HTML and LaTeX. Long lists are abridged, and say so.

    Raises
    ------
    InputError
        If `X` is not a solution, or a point does not have a finite value for each unknown.

    Examples
    --------
    >>> from fuzzylin import solve
    >>> X = solve([[2]], [(5, 6, 8)])
    >>> "x1 = 3 + 0.5 c1" in str(describe(X))
    True
    >>> "μ(3.5) = min{μ1(7)} = min{0.5} = 0.5" in str(describe(X, steps=True, points=[3.5]))
    True
    """
    findings.refuse_unless_fuzzy_set(X)
    if steps not in (True, False):
        raise InputError(f"steps: expected True or False, got {type(steps).__name__}.")
    checked = checked_points([] if points is None else points, X.variables, X.exact)[0]
    at_points = list(point_steps(X, checked)) if len(checked) else []
    return Description(_worked(X, at_points) if steps else _stated(X, at_points))


def latex_body_of(X: FuzzySet) -> str:
    """What a .tex file of results opens with. A set with no height has only its system to show."""
    return (describe(X) if X.has_height else Description(_system(X))).latex_body


def system_blocks(system: System, as_written: bool = False) -> Iterator[Markup]:
    """The equations and the bounds. Those of a plant come as its meters, its balances and any others."""
    plant, rows = parts_of(system).origin.plant, range(system.shape[0])
    if plant is None:
        yield equation_list(system, rows, vocabulary_of(system).equation, as_written)
    else:
        kinds = {meter.name: "meter" for meter in plant.meters}
        kinds |= {balance.name: "balance" for balance in plant.balances}
        openings = {"meter": "The meters read", "balance": "The balances are", "equation": "Also,"}
        for noun, opening in openings.items():
            if own := [row for row in rows if kinds.get(system.equations[row], "equation") == noun]:
                yield paragraph(opening)
                yield equation_list(system, own, noun, as_written)
    yield from bound_list(system, vocabulary_of(system).unknown)


def _stated(solution: FuzzySet, at_points: list[Markup]) -> Iterator[Markup]:
    """The answer without its derivation. A plant or a fit has no use for X_p + X_h."""
    is_algebra = solution.can("general") and vocabulary_of(solution.system) not in (PLANT, FIT)
    yield from _system(solution)
    if is_algebra:
        yield paragraph(variables_sentence(solution))
    yield heading("Verdict")
    yield from _verdict(solution)
    if is_algebra and not solution.is_empty:
        yield heading("General solution")
        yield from general_form(solution)
    if at_points:
        yield from (heading("Membership of the points"), *at_points)
    if solution.height < 1 and not _is_large(solution):
        yield from _conflict(solution)


def _worked(solution: FuzzySet, at_points: list[Markup]) -> Iterator[Markup]:
    yield from _system(solution)
    steps = [*worked_steps(solution), ("The height and the ranges", list(_verdict(solution)))]
    steps += [("Membership of the points", at_points)] if at_points else []
    for index, (title, blocks) in enumerate(steps, 1):
        yield from (heading(f"Step {index}. {title}"), *blocks)
    if solution.is_empty and not _is_large(solution):
        yield from _conflict(solution)


def _is_large(solution: FuzzySet) -> bool:
    rows, columns = solution.shape
    if columns > _MOST_UNKNOWNS:
        return True
    has_closed_form = solution.can("general") and solution.rank == rows and not has_bounds(solution)
    return not has_closed_form and columns > 10 and rows * columns**2 > _MOST_WORK


def _system(solution: FuzzySet) -> Iterator[Markup]:
    system = solution.system
    yield heading(vocabulary_of(system).system.capitalize())
    yield paragraph(findings.size_and_case(solution))
    if system.set_aside:
        yield paragraph(advice.set_aside_sentence(system))
    yield from system_blocks(system)


def _verdict(solution: FuzzySet) -> Iterator[Markup]:
    is_large = _is_large(solution)
    yield paragraph(findings.verdict(solution, seeks_conflict=not is_large))
    if solution.is_relaxed:
        yield paragraph(advice.outliers_sentence(solution))
    if not is_large and (found := diagnosis(solution)):
        yield paragraph(advice.suspects_sentence(solution, found))
    yield from (paragraph("Warning: ", note) for note in solution.warnings)
    if is_large:
        calls = [] if solution.is_empty else ["X.best", "X.ranges()", "X.marginal(name)"]
        if solution.height < 1:
            if solution.can("suspects"):
                calls.append("X.suspects()")
            calls.append("X.conflict()")
            if solution.can("repair"):
                calls.append("X.repair()")
        yield paragraph(
            f"For a {vocabulary_of(solution.system).system} this large, the rest is computed only on "
            f"request: see {findings.named(calls).text}."
        )
    elif not solution.is_empty:
        yield from _ranges(solution)


def _ranges(solution: FuzzySet) -> Iterator[Markup]:
    height, best, names = solution.height, solution.best, solution.variables[:MOST_ROWS]
    assert best is not None
    half, noun = in_kind([0.5], solution.exact)[0], vocabulary_of(solution.system).unknown
    levels = sorted(
        {min(lowest_level(solution.system), height), half if half < height else height / 2, height}
    )
    ranges = solution.ranges(levels, variables=range(len(names)))
    rows = []
    for column, name in enumerate(names):
        values = without_dust([best[column], *ranges[:, column].ravel().tolist()])
        point, *ends = (number(value, digits_for(values)) for value in values)
        cuts = zip(ends[::2], ends[1::2], strict=True)
        rows.append([unknown(name), point, *(low if low == high else pair(low, high) for low, high in cuts)])
    yield paragraph(f"The best value of each {noun}, and its range at some levels:")
    yield table(["", "best", *("level " + findings.level_mark(level) for level in levels)], rows)
    yield from map(paragraph, omitted(solution.shape[1], noun))


def _conflict(solution: FuzzySet) -> Iterator[Markup]:
    noun, can_repair = vocabulary_of(solution.system).equation, solution.can("repair")
    yield heading("Conflict and repair" if can_repair else "Conflict")
    yield paragraph(findings.conflict_sentence(solution))
    yield from _named_values(noun, "share", findings.culprits(solution)[0])
    if can_repair and solution.shape[0] > _MOST_REPAIRED:
        yield paragraph(f"For so many {noun}s, the repair is computed only on request: see X.repair().")
    elif can_repair:
        yield paragraph(findings.repair_sentence(solution))
        yield from _named_values(noun, "shift", [moved[:2] for moved in findings.repair_shifts(solution)])


def _named_values(noun: str, title: str, items: list[tuple[str, Scalar]]) -> Iterator[Markup]:
    if items:
        yield table([noun, title], ([shortened(name), number(value)] for name, value in items[:MOST_ROWS]))
        yield from map(paragraph, omitted(len(items), noun))
