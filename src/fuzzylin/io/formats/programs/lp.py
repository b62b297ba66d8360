"""Linear programs in CPLEX's LP format, with the additions of Gurobi, Xpress and GLPK.

    file        = ("Minimize" | "Maximize") [label] sum {section} "End"
    section     = ("Subject To" | "Lazy Constraints" | "User Cuts") {constraint} | "Bounds" {bound}
    constraint  = [label] sum relation number | [label] number relation sum [relation number]
    bound       = name "free" | name relation number | number relation name [relation number]

A variable is at least 0 unless a bound says otherwise. As in CPLEX, < means ≤ and > means ≥.
"""

import math
import re
import reprlib

from fuzzylin.errors import InputError
from fuzzylin.io.formats.programs.common import (
    coefficient,
    limit,
    not_linear,
    refuse_discrete,
    user_cuts_doubt,
)
from fuzzylin.io.formats.programs.lp_scanner import INFINITY, LABEL, NAME, NUMBER, RELATION, SIGNS, LpScanner
from fuzzylin.models.programs import ProgramDraft, exact_sum, program_system
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.system.model import System

_NOT_LINEAR = {
    "general_constraints": "general constraints",
    "sos": "special ordered sets (SOS)",
    "piecewise": "a piecewise-linear section (PWL)",
    "scenario": "several scenarios",
}
_NOT_LINEAR_MARKS = {
    re.compile(r"[\[^*]"): "a quadratic term",
    re.compile(r"<?->"): "an indicator constraint",
    re.compile(r"S[12][ \t]*::"): "special ordered sets (SOS)",
    re.compile(r"multi-objectives?", re.IGNORECASE): "several objectives",
}
_NO_ARITHMETIC = "The LP format has no brackets and no division, so write each term as in 0.5 x."
_LAST_WORD = re.compile(r"(?<!\S)end\b", re.IGNORECASE)
_NUMBER_FIRST = re.compile(rf"[-+\s]*(?:{NUMBER.pattern}|{INFINITY.pattern})\s*[<>=]", re.IGNORECASE)
_NUMBER_ALONE = re.compile(rf"[-+ \t]*{NUMBER.pattern}[ \t]*\n(?!\s*[-+<>=])")
_CONSTRAINT_ON_THIS_LINE = re.compile(r"[^-+\n<>=][^\n<>=]*[<>=]")
_TIMES, _FREE, _WORD = re.compile(r"\*"), re.compile(r"free(?!\S)", re.IGNORECASE), re.compile(r"\S+")
_QUOTIENT = re.compile(r"(.+)/[0-9.]+")

_Ends = tuple[Scalar | None, Scalar | None]
"""A lower and an upper end. None is one that is not stated."""


def lp_system(text: str) -> System:
    """The program in an LP file."""
    if not _LAST_WORD.search(text):
        raise InputError(
            "expected a program that closes with End. Is the file cut short, or in lp_solve's format and "
            "not CPLEX's?"
        )
    return program_system(_LpReader(text).draft())


