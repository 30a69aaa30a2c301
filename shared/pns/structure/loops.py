"""Names the loop of materials that keeps some units from starting."""

from collections.abc import Container, Iterable, Sequence

from pns.structure.network import RAW, Network
from pns.text import quoted

MOST_LINKS = 12  # of a chain or a loop; the middle of a longer one is left out


def blocking_loop(network: Network, units: Sequence[int], blocked: int | None = None) -> str:
    """Such as 'A' -> 'B' -> 'A'. If a `blocked` material is given, the loop is one that it waits for.

    The units make all their inputs that are not raw, and yet cannot all start.
    """
    flows = _unstarted_flows(network, units)
    if blocked is None:
        loop = _first_loop(flows)
    else:
        flows = _flows_toward(network, set(units), blocked, flows)
        loop = _busiest_loop(network, units, flows) or _first_loop(flows)
    return " -> ".join(shortened([quoted(network.materials[material]) for material in loop]))


def _unstarted_flows(
    network: Network, chosen: Sequence[int], given: Container[int] = ()
) -> dict[int, list[int]]:
    """For each input that is never available, the other unavailable inputs that are made from it."""
    kinds, outputs = network.kinds, network.outputs
    missing = dict.fromkeys(chosen, 0)
    waiting: dict[int, list[int]] = {}
    for unit in chosen:
        for material in network.inputs[unit]:
            if kinds[material] != RAW and material not in given:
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


def _flows_toward(
    network: Network, units: set[int], blocked: int, flows: dict[int, list[int]]
) -> dict[int, list[int]]:
    awaited, stack = set(), [blocked]
    while stack:
        for unit in units.intersection(network.makers[stack.pop()]):
            fresh = [
                material for material in network.inputs[unit] if material in flows and material not in awaited
            ]
            awaited.update(fresh)
            stack += fresh
    return {
        material: [other for other in made if other in awaited]
        for material, made in flows.items()
        if material in awaited
    }


def _busiest_loop(network: Network, units: Sequence[int], flows: dict[int, list[int]]) -> list[int]:
    """A loop through the material that most wait for, such as a cell's ATP. Empty if others block it."""
    hub = max(flows, key=lambda material: len(flows[material]))
    made_from = _search(flows, hub, set())
    if hub not in made_from or hub not in _unstarted_flows(network, units, flows.keys() - made_from.keys()):
        return []
    return _loop_through(hub, made_from)


def _first_loop(flows: dict[int, list[int]]) -> list[int]:
    """A loop that no other loop feeds: one further down may be stuck only because this one is."""
    seen: set[int] = set()
    for material in flows:
        if material not in seen:
            # The last search starts in a strong component that no other reaches.
            root, made_from = material, _search(flows, material, seen)
    return _loop_through(root, made_from)


def _loop_through(root: int, made_from: dict[int, int]) -> list[int]:
    return [root, *path_back(made_from, made_from[root], root)[-2::-1], root]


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


def path_back(parents: dict[int, int], last: int, first: int) -> list[int]:
    path = [last]
    while path[-1] != first:
        path.append(parents[path[-1]])
    return path


def shortened(links: list[str]) -> Iterable[str]:
    if len(links) <= MOST_LINKS + 1:
        return links
    half = MOST_LINKS // 2
    return [*links[:half], f"({len(links) - MOST_LINKS:,} more steps)", *links[-half:]]
