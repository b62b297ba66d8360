"""The tables of a reconciliation as text, which the terminal and the report each lay out in their own way.

A missing value is NaN. The test `value == value` finds those that are present, for floats and fractions.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fuzzylin.io.results.reconciliation import Entry, Imbalance, Reconciliation
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.solution.diagnosis.summary import DEVIATIONS, level_within
from fuzzylin.syntax.output.display import displayed
from fuzzylin.system.plant import Plant, qualified
from fuzzylin.views.prose.equations import reading
from fuzzylin.views.prose.findings import level_mark, named
from fuzzylin.views.prose.rounding import interval, style

_MOST_READINGS = 3  # of one quantity
_BRIEF = 3  # digits of an adjustment or an error
_ROUNDING = 1e-9  # of a reading: a smaller adjustment or imbalance is the noise of floats
_DEVIATIONS_AT = {level_within(count): count for count in range(DEVIATIONS, 0, -1)}

_MEANINGS = {
    "checked": "It is read, and other readings confirm it.",
    "unchecked": "It is read, but nothing would show an error in that reading.",
    "calculated": "It is not read, but follows from the readings.",
    "undetermined": "The readings leave it open.",
    "suspect": "Its reading is left out, so that the others agree.",
    "detectable error": "A meter that is off by more than this is sure to cause a conflict.",
}


class TextTable(NamedTuple):
    """A table whose first column names its rows. `entries`, if there are any, are those of the rows."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    entries: Sequence[Entry] = ()


def level_name(level: Scalar, prefix: str = "") -> str:
    """A level as a heading. The levels that Gaussians are shown at are named by their deviations."""
    count = _DEVIATIONS_AT.get(float(level))
    return f"within {count} sd" if count else prefix + level_mark(level).text


def is_in_deviations(level: Scalar) -> bool:
    """Whether `level_name` names a level by its standard deviations."""
    return float(level) in _DEVIATIONS_AT


def entry_tables(found: Reconciliation) -> list[TextTable]:
    """The streams or unknowns, then the assays and recoveries of each component, then the shares."""
    plant, without = found.plant, f", without {named(found.suspects).text}" if found.suspects else ""
    if plant is None:
        return [_table(f"Every unknown{without}", ("unknown", "best"), found.unknowns, found.levels)]
    title = "Reconciled flows and stocks" if plant.stocks else "Reconciled flows"
    tables = [_table(title + without, ("stream", "reconciled"), found.amounts, found.levels)]
    for name, unit in plant.components:
        recoveries = [_in_percent(entry) for entry in found.recoveries.get(name, [])]
        tables += [
            _table(
                f"{name} assays, in {unit}",
                ("stream", "reconciled"),
                found.assays.get(name, []),
                found.levels,
            ),
            _table(f"Recovery of {name}, in %", ("stream", "recovery"), recoveries, found.levels),
        ]
    tables.append(_table("Shares of each node's inflow", ("stream", "reconciled"), found.shares, []))
    return [table for table in tables if table.rows]


def _table(
    title: str, nouns: tuple[str, str], entries: Sequence[Entry], levels: Sequence[Scalar]
) -> TextTable:
    """A row for each entry. A column that no entry has a value for is left out."""
    is_usual = len(levels) == 1 and levels[0] == 0
    ranges = ["range"] if is_usual else [level_name(level, "level ") for level in levels]
    headings = [nouns[0], "reading", nouns[1], *ranges, "adjustment", "status", "detectable error"]
    rows = [_cells(entry) for entry in entries]
    kept = [column for column in range(len(headings)) if any(row[column] for row in rows)]
    return TextTable(
        title, [headings[at] for at in kept], [[row[at] for at in kept] for row in rows], entries
    )


def _cells(entry: Entry) -> list[str]:
    show = _style_of([entry])
    return [
        qualified(entry.place.stream, "", entry.place.period),
        _readings(entry),
        show(entry.best) if entry.best == entry.best else "",
        *(interval(pair, show) if pair[0] == pair[0] else "" for pair in entry.ranges),
        _signed(entry.adjustment, entry.reading),
        entry.status,
        displayed(entry.detectable, _BRIEF) if entry.detectable == entry.detectable else "",
    ]


def _readings(entry: Entry) -> str:
    """The readings of a row. A meter that has a name of its own is named, so that it can be found."""
    own_names = entry.place.name, qualified(entry.place.stream, "share", entry.place.period)
    shown = sorted(entry.readings, key=lambda one: not one.is_suspect)[:_MOST_READINGS]
    texts = [reading(one.number) + ("" if one.meter in own_names else f" ({one.meter})") for one in shown]
    if len(entry.readings) > _MOST_READINGS:
        texts.append("…")
    return "; ".join(texts)


