"""The values of SBML's symbols and formulas, as linear functions of the fluxes.

By the SBML specification, a symbol takes its value from an assignment rule, else from an initial
assignment, else from its own attribute. The id of a reaction stands for its flux. A symbol that an event or
a rate rule changes has no one value, and a concentration is no part of a flux model, so both are refused.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.models.programs import compact
from fuzzylin.numbers.scalars import Scalar, fraction

_LARGEST_EXACT_POWER = 64
_MOST_BITS = 3000  # of a fraction; beyond them it is rounded
_MOST_STEPS = 2_000_000  # functions that call each other can take exponential time


class LinearFormula(NamedTuple):
    """A constant, and a coefficient for the id of each unknown. They are fractions where they are finite."""

    constant: Any
    terms: Mapping[str, Any] = {}

    def plus(self, other: "LinearFormula") -> "LinearFormula":
        terms = dict(self.terms)
        for name, factor in other.terms.items():
            terms[name] = terms.get(name, 0) + factor
        return LinearFormula(_bounded(self.constant + other.constant), terms)

    def times(self, other: "LinearFormula") -> "LinearFormula":
        if self.terms and other.terms:
            raise InputError("a product of unknowns, which is not linear")
        number, rest = (other.constant, self) if self.terms else (self.constant, other)
        scaled = {name: _bounded(factor * number) for name, factor in rest.terms.items()}
        return LinearFormula(_bounded(rest.constant * number), scaled)


ZERO, ONE, MINUS_ONE = (LinearFormula(Fraction(value)) for value in (0, 1, -1))


def _bounded(value: Any) -> Any:
    """The value, rounded if it has too many digits. Raises `OverflowError` if no float can hold it."""
    rounded = float(value)
    is_long = isinstance(value, Fraction) and (value.numerator * value.denominator).bit_length() > _MOST_BITS
    return fraction(rounded) if is_long else value


def names_in(node: Any) -> Iterator[str]:
    """The ids that a formula mentions."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        waiting += children_of(node)
        if node.isName():
            yield node.getName()


def children_of(node: Any) -> list[Any]:
    """The arguments of an operator or a function."""
    return [node.getChild(at) for at in range(node.getNumChildren())]


