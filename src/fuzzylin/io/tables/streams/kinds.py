"""The column `kind`, which says whether a row is a flow, a stock or a change of stock."""

import difflib
import re
from collections.abc import Sequence

from fuzzylin.io.grids.grid import Grid, label, shown
from fuzzylin.io.tables.streams.headers import bare_word
from fuzzylin.system.plant import Stream, StreamKind

_STOCKS = """stock stocks inventory closingstock closinginventory endingstock endinginventory stocklevel
    inventorylevel tanklevel holdup bestand lager"""
_CHANGES = """stockchange stockchanges changeofstock changeinstock δstock dstock deltastock inventorychange
    changeininventory accumulation netadditiontostock lageränderung bestandsänderung"""
_FLOWS = """flow flows stream fluss flux import export input output inflow outflow in out feed product loss
    waste emission recycle"""
_KIND_OF_STOCK: dict[str, StreamKind] = {
    **dict.fromkeys(_STOCKS.split(), "stock"),
    **dict.fromkeys(_CHANGES.split(), "stock change"),
}
_HEADER = re.compile(r"(?:stream|flow|row|item)?(?:kind|type|category|class)|art|typ")
# These words may mean a stock, but also a flow into one.
_LIKE_STOCK = re.compile(r"stock|stor(?:age|e)|inventor|level|tank|silo|holding", re.IGNORECASE)


def kind_column(grid: Grid, candidates: Sequence[int], ends: tuple[int, int]) -> int | None:
    """The column of kinds. One that names no stock holds the user's own categories, which are notes."""
    for column in candidates:
        header = bare_word(grid.headers[column])
        if _HEADER.fullmatch(header):
            held = [row for row, cell in enumerate(grid.columns[column]) if _nearest_kind(cell)]
            # A paper mill calls its pulp "stock". So under a header such as "type", that word counts only in
            # a row with one end, as a true stock has.
            if any(header == "kind" or not all(label(grid.columns[at][row]) for at in ends) for row in held):
                return column
    return None


def kind_in(grid: Grid, row: int, column: int, could_be_stock: bool) -> StreamKind:
    """The kind of a row. An unknown word is an error if the row's ends are those of a stock."""
    cell = shown(grid.columns[column][row])
    word = "".join(filter(str.isalpha, cell.casefold()))
    if word in _KIND_OF_STOCK:
        return _KIND_OF_STOCK[word]
    nearest = _nearest_kind(cell)
    if nearest or (word and could_be_stock and word not in _FLOWS.split()):
        hint = f" Did you mean {nearest!r}?" if nearest else ""
        got = f"got {cell[:40]!r}.{hint}"
        raise grid.error(row, column, f"expected flow, stock, stock change or an empty cell, {got}")
    return "flow"


def unread_kind_doubts(grid: Grid, spare: Sequence[int], streams: Sequence[Stream]) -> list[str]:
    """A doubt if a row with one end was read as a flow, though a column calls it "storage" or the like."""
    for column in (at for at in spare if _HEADER.fullmatch(bare_word(grid.headers[at]))):
        for row, (word, stream) in enumerate(zip(map(shown, grid.columns[column]), streams, strict=True)):
            if stream.kind == "flow" and not (stream.start and stream.end) and _LIKE_STOCK.search(word):
                doubt = (
                    f"{word[:40]!r} is not a known kind, so this row is read as a flow. Write 'stock' if "
                    "it is what the node holds, or 'stock change' if it is how much that grows."
                )
                return [str(grid.error(row, column, doubt))]
    return []


def _nearest_kind(cell: object) -> StreamKind | None:
    """The kind of stock that a cell names, or nearly names."""
    word = bare_word(shown(cell))[:40]
    if not word or word in _KIND_OF_STOCK or word in _FLOWS.split():
        return _KIND_OF_STOCK.get(word)
    return next(
        (_KIND_OF_STOCK[near] for near in difflib.get_close_matches(word, _KIND_OF_STOCK, 1, 0.81)), None
    )