def _style_of(entries: Sequence[Entry]) -> Callable[[Scalar], str]:
    return style(value for one in entries for pair in ([one.best], *one.ranges) for value in pair)


def _signed(difference: Scalar, size: Scalar) -> str:
    """A difference between values of about this size, with its sign; nothing if there is none to take."""
    if difference != difference:
        return ""
    if isinstance(difference, float) and abs(difference) <= _ROUNDING * abs(float(size)):
        return "0"
    return ("+" if difference > 0 else "") + displayed(difference, _BRIEF + 1)


def _in_percent(entry: Entry) -> Entry:
    return entry._replace(
        best=100 * entry.best, ranges=[[100 * end for end in pair] for pair in entry.ranges]
    )


def by_period(table: TextTable, plant: Plant, levels: Sequence[Scalar]) -> TextTable:
    """A table of entries turned into a column for each period, and a few rows for each stream."""
    streams: dict[str, dict[str, Entry]] = defaultdict(dict)
    for entry in table.entries:
        streams[entry.place.stream][entry.place.period] = entry
    in_order = dict.fromkeys([plant.opening, *plant.periods, ""])  # added equations' unknowns have no period
    periods = [period for period in in_order if any(period in own for own in streams.values())]
    rows: list[list[str]] = []
    for stream, own in streams.items():
        lines: dict[str, dict[str, str]] = defaultdict(dict)
        for period, entry in own.items():
            for label, cell in _period_cells(entry, levels):
                lines[label][period] = cell
        labels = sorted(lines, key=lambda label: label != "reading")
        for at, label in enumerate(labels):
            rows.append(["" if at else stream, label, *(lines[label].get(period, "") for period in periods)])
    return TextTable(table.title, ["stream", "", *periods], rows)


def _period_cells(entry: Entry, levels: Sequence[Scalar]) -> list[tuple[str, str]]:
    """What one stream has to show in one period, by the label of its row."""
    show, cells = _style_of([entry]), []
    if entry.reading == entry.reading:
        cells.append(("reading", show(entry.reading) + (" !" if entry.status == "suspect" else "")))
    is_open = entry.status == "undetermined" or entry.best != entry.best
    cells.append(("reconciled", "?" if is_open else show(entry.best)))
    for level, (low, high) in zip(levels, entry.ranges, strict=False):
        where = "" if len(levels) == 1 and level == 0 else f", {level_name(level, 'level ')}"
        cells += [(f"least{where}", show(low)), (f"greatest{where}", show(high))]
    return cells


def period_marks(tables: Sequence[TextTable]) -> list[str]:
    """What the marks mean that `by_period` puts in these tables."""
    entries = (entry for table in tables for entry in table.entries)
    present = {entry.status if entry.best == entry.best else "undetermined" for entry in entries}
    meanings = {
        "suspect": "! marks a reading that is left out.",
        "undetermined": "? stands for a value that the data leave open.",
    }
    return [meaning for status, meaning in meanings.items() if status in present]


def imbalance_table(imbalances: Sequence[Imbalance]) -> TextTable:
    """The nodes whose streams are all read, with what the raw readings leave unbalanced there."""
    rows = [
        [
            row.name,
            *map(style([row.inflow, row.outflow]), (row.inflow, row.outflow)),
            _signed(row.imbalance, row.inflow),
            displayed(row.tolerance, _BRIEF + 1),
            "too large" if is_too_large(row) else "",
        ]
        for row in imbalances
        if not row.unmeasured
    ]
    headings = ["node", "in", "out", "imbalance", "tolerance", "note"]
    width = len(headings) if any(row[-1] for row in rows) else len(headings) - 1
    return TextTable("Imbalance of the raw readings", headings[:width], [row[:width] for row in rows])


def is_too_large(row: Imbalance) -> bool:
    """Whether the tolerances around a node cannot make up its imbalance."""
    return abs(float(row.imbalance)) > float(row.tolerance) + _ROUNDING * abs(float(row.inflow))


def unmeasured_sentence(imbalances: Sequence[Imbalance]) -> str:
    """Which nodes have no imbalance, and why; nothing if all have one."""
    nodes = list(dict.fromkeys(row.node for row in imbalances if row.unmeasured))
    if not nodes:
        return ""
    return f"No imbalance is given for {named(nodes).text}, because a flow or a stock there has no reading."


def legend(tables: Sequence[TextTable]) -> list[tuple[str, str]]:
    """Each status that occurs in these tables with its meaning, and what a detectable error is."""
    present = {entry.status for table in tables for entry in table.entries}
    present.update(heading for table in tables for heading in table.headings)
    return [(word, meaning) for word, meaning in _MEANINGS.items() if word in present]