class _LpReader:
    """A recursive-descent parser of the grammar above. `_awaited` are the sections that must come next."""

    def __init__(self, text: str) -> None:
        self._scanner, self._program = LpScanner(text), ProgramDraft()
        self._discrete: dict[str, int] = {}
        self._first_lines: dict[str, int] = {}
        self._awaited: tuple[str, ...] = ("minimize", "maximize", "constraints")

    def draft(self) -> ProgramDraft:
        try:
            self._objective()
            self._sections()
        except InputError as error:
            is_placed = str(error).startswith("line ")
            raise error if is_placed else InputError(f"line {self._scanner.line}: {error}") from None
        refuse_discrete(self._discrete, "Remove the sections General, Binary and Semi-continuous")
        for name, line in self._first_lines.items():
            if (quotient := _QUOTIENT.fullmatch(name)) and quotient[1] in self._first_lines:
                raise InputError(f"line {line}: expected a variable, got {name!r}. {_NO_ARITHMETIC}")
        if negative := self._program.only_negative_upper_bounds():
            name, place = negative[0]
            raise InputError(
                f"{place}: {name} has a negative upper bound, but is at least 0 unless a bound says "
                f"otherwise. Add the bound {name} >= -inf."
            )
        return self._program

    def _objective(self) -> None:
        scanner, program = self._scanner, self._program
        sense, self._awaited = scanner.keyword(self._awaited), ("constraints",)
        if sense == "constraints":
            return
        if sense not in ("minimize", "maximize"):
            raise scanner.expected("a linear program that begins with Minimize or Maximize")
        scanner.take_keyword()
        self._refuse_other_kinds()
        has_label = not self._keyword() and scanner.take(LABEL)
        program.is_maximized = sense == "maximize"
        program.costs, program.constant = self._sum(has_label=bool(has_label))
        if not self._keyword():
            raise self._unexpected("+, - or Subject To")

    def _sections(self) -> None:
        scanner = self._scanner
        while (section := self._keyword()) != "end":
            if section in ("minimize", "maximize"):
                raise not_linear("several objectives")
            if section is None or (section == "constraints" and not self._awaited):
                raise scanner.expected("Bounds or End", "Does a variable have the name of a section?")
            self._awaited = ()
            if section == "cuts":
                self._program.doubts.append(user_cuts_doubt(scanner.line))
            scanner.take_keyword()
            while not scanner.is_at_end and not self._keyword():
                self._statement(section)
        scanner.take_keyword()
        if not scanner.is_at_end:
            raise scanner.expected("nothing after End", "Does a variable have the name of a section?")

    def _statement(self, section: str) -> None:
        if section in _NOT_LINEAR:
            raise not_linear(_NOT_LINEAR[section])
        if section == "bounds":
            self._bound()
        elif section == "discrete":
            line, word = self._scanner.line, self._scanner.take(_WORD)
            self._discrete.setdefault(word[0] if word else "", line)
        else:
            self._constraint()

    def _keyword(self) -> str | None:
        return self._scanner.keyword(self._awaited)

    def _constraint(self) -> None:
        scanner, place = self._scanner, f"line {self._scanner.line}"
        label, ends = scanner.take(LABEL), list[_Ends]()
        self._refuse_other_kinds()
        if scanner.sees(_NUMBER_FIRST):
            ends.append(self._limit_on_the_left())
        if ends and scanner.sees(_NUMBER_ALONE):
            terms, constant = dict[int, Scalar](), self._number()
        else:
            terms, constant = self._sum(has_label=bool(label or ends))
        if not ends or scanner.sees(RELATION):
            ends.append(self._limit_on_the_right())
        low, high = _both(ends)
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        name = label[1] if label else None
        self._program.add_row(name, terms, exact_sum(low, -constant), exact_sum(high, -constant), place)
        self._refuse_other_kinds()
        # Otherwise the y of "x >= 2 + y" would pass for the start of the next constraint.
        is_apart = scanner.starts_line or scanner.sees(LABEL) or scanner.sees(_CONSTRAINT_ON_THIS_LINE)
        if not is_apart and not self._keyword():
            raise scanner.expected("one number on the right", "Move the variables to the left.")

    def _bound(self) -> None:
        scanner, place = self._scanner, f"line {self._scanner.line}"
        ends = [self._limit_on_the_left()] if scanner.sees(_NUMBER_FIRST) else []
        name = self._variable("the name of a variable, with no factor, in a bound")
        if not ends and scanner.take(_FREE):
            ends.append((-math.inf, math.inf))
        elif not ends or scanner.sees(RELATION):
            ends.append(self._limit_on_the_right())
        self._program.bound(name, *_both(ends), place)

    def _limit_on_the_left(self) -> _Ends:
        value = self._number()
        return _ends(self._relation(), value)[::-1]

    def _limit_on_the_right(self) -> _Ends:
        return _ends(self._relation(), self._number())

    def _relation(self) -> str:
        if relation := self._scanner.take(RELATION):
            return relation[0]
        raise self._unexpected("+, -, <=, >= or =")

    def _number(self) -> Scalar:
        sign = self._sign() or 1
        if number := self._scanner.take(NUMBER) or self._scanner.take(INFINITY):
            return sign * limit(number[0])
        advice = "Move the variables to the left." if self._scanner.sees(NAME) else ""
        raise self._scanner.expected("a number", advice)

    def _sign(self) -> int | None:
        signs = self._scanner.take(SIGNS)
        return None if signs is None else -1 if signs[0].count("-") % 2 else 1

    def _sum(self, has_label: bool) -> tuple[dict[int, Scalar], Scalar]:
        """The coefficients by column, and the constant. The sum ends at the first term that has no sign."""
        scanner, terms = self._scanner, dict[int, Scalar]()
        constant: Scalar = 0.0
        is_first_name = has_label and not scanner.starts_line and self._keyword() != "constraints"
        if scanner.sees(RELATION) or (self._keyword() and not is_first_name):
            return terms, constant
        sign: int | None = self._sign() or 1
        while sign:
            number = scanner.take(NUMBER)
            value = sign * coefficient(number[0]) if number else float(sign)
            if number and not scanner.take(_TIMES) and not self._sees_factor():
                constant = exact_sum(constant, value)
            elif not number and self._keyword() == "constraints" and scanner.starts_line:
                break  # a sign may be left over from an empty quadratic part
            else:
                column = self._program.column(self._variable("a variable"))
                terms[column] = exact_sum(terms[column], value) if column in terms else value
            sign = self._sign()
        return terms, constant

    def _sees_factor(self) -> bool:
        """Whether a variable follows a number, and not the next section or the next constraint."""
        scanner = self._scanner
        if self._awaited and scanner.keyword() == "constraints":
            return False
        return bool(scanner.sees(NAME)) and not (
            scanner.starts_line and (self._keyword() or scanner.sees(LABEL))
        )

    def _variable(self, what: str) -> str:
        line, found = self._scanner.line, self._scanner.take(NAME)
        if found is None:
            raise self._unexpected(what)
        name = found[0]
        if name not in self._first_lines:
            self._first_lines[name] = line
            if name.count("(") != name.count(")") or name.casefold() in ("nan", "inf", "infinity"):
                advice = _NO_ARITHMETIC if "(" in name or ")" in name else "A coefficient must be finite."
                raise InputError(f"line {line}: expected a variable, got {reprlib.repr(name)}. {advice}")
        return name

    def _unexpected(self, what: str) -> InputError:
        self._refuse_other_kinds()
        return self._scanner.expected(what, _NO_ARITHMETIC if self._scanner.sees(re.compile("[/(]")) else "")

    def _refuse_other_kinds(self) -> None:
        for mark, kind in _NOT_LINEAR_MARKS.items():
            if self._scanner.sees(mark):
                raise not_linear(kind)


def _ends(relation: str, value: Scalar) -> _Ends:
    """The ends that "… relation value" states."""
    return None if "<" in relation else value, None if ">" in relation else value


def _both(stated: list[_Ends]) -> _Ends:
    """The ends of "a <= … <= b", or of its one relation."""
    lows, highs = ([ends[side] for ends in stated if ends[side] is not None] for side in (0, 1))
    if len(lows) > 1 or len(highs) > 1:
        raise InputError("expected two relations that point the same way, as in 2 <= x <= 5.")
    return lows[0] if lows else None, highs[0] if highs else None
