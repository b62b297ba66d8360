"""Words, numbers, tables and formulas, each written at once as plain text, HTML and LaTeX.

Numbers, symbols and signs are mathematics. Joined with each other they stay one piece of mathematics, so
that LaTeX gets `$-x + 2y$`. Joined with words they become running text.
"""

import html
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fuzzylin.syntax.output.display import displayed, printable
from fuzzylin.syntax.output.latex import latex_name, latex_number, latex_text

_LINE = 100
_LONGEST_NAME = 60
WIDEST_DISPLAY = 88
"""LaTeX cannot break a displayed formula, so one with more characters than this is set as running text."""


@dataclass(frozen=True)
class Markup:
    """One thing in three notations. Adding a string escapes it.

    `latex` is for text mode. `math` is the same for math mode, and is None for anything but a formula.
    """

    text: str
    html: str
    latex: str
    math: str | None = None

    def __add__(self, other: "Markup | str") -> "Markup":
        return joined([self, other])

    def __radd__(self, other: str) -> "Markup":
        return joined([other, self])


def words(text: Markup | str) -> Markup:
    """Text, escaped so that neither HTML nor LaTeX reads any of it as markup."""
    if isinstance(text, Markup):
        return text
    plain = printable(text)
    # A notebook would read what lies between two dollar signs of one element as a formula.
    return Markup(plain, html.escape(plain).replace("$", "<span>$</span>"), latex_text(plain))


def mathematics(text: str, page: str, math: str) -> Markup:
    """A piece of a formula, from its plain text, its HTML and its LaTeX for math mode."""
    return Markup(text, page, f"${math.strip()}$" if math.strip() else "", math)


def math_of(part: Markup) -> str:
    """The LaTeX of anything, for math mode."""
    return rf"\text{{{part.latex}}}" if part.math is None else part.math


def joined(parts: Iterable[Markup | str], between: Markup | str = "") -> Markup:
    """The parts in a row. They make one formula if each of them is a formula."""
    items = [item for part in parts for item in (words(between), words(part))][1:]
    items = [item for item in items if item.text or item.latex]
    text, page = "".join(item.text for item in items), "".join(item.html for item in items)
    if not items or any(item.math is None for item in items):
        return Markup(text, page, "".join(item.latex for item in items))
    math = ""
    for own in map(math_of, items):
        runs_into_command = own[:1].isalpha() and re.search(r"\\[A-Za-z]+$", math[-16:])
        math += f" {own}" if runs_into_command else own
    return mathematics(text, page, math)


def formula(*parts: Markup | str) -> Markup:
    """One piece of mathematics. A string is a bracket or a comma of ours, and words are set as text in it."""
    return joined(
        mathematics(part, html.escape(part), part.replace("{", r"\{").replace("}", r"\}"))
        if isinstance(part, str)
        else mathematics(part.text, part.html, math_of(part))
        for part in parts
    )


def shortened(text: str, longest: int = _LONGEST_NAME) -> str:
    """A name without its middle if it is too long. Both ends stay, because names often differ at one."""
    return text if len(text) <= longest else f"{text[: longest // 2]}…{text[1 - (longest + 1) // 2 :]}"


def unknown(name: str) -> Markup:
    """The name of a variable."""
    own = words(shortened(name))
    return mathematics(own.text, f"<i>{own.html}</i>", latex_name(own.text))


def symbol(letter: str, index: object = "") -> Markup:
    """A letter of our own, with a subscript if any."""
    if index == "":
        return unknown(letter)
    plain = f"{letter}{index}" if isinstance(index, int) else f"{letter}_{index}"
    base = latex_name(letter)
    return mathematics(plain, f"<i>{letter}</i><sub>{index}</sub>", f"{base}_{{{index}}}")


def sign(mark: str, command: str = "") -> Markup:
    """An operator or a relation, with space on both sides."""
    return mathematics(f" {mark} ", f" {html.escape(mark).replace('-', '−')} ", f" {command or mark} ")


def number(value: float | Fraction, digits: int = 6) -> Markup:
    """A float or a fraction. NaN is a dash."""
    text = displayed(value, digits)
    if text == "-":
        return Markup("-", "–", "--")
    return mathematics(text, text.replace("-", "−").replace("inf", "∞"), latex_number(value, digits))


PLUS, MINUS, EQUALS = sign("+"), sign("-"), sign("=")
AT_MOST, AT_LEAST, WITHIN = sign("≤", r"\le"), sign("≥", r"\ge"), mathematics(" in ", " ∈ ", r" \in ")
NEGATIVE, COMMA = mathematics("-", "−", "-"), mathematics(", ", ", ", ", ")
ELLIPSIS, SUM = mathematics("…", "…", r"\dots"), mathematics("Σ ", "Σ ", r"\sum ")


def times(factor: Markup, other: Markup) -> Markup:
    """A product without a sign. LaTeX needs a gap only before a name of several letters."""
    gap = r"\," if math_of(other).startswith((r"\mathit", r"\text")) else ""
    return formula(factor, mathematics(" ", "&#8239;", gap), other)


