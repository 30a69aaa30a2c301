"""Units that are chosen together become one, and a material that exclusions divide becomes two."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.covering.reductions.draft import (
    EXCLUSION,
    INPUT,
    ONLY_WITH,
    OUTPUT,
    UNLESS,
    WITH,
    Draft,
    arcs_of,
    cut,
    degree,
    drop,
    first,
    link,
    mark_all,
    note,
    place_in,
    stands_alone,
)

# Copying more arcs than this at each step of a chain would take quadratic time.
LONGEST_COPIED = cython.declare(cython.int, 64)
LONGEST_SEARCHED = cython.declare(cython.int, 1000)  # likewise, for a list in which each new arc is looked up


def merge_maker(draft: Draft, material: int) -> int:
    """The only maker of a material, if it makes nothing else, becomes part of its only consumer.

    One that weighs nothing and excludes nothing can become part of several.
    """
    consumers = arcs_of(draft, material, INPUT)
    if degree(draft, material, OUTPUT) != 1 or not consumers.size:
        return 0
    maker = first(draft, material, OUTPUT)
    inputs, groups = degree(draft, maker, INPUT), degree(draft, maker, EXCLUSION)
    if degree(draft, maker, OUTPUT) > 1 or inputs + groups > LONGEST_COPIED:
        return 0
    if consumers.size > 1 and (draft.weight[maker] or groups or (inputs - 1) * (consumers.size - 1) > 1):
        return 0
    for at in range(consumers.size if inputs else 0):
        if (
            degree(draft, consumers.at[at].to, INPUT) + degree(draft, consumers.at[at].to, OUTPUT)
            > LONGEST_SEARCHED
        ):
            return 0
    while consumers.size:
        consumer = consumers.at[0].to
        cut(draft, material, INPUT, 0)
        _absorb(draft, consumer, maker, INPUT)
    drop(draft, maker)
    return 0


def merge_consumer(draft: Draft, material: int) -> int:
    """The only consumer of a material, if it needs nothing else, becomes part of each maker.

    The makers must make nothing else, so that one is chosen with the consumer, and none without.
    """
    makers = arcs_of(draft, material, OUTPUT)
    if degree(draft, material, INPUT) != 1 or makers.size < 2:
        return 0
    for at in range(makers.size):
        if degree(draft, makers.at[at].to, OUTPUT) > 1:
            return 0
    draft.search.clock.work += makers.size
    consumer = first(draft, material, INPUT)
    copied = degree(draft, consumer, OUTPUT) + degree(draft, consumer, EXCLUSION)
    if degree(draft, consumer, INPUT) > 1 or copied > 3 or makers.size > LONGEST_COPIED:
        return _lift_shared_inputs(draft, material, consumer)
    while makers.size:
        maker = makers.at[0].to
        cut(draft, material, OUTPUT, 0)
        _absorb(draft, maker, consumer, OUTPUT)
    drop(draft, consumer)
    return 0


def _absorb(draft: Draft, unit: int, other: int, kind: int) -> int:
    """`unit` takes on the other's weight, its exclusions, and its arcs of this kind."""
    groups, arcs = arcs_of(draft, other, EXCLUSION), arcs_of(draft, other, kind)
    for at in range(groups.size):
        if place_in(arcs_of(draft, unit, EXCLUSION), groups.at[at].to) >= 0:
            drop(draft, unit)
            return 0
    note(draft, WITH, other, unit)
    draft.weight[unit] += draft.weight[other]
    for at in range(groups.size):
        link(draft, unit, EXCLUSION, groups.at[at].to)
    for at in range(arcs.size):
        link(draft, unit, kind, arcs.at[at].to)
    draft.loosened += 1
    return 0


