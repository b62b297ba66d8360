"""What each section of the report shows. The templates ask for a value, and only then is it computed.

If the readings conflict, the tables, the chart and the slider describe the solution without the first
suspects, because the solution itself has nothing to show.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from fuzzylin.errors import NumericalError, TooLargeError
from fuzzylin.io.results.reconciliation import Reconciliation
from fuzzylin.solution.diagnosis.summary import diagnosis, disagrees
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose import advice, findings, reconciliation
from fuzzylin.views.prose.explanation import Explainer, Reasons
from fuzzylin.views.prose.markup import Markup
from fuzzylin.views.prose.reconciliation import TextTable
from fuzzylin.views.prose.vocabulary import FIT, PLANT, vocabulary_of
from fuzzylin.views.prose.worked.general_form import general_form
from fuzzylin.views.report.chart import ChartLine, chart_lines
from fuzzylin.views.report.grades import MOST_EQUATIONS, GradedEquation, graded_equations
from fuzzylin.views.report.rendering import rendered, svg_address
from fuzzylin.views.report.slider import slider_data
from fuzzylin.views.scene.scene import Scene, chosen_columns

_MOST_SETS = 20
_MOST_MARGINALS = 100
_MARGINALS_OF_LARGE = 12
_MOST_EXPLAINED = 500  # rows, each of which takes two linear programs
_MOST_EXPLAINING_WORK = 250_000  # rows × equations
_MOST_EXPLAINED_OF_UNION = 20  # each of these takes two searches
_MOST_IN_A_PLANE = 4  # unknowns of a system whose cuts lead the page


class EmbeddedPicture(NamedTuple):
    """The addresses of a picture for a wide and for a narrow page. If there is none, `text` says why."""

    title: str
    text: str
    wide: str = ""
    narrow: str = ""


class Sections:
    """The contents of the report of `X`.

    `variables` are the unknowns to show, by default all. `command_without` says how to go on without some
    suspects, and `without` names the equations that the user has left out already. A plant's table has
    the `detectable` errors, unless they would take too long.
    """

    def __init__(
        self,
        X: FuzzySet,
        variables: Iterable[str | int] | None = None,
        command_without: Callable[[Sequence[str]], str] | None = None,
        without: Sequence[str] = (),
        detectable: bool = True,
    ) -> None:
        findings.refuse_unless_fuzzy_set(X)
        usual = _MOST_MARGINALS if X.shape[1] <= _MOST_MARGINALS else _MARGINALS_OF_LARGE
        self.X, self.words = X, vocabulary_of(X.system)
        self._command_without, self._without = command_without, without
        self._columns = chosen_columns(X.variables, variables, usual, _MOST_MARGINALS)
        self._detectable = detectable and self.words is PLANT
        self._chosen = None if variables is None else [X.variables[column] for column in self._columns]

    @cached_property
    def contents(self) -> dict[str, str]:
        """The sections below the verdict, in order: the name of each one's template, and its title."""
        X, titles = self.X, {}
        if self._has_values:
            titles["tables"] = "Streams" if self.words is PLANT else f"Every {self.words.unknown}"
        if self.words in (PLANT, FIT):
            titles["picture"] = "Flows" if self.words is PLANT else "Fit"
        if self._has_more:
            titles["more_tables"] = "Every period" if self.period_tables else "Assays and shares"
        if self._has_values and X.is_nested:
            titles["levels"] = "Cuts and marginals"
        if self._has_values:
            titles["chart"] = "Ranges and readings"
        if X.height < 1:
            titles["conflict"] = "Conflict"
        titles["equations"] = "Equations"
        if self.words is not FIT and X.can("general") and not X.is_empty:
            titles["general"] = "General solution"
        is_small = self.words is not PLANT and self.X.shape[1] <= _MOST_IN_A_PLANE
        first = "picture" if self.words is FIT else "levels" if is_small else "tables"
        return {name: titles[name] for name in (first, *titles) if name in titles}

    def html(self, name: str) -> str:
        """One section: "verdict", or one of `contents`."""
        return rendered(f"sections/{name}.html", report=self)

    # The verdict.

    @property
    def state(self) -> str:
        return "bad" if disagrees(self.X) else "good" if self.X.height == 1 else "partial"

    @property
    def verdict(self) -> Markup:
        return findings.verdict(self.X) + (
            f" {advice.outliers_sentence(self.X)}" if self.X.is_relaxed else ""
        )

    @property
    def facts(self) -> str:
        without = f"Left out on request: {findings.named(self._without).text}." if self._without else ""
        return " ".join([findings.size_and_case(self.X), advice.set_aside_sentence(self.X.system), without])

    @cached_property
    def suspects(self) -> dict[str, object] | None:
        found = diagnosis(self.X)
        if found is None:
            return None
        sets = advice.suspect_rows(self.X.system, found.sets[:_MOST_SETS], found.level)
        can_go_on = self._command_without and found.sets
        return {
            "sentence": advice.suspects_sentence(self.X, found),
            "table": TextTable(
                "Suspects", list(advice.suspect_headings(found)), [list(row) for own in sets for row in own]
            ),
            "listed": len(sets),
            "total": len(found.sets),
            "command": self._command_without(found.sets[0].equations)
            if self._command_without and can_go_on
            else "",
        }

    @property
    def undetermined(self) -> str:
        entries = self.reconciled.amounts if self._has_values else ()
        free = (
            one for one in entries if one.status == "undetermined" and one.ranges[0][0] != one.ranges[0][1]
        )
        return advice.undetermined_sentence(self.X.system, [entry.place.name for entry in free])

    # The values.

    @cached_property
    def reconciled(self) -> Reconciliation:
        return Reconciliation(self.X, variables=self._chosen, detectable=self._detectable)

    @property
    def _has_values(self) -> bool:
        return not self.reconciled.solution.is_empty

    @property
    def _has_more(self) -> bool:
        return self._has_values and len(self.period_tables + self.tables) > 1

    @property
    def left_out(self) -> str:
        """What a heading adds if the values are those without some suspects."""
        return (
            f", without {findings.named(self.reconciled.suspects).text}" if self.reconciled.suspects else ""
        )

    @property
    def where(self) -> str:
        """The level of the ranges, in words."""
        return reconciliation.level_name(self.reconciled.levels[0], "at level ")

    @cached_property
    def tables(self) -> list[TextTable]:
        return reconciliation.entry_tables(self.reconciled)

    @cached_property
    def period_tables(self) -> list[TextTable]:
        """The same tables with a column for each period, if there are several."""
        plant, levels = self.reconciled.plant, self.reconciled.levels
        if not plant or len(plant.flow_periods) < 2:
            return []
        return [reconciliation.by_period(table, plant, levels) for table in self.tables]

    @property
    def legend(self) -> list[tuple[str, str]]:
        return reconciliation.legend(self.tables)

    @property
    def marks(self) -> str:
        return " ".join(reconciliation.period_marks(self.tables))

    @property
    def imbalances(self) -> tuple[TextTable, str] | None:
        """The table of a plant's nodes, and the sentence on those that it leaves out."""
        if self.words is not PLANT:
            return None
        nodes = self.reconciled.imbalances
        return reconciliation.imbalance_table(nodes), reconciliation.unmeasured_sentence(nodes)

    @cached_property
    def explanations(self) -> dict[str, Reasons]:
        """The explanation of as many rows as is cheap, by their questions."""
        solution, level = self.reconciled.solution, self.reconciled.levels[0]
        most = _MOST_EXPLAINED if solution.is_convex else _MOST_EXPLAINED_OF_UNION
        most = min(most, _MOST_EXPLAINING_WORK // solution.shape[0])
        amounts = self.reconciled.amounts[:most]
        assays = [entry for own in self.reconciled.assays.values() for entry in own][: most - len(amounts)]
        explainer, found = Explainer(solution.system), {}
        # If the explanations fail, the page is still useful, and says which rows have none.
        with suppress(NumericalError, TooLargeError):
            proofs = solution.explanations(level, variables=[entry.place.name for entry in amounts])
            for entry in amounts:
                found[entry.question] = explainer.reasons(entry.place.name, proofs[entry.place.name])
            for entry in assays:
                if entry.ranges[0][0] == entry.ranges[0][0]:  # a stream that cannot flow has no assay
                    found[entry.question] = explainer.reasons(
                        entry.question, solution.explain(entry.question, level)
                    )
        return found

    @cached_property
    def chart(self) -> list[ChartLine]:
        return chart_lines(self.reconciled.amounts, self.reconciled.levels[0])

    @cached_property
    def slider(self) -> dict[str, object]:
        # A fit in floats may be solved in fractions, because its cuts are too thin for floats.
        solution = self.reconciled.solution
        return slider_data(Scene(solution), self._columns, is_thin=solution.exact and not self.X.exact)

    @cached_property
    def pictures(self) -> list[EmbeddedPicture]:
        """The Sankey diagram of a plant, with its history if it has one; or the data of a fit."""
        from fuzzylin.views.pictures.flows import MOST_STREAMS

        plant = self.reconciled.plant
        if plant is None:
            return [_picture(self.X, "fit", "Fit", "The data, in the band of predictions")]
        if len(plant.streams) > MOST_STREAMS:
            return [EmbeddedPicture("Flows", f"A Sankey diagram is drawn for up to {MOST_STREAMS} streams.")]
        flows = _picture(self.X, "flows", "Flows", "A Sankey diagram of the streams")
        if len(plant.flow_periods) < 2 or not self._has_values:
            return [flows]
        return [_picture(self.X, "history", "History", "Each stream and stock over time"), flows]

    # The conflict and the equations.

    @cached_property
    def conflict(self) -> dict[str, object]:
        X, noun = self.X, self.words.equation
        weights = [[name, displayed(share, 3)] for name, share in findings.culprits(X)[0]]
        moved = findings.repair_shifts(X) if X.can("repair") else []
        shifts = [[name, ("+" if shift > 0 else "") + displayed(shift)] for name, shift, _ in moved]
        # A slice through two streams says less of a plant than its Sankey diagram does.
        is_drawn = X.is_empty and X.is_convex and self.words is not PLANT
        return {
            "sentence": findings.conflict_sentence(X),
            "weights": TextTable("Conflict", [noun, "share of the conflict"], weights),
            "repair": findings.repair_sentence(X) if X.can("repair") else None,
            "shifts": TextTable("Repair", [noun, "shift"], shifts),
            "picture": is_drawn
            and _picture(X, "cuts", "", "The bands that conflict, with no point in common"),
            "most": MOST_EQUATIONS,
        }

    @cached_property
    def equations(self) -> list[GradedEquation]:
        return graded_equations(self.X, self.X.best)

    @property
    def general(self) -> list[Markup]:
        return list(general_form(self.X))


def _picture(X: FuzzySet, kind: str, title: str, text: str) -> EmbeddedPicture:
    from fuzzylin.views.pictures.plots import picture_bytes

    wide, narrow = (svg_address(picture_bytes(X, "svg", kind, narrow=narrow)) for narrow in (False, True))
    return EmbeddedPicture(title, text, wide, narrow)
