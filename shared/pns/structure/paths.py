"""Paths within a set of chosen units: forward from the raw materials, and back from the products."""

from collections.abc import Sequence

from pns.structure.network import OPTIONAL, PRODUCT, RAW, Network, zeros


def with_path_to_product(network: Network, chosen: Sequence[int]) -> list[int]:
    """The chosen units that reach a product through chosen units: set (3) of the paper."""
    waiting = set(chosen)
    stack = [m for m, kind in enumerate(network.kinds) if kind in (PRODUCT, OPTIONAL)]
    wanted = set(stack)
    while stack:
        for unit in waiting.intersection(network.makers[stack.pop()]):
            waiting.remove(unit)
            fresh = set(network.inputs[unit]) - wanted
            wanted |= fresh
            stack.extend(fresh)
    return [unit for unit in chosen if unit not in waiting]


def with_outlets(network: Network, units: Sequence[int]) -> list[int]:
    """These units of a maximal structure, and those of a shortest path from each to a product."""
    if not units:
        return []
    queue = [m for m, kind in enumerate(network.kinds) if kind in (PRODUCT, OPTIONAL)]
    consumer = dict.fromkeys(queue, -1)
    feeds: dict[int, int] = {}
    for material in queue:
        for unit in network.makers[material]:
            if unit not in feeds:
                feeds[unit] = consumer[material]
                fresh = [other for other in network.inputs[unit] if other not in consumer]
                consumer.update(dict.fromkeys(fresh, unit))
                queue += fresh
    chosen: set[int] = set()
    for unit in units:
        while unit >= 0 and unit not in chosen:
            chosen.add(unit)
            unit = feeds[unit]
    return sorted(chosen)


def start_order(network: Network, chosen: Sequence[int]) -> list[int]:
    """The chosen units that can start, in an order in which each input is raw or made by an earlier unit."""
    kinds, in_start, inputs = network.kinds, network.inputs.start, network.inputs.items
    out_start, outputs = network.outputs.start, network.outputs.items
    used_start, consumers = network.consumers.start, network.consumers.items
    missing, at_hand, ready = zeros(len(in_start)), zeros(len(kinds)), zeros(len(chosen))
    raw, size, started = RAW, 0, 0
    for unit in chosen:
        for at in range(in_start[unit], in_start[unit + 1]):
            missing[unit] += kinds[inputs[at]] != raw
        if not missing[unit]:
            ready[size] = unit
            size += 1
    while started < size:
        unit = ready[started]
        started += 1
        for at in range(out_start[unit], out_start[unit + 1]):
            material = outputs[at]
            if at_hand[material]:
                continue
            at_hand[material] = 1
            for use in range(used_start[material], used_start[material + 1]):
                missing[consumers[use]] -= 1  # units that were not chosen go below zero
                if not missing[consumers[use]]:
                    ready[size] = consumers[use]
                    size += 1
    return [ready[at] for at in range(size)]


def can_start(network: Network, chosen: Sequence[int]) -> bool:
    return len(start_order(network, chosen)) == len(chosen)


def first_makers(network: Network, chosen: Sequence[int], kept: Sequence[int] = ()) -> list[int]:
    """The `kept` units, and of the chosen ones those that first make a product, or an input of one of these.

    The chosen units that can start must make all of that.
    """
    first: dict[int, int] = {}
    for unit in reversed(start_order(network, chosen)):
        for material in network.outputs[unit]:
            first[material] = unit
    stack = [*kept, *[first[material] for material in first if network.kinds[material] == PRODUCT]]
    needed = set()
    while stack:
        if (unit := stack.pop()) not in needed:
            needed.add(unit)
            stack += [first[material] for material in network.inputs[unit] if material in first]
    return sorted(needed)
