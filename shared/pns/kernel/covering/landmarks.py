"""Landmark cuts: resolvents of the A3 clauses, which stop fractional units from sharing one supply.

Take a zone of materials, and bind some of their makers each to one of its own inputs in the zone, so that
the bonds form no cycle. If any material of the zone is made, going back along the bonds must end at a maker
that is not bound. The unbound makers are therefore a clause. This holds for loops that feed themselves too.

A lightest structure has at most one of the units that make the same material and nothing else. So where
several of those use the zone, their sum takes the place of one consumer, which makes the cut stronger.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import doubles, give_back, ints
from cython.cimports.pns.kernel.covering.landmarks import WIDEST, Zone
from cython.cimports.pns.kernel.covering.model import PRODUCT, RAW, UNDECIDED, Node, Search
from cython.cimports.pns.kernel.covering.node import publish
from cython.cimports.pns.kernel.covering.rows import close_clause, discard_row, open_row, push

from pns.kernel.core.hints import Doubles

SUPPORT = cython.declare(cython.double, 2e-3)  # a smaller x counts as zero
VIOLATION = cython.declare(cython.double, 0.03)  # the least that makes a cut worth a row
THINNER = cython.declare(cython.double, 0.01)  # what a larger zone must gain over a smaller one
PATIENCE = cython.declare(cython.int, 12)  # materials that are added without a gain
HOPELESS = cython.declare(cython.double, 0.5)  # a border this much above the need ends the growth


def write_landmarks(search: Search, node: Node, least_need: float) -> int:
    """Write a cut, if one is found, for each material that x needs at least this much."""
    graph, point = cython.address(search.graph), search.point
    publish(search, node)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner, arcs = cython.address(blocks), graph.outputs.start[graph.units]
    zone = cython.declare(Zone)
    zone.place, zone.first_maker = (
        ints(search.pool, owner, graph.materials, -1),
        ints(search.pool, owner, graph.materials, -1),
    )
    zone.next_maker, zone.arc_unit = ints(search.pool, owner, arcs, 0), ints(search.pool, owner, arcs, 0)
    zone.relief = doubles(search.pool, owner, graph.materials)
    zone.shared = doubles(search.pool, owner, graph.materials)
    zone.border, zone.mark = (
        ints(search.pool, owner, graph.units, 0),
        ints(search.pool, owner, graph.units, 0),
    )
    zone.stamp = 0
    _index_makers(search, cython.address(zone))

    for material in range(graph.materials):
        if zone.first_maker[material] < 0:
            continue
        trigger, need = graph.variable[material], 0.0
        if graph.kinds[material] == PRODUCT:
            need = 1
        elif trigger >= 0:
            need = point[trigger]
        else:
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                if point[graph.consumers.items[at]] > need:
                    trigger = graph.consumers.items[at]
                    need = point[trigger]
        served = -1
        if need < 1 - VIOLATION and search.one_optimum and not search.has_negative:
            served = _most_served(search, cython.address(zone), material, cython.address(need))
        # Behind a single maker, its inputs are needed as much, and have their own turn.
        has_choice = zone.next_maker[zone.first_maker[material]] >= 0
        if least_need <= need < UNDECIDED and (has_choice or served >= 0):
            _grow(search, cython.address(zone), material, need)
            _write(search, cython.address(zone), trigger, served, need)
    search.clock.work += 4 * (graph.units + graph.materials)
    give_back(search.pool, owner)
    return 0


def _most_served(search: Search, zone: Zone, material: int, need: Doubles) -> int:
    """The material whose makers together use this one more than `need`, which is then raised; or -1."""
    consumers, served, most = search.graph.consumers, -1, need[0] + VIOLATION
    for at in range(consumers.start[material], consumers.start[material + 1]):
        unit = consumers.items[at]
        if search.point[unit] > SUPPORT and _sole_output(search, unit) >= 0:
            output = _sole_output(search, unit)
            zone.shared[output] += search.point[unit]
            if zone.shared[output] > most:
                served, most = output, zone.shared[output]
    for at in range(consumers.start[material], consumers.start[material + 1]):
        if search.point[consumers.items[at]] > SUPPORT and _sole_output(search, consumers.items[at]) >= 0:
            zone.shared[_sole_output(search, consumers.items[at])] = 0
    if served >= 0:
        need[0] = min(most, 1.0)
    return served


def _sole_output(search: Search, unit: int) -> int:
    """-1 unless the unit makes one material, weighs something, and belongs to this tree."""
    outputs = search.graph.outputs
    if outputs.start[unit + 1] - outputs.start[unit] > 1 or search.point[unit] == UNDECIDED:
        return -1
    return outputs.items[outputs.start[unit]] if search.weights[unit] > 0 else -1


def _close_for_group(search: Search, material: int, served: int) -> None:
    """The pushed units must add up to as many as use `material` to make `served` and nothing else."""
    rows, consumers = cython.address(search.new_rows), search.graph.consumers
    first, plain = rows.start[2 * rows.count], rows.size
    for at in range(consumers.start[material], consumers.start[material + 1]):
        if _sole_output(search, consumers.items[at]) == served:
            search.local[consumers.items[at]] = 0
    rows.size = first
    for at in range(first, plain):
        if search.local[rows.items[at]] < 0:
            push(search, rows.items[at])
        search.local[rows.items[at]] = -1  # a unit on both sides cancels
    rows.start[2 * rows.count + 1] = rows.size
    for at in range(consumers.start[material], consumers.start[material + 1]):
        if search.local[consumers.items[at]] == 0:
            search.local[consumers.items[at]] = -1
            push(search, consumers.items[at])
    rows.rhs[rows.count] = 0
    rows.count += 1
    rows.start[2 * rows.count] = rows.size


def _index_makers(search: Search, zone: Zone) -> None:
    outputs = search.graph.outputs
    for unit in range(search.graph.units):
        if search.point[unit] > SUPPORT:
            for at in range(outputs.start[unit], outputs.start[unit + 1]):
                material = outputs.items[at]
                zone.arc_unit[at], zone.next_maker[at] = unit, zone.first_maker[material]
                zone.first_maker[material] = at


def _grow(search: Search, zone: Zone, material: int, need: float) -> None:
    """Grow a zone greedily from the material, and keep it at the size at which its border was thinnest."""
    zone.size = zone.border_size = 0
    zone.stamp += 1
    thinnest, best_size = need - VIOLATION, 0
    while material >= 0 and zone.size < min(WIDEST, best_size + PATIENCE):
        _add(search, zone, material)
        total = 0.0
        for at in range(zone.border_size):
            total += search.point[zone.border[at]]
        if total < thinnest:
            thinnest, best_size = total - THINNER, zone.size
        material = _most_promising(search, zone) if total < need + HOPELESS else -1
        search.clock.work += 40 * zone.border_size
    for at in range(best_size, zone.size):
        zone.place[zone.materials[at]] = -1
    zone.size = best_size


def _add(search: Search, zone: Zone, material: int) -> None:
    zone.place[material], zone.materials[zone.size] = zone.size, material
    zone.feeds[zone.size] = cython.cast(cython.ulonglong, 1) << zone.size
    zone.size += 1
    arc = zone.first_maker[material]
    while arc >= 0:
        unit = zone.arc_unit[arc]
        if zone.mark[unit] != zone.stamp:
            zone.mark[unit], zone.border[zone.border_size] = zone.stamp, unit
            zone.border_size += 1
        arc = zone.next_maker[arc]
    kept = 0
    for at in range(zone.border_size):
        unit = zone.border[at]
        if _bind(search, zone, unit):
            zone.mark[unit] = 0
        else:
            zone.border[kept] = unit
            kept += 1
    zone.border_size = kept


def _most_promising(search: Search, zone: Zone) -> int:
    """The input of the border that would take most off it, for what its own makers would add."""
    start, inputs = search.graph.inputs.start, search.graph.inputs.items
    for at in range(zone.border_size):
        unit = zone.border[at]
        for use in range(start[unit], start[unit + 1]):
            zone.relief[inputs[use]] += search.point[unit]
    best, best_gain = -1, -INFINITY
    for at in range(zone.border_size):
        unit = zone.border[at]
        for use in range(start[unit], start[unit + 1]):
            material = inputs[use]
            gain, zone.relief[material] = zone.relief[material], 0
            if gain == 0 or zone.place[material] >= 0 or search.graph.kinds[material] == RAW:
                continue
            arc = zone.first_maker[material]
            while arc >= 0:
                maker = zone.arc_unit[arc]
                inside = zone.mark[maker] == zone.stamp
                for other in range(start[maker], start[maker + 1]):
                    inside |= zone.place[inputs[other]] >= 0
                gain -= 0 if inside else search.point[maker]
                arc = zone.next_maker[arc]
            if gain > best_gain:
                best, best_gain = material, gain
    return best


def _bind(search: Search, zone: Zone, unit: int) -> bool:
    """Bind the unit to one of its inputs in the zone, if that closes no cycle."""
    graph = cython.address(search.graph)
    fed = cython.cast(cython.ulonglong, 0)
    for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
        place = zone.place[graph.inputs.items[at]]
        if place < 0:
            continue
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            if zone.place[graph.outputs.items[out]] >= 0:
                fed |= zone.feeds[zone.place[graph.outputs.items[out]]]
        if not fed >> place & 1:
            for member in range(zone.size):
                zone.feeds[member] |= fed if zone.feeds[member] >> place & 1 else 0
            return True
    return False


def _write(search: Search, zone: Zone, trigger: int, served: int, need: float) -> int:
    """Bind all makers of the zone afresh, those with x > 0 first, and write the rest as a clause."""
    if not zone.size:
        return 0
    makers, most, total = search.graph.makers, 0, 0.0
    for member in range(zone.size):
        zone.feeds[member] = cython.cast(cython.ulonglong, 1) << member
        most += makers.start[zone.materials[member] + 1] - makers.start[zone.materials[member]]
    root, used = zone.materials[0], search.graph.consumers.start
    open_row(search, most + (used[root + 1] - used[root] if served >= 0 else 0))
    zone.stamp += 1
    for idle in range(2):
        for member in range(zone.size):
            for at in range(makers.start[zone.materials[member]], makers.start[zone.materials[member] + 1]):
                unit = makers.items[at]
                if zone.mark[unit] != zone.stamp and (idle or search.point[unit] > SUPPORT):
                    zone.mark[unit] = zone.stamp
                    if not _bind(search, zone, unit):
                        push(search, unit)
                        total += search.point[unit]
    search.clock.work += 20 * most
    if total >= need - VIOLATION:
        discard_row(search)
    elif served >= 0:
        _close_for_group(search, root, served)
    else:
        close_clause(search, trigger)
    for member in range(zone.size):
        zone.place[zone.materials[member]] = -1
    return 0
