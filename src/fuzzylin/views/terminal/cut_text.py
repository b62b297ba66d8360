"""The answer of `cut`: the vertices, rays and lines of each piece of a cut, as lines of text."""

from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.solution.protocol import Cut, FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose.findings import verdict
from fuzzylin.views.prose.markup import listing
from fuzzylin.views.prose.rounding import style
from fuzzylin.views.prose.worked.vertices import ordered_vertices
from fuzzylin.views.terminal.layout import grade, left_out, table, wrapped

_MOST_ROWS = 200
_MOST_PIECES = 16


def cut_lines(X: FuzzySet, cut: Cut, level: Scalar, everything: bool) -> list[str]:
    """The cut of a solution at a level. The vertices of a polygon are in order round it."""
    pieces, title = cut.pieces, f"The {X.kind + ' ' if X.kind else ''}cut at level {grade(level)}"
    if not pieces and X.is_nested:
        if X.is_empty:
            return wrapped(f"{title} is empty. {verdict(X).text} 'fuzzylin solve' says why.")
        return [f"{title} is empty: the height is {grade(X.height)}."]
    if len(pieces) < 2:
        return _listed(title, pieces[0], everything) if pieces else [f"{title} is empty."]
    shown = pieces if everything else pieces[:_MOST_PIECES]
    lines = [f"{title} is the union of {len(pieces):,} pieces, each in one orthant."]
    for number, piece in enumerate(shown, 1):
        lines += ["", *_listed(f"Piece {number}", piece, everything)]
    return lines + left_out(len(pieces) - len(shown), "piece")


def _listed(title: str, polyhedron: Polyhedron, everything: bool) -> list[str]:
    parts = [
        ("vertex", "vertices", ordered_vertices(polyhedron)),
        ("ray", "rays", polyhedron.rays),
        ("line", "lines", polyhedron.lines),
    ]
    counts = listing(
        [f"{len(rows):,} {noun if len(rows) == 1 else plural}" for noun, plural, rows in parts if len(rows)]
    ).text
    extent = "bounded" if polyhedron.is_bounded else "unbounded"
    lines = [f"{title} is {extent}, of dimension {polyhedron.dimension}, with {counts}."]
    for noun, plural, rows in parts:
        if not len(rows):
            continue
        shown = rows if everything else rows[:_MOST_ROWS]
        ends = zip(rows.min(axis=0).tolist(), rows.max(axis=0).tolist(), strict=True)
        styles = [style(pair) if noun == "vertex" else displayed for pair in ends]
        cells = ([show(value) for show, value in zip(styles, row, strict=True)] for row in shown.tolist())
        lines += ["", f"{plural.capitalize()}:", *table([polyhedron.variables, *cells])]
        lines += left_out(len(rows) - len(shown), "row")
    return lines
