"""Why a unit was dropped, why a product or a required unit is lost, and why a structure cannot start."""

from collections import deque
from collections.abc import Iterator, Sequence

import msgspec

from pns.structure.loops import blocking_loop, path_back, shortened
from pns.structure.maximal import (
    FORBIDDEN,
    KEPT,
    LACKS_INPUT,
    MAKES_RAW,
    NEVER_STARTS,
    NO_PATH,
    Reduction,
    maximal_structure,
)
from pns.structure.network import RAW, Network
from pns.text import listed, quoted

MOST_CHAINS = 3  # unmade products, or lost units, that get a reason of their own


class Dropped(msgspec.Struct, frozen=True, gc=False):
    unit: str
    reason: str
    material: str | None
    message: str


def why_unmade(reduction: Reduction, network: Network) -> str:
    """For each product that cannot be made, the shortest chain to the cause, or the loop it waits for."""
    if not reduction.unmade:
        return ""
    if FORBIDDEN in reduction.fates:
        # Blame a forbidden unit only where it matters, and then follow no route that was closed anyway.
        free = maximal_structure(network, startable=NEVER_STARTS in reduction.fates)
        if free.unmade:
            return why_unmade(free, network)
        reduction, network = _forbidden_within(free, reduction)
    explained = (
        1 if NEVER_STARTS in reduction.fates else MOST_CHAINS
    )  # the others mostly wait for the same loop
    sentences = [
        f"product {quoted(network.materials[product])} cannot be made: "
        f"{_why_lacking(reduction, network, product)}"
        for product in reduction.unmade[:explained]
    ]
    others = [network.materials[product] for product in reduction.unmade[explained:]]
    if others:
        sentences.append(f"nor can {listed(others)} be made")
    return "; also, ".join(sentences)


def _forbidden_within(free: Reduction, reduction: Reduction) -> tuple[Reduction, Network]:
    """The `reduction` once more, from the maximal structure in which nothing is forbidden."""
    fates = [fate for fate, before in zip(reduction.fates, free.fates, strict=True) if before == KEPT]
    forbidden = [unit for unit, fate in enumerate(fates) if fate == FORBIDDEN]
    return maximal_structure(free.network, forbidden, startable=NEVER_STARTS in reduction.fates), free.network


def why_required_lost(reduction: Reduction, network: Network) -> str:
    """Why the required units that the reduction dropped are in no structure."""
    free = reduction
    if FORBIDDEN in reduction.fates:
        free = maximal_structure(network, startable=NEVER_STARTS in reduction.fates)
    sentences = []
    for unit in reduction.lost[:MOST_CHAINS]:
        name = quoted(network.unit_names([unit])[0])
        blamed = reduction if free.fates[unit] == KEPT else free
        fate, cause = blamed.fates[unit], blamed.causes[unit]
        material = quoted(network.materials[cause])
        if fate == MAKES_RAW:
            why = f"it makes the raw material {material}, which no unit may do"
        elif fate == NO_PATH:
            why = "none of its outputs leads to a product"
        else:
            why = f"it needs {material}; {_why_lacking(blamed, network, cause)}"
        rule = f" without the forbidden {_forbidden_names(blamed, network)}" if blamed is not free else ""
        sentences.append(f"the required unit {name} is in no solution structure{rule}: {why}")
    if others := network.unit_names(reduction.lost[MOST_CHAINS:]):
        sentences.append(f"no solution structure holds the required {listed(others)}")
    return "; also, ".join(sentences)


def _forbidden_names(reduction: Reduction, network: Network) -> str:
    return listed(
        network.unit_names([unit for unit, fate in enumerate(reduction.fates) if fate == FORBIDDEN])
    )


def _why_lacking(reduction: Reduction, network: Network, material: int) -> str:
    if any(reduction.fates[unit] == NEVER_STARTS for unit in network.makers[material]):
        return _why_waiting(reduction, network, material)
    chain = _chain_to_cause(reduction, network, material)
    names = [network.materials[material] for material in chain]
    links = [f"{quoted(names[at - 1])} needs {quoted(names[at])}" for at in range(1, len(names))]
    return "; ".join([*shortened(links), _lack_of_maker(reduction, network, chain[-1])])


