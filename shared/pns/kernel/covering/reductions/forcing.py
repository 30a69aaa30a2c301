"""What every lightest structure holds or lacks: units that are forced, and materials that are needed."""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.reductions.draft import (
    EXCLUSION,
    INPUT,
    OUTPUT,
    TAKEN,
    Draft,
    arcs_of,
    clear,
    cut,
    degree,
    drop,
    enqueue,
    first,
    note,
    stands_alone,
)

from pns.kernel.core.hints import Ints

MOST_PARTNERS = cython.declare(cython.int, 64)


def need(draft: Draft, material: int) -> None:
    """Make it a product. Its consumers can then count on it, since a structure may feed itself."""
    draft.is_product[material] = True
    clear(draft, material, INPUT)
    enqueue(draft, cython.address(draft.quick), material)


def choose(draft: Draft, unit: int) -> int:
    note(draft, TAKEN, unit, unit)
    draft.search.trail.offset += draft.weight[unit]
    while degree(draft, unit, INPUT):
        need(draft, first(draft, unit, INPUT))
    while degree(draft, unit, OUTPUT):
        drop(draft, first(draft, unit, OUTPUT))
    while degree(draft, unit, EXCLUSION):
        group = first(draft, unit, EXCLUSION)
        cut(draft, unit, EXCLUSION, 0)
        while degree(draft, group, EXCLUSION):
            drop(draft, first(draft, group, EXCLUSION))
    return 0


def force(draft: Draft, vertex: int) -> int:
    """What follows from the lengths of the vertex's own lists."""
    outputs, inputs = degree(draft, vertex, OUTPUT), degree(draft, vertex, INPUT)
    if vertex < draft.units:
        if not outputs:
            drop(draft, vertex)
        elif not (inputs or draft.weight[vertex] or degree(draft, vertex, EXCLUSION)):
            choose(draft, vertex)
    elif vertex < draft.first_material:
        if degree(draft, vertex, EXCLUSION) == 1:
            drop(draft, vertex)
    elif draft.is_product[vertex]:
        draft.infeasible |= not outputs
        if outputs == 1:
            choose(draft, first(draft, vertex, OUTPUT))
    elif not inputs:
        drop(draft, vertex)
    elif not outputs:
        while degree(draft, vertex, INPUT):
            drop(draft, first(draft, vertex, INPUT))
    return 0


def take_partner(draft: Draft, unit: int) -> int:
    """Two units are partners if they are a product's only makers. Choose one that can stand in for this unit.

    Without it, all of its partners are chosen. If with those it makes all that the unit makes, at no greater
    weight, the two can be swapped. In a vertex cover, this is the rule of the dominating neighbour.
    """
    outputs = arcs_of(draft, unit, OUTPUT)
    for place in range(outputs.size if outputs.size <= MOST_PARTNERS else 0):
        partner = _partner_for(draft, unit, outputs.at[place].to)
        if partner < 0 or draft.weight[partner] > draft.weight[unit] or not stands_alone(draft, partner):
            continue
        draft.stamp += 1
        draft.mark[partner], made = draft.stamp, arcs_of(draft, partner, OUTPUT)
        for at in range(made.size):
            other = _partner_for(draft, partner, made.at[at].to)
            if other >= 0 and other != unit:
                draft.mark[other] = draft.stamp
        draft.search.clock.work += 4 * made.size
        at = 0
        while at < outputs.size and _has_marked_maker(draft, outputs.at[at].to):
            at += 1
        if at == outputs.size:
            return choose(draft, partner)
    return 0


def _partner_for(draft: Draft, unit: int, material: int) -> int:
    makers = arcs_of(draft, material, OUTPUT)
    return makers.at[0].to + makers.at[1].to - unit if makers.size == 2 and draft.is_product[material] else -1


