"""Metabolic models in SBML: levels 1 to 3, with versions 1 to 3 of the package fbc.

The meaning is that of Hucka and others, "The Systems Biology Markup Language (SBML): Language
Specification", and of Olivier and Bergmann, "SBML Level 3 Package: Flux Balance Constraints". Ids are
shown as cobra shows them. Units, modifiers, genes and rate laws do not limit a flux, and are not read.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import located
from fuzzylin.io.formats.metabolic.sbml_constraints import SbmlConstraints, refuse_quadratic
from fuzzylin.io.formats.metabolic.sbml_document import sbml_model
from fuzzylin.io.formats.metabolic.sbml_math import (
    SymbolValues,
    names_in,
)
from fuzzylin.models.metabolism import Reaction, metabolic_draft, metabolic_system
from fuzzylin.models.programs import ProgramDraft, compact, exact_sum
from fuzzylin.numbers.scalars import Scalar, fraction
from fuzzylin.system.model import System

_ESCAPED = re.compile(r"__(\d{1,5})__")
# Which ends of a flux a bound of fbc version 1 sets: 0 is the lower, and 1 the upper.
_SIDES_OF_OPERATION = {
    "lessEqual": (1,),
    "less": (1,),
    "greaterEqual": (0,),
    "greater": (0,),
    "equal": (0, 1),
}


def sbml_system(text: str) -> System:
    """The model in an SBML document."""
    document, doubts = sbml_model(text)
    reader = _SbmlReader(document.getModel())
    draft = reader.draft()
    draft.doubts[:0] = doubts + reader.doubts()
    return metabolic_system(draft)


class _SbmlReader:
    """Reads one flat model. `_fluxes` and `_species` give the name that is shown for each id."""

    def __init__(self, model: Any) -> None:
        self._model, self._fbc = model, model.getPlugin("fbc")
        self._fluxes = _shown_ids(model.getListOfReactions(), "R_")
        self._species = _shown_ids(model.getListOfSpecies(), "M_")
        self._algebraic = [rule for rule in model.getListOfRules() if rule.isAlgebraic() and rule.isSetMath()]
        self._user_constraints = self._fbc_list("getListOfUserDefinedConstraints")
        self._values = SymbolValues(model, self._free_parameters())
        self._version_1_bounds: dict[str, list[Any]] = {}
        for bound in self._fbc_list("getListOfFluxBounds"):
            self._version_1_bounds.setdefault(self._reaction_in(bound), []).append(bound)
        self._doubtful: dict[tuple[str, str], list[str]] = {}

    def _fbc_list(self, getter: str) -> list[Any]:
        return list(getattr(self._fbc, getter)()) if hasattr(self._fbc, getter) else []

    def _free_parameters(self) -> set[str]:
        """A parameter that is not constant is an unknown, if an algebraic rule or a constraint sets it."""
        used = {name for rule in self._algebraic for name in names_in(rule.getMath())}
        for constraint in self._user_constraints:
            used |= {own.getVariable() for own in constraint.getListOfUserDefinedConstraintComponents()}
        return used & {own.getId() for own in self._model.getListOfParameters() if not own.getConstant()}

    def _reaction_in(self, element: Any) -> str:
        if element.getReaction() not in self._fluxes:
            raise InputError(
                f"line {element.getLine()}: expected a reaction of the model in {element.getElementName()}, "
                f"got {element.getReaction()!r}."
            )
        return str(element.getReaction())

    def _doubt(self, kind: str, name: str, why: str) -> None:
        self._doubtful.setdefault((kind, why), []).append(name)

    def doubts(self) -> list[str]:
        """One doubt of each kind, which names the first element and counts the others."""
        doubts = []
        for (kind, why), (first, *others) in self._doubtful.items():
            more = f" and {len(others):,} more" if others else ""
            doubts.append(f"{kind} {first}{more}: {why}")
        return doubts

    def draft(self) -> ProgramDraft:
        reactions = [self._reaction(own) for own in self._model.getListOfReactions()]
        exchanges, unbalanced = self._boundary({name for own in reactions for name in own.metabolites})
        draft = metabolic_draft(
            list(self._species.values()), exchanges + reactions, dict.fromkeys(unbalanced)
        )
        self._add_objective(draft)
        constraints = SbmlConstraints(self._model, self._values, self._fluxes, draft)
        for constraint in self._user_constraints:
            constraints.add_user_constraint(constraint)
        for element in (*self._algebraic, *self._model.getListOfConstraints()):
            if element.isSetMath():
                constraints.add_condition(element)
        return draft

    def _reaction(self, reaction: Any) -> Reaction:
        name, amounts = self._fluxes[reaction.getId()], dict[str, Scalar]()
        with located(f"line {reaction.getLine()}, reaction {name}"):
            for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                for own in side:
                    species = self._species.get(own.getSpecies()) or _shown(own.getSpecies(), "M_")
                    amount = self._stoichiometry(own, f"the stoichiometry of {species!r}")
                    amounts[species] = exact_sum(amounts.get(species, 0.0), sign * amount)
            lower, upper = self._bounds(reaction)
        if lower is None or upper is None:
            self._doubt("reaction", name, "a bound is missing, so only the direction limits the flux.")
        if lower is None:
            lower = -math.inf if reaction.getReversible() or (upper is not None and upper < 0) else 0.0
        elif lower < 0 and reaction.isSetReversible() and not reaction.getReversible():
            why = "it is marked irreversible, but its lower bound is negative. The bound is used as given."
            self._doubt("reaction", name, why)
        return Reaction(name, amounts, lower, math.inf if upper is None else upper)

    def _stoichiometry(self, reference: Any, what: str) -> Scalar:
        if reference.isSetStoichiometryMath() and reference.getStoichiometryMath().isSetMath():
            return self._values.constant(reference.getStoichiometryMath().getMath(), what)
        amount, denominator = reference.getStoichiometry(), reference.getDenominator()
        if denominator != 1:
            amount = compact(fraction(amount) / denominator) if denominator else math.nan
        return self._values.constant(reference.getId(), what, amount)

    def _bounds(self, reaction: Any) -> list[Scalar | None]:
        """The bounds from fbc, or else from the parameters of a kinetic law, as in older models."""
        stated: tuple[list[Scalar], list[Scalar]] = [], []
        fbc = reaction.getPlugin("fbc")
        for side, name in enumerate((fbc.getLowerFluxBound(), fbc.getUpperFluxBound()) if fbc else ()):
            if name:
                stated[side].append(self._values.constant(name, f"the bound {name!r} of {reaction.getId()}"))
        for bound in self._version_1_bounds.get(reaction.getId(), ()):
            what = f"the fluxBound in line {bound.getLine()}"
            if bound.getOperation() not in _SIDES_OF_OPERATION:
                raise InputError(f"expected the operation lessEqual, greaterEqual or equal in {what}.")
            for side in _SIDES_OF_OPERATION[bound.getOperation()]:
                stated[side].append(self._values.constant(bound.getId(), what, bound.getValue()))
        return [
            tightest(values) if values else self._from_law(reaction, name)
            for tightest, values, name in zip((max, min), stated, ("LOWER_BOUND", "UPPER_BOUND"), strict=True)
        ]

    def _from_law(self, reaction: Any, name: str) -> Scalar | None:
        law = reaction.getKineticLaw()
        parameter = law.getLocalParameter(name) or law.getParameter(name) if law is not None else None
        if parameter is None:
            return None
        return self._values.constant("", name, parameter.getValue() if parameter.isSetValue() else math.nan)

    def _boundary(self, reacting: set[str]) -> tuple[list[Reaction], list[str]]:
        """The exchanges of the boundary species, and the species that have no balance.

        A boundary species limits no flux. Its exchange EX_… is open on both sides, and only reports how much
        of it the reactions make. If a reaction already has that name, the species is left out altogether.
        """
        exchanges, unbalanced, taken = [], [], set(self._fluxes.values())
        for species in self._model.getListOfSpecies():
            name, factor = self._species[species.getId()], self._conversion_factor(species)
            if species.getBoundaryCondition() and f"EX_{name}" not in taken:
                exchanges.append(Reaction(f"EX_{name}", {name: -1.0}, -math.inf, math.inf))
            elif species.getBoundaryCondition() or factor == 0:
                unbalanced.append(name)
            elif name in reacting and (
                species.getConstant() or self._model.getRuleByVariable(species.getId())
            ):
                why = (
                    "it is constant or has a rule, yet is balanced. If it should have no balance, set its "
                    "boundaryCondition to true."
                )
                self._doubt("species", name, why)
        return exchanges, unbalanced

    def _conversion_factor(self, species: Any) -> Scalar:
        """It multiplies a whole balance, which changes nothing unless it is 0."""
        name = species.getConversionFactor() or self._model.getConversionFactor()
        return self._values.constant(name, f"the conversionFactor of {species.getId()}") if name else 1.0

    def _add_objective(self, draft: ProgramDraft) -> None:
        objectives = self._fbc_list("getListOfObjectives")
        if not objectives:
            for reaction in self._model.getListOfReactions():
                with located(f"line {reaction.getLine()}"):
                    cost = self._from_law(reaction, "OBJECTIVE_COEFFICIENT")
                self._add_cost(draft, reaction.getId(), cost or 0.0)
            return
        active = self._fbc.getActiveObjective() or (objectives[0] if len(objectives) == 1 else None)
        if active is None:
            names = ", ".join(own.getId() for own in objectives[:8])
            raise InputError(
                f"line {objectives[0].getLine()}: expected an activeObjective that names one of the "
                f"objectives {names}, got none that does."
            )
        if active.getType() not in ("minimize", "maximize"):
            raise InputError(
                f"line {active.getLine()}: expected an objective of the type minimize or maximize."
            )
        draft.is_maximized = active.getType() == "maximize"
        for term in active.getListOfFluxObjectives():
            reaction = self._reaction_in(term)
            with located(f"line {term.getLine()}"):
                refuse_quadratic(term, "objective")
                cost = self._values.constant(term.getId(), f"the cost of {reaction}", term.getCoefficient())
            self._add_cost(draft, reaction, cost)

    def _add_cost(self, draft: ProgramDraft, reaction: str, cost: Scalar) -> None:
        if math.isinf(cost):
            raise InputError(
                f"reaction {reaction}: expected a finite coefficient in the objective, got {cost}."
            )
        column = draft.column(self._fluxes[reaction])
        draft.costs[column] = exact_sum(draft.costs.get(column, 0.0), cost)


def _shown_ids(elements: Iterable[Any], prefix: str) -> dict[str, str]:
    """Each id as cobra shows it, unless another element is written that way."""
    written: dict[str, str] = {}
    for element in elements:
        if not element.getId() or element.getId() in written:
            got = f"{element.getId()!r} again" if element.getId() else "none"
            raise InputError(
                f"line {element.getLine()}: expected a {element.getElementName()} with a new id, got {got}."
            )
        written[element.getId()] = _shown(element.getId(), prefix)
    return {own: own if shown in written else shown for own, shown in written.items()}


def _shown(written: str, prefix: str) -> str:
    """cobra writes the reaction up-keep as R_up__45__keep."""
    return _ESCAPED.sub(lambda code: chr(int(code[1])), written).removeprefix(prefix) or written
