"""The cut of a zone, made as short as it can be; and the zones along the dearest paths.

The border is held back, and all else starts that can. Each unit of the border is then released, unless that
would bring the target to hand. One of those that stay must be in any structure that makes the target.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pns.kernel.core.memory import copy_ints, doubles, give_back, ints
from cython.cimports.pns.kernel.covering.model import PRODUCT, must_stop
from cython.cimports.pns.kernel.covering.rows import discard_row, open_row, push
from cython.cimports.pns.kernel.startable.borders import HELD, IN_CUT, RELEASED, Reach
from cython.cimports.pns.kernel.startable.building import price_routes
from cython.cimports.pns.kernel.startable.model import (
    ALWAYS,
    SOLE_MAKERS,
    State,
    Zone,
    close_row,
    length,
    negate,
    waits,
)

from pns.kernel.core.hints import Doubles

MOST_WORK = cython.declare(cython.longlong, 200_000_000)


def write_border(state: State, zone: Zone, target: int, trigger: int, violation: float) -> int:
    """Write the zone's cut, if x breaks it by more than the `violation`. Returns whether it does."""
    search, graph, point = state.search, state.graph, state.search.point
    memory = cython.declare(Reach)
    reach = cython.cast(cython.pointer[Reach], memset(cython.address(memory), 0, cython.sizeof(Reach)))
    _hold_border(state, reach, zone, target, trigger)
    for place in range(state.count):
        if not reach.missing[state.units[place]] and not length(graph.inputs, state.units[place]):
            _spread(state, reach, state.units[place])
    for turn in range(3):  # those that wait anyway, then those with x > 0, then the rest
        for place in range(reach.count):
            unit = reach.held[place]
            if reach.marks[unit] == HELD and (reach.missing[unit] > 1 or turn > (point[unit] < 1e-5)):
                reach.marks[unit] = RELEASED if _release(state, reach, unit) else IN_CUT

    open_row(search, reach.count + length(graph.makers, target) + 1)
    for at in range(graph.makers.start[target], graph.makers.start[target + 1]):
        if trigger == SOLE_MAKERS and reach.marks[graph.makers.items[at]] == IN_CUT:
            reach.marks[graph.makers.items[at]] = HELD  # it would stand on both sides
    lack = 1.0 if trigger == ALWAYS else 0.0
    for place in range(reach.count):
        if reach.marks[reach.held[place]] == IN_CUT:
            push(search, reach.held[place])
            lack -= point[reach.held[place]]
    negate(search)
    if trigger >= 0:
        push(search, trigger)
        lack += point[trigger]
    for at in range(graph.makers.start[target], graph.makers.start[target + 1]):
        if trigger == SOLE_MAKERS and reach.marks[graph.makers.items[at]] == RELEASED:
            push(search, graph.makers.items[at])
            lack += point[graph.makers.items[at]]
    is_broken = lack > violation
    if is_broken:
        close_row(search, trigger == ALWAYS)
    else:
        discard_row(search)
    search.clock.work += 2 * graph.units + graph.materials
    give_back(search.pool, cython.address(reach.blocks))
    return is_broken


def _hold_border(state: State, reach: Reach, zone: Zone, target: int, trigger: int) -> int:
    search, graph = state.search, state.graph
    pool, owner = search.pool, cython.address(reach.blocks)
    reach.missing, reach.marks = ints(pool, owner, graph.units, 0), ints(pool, owner, graph.units, 0)
    reach.at_hand, reach.fatal = ints(pool, owner, graph.materials, 0), ints(pool, owner, graph.materials, 0)
    reach.trail = copy_ints(pool, owner, cython.NULL, 0, graph.materials + 1)
    reach.held = copy_ints(pool, owner, cython.NULL, 0, state.count)
    for unit in range(graph.units):
        reach.missing[unit] = length(graph.inputs, unit)
    reach.fatal[target] = True
    for at in range(graph.makers.start[target], graph.makers.start[target + 1]):
        unit = graph.makers.items[at]
        # Where a sole maker is chosen, it is the first maker, and all others come after it.
        if trigger == SOLE_MAKERS and length(graph.outputs, unit) > 1:
            reach.marks[unit] = HELD
            reach.missing[unit] += 1
    for place in range(zone.size):
        material = zone.members[place]
        if material >= graph.materials:
            continue
        for at in range(graph.makers.start[material], graph.makers.start[material + 1]):
            unit = graph.makers.items[at]
            if reach.marks[unit] == RELEASED and not waits(state, zone, unit):
                reach.marks[unit], reach.held[reach.count] = HELD, unit
                reach.missing[unit] += 1
                reach.count += 1
    return 0