def _lift_shared_inputs(draft: Draft, material: int, consumer: int) -> int:
    """An input of all the makers moves to the consumer, where the bound and the other rules see it."""
    makers = arcs_of(draft, material, OUTPUT)
    inputs = arcs_of(draft, makers.at[0].to, INPUT)
    for place in range(inputs.size - 1, -1, -1):
        shared, at = inputs.at[place].to, 1
        while at < makers.size and place_in(arcs_of(draft, makers.at[at].to, INPUT), shared) >= 0:
            at += 1
        draft.search.clock.work += 4 * at
        if at < makers.size:
            continue
        for at in range(makers.size):
            maker = makers.at[at].to
            note(draft, ONLY_WITH, maker, consumer)
            cut(draft, maker, INPUT, place_in(arcs_of(draft, maker, INPUT), shared))
        link(draft, consumer, INPUT, shared)
        draft.loosened += 1
    return 0


def split_inputs(draft: Draft, unit: int) -> int:
    """If a unit excludes all makers of an input but one, it gets a material of its own from that one.

    A chain of reversible steps thus falls into one chain for each direction, and each can merge.
    """
    groups, inputs = arcs_of(draft, unit, EXCLUSION), arcs_of(draft, unit, INPUT)
    if not groups.size or not inputs.size:
        return 0
    draft.stamp += 1
    for at in range(groups.size):
        mark_all(draft, arcs_of(draft, groups.at[at].to, EXCLUSION))
    for place in range(inputs.size - 1, -1, -1):
        makers, allowed, maker = arcs_of(draft, inputs.at[place].to, OUTPUT), 0, -1
        for at in range(makers.size):
            if draft.mark[makers.at[at].to] != draft.stamp:
                allowed, maker = allowed + 1, makers.at[at].to
                if allowed > 1:
                    break
        if not allowed:
            drop(draft, unit)
            break
        if allowed == 1 and makers.size > 1 and draft.count < draft.room:
            material = draft.count
            draft.count += 1
            draft.price[material] = INFINITY
            cut(draft, unit, INPUT, place)
            link(draft, maker, OUTPUT, material)
            link(draft, unit, INPUT, material)
    return 0


def fold(draft: Draft, unit: int) -> int:
    """Degree-two folding (Chen, Kanj and Jia), for a unit that makes just two products.

    One of them has a single other maker, the twin, of the same weight. Some lightest structure then holds the
    twin if another unit makes the second product, and else the unit. So both go, at the weight of one, and
    the other makers of the second product take on the twin's outputs.
    """
    outputs = arcs_of(draft, unit, OUTPUT)
    if outputs.size != 2 or not stands_alone(draft, unit):
        return 0
    for side in range(2):
        narrow, wide = outputs.at[side].to, outputs.at[1 - side].to
        pair, others = arcs_of(draft, narrow, OUTPUT), arcs_of(draft, wide, OUTPUT)
        if pair.size != 2 or not draft.is_product[narrow] or not draft.is_product[wide]:
            continue
        twin = pair.at[0].to + pair.at[1].to - unit
        made = arcs_of(draft, twin, OUTPUT)
        if draft.weight[twin] != draft.weight[unit] or not stands_alone(draft, twin):
            continue
        if (others.size - 2) * (made.size - 2) > LONGEST_COPIED or place_in(made, wide) >= 0:
            continue
        can_swap = False  # the unit and its twin for the twin and another
        for at in range(others.size):
            other = others.at[at].to
            can_swap |= (
                other != unit and stands_alone(draft, other) and draft.weight[other] <= draft.weight[unit]
            )
        if not can_swap:
            continue
        note(draft, UNLESS, unit, twin)
        draft.search.trail.offset += draft.weight[unit]
        drop(draft, unit)
        drop(draft, narrow)
        for at in range(others.size):
            note(draft, WITH, twin, others.at[at].to)
            for place in range(made.size):
                link(draft, others.at[at].to, OUTPUT, made.at[place].to)
        drop(draft, twin)
        drop(draft, wide)
        draft.least_price = INFINITY  # the prices may have counted on the twin
        break
    return 0
