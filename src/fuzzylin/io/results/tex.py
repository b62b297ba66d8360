"""Results as a LaTeX document."""

from collections.abc import Mapping

from fuzzylin.io.results.tables import Cell, ResultTable
from fuzzylin.syntax.output.latex import latex_number, latex_text

MOST_DESCRIBED = 20
"""The description of a solution abridges a list that has more rows than this."""

_ROWS_ON_A_PAGE = 35
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\usepackage{longtable}
\setcounter{LTchunksize}{200}
\addtolength{\textwidth}{4cm}
\addtolength{\oddsidemargin}{-2cm}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\renewcommand{\arraystretch}{1.25}
\allowdisplaybreaks
\begin{document}
\raggedright"""


def latex_document(body: str) -> str:
    """A whole document for pdfLaTeX."""
    return f"{_PREAMBLE}\n\n{body}\n\\end{{document}}\n"


def without_described(tables: Mapping[str, ResultTable], description: str) -> dict[str, ResultTable]:
    """The tables, less "Conflict" and "Repair" if the `description` already lists all that they hold."""
    kept = dict(tables)
    for title, column in (("Conflict", "share"), ("Repair", "shift")):
        # A description of a large system has neither table.
        if title in tables and rf" & {column} \\ \hline" in description:
            listed = [row for row in tables[title][1:] if row[-1]]
            if len(listed) <= MOST_DESCRIBED:
                del kept[title]
    return kept


def tex_text(tables: Mapping[str, ResultTable], opening: str = "") -> str:
    """A document with the LaTeX `opening`, and then a section for each table. A table may run over pages."""
    lines = [opening]
    for title, (header, *rows) in tables.items():
        lines += [
            "",
            rf"\subsection*{{{latex_text(title)}}}",
            rf"\begin{{longtable}}{{l{'r' * (len(header) - 1)}}}",
            # A header that repeats on each page lines up only on LaTeX's second run, so few tables get one.
            rf"\hline {_row(header)} \hline" + (r" \endhead" if len(rows) > _ROWS_ON_A_PAGE else ""),
            *map(_row, rows),
            r"\hline",
            r"\end{longtable}",
        ]
    return latex_document("\n".join([*lines, ""]))


def _row(cells: list[Cell]) -> str:
    return " & ".join(map(_cell, cells)) + r" \\"


def _cell(cell: Cell) -> str:
    if cell is None:
        return "--"
    return latex_text(cell) if isinstance(cell, str) else f"${latex_number(cell)}$"
