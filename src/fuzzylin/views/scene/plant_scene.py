"""What the pictures of a plant show: which solution, which component and which period."""

import reprlib
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.models.plants.meters import meters_of, plant_of
from fuzzylin.solution.diagnosis.summary import diagnosis
from fuzzylin.solution.protocol import FuzzySet, solved_alike
from fuzzylin.system.plant import Meter, Plant
from fuzzylin.views.prose.findings import named

_MOST_LISTED = 8


class PlantScene(NamedTuple):
    """A plant, and the `solution` whose values are drawn.

    `asked` is the solution with every reading. If those conflict, `solution` leaves out the first set of
    suspects, and the `notes` say so. `meters` maps the rows of `asked` to their meters, and `suspects` holds
    the names of the meters to mark.
    """

    plant: Plant
    asked: FuzzySet
    solution: FuzzySet
    meters: dict[int, Meter]
    suspects: frozenset[str]
    notes: list[str]


def plant_scene(X: FuzzySet) -> PlantScene:
    """The scene for the solution of a stream table."""
    plant, shown, suspects, notes = plant_of(X.system), X, list[str](), []
    assert plant is not None
    if X.is_relaxed and not X.is_empty:
        suspects = list(X.outliers)
        if suspects:
            notes.append(f"Outliers: {named(suspects).text}.")
    elif (found := diagnosis(X)) and found.sets:
        first = found.sets[0].equations
        suspects = list(dict.fromkeys(name for own in found.sets for name in own.equations))
        shown = solved_alike(X.strict, X.system.without(first))
        note = f"The readings conflict. These values leave out the reading of {named(first).text}."
        if len(found.sets) > 1:
            note += f" Others could explain it too: {named(suspects[len(first) :]).text}."
        notes.append(note)
    elif X.is_empty:
        suspects = list(conflict.equations) if (conflict := X.conflict()) else []
        notes.append(
            "No values fit the readings, so the readings are shown, with one conflict among them marked."
        )
    return PlantScene(plant, X, shown, meters_of(X.system), frozenset(suspects), notes)


def checked_component(plant: Plant, component: object) -> str:
    """The name of the component to draw, or "" for the streams as a whole."""
    if component is None:
        return ""
    if not plant.components:
        raise InputError(
            "component: expected none, because the table has no assays. An assay needs a column such as "
            "'Cu %', and a tolerance."
        )
    return _one_of([own.name for own in plant.components], component, "component")


def checked_period(plant: Plant, period: object) -> str:
    """The period to draw: by default the last, and "" if the table has no periods."""
    if period is None:
        return plant.flow_periods[-1]
    if not plant.periods:
        raise InputError("period: expected none, because the table has no periods.")
    if plant.opens_with_stocks and str(period) == plant.opening:
        raise InputError(
            f"period: {plant.opening} holds only the opening stocks, and has no flows. Expected a later one, "
            f"such as {plant.flow_periods[0]}."
        )
    return _one_of(list(plant.flow_periods), period, "period")


def _one_of(names: list[str], given: object, what: str) -> str:
    text = str(given).strip()
    found = [text] if text in names else [name for name in names if name.casefold() == text.casefold()]
    if len(found) != 1:
        listed = names if len(names) <= _MOST_LISTED else [*names[:3], "…", names[-1]]
        raise InputError(f"{what}: expected one of {', '.join(listed)}, got {reprlib.repr(given)}.")
    return found[0]
