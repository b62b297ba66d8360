"""The times that a picture of a differential equation covers, and what it must say about the solution."""

import reprlib
from collections.abc import Sequence

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.extensions.ode.trajectories import Trajectories, problem_behind, rates_of
from fuzzylin.numbers.scalars import Array, Scalar, number_array
from fuzzylin.views.pictures.drawing import ink
from fuzzylin.views.prose.findings import named
from fuzzylin.views.scene.scene import framed

MOST_CONDITIONS = 200
"""The most conditions that a picture marks."""

_SAMPLES = 241
_SAMPLES_PER_PERIOD = 40
_MOST_TIMES = 10_000


def checked_moments(solution: Trajectories, times: object) -> Array:
    """The different times asked for, in rising order. By default they are the ends of a span that suits."""
    asked = number_array(_usual_span(solution) if times is None else times, "times").astype(float)
    moments = np.unique(asked)
    if asked.ndim != 1 or not 2 <= len(moments) <= _MOST_TIMES or not np.isfinite(moments).all():
        raise InputError(
            f"times: expected (start, stop), or up to {_MOST_TIMES:,} different finite times, "
            f"got {reprlib.repr(times)}."
        )
    return moments


def _usual_span(solution: Trajectories) -> list[float]:
    """From the first condition to the last. If they are all at one time, one period or a few decay times."""
    given, rates = [float(t) for t in problem_behind(solution).times] or [0.0], rates_of(solution)
    slowest, growth = abs(rates[rates != 0]).min(initial=np.inf), rates.real.max()
    # A growing mode shortens the span, or it would swamp the picture.
    length = min(2 * np.pi / slowest or 1.0, 2 / growth if growth > 0 else np.inf)
    return [given[0], given[-1] if len(given) > 1 else given[0] + float(f"{length:.2g}")]


def smooth_times(solution: Trajectories, start: float, stop: float) -> Array:
    """Enough even steps for the fastest wave, and the times of the conditions between."""
    periods = abs(rates_of(solution).imag).max() * (stop - start) / (2 * np.pi)
    count = int(np.clip(_SAMPLES_PER_PERIOD * periods, _SAMPLES, 8 * _SAMPLES))
    within = [float(t) for t in problem_behind(solution).times if start < t < stop]
    return np.union1d(np.linspace(start, stop, count), within[:MOST_CONDITIONS])


def notes(solution: Trajectories, ends: Array, levels: Sequence[Scalar] | None) -> list[str]:
    """Why something is missing from the picture, whose ranges are `ends`."""
    conflict = solution.conflict() if solution.is_empty else None
    if conflict:
        return [f"No solution: no function meets {named(conflict.equations).text}."]
    missing = ", ".join(ink.level_label(level) for level in levels or () if level > solution.height)
    return [
        "The set is unbounded: it runs off the frame." if np.isinf(ends).any() else "",
        f"The cut is empty at α = {missing}." if missing else "",
    ]


def limits_around(values: Array, ends: Array) -> list[float]:
    """The limits of an axis that shows these values, with room on each side where `ends` are open."""
    seen = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    is_open = [bool(np.isinf(ends[..., side]).any()) for side in (0, 1)]
    return framed(seen.min(), seen.max(), abs(seen).max() or 1.0, is_open)


def is_only_best(ends: Array) -> bool:
    """Whether the top cut of these ranges has no width, so that the best solution already shows it."""
    if len(ends) < 2 or np.isinf(ends[-1]).any():
        return False
    below, top = np.diff(ends[-2:])[..., 0].reshape(2, -1).max(axis=1)
    return bool(top <= 1e-6 * below)
