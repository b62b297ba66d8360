"""The reconciled table of a plant, and the imbalance of its nodes, as lines of text."""

from collections.abc import Sequence

from fuzzylin.io.results.reconciliation import Reconciliation
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.system.plant import Plant
from fuzzylin.views.prose import advice
from fuzzylin.views.prose.markup import counted
from fuzzylin.views.prose.reconciliation import (
    by_period,
    entry_tables,
    imbalance_table,
    is_too_large,
    legend,
    period_marks,
    unmeasured_sentence,
)
from fuzzylin.views.terminal.layout import in_blocks, left_out, paragraphs, table, titled, wrapped
from fuzzylin.views.terminal.ranges_text import MOST_PERIODS, MOST_UNKNOWNS, printed_unknowns, unreached_lines

_MOST_NODES = 30


def plant_lines(X: FuzzySet, plant: Plant, levels: Sequence[Scalar] | None, everything: bool) -> list[str]:
    """The tables of a plant, with ranges at `levels` if those were asked for."""
    streams = plant.streams if everything else plant.streams[:MOST_UNKNOWNS]
    periods = plant.flow_periods if everything else plant.flow_periods[:MOST_PERIODS]
    has_periods = len(plant.flow_periods) > 1
    found = Reconciliation(X, levels, printed_unknowns(X, everything), detectable=everything)
    if found.solution.is_empty:
        return _imbalance_lines(found, everything)
    tables = entry_tables(found)
    if has_periods:
        parts = [in_blocks(by_period(one, plant, found.levels), 2) for one in tables]
        parts[0] += left_out(len(plant.flow_periods) - len(periods), "period") + [
            f"  {mark}" for mark in period_marks(tables)
        ]
    else:
        parts = [titled(one) for one in tables]
    parts[0] += left_out(len(plant.streams) - len(streams), "stream")
    parts[0] += unreached_lines([level for level in found.levels if found.solution.cut(level).is_empty])
    if has_periods and everything:
        parts += map(titled, tables)
    if everything or not has_periods:
        parts.append(table(legend(tables)))
    free = [entry.place.name for entry in found.amounts if entry.status == "undetermined"]
    return paragraphs(
        [*parts, wrapped(advice.undetermined_sentence(X.system, free)), _imbalance_lines(found, everything)]
    )


def _imbalance_lines(found: Reconciliation, everything: bool) -> list[str]:
    """The nodes in their own order. Of many nodes or periods, only those whose imbalance is too large."""
    read = shown = [row for row in found.imbalances if not row.unmeasured]
    has_periods = len({row.node for row in read}) < len(read)
    if not everything and (has_periods or len(read) > _MOST_NODES):
        shown = [row for row in read if is_too_large(row)][:_MOST_NODES]
    if shown:
        lines = titled(imbalance_table(shown)) + left_out(len(read) - len(shown), "balance")
    else:
        lines = (
            [f"The raw readings meet {counted(len(read), 'balance')} within their tolerances."]
            if read
            else []
        )
    return lines + wrapped(unmeasured_sentence(found.imbalances))
