"""The lines of an MPS file, cut into sections and fields.

In the free format, blanks separate the fields. In the fixed format, each field has its own columns, so a
name may hold blanks. In both, a line that begins with `*` is a comment.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fuzzylin.errors import InputError

NOT_LINEAR = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QUADS": "a quadratic objective",
    "HESSIAN": "a quadratic objective",
    "QSECTION": "quadratic terms",
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a conic constraint",
    "SOS": "special ordered sets",
    "SETS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
    "PWLNAM": "piecewise-linear constraints",
    "PWLCON": "piecewise-linear constraints",
    "SCENARIOS": "several scenarios",
}
"""The sections that solvers have added for other kinds of program, and what each holds."""

ROW_SECTIONS = ("ROWS", "LAZYCONS", "DELAYEDROWS", "USERCUTS", "MODELCUTS")
_SECTIONS = {
    *("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "REFROW", "COLUMNS", "RHS", "RANGES", "BOUNDS", "BRANCH"),
    *("ENDATA", *ROW_SECTIONS, *NOT_LINEAR),
}
_HOLD_ONE_WORD = ("OBJSENSE", "OBJSENS", "OBJNAME", "REFROW")

# The six fields lie in the columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61. Columns 73-80 number the cards.
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {11}.*")
_FIXED_COMMENT = re.compile(r"(?<=^.{14})\$.*|(?<=^.{39})\$.*")


class Record(NamedTuple):
    """A line of data. Blank fields are left out, and `has_blank_name` says that the second one was."""

    line: int
    section: str
    fields: list[str]
    has_blank_name: bool = False


def records(text: str, is_fixed: bool) -> Iterator[Record]:
    """The data of each section, up to ENDATA."""
    section, is_closed = "", False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or line[0] == "*" or words[0] in ("*", "$"):
            continue
        if _is_header(line, words, section):
            section = words[0].upper()
            if is_closed and section not in ("NAME", "ENDATA"):
                raise InputError(f"line {number}: expected nothing after ENDATA, got the section {section}.")
            is_closed = is_closed or section == "ENDATA"
            if section in _HOLD_ONE_WORD and len(words) > 1:
                yield Record(number, section, words[1:])
        elif is_closed:
            section = "ENDATA"
        elif section in _HOLD_ONE_WORD:
            yield Record(number, section, [line.strip()] if is_fixed else words)
        elif section in ("", "NAME") or (len(words) == 1 and not line[0].isspace()):
            raise InputError(
                f"line {number}: expected a section of an MPS file, such as ROWS or BOUNDS, "
                f"got {words[0][:40]!r}."
            )
        else:
            yield Record(
                number, section, _fixed_fields(line, number) if is_fixed else words, line[:12].isspace()
            )


def _is_header(line: str, words: list[str], section: str) -> bool:
    """Whether a line opens a section.

    A column or a vector may be called RHS or NAME, so the first word alone does not settle it.
    """
    word = words[0].upper()
    if word not in _SECTIONS:
        return False
    if word == "NAME":
        return section in ("", "ENDATA", *_HOLD_ONE_WORD) and not (section and line[0].isspace())
    if len(words) == 1:
        return True
    is_data = len(words) > 2 and word not in NOT_LINEAR and words[1][0] not in "$*"
    return not is_data and (not line[0].isspace() or section in ("", "NAME"))


def _fixed_fields(line: str, number: int) -> list[str]:
    found = _FIXED_FIELDS.fullmatch(_FIXED_COMMENT.sub("", line).ljust(72))
    if found is None:
        raise InputError(
            f"line {number}: expected the fields of fixed MPS, which start in the columns 2, 5, 15, 25, 40 "
            f"and 50, got {line[:61]!r}."
        )
    fields = (
        field.replace(" ", "") if at in (3, 5) else field.strip() for at, field in enumerate(found.groups())
    )
    return [field for field in fields if field]
