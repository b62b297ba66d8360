"""The state of a differential equation at one time, as a fuzzy linear system.

With h for the constants of the unforced solutions and f for the fuzzy factors, the state is

    s = W h + V f + v

and the conditions are R h + F f + r = b. W is invertible, because a state determines its solution. Putting
h = W⁻¹ (s − V f − v) gives the *direct* form, a system in s and f with the conditions as its equations.

In a stiff system the fast modes have died out, and W is singular as far as floats can tell. The *lifted* form
then keeps h as further unknowns, and has the formula for s as crisp equations.
"""

import numpy as np

from fuzzylin.engines.linalg.rational import inverse
from fuzzylin.engines.ode.evaluation import FunctionDerivative
from fuzzylin.errors import NumericalError
from fuzzylin.extensions.ode.arguments import derivative_name
from fuzzylin.extensions.ode.constants import Constants
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, fractions
from fuzzylin.syntax.names import unused_names
from fuzzylin.system.model import System

_WORST_CONDITION = 1e7  # of W, so that the direct form keeps nine digits
_CANCELLED = 1e-14  # a sum this small beside its terms is rounding noise
_NEGLIGIBLE = 1e-17  # a term this small beside the others of its sum changes no float


def state_system(constants: Constants, t: Scalar) -> System:
    """The system whose first unknowns are the functions at the time `t`, and then their lower derivatives."""
    problem, state = constants.problem, constants.problem.state_by_order
    outputs = [(problem.functions.index(function), order) for function, order in state]
    names = [derivative_name(*derivative) for derivative in state]
    names += unused_names("f", len(problem.factors), names)
    return _direct(constants, t, outputs, names) or _lifted(constants, t, outputs, names)


def _direct(
    constants: Constants, t: Scalar, outputs: list[FunctionDerivative], names: list[str]
) -> System | None:
    """The direct form; None if floats cannot hold it."""
    order, column = len(outputs), constants.column
    has_crisp_condition = (column.corners[0] == column.corners[3]).any()
    if not constants.are_independent and constants.problem.has_crisp_forcing and has_crisp_condition:
        return None  # after the rounding of v, crisp conditions that agree would contradict each other
    if not len(column):
        return System(np.zeros((1, order)), [0], variables=names)
    try:
        [weights], [v] = constants.uncentred([t], outputs)
    except NumericalError:
        return None  # a mode that the conditions do not excite has outgrown the floats
    W, V = weights[:, :order], weights[:, order:-1]
    scaled = W * constants.sizes[:order]
    largest = abs(scaled).max(axis=1, keepdims=True)
    if not (largest > 1e-290).all() or not np.linalg.cond(scaled / largest) < _WORST_CONDITION:
        return None
    # The exact inverse keeps the zeros of a triangular W, on which the boundedness of a function can depend.
    D = _product(constants.matrix[:, :order], inverse(fractions(W)).astype(float))
    # With D = R W⁻¹ the conditions are D s + (F − D V) f + (r − D v) = b. `rest` has the last two brackets.
    rest = _product(
        np.hstack([constants.matrix[:, order:], -D]), np.vstack([np.eye(V.shape[1] + 1), np.c_[V, v]])
    )
    b = FuzzyColumn.of(
        number - shift if shift else number for number, shift in zip(column, rest[:, -1], strict=True)
    )
    return System(np.hstack([D, rest[:, :-1]]), b, variables=names, equations=constants.names)


def _product(left: Array, right: Array) -> Array:
    """left @ right, with 0 for each entry that cancels to within rounding."""
    product = left @ right
    return np.where(abs(product) > _CANCELLED * (abs(left) @ abs(right)), product, 0)


def _lifted(constants: Constants, t: Scalar, outputs: list[FunctionDerivative], names: list[str]) -> System:
    """The lifted form. Its unknowns are the state, the fuzzy factors, and then the other constants."""
    order, inner = len(outputs), constants.system
    [weights], [v] = constants.quantities([t], outputs)
    # A mode that has died out changes no float, and its tiny weight would only harm the scaling.
    radii = np.append(constants.radii, 0)[: inner.shape[1]]
    terms = abs(weights) * np.where(np.isinf(radii), 0, radii)
    weights[(terms < _NEGLIGIBLE * terms.sum(axis=1, keepdims=True)) & np.isfinite(radii)] = 0
    factors = list(range(order, len(constants.sizes)))
    columns = factors + [at for at in range(inner.shape[1]) if at not in factors]
    A = np.block(
        [[np.zeros((inner.shape[0], order)), inner.A[:, columns]], [np.eye(order), -weights[:, columns]]]
    )
    return System(
        A,
        inner.b.followed_by(FuzzyColumn(np.tile(v, (4, 1)))),
        variables=names + unused_names("c", A.shape[1] - len(names), names),
        equations=[*inner.equations, *unused_names("state ", order, inner.equations)],
        bounds=np.vstack([np.full((order, 2), [-np.inf, np.inf]), inner.bounds[columns]]),
    )
