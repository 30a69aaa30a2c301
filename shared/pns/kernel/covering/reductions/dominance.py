"""Units that others can replace at no greater weight, and materials that come with others.

These are Garfinkel and Nemhauser's rules for columns and rows, carried over to units with inputs.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import RAW, Search
from cython.cimports.pns.kernel.covering.reductions.dominance import count_bits
from cython.cimports.pns.kernel.covering.reductions.draft import (
    EXCLUSION,
    INPUT,
    OUTPUT,
    Draft,
    arcs_of,
    cut,
    degree,
    dequeue,
    drop,
    enqueue,
    link,
    mark_all,
    place_in,
)

from pns.kernel.core.hints import Ints


def mark_dear_units(search: Search, dear: Ints) -> int:
    """A unit is no use if making each of its outputs straight from raw materials weighs no more.

    This needs no draft, and spares it most units of a weighted covering problem.
    """
    graph, weights = cython.address(search.graph), search.weights
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    cheapest = ints(search.pool, cython.address(blocks), graph.materials, -1)
    start, outputs = graph.outputs.start, graph.outputs.items
    for unit in range(graph.units):
        stands_alone = graph.groups.start[unit] == graph.groups.start[unit + 1]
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
        dear[unit] = total <= weights[unit]
    give_back(search.pool, cython.address(blocks))
    return 0


def price_materials(draft: Draft, end: int) -> int:
    """What each material weighs at most, if no supply is shared. The quick queue must be empty."""
    queue = cython.address(draft.quick)
    for material in range(draft.first_material, draft.count):
        draft.price[material] = INFINITY
    draft.least_price = INFINITY
    for unit in range(draft.units):
        if not degree(draft, unit, INPUT):
            _offer_prices(draft, unit)
    while queue.size:
        consumers = arcs_of(draft, dequeue(draft, queue), INPUT)
        for at in range(consumers.size if draft.search.clock.work < end else 0):
            _offer_prices(draft, consumers.at[at].to)
    return 0


def _offer_prices(draft: Draft, unit: int) -> None:
    if degree(draft, unit, EXCLUSION):
        return
    inputs, outputs, total = arcs_of(draft, unit, INPUT), arcs_of(draft, unit, OUTPUT), draft.weight[unit]
    for at in range(inputs.size):
        total += draft.price[inputs.at[at].to]
    for at in range(outputs.size):
        if total < draft.price[outputs.at[at].to]:
            draft.price[outputs.at[at].to], draft.least_price = total, min(draft.least_price, total)
            enqueue(draft, cython.address(draft.quick), outputs.at[at].to)
    draft.search.clock.work += inputs.size + outputs.size + 4


def _price_below(draft: Draft, material: int, weight: float) -> float:
    """A price below a unit's weight cannot count on that unit. Any other is of no use in replacing it."""
    if draft.least_price < INFINITY and draft.price[material] < weight:
        return draft.price[material]
    return INFINITY


def drop_if_dominated(draft: Draft, unit: int) -> int:
    """Drop the unit if another does its job, with what that one lacks bought at its price."""
    outputs, inputs = arcs_of(draft, unit, OUTPUT), arcs_of(draft, unit, INPUT)
    weight, total, rarest = draft.weight[unit], 0.0, outputs.at[0].to
    for at in range(outputs.size):
        total += _price_below(draft, outputs.at[at].to, weight)
        if degree(draft, outputs.at[at].to, OUTPUT) < degree(draft, rarest, OUTPUT):
            rarest = outputs.at[at].to
    if total <= weight:
        drop(draft, unit)
        return 0
    draft.stamp += 1
    for kind in range(3):
        mark_all(draft, arcs_of(draft, unit, kind))
    rivals = arcs_of(draft, rarest, OUTPUT)
    draft.search.clock.work += 2 * rivals.size
    for at in range(rivals.size):
        other = rivals.at[at].to
        saved = weight - draft.weight[other]
        if saved < 0 or other == unit:
            continue
        lacking = outputs.signature & ~arcs_of(draft, other, OUTPUT).signature
        lacking |= arcs_of(draft, other, INPUT).signature & ~(inputs.signature | outputs.signature)
        if lacking and (saved < draft.least_price or saved < count_bits(lacking) * draft.least_price):
            continue
        if _replaces(draft, other, unit):
            if draft.search.hint:
                draft.search.hint[other] |= draft.search.hint[unit]
            drop(draft, unit)
            break
    return 0


def _replaces(draft: Draft, other: int, unit: int) -> bool:
    """The unit's lists are marked."""
    weight, total = draft.weight[unit], draft.weight[other]
    groups, inputs = arcs_of(draft, other, EXCLUSION), arcs_of(draft, other, INPUT)
    outputs, wanted = arcs_of(draft, other, OUTPUT), arcs_of(draft, unit, OUTPUT)
    draft.search.clock.work += groups.size + inputs.size + 8
    for at in range(groups.size):
        if draft.mark[groups.at[at].to] != draft.stamp:
            return False
    # An input that the unit makes is in hand too: the other makes it, or it is bought below.
    for at in range(inputs.size):
        if draft.mark[inputs.at[at].to] != draft.stamp:
            total += _price_below(draft, inputs.at[at].to, weight)
    at = 0
    while at < wanted.size and total <= weight:
        if place_in(outputs, wanted.at[at].to) < 0:
            total += _price_below(draft, wanted.at[at].to, weight)
        draft.search.clock.work += outputs.size // 2 + 1
        at += 1
    return total <= weight


def drop_implied(draft: Draft, material: int) -> int:
    """Whoever needs this material need not ask for those that all of its makers make too."""
    consumers, makers = arcs_of(draft, material, INPUT), degree(draft, material, OUTPUT)
    for place in range(_made_with(draft, material)):
        implied = draft.found[place]
        users = arcs_of(draft, implied, INPUT)
        if draft.is_product[material]:
            drop(draft, implied)
        elif degree(draft, implied, OUTPUT) == makers and not draft.is_product[implied]:
            for at in range(users.size):
                link(draft, users.at[at].to, INPUT, material)
            drop(draft, implied)
        else:
            for at in range(consumers.size):
                consumer = consumers.at[at].to
                arc = place_in(arcs_of(draft, consumer, INPUT), implied)
                if arc >= 0:
                    cut(draft, consumer, INPUT, arc)
                    draft.loosened += 1
            draft.search.clock.work += 4 * consumers.size
    return 0


def _made_with(draft: Draft, material: int) -> int:
    """List the other materials that all of its makers make in `draft.found`, and return their count."""
    makers, count = arcs_of(draft, material, OUTPUT), 0
    outputs = arcs_of(draft, makers.at[0].to, OUTPUT)
    for at in range(outputs.size):
        draft.found[count] = outputs.at[at].to
        count += outputs.at[at].to != material and degree(draft, outputs.at[at].to, OUTPUT) >= makers.size
    draft.search.clock.work += outputs.size
    place = makers.size - 1
    while count and place:
        draft.stamp += 1
        mark_all(draft, arcs_of(draft, makers.at[place].to, OUTPUT))
        kept = 0
        for at in range(count):
            draft.found[kept] = draft.found[at]
            kept += draft.mark[draft.found[at]] == draft.stamp
        count, place = kept, place - 1
    return count
