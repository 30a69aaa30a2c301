"""Finds zones whose border carries too little of x, by a flow from the raw materials to a target material.

With one input for each unit that is a minimum cut. With more it is hard, so each unit draws on only one of
its inputs. Whatever zone comes of it, the cut is true.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.memory import copy_ints, doubles, give_back, ints
from cython.cimports.pns.kernel.covering.model import PRODUCT, Node, draw, must_stop
from cython.cimports.pns.kernel.covering.node import publish
from cython.cimports.pns.kernel.startable.borders import write_border
from cython.cimports.pns.kernel.startable.model import (
    ALWAYS,
    SOLE_MAKERS,
    Heap,
    State,
    heap_pop,
    heap_push,
    length,
    waits,
)
from cython.cimports.pns.kernel.startable.zones import DEEPEST, SHUFFLED, Support

from pns.kernel.core.hints import Ints

ZERO = cython.declare(cython.double, 1e-5)
VIOLATION = cython.declare(cython.double, 0.02)  # the least that makes a cut worth a row
LAYERS = cython.declare(cython.int, 10)  # cuts for one target
MOST_WORK = cython.declare(cython.longlong, 50_000_000)  # in a round that has found a cut


def write_zones(state: State, node: Node, bonds: int) -> int:
    """Write a cut, if one is found, for each material that x needs. `bonds` says how to choose those."""
    search, graph, point = state.search, state.graph, state.search.point
    publish(search, node)
    memory = cython.declare(Support)
    support = cython.cast(cython.pointer[Support], memset(cython.address(memory), 0, cython.sizeof(Support)))
    _index_support(state, support, bonds)
    end = search.clock.work + MOST_WORK
    for place in range(support.size):
        target, trigger, need, sole = support.order[place], -1, 0.0, 0.0
        if support.supplied[target]:
            continue
        for at in range(support.consumers.start[target], support.consumers.start[target + 1]):
            if point[support.consumers.items[at]] > need:
                trigger = support.consumers.items[at]
                need = point[trigger]
        if graph.kinds[target] == PRODUCT:
            trigger, need = ALWAYS, 1.0
        for at in range(support.makers.start[target], support.makers.start[target + 1]):
            unit = support.arc_unit[support.makers.items[at]]
            sole += point[unit] if state.lean and length(graph.outputs, unit) == 1 else 0
        if (sole > need - ZERO and trigger != ALWAYS) or need == 0:
            trigger, need = SOLE_MAKERS, sole
        if need > VIOLATION:
            _cut_for(state, support, target, trigger, need)
        if must_stop(search) or (search.new_rows.count and search.clock.work > end):
            break
    give_back(search.pool, cython.address(support.blocks))
    return 0


def _index_support(state: State, support: Support, bonds: int) -> int:
    search, graph, pool = state.search, state.graph, state.search.pool
    owner, materials = cython.address(support.blocks), graph.materials
    arcs, vertices = graph.outputs.start[graph.units], graph.materials + graph.units
    members, count = copy_ints(pool, owner, cython.NULL, 0, state.count + 1), 0
    for place in range(state.count):
        members[count] = state.units[place]
        count += search.point[state.units[place]] > ZERO
    makers, consumers = cython.address(support.makers), cython.address(support.consumers)
    makers.start, consumers.start = ints(pool, owner, materials + 1, 0), ints(pool, owner, materials + 1, 0)
    makers.items, support.arc_unit = copy_ints(pool, owner, cython.NULL, 0, arcs), ints(pool, owner, arcs, 0)
    consumers.items = copy_ints(pool, owner, cython.NULL, 0, graph.inputs.start[graph.units])
    for place in range(count):
        unit = members[place]
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            makers.start[graph.outputs.items[at]] += 1
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            consumers.start[graph.inputs.items[at]] += 1
    for material in range(materials):
        makers.start[material + 1] += makers.start[material]
        consumers.start[material + 1] += consumers.start[material]
    for place in range(count):
        unit = members[place]
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            makers.start[graph.outputs.items[at]] -= 1
            makers.items[makers.start[graph.outputs.items[at]]], support.arc_unit[at] = at, unit
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            consumers.start[graph.inputs.items[at]] -= 1
            consumers.items[consumers.start[graph.inputs.items[at]]] = unit
    support.bond, support.carrying = ints(pool, owner, graph.units, -1), ints(pool, owner, count + 1, 0)
    support.supplied, support.order = ints(pool, owner, materials, 0), ints(pool, owner, materials + 1, 0)
    support.sinks, support.ranks = ints(pool, owner, materials + 1, 0), doubles(pool, owner, materials)
    support.flow, support.arc_flow = doubles(pool, owner, graph.units), doubles(pool, owner, arcs)
    support.zone.marks, support.zone.members = (
        ints(pool, owner, vertices, 0),
        copy_ints(pool, owner, cython.NULL, 0, vertices),
    )
    support.parent = copy_ints(pool, owner, cython.NULL, 0, vertices)
    support.parent_arc = copy_ints(pool, owner, cython.NULL, 0, vertices)
    search.clock.work += 4 * vertices + 20 * count
    return _order_supply(state, support, members, count, bonds)


def _order_supply(state: State, support: Support, members: Ints, count: int, bonds: int) -> int:
    """Bring the materials to hand, the best supplied first, and bind each unit to its last input."""
    search, graph, point = state.search, state.graph, state.search.point
    owner, room = cython.address(support.blocks), graph.outputs.start[graph.units] + 1
    heap = Heap(0, doubles(search.pool, owner, room), ints(search.pool, owner, room, 0))
    supply, turn = doubles(search.pool, owner, graph.materials), ints(search.pool, owner, graph.materials, 0)
    missing, ready, size = ints(search.pool, owner, graph.units, 0), support.carrying, 0
    for place in range(count):
        unit = ready[size] = members[place]
        missing[unit] = length(graph.inputs, unit)
        size += missing[unit] == 0
    level, noise = 1.0, 3e-4 if bonds == SHUFFLED else 1e-7
    while size or heap.size:
        if size:
            size -= 1
            unit = ready[size]
            for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
                material = graph.outputs.items[at]
                if not turn[material]:
                    supply[material] += min(point[unit], level)
                    heap_push(
                        cython.address(heap),
                        noise * draw(search, 1000) - min(supply[material], 1.0),
                        material,
                    )
            continue
        material = heap_pop(cython.address(heap))
        if turn[material]:
            continue
        support.order[support.size], level = material, supply[material]
        support.size += 1
        turn[material] = support.size
        for at in range(support.consumers.start[material], support.consumers.start[material + 1]):
            unit = ready[size] = support.consumers.items[at]
            missing[unit] -= 1
            size += missing[unit] == 0
    for material in range(graph.materials):
        if not turn[material] and length(graph.makers, material):
            support.order[support.size] = material
            support.size += 1
            turn[material] = graph.materials + 1 + draw(search, 1000)
        support.ranks[material] = (
            state.depth[material] + 1e-9 * turn[material] if bonds == DEEPEST else turn[material]
        )
    for place in range(count):
        unit = members[place]
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            if (
                support.bond[unit] < 0
                or support.ranks[graph.inputs.items[at]] > support.ranks[support.bond[unit]]
            ):
                support.bond[unit] = graph.inputs.items[at]
    search.clock.work += 60 * count
    return 0


def _cut_for(state: State, support: Support, target: int, trigger: int, need: float) -> int:
    """Write cuts like the layers of an onion: each zone takes in the last one and its border."""
    support.sinks[0], support.sink_count = target, 1
    layers = 0
    while layers < LAYERS and _is_short(state, support, trigger, need):
        layers += 1
        zone = cython.address(support.zone)
        if not (
            write_border(state, zone, target, trigger, VIOLATION / 2) and _take_in_border(state, support)
        ):
            break
    # It is supplied now, or will be by these cuts, so the materials after it look for other cuts.
    support.supplied[target] = need > 1 - VIOLATION
    return 0


def _take_in_border(state: State, support: Support) -> bool:
    """Make sinks of the zone and of the bonds of the last cut. False if that would reach the supply."""
    graph, rows, zone = state.graph, cython.address(state.search.new_rows), cython.address(support.zone)
    for place in range(rows.start[2 * rows.count - 2], rows.start[2 * rows.count - 1]):
        unit, bond = rows.items[place], -1
        if waits(state, zone, unit):
            continue
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            material = graph.inputs.items[at]
            if not support.supplied[material] and (bond < 0 or support.ranks[material] > support.ranks[bond]):
                bond = material
        if bond < 0:
            return False
        _visit(support, bond, -1, -1)
    support.sink_count = 0
    for place in range(zone.size):
        support.sinks[support.sink_count] = zone.members[place]
        support.sink_count += zone.members[place] < graph.materials
    return True


def _is_short(state: State, support: Support, trigger: int, need: float) -> bool:
    """Whether less than the need can flow to the sinks. If so, the zone is behind a minimum cut."""
    outputs, more = state.graph.outputs, 1.0
    while need > VIOLATION and more:
        more = _augment(state, support, trigger)
        need -= more
    for place in range(support.carrying_count):
        unit = support.carrying[place]
        support.flow[unit] = 0
        for at in range(outputs.start[unit], outputs.start[unit + 1]):
            support.arc_flow[at] = 0
    support.carrying_count = 0
    return need > VIOLATION


def _augment(state: State, support: Support, trigger: int) -> float:
    """Search back from the sinks for a path with room, and fill it. If none has, the search is a zone."""
    graph, point, materials = state.graph, state.search.point, state.graph.materials
    support.zone.stamp += 1
    support.zone.size = head = 0
    for place in range(support.sink_count):
        _visit(support, support.sinks[place], -1, -1)
    while head < support.zone.size:
        vertex = support.zone.members[head]
        head += 1
        state.search.clock.work += 12
        if vertex < materials:
            for at in range(support.makers.start[vertex], support.makers.start[vertex + 1]):
                arc = support.makers.items[at]
                unit = support.arc_unit[arc]
                if trigger != SOLE_MAKERS or vertex != support.sinks[0] or length(graph.outputs, unit) == 1:
                    _visit(support, materials + unit, vertex, arc)
            for at in range(support.consumers.start[vertex], support.consumers.start[vertex + 1]):
                unit = support.consumers.items[at]
                if support.bond[unit] == vertex and support.flow[unit] > ZERO:
                    _visit(support, materials + unit, vertex, -1)
            continue
        unit = vertex - materials
        if support.flow[unit] > 0:
            for arc in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
                if support.arc_flow[arc] > ZERO:
                    _visit(support, graph.outputs.items[arc], vertex, arc)
        elif waits(state, cython.address(support.zone), unit):
            continue
        if point[unit] - support.flow[unit] <= ZERO:
            continue
        if support.flow[unit] == 0 and support.bond[unit] >= 0 and support.supplied[support.bond[unit]]:
            for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
                if not support.supplied[graph.inputs.items[at]]:
                    support.bond[unit] = graph.inputs.items[at]
        if support.bond[unit] < 0 or support.supplied[support.bond[unit]]:
            return _push_flow(state, support, vertex)
        _visit(support, support.bond[unit], vertex, -1)
    return 0


def _visit(support: Support, vertex: int, parent: int, arc: int) -> None:
    if support.zone.marks[vertex] != support.zone.stamp:
        support.zone.marks[vertex], support.parent[vertex], support.parent_arc[vertex] = (
            support.zone.stamp,
            parent,
            arc,
        )
        support.zone.members[support.zone.size] = vertex
        support.zone.size += 1


def _push_flow(state: State, support: Support, first: int) -> float:
    """Steps without an arc lie between a unit and its bond. Those from a unit along an arc have no limit."""
    point, materials = state.search.point, state.graph.materials
    room, vertex = point[first - materials] - support.flow[first - materials], first
    while support.parent[vertex] >= 0:
        parent, arc = support.parent[vertex], support.parent_arc[vertex]
        if vertex < materials:
            unit = parent - materials
            room = min(room, point[unit] - support.flow[unit] if arc < 0 else support.arc_flow[arc])
        elif arc < 0:
            room = min(room, support.flow[vertex - materials])
        vertex = parent
    vertex, unit = first, first - materials
    while support.parent[vertex] >= 0:
        if unit >= 0:
            if support.flow[unit] == 0:
                support.carrying[support.carrying_count] = unit
                support.carrying_count += 1
            support.flow[unit] += room
        parent, arc, unit = support.parent[vertex], support.parent_arc[vertex], -1
        if arc >= 0:
            support.arc_flow[arc] += -room if vertex < materials else room
        elif vertex < materials:
            unit = parent - materials
        else:  # never quite to zero, so that the unit is listed once
            support.flow[vertex - materials] = max(support.flow[vertex - materials] - room, 1e-12)
        vertex = parent
    return room
