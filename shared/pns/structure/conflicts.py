"""Names the exclusions and requirements that conflict, where there is a maximal structure but no solution."""

from collections.abc import Callable, Sequence
from time import monotonic
from typing import TypeVar

from pns.structure.network import Network
from pns.text import listed

MOST_EXCLUSIONS = 100
MOST_SECONDS = 10.0  # for narrowing a conflict, which solves one NP-hard problem at each step

# Whether a network has a structure without the first units and with the second. None: the deadline came.
Oracle = Callable[[Network, list[int], list[int], float], bool | None]
Rule = TypeVar("Rule")


def why_excluded(
    network: Network,
    deadline: float,
    has_structure: Oracle,
    *,
    forbidden: Sequence[int] = (),
    required: Sequence[int] = (),
    startable: bool = False,
) -> str:
    """Name rules that conflict. The network has a structure that obeys all of them but its exclusions."""
    deadline = min(deadline, monotonic() + MOST_SECONDS)

    def allows(groups: list[list[int]], units: list[int]) -> bool | None:
        if not groups:
            return True  # the maximal structure is a solution structure
        if monotonic() >= deadline:
            return None
        without, holding = (
            sorted(set(units).intersection(forbidden)),
            sorted(set(units).intersection(required)),
        )
        return has_structure(with_exclusions(network, groups), without, holding, deadline)

    units, units_minimal = narrowed([*required, *forbidden], lambda some: allows(network.exclusions, some))
    groups, minimal = narrowed(network.exclusions, lambda some: allows(some, units))

    subject = "every solution structure that can start" if startable else "every solution structure"
    rules = [
        f"{rule} {listed(network.unit_names(sorted(named)))}"
        for rule, among in (("with the required", required), ("without the forbidden", forbidden))
        if (named := set(units).intersection(among))
    ]
    if rules:
        subject += " " + " and ".join(rules)
    sets = ", ".join(
        f"{{{listed(network.unit_names(group), 20)}}}" for group in sorted(groups)[:MOST_EXCLUSIONS]
    )
    if len(groups) == 1:
        return f"{subject} breaks the mutual exclusion {sets}"
    if len(groups) > MOST_EXCLUSIONS:
        sets += f" and {len(groups) - MOST_EXCLUSIONS:,} more"
    ending = "none of them can be left out of this conflict"
    if not (minimal and units_minimal):
        ending = "time ran out to narrow them down"
    return f"{subject} breaks one of these {len(groups):,} mutual exclusions: {sets}; {ending}"


def narrowed(rules: list[Rule], allows: Callable[[list[Rule]], bool | None]) -> tuple[list[Rule], bool]:
    """A subset of the conflicting rules that still conflicts, and whether none of it can be left out.

    Rules are left out in blocks, and a block that cannot go is halved: k needed ones among n cost about
    k log(n / k) questions. What is left conflicts at every step, so a question without an answer may end it.
    """
    needed: list[Rule] = []
    blocks = [rules] if rules else []
    minimal = True
    while blocks and minimal:
        block = blocks.pop()
        feasible = allows(needed + [rule for other in blocks for rule in other])
        if feasible is None:
            needed += block + [rule for other in blocks for rule in other]
            minimal = False
        elif feasible and len(block) == 1:
            needed += block
        elif feasible:
            blocks += [block[: len(block) // 2], block[len(block) // 2 :]]
    return needed, minimal


def with_exclusions(network: Network, groups: list[list[int]]) -> Network:
    return Network(
        network.problem,
        network.materials,
        network.kinds,
        network.units,
        network.inputs,
        network.outputs,
        groups,
    )