def quotient(top: Markup, bottom: Markup) -> Markup:
    """A fraction. On one line, a sum gets brackets, and so does a product below the bar."""
    is_sum = any(f" {mark} " in top.text for mark in "+-")
    flat = formula(
        bracketed([top]) if is_sum else top,
        " / ",
        bracketed([bottom]) if re.search("[ /-]", bottom.text) else bottom,
    )
    return mathematics(flat.text, flat.html, rf"\frac{{{math_of(top)}}}{{{math_of(bottom)}}}")


def bracketed(items: Iterable[Markup], brackets: str = "()") -> Markup:
    """Such as (1, 2, 3) or {1, 2}."""
    inside = joined(map(formula, items), COMMA)
    opening, closing = map(formula, brackets)
    whole = formula(opening, inside, closing)
    if r"\frac" not in math_of(inside):
        return whole
    grown = rf"\left{math_of(opening)}{math_of(inside)}\right{math_of(closing)}"
    return mathematics(whole.text, whole.html, grown)


def remark(text: Markup | str) -> Markup:
    """Words after a formula, on the same line."""
    return formula(mathematics(", ", ", ", r", \quad "), words(text))


def combination(
    terms: Iterable[tuple[Any, Markup | None]], most: int = 12, digits: int | Callable[[Any], int] = 6
) -> Markup:
    """A sum of multiples, without its zeros. A term with no symbol is a constant.

    It is cut short after `most` terms. `digits` may be a function that gives those of each factor.

    >>> found = combination([(3.0, None), (-1.0, symbol("c", 1)), (0.0, symbol("c", 2)), (1.6, symbol("s"))])
    >>> found.text, found.latex
    ('3 - c1 + 1.6 s', '$3 - c_{1} + 1.6s$')
    """
    parts: list[Markup] = []
    for factor, name in terms:
        if factor == 0:
            continue
        if len(parts) == 2 * most:
            return joined([*parts, PLUS, ELLIPSIS])
        size = number(abs(factor), digits(factor) if callable(digits) else digits)
        if parts:
            parts.append(MINUS if factor < 0 else PLUS)
        else:
            parts.append(NEGATIVE if factor < 0 else words(""))
        parts.append(size if name is None else name if size.text == "1" else times(size, name))
    return joined(parts) if parts else number(0)


def listing(items: Sequence[Markup | str], total: int | None = None) -> Markup:
    """A list such as "a, b and c"; or "a, b and 7 more", if these are only the first of `total`."""
    rest = (total or len(items)) - len(items)
    parts = [*items, f"{rest:,} more"] if rest else list(items)
    return joined([joined(parts[:-1], ", "), parts[-1]], " and ") if len(parts) > 1 else joined(parts)


def counted(count: int, noun: str) -> str:
    """Such as "1 equation" or "2,583 equations"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def heading(title: str) -> Markup:
    own = words(title)
    return Markup(f"{title}\n{'-' * len(title)}", f"<h4>{own.html}</h4>", rf"\subsection*{{{own.latex}}}")


def paragraph(*parts: Markup | str) -> Markup:
    whole = joined(parts)
    text = textwrap.fill(whole.text, _LINE, break_long_words=False, break_on_hyphens=False)
    return Markup(text, f"<p>{whole.html}</p>", whole.latex)


def displayed_lines(lines: Iterable[Markup], widest: float = WIDEST_DISPLAY) -> Markup:
    """Formulas set off from the text, one below the other."""
    listed = list(lines)
    rows = "".join(f'<div style="margin:.2em 0">{line.html}</div>' for line in listed)
    if not listed or any(len(line.text) > widest for line in listed):
        body = "\n\n".join(line.latex for line in listed)
        latex = f"\\begin{{quote}}\\raggedright\n{body}\n\\end{{quote}}"
    elif len(listed) == 1:
        latex = rf"\[ {math_of(listed[0])} \]"
    else:
        body = " \\\\\n".join(map(math_of, listed))
        latex = f"\\begin{{gather*}}\n{body}\n\\end{{gather*}}"
    return Markup(
        "\n".join(f"  {line.text}" for line in listed),
        f'<div style="margin:.6em 0 .6em 1.5em">{rows}</div>',
        latex,
    )


def table(header: Sequence[Markup | str], rows: Iterable[Sequence[Markup | str]]) -> Markup:
    """A table whose first column names its rows."""
    grid = [[words(cell) for cell in row] for row in (header, *rows)]
    widths = [max(len(cell.text) for cell in column) for column in zip(*grid, strict=True)]
    text, page, latex = [], [], []
    for index, (first, *cells) in enumerate(grid):
        padded = (cell.text.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        text.append("  ".join(["", first.text.ljust(widths[0]), *padded]).rstrip())
        tag = "td" if index else "th"
        own = "".join(
            f'<{tag} style="text-align:right;padding:.15em .6em">{cell.html}</{tag}>' for cell in cells
        )
        page.append(f'<tr><th style="text-align:left">{first.html}</th>{own}</tr>')
        latex.append(" & ".join(cell.latex for cell in (first, *cells)) + r" \\")
    return Markup(
        "\n".join(text),
        f"<table><thead>{page[0]}</thead><tbody>{''.join(page[1:])}</tbody></table>",
        "\n".join(
            [
                rf"\begin{{center}}\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
                rf"\hline {latex[0]} \hline",
                *latex[1:],
                r"\hline",
                r"\end{tabular}\end{center}",
            ]
        ),
    )