def _release(state: State, reach: Reach, unit: int) -> bool:
    """Let a unit that is held back start, unless the target would come to hand."""
    graph, size = state.graph, reach.size
    reach.missing[unit] -= 1
    if reach.missing[unit] or _spread(state, reach, unit):
        return True
    reach.missing[unit] += 1
    if reach.size > size and length(graph.outputs, unit) == 1:
        reach.fatal[reach.trail[size]] = True
    while reach.size > size:
        reach.size -= 1
        material = reach.trail[reach.size]
        if reach.at_hand[material] == 2:
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                reach.missing[graph.consumers.items[at]] += 1
        reach.at_hand[material] = 0
    return False


def _spread(state: State, reach: Reach, unit: int) -> bool:
    """Start the unit and all that it lets start. Gives up, with False, where the target would follow."""
    graph, head, is_safe = state.graph, reach.size, True
    outputs, consumers, missing = graph.outputs, graph.consumers, reach.missing
    at = end = work = 0
    while True:
        if unit >= 0:
            for out in range(outputs.start[unit], outputs.start[unit + 1]):
                material = outputs.items[out]
                is_safe &= not reach.fatal[material]
                if not reach.at_hand[material]:
                    reach.at_hand[material], reach.trail[reach.size] = 1, material
                    reach.size += 1
        while at == end and head < reach.size and is_safe:
            material = reach.trail[head]
            reach.at_hand[material] = 2  # its consumers have counted it
            head, at, end = head + 1, consumers.start[material], consumers.start[material + 1]
            work += 4 * (end - at) + 8
        if at == end:
            state.search.clock.work += work
            return is_safe
        unit, at = consumers.items[at], at + 1
        missing[unit] -= 1
        if missing[unit]:
            unit = -1


def find_depths(state: State, cost: Doubles, depth: Doubles) -> int:
    """Returns the deepest product, or -1 if the products cost nothing."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    price = doubles(search.pool, cython.address(blocks), graph.units)
    first_maker = ints(search.pool, cython.address(blocks), graph.materials, -1)
    price_routes(state, cost, False, price, first_maker)
    product, deepest = -1, 0.0
    for material in range(graph.materials):
        depth[material] = price[first_maker[material]] if first_maker[material] >= 0 else 0
        if graph.kinds[material] == PRODUCT and depth[material] > deepest:
            product, deepest = material, depth[material]
    give_back(search.pool, cython.address(blocks))
    return product


def write_deep_borders(state: State) -> int:
    """Write cuts that share out the weights, until the products are free (Helmert and Domshlak's LM-cut)."""
    search, graph, rows = state.search, state.graph, cython.address(state.search.new_rows)
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner, end = cython.address(blocks), search.clock.work + MOST_WORK
    left, depth = doubles(search.pool, owner, graph.units), doubles(search.pool, owner, graph.materials)
    zone = Zone(
        0, ints(search.pool, owner, graph.materials, 0), ints(search.pool, owner, graph.materials, 0), 0
    )
    for unit in range(graph.units):
        left[unit] = max(search.weights[unit], 0.0)
    product = find_depths(state, left, depth)
    while product >= 0 and search.clock.work < end and not must_stop(search):
        _grow_free_zone(state, cython.address(zone), product, left, depth)
        write_border(state, cython.address(zone), product, ALWAYS, -INFINITY)
        least = cython.cast(cython.double, INFINITY)
        for at in range(rows.start[2 * rows.count - 2], rows.size):
            least = min(least, left[rows.items[at]])
        for at in range(rows.start[2 * rows.count - 2], rows.size):
            left[rows.items[at]] -= least
        product = find_depths(state, left, depth)
    give_back(search.pool, owner)
    return 0


def _grow_free_zone(state: State, zone: Zone, product: int, left: Doubles, depth: Doubles) -> None:
    """What leads to the product through units that have no weight left, each by its deepest input."""
    makers, inputs = state.graph.makers, state.graph.inputs
    zone.stamp += 1
    zone.marks[product], zone.members[0], zone.size, place = zone.stamp, product, 1, 0
    while place < zone.size:
        for make in range(makers.start[zone.members[place]], makers.start[zone.members[place] + 1]):
            unit, bond = makers.items[make], -1
            if left[unit] > 0 or waits(state, zone, unit):
                continue
            for at in range(inputs.start[unit], inputs.start[unit + 1]):
                if bond < 0 or depth[inputs.items[at]] > depth[bond]:
                    bond = inputs.items[at]
            if bond >= 0:
                zone.marks[bond], zone.members[zone.size] = zone.stamp, bond
                zone.size += 1
        place += 1
