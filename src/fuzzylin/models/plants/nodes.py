"""Which nodes of a plant are outside it, and so have no balance.

A node is outside if it only gives or only takes and holds no stock, if the user lists it, or if its name
can mean nothing else. A name such as "environment" counts too, with a warning, unless the user has marked the
outside in another way. A name that only might mean the outside, such as "air", keeps its balance, with a
warning.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fuzzylin.errors import InputError
from fuzzylin.models.plants.spelling import has_same_letters, ordinary, similar_pairs
from fuzzylin.syntax.names import position
from fuzzylin.system.plant import Plant

# Studies of material flow call the outside "sysenv", for the system's environment.
_SURELY_OUTSIDE = re.compile(r"sys(?:tem)?[ _-]?(?:env(?:ironment)?|boundary|grenze|umgebung)")
_LIKELY_OUTSIDE = re.compile(r"(?:the )?environ(?:ne)?ment|surroundings|umgebung|umwelt|medio ambiente")
_PERHAPS_OUTSIDE = re.compile(
    r"env|ext(?:ern(?:al)?|[eé]rieur|erior)?|ambient|atm(?:osphere)?|air|boundary|nature|abroad|off-?site"
    r"|(?:rest of (?:the )?)?world|row|battery limits?|au(?:ß|ss)en|环境|環境|外部|na|0"
)


def with_outside(plant: Plant, listed: Sequence[str], places: Mapping[str, str]) -> tuple[Plant, list[str]]:
    """The plant with its outside nodes named, and any warnings about them.

    `listed` are the nodes that the user has called outside. `places` has the first row of each stream.
    """
    first_rows = {node: places[s.name] for s in reversed(plant.streams) for node in (s.start, s.end)}
    holders = {stream.start: stream for stream in plant.streams if stream.kind != "flow"}
    named = {node for name in listed if name.strip() for node in _nodes_called(name.strip(), plant)}
    if stock := next((holders[node] for node in holders if node in named), None):
        raise InputError(
            f"{places[stock.name]} ({stock.name[:60]}): expected a {stock.kind} in a node with a balance, "
            f"got one in {stock.start!r}, which --outside lists. Take it off that list, or delete this row."
        )
    # In a closed plant any one balance follows from the others, so a balance for the outside does no harm.
    has_blank_ends = not all(stream.start and stream.end for stream in plant.flows)
    is_open = bool(has_blank_ends or plant.outside or holders)
    settled, doubts = named.union(holders, plant.outside), []
    for node in (node for node in plant.nodes if node not in settled):
        word, where = ordinary(node).casefold(), f"{first_rows[node]}: the node {node!r}"
        is_likely = _LIKELY_OUTSIDE.fullmatch(word)
        if _SURELY_OUTSIDE.fullmatch(word):
            named.add(node)
        elif is_likely and is_open and not has_blank_ends and not listed:
            named.add(node)
            doubts.append(
                f"{where} is read as the outside, so it has no balance. Confirm that with "
                f"--outside {_as_argument(node)}, or rename the node if what enters it must also leave it."
            )
        elif is_open and (is_likely or _PERHAPS_OUTSIDE.fullmatch(word)):
            doubts.append(
                f"{where} gives and takes, so it has a balance. If it is the outside, leave it blank or give "
                f"--outside {_as_argument(node)} (outside= in Python)."
            )
    plant = replace(plant, named_outside=tuple(node for node in plant.nodes if node in named))
    _check_spelling(plant, first_rows)
    return plant, doubts


def _as_argument(node: str) -> str:
    return f'"{node}"' if " " in node else node


def _nodes_called(name: str, plant: Plant) -> list[str]:
    """The node of this name, or else those that differ from it only in case or spacing."""
    found = [name] if name in plant.nodes else [node for node in plant.nodes if has_same_letters(node, name)]
    if not found:
        try:
            position(name, dict.fromkeys(plant.nodes, 0), "node")
        except InputError as error:
            raise InputError(f"--outside: {error}") from None
    return found


def _check_spelling(plant: Plant, first_rows: Mapping[str, str]) -> None:
    """Refuse two nodes with the same letters, and a one-way node that is one slip from another node."""
    outside, givers = set(plant.outside), {stream.start for stream in plant.flows}
    takers = {stream.end for stream in plant.flows}
    one_way = {node for node in plant.nodes if node not in givers or node not in takers}
    one_way -= set(plant.named_outside)
    for node, other in similar_pairs(plant.nodes):
        pair = {node, other}
        if pair <= outside and (not pair <= one_way or (node in givers) == (other in givers)):
            continue  # even if the two are one node, it has no balance
        if has_same_letters(node, other) or pair & one_way:
            slip, meant = (other, node) if pair & one_way == {other} else (node, other)
            raise InputError(
                f"{first_rows[slip]}: the node {slip!r} looks like a slip for {meant!r}, in "
                f"{first_rows[meant]}. Spell them alike; or, if they do differ, rename one or leave an "
                "outside end blank."
            )
