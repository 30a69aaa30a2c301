"""Opens the search's network for editing, closes it again, and maps structures back through the edits."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pns.kernel.core.memory import copy_doubles, copy_ints, doubles, give_back, ints, take
from cython.cimports.pns.kernel.covering.loading import transpose
from cython.cimports.pns.kernel.covering.model import INTERMEDIATE, PRODUCT, RAW, Lists, Search
from cython.cimports.pns.kernel.covering.reductions.draft import (
    EXCLUSION,
    INPUT,
    ONLY_WITH,
    OUTPUT,
    TAKEN,
    WITH,
    Arc,
    Arcs,
    Draft,
    arcs_of,
    bit,
    degree,
    enqueue,
    place_in,
)

from pns.kernel.core.hints import Ints


def open_draft(search: Search, draft: Draft, left_out: Ints) -> int:
    graph, pool = cython.address(search.graph), search.pool
    memset(draft, 0, cython.sizeof(Draft))
    owner = cython.address(draft.blocks)
    draft.search, draft.units, draft.first_material = search, graph.units, graph.units + graph.exclusions
    draft.count = draft.first_material + graph.materials
    room = draft.room = draft.count + 2 * graph.members.start[graph.exclusions]  # for materials that split
    size = 3 * cython.sizeof(Arcs) * room
    draft.arcs = cython.cast(cython.pointer[Arcs], memset(take(pool, owner, size), 0, size))
    draft.weight = copy_doubles(pool, owner, search.weights, graph.units, graph.units)
    draft.is_product, draft.mark = ints(pool, owner, room, 0), ints(pool, owner, room, 0)
    draft.found, draft.price = ints(pool, owner, room, 0), doubles(pool, owner, room)
    draft.quick.ring, draft.quick.holds = ints(pool, owner, room, 0), ints(pool, owner, room, 0)
    draft.slow.ring, draft.slow.holds = ints(pool, owner, room, 0), ints(pool, owner, room, 0)
    draft.least_price = INFINITY

    for group in range(graph.exclusions):
        members = graph.members.start[group + 1] - graph.members.start[group]
        _reserve(draft, arcs_of(draft, graph.units + group, EXCLUSION), members)
    for material in range(graph.materials):
        vertex = draft.first_material + material
        draft.is_product[vertex] = graph.kinds[material] == PRODUCT
        makers = graph.makers.start[material + 1] - graph.makers.start[material]
        _reserve(draft, arcs_of(draft, vertex, OUTPUT), makers)
        if graph.kinds[material] != RAW and graph.kinds[material] != PRODUCT:
            consumers = graph.consumers.start[material + 1] - graph.consumers.start[material]
            _reserve(draft, arcs_of(draft, vertex, INPUT), consumers)
    for unit in range(graph.units):
        if not left_out[unit]:
            _copy_unit(draft, unit)
    for vertex in range(draft.count):
        if vertex >= graph.units or not left_out[vertex]:
            enqueue(draft, cython.address(draft.quick), vertex)
    return 0


def _copy_unit(draft: Draft, unit: int) -> int:
    graph = cython.address(draft.search.graph)
    inputs, outputs, groups = graph.inputs, graph.outputs, graph.groups
    _reserve(draft, arcs_of(draft, unit, OUTPUT), outputs.start[unit + 1] - outputs.start[unit])
    _reserve(draft, arcs_of(draft, unit, INPUT), inputs.start[unit + 1] - inputs.start[unit])
    _reserve(draft, arcs_of(draft, unit, EXCLUSION), groups.start[unit + 1] - groups.start[unit])
    draft.stamp += 1
    for at in range(outputs.start[unit], outputs.start[unit + 1]):
        draft.mark[draft.first_material + outputs.items[at]] = draft.stamp
        _join(draft, unit, OUTPUT, draft.first_material + outputs.items[at])
    for at in range(inputs.start[unit], inputs.start[unit + 1]):
        vertex, kind = draft.first_material + inputs.items[at], graph.kinds[inputs.items[at]]
        if kind != RAW and kind != PRODUCT and draft.mark[vertex] != draft.stamp:
            _join(draft, unit, INPUT, vertex)
    for at in range(groups.start[unit], groups.start[unit + 1]):
        _join(draft, unit, EXCLUSION, graph.units + groups.items[at])
    return 0


def _reserve(draft: Draft, arcs: Arcs, room: int) -> int:
    if room > draft.spare_count:
        draft.spare_count = max(room, 4 * draft.room)
        block = take(draft.search.pool, cython.address(draft.blocks), draft.spare_count * cython.sizeof(Arc))
        draft.spare = cython.cast(cython.pointer[Arc], block)
    if arcs.size:
        memcpy(draft.spare, arcs.at, arcs.size * cython.sizeof(Arc))
    arcs.at, arcs.room = draft.spare, room
    draft.spare += room
    draft.spare_count -= room
    return 0


def _join(draft: Draft, unit: int, kind: int, other: int) -> None:
    here, there = arcs_of(draft, unit, kind), arcs_of(draft, other, kind)
    here.at[here.size].to, here.at[here.size].twin = other, there.size
    there.at[there.size].to, there.at[there.size].twin = unit, here.size
    here.signature |= bit(other)
    there.signature |= bit(unit)
    here.size += 1
    there.size += 1


def link(draft: Draft, unit: int, kind: int, other: int) -> int:
    """Add an arc, unless it is there already or is an input that is at hand."""
    here, there = arcs_of(draft, unit, kind), arcs_of(draft, other, kind)
    draft.search.clock.work += here.size + 20
    if place_in(here, other) >= 0:
        return 0
    if kind == INPUT and (draft.is_product[other] or place_in(arcs_of(draft, unit, OUTPUT), other) >= 0):
        return 0
    if kind == OUTPUT:
        draft.loosened += 1
        at = place_in(arcs_of(draft, unit, INPUT), other)
        if at >= 0:
            cut(draft, unit, INPUT, at)
    if here.size == here.room:
        _reserve(draft, here, 2 * here.size + 2)
    if there.size == there.room:
        _reserve(draft, there, 2 * there.size + 2)
    _join(draft, unit, kind, other)
    enqueue(draft, cython.address(draft.quick), unit)
    enqueue(draft, cython.address(draft.quick), other)
    return 0


def cut(draft: Draft, vertex: int, kind: int, at: int) -> None:
    """Remove an arc. The last of its list takes its place, at either end."""
    arc = arcs_of(draft, vertex, kind).at[at]
    _remove(draft, vertex, kind, at)
    _remove(draft, arc.to, kind, arc.twin)
    draft.search.clock.work += 16


def _remove(draft: Draft, vertex: int, kind: int, at: int) -> None:
    arcs = arcs_of(draft, vertex, kind)
    arcs.size -= 1
    if at < arcs.size:
        last = arcs.at[arcs.size]
        arcs.at[at] = last
        arcs_of(draft, last.to, kind).at[last.twin].twin = at
    enqueue(draft, cython.address(draft.quick), vertex)


def clear(draft: Draft, vertex: int, kind: int) -> None:
    if degree(draft, vertex, kind) and (draft.has_inputs or kind == EXCLUSION):
        draft.loosened += 1
    while degree(draft, vertex, kind):
        cut(draft, vertex, kind, degree(draft, vertex, kind) - 1)


def drop(draft: Draft, vertex: int) -> None:
    """A unit that is dropped is not chosen. A material that is dropped is at hand from then on."""
    draft.is_product[vertex] = False
    for kind in range(3):
        clear(draft, vertex, kind)


def note(draft: Draft, rule: int, unit: int, other: int) -> int:
    search = draft.search
    trail = cython.address(search.trail)
    if trail.size == trail.room:
        trail.room = 2 * trail.room + 3 * 256
        trail.steps = copy_ints(
            search.pool, cython.address(search.blocks), trail.steps, trail.size, trail.room
        )
    trail.steps[trail.size], trail.steps[trail.size + 1], trail.steps[trail.size + 2] = rule, unit, other
    trail.size += 3
    return 0


def close_draft(draft: Draft) -> int:
    """Make what is left the search's network, in the old order."""
    search, number = draft.search, draft.found
    graph, owner = cython.address(search.graph), cython.address(search.blocks)
    kept = search.trail.kept = ints(search.pool, owner, draft.units, 0)
    graph.kinds = ints(search.pool, owner, draft.count - draft.first_material, 0)
    graph.units = graph.exclusions = graph.materials = 0
    for vertex in range(draft.count):
        if vertex < draft.units and degree(draft, vertex, OUTPUT):
            kept[graph.units], search.weights[graph.units] = vertex, draft.weight[vertex]
            graph.units += 1
        elif draft.units <= vertex < draft.first_material and degree(draft, vertex, EXCLUSION):
            number[vertex] = graph.exclusions
            graph.exclusions += 1
        elif vertex >= draft.first_material and degree(draft, vertex, OUTPUT):
            number[vertex] = graph.materials
            graph.kinds[graph.materials] = PRODUCT if draft.is_product[vertex] else INTERMEDIATE
            graph.materials += 1
    _renumber(draft, INPUT, number, cython.address(graph.inputs))
    _renumber(draft, OUTPUT, number, cython.address(graph.outputs))
    _renumber(draft, EXCLUSION, number, cython.address(graph.groups))
    give_back(search.pool, cython.address(draft.blocks))
    transpose(search, graph.inputs, graph.units, graph.materials, cython.address(graph.consumers))
    transpose(search, graph.outputs, graph.units, graph.materials, cython.address(graph.makers))
    transpose(search, graph.groups, graph.units, graph.exclusions, cython.address(graph.members))
    # Once more, for the rising order.
    transpose(search, graph.members, graph.exclusions, graph.units, cython.address(graph.groups))
    return 0


