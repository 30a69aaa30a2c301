"""Cuts for axiom S3, which A4 does not imply where there are cycles.

If a unit's outputs lie in a set of materials that holds no product, then some unit must lead out of the set.
"""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import INTERMEDIATE, Node, Search
from cython.cimports.pns.kernel.covering.node import publish
from cython.cimports.pns.kernel.covering.rows import close_clause, open_row, push

from pns.kernel.core.hints import Ints

NO_WAY = cython.declare(cython.int, 0)
ONWARD = cython.declare(cython.int, 1)
TO_PRODUCT = cython.declare(cython.int, 2)

MOST_STEPS = cython.declare(cython.int, 30)
VIOLATION = cython.declare(cython.double, 0.05)  # the least that makes a cut worth a row


def write_outlets(search: Search, node: Node) -> int:
    """Write a cut, if one is found, for each unit that the relaxation may have chosen for its own sake."""
    graph = cython.address(search.graph)
    publish(search, node)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner = cython.address(blocks)
    reached, listed = ints(search.pool, owner, graph.materials, -1), ints(search.pool, owner, graph.units, -1)
    consumers = ints(search.pool, owner, graph.units, 0)
    for unit in range(graph.units):
        value = search.point[unit]
        is_wanted = search.weights[unit] < 0 or (
            search.required != cython.NULL and search.required[unit] != 0
        )
        if value > 0.1 and (is_wanted or (search.ranking and value > 0.99)):
            _write_outlet(search, unit, reached, listed, consumers)
    search.clock.work += 3 * graph.units + graph.materials
    give_back(search.pool, owner)
    return 0


def _write_outlet(search: Search, trigger: int, reached: Ints, listed: Ints, consumers: Ints) -> int:
    """Grow the set along the widest way out of it, until the ways out carry less than the trigger."""
    graph, point = cython.address(search.graph), search.point
    widest, count = trigger, 0
    if _way_out(search, trigger, reached, trigger) == TO_PRODUCT:
        return 0
    for _ in range(MOST_STEPS):
        for out in range(graph.outputs.start[widest], graph.outputs.start[widest + 1]):
            material = graph.outputs.items[out]
            reached[material] = trigger
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                if listed[graph.consumers.items[at]] != trigger:
                    listed[graph.consumers.items[at]], consumers[count] = trigger, graph.consumers.items[at]
                    count += 1
        widest, total = -1, 0.0
        for at in range(count):
            unit = consumers[at]
            way = _way_out(search, unit, reached, trigger) if point[unit] > 1e-6 else NO_WAY
            total += point[unit] if way != NO_WAY else 0
            if way == ONWARD and (widest < 0 or point[unit] > point[widest]):
                widest = unit
        search.clock.work += 4 * count
        if total < point[trigger] - VIOLATION:
            open_row(search, count)
            for at in range(count):
                if _way_out(search, consumers[at], reached, trigger) != NO_WAY:
                    push(search, consumers[at])
            close_clause(search, trigger)
            break
        if widest < 0:
            break
    return 0


def _way_out(search: Search, unit: int, reached: Ints, trigger: int) -> int:
    outputs, way = search.graph.outputs, NO_WAY
    for at in range(outputs.start[unit], outputs.start[unit + 1]):
        if search.graph.kinds[outputs.items[at]] != INTERMEDIATE:
            return TO_PRODUCT
        if reached[outputs.items[at]] != trigger:
            way = ONWARD
    return way
