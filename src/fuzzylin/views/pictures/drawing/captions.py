"""The sentences above a picture, and the levels that it shows by default."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from fuzzylin.numbers.scalars import Scalar, in_kind
from fuzzylin.views.pictures.drawing.ink import level_label
from fuzzylin.views.prose.findings import held_sentence
from fuzzylin.views.prose.vocabulary import vocabulary_of
from fuzzylin.views.scene.scene import Columns, Scene


def round_levels(height: Scalar) -> list[Scalar]:
    """About four round levels from 0, and the height."""
    if height == 0:
        return [height]
    top = float(height)
    steps = np.arange(4) / 4 if top > 0.6 else MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]).tick_values(0, top)
    below = [float(f"{step:.3g}") for step in steps if 0 <= step < top * (1 - 1e-6)]
    return [*in_kind(below, not isinstance(height, float)).tolist(), height]


def spaced_levels(scene: Scene, count: int, columns: Columns) -> list[Scalar]:
    """Up to `count` steps from 0 to the height; fewer where each takes many linear programs."""
    panels = len(columns) * (len(columns) - 1) // 2
    if len(scene.names) > 30:
        count = 5
    elif len(scene.names) > 4 or panels > 3:
        count = min(count, 20 if panels < 4 else 10)
    elif scene.solution.shape[0] > 10_000 or not scene.solution.is_convex:
        count = min(count, 40 if panels < 2 else 10)
    return scene.levels(np.arange(count + 1) / count)


def unknowns(scene: Scene) -> str:
    """The user's word for the unknowns, such as "streams"."""
    return f"{vocabulary_of(scene.solution.system).unknown}s"


def projection_sentence(scene: Scene, columns: Columns, per_panel: int = 2) -> str:
    """A sentence that says which projection the picture shows; nothing if it shows the set itself."""
    total = len(scene.names)
    if len(columns) < total:
        projected = f"Projected onto {len(columns)} of the {total:,} {unknowns(scene)}."
    else:
        projected = f"Projections onto each pair of {unknowns(scene)}." if total > per_panel else ""
    return f"{held_sentence(scene.held)} {projected}".strip()


def out_of_view_sentence(scene: Scene, levels: Sequence[Scalar], columns: Columns) -> str:
    """What lies outside the frame, and which of the levels have nothing to show."""
    ends = scene.ranges(levels, columns)
    is_open, is_empty = [np.isinf(own).any() for own in ends], [np.isnan(own).all() for own in ends]
    sentences = []
    if any(is_open):
        only_support = len(levels) > 1 and all(
            level == 0 for level, runs in zip(levels, is_open, strict=True) if runs
        )
        sentences.append(
            f"{'The support' if only_support else 'The set'} is unbounded: it runs off the frame."
        )
    if scene.height is not None and scene.solution.is_empty:
        sentences.append("No solution: the set is empty.")
    elif any(is_empty):
        missing = ", ".join(level_label(level) for level, gone in zip(levels, is_empty, strict=True) if gone)
        sentences.append(f"The cut is empty at α = {missing}.")
    return " ".join(sentences)
