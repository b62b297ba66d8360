"""The rows of a stream table: which of them are streams, and which stream each one is about."""

import reprlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.margins import summary_word
from fuzzylin.io.grids.grid import Grid, Unreadable, label, shown
from fuzzylin.io.tables.streams.kinds import kind_in
from fuzzylin.models.plants.spelling import similar_pairs, usual_spellings
from fuzzylin.system.plant import Stream

DASHES = ("-", "–", "—", "－")
_DITTOS = ('"', "''", "”", "„", "〃", '-"-', "ditto", "dito", "idem")
_WORDS_FOR_BLANK = ("outside", "(outside)", "n/a", "none", "(none)", "null", "nan")


class StreamColumns(NamedTuple):
    """The columns that say which stream a row is about."""

    ends: tuple[int, int]
    name: int | None
    kind: int | None
    tag: int | None


def body_of_streams(grid: Grid, ends: tuple[int, int]) -> tuple[Grid, list[str], dict[str, str]]:
    """The rows that are streams, each column's unit from a row under the header, and the rows left out.

    A row is left out only if it has no ends: a note, a total, or the row of units.
    """
    kept, units, left_out = [], [""] * len(grid.headers), {}
    for row, number in enumerate(grid.rows):
        if any(label(grid.columns[at][row]) not in ("", *DASHES) for at in ends):
            kept.append(row)
            continue
        cells = ["" if cell in DASHES else cell for cell in grid.row(row)]
        filled = list(filter(None, cells))
        if len(filled) == 1 and " " in filled[0]:
            left_out[f"row {number}"] = "a note"
        elif any(map(summary_word, filled)):
            left_out[f"row {number}"] = "a total"
        elif row == 0 and not cells[0] and not any(cell[0].isdigit() for cell in filled):
            units, left_out[f"row {number}"] = [cell.strip("()[]") for cell in cells], "units"
        else:
            kept.append(row)
    if not kept:
        raise InputError("expected a row per stream below the header, got none.")
    return only_rows(grid, kept).between(0, len(kept)), units, left_out


def only_rows(grid: Grid, rows: list[int]) -> Grid:
    """The grid of just these rows."""
    columns = [c[rows] if isinstance(c, np.ndarray) else [c[row] for row in rows] for c in grid.columns]
    return replace(grid, columns=columns, rows=[grid.rows[row] for row in rows])


def written_streams(grid: Grid, columns: StreamColumns) -> list[Stream]:
    """The stream of each row, as that row gives it. Its name is "" if the row has none."""
    count = len(grid.rows)
    starts, ends = ([_node(grid, row, at) for row in range(count)] for at in columns.ends)
    names, tags = (
        [""] * count if at is None else [*map(shown, grid.columns[at])] for at in (columns.name, columns.tag)
    )
    spelled, streams = usual_spellings(names), []
    nodes = usual_spellings([*starts, *ends])
    # A node called "outside" or "none" that both gives and takes must not get a balance, so it is blanked.
    # One that only gives or only takes is outside anyway, and keeps its name.
    blanks = {start.casefold() for start in starts}.intersection(map(str.casefold, ends), _WORDS_FOR_BLANK)
    nodes |= {node: "" for node in nodes if node.casefold() in blanks}
    for row in range(count):
        start, end = nodes[starts[row]], nodes[ends[row]]
        kind = "flow" if columns.kind is None else kind_in(grid, row, columns.kind, bool(start) and not end)
        stream = Stream(spelled[names[row]], start, end, kind, "" if tags[row] in DASHES else tags[row])
        streams.append(_checked_ends(stream, f"row {grid.rows[row]}"))
    return streams


def with_names(streams: Sequence[Stream], periods: Sequence[str]) -> list[Stream]:
    """A stream with no name is called after its ends. Parallel ones are numbered within each period."""
    given, seen, named = {stream.name for stream in streams}, Counter[tuple[str, str]](), []
    for stream, period in zip(streams, periods, strict=True):
        name, stem = stream.name, _default_name(stream)
        while not name or (not stream.name and name in given):
            seen[stem, period] += 1
            name = stem if seen[stem, period] == 1 else f"{stem}_{seen[stem, period]}"
        named.append(stream._replace(name=name))
    return named


