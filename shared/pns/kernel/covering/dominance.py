"""Units that others can replace at no greater weight (after Garfinkel and Nemhauser's column rules).

Dropping them keeps one optimum, so structures and bounds of what is left hold for the whole. That needs
weights of zero or more, and a replacement that is in no exclusion.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import RAW, Search

from pns.kernel.core.hints import Ints

MOST_COMPARISONS = cython.declare(cython.longlong, 50_000_000)


def mark_dominated(search: Search, excluded: Ints, dominated: Ints) -> int:
    _by_cheapest_makers(search, excluded, dominated)
    _by_one_unit(search, excluded, dominated)
    return 0


def _by_cheapest_makers(search: Search, excluded: Ints, dominated: Ints) -> int:
    """A unit is no use if making each of its outputs straight from raw materials weighs no more."""
    graph, weights = cython.address(search.graph), search.weights
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    cheapest = ints(search.pool, cython.address(blocks), graph.materials, -1)
    start, outputs = graph.outputs.start, graph.outputs.items
    for unit in range(graph.units):
        stands_alone = not excluded[unit]
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            stands_alone &= graph.kinds[graph.inputs.items[at]] == RAW
        if stands_alone:
            for at in range(start[unit], start[unit + 1]):
                if cheapest[outputs[at]] < 0 or weights[unit] < weights[cheapest[outputs[at]]]:
                    cheapest[outputs[at]] = unit
    for unit in range(graph.units):
        total = 0.0
        for at in range(start[unit], start[unit + 1]):
            other = cheapest[outputs[at]]
            total += INFINITY if other < 0 or other == unit else weights[other]
        dominated[unit] = total <= weights[unit]
    give_back(search.pool, cython.address(blocks))
    return 0


def _by_one_unit(search: Search, excluded: Ints, dominated: Ints) -> int:
    """A unit is no use if one that weighs no more makes all that it makes, from no other inputs."""
    graph, weights = cython.address(search.graph), search.weights
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner, makers = cython.address(blocks), graph.makers
    made_by, used_by = (
        ints(search.pool, owner, graph.materials, -1),
        ints(search.pool, owner, graph.materials, -1),
    )
    signature = ints(
        search.pool, owner, graph.units, 0
    )  # a bit for each output, to rule most pairs out at once
    for unit in range(graph.units):
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            signature[unit] |= 0 if dominated[unit] else 1 << graph.outputs.items[at] % 31
    comparisons = 0
    for unit in range(graph.units):
        if dominated[unit] or comparisons > MOST_COMPARISONS:
            continue
        first, end = 0, graph.outputs.start[graph.units] + 1  # the makers of its rarest output
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[at]
            made_by[material] = unit
            if makers.start[material + 1] - makers.start[material] < end - first:
                first, end = makers.start[material], makers.start[material + 1]
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            used_by[graph.inputs.items[at]] = unit
        comparisons += end - first
        for at in range(first, end):
            other = makers.items[at]
            if signature[unit] & ~signature[other] or weights[other] > weights[unit] or other == unit:
                continue
            comparisons += 10
            if not excluded[other] and _replaces(search, other, unit, made_by, used_by):
                dominated[unit], signature[unit] = True, 0
                break
    give_back(search.pool, owner)
    return 0


def _replaces(search: Search, other: int, unit: int, made_by: Ints, used_by: Ints) -> bool:
    graph, shared = cython.address(search.graph), 0
    for at in range(graph.inputs.start[other], graph.inputs.start[other + 1]):
        if used_by[graph.inputs.items[at]] != unit and graph.kinds[graph.inputs.items[at]] != RAW:
            return False
    for at in range(graph.outputs.start[other], graph.outputs.start[other + 1]):
        shared += made_by[graph.outputs.items[at]] == unit
    return shared == graph.outputs.start[unit + 1] - graph.outputs.start[unit]