def _why_waiting(reduction: Reduction, network: Network, material: int) -> str:
    upstream, materials, seen = set(), [material], {material}
    for needed in materials:
        for unit in network.makers[needed]:
            if reduction.fates[unit] in (KEPT, NO_PATH, NEVER_STARTS) and unit not in upstream:
                upstream.add(unit)
                fresh = [other for other in network.inputs[unit] if other not in seen]
                seen.update(fresh)
                materials += fresh
    rule = (
        f"without the forbidden {_forbidden_names(reduction, network)}, "
        if FORBIDDEN in reduction.fates
        else ""
    )
    loop = blocking_loop(network, sorted(upstream), material)
    return (
        f"{rule}no maker of {quoted(network.materials[material])} can start from the raw materials, "
        f"because the materials of the loop {loop} wait for each other"
    )


def _chain_to_cause(reduction: Reduction, network: Network, product: int) -> list[int]:
    fates, kinds, makers = reduction.fates, network.kinds, network.makers
    needed_by, seen, queue = {product: product}, {product}, deque([product])
    # The reduction lost each material after an input of each maker, so some chain ends.
    while starved := [unit for unit in makers[queue[0]] if fates[unit] == LACKS_INPUT]:
        material = queue.popleft()
        for unit in starved:
            for needed in network.inputs[unit]:
                if needed in seen or kinds[needed] == RAW:
                    continue
                seen.add(needed)
                if all(fates[maker] in (MAKES_RAW, LACKS_INPUT, FORBIDDEN) for maker in makers[needed]):
                    needed_by[needed] = material
                    queue.append(needed)
    return path_back(needed_by, queue[0], product)[::-1]


def _lack_of_maker(reduction: Reduction, network: Network, material: int) -> str:
    name, makers = quoted(network.materials[material]), network.makers[material]
    if not makers:
        return f"nothing makes {name}, and it is not a raw material"
    if forbidden := network.unit_names([unit for unit in makers if reduction.fates[unit] == FORBIDDEN]):
        if len(forbidden) == 1:
            return f"only {listed(forbidden)} could make {name}, and it is forbidden"
        return f"only {listed(forbidden)} could make {name}, and they are forbidden"
    unit = quoted(network.unit_names(makers[:1])[0])
    fault = f"also makes the raw material {quoted(network.materials[reduction.causes[makers[0]]])}"
    if len(makers) == 1:
        return f"only {unit} makes {name}, and it {fault}, which no unit may do"
    return f"every maker of {name} makes a raw material, which no unit may do ({unit} {fault})"


def why_dropped(reduction: Reduction, network: Network) -> Iterator[Dropped]:
    """The units that are not in the maximal structure, in input order."""
    for unit, name in enumerate(network.unit_names(range(len(network.units)))):
        fate, cause = reduction.fates[unit], reduction.causes[unit]
        material = network.materials[cause]
        if fate == MAKES_RAW:
            yield Dropped(name, "makes_raw_material", material, f"makes the raw material {quoted(material)}")
        elif fate == LACKS_INPUT:
            has_maker = network.makers.start[cause] < network.makers.start[cause + 1]
            lack = "whose makers are all dropped" if has_maker else "which nothing makes and is not raw"
            yield Dropped(name, "lacks_input", material, f"needs {quoted(material)}, {lack}")
        elif fate == NEVER_STARTS:
            wait = f"can never start: it needs {quoted(material)}, which the raw materials alone cannot give"
            yield Dropped(name, "never_starts", material, wait)
        elif fate == FORBIDDEN:
            yield Dropped(name, "forbidden", None, "is forbidden")
        elif fate == NO_PATH:
            yield Dropped(name, "no_path", None, "none of its outputs leads to a product")
        elif fate == KEPT and reduction.unmade:
            yield Dropped(name, "infeasible", None, "could run, but a product cannot be made")


def self_feeding_warning(network: Network, chosen: Sequence[int]) -> str:
    """Name a loop that keeps the chosen units from starting. There must be one."""
    return (
        f"the structure feeds itself: the loop {blocking_loop(network, chosen)} cannot be started from the "
        "raw materials; the axioms allow this, but a plant would need a first charge of one of them; "
        "for the lightest structure that needs none, use --startable"
    )
