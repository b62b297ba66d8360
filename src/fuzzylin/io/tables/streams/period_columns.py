"""Where a table names its periods: in a column (the long form), or in its headers (the wide form)."""

import re
from collections.abc import Sequence

from fuzzylin.io.grids.grid import Grid
from fuzzylin.io.tables.streams.headers import bare_word
from fuzzylin.io.tables.streams.period_order import MONTHS, period_name

# From the longest period to the shortest.
_HEADERS = {
    "period": "period periods periode période periodo período timeperiod reportingperiod период 期间 期間",
    "year": """year years yr fiscalyear calendaryear reportingyear jahr année annee año ano anno jaar
        год 年 年份 年度""",
    "quarter": "quarter quartal trimestre",
    "month": "month monat mois mes mês mese maand месяц 月 月份",
    "week": "week woche semaine semana",
    "day": "day",
    "date": "date datum fecha дата 日期 日付",
    "time": "time timestamp timestep datetime hour shift",
}
_UNIT_OF = {word: unit for unit, words in _HEADERS.items() for word in words.split()}
_LETTERS = {"quarter": "Q", "week": "W"}

_YEAR = r"(?:1[6-9]|2[0-2])\d\d"
_MONTH = rf"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})\b\.?"
_PERIOD = (
    rf"(?:FY ?)?{_YEAR}(?:-\d\d-\d\d(?: \d\d:\d\d:\d\d)?"
    rf"|[-/](?:{_YEAR}|\d\d?)|[- ]?(?:[QHMW]\d\d?|{_MONTH}))?"
    rf"|\d\d?[./]\d\d?[./]{_YEAR}|(?:[QH]\d[- /]?|\d\d?[./]){_YEAR}|{_MONTH}(?:[- ](?:{_YEAR}|\d\d))?|Q[1-4]"
    r"|FY ?\d\d|(?:period|month|week|day) ?\d{1,3}"
)
_PERIOD_FIRST = re.compile(rf"(?:[XY]|year )?(?P<period>{_PERIOD})(?:[\s_]+|$|(?=[(\[]))(?P<rest>.*)", re.I)
_PERIOD_LAST = re.compile(rf"(?P<rest>.+?)[\s_]*[\s_(\[](?P<period>{_PERIOD})[)\]]?", re.I)
# These name a period only as a whole header, since "Reading 1" and "Start date" name none.
_NUMBERED = re.compile(r"[PMW]?\d{1,3}")
_OPENING = re.compile(r"(?:opening|initial)(?: stock| inventory)?|start", re.I)
_LONGEST = 80


def unit_of(header: str) -> str:
    """The kind of period that a header names, such as "month" for "Monat", or ""."""
    return _UNIT_OF.get(bare_word(header), "")


def period_columns(grid: Grid, candidates: Sequence[int]) -> list[tuple[int, ...]]:
    """The ways in which some of the `candidates` could name the period of a row, the likeliest first.

    A way is one column, or a year with its quarter, its week, or its month and day.
    """
    found: dict[str, int] = {}
    for column in candidates:
        if (unit := unit_of(grid.headers[column])) and grid.first_filled(column) is not None:
            found.setdefault(unit, column)
    combined = [
        ("year", "month", "day"),
        *(("year", part) for part in ("month", "quarter", "week", "period")),
    ]
    ways = [*combined, *((unit,) for unit in _HEADERS)]
    return [tuple(found[unit] for unit in way) for way in ways if found.keys() >= set(way)]


def periods_in(grid: Grid, columns: tuple[int, ...]) -> list[str]:
    """The period of each row, or "" if a cell is empty. The year 2020 and the month 3 give 2020-03."""
    periods = list(map(period_name, grid.columns[columns[0]]))
    for column in columns[1:]:
        letter = _LETTERS.get(unit_of(grid.headers[column]), "")
        parts = map(period_name, grid.columns[column])
        periods = [_joined(period, part, letter) for period, part in zip(periods, parts, strict=True)]
    return periods


def _joined(period: str, part: str, letter: str) -> str:
    """A period with a finer part, as in 2020-03 or 2020-Q1. A part such as "Mar 2020" is enough alone."""
    if not period or not part or period in part:
        return period and part
    number = str(MONTHS.get(part.casefold().rstrip("."), part))
    return (
        f"{period}-{letter}{number.zfill(1 if letter == 'Q' else 2)}"
        if number.isdecimal()
        else f"{period}-{part}"
    )


def is_opening_header(header: str) -> bool:
    """Whether a header of the wide form, such as "Opening stock", stands over the opening amounts."""
    return _OPENING.fullmatch(header) is not None


def split_header(header: str) -> tuple[str, str]:
    """The period that a header of the wide form names, or "", and the rest of the header.

    >>> split_header("2020"), split_header("Tolerance 2020"), split_header("Cu %")
    (('2020', ''), ('2020', 'Tolerance'), ('', 'Cu %'))
    """
    text = period_name(header)
    if _NUMBERED.fullmatch(text):
        return text, ""
    found = len(text) <= _LONGEST and (_PERIOD_FIRST.fullmatch(text) or _PERIOD_LAST.fullmatch(text))
    return (found["period"], found["rest"]) if found else ("", header)
