"""A model such as "y = c + a*t + b*t^2". Names that are columns are data, and the others parameters.

The text is split into words, and each name and number is replaced by a placeholder. Python's own parser then
finds the structure, and nothing is ever evaluated by Python. A walk over that tree gives each subexpression
as a linear form in the parameters, with a column of coefficients for each.
"""

import ast
import difflib
import re
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array, in_kind, is_exact, scalar
from fuzzylin.syntax.names import shortened
from fuzzylin.syntax.words.characters import plain

LinearForm: TypeAlias = dict[str | None, Array]
"""What multiplies each parameter in each row of the data, and under None the rest."""

_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    **{
        name: getattr(np, name)
        for name in ("log", "log10", "log2", "exp", "sqrt", "abs", "sin", "cos", "tan")
    },
    "ln": np.log,
    "tanh": np.tanh,
    "atan": np.arctan,
}
_QUOTED = r"\"[^\"]+\"|'[^']+'|`[^`]+`"
_TOKENS = (
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>[^\W\d]\w*)"
    rf"|(?P<quoted>{_QUOTED})|(?P<sign>\*\*|[-+*/^()=~])|(?P<other>\S)"
)
_SPELLINGS = str.maketrans({"²": "^2", "³": "^3", "·": "*", "×": "*", "π": "pi", "−": "-"})
_LONGEST = 4000  # characters
_HIGHEST_EXACT_POWER = 64  # a higher power of a fraction has too many digits, and is taken in floats

# How alike a name and a header must be, by difflib's ratio, for the header to be suggested. The surer we are
# that a column was meant, the less likeness is needed.
_LIKENESS_IF_DATA = 0.4  # the name stands where only a column can
_LIKENESS_IF_NONLINEAR = 0.5  # as a parameter, it makes the model nonlinear
_LIKENESS_IF_REDUNDANT = 0.6  # as a parameter, it is a second constant term
_LIKENESS_IF_VALID = 0.8  # as a parameter, it is valid


