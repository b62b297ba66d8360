"""The page for a log: when the readings agree, which meter drifts, from when, and by how much."""

import reprlib
from collections import Counter

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.results.log_summary import (
    NO_SUSPECTS,
    LogSummary,
    agreement_by_period,
    log_summary,
    suspects_of,
    tags_of,
)
from fuzzylin.solution.sweep.drift import MOST_EQUATIONS, History, history_of
from fuzzylin.solution.sweep.readings import LogSweep, notes_of, time_labels, time_order
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose.logs import agreement_sentences, verdict_sentence
from fuzzylin.views.prose.markup import shortened
from fuzzylin.views.prose.reconciliation import TextTable
from fuzzylin.views.report.log import charts
from fuzzylin.views.report.rendering import rendered

_MOST_SPELLS = 12
_MOST_ROWS = 200  # A table lists at most this many meters.
_LULL = 0.01  # Conflicts are in one spell if less than this share of the log lies between them.
_LONGEST_TICK = 25
_DIGITS = 4


def log_page(sweep: LogSweep, title: str | None = None) -> str:
    """One self-contained HTML page. It has no script, and its size does not grow with the log's."""
    if title is not None and not isinstance(title, str):
        raise InputError(f"title: expected text, got {reprlib.repr(title)}.")
    history = history_of(sweep)
    summary, spells = log_summary(sweep, history), _spells(sweep)
    drifts = [
        ([meter["name"] for meter in record["meters"]], charts.bias_chart(history, number))
        for number, record in enumerate(summary["drifts"])
        if history
    ]
    faulty = [row for drift in history.drifts for row in drift.biases] if history else []
    return rendered(
        "log/page.html",
        title=title or "A log of readings",
        verdict=verdict_sentence(summary),
        tone="bad" if summary["conflicts"] or drifts else "" if summary["median_height"] is None else "good",
        facts=agreement_sentences(summary),
        warnings=notes_of(sweep).warnings,
        has_conflicts=bool(summary["conflicts"]),
        heights=charts.height_chart(agreement_by_period(sweep)),
        spells=spells,
        drifts=drifts,
        misfits=charts.misfit_chart(history, faulty) if history else None,
        faulty=[sweep.system.equations[row] for row in faulty],
        most_equations=MOST_EQUATIONS,
        meters=_meters(sweep, summary, history),
        most_rows=_MOST_ROWS,
        times=_time_ticks(sweep),
        size=(charts.WIDTH, charts.HEIGHT),
    )


def _labels(sweep: LogSweep, indices: list[int]) -> list[str]:
    times = time_labels(sweep, indices)
    return [times.get(index, f"row {index + 1:,}") for index in indices]


def _time_ticks(sweep: LogSweep) -> list[str]:
    """The times of five rows that are evenly spread, or of the first and the last row of a short log."""
    places = np.linspace(0, len(sweep) - 1, 5 if len(sweep) >= 20 else min(len(sweep), 2)).round().astype(int)
    return [shortened(text, _LONGEST_TICK) for text in _labels(sweep, time_order(sweep)[places].tolist())]


def _spells(sweep: LogSweep) -> TextTable:
    """The stretches of time in which the readings conflict. If there are many, those with the most rows."""
    order, suspects = time_order(sweep), suspects_of(sweep)
    places = np.flatnonzero(np.array([sets != NO_SUSPECTS for sets in suspects])[order])
    spells = (
        np.split(places, np.flatnonzero(np.diff(places) > 1 + _LULL * len(sweep)) + 1) if places.size else []
    )
    shown = sorted(sorted(spells, key=len, reverse=True)[:_MOST_SPELLS], key=lambda spell: spell[0])
    ends, rows = _labels(sweep, [int(order[spell[end]]) for spell in shown for end in (0, -1)]), []
    for spell, start, end in zip(shown, ends[::2], ends[1::2], strict=True):
        counts = Counter[str]()
        for sets, count in Counter(suspects[index] for index in order[spell].tolist()).items():
            counts.update({name: count for names in sets for name in names})
        most = max(counts.values(), default=0)
        leaders = " or ".join([name for name, count in counts.items() if count == most][:4])
        rows.append([start, end, f"{len(spell):,} of {spell[-1] - spell[0] + 1:,}", leaders or "none found"])
    title = (
        "Spells of conflict"
        if len(shown) == len(spells)
        else f"The {len(shown)} longest of {len(spells):,} spells of conflict"
    )
    return TextTable(title, ["from", "until", "rows in conflict", "suspected most"], rows)


def _meters(sweep: LogSweep, summary: LogSummary, history: History | None) -> TextTable:
    """Every meter of the log and every suspect, with those that are suspected most often first."""
    suspects, rows = {own["name"]: own for own in summary["suspects"]}, []
    tags = tags_of(sweep)
    columns = {name: column for column, name in enumerate(sweep.meters)}
    for name in dict.fromkeys([*suspects, *sweep.meters]):
        mean, gaps = "not in the log", summary["gaps"].get(name, 0)
        if name in columns:
            is_read = gaps < len(sweep)
            mean = (
                displayed(float(np.nanmean(sweep.readings[:, columns[name]])), _DIGITS) if is_read else "none"
            )
        is_unchecked = history and np.isnan(history.misfits[:, sweep.system.equations.index(name)]).all()
        own = suspects.get(name)
        counts = [f"{own['rows']:,}", f"{own['surely']:,}", str(own["first"])] if own else ["0", "0", ""]
        checked = ["no" if is_unchecked else "yes"] if history else []
        rows.append(
            [f"{name} ({tags[name]})" if name in tags else name, mean, f"{gaps:,}", *checked, *counts]
        )
    checked = ["checked"] if history else []
    headings = ["meter", "mean reading", "gaps", *checked, "suspect in", "with no alternative", "first"]
    return TextTable("Meters", headings, rows)