def _renumber(draft: Draft, kind: int, number: Ints, lists: Lists) -> int:
    search = draft.search
    units, kept, owner = search.graph.units, search.trail.kept, cython.address(search.blocks)
    lists.start = ints(search.pool, owner, units + 1, 0)
    for unit in range(units):
        lists.start[unit + 1] = lists.start[unit] + degree(draft, kept[unit], kind)
    lists.items = copy_ints(search.pool, owner, cython.NULL, 0, lists.start[units])
    for unit in range(units):
        arcs = arcs_of(draft, kept[unit], kind)
        for at in range(arcs.size):
            lists.items[lists.start[unit] + at] = number[arcs.at[at].to]
    return 0


def restore(search: Search, values: Ints, whole: Ints) -> int:
    """From the values of the search's units to those of the whole network's, which must be all zero."""
    trail = cython.address(search.trail)
    for unit in range(search.graph.units):
        whole[trail.kept[unit] if trail.kept else unit] = values[unit]
    for at in range(trail.size - 3, -1, -3):
        rule, unit, other = trail.steps[at], trail.steps[at + 1], trail.steps[at + 2]
        if rule == TAKEN:
            whole[unit] = True
        elif rule == WITH:
            whole[unit] |= whole[other]
        elif rule == ONLY_WITH:
            whole[unit] &= whole[other]
        else:
            whole[unit] = not whole[other]
    return 0
