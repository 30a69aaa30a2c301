"""The maximal structure: the union of all solution structures, exclusions aside.

It takes time linear in the arcs. The method is algorithm MSG of Friedler, Tarján, Huang and Fan (1993).
"""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from pns.structure.network import OPTIONAL, PRODUCT, RAW, Network, zeros
from pns.structure.paths import start_order

KEPT, MAKES_RAW, LACKS_INPUT, NO_PATH, FORBIDDEN, NEVER_STARTS = range(6)


class Reduction(NamedTuple):
    network: Network  # the maximal structure; it has no unit if a product is unmade
    unmade: list[int]  # the products that cannot be made
    fates: "array[int]"  # for each unit of the whole network
    causes: "array[int]"  # for MAKES_RAW, LACKS_INPUT and NEVER_STARTS, the material
    required: list[int]  # the required units, numbered as in the maximal structure
    lost: list[int]  # the required units that were dropped, numbered as in the whole network


def maximal_structure(
    network: Network, forbidden: Sequence[int] = (), required: Sequence[int] = (), startable: bool = False
) -> Reduction:
    """The union of the structures that lack the `forbidden` units and, if asked, can start.

    It is one of them itself, so it holds the `required` units if any does. They are only looked up.
    """
    fates, causes = zeros(len(network.units)), zeros(len(network.units))
    for unit in forbidden:
        fates[unit] = FORBIDDEN
    unmade = _drop_unworkable(network, fates, causes)
    if startable and not unmade:
        unmade = _drop_waiting(network, fates, causes)
    kept = _drop_useless(network, fates)
    if unmade:
        kept = zeros(0)
    maximal = network if len(kept) == len(fates) else network.restricted(kept)
    held = [bisect_left(kept, unit) for unit in required if not fates[unit] and not unmade]
    return Reduction(maximal, unmade, fates, causes, held, [unit for unit in required if fates[unit]])


def _drop_unworkable(network: Network, fates: "array[int]", causes: "array[int]") -> list[int]:
    """Drop units that make a raw material, then those that lack an input. Returns the unmade products."""
    kinds, out_start, outputs = network.kinds, network.outputs.start, network.outputs.items
    used_start, consumers = network.consumers.start, network.consumers.items
    raw, product, makes_raw, lacks_input = RAW, PRODUCT, MAKES_RAW, LACKS_INPUT
    makers_left = zeros(len(kinds))
    for unit in range(len(fates)):
        for at in range(out_start[unit], out_start[unit + 1]):
            if kinds[outputs[at]] == raw and not fates[unit]:
                fates[unit], causes[unit] = makes_raw, outputs[at]
        if not fates[unit]:
            for at in range(out_start[unit], out_start[unit + 1]):
                makers_left[outputs[at]] += 1

    # First in, first out, so that each unit is blamed on the input that was lost first.
    lost, head, tail = zeros(len(kinds)), 0, 0
    for material in range(len(kinds)):
        if kinds[material] != raw and not makers_left[material]:
            lost[tail] = material
            tail += 1
    unmade = []
    while head < tail:
        material = lost[head]
        head += 1
        if kinds[material] == product:
            unmade.append(material)
        for use in range(used_start[material], used_start[material + 1]):
            unit = consumers[use]
            if fates[unit]:
                continue
            fates[unit], causes[unit] = lacks_input, material
            for at in range(out_start[unit], out_start[unit + 1]):
                makers_left[outputs[at]] -= 1
                if not makers_left[outputs[at]]:
                    lost[tail] = outputs[at]
                    tail += 1
    return sorted(unmade)


def _drop_waiting(network: Network, fates: "array[int]", causes: "array[int]") -> list[int]:
    """Drop units that wait for an input however many others have started. Returns the unmade products."""
    kinds, in_start, inputs = network.kinds, network.inputs.start, network.inputs.items
    out_start, outputs = network.outputs.start, network.outputs.items
    raw, product, never_starts = RAW, PRODUCT, NEVER_STARTS
    made = zeros(len(kinds))
    for unit in start_order(network, [unit for unit in range(len(fates)) if not fates[unit]]):
        for at in range(out_start[unit], out_start[unit + 1]):
            made[outputs[at]] = 1
    for unit in range(len(fates)):
        for at in range(in_start[unit], in_start[unit + 1]):
            if not fates[unit] and kinds[inputs[at]] != raw and not made[inputs[at]]:
                fates[unit], causes[unit] = never_starts, inputs[at]
    return [material for material in range(len(kinds)) if kinds[material] == product and not made[material]]


def _drop_useless(network: Network, fates: "array[int]") -> "array[int]":
    """Drop units with no path to a product. Returns those that are left."""
    kinds, in_start, inputs = network.kinds, network.inputs.start, network.inputs.items
    made_start, makers = network.makers.start, network.makers.items
    product, optional, no_path = PRODUCT, OPTIONAL, NO_PATH
    wanted, stack, size = zeros(len(kinds)), zeros(len(kinds)), 0
    for material in range(len(kinds)):
        if kinds[material] == product or kinds[material] == optional:
            wanted[material], stack[size] = 1, material
            size += 1
    units = zeros(len(fates))
    reached = units
    while size:
        size -= 1
        material = stack[size]
        for make in range(made_start[material], made_start[material + 1]):
            unit = makers[make]
            if fates[unit] or reached[unit]:
                continue
            reached[unit] = 1
            for at in range(in_start[unit], in_start[unit + 1]):
                if not wanted[inputs[at]]:
                    wanted[inputs[at]], stack[size] = 1, inputs[at]
                    size += 1
    for unit in range(len(fates)):
        if reached[unit]:
            reached[size] = unit  # the marks turn into the list, in place
            size += 1
        elif not fates[unit]:
            fates[unit] = no_path
    return units[:size]
