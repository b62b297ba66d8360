"""The one place where equation text is checked for signs of a slip."""

from collections.abc import Container, Sequence

from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.typos.similar_names import similar_names
from fuzzylin.syntax.typos.slips import doubts_as_written, doubts_in
from fuzzylin.syntax.words.notations import Respelling
from fuzzylin.syntax.words.tokens import written_name
from fuzzylin.syntax.words.units import spelling
from fuzzylin.syntax.words.usage import Usage


class Proofreader:
    """Follows the reading of `text`, which may add to a system with `known` unknowns.

    The reader tells it, in `first_lines`, where each new unknown first appears, and in `declared` which
    unknowns are named under @variables or @bounds. A declared name is never taken for a slip.
    """

    def __init__(self, text: str, known: Container[str]) -> None:
        self.first_lines: dict[str, int | None] = {}
        self.declared: set[str] = set()
        self._known, self._usage = known, Usage(text, known)
        self._respelling = Respelling(self._usage)
        self._doubts: dict[str, int | None] = {}

    def respelled(self, written: str, number: int) -> str:
        """The line in the grammar's notation. Its doubts are noted; one that recurs keeps its first line."""
        text = self._respelling(written, number)
        for doubt in (*doubts_as_written(written), *doubts_in(text, self._usage)):
            self._doubts.setdefault(doubt, number)
        return text

    def remarks(self, unknowns: Sequence[str], uses: Sequence[int]) -> Remarks:
        """The dropped units and all the doubts. `uses` counts the equations that hold each unknown."""
        is_added = unknowns[0] in self._known  # whether the text adds to an existing system
        new = {name for name in self.first_lines if name not in self.declared}
        counts = zip(unknowns, uses, strict=True)
        lone = {name: is_added for name, count in counts if name in new and (count < 2 or is_added)}
        for name, other in similar_names(unknowns, lone):
            if name in new:
                self._doubts[_two_names(written_name(name), written_name(other))] = self.first_lines[name]
        return self.remarks_on_numbers()

    def remarks_on_numbers(self) -> Remarks:
        """The dropped units and the doubts so far. Unlike `remarks`, this does not compare any names."""
        units = self._respelling.units
        if len({*map(spelling, units)}) > 1:
            listed = ", ".join(list(units)[:8])
            doubt = (
                f"the units {listed} are dropped, and not converted. Delete them if the numbers fit together."
            )
            self._doubts[doubt] = list(units.values())[1]
        in_order = sorted(self._doubts.items(), key=lambda item: item[1] or 0)
        doubts = tuple(f"line {number}: {doubt}" for doubt, number in in_order)
        return Remarks(dict.fromkeys(units, "a unit"), doubts)


def _two_names(name: str, other: str) -> str:
    return (
        f"{name} and {other} are read as two unknowns. If they are one, spell them alike. "
        f"If not, add the line '@variables {name}'."
    )
