"""Splitting a line that states several equations, such as `x, y >= 0` or `0.1 p <= r <= 0.5 p`.

The tests here look at the line's shape, in which v is a name, n a numeral, & "and", and = any relation.
"""

import re

from fuzzylin.syntax.words.tokens import RELATIONS, Line


def single_equations(line: Line) -> list[Line]:
    """A line for each equation that `line` states. Usually that is the line itself."""
    if line.shape.count("=") < 2 and "v,v" not in line.shape:
        return [line]
    return [part for clause in _clauses(line) for each in _for_each_name(clause) for part in _links(each)]


def _outside_brackets(line: Line) -> list[int]:
    """The positions of the words that no bracket encloses."""
    depth, places = 0, []
    for at, kind in enumerate(line.shape):
        depth += (kind in "([") - (kind in ")]")
        if not depth:
            places.append(at)
    return places


def _clauses(line: Line) -> list[Line]:
    """Equations with commas, semicolons or "and" between them."""
    shape, start, clauses = line.shape, 0, []
    last = shape.rfind("=")
    for at in _outside_brackets(line):
        is_break = shape[at] in ",&" or line.words[at] == ";"
        if not is_break or at > last or "=" not in shape[start:at]:  # each part needs a relation
            continue
        is_decimal_comma = shape[at - 1 : at + 2] == "n,n" and " " not in line.source(at, at + 2)
        # In 0 <= x, y <= 1 both limits hold for both names.
        is_list = shape[at - 1 : at + 2] == "v,v" and shape[start : shape.index("=", start)].count("v") == 0
        if not is_decimal_comma and not is_list:
            clauses.append(line.part(start, at))
            start = at + 1
    return [*clauses, line.part(start, len(shape))] if clauses else [line]


def _for_each_name(line: Line) -> list[Line]:
    """One equation for each name of a list that fills a side: x, y >= 0 gives x >= 0 and y >= 0."""
    sides = line.shape.split("=")
    for side, shape in enumerate(sides):
        is_alone = not any("v" in other for other in sides[:side] + sides[side + 1 :])
        if is_alone and re.fullmatch("v(?:,v)+", shape):
            first = sum(len(before) + 1 for before in sides[:side])
            before, after = range(first), range(first + len(shape), len(line.words))
            return [line.chosen([*before, at, *after]) for at in range(first, after.start, 2)]
    return [line]


def _links(line: Line) -> list[Line]:
    """Split a <= b <= c into a <= b and b <= c. If a and c are numbers, it stays one equation."""
    places = [at for at, kind in enumerate(line.shape) if kind == "="]
    if len(places) < 2 or {RELATIONS[line.words[at]] for at in places} not in ({"<="}, {">="}):
        return [line]
    ends = (at for at in _outside_brackets(line) if not places[0] < at < places[-1])
    if len(places) == 2 and not any(line.shape[at] == "v" for at in ends):
        return [line]
    edges = [-1, *places, len(line.words)]
    return [line.part(edges[link] + 1, edges[link + 2]) for link in range(len(places))]