class ModelFormula:
    """A parsed model. `doubts` are warnings about it.

    `columns` are the names in the data that it uses: the `measured_columns` left of the equals sign, and
    the `predictors` right of it. `response` is the left side as text.
    """

    def __init__(self, text: object, headers: Sequence[str]) -> None:
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise InputError(f"expected text such as 'y = a + b*x', got {reprlib.repr(text)}.")
        self.text, self._headers = text, [header for header in headers if header]
        self._leaves: list[str | Fraction] = []  # the names and numbers; the tree calls them _0, _1, …
        sides = " ".join(self._translated()).split("=")
        if len(sides) != 2:
            raise InputError(f"expected one equals sign, as in 'y = a + b*x', got {reprlib.repr(text)}.")
        self._left, self._right = map(self._parsed, sides)
        measured, used = self._names(self._left), self._names(self._right)
        for name in measured:
            if name not in headers:
                raise InputError(
                    f"left of '=' only data may stand. {self._no_column([name], _LIKENESS_IF_DATA)}"
                )
        if not measured:
            raise InputError(f"expected a column left of '=', as in 'y = a + b*x', got {reprlib.repr(text)}.")
        self.response = re.sub("[\"'`]", "", re.split("[=~]", text)[0].strip())
        self.parameters = [name for name in used if name not in headers]
        self.predictors = [name for name in used if name in headers]
        self.measured_columns = measured
        self.columns = list(dict.fromkeys(measured + self.predictors))
        if not self.parameters:
            raise InputError("expected a parameter to fit, but every name is a column. Write 'y = a + b*x'.")
        self.doubts = self._check_linear()

    def measured(self, data: Mapping[str, Array], ones: Array) -> Array:
        """The left side in each row. `ones` has a 1 for each, in the arithmetic wanted."""
        with np.errstate(all="ignore"):
            return self._terms(self._left, data, ones)[None]

    def design(self, data: Mapping[str, Array], ones: Array) -> tuple[Array, Array]:
        """The right side in each row, as a row of coefficients and a constant."""
        with np.errstate(all="ignore"):
            terms = self._terms(self._right, data, ones)
        return np.column_stack([terms[name] for name in self.parameters]), terms.get(None, 0 * ones)

    def _translated(self) -> Iterator[str]:
        """The text in Python's notation, with each name and number replaced by its place in the leaves."""
        header = self._header_pattern()
        pieces = re.split(rf"({_QUOTED}|{header})", self.text)  # quoted names and headers keep their spelling
        pieces[::2] = [plain(piece.translate(_SPELLINGS)) for piece in pieces[::2]]
        text = "".join(pieces)
        follows_value = False
        for token in re.finditer(rf"(?P<header>{header})|{_TOKENS}", text):
            kind, word = token.lastgroup, token[0]
            is_called = kind == "name" and text[token.end() :].lstrip().startswith("(")
            if kind == "other" or (kind == "number" and follows_value):
                before = reprlib.repr(text[: token.start()].strip()[-24:])
                raise InputError(
                    f"expected a name or one of + - * / ^ ( ) =, got {reprlib.repr(word)} after {before}."
                )
            if is_called and word not in _FUNCTIONS:
                raise InputError(
                    f"there is no function {reprlib.repr(word)}. Expected one of {', '.join(_FUNCTIONS)}; "
                    f"or write a product with *, as in a*(t + 1)."
                )
            if follows_value and (kind != "sign" or word == "("):
                yield "*"  # a product with no sign, as in 2t
            follows_value = word == ")" or (kind != "sign" and not is_called)
            if kind == "sign" or is_called:
                yield {"^": "**", "~": "="}.get(word, word)
                continue
            is_base = text[token.end() :].lstrip().startswith(("^", "**"))
            self._leaves.append(self._leaf(kind, word, is_base))
            yield f"_{len(self._leaves) - 1}"

    def _header_pattern(self) -> str:
        """A pattern for the headers with spaces or a unit, such as "air flow", which need no quotes."""
        odd = [h for h in self._headers if not h.isidentifier() and re.fullmatch(r"[^\W\d][^-+*/^=]*", h)]
        longest_first = "|".join(map(re.escape, sorted(odd, key=len, reverse=True)))
        return rf"(?:{longest_first})(?!\w)" if odd else "(?!)"

    def _leaf(self, kind: str | None, word: str, is_base: bool) -> str | Fraction:
        """The name or the number that a word stands for. `is_base` says that a power follows it."""
        if kind == "number":
            return Fraction(scalar(word, ""))
        name = word[1:-1] if kind == "quoted" else word
        if name in self._headers:
            return name
        if kind == "quoted":
            raise InputError(self._no_column([name], _LIKENESS_IF_DATA))
        if name == "pi":
            return Fraction(np.pi)
        # Alone, e is a parameter. It is Euler's number only as the base of a power.
        return Fraction(np.e) if name == "e" and is_base else name

    def _parsed(self, side: str) -> ast.expr:
        try:
            return ast.parse(side.strip(), mode="eval").body
        except (SyntaxError, RecursionError, MemoryError):
            raise self._malformed() from None

    def _malformed(self) -> InputError:
        return InputError(f"expected whole terms and matching brackets, got {reprlib.repr(self.text)}.")

    def _names(self, node: ast.AST) -> list[str]:
        """The names of columns and parameters below a node, in the order of the text."""
        ids = (own.id for own in ast.walk(node) if isinstance(own, ast.Name) and own.id not in _FUNCTIONS)
        leaves = (self._leaves[at] for at in sorted(int(own[1:]) for own in ids))
        return list(dict.fromkeys(leaf for leaf in leaves if isinstance(leaf, str)))

    def _terms(self, node: ast.expr, data: Mapping[str, Array], ones: Array) -> LinearForm:
        """The linear form of a subexpression."""
        match node:
            case ast.Name(id=place):
                leaf = self._leaves[int(place[1:])]
                if isinstance(leaf, Fraction):
                    return {None: ones * (leaf if is_exact(ones) else float(leaf))}
                return {None: data[leaf]} if leaf in self.columns else {leaf: ones}
            case ast.UnaryOp(op=sign, operand=inner):
                return _scaled(self._terms(inner, data, ones), -ones if isinstance(sign, ast.USub) else ones)
            case ast.Call(func=ast.Name(id=name), args=[inner]) if name in _FUNCTIONS:
                values = self._of_data(self._terms(inner, data, ones), f"stands inside {name}()")
                return {None: in_kind(_FUNCTIONS[name](values.astype(float)), is_exact(ones))}
            case ast.BinOp(left=left, op=sign, right=right):
                return self._combined(self._terms(left, data, ones), sign, self._terms(right, data, ones))
        raise self._malformed()

    def _combined(self, left: LinearForm, sign: ast.operator, right: LinearForm) -> LinearForm:
        """The sum, difference, quotient, power or product of two linear forms, if that is linear too."""
        if isinstance(sign, ast.Add | ast.Sub):
            total = dict(left)
            for name, values in right.items():
                total[name] = total.get(name, 0) + (values if isinstance(sign, ast.Add) else -values)
            return total
        if isinstance(sign, ast.Div):
            return _scaled(left, _power(self._of_data(right, "stands in a denominator"), -1))
        if isinstance(sign, ast.Pow):
            base, power = self._of_data(left, "is raised to a power"), self._of_data(right, "is an exponent")
            return {None: _power(base, power)}
        if list(left) == [None]:
            return _scaled(right, left[None])
        other = next(filter(None, left))
        return _scaled(
            left, self._of_data(right, f"is multiplied by the parameter {reprlib.repr(other)}", other)
        )

    def _of_data(self, terms: LinearForm, fault: str, *others: str) -> Array:
        """The values of a subexpression that may hold no parameter. `fault` says what is wrong if it does."""
        if name := next(filter(None, terms), None):
            raise InputError(
                f"expected a model that is linear in its parameters, but {reprlib.repr(name)} {fault}. "
                + self._no_column([name, *others], _LIKENESS_IF_NONLINEAR)
            )
        return terms[None]

    def _check_linear(self) -> list[str]:
        """Refuse a model that is not linear in its parameters, and return any warnings about it.

        The model is evaluated once with NaN for all data. A parameter whose coefficient is not NaN then
        multiplies no data, so it is a constant term. A misspelt column that stands alone, or bt for b*t,
        would pass for such a term, so these are compared with the headers.
        """
        try:
            (row,), _ = self.design(dict.fromkeys(self.columns, np.full(1, np.nan)), np.ones(1))
            self.measured(dict.fromkeys(self.columns, np.ones(0)), np.ones(0))
        except RecursionError:
            raise InputError("expected a model of at most a few hundred terms, got a longer one.") from None
        constants = [name for name, value in zip(self.parameters, row, strict=True) if not np.isnan(value)]
        for name in constants:
            if len(name) > 2 and self._nearest(name, _LIKENESS_IF_VALID, but=self.columns):
                hint = self._no_column([name], _LIKENESS_IF_VALID)
                raise InputError(f"{hint} If it is a parameter, rename it.")
        if len(constants) < 2:
            return []
        return [
            f"{' and '.join(constants)} are each read as a constant, so no data can tell them apart. "
            f"{self._no_column(constants[::-1], _LIKENESS_IF_REDUNDANT)} Write a product with *, as in b*t."
        ]

    def _nearest(self, name: str, cutoff: float, but: Sequence[str] = ()) -> str | None:
        """The header that is most like a name, whatever its case and its unit."""
        folded = {header.casefold(): header for header in self._headers if header not in but}
        folded |= {re.sub(r"\s*[(\[].*", "", key): header for key, header in folded.items()}
        return next(
            (folded[key] for key in difflib.get_close_matches(name.casefold(), folded, 1, cutoff)), None
        )

    def _no_column(self, names: Sequence[str], cutoff: float) -> str:
        """A sentence for an error: the header that one of these names may mean, or else all the headers."""
        for name in sorted(names, key=len, reverse=True):
            if nearest := self._nearest(name, cutoff):
                return f"There is no column {reprlib.repr(name)}. Did you mean {nearest!r}?"
        return f"There is no column {reprlib.repr(names[0])}: the columns are {shortened(self._headers, 12)}."


def _scaled(terms: LinearForm, factors: Array) -> LinearForm:
    return {name: values * factors for name, values in terms.items()}


def _power(base: Array, power: Array | int) -> Array:
    """A power. That of fractions stays exact if the exponents are whole and floats can hold the result."""
    powers = np.asarray(power, dtype=float)
    rounded = np.asarray(base.astype(float) ** powers)
    is_whole = ((powers % 1 == 0) & (abs(powers) <= _HIGHEST_EXACT_POWER)).all()
    if is_exact(base) and is_whole and np.isfinite(rounded).all():
        underflows = (rounded != 0).sum() != (base != 0).sum()
        if not underflows:
            return np.asarray(base ** np.broadcast_to(powers, len(base)).astype(int).astype(object))
    return in_kind(rounded, is_exact(base))
