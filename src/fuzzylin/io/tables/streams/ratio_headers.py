"""The headers of assays and of shares.

A name with a unit of concentration, such as `Cu %` or `Au (g/t)`, heads the assays of a component, and
`share` heads the transfer coefficients. The same name with a further word heads their spread or their tag:
`Cu tolerance`, `Cu sd`, `Cu tag`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.io.grids.cell_kinds import holds_text
from fuzzylin.io.grids.grid import Grid, Percentage, PercentSign, label
from fuzzylin.io.tables.streams.headers import FLOW_WORD
from fuzzylin.models.plants.spelling import ordinary
from fuzzylin.syntax.headers import RHS_SENSES, SPREADS, understood
from fuzzylin.system.plant import MeterKind

_BASIS = r"(?:wt|w|weight|mass|mol|vol|w/w|m/m|v/v)\.?"
_PERCENT = rf"(?:{_BASIS}[ -]?)?(?:%|pct|percent)(?: ?{_BASIS})?"
_CONCENTRATION = (
    r"pp[mbt][vw]?|gpt|opt|‰|(?-i:[mµμun]M)"
    r"|(?:[kmµμunp]?(?:g|mol|eq)|t|oz|lbs?|ct) ?/ ?(?:[dmµμ]?l|[NS]?[cd]?m\^?3|k?g|[dms]?t|tonnes?|tons?)"
)
_UNIT = rf"(?P<unit>{_PERCENT}|{_CONCENTRATION})"
_UNIT_LAST = re.compile(rf"(?P<name>.+?)(?:[\s_,]+(?:in )?|[\s_]*[(\[] ?(?:in )?|(?=%)){_UNIT} ?[)\]]?", re.I)
_UNIT_FIRST = re.compile(rf"{_UNIT}(?:[\s_]+|(?<=%))(?P<name>[^\W\d].*)", re.I)
_GRADE = re.compile(r"[\s_]+(?:grade|assay|content|conc(?:entration|\.)?)$|^(?:grade|assay)[\s_]+", re.I)
_SHARE = re.compile(r"shares?|transfer[ _]coefficients?", re.I)
# These are given in percent too, but no node balances them.
_NO_COMPONENT = re.compile(
    r"\b(?:recovery|rec|yield|efficiency|distribution|split|availability|utili[sz]ation|weight|wt|level)\b",
    re.I,
)
_LIMIT = re.compile(r"[\s_]+(?:min|max|low|high)(?=$|[\s_(\[%])|^(?:min|max)[\s_.]+", re.I)
_ELEMENTS_LIKE_SPREADS = ("Se", "Pm")  # as SE and pm, these mean a standard error and plus or minus
_IN_PERCENT = re.compile(r"\s*[-+±]?[\d.,eE．，][\d.,eE．，\s]*[%％]\s*")
_LONGEST = 80


class RatioColumns(NamedTuple):
    """The columns of one component's assays, or of the shares, whose `component` is "".

    `spread_header` is what the header of the spread says beside the name, such as "sd" or "tolerance %".
    """

    kind: MeterKind
    component: str
    unit: str
    value: int
    spread: int | None = None
    spread_header: str = ""
    tag: int | None = None

    @property
    def columns(self) -> list[int]:
        return [column for column in (self.value, self.spread, self.tag) if column is not None]


def ratio_columns(grid: Grid, candidates: Sequence[int], units: Sequence[str]) -> list[RatioColumns]:
    """The assays and the shares among the columns `candidates`. `units` come from a row under the header."""
    headers = {at: ordinary(grid.headers[at]) for at in candidates if 0 < len(grid.headers[at]) <= _LONGEST}
    found: dict[int, RatioColumns] = {}
    by_name = defaultdict[str, list[int]](list)
    for column, header in headers.items():
        name, unit = _name_and_unit(header)
        if not unit and (units[column] or _holds_assays_in_percent(grid, column)):
            name, unit = _name_and_unit(f"{header} ({units[column] or '%'})")
        is_share = _SHARE.fullmatch(name) and unit in ("", "%")
        if is_share or (unit and _is_component(name) and not is_limit_of_assay(header)):
            found[column] = (
                RatioColumns("share", "", unit, column)
                if is_share
                else RatioColumns("assay", name, unit, column)
            )
            by_name[_key(name)].append(column)
    # Give each assay its spread and its tag: by name, as in "Cu sd", or else the bare spread on its right.
    for column in sorted(headers.keys() - found.keys()):
        ways = ((name, word) for name, word in _companions(headers[column]) if _key(name) in by_name)
        if way := next(ways, None):
            name, word = way
            value, *others = by_name[_key(name)]
            if others:
                raise second_column(grid, others[0], value, f"column for {name}")
            found[value] = _with_companion(grid, found[value], column, word)
    for column in trailing_spreads(headers):
        if column - 1 in found and found[column - 1].spread is None:
            found[column - 1] = _with_companion(grid, found[column - 1], column, headers[column])
    # Words with no spread beside them, such as "high" under "Load %", are notes.
    return [
        own for at, own in found.items() if own.spread is not None or not holds_text(grid.columns[at], "")
    ]


def trailing_spreads(headers: Mapping[int, str]) -> list[int]:
    """The columns of bare spreads, such as "±", if there are several and each follows its own readings.

    >>> trailing_spreads({3: "Value", 4: "±", 5: "Cu %", 6: "±"}), trailing_spreads({3: "Cu %", 4: "±"})
    ([4, 6], [])
    """
    spreads = [
        column
        for column, header in headers.items()
        if understood(header).sense in SPREADS and _name_and_unit(header)[0] not in _ELEMENTS_LIKE_SPREADS
    ]
    follow_others = all(column - 1 in headers and column - 1 not in spreads for column in spreads)
    return spreads if len(spreads) > 1 and follow_others else []


def is_concentration(unit: str) -> bool:
    """Whether a unit is one of concentration other than a percentage, such as ppm or g/t."""
    return re.fullmatch(_CONCENTRATION, unit, re.I) is not None


def is_limit_of_assay(header: str) -> bool:
    """Whether a header is like `Cu min %` or `Cu % max`, which is one end of a range and no component."""
    rest, count = _LIMIT.subn("", header)
    return count > 0 and bool(_name_and_unit(rest.strip())[1])


def second_column(grid: Grid, column: int, first: int, what: str) -> InputError:
    """The error for a column that does the job of an earlier one."""
    return InputError(
        f"{grid.place(column)}: expected one {what}, got this and {grid.place(first)}. Delete or rename one."
    )


def _with_companion(grid: Grid, ratio: RatioColumns, column: int, word: str) -> RatioColumns:
    """The columns of an assay or a share, with one more: its tag or its spread, as `word` says."""
    role, earlier = ("tag", ratio.tag) if word.casefold() == "tag" else ("spread", ratio.spread)
    if earlier is not None:
        raise second_column(grid, column, earlier, f"{role} for {ratio.component or 'share'}")
    return ratio._replace(tag=column) if role == "tag" else ratio._replace(spread=column, spread_header=word)


def owner_of_spread(header: str) -> str:
    """The name in a header such as `Zn tolerance`, or "" if the header is not of that form."""
    text = ordinary(header)[:_LONGEST]
    return next((name for name, rest in _companions(text) if rest.casefold() != "tag"), "")


def _name_and_unit(header: str) -> tuple[str, str]:
    """A header such as "Au (g/t)" as its name and its unit. The unit is "" unless it is a concentration."""
    found = _UNIT_LAST.fullmatch(header) or _UNIT_FIRST.fullmatch(header)
    name, unit = (found["name"], found["unit"]) if found else (re.sub(r" ?[(\[]-?[)\]]$", "", header), "")
    return _GRADE.sub("", name.strip()), "%" if re.fullmatch(_PERCENT, unit, re.I) else unit


def _key(name: str) -> str:
    """A name without its case, unless that tells a compound from an element, as CO from Co."""
    return "share" if _SHARE.fullmatch(name) else name if name in ("CO", "NO", "HF") else name.casefold()


def _is_component(name: str) -> bool:
    if name in _ELEMENTS_LIKE_SPREADS:
        return True
    if not any(map(str.isalpha, name)):
        return False
    is_other = understood(name).sense in (*RHS_SENSES, "time", "note") or FLOW_WORD.fullmatch(name)
    return not (is_other or _NO_COMPONENT.search(name.replace("_", " ")) or any(_companions(name)))


def _companions(header: str) -> Iterator[tuple[str, str]]:
    """Each way to read a header as a name and a word for a spread or a tag, in either order."""
    for gap in re.finditer(r"[\s_.]+|(?=±)", header):
        left, right = header[: gap.start()], header[gap.end() :]
        for name, rest in ((left, right), (right, left)):
            is_spread = understood(rest).sense in SPREADS and rest not in _ELEMENTS_LIKE_SPREADS
            if name and (is_spread or rest.casefold() == "tag"):
                yield _name_and_unit(name)[0], rest


def _holds_assays_in_percent(grid: Grid, column: int) -> bool:
    """Whether the cells give the unit that the header lacks. Shares need no unit."""
    if _SHARE.fullmatch(grid.headers[column]):
        return False
    filled = (cell for cell in grid.columns[column] if label(cell))
    return grid.first_filled(column) is not None and all(map(shows_percent, filled))


def shows_percent(cell: object) -> bool:
    """Whether a cell shows one number and a percent sign."""
    if isinstance(cell, str):
        return _IN_PERCENT.fullmatch(cell) is not None
    return isinstance(cell, Percentage | PercentSign)
