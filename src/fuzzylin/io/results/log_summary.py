"""The summary of a log, as plain values: how often its readings conflict, and which meters are to blame."""

from collections import Counter
from typing import NamedTuple, TypedDict

import numpy as np

from fuzzylin.io.formats.json_system import FORMAT
from fuzzylin.models.plants.meters import meters_of
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.diagnosis.summary import lowest_level
from fuzzylin.solution.sweep.drift import History
from fuzzylin.solution.sweep.logs import Sets
from fuzzylin.solution.sweep.readings import LogSweep, notes_of, time_labels, time_order
from fuzzylin.solution.sweep.sweep import Sweep

MOST_SUSPECTS = 3
"""The most meters that are blamed together for one row."""
NO_SUSPECTS: Sets = ((),)
"""The suspects of a row whose readings agree: one set of meters to leave out, which is empty."""

_PERIODS = 240  # as many as a picture of a log can show side by side


class SuspectCount(TypedDict):
    """A meter is a suspect in so many `rows`, and `surely` in those that have no other set of suspects.

    `first` is the time of the earliest, or its number if the log has no times.
    """

    name: str
    rows: int
    surely: int
    first: str | int


class MeterBias(TypedDict):
    """A meter reads too high by `bias`, in its own unit and in `percent` of the true value.

    For a stock, it is all that the stock has gained beyond what the flows explain.
    """

    name: str
    tag: str
    bias: float
    percent: float | None
    is_stock: bool


DriftRecord = TypedDict(
    "DriftRecord", {"course": str, "from": str | int, "until": str | int, "meters": list[MeterBias]}
)
"""Any one of the `meters` would explain the readings. See `Drift` for the courses."""


class LogSummary(TypedDict):
    """`rows` were solved. With periods, they were made from the larger number of `rows_read`.

    `gaps` counts, by meter, the rows without its reading. The `unread` rows have no reading at all.
    """

    format: int
    rows: int
    rows_read: int
    unread: int
    meters: list[str]
    not_logged: list[str]
    gaps: dict[str, int]
    conflicts: int
    median_height: float | None
    suspects: list[SuspectCount]
    drifts: list[DriftRecord]


class Agreement(NamedTuple):
    """A log by periods, in time order. Period k holds the rows from edges[k] up to edges[k + 1].

    Each has a count of rows with `conflicts`, and a `mean`, `least` and `greatest` height, which are NaN if
    it has no reading.
    """

    edges: Array
    conflicts: Array
    mean: Array
    least: Array
    greatest: Array


def suspects_of(sweep: Sweep) -> list[Sets]:
    """The suspects of each row, as every view of a sweep shows them."""
    return sweep.suspects(lowest_level(sweep.system), most=MOST_SUSPECTS)


def log_summary(sweep: LogSweep, history: History | None) -> LogSummary:
    """What `solve --readings --json` prints."""
    heights, gaps = sweep.heights.astype(float), np.isnan(sweep.readings).sum(axis=0).tolist()
    heights = heights[~np.isnan(heights)]
    return {
        "format": FORMAT,
        "rows": len(sweep),
        "rows_read": notes_of(sweep).rows_read,
        "unread": len(sweep) - len(heights),
        "meters": list(sweep.meters),
        "not_logged": list(sweep.not_logged),
        "gaps": {meter: count for meter, count in zip(sweep.meters, gaps, strict=True) if count},
        "conflicts": len(sweep) - suspects_of(sweep).count(NO_SUSPECTS),
        "median_height": float(np.median(heights)) if heights.size else None,
        "suspects": suspect_counts(sweep),
        "drifts": drift_records(sweep, history),
    }


def suspect_counts(sweep: Sweep) -> list[SuspectCount]:
    """Every meter that is ever a suspect, with the most frequent first."""
    by_row, order = suspects_of(sweep), time_order(sweep).tolist()
    suspects = [by_row[index] for index in order]
    counts, alone, firsts = Counter[str](), Counter[str](), dict[str, int]()
    for sets, count in Counter(suspects).items():  # A Counter keeps the order in which they first occur.
        for name in dict.fromkeys(name for names in sets for name in names):
            counts[name] += count
            if len(sets) == 1:
                alone[name] += count
            if name not in firsts:
                firsts[name] = order[suspects.index(sets)]
    times = time_labels(sweep, firsts.values())
    return [
        {
            "name": name,
            "rows": count,
            "surely": alone[name],
            "first": times.get(firsts[name], firsts[name] + 1),
        }
        for name, count in counts.most_common()
    ]


def tags_of(sweep: Sweep) -> dict[str, str]:
    """The tag of each meter that has one beside its name."""
    return {own.name: own.tag for own in meters_of(sweep.system).values() if own.tag not in ("", own.name)}


def drift_records(sweep: Sweep, history: History | None) -> list[DriftRecord]:
    """The drifts of a history, with the names of their meters and the log's own time stamps."""
    if history is None:
        return []
    times = time_labels(sweep, (index for drift in history.drifts for index in (drift.first, drift.last)))
    records, tags = list[DriftRecord](), tags_of(sweep)
    for drift in history.drifts:
        start, end = (times.get(index, index + 1) for index in (drift.first, drift.last))
        meters: list[MeterBias] = []
        for row, (bias, true) in drift.biases.items():
            name, is_stock = sweep.system.equations[row], row in history.stocks
            percent = 100 * bias / true if true > 0 and not is_stock else None
            meters.append(
                {
                    "name": name,
                    "tag": tags.get(name, ""),
                    "bias": bias,
                    "percent": percent,
                    "is_stock": is_stock,
                }
            )
        records.append({"course": drift.course, "from": start, "until": end, "meters": meters})
    return records


def agreement_by_period(sweep: Sweep) -> Agreement:
    """The heights and the conflicts of a sweep that is not empty, in few enough periods to draw."""
    order = time_order(sweep)
    edges = np.unique(np.linspace(0, len(sweep), _PERIODS + 1).astype(int))
    heights, starts = sweep.heights.astype(float)[order], edges[:-1]
    is_conflict = np.array([sets != NO_SUSPECTS for sets in suspects_of(sweep)], dtype=int)[order]
    solved = np.add.reduceat(1 * ~np.isnan(heights), starts)
    mean = np.add.reduceat(np.nan_to_num(heights), starts) / np.where(solved, solved, np.nan)
    least, greatest = (extreme.reduceat(heights, starts) for extreme in (np.fmin, np.fmax))
    return Agreement(edges, np.add.reduceat(is_conflict, starts), mean, least, greatest)