class SymbolValues:
    """Evaluates within one model. `free` are the parameters that its constraints treat as unknowns."""

    def __init__(self, model: Any, free: Iterable[str]) -> None:
        import libsbml

        self._libsbml, self._model, self._steps = libsbml, model, 0
        self._attributes = {own.getId(): own.getValue() for own in model.getListOfParameters()}
        self._attributes |= {own.getId(): own.getSize() for own in model.getListOfCompartments()}
        rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]
        assignments = model.getListOfInitialAssignments()
        self.formulas = {own.getSymbol(): own.getMath() for own in assignments if own.isSetMath()}
        ruled = {rule.getVariable(): rule.getMath() for rule in rules if rule.isAssignment()}
        self.formulas |= ruled
        self.changing = {rule.getVariable(): "a rate rule" for rule in rules if rule.isRate()}
        for event in model.getListOfEvents():
            targets = (own.getVariable() for own in event.getListOfEventAssignments() if own.isSetMath())
            self.changing |= dict.fromkeys(targets, "an event")
        unknowns = [*(own.getId() for own in model.getListOfReactions()), *set(free).difference(ruled)]
        self._known = {name: LinearFormula(Fraction(0), {name: Fraction(1)}) for name in unknowns}
        self._open: set[str] = set()  # One of these that is met again before it is known defines itself.

    def constant(self, given: Any, what: str, attribute: Scalar | None = None) -> Scalar:
        """The number that a formula or an id stands for. An id that nothing assigns has its `attribute`."""
        if attribute is not None and given not in self.formulas and given not in self.changing:
            value = attribute
        else:
            found = self.linear(given, what, "a constant")
            if found.terms:
                name = next(iter(found.terms))
                raise InputError(
                    f"expected a constant for {what}, got one that depends on the unknown {name!r}."
                )
            value = compact(found.constant)
        if value != value:
            raise InputError(f"expected a number for {what}, got none.")
        return value

    def linear(self, given: Any, what: str, expected: str = "a linear formula") -> LinearFormula:
        """A formula, or an id, as a linear function of the unknowns. `what` names it in an error."""
        try:
            return self._symbol(given) if isinstance(given, str) else self._formula(given, {})
        except InputError as error:
            raise InputError(f"expected {expected} for {what}, got {error}.") from None
        except (ZeroDivisionError, OverflowError, RecursionError) as error:
            got = "nests too deep" if isinstance(error, RecursionError) else "divides by 0, or overflows"
            raise InputError(f"expected {expected} for {what}, got a formula that {got}.") from None

    def _symbol(self, name: str) -> LinearFormula:
        if name in self.changing:
            raise InputError(f"{name!r}, which {self.changing[name]} changes over time")
        if name not in self._known:
            if name in self._open:
                raise InputError(f"{name!r}, which is defined by itself")
            self._open.add(name)
            formula = self.formulas.get(name)
            self._known[name] = self._attribute(name) if formula is None else self._formula(formula, {})
        return self._known[name]

    def _attribute(self, name: str) -> LinearFormula:
        value = self._attributes.get(name)
        if value is None and self._model.getSpecies(name):
            raise InputError(f"the concentration of {name!r}")
        if value is None and (reference := self._model.getSpeciesReference(name)):
            value = reference.getStoichiometry()
        if value is None or math.isnan(value):
            raise InputError(f"{name!r}, which has no value")
        return LinearFormula(fraction(value))

    def _formula(self, node: Any, arguments: Mapping[str, LinearFormula]) -> LinearFormula:
        """`arguments` are those of the function definition whose body this is."""
        sbml, kind = self._libsbml, node.getType()
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise InputError("formulas that take too long to evaluate")
        if kind == sbml.AST_NAME:
            return arguments.get(node.getName()) or self._symbol(node.getName())
        if kind in (sbml.AST_NAME_TIME, sbml.AST_FUNCTION_DELAY, sbml.AST_FUNCTION_RATE_OF):
            raise InputError("a formula that depends on time")
        if node.isNumber():
            return LinearFormula(self._numeral(node))
        parts = [self._formula(child, arguments) for child in self._operands(node)]
        if kind == sbml.AST_PLUS:
            return reduce(LinearFormula.plus, parts, ZERO)
        if kind == sbml.AST_TIMES:
            return reduce(LinearFormula.times, parts, ONE)
        if kind == sbml.AST_MINUS and len(parts) in (1, 2):
            return parts[-1].times(MINUS_ONE).plus(parts[0] if len(parts) == 2 else ZERO)
        if kind == sbml.AST_DIVIDE and len(parts) == 2 and not parts[1].terms:
            return parts[0].times(LinearFormula(fraction(1 / parts[1].constant)))
        if kind == sbml.AST_FUNCTION:
            return self._call(node.getName(), parts)
        if any(part.terms for part in parts):
            raise InputError(f"{sbml.formulaToL3String(node)[:60]}, which is not linear")
        return LinearFormula(self._of_numbers(node, [part.constant for part in parts]))

    def _operands(self, node: Any) -> Iterator[Any]:
        """libSBML nests a long sum to the left, deeper than Python may recurse."""
        waiting, is_sum = children_of(node)[::-1], node.getType() == self._libsbml.AST_PLUS
        while waiting:
            child = waiting.pop()
            if is_sum and child.getType() == self._libsbml.AST_PLUS:
                waiting += children_of(child)[::-1]
            else:
                yield child

    def _numeral(self, node: Any) -> Any:
        if node.isRational():
            return Fraction(node.getNumerator(), node.getDenominator())
        if node.getType() == self._libsbml.AST_REAL_E and 0 < abs(node.getReal()) < math.inf:
            return fraction(node.getMantissa()) * Fraction(10) ** node.getExponent()
        return fraction(node.getInteger() if node.isInteger() else node.getReal())

    def _call(self, name: str, parts: list[LinearFormula]) -> LinearFormula:
        function = self._model.getFunctionDefinition(name)
        if function is None or function.getBody() is None or function.getNumArguments() != len(parts):
            raise InputError(f"a call of {name!r}, which the model does not define with that many arguments")
        names = (function.getArgument(at).getName() for at in range(len(parts)))
        return self._formula(function.getBody(), dict(zip(names, parts, strict=True)))

    def _of_numbers(self, node: Any, numbers: list[Any]) -> Any:
        """Any other function of constants. A whole power stays exact, and libSBML computes the rest."""
        sbml = self._libsbml
        if node.getType() in (sbml.AST_POWER, sbml.AST_FUNCTION_POWER) and len(numbers) == 2:
            base, exponent = numbers
            if abs(exponent) <= _LARGEST_EXACT_POWER and exponent == int(exponent):
                return _bounded(base ** int(exponent))
        call = sbml.ASTNode(node.getType())
        for number in numbers:
            argument = sbml.ASTNode(sbml.AST_REAL)
            argument.setValue(float(number))
            call.addChild(argument)
        value = sbml.SBMLTransforms.evaluateASTNode(call) if call.isWellFormedASTNode() else math.nan
        if math.isnan(value):
            raise InputError(f"{str(sbml.formulaToL3String(node))[:60]}, which has no fixed value")
        return fraction(value)
