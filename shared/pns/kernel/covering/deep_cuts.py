"""Landmark cuts that reach from the products to the raw materials, for deep networks.

The cuts of `landmarks` follow x, which fades within a few dozen stages. These follow the dearest path, and
share out the weights among themselves (Helmert and Domshlak's LM-cut). A unit is bound only to an input
that comes before it in one fixed order, so the bonds form no cycle, and loops that feed themselves stay.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pns.kernel.core.memory import doubles, give_back, ints
from cython.cimports.pns.kernel.covering.deep_cuts import Paths
from cython.cimports.pns.kernel.covering.model import FREE, PRODUCT, RAW, Node, Search
from cython.cimports.pns.kernel.covering.rows import close_clause, open_row, push

from pns.kernel.core.hints import Ints

MOST_WORK = cython.declare(cython.longlong, 300_000_000)
UNSEEN = cython.declare(cython.int, -1)
ON_STACK = cython.declare(cython.int, -2)


def write_deep_cuts(search: Search, node: Node) -> int:
    """Write cuts until the products can be made from units whose weights are used up.

    They make the basis dense, so there are none unless the dearest path alone outweighs the bound.
    """
    graph = cython.address(search.graph)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    owner, vertices = cython.address(blocks), graph.materials + graph.units
    state = cython.declare(Paths)
    paths = cython.address(state)
    paths.left, paths.price = (
        doubles(search.pool, owner, graph.units),
        doubles(search.pool, owner, graph.materials),
    )
    paths.order, paths.bond = (
        ints(search.pool, owner, graph.units, 0),
        ints(search.pool, owner, graph.units, 0),
    )
    paths.border, paths.zone = (
        ints(search.pool, owner, graph.units, 0),
        ints(search.pool, owner, graph.materials, -1),
    )
    paths.turn, paths.count = ints(search.pool, owner, vertices, UNSEEN), 0
    for unit in range(graph.units):
        paths.left[unit] = 0 if search.point[unit] > 0.5 else INFINITY
    bound = node.offset
    for j in range(node.n):
        bound += min(node.cost[j], 0.0) if node.fixed[j] == FREE else node.cost[j] * node.fixed[j]
        if node.variable[j] < graph.units:
            fixed = 0 if node.fixed[j] else INFINITY
            paths.left[node.variable[j]] = max(node.cost[j], 0.0) if node.fixed[j] == FREE else fixed
    _order_units(search, paths, ints(search.pool, owner, vertices, 0), ints(search.pool, owner, vertices, 0))

    end, stamp, product = search.clock.work + MOST_WORK, 0, _dearest_product(search, paths)
    if product >= 0 and bound + paths.price[product] > node.bound:
        while product >= 0 and search.clock.work < end:
            _write_border(search, paths, product, stamp)
            product, stamp = _dearest_product(search, paths), stamp + 1
    give_back(search.pool, owner)
    return 0


def _order_units(search: Search, paths: Paths, stack: Ints, done: Ints) -> None:
    """Depth first from the products. Each material has its turn after all of its makers."""
    graph, turn, clock = cython.address(search.graph), paths.turn, 0
    materials = graph.materials  # unit u is vertex materials + u
    for product in range(materials):
        size = 0
        if graph.kinds[product] == PRODUCT and turn[product] == UNSEEN:
            stack[0], turn[product], size = product, ON_STACK, 1
        while size:
            vertex = ready = stack[size - 1]
            is_unit = vertex >= materials
            lists, row = graph.inputs if is_unit else graph.makers, vertex - materials * is_unit
            if lists.start[row] + done[vertex] == lists.start[row + 1] or turn[vertex] != ON_STACK:
                size -= 1
            else:
                item = lists.items[lists.start[row] + done[vertex]]
                done[vertex] += 1
                ready = item if is_unit else materials + item
                if graph.kinds[item] == RAW if is_unit else paths.left[item] == INFINITY:
                    continue
                if turn[ready] == UNSEEN:
                    stack[size], turn[ready] = ready, ON_STACK
                    size += 1
                    continue
                if is_unit:
                    continue
            if turn[ready] == ON_STACK:  # a maker that closes a cycle cannot wait for its other inputs
                turn[ready] = clock
                clock += 1
                if ready >= materials:
                    paths.order[paths.count] = ready - materials
                    paths.count += 1


def _dearest_product(search: Search, paths: Paths) -> int:
    """Price each material by its cheapest maker, and bind each unit to its dearest input. -1: all is free."""
    graph, price = cython.address(search.graph), paths.price
    for material in range(graph.materials):
        price[material] = INFINITY
    for place in range(paths.count):
        unit, dearest, bond = paths.order[place], 0.0, -1
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            material = graph.inputs.items[at]
            if 0 <= paths.turn[material] < paths.turn[graph.materials + unit] and price[material] > dearest:
                dearest, bond = price[material], material
        paths.bond[unit] = bond
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            price[graph.outputs.items[at]] = min(price[graph.outputs.items[at]], dearest + paths.left[unit])
    search.clock.work += 2 * graph.materials + 20 * paths.count
    product, dearest = -1, 0.0
    for material in range(graph.materials):
        if graph.kinds[material] == PRODUCT and dearest < price[material] < INFINITY:
            product, dearest = material, price[material]
    return product


def _write_border(search: Search, paths: Paths, product: int, stamp: int) -> int:
    """The zone is what leads to the product through used-up units. Some unit must lead into it."""
    outputs, zone, size = search.graph.outputs, paths.zone, 0
    zone[product] = stamp
    for place in range(paths.count - 1, -1, -1):
        unit = paths.order[place]
        for at in range(outputs.start[unit], outputs.start[unit + 1]):
            if zone[outputs.items[at]] == stamp:
                if paths.left[unit] == 0 and paths.bond[unit] >= 0:
                    zone[paths.bond[unit]] = stamp
                paths.border[size] = unit
                size += 1
                break
    kept, least = 0, cython.cast(cython.double, INFINITY)
    for at in range(size):
        unit = paths.border[at]
        if paths.bond[unit] < 0 or zone[paths.bond[unit]] != stamp:
            paths.border[kept], least = unit, min(least, paths.left[unit])
            kept += 1
    open_row(search, kept)
    for at in range(kept):
        push(search, paths.border[at])
        paths.left[paths.border[at]] -= least
    close_clause(search, -1)
    return 0
