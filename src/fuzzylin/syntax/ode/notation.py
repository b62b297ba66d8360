"""Other ways to write a derivative or a function of t, respelled with primes and brackets."""

import re
from collections.abc import Container

from fuzzylin.syntax.expressions.constants import FUNCTIONS
from fuzzylin.syntax.words.latex_input import without_latex
from fuzzylin.syntax.words.notations import outside_quotes
from fuzzylin.syntax.words.tokens import PI, RAISED_TO_PLAIN, Line

TIME = "t"
SYMBOLS = (*PI, "e")
KNOWN_FUNCTIONS = (*FUNCTIONS, "sinh", "cosh")

# \dot{x} and \ddot x
_DOTS = re.compile(r"\\(d{1,4})ot\s*(?:\{([^{}]*)\}|(\w))(_\{?\w+\}?)?")
# dx/dt and d^2x/dt^2, perhaps in the brackets that \frac leaves
_ORDER = r"(?:\^\(?([1-9])\)?|([²³⁴]))?"
_LEIBNIZ = re.compile(
    rf"(?<![^\W\d])(\()?d{_ORDER} ?([^\W\d]\w*)(?(1)\)) ?/ ?(\()?d ?t{_ORDER}(?(5)\))(?!\w)"
)
# sin t and cos 2t
_BARE_ARGUMENT = re.compile(r"(?<![^\W\d])(sinh?|cosh?)\s+([0-9.]* ?(?:(?:pi|π) ?)?t)(?![\w^/²³])")


def with_primes(text: str) -> str:
    """`text` with a prime for each derivative, and with brackets around the argument of each sine."""

    def respelled(piece: str) -> str:
        piece = _DOTS.sub(lambda dots: f" {dots[2] or dots[3]}{dots[4] or ''}" + "'" * len(dots[1]), piece)
        piece = piece.replace("″", "''").replace("‴", "'''").replace("′", "'").replace("’", "'")
        piece = re.sub(r"\\(sinh|cosh)", r" \1", piece).replace("^{\\prime}", "'")
        piece = _LEIBNIZ.sub(_as_primes, without_latex(piece))
        return _BARE_ARGUMENT.sub(r"\1(\2)", piece)

    return outside_quotes(text, respelled)


def _as_primes(found: re.Match[str]) -> str:
    """x'' for a match of d²x/dt². If the orders above and below the line differ, the text stays."""
    above, below = ((found[at] or found[at + 1] or "1").translate(RAISED_TO_PLAIN) for at in (2, 6))
    return f" {found[4]}" + "'" * int(above) if above == below else found[0]


def split_primes(name: str) -> tuple[str, int]:
    """A name without its primes, and their number."""
    stem = name.rstrip("'")
    return stem, len(name) - len(stem)


def with_symbols(line: Line, functions: Container[str]) -> Line:
    """The line with π and e marked as constants, and t as a name, unless an unknown function is called so."""
    marked = line.part(0, len(line.words))
    kinds = {**dict.fromkeys(SYMBOLS, "c"), TIME: "v"}
    pairs = zip(line.words, line.shape, strict=True)
    marked.shape = "".join(kind if word in functions else kinds.get(word, kind) for word, kind in pairs)
    return marked
