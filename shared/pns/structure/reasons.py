"""Why a problem has no solution structure, why a unit was dropped, and why a structure cannot start."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from time import monotonic

import msgspec

from pns.structure.maximal import KEPT, LACKS_INPUT, MAKES_RAW, NO_PATH, Reduction
from pns.structure.network import RAW, Network
from pns.text import listed, quoted

MOST_CHAINS = 3  # unmade products that get a chain of their own
MOST_LINKS = 12  # of a chain or a loop; the middle of a longer one is left out
MOST_EXCLUSIONS = 100
MOST_SECONDS = 10.0  # for narrowing a conflict, which solves one NP-hard problem at each step

# Whether a network has a solution structure; None if the deadline came first.
Oracle = Callable[[Network, float], bool | None]


class Dropped(msgspec.Struct, frozen=True, gc=False):
    unit: str
    reason: str
    material: str | None
    message: str


def why_unmade(reduction: Reduction, network: Network) -> str:
    """For the products that cannot be made, the shortest chain to a material that has no usable maker."""
    sentences = []
    for product in reduction.unmade[:MOST_CHAINS]:
        chain = _chain_to_cause(reduction, network, product)
        names = [network.materials[material] for material in chain]
        links = [f"{quoted(names[at - 1])} needs {quoted(names[at])}" for at in range(1, len(names))]
        steps = "; ".join([*_shortened(links), _lack_of_maker(reduction, network, chain[-1])])
        sentences.append(f"product {quoted(names[0])} cannot be made: {steps}")
    others = [network.materials[product] for product in reduction.unmade[MOST_CHAINS:]]
    if others:
        sentences.append(f"nor can {listed(others)} be made")
    return "; also, ".join(sentences)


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
                if all(fates[maker] in (MAKES_RAW, LACKS_INPUT) for maker in makers[needed]):
                    needed_by[needed] = material
                    queue.append(needed)
    return _path_back(needed_by, queue[0], product)[::-1]


def _lack_of_maker(reduction: Reduction, network: Network, material: int) -> str:
    name, makers = quoted(network.materials[material]), network.makers[material]
    if not makers:
        return f"nothing makes {name}, and it is not a raw material"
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
        elif fate == NO_PATH:
            yield Dropped(name, "no_path", None, "none of its outputs leads to a product")
        elif fate == KEPT and reduction.unmade:
            yield Dropped(name, "infeasible", None, "could run, but a product cannot be made")


def why_excluded(network: Network, deadline: float, has_structure: Oracle) -> str:
    """Name exclusions that conflict, for a maximal structure that its exclusions make infeasible."""
    groups, minimal = conflicting_exclusions(
        network, min(deadline, monotonic() + MOST_SECONDS), has_structure
    )
    sets = ", ".join(f"{{{listed(network.unit_names(group), 20)}}}" for group in groups[:MOST_EXCLUSIONS])
    if len(groups) == 1:
        return f"every solution structure breaks the mutual exclusion {sets}"
    if len(groups) > MOST_EXCLUSIONS:
        sets += f" and {len(groups) - MOST_EXCLUSIONS:,} more"
    ending = (
        "none of them can be left out of this conflict" if minimal else "time ran out to narrow them down"
    )
    return f"every solution structure breaks one of these {len(groups):,} mutual exclusions: {sets}; {ending}"


def conflicting_exclusions(
    network: Network, deadline: float, has_structure: Oracle
) -> tuple[list[list[int]], bool]:
    """Exclusions that no structure obeys together, and whether each is proved to be needed for that.

    Exclusions are left out in blocks, and a block that cannot go is halved: k needed ones among n cost
    about k log(n / k) questions. What is left conflicts at every step, so the deadline may end it.
    """
    needed: list[list[int]] = []
    blocks = [network.exclusions]
    while blocks:
        block = blocks.pop()
        rest = needed + [group for other in blocks for group in other]
        feasible: bool | None = True  # without exclusions, the maximal structure is a solution structure
        if rest:
            in_time = monotonic() < deadline
            feasible = has_structure(_with_exclusions(network, rest), deadline) if in_time else None
        if feasible is None:
            return sorted(rest + block), False
        if feasible and len(block) == 1:
            needed += block
        elif feasible:
            blocks += [block[: len(block) // 2], block[len(block) // 2 :]]
    return sorted(needed), True


def _with_exclusions(network: Network, groups: list[list[int]]) -> Network:
    return Network(
        network.problem,
        network.materials,
        network.kinds,
        network.units,
        network.inputs,
        network.outputs,
        groups,
    )


def self_feeding_warning(network: Network, chosen: Sequence[int]) -> str:
    """Name a loop that keeps the chosen units from starting. There must be one."""
    loop = [quoted(network.materials[m]) for m in _first_loop(_unstarted_flows(network, chosen))]
    return (
        f"the structure feeds itself: the loop {' -> '.join(_shortened(loop))} cannot be started from the "
        "raw materials; the axioms allow this, but a plant would need a first charge of one of them"
    )


def _unstarted_flows(network: Network, chosen: Sequence[int]) -> dict[int, list[int]]:
    """For each input that never comes to hand, the others of that kind that are made from it."""
    kinds, outputs = network.kinds, network.outputs
    missing = dict.fromkeys(chosen, 0)
    waiting: dict[int, list[int]] = {}
    for unit in chosen:
        for material in network.inputs[unit]:
            if kinds[material] != RAW:
                missing[unit] += 1
                waiting.setdefault(material, []).append(unit)
    ready = [unit for unit in chosen if not missing[unit]]
    while ready:
        for material in outputs[ready.pop()]:
            for unit in waiting.pop(material, ()):
                missing[unit] -= 1
                if not missing[unit]:
                    ready.append(unit)
    return {
        material: [made for unit in units for made in outputs[unit] if made in waiting]
        for material, units in waiting.items()
    }


def _first_loop(flows: dict[int, list[int]]) -> list[int]:
    """A loop that no other loop feeds: one further down may be stuck only because this one is."""
    seen: set[int] = set()
    for material in flows:
        if material not in seen:
            # The last search starts in a strong component that no other reaches.
            root, made_from = material, _search(flows, material, seen)
    return [root, *_path_back(made_from, made_from[root], root)[-2::-1], root]


def _search(flows: dict[int, list[int]], root: int, seen: set[int]) -> dict[int, int]:
    """Breadth first through materials not yet seen. The root gets a parent if a loop returns to it."""
    parents: dict[int, int] = {}
    queue = [root]
    for material in queue:
        for made in flows[material]:
            if made not in seen:
                seen.add(made)
                parents[made] = material
                queue.append(made)
    seen.add(root)
    return parents


def _path_back(parents: dict[int, int], last: int, first: int) -> list[int]:
    path = [last]
    while path[-1] != first:
        path.append(parents[path[-1]])
    return path


def _shortened(links: list[str]) -> Iterable[str]:
    if len(links) <= MOST_LINKS + 1:
        return links
    half = MOST_LINKS // 2
    return [*links[:half], f"({len(links) - MOST_LINKS:,} more steps)", *links[-half:]]
