"""The possibility of an event in a relaxed solution.

    maximise, over the sets S of q measurements,   sup { μ_S(x) : x meets the event }

Here μ_S is the membership in the *piece* that leaves out S. The event's comparisons join the system as crisp
rows, with < read as ≤, and the search for outliers finds the highest piece of that system.
"""

import warnings

from fuzzylin.geometry.quantities import event_rows
from fuzzylin.numbers.scalars import Scalar, one_in_kind
from fuzzylin.solution.diagnosis.removal.choices import OutlierChoices
from fuzzylin.solution.questions import events
from fuzzylin.solution.relaxed.estimates import STOPPED
from fuzzylin.solution.relaxed.pieces import Pieces
from fuzzylin.syntax.questions import Comparison
from fuzzylin.tolerances import LEVEL_ROUNDING


def possibility(pieces: Pieces, event: list[Comparison]) -> Scalar:
    """The supremum of the membership over the points that meet every comparison."""
    matrix, limits = event_rows(event, pieces.system.shape[1], pieces.exact)
    corners = limits[[0, 0, 1, 1]]
    choices = OutlierChoices(*pieces.with_rows(matrix, corners), pieces.most, pieces.choices.support_outliers)
    top = choices.highest()
    found: Scalar = (
        one_in_kind(0, pieces.exact)
        if top.rows is None
        else events.possibility(pieces.without(top.rows), event)
    )
    if not top.is_proved:
        warnings.warn(
            f"{STOPPED}. It found the possibility {float(found):.3g}, "
            f"and no set gives more than {float(choices.height_bound):.3g}.",
            stacklevel=4,
        )
        return found
    ceiling = top.level * (1 if pieces.exact else 1 - LEVEL_ROUNDING)
    # The search read x < c as x ≤ c, so its piece may reach that height only where x = c. Another piece may
    # then do better, unless the rows that are never left out already make the event impossible.
    if found >= ceiling or not events.possibility(pieces.hard, event):
        return found
    search = pieces.search_with(matrix, corners, known=top.conflicts)
    for rows in pieces.supersets(search.minimal(found, pieces.most)):
        if search.level_without(rows) > found:
            found = max(found, events.possibility(pieces.without(rows), event))
        if found >= ceiling:
            break
    return found
