"""The grammar of a line, and its syntax tree.

Lark parses not the text but the line's *shape*, which has one character for the kind of each word. For
example, `2x + y = 5` has the shape `nv+v=n`. A tree points at words by their positions, so all lines of one
shape share a tree, and a long file of similar lines is parsed only once.
"""

import reprlib
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from fuzzylin.syntax.words.tokens import Line

MAX_NESTING = 50
"""The most brackets that may be open at once."""

# Trees are walked by recursion, so their depth is limited. One bracket may add about four levels.
_MAX_DEPTH = 4 * MAX_NESTING + 10
_LONGEST_CACHED = 2000  # words; the trees of longer lines are too large to cache
_OPERAND_ENDS = "nvcis)]%"  # the kinds of word after which an operator may follow

# The terminals are the kinds of word that `Line` lists. A rule with ? makes no node if it has one child.
_GRAMMAR = r"""
    conditions: chain ("&" chain)*
    chain: value ("=" value)*
    rhs: "="? value
    ?value: sum | sum "±" product "%"? -> tolerance
    ?sum: product ("+" product)*
    ?product: signed ("*" signed | power)*
    ?signed: power | "+" signed -> sign
    ?power: atom | atom "^" signed | atom "s"
    ?atom: "n" -> numeral
         | "v" -> name
         | "c" -> symbol
         | "i" -> infinity
         | "√" atom -> root
         | "f" brackets -> call
         | brackets
    brackets: "(" value ("," value)* ")" | "[" value ("," value)* "]"
"""


class Node(NamedTuple):
    """A rule of the grammar, over the words from `first` up to `end`.

    Signs are not children: the sign of a term or a factor is the word before it.
    A node `is_constant` if it holds no name and no fuzzy number.
    """

    kind: str
    first: int
    end: int
    children: tuple["Node", ...]
    is_constant: bool
    depth: int


class _Unexpected(Exception):
    """The position of a word that does not fit the grammar, and what was expected there."""


def tree(line: Line, rule: str) -> Node:
    """The tree of a line under `conditions`, `chain`, `rhs` or `value`."""
    if line.shape.endswith("v"):  # a name
        line.name(len(line.words) - 1)  # an unclosed quote takes the rest of the line, and is refused here
    try:
        return (_cached_tree if len(line.shape) < _LONGEST_CACHED else _tree)(line.shape, rule)
    except _Unexpected as unexpected:
        at, expected = unexpected.args
        raise line.error(at, f"expected {expected}, got {_described(line, at)}") from None


def _described(line: Line, at: int) -> str:
    """The word that did not fit, with a hint if it is a common mistake."""
    if at >= len(line.words):
        return "the end of the line."
    word = line.words[at]
    if word == "\\" and line.shape[at + 1 : at + 2] in ("v", "f"):
        return f"the LaTeX command \\{line.words[at + 1][:30]}, which has no meaning here."
    hint = ""
    if word == "," and line.shape[at - 1 : at + 2] == "n,n":
        hint = " Write numbers with a decimal point and no thousands separator."
    elif word == ";" and "," in line.shape:
        hint = " Write numbers with a decimal point, and commas between them."
    elif word == "%":
        hint = " Only a tolerance can be a percentage. Write 80% as 0.8, or multiply the other side by 100."
    elif word.lower() == "or":
        hint = " Conditions can only be joined by 'and'."
    return f"{'NaN' if word.lower() == 'nan' else reprlib.repr(word)}.{hint}"


def _tree(shape: str, rule: str) -> Node:
    from lark import UnexpectedCharacters, UnexpectedToken

    _check_nesting(shape)
    try:
        node: Node = _parser().parse(shape, start=rule)
    except UnexpectedCharacters as error:
        at = error.pos_in_stream or 0
    except UnexpectedToken as error:
        at = len(shape) if error.token.type == "$END" else error.token.start_pos or 0
    else:
        return node
    raise _Unexpected(at, _expected_after(shape[:at], rule))


_cached_tree = lru_cache(maxsize=256)(_tree)


def _check_nesting(shape: str) -> None:
    """Refuse deep nesting before the parser has read all of it."""
    pending = [0]  # for each open bracket, the signs and powers that wait for their operand
    for at, kind in enumerate(shape):
        if kind in "([":
            pending.append(0)
        elif kind in ")]" and len(pending) > 1:
            pending.pop()
        elif kind in "^√" or (kind == "+" and shape[at - 1] not in _OPERAND_ENDS):
            pending[-1] += 1
        elif kind in "+*=,±&":
            pending[-1] = 0
        if len(pending) - 1 > MAX_NESTING or pending[-1] > MAX_NESTING:
            raise _Unexpected(at, f"nesting at most {MAX_NESTING} deep")


def _expected_after(shape: str, rule: str) -> str:
    """What may follow the words of this shape, in the user's terms."""
    if not shape or shape[-1] not in _OPERAND_ENDS:
        return "a number, a name or an opening bracket"
    closers: list[str] = []
    for kind in shape:
        if kind in "([":
            closers.append(")" if kind == "(" else "]")
        elif kind in ")]":
            closers.pop()
    if closers:
        return f"an operator, ',' or '{closers[-1]}'"
    relation = ", '=', '<=', '>='" if rule in ("chain", "conditions") else ""
    return f"an operator{relation} or the end of the line"


def _node(kind: str, parts: list[Any]) -> Node:
    """The node of a rule, from its `parts`: the nodes of other rules, and Lark's tokens for the signs."""
    children = tuple(part for part in parts if isinstance(part, Node))
    first = parts[0].first if isinstance(parts[0], Node) else parts[0].start_pos
    end = parts[-1].end if isinstance(parts[-1], Node) else parts[-1].start_pos + 1
    depth = 1 + max((child.depth for child in children), default=0)
    if depth > _MAX_DEPTH:
        raise _Unexpected(first, f"nesting at most {MAX_NESTING} deep")
    if kind == "product":
        for before, factor in pairwise(parts):
            # "1 000" and "x 2" are slips, not products.
            if isinstance(before, Node) and isinstance(factor, Node) and _starts_with_numeral(factor):
                raise _Unexpected(factor.first, "an operator before this number")
    is_fuzzy = kind == "tolerance" or (kind == "brackets" and len(children) > 1)
    is_constant = kind not in ("name", "call") and not is_fuzzy and all(c.is_constant for c in children)
    return Node(kind, first, end, children, is_constant, depth)


def _starts_with_numeral(factor: Node) -> bool:
    return (factor.children[0] if factor.kind == "power" else factor).kind == "numeral"


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(
        _GRAMMAR,
        parser="lalr",
        lexer="basic",
        start=["conditions", "chain", "rhs", "value"],
        keep_all_tokens=True,
        maybe_placeholders=False,
        transformer=_NodeBuilder(),
    )


class _NodeBuilder:
    """Lark calls the method named after each rule as it parses, so the tree needs no second pass."""

    def __getattr__(self, rule: str) -> Any:
        if rule.startswith("_") or not rule.islower():
            raise AttributeError(rule)
        return lambda parts: _node(str(rule), parts)
