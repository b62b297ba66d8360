"""The dual certificate of a height, read in the user's own rows."""

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.linalg.scaling import divided
from fuzzylin.engines.lp.checks import room_at
from fuzzylin.engines.lp.sides import MaxLevel
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.scalars import Array, in_kind
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import CLEAR_MARGIN, HELD_RANK, RIGID


def completed(rows: Rows, frame: Frame, proof: MaxLevel) -> MaxLevel:
    """The certificate with the sides whose weights, fading along a chain, were too light for the solver."""
    if rows.exact:
        return proof
    places, weights = _signed_weights(rows, frame, proof)
    if not _uncancelled(matrix := rows.matrix[places], weights).any():
        return proof

    def noise_in(units: Array) -> Array:
        largest = as_dense(abs(divided(rows.matrix, units)).max(axis=0)).ravel()
        return np.asarray(HELD_RANK * largest * ((matrix != 0).T @ abs(weights * units[places])))

    noise = np.minimum(noise_in(np.ones(len(rows))), noise_in(rows.bands.sizes))
    if not _uncancelled(matrix, weights, noise).any():
        return proof
    from fuzzylin.engines.lp.recession import Recession

    sides = frame.sides(*rows.column.cut(max(float(proof.level), 0)))
    normals = sides.normals(proof.support)
    if not (left := -(normals.T @ proof.weights) * _uncancelled(normals, proof.weights)).any():
        return proof
    room = room_at(sides, 0, proof.point, (proof.support, proof.weights))
    more, light = Recession(sides).holding(left, room)
    return proof._replace(support=np.append(proof.support, more), weights=np.append(proof.weights, light))


def leaned_on(rows: Rows, frame: Frame, found: MaxLevel) -> Array:
    """The bounds on variables that a certificate's equations leave uncancelled, however light they are."""
    places, weights = _signed_weights(rows, frame, found)
    is_left = _uncancelled(rounded(rows.matrix[places]), weights * (places < rows.equations))
    return rows.equations + np.flatnonzero(rounded(rows.matrix[rows.equations :]) @ is_left)


def _signed_weights(rows: Rows, frame: Frame, found: MaxLevel) -> tuple[Array, Array]:
    """The rows of a certificate, crisp ones too, and their weights per unit of their own values."""
    places = found.support % len(rows)
    weights = np.where(found.support < len(rows), -1, 1) * found.weights / frame.scales[places]
    crisp, crisp_weights = frame.solved_weights(found.support, found.weights)
    return np.append(places, crisp), rounded(np.append(weights, crisp_weights))


def _uncancelled(matrix: Matrix, weights: Array, noise: Array | float = 0) -> Array:
    return np.asarray(abs(matrix.T @ weights) > CLEAR_MARGIN * (abs(matrix).T @ abs(weights)) + noise)


def without_noise(rows: Rows, found: MaxLevel) -> MaxLevel:
    """The certificate without the rows that only cancel noise in the entries of the others, as sin(π) has."""
    is_light = found.weights < HELD_RANK * found.weights.max()
    if rows.exact or not is_light.any() or not isinstance(rows.matrix, np.ndarray):
        return found
    places = found.support % len(rows)
    weights, entries = found.weights / rows.bands.frame.scales[places], abs(rows.matrix[places])
    noise = HELD_RANK * (weights[~is_light] @ (entries[~is_light] > 0)) * abs(rows.matrix).max(axis=0)
    is_real = ~is_light | (weights[:, None] * entries > np.where(noise > 0, noise, 0)).any(axis=1)
    return found._replace(support=found.support[is_real], weights=found.weights[is_real])


def rows_and_shares(rows: Rows, frame: Frame, found: MaxLevel) -> tuple[Array, Array]:
    """The rows that keep a level down, and their shares."""
    places, spreads = found.support % len(rows), rows.column.reaches.ravel()[found.support]
    units = np.where(spreads > 0, spreads, in_kind(RIGID * rows.bands.sizes[places], rows.exact))
    low, core_low, core_high, high = rows.column.corners[:, places]
    is_interval = (low == core_low) & (core_high == high) & ~rows.column.is_crisp[places]
    units[is_interval] = (high[is_interval] - low[is_interval]) / 2
    crisp, crisp_weights = frame.solved_weights(found.support, found.weights)
    crisp_shares = abs(crisp_weights) * in_kind(RIGID * rows.bands.sizes[crisp], rows.exact)
    members, firsts = np.unique(np.concatenate([places, crisp]), return_index=True)
    shares = np.concatenate([found.weights * units / frame.scales[places], crisp_shares])
    return members, shares[firsts]
