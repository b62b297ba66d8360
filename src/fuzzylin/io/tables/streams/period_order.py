"""Putting the names of periods in time order.

All the periods of a table must be written in one pattern, such as `2020`, `2020-03`, `Q1 2020`, `Mar 2020`,
`31.03.2020` or `week 7`. The numbers in the pattern are then compared, with the year first. Where the
pattern does not say which number is the month, both orders are tried, and they must give the same result.
"""

import re
from collections.abc import Mapping
from datetime import date, datetime, time
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import shown
from fuzzylin.models.plants.spelling import ordinary

_MONTH_NAMES = (
    "jan january januar janvier enero ene",
    "feb february februar février febrero",
    "mar march märz mär mrz mars marzo",
    "apr april avril abril abr",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juillet julio",
    "aug august août agosto ago",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember décembre diciembre dic",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_OPENING = ("start", "opening", "initial")
_MONTH = "\0"  # stands in a pattern for the name of a month, as # does for a number
_PER_YEAR = {"month": 12, "quarter": 4, "week": 52}
_UNIT_OF_PATTERN = {_MONTH: "month", "month #": "month", "q#": "quarter", "week #": "week", "w#": "week"}
# The patterns of Jan-20, 31-Jan-20, 31.01.20 and Q1 20, which leave out the century.
_ENDS_IN_SHORT_YEAR = re.compile(rf"(?:{_MONTH}[-'/]|#-{_MONTH}-|#\.#\.|[qh]#[ '/-]*(?:fy)?)#")
_TOKEN = re.compile(r"\d{1,18}|[^\W\d_]+")
_NUMBER = re.compile(r"-?\d{1,18}(?:\.\d{1,18})?")
_CLOCK = re.compile(r"[ T](\d\d?):(\d\d)(?::(\d\d))?$")
_EXAMPLES = "Write periods such as 2020, 2020-03, 2020-03-31, 2020-Q1 or 1, 2, 3."


class _Parsed(NamedTuple):
    """`numbers` fill the places in the `pattern`. `year` is the position among them of a four-digit one."""

    pattern: str
    numbers: tuple[float, ...]
    year: int | None = None
    clock: tuple[int, ...] = ()


def period_name(cell: object) -> str:
    """A cell as the name of a period. A date at midnight is named by its day."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[s]").item() or ""
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    name = cell.isoformat() if type(cell) is date else ordinary(shown(cell))
    name = re.sub(r"^(\d+)\.0$", r"\1", name)  # a year that was saved as a float
    return " ".join(name.removesuffix(" 00:00:00").split())


def in_time_order(places: Mapping[str, str], unit: str = "") -> list[str]:
    """The periods, which are the keys of `places`, from first to last. Their places stand in errors.

    `unit` is what bare numbers count, such as "month", if a header says so.
    """
    opening = [name for name in places if name.casefold() in _OPENING][:1]
    parsed = {name: _parsed(name) for name in places if name not in opening}
    first = next(iter(parsed))
    for name, period in parsed.items():
        if not period.numbers or {"[", "]"} & set(name):
            raise InputError(f"{places[name]}: the period {name!r} cannot be put in time order. {_EXAMPLES}")
        if (period.pattern, period.year) != (parsed[first].pattern, parsed[first].year):
            raise InputError(
                f"{places[name]}: the period {name!r} cannot be put in time order with {first!r}, in "
                f"{places[first]}, because they are written in different ways. {_EXAMPLES}"
            )
    unit = unit if parsed[first].pattern == "#" else _UNIT_OF_PATTERN.get(parsed[first].pattern, "")
    counts = {name: period.numbers[0] for name, period in parsed.items()}
    per_year = 53 if unit == "week" and 53 in counts.values() else _PER_YEAR.get(unit, 0)
    if all(count in range(1, per_year + 1) for count in counts.values()):
        return opening + _within_a_year(counts, per_year, places)
    keyings = [
        {name: (*(period.numbers[at] for at in order), *period.clock) for name, period in parsed.items()}
        for order in _orders_of_significance(list(parsed.values()))
    ]
    orders = [sorted(keys, key=keys.__getitem__) for keys in keyings]
    if not orders or any(order != orders[0] for order in orders):
        raise InputError(
            f"{places[first]}: periods such as {first!r} cannot be put in time order, because it is not "
            f"clear which number is the year, the month or the day. {_EXAMPLES}"
        )
    _refuse_two_spellings(orders[0], keyings[0], places)
    return opening + orders[0]


def serial_number(name: str) -> float | None:
    """A number that grows by 1 from one year, quarter or month to the next; None for any other period.

    >>> serial_number("Jan 2021") - serial_number("2020-12"), serial_number("2020-12-31")
    (1, None)
    """
    pattern, numbers, year, _ = _parsed(name)
    if len(numbers) == 1:
        return numbers[0] if numbers[0] < 10_000 else None  # a larger one is a date without its dashes
    if len(numbers) != 2 or year is None or "w" in pattern:
        return None
    per_year, part = 4 if "q#" in pattern else 2 if "h#" in pattern else 12, numbers[1 - year]
    return numbers[year] * per_year + part if 1 <= part <= per_year else None


def _parsed(name: str) -> _Parsed:
    if _NUMBER.fullmatch(name) and not re.fullmatch(r"\d{4}\.\d+|\d\d?\.\d{4}", name):  # 2020.10 is a month
        return _Parsed("#", (float(name),))
    clock = _CLOCK.search(name)
    text, numbers, years = name[: clock.start() if clock else None].casefold(), list[float](), list[int]()

    def mark(token: re.Match[str]) -> str:
        """What stands for a word or a number in the pattern. A number is noted on the way."""
        word = token[0]
        if not word.isdecimal() and word not in MONTHS:
            return word
        if word.isdecimal() and len(word) == 4:
            years.append(len(numbers))
        numbers.append(MONTHS.get(word) or int(word))
        return _MONTH if word in MONTHS else "#"

    pattern = _TOKEN.sub(mark, text).replace(f"{_MONTH}.", _MONTH)
    hours = tuple(int(part or 0) for part in clock.groups()) if clock else ()
    return _Parsed(pattern, tuple(numbers), years[0] if years else None, hours)


def _orders_of_significance(periods: list[_Parsed]) -> list[tuple[int, ...]]:
    """Each way in which the pattern may be meant, as the positions of its numbers, the slowest first."""
    pattern, numbers, year, _ = periods[0]
    marks = re.findall(f"[#{_MONTH}]", pattern)
    month, count = marks.index(_MONTH) if _MONTH in marks else None, len(numbers)
    if count == 1 or (year == 0 and month is None):
        return [tuple(range(count))]
    if year is None and _ENDS_IN_SHORT_YEAR.fullmatch(pattern):
        year = count - 1
    leading = [at for at in (year, month) if at is not None]
    rest = [at for at in range(count) if at not in leading]
    if year is not None and len(rest) < 2:
        return [(*leading, *rest)]
    if count > 3:
        return []
    if count == 2:
        return [(0, 1), (1, 0)]
    # Three numbers are a date: day.month.year, month/day/year, or with no full year also year-month-day.
    orders = [(2, 1, 0)]
    if pattern != "#.#.#":
        orders.append((2, 0, 1))
    if year is None:
        orders.append((0, 1, 2))
    return [
        order
        for order in orders
        if month in (None, order[1])
        and year in (None, order[0])
        and all(1 <= p.numbers[order[1]] <= 12 and 1 <= p.numbers[order[2]] <= 31 for p in periods)
    ]


def _within_a_year(numbers: dict[str, float], per_year: int, places: Mapping[str, str]) -> list[str]:
    """Weeks, months or quarters without a year. A table that lists them one by one may pass the new year."""
    by_calendar = sorted(numbers, key=numbers.__getitem__)
    _refuse_two_spellings(by_calendar, numbers, places)
    if all((later - earlier) % per_year == 1 for earlier, later in pairwise(numbers.values())):
        return list(numbers)
    # Periods such as Oct, Nov and Feb lie closer together across the new year than within one year.
    first, last = by_calendar[0], by_calendar[-1]
    widest_gap = max(numbers[later] - numbers[earlier] for earlier, later in pairwise(by_calendar))
    if by_calendar != list(numbers) and widest_gap > numbers[first] + per_year - numbers[last]:
        raise InputError(
            f"{places[first]}: the period {first!r} may come before or after {last!r}, so they cannot be put "
            "in time order. Add the year, as in 2020-01."
        )
    return by_calendar


def _refuse_two_spellings(names: list[str], keys: Mapping[str, object], places: Mapping[str, str]) -> None:
    for earlier, later in pairwise(names):
        if keys[earlier] == keys[later]:
            raise InputError(
                f"{places[later]}: {later!r} is the same period as {earlier!r}, in {places[earlier]}. "
                "Write them alike."
            )
