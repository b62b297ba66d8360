"""What the report's slider shows at each of its positions, worked out in advance.

The page does no mathematics: for each position it gets the ranges as text, and the cut as a path in a
100 × 100 picture. So it is as right as the library, whatever the sides and the units.
"""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np

from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Array, Scalar, in_kind
from fuzzylin.syntax.output.display import displayed, printable
from fuzzylin.system.model import System
from fuzzylin.views.prose.findings import held_sentence, level_mark
from fuzzylin.views.prose.rounding import digits_for, style
from fuzzylin.views.scene.curves import MembershipCurve, marginal_curves
from fuzzylin.views.scene.scene import Columns, Scene
from fuzzylin.views.scene.shapes import into_window

_FEW_STEPS = 10
_LOWEST_POWER = 9  # the slider ends no lower than at level 1e-9
_NESTED_CUTS = 5  # those that are always drawn
_ALL_PAIRS = 4  # With more unknowns, a projection takes linear programs, so only one pair is shown.


def step_count(system: System) -> int:
    """The steps of the slider: fewer where each cut or projection is costly. A plant needs no projection."""
    equations, unknowns = system.shape
    if plant_of(system) and unknowns <= 1000:
        return 100 if unknowns <= 12 else 20
    if unknowns <= 8 and equations <= 10_000:
        return 100
    return 20 if unknowns <= 40 else 10 if unknowns <= 100 else 4


def top_level(height: Scalar) -> Fraction:
    """Where the slider ends: at the first round level from the height up, so that its steps are fine.

    >>> top_level(0.83), top_level(0.5), top_level(0.013), top_level(0)
    (Fraction(1, 1), Fraction(1, 2), Fraction(1, 50), Fraction(1, 1))
    """
    rounds = (Fraction(digit, 10**power) for power in range(_LOWEST_POWER, -1, -1) for digit in (1, 2, 5))
    return next(level for level in rounds if level >= height) if height else Fraction(1)


def slider_data(scene: Scene, columns: Columns, is_thin: bool = False) -> dict[str, object]:
    """Positions up to the height, and the height itself last. Higher positions have empty cuts.

    `is_thin` says that the cuts are too thin for floats, and are computed in fractions. That is slow, so they
    get few positions. They get no picture in a plane either, where each would look like a line.
    """
    solution, steps = scene.solution, step_count(scene.solution.system)
    is_convex = solution.is_convex
    steps = steps if is_convex and not is_thin else min(steps, _FEW_STEPS)
    is_costly = is_thin or steps <= 4 or (not is_convex and len(scene.names) > 2)
    assert scene.best is not None and solution.best is not None
    top = top_level(solution.height)
    grid = in_kind([top * Fraction(step, steps) for step in range(steps + 1)], solution.exact).tolist()
    reached = [level for level in grid if not solution.cut(level).is_empty]
    levels = [*reached, solution.height]
    ranges = solution.ranges(levels, variables=columns)
    curves = _joined(levels, ranges) if is_costly else marginal_curves(scene, columns)
    unknowns = []
    for place, (column, curve) in enumerate(zip(columns, curves, strict=True)):
        values = ranges[:, place].ravel().tolist()
        # The widest range sets the digits, so that they stay the same as the slider moves.
        ends = list(
            map(style(values[:2] if np.isfinite(np.array(values[:2], float)).all() else values), values)
        )
        limits = np.array([curve.limits(scene.best[column], scene.unit(column), scene.has_bell)])
        spans = 100 * into_window(ranges[:, place].astype(float), limits).clip(-0.1, 1.1)
        unknowns.append(
            {
                "name": printable(scene.names[column]),
                "ends": [
                    [_with_infinity_sign(low), _with_infinity_sign(high)]
                    for low, high in zip(ends[::2], ends[1::2], strict=True)
                ],
                "spans": spans.round(2).tolist(),
                "curve": curve_path(curve, limits[0].tolist(), float(top)),
                "ticks": ticks(limits[0], 4),
            }
        )
    shown = columns if len(scene.names) <= _ALL_PAIRS else columns[:2]
    # A union would need a projection of each piece, and the plane of two streams tells an engineer little.
    if (is_costly and not is_convex) or is_thin or plant_of(solution.system):
        shown = ()
    if particular := scene.particular(shown):
        scene, shown = particular, tuple(range(min(len(particular.names), 2)))
    return {
        "steps": steps,
        "top": float(top),
        "step": float(top / steps),
        "nested": sorted({len(reached) * at // _NESTED_CUTS for at in range(_NESTED_CUTS)}),
        "hasBells": bool(solution.system.b.is_gaussian.any()),
        "isJoined": is_costly,
        "reached": len(reached),
        "height": float(solution.height),
        "heightText": level_mark(solution.height).text,
        "unknowns": unknowns,
        "planes": [_plane(scene, pair, levels) for pair in combinations(shown, 2)],
    }


def _joined(levels: list[Scalar], ranges: Array) -> list[MembershipCurve]:
    """Lines through the ranges that are known anyway, where the true curves would cost too much."""
    return [
        MembershipCurve(np.array(levels, dtype=float), *own.T)
        for own in ranges.astype(float).transpose(1, 0, 2)
    ]


def _plane(scene: Scene, pair: Columns, levels: list[Scalar]) -> dict[str, object]:
    assert scene.best is not None
    window = scene.window([levels[0], levels[-1]], pair)
    return {
        "names": [printable(scene.names[column]) for column in pair],
        "ticks": [ticks(limits, 5) for limits in window],
        "cuts": ["".join(map(_path, scene.rings(level, pair, window))) for level in levels],
        "best": _path(into_window(scene.best[None, list(pair)], window)),
        "held": held_sentence(scene.held),
        "isProjected": len(scene.names) > 2,
        "isOpen": scene.runs_off(levels[:1], pair),
    }


def curve_path(curve: MembershipCurve, limits: list[float], top: float = 1) -> str:
    """A membership curve as an SVG path, in a picture that ends at the level `top`."""
    return _path(into_window(curve.path(limits), np.array([limits, [0, top]])), is_closed=False)


def _path(points: Array, is_closed: bool = True) -> str:
    """SVG's y runs downward. A closed path of one point shows as a dot, by its round cap."""
    steps = (f"{100 * x:.2f} {100 - 100 * y:.2f}" for x, y in points.tolist())
    return "M" + "L".join(steps) + ("Z" if is_closed else "")


def ticks(limits: Array, most: int) -> list[tuple[float, str]]:
    """Round values on an axis: how far along it each lies, in percent, and its label."""
    low, high = limits
    digits = digits_for([float(low), float(high)])
    is_short = digits <= 6 and 1e-2 < max(abs(low), abs(high)) < 1e5
    values = _round_values(float(low), float(high), most if is_short else 3 if digits <= 6 else 2)
    labels = (displayed(0 if abs(value) < 1e-9 * (high - low) else value, digits) for value in values)
    return [
        (round(100 * float((value - low) / (high - low)), 2), label.replace("-", "−"))
        for value, label in zip(values, labels, strict=True)
    ]


def _round_values(low: float, high: float, gaps: int) -> list[float]:
    """At least two, with about this many gaps. Matplotlib's locator would cost a second to load."""
    power = 10.0 ** math.floor(math.log10((high - low) / gaps))
    values: list[float] = []
    for step in (power * size for size in (10, 5, 2.5, 2, 1, 0.5)):
        multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
        if len(values) > 1 and step * gaps < high - low:
            break
        values = [multiple * step for multiple in multiples]
    return values


def _with_infinity_sign(text: str) -> str:
    return text.replace("inf", "∞")
