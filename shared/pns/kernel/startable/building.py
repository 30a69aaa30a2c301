"""Structures that can start: built along the cheapest routes, or read off the relaxation."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pns.kernel.core.memory import copy_ints, doubles, give_back, ints
from cython.cimports.pns.kernel.covering.incumbent import drop_strays, limit_below
from cython.cimports.pns.kernel.covering.model import FREE, PRODUCT, Node, draw
from cython.cimports.pns.kernel.covering.node import publish
from cython.cimports.pns.kernel.startable.model import Heap, State, heap_pop, heap_push, length

from pns.kernel.core.hints import Doubles, Ints

ATTEMPTS = cython.declare(cython.int, 20)  # to steer round the exclusions
DEAREST = cython.declare(cython.double, 1e300)  # prices double with each stage that shares an input
MOST_THINNING = cython.declare(cython.longlong, 20_000_000)  # work


def offer(state: State, chosen: Ints) -> int:
    """Keep the chosen units that can start and reach a product, and rank them if they are a structure."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    kept = ints(search.pool, cython.address(blocks), graph.units, 0)
    is_structure = _keep_started(state, state.units, state.count, chosen, kept)
    drop_strays(search, graph, kept)
    weight = 0.0
    for place in range(state.count):
        weight += search.weights[state.units[place]] * kept[state.units[place]]
    for unit in range(graph.units if search.required else 0):
        is_structure &= kept[unit] >= search.required[unit]
    for group in range(state.graph.exclusions):
        members = 0
        for at in range(state.graph.members.start[group], state.graph.members.start[group + 1]):
            members += kept[state.graph.members.items[at]]
        is_structure &= members < 2
    search.clock.work += 4 * graph.units
    if is_structure and weight <= state.least_weight:
        state.least_weight = weight
        memcpy(state.lightest, kept, graph.units * cython.sizeof(cython.int))
    if is_structure and weight <= search.best.limit:
        search.tree.improved = search.clock.work
        with cython.gil:
            units = [unit for unit in range(graph.units) if kept[unit]]
            last = cython.cast(object, state.ranking).add(weight, units)
            if last is not None:
                search.best.limit = limit_below(search, last)
    give_back(search.pool, cython.address(blocks))
    return 0


def offer_point(state: State, node: Node) -> int:
    """Offer the units that x has at more than a half."""
    search = state.search
    publish(search, node)
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    chosen = ints(search.pool, cython.address(blocks), state.graph.units, 0)
    for place in range(state.count):
        chosen[state.units[place]] = search.point[state.units[place]] > 0.5
    offer(state, chosen)
    give_back(search.pool, cython.address(blocks))
    return 0


def _keep_started(state: State, members: Ints, count: int, chosen: Ints, started: Ints) -> int:
    """Whether the chosen members that can start make the products. `started`, if given, marks them."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner = cython.address(blocks)
    missing, at_hand = ints(search.pool, owner, graph.units, 0), ints(search.pool, owner, graph.materials, 0)
    ready, size = copy_ints(search.pool, owner, cython.NULL, 0, count + 1), 0
    for place in range(count):
        unit = ready[size] = members[place]
        if chosen[unit]:
            missing[unit] = length(graph.inputs, unit)
            size += missing[unit] == 0
    while size:
        size -= 1
        unit = ready[size]
        if started:
            started[unit] = True
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[out]
            if at_hand[material]:
                continue
            at_hand[material] = True
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                consumer = ready[size] = graph.consumers.items[at]
                missing[consumer] -= 1  # units that are not chosen go below zero
                size += missing[consumer] == 0
            search.clock.work += 2 * length(graph.consumers, material)
    lacking = 0
    for material in range(graph.materials):
        lacking += (graph.kinds[material] == PRODUCT) & (not at_hand[material])
    search.clock.work += graph.materials + graph.units // 8 + 4 * count
    give_back(search.pool, owner)
    return lacking == 0


def build_from(state: State, node: Node) -> int:
    """Build a structure in which a unit costs what x has not paid of its weight."""
    search, units = state.search, state.graph.units
    publish(search, node)
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    cost = doubles(search.pool, cython.address(blocks), units)
    seeds = ints(search.pool, cython.address(blocks), units, 0)
    for place in range(state.count):
        unit = state.units[place]
        cost[unit] = 0 if search.point[unit] > 0.5 else INFINITY
        seeds[unit] = not state.lean and search.point[unit] > 0.5
    for j in range(node.n):
        if node.fixed[j] == FREE and node.variable[j] < units:
            unpaid = min(max(1 - node.x[j], 0.0), 1.0)
            cost[node.variable[j]] = max(node.cost[j], 0.0) * unpaid * (1 + draw(search, 1000) * 2e-4)
    build(state, cost, seeds)
    give_back(search.pool, cython.address(blocks))
    return 0


def rebuild(state: State) -> int:
    """Take a few neighbouring units out of the lightest structure, and close the gap as cheaply as can be."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner = cython.address(blocks)
    cost, gone, count = (
        doubles(search.pool, owner, graph.units),
        ints(search.pool, owner, state.count + 1, 0),
        0,
    )
    for place in range(state.count):
        unit = gone[count] = state.units[place]
        count += state.lightest[unit]
        cost[unit] = 0 if state.lightest[unit] else search.weights[unit] * (1 + draw(search, 1000) * 2e-4)
    if count:
        gone[0], most, count, place = gone[draw(search, count)], 2 << draw(search, 5), 1, 0
        cost[gone[0]] = INFINITY
        while place < count < most:  # back through the makers of the inputs
            for use in range(graph.inputs.start[gone[place]], graph.inputs.start[gone[place] + 1]):
                material = graph.inputs.items[use]
                for at in range(graph.makers.start[material], graph.makers.start[material + 1]):
                    unit = graph.makers.items[at]
                    if state.lightest[unit] and cost[unit] == 0 and count < state.count:
                        cost[unit], gone[count] = search.weights[unit] * 1.2 + 1e-9, unit
                        count += 1
            place += 1
        build(state, cost, ints(search.pool, owner, graph.units, 0))
    give_back(search.pool, owner)
    return 0