def meter_names(streams: Sequence[Stream], periods: Sequence[str], places: Sequence[str]) -> list[str]:
    """What the readings of each row are called: after the stream, or for a second meter after its tag.

    Raises an error if the rows of one stream disagree about what it is, or if a row repeats another.
    """
    first_rows: dict[str, int] = {}
    rows_by_tag: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    names = []
    for row, (stream, period) in enumerate(zip(streams, periods, strict=True)):
        first, earlier = first_rows.setdefault(stream.name, row), rows_by_tag[stream.name, period]
        where, is_same = f"{places[row]} ({stream.name[:60]})", stream.course == streams[first].course
        if earlier and (not is_same or not stream.tag or stream.tag in earlier):
            when = f", for {period}" if period else ""
            raise InputError(
                f"{where}: this stream is already in {places[next(iter(earlier.values()))]}"
                f"{when}. Expected a different name for each. For a second meter "
                "on one stream, repeat its row with another tag, in a column tag."
            )
        if not is_same:
            raise InputError(
                f"{where}: expected {_described(streams[first])}, as in {places[first]}, got "
                f"{_described(stream)}. A stream has the same kind and the same ends in every period."
            )
        names.append(stream.tag if earlier else stream.name)
        earlier[stream.tag] = row
    _check_spelling(streams, periods, {name: places[row] for name, row in first_rows.items()})
    return names


def _node(grid: Grid, row: int, column: int) -> str:
    """The node in a cell, or "" for the outside. A cell that is merged with the one above has that one's."""
    cell = grid.columns[column][row]
    node = shown(cell)
    if isinstance(cell, Unreadable) or node.casefold() in _DITTOS:
        got = cell if isinstance(cell, Unreadable) else f"the ditto mark {node}"
        raise grid.error(row, column, f"expected the name of a node, got {got}.")
    return "" if node in DASHES else node


def _checked_ends(stream: Stream, place: str) -> Stream:
    """A flow has two different ends. A stock has one node, which may stand in either column or in both."""
    where, nodes = f"{place} ({stream.name[:60] or _default_name(stream)})", {stream.start, stream.end} - {""}
    if stream.kind == "flow":
        if stream.start == stream.end:
            got = f"{reprlib.repr(stream.start)} to itself" if stream.start else "outside to outside"
            raise InputError(f"{where}: expected two different ends, got a stream from {got}.")
        return stream
    if len(nodes) != 1:
        got = f"both {stream.start!r} and {stream.end!r}" if nodes else "no node"
        raise InputError(
            f"{where}: expected the one node that holds this {stream.kind}, got {got}. Write that node "
            "under 'from', and leave 'to' empty."
        )
    return stream._replace(start=nodes.pop(), end="")


def _default_name(stream: Stream) -> str:
    if stream.kind == "flow":
        return f"{stream.start or 'outside'}_to_{stream.end or 'outside'}"
    return "_".join(filter(None, [stream.start or stream.end, *stream.kind.split()]))


def _described(stream: Stream) -> str:
    if stream.kind == "flow":
        return f"a flow from {stream.start or 'outside'} to {stream.end or 'outside'}"
    return f"a {stream.kind} in {stream.start}"


def _check_spelling(streams: Sequence[Stream], periods: Sequence[str], places: dict[str, str]) -> None:
    """A name misspelt in one period would add a parallel stream, unmeasured in all the other periods."""
    periods_of, by_name = defaultdict[str, set[str]](set), {stream.name: stream for stream in streams}
    for stream, period in zip(streams, periods, strict=True):
        periods_of[stream.name].add(period)
    for name, other in similar_pairs(by_name if any(periods) else ()):
        if by_name[name].course == by_name[other].course and periods_of[name].isdisjoint(periods_of[other]):
            slip, meant = sorted((name, other), key=lambda own: len(periods_of[own]))
            raise InputError(
                f"{places[slip]}: the stream {slip!r} looks like a slip for {meant!r}, in {places[meant]}. "
                "Spell them alike, or rename one if they do differ."
            )