def _has_marked_maker(draft: Draft, material: int) -> bool:
    makers = arcs_of(draft, material, OUTPUT)
    draft.search.clock.work += makers.size
    for at in range(makers.size):  # noqa: SIM110 - the plain loop compiles to C
        if draft.mark[makers.at[at].to] == draft.stamp:
            return True
    return False


def take_weightless(draft: Draft) -> int:
    """Choose the largest set of units that weigh nothing, exclude nothing, and supply each other."""
    blocks = cython.cast(cython.typeof(draft.blocks), cython.NULL)
    makers_left = ints(draft.search.pool, cython.address(blocks), draft.count, 0)
    lost, count = draft.found, 0
    draft.stamp += 1
    for unit in range(draft.units):
        if draft.weight[unit] or degree(draft, unit, EXCLUSION):
            count = _lose(draft, unit, makers_left, lost, count)
    while count:
        count -= 1
        consumers = arcs_of(draft, lost[count], INPUT)
        for at in range(consumers.size):
            count = _lose(draft, consumers.at[at].to, makers_left, lost, count)
    for unit in range(draft.units):
        if draft.mark[unit] != draft.stamp and degree(draft, unit, OUTPUT):
            clear(draft, unit, INPUT)
            choose(draft, unit)
    give_back(draft.search.pool, cython.address(blocks))
    return 0


def _lose(draft: Draft, unit: int, makers_left: Ints, lost: Ints, count: int) -> int:
    """Do without the unit. Adds the materials that this leaves unmade to `lost`, and returns their count."""
    if draft.mark[unit] != draft.stamp:
        draft.mark[unit], outputs = draft.stamp, arcs_of(draft, unit, OUTPUT)
        for at in range(outputs.size):
            material = outputs.at[at].to
            if draft.mark[material] != draft.stamp:
                draft.mark[material], makers_left[material] = draft.stamp, degree(draft, material, OUTPUT)
            makers_left[material] -= 1
            if not makers_left[material]:
                lost[count] = material
                count += 1
        draft.search.clock.work += 4 * outputs.size + 4
    return count


def find_needs(draft: Draft, end: int) -> int:
    """Make a product of each material that some product cannot do without, until the work reaches `end`.

    Such a material is in every structure, so it is enough to try those of one, from the products down.
    """
    blocks = cython.cast(cython.typeof(draft.blocks), cython.NULL)
    pool, owner = draft.search.pool, cython.address(blocks)
    makers_left, listed = ints(pool, owner, draft.count, 0), ints(pool, owner, draft.count, 0)
    spared = ints(pool, owner, draft.count, 0)
    walk, count, done = ints(pool, owner, draft.count, 0), 0, 0
    for material in range(draft.first_material, draft.count):
        if draft.is_product[material]:
            walk[count], listed[material] = material, True
            count += 1
    while done < count and draft.search.clock.work < end:
        material = walk[done]
        done += 1
        if not (draft.is_product[material] or spared[material]) and _is_needed(
            draft, material, makers_left, spared
        ):
            need(draft, material)
        if degree(draft, material, OUTPUT):
            inputs = arcs_of(draft, first(draft, material, OUTPUT), INPUT)
            for at in range(inputs.size):
                if not listed[inputs.at[at].to]:
                    walk[count], listed[inputs.at[at].to] = inputs.at[at].to, True
                    count += 1
    give_back(pool, owner)
    return 0


def _is_needed(draft: Draft, material: int, makers_left: Ints, spared: Ints) -> bool:
    """If it is not, neither are the materials that are lost with it, and they are marked as spared."""
    lost, count, done = draft.found, 1, 0
    draft.stamp += 1
    lost[0], draft.mark[material], makers_left[material] = material, draft.stamp, -1
    while done < count:
        if draft.is_product[lost[done]]:
            return True
        consumers = arcs_of(draft, lost[done], INPUT)
        done += 1
        for at in range(consumers.size):
            count = _lose(draft, consumers.at[at].to, makers_left, lost, count)
    for at in range(count):
        spared[lost[at]] = True
    return False