def build(state: State, cost: Doubles, seeds: Ints) -> int:
    """Offer the `seeds`, with the cheapest routes to their inputs and to the products. Changes `cost`."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner = cython.address(blocks)
    for _ in range(ATTEMPTS):
        give_back(search.pool, owner)
        first_maker, members = (
            ints(search.pool, owner, graph.materials, -1),
            ints(search.pool, owner, state.count, 0),
        )
        chosen = copy_ints(search.pool, owner, seeds, graph.units, graph.units)
        price_routes(state, cost, True, doubles(search.pool, owner, graph.units), first_maker)
        for place in range(state.count):
            chosen[state.units[place]] &= cost[state.units[place]] < INFINITY
        count = _trace(state, first_maker, chosen, members)
        if count < 0:
            break
        if state.lean:
            _thin_out(state, members, count, chosen)
        if not _bar_rivals(state, chosen, cost):
            offer(state, chosen)
            break
    give_back(search.pool, owner)
    return 0


def price_routes(state: State, cost: Doubles, adds_up: bool, price: Doubles, first_maker: Ints) -> int:
    """Give each material its cheapest maker, by Knuth's form of Dijkstra's method. `first_maker` comes as -1.

    A unit's price is its cost, plus the prices of all its inputs if `adds_up`, else that of the dearest.
    """
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner = cython.address(blocks)
    heap = Heap(0, doubles(search.pool, owner, state.count + 1), ints(search.pool, owner, state.count + 1, 0))
    missing = ints(search.pool, owner, graph.units, 0)
    for place in range(state.count):
        unit = state.units[place]
        if cost[unit] < INFINITY:
            price[unit], missing[unit] = cost[unit], length(graph.inputs, unit)
            if not missing[unit]:
                heap_push(cython.address(heap), price[unit], unit)
    while heap.size:
        unit = heap_pop(cython.address(heap))
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[out]
            if first_maker[material] >= 0:
                continue
            first_maker[material] = unit
            for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
                consumer = graph.consumers.items[at]
                price[consumer] = price[unit] + (price[consumer] if adds_up else cost[consumer])
                missing[consumer] -= 1
                if not missing[consumer]:
                    price[consumer] = min(price[consumer], DEAREST)
                    heap_push(cython.address(heap), price[consumer], consumer)
        search.clock.work += 40
    search.clock.work += 4 * graph.inputs.start[graph.units]
    give_back(search.pool, owner)
    return 0


def _trace(state: State, first_maker: Ints, chosen: Ints, members: Ints) -> int:
    """Choose and list the first makers behind the chosen units and the products. -1 if a product has none."""
    graph, count = state.graph, 0
    for place in range(state.count):
        if chosen[state.units[place]]:
            members[count] = state.units[place]
            count += 1
    for material in range(graph.materials):
        maker = first_maker[material]
        if graph.kinds[material] == PRODUCT and maker < 0:
            return -1
        if graph.kinds[material] == PRODUCT and not chosen[maker]:
            chosen[maker], members[count] = True, maker
            count += 1
    place = 0
    while place < count:
        for at in range(graph.inputs.start[members[place]], graph.inputs.start[members[place] + 1]):
            maker = first_maker[graph.inputs.items[at]]
            if maker >= 0 and not chosen[maker]:
                chosen[maker], members[count] = True, maker
                count += 1
        place += 1
    return count


def _thin_out(state: State, members: Ints, count: int, chosen: Ints) -> int:
    """Drop units that the by-products of others make needless, the heaviest first."""
    search, graph = state.search, state.graph
    blocks = cython.cast(cython.typeof(state.search.blocks), cython.NULL)
    owner, end = cython.address(blocks), search.clock.work + MOST_THINNING
    heap = Heap(0, doubles(search.pool, owner, count + 1), ints(search.pool, owner, count + 1, 0))
    makers, users = ints(search.pool, owner, graph.materials, 0), ints(search.pool, owner, graph.materials, 0)
    for place in range(count):
        unit = members[place]
        heap_push(cython.address(heap), -search.weights[unit] * (1 - 1e-9 * place), unit)
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            makers[graph.outputs.items[at]] += 1
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            users[graph.inputs.items[at]] += 1
    while heap.size and search.clock.work < end:
        unit, is_needed = heap_pop(cython.address(heap)), False
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[at]
            is_needed |= makers[material] == 1 and (users[material] > 0 or graph.kinds[material] == PRODUCT)
        if is_needed:
            continue
        chosen[unit] = False
        if not _keep_started(state, members, count, chosen, cython.NULL):
            chosen[unit] = True
            continue
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            makers[graph.outputs.items[at]] -= 1
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
            users[graph.inputs.items[at]] -= 1
    give_back(search.pool, owner)
    return 0


def _bar_rivals(state: State, chosen: Ints, cost: Doubles) -> bool:
    """In each exclusion that is broken, bar all chosen units but the cheapest. Returns whether one was."""
    is_broken = False
    for group in range(state.graph.exclusions):
        kept = -1
        for at in range(state.graph.members.start[group], state.graph.members.start[group + 1]):
            unit = state.graph.members.items[at]
            if not chosen[unit] or cost[unit] == INFINITY:
                continue
            if kept >= 0:
                is_broken = True
                if cost[unit] >= cost[kept]:
                    unit, kept = kept, unit
                cost[kept] = INFINITY
            kept = unit
    return is_broken
