"""A metabolic model at steady state, as a system with a flux for each reaction.

    S v = 0,   lower ≤ v ≤ upper

S has a row for each metabolite, with the amount of it that each reaction makes. This is the model of flux
balance analysis (Orth, Thiele and Palsson, "What is flux balance analysis?"). Measured fluxes are added to
it as fuzzy equations, as in Llaneras, Sala and Picó, "A possibilistic framework for constraint-based
metabolic flux analysis".
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.models.programs import ProgramDraft
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.syntax.names import checked_names
from fuzzylin.system.model import System, changed, parts_of
from fuzzylin.system.origin import Origin


class Reaction(NamedTuple):
    """`metabolites` has the amount of each that the reaction makes, negative if it uses it up."""

    id: str
    metabolites: Mapping[str, Scalar]
    lower: Scalar
    upper: Scalar


def metabolic_draft(
    metabolites: Sequence[str],
    reactions: Sequence[Reaction],
    limits: Mapping[str, tuple[Scalar, Scalar] | None] | None = None,
) -> ProgramDraft:
    """The balances and the bounds, to which a reader adds the objective and any other constraints.

    `limits` has the metabolites whose net production is not 0: its interval, or None for no balance at all.
    """
    if not reactions or not metabolites:
        raise InputError(
            f"expected a metabolic model, got one with no {'metabolites' if reactions else 'reactions'}."
        )
    checked_names([reaction.id for reaction in reactions], len(reactions), "reactions")
    names = checked_names(metabolites, len(metabolites), "metabolites")
    draft, balances = ProgramDraft(is_maximized=True), {name: dict[int, Scalar]() for name in names}
    for column, reaction in enumerate(reactions):
        draft.bound(reaction.id, reaction.lower, reaction.upper, f"reaction {reaction.id}")
        for name, amount in reaction.metabolites.items():
            if name not in balances or not math.isfinite(amount):
                got = f"the amount {amount} of it" if name in balances else "one that the model does not list"
                raise InputError(
                    f"reaction {reaction.id}: expected a metabolite {name!r} in a finite amount, got {got}."
                )
            balances[name][column] = amount
    for name, terms in balances.items():
        if interval := (limits or {}).get(name, (0.0, 0.0)):
            draft.add_row(name, terms, *interval, f"metabolite {name}")
    return draft


def metabolic_system(draft: ProgramDraft) -> System:
    """The model's system. Equations added later may name only its reactions, so a misspelt id is an error."""
    system = draft.system()
    objective = parts_of(system).origin.objective if any(draft.costs.values()) else None
    return changed(system, origin=Origin(objective, unknowns_are="reaction"))
