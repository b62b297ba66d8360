"""Which stream each measurement of a system reads, whether it came from the table or from added text."""

import numpy as np

from fuzzylin.numbers.scalars import Scalar
from fuzzylin.system.matrix import Stored, entries_of
from fuzzylin.system.model import System, parts_of
from fuzzylin.system.plant import Meter, Plant, PlantUnknown, qualified


def plant_of(system: System) -> Plant | None:
    """The plant of a system that was made from a stream table."""
    return parts_of(system).origin.plant


def meters_of(system: System) -> dict[int, Meter]:
    """The equations that are meters, by row.

    Beside the readings of the table, any measurement of one unknown or of one assay counts, such as a second
    meter `FT-111: tails = 418 ± 10`. In a system with no plant, each unknown is taken for a stream.
    """
    plant, parts = plant_of(system) or Plant(()), parts_of(system)
    listed = {meter.name: meter for meter in plant.meters}
    unknowns = {unknown.name: unknown for unknown in plant.unknowns}
    scales = {component.name: component.scale for component in plant.components}
    denominators = _lone_denominators(system)
    meters = {}
    for row, (variable, factor) in sorted(_lone_terms(system, parts.matrix).items()):
        name, is_ratio = system.equations[row], row in denominators
        _, stream, component, period = unknowns.get(variable, PlantUnknown(variable, variable, "", ""))
        from_table = listed.get(name)
        if from_table and from_table.unknown == variable and is_ratio == (from_table.kind != "amount"):
            meters[row] = from_table
        elif not system.b.is_measurement[row]:
            continue
        elif not is_ratio and factor == 1:
            meters[row] = Meter(name, stream, "amount", component, period)
        elif factor == scales.get(component) and denominators.get(row) == (qualified(stream, "", period), 1):
            meters[row] = Meter(name, stream, "assay", component, period)
    return meters


def _lone_denominators(system: System) -> dict[int, tuple[str, Scalar] | None]:
    """For each row that is a ratio, the one term of its denominator.

    It is None if there are several terms, or if the ratio holds a constant. Such a ratio is no assay.
    """
    ratios = parts_of(system).ratios
    if ratios is None:
        return {}
    lone = _lone_terms(system, ratios.denominators)
    has_constant = (ratios.numerator_constants != 0) | (ratios.denominator_constants != 0)
    return {row: None if has_constant[at] else lone.get(at) for at, row in enumerate(ratios.rows.tolist())}


def _lone_terms(system: System, matrix: Stored) -> dict[int, tuple[str, Scalar]]:
    """The rows of a matrix that hold one unknown only, each with that unknown and its coefficient."""
    entries = entries_of(matrix)
    is_lone = np.bincount(entries.rows, minlength=matrix.shape[0])[entries.rows] == 1
    rows, columns, values = (
        part[is_lone].tolist() for part in (entries.rows, entries.columns, entries.values)
    )
    return {row: (system.variables[at], value) for row, at, value in zip(rows, columns, values, strict=True)}
