"""The best structures found so far, and the limit that they set for the rest of the search."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pns.kernel.core.memory import copy_ints, give_back, ints
from cython.cimports.pns.kernel.covering.model import (
    INTERMEDIATE,
    OPTIONAL,
    PRODUCT,
    RAW,
    Graph,
    Node,
    Search,
)

from pns.kernel.core.hints import Ints, Pointer

TOLERANCE = cython.declare(cython.double, 1e-11)  # of a structure's weight, where the weights share no step


def new_incumbent(search: Search, node: Node, owner: Pointer) -> int:
    """Look for the best values of the node's variables, of which none is known yet."""
    best = cython.address(search.best)
    best.found, best.count = False, node.n
    best.scope = copy_ints(search.pool, owner, node.variable, node.n, node.n)
    best.values = ints(search.pool, owner, node.n, 0)
    heaviest = 0.0
    for j in range(node.n):
        heaviest += max(node.cost[j], 0.0)
    best.limit = heaviest * (1 + 1e-9) + 0.5
    return 0


def limit_below(search: Search, weight: float) -> float:
    return weight - (1 if search.exact else max(search.step, TOLERANCE * fabs(weight)))


def offer(search: Search, node: Node, values: Ints) -> int:
    """Consider these values of the node's variables, which satisfy all of its rows."""
    weight = node.offset
    for j in range(node.n):
        weight += node.cost[j] * values[j]
    if weight > search.best.limit:
        return 0
    for j in range(node.n):
        search.point[node.variable[j]] = values[j]
    return offer_point(search)


def offer_point(search: Search) -> int:
    """Consider the values in `search.point`, which satisfy all the clauses of the tree."""
    best = cython.address(search.best)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    chosen = ints(search.pool, cython.address(blocks), best.count, 0)
    for at in range(best.count):
        chosen[at] = search.point[best.scope[at]] > 0.5
    if search.checks_paths:  # then the scope is all the variables
        drop_strays(search, cython.address(search.graph), chosen)
    weight = 0.0
    for unit in range(search.graph.units if search.required else 0):
        weight += INFINITY if search.required[unit] and not chosen[unit] else 0
    for at in range(best.count):
        weight += search.weights[best.scope[at]] * chosen[at]
    search.clock.work += 4 * best.count

    if weight <= best.limit:
        search.tree.improved = search.clock.work
        if not best.found or weight < best.weight:
            best.found, best.weight = True, weight
            for at in range(best.count):
                best.values[at] = chosen[at]
            if best.values == search.answer.values:
                search.answer = search.best
        if search.ranking:
            with cython.gil:
                _rank(search, chosen, weight)
        else:
            best.limit = limit_below(search, weight)
    give_back(search.pool, cython.address(blocks))
    return 0


def _rank(search: Search, values: Ints, weight: float) -> int:
    """Rank the structure, and those with one unit to spare, which soon give the tree a close limit."""
    graph, ranking = cython.address(search.graph), cython.cast(object, search.ranking)
    units = [unit for unit in range(graph.units) if values[unit]]
    if units in ranking:
        return 0
    _enter(search, units, weight)
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    made = ints(search.pool, cython.address(blocks), graph.materials, 0)
    used = ints(search.pool, cython.address(blocks), graph.materials, 0)
    for unit in range(graph.units):
        for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1] if values[unit] else 0):
            made[graph.outputs.items[at]] = True
        for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1] if values[unit] else 0):
            used[graph.inputs.items[at]] = True
    limit = rank_limit(search)
    for unit in range(graph.units):
        heavier = weight + search.weights[unit]
        if not values[unit] and heavier <= limit and _fits(graph, unit, values, made, used):
            _enter(search, sorted([*units, unit]), heavier)
            limit = rank_limit(search)
    search.clock.work += 10 * graph.units
    give_back(search.pool, cython.address(blocks))
    return 0


def _enter(search: Search, units: list[int], weight: float) -> int:
    cython.cast(object, search.ranking).add(weight, units)
    search.best.limit = min(search.best.limit, rank_limit(search))
    return 0


def rank_limit(search: Search) -> float:
    """The most that a structure may weigh to get a rank."""
    last = cython.cast(object, search.ranking).to_beat() if search.ranking else None
    return INFINITY if last is None else limit_below(search, last)


def _fits(graph: Graph, unit: int, values: Ints, made: Ints, used: Ints) -> bool:
    """Whether a structure is still one with this unit added."""
    for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
        if graph.kinds[graph.inputs.items[at]] != RAW and not made[graph.inputs.items[at]]:
            return False
    for at in range(graph.groups.start[unit], graph.groups.start[unit + 1]):
        group = graph.groups.items[at]
        for member in range(graph.members.start[group], graph.members.start[group + 1]):
            if values[graph.members.items[member]]:
                return False
    for at in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
        if graph.kinds[graph.outputs.items[at]] != INTERMEDIATE or used[graph.outputs.items[at]]:
            return True
    return False


def drop_strays(search: Search, graph: Graph, values: Ints) -> int:
    """Drop the units that have no path to a product. What is left is a solution structure (Proposition 5)."""
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    wanted = ints(search.pool, cython.address(blocks), graph.materials, 0)
    stack, size = ints(search.pool, cython.address(blocks), graph.materials, 0), 0
    for material in range(graph.materials):
        if graph.kinds[material] == PRODUCT or graph.kinds[material] == OPTIONAL:
            wanted[material], stack[size] = True, material
            size += 1
    while size:
        size -= 1
        material = stack[size]
        for make in range(graph.makers.start[material], graph.makers.start[material + 1]):
            unit = graph.makers.items[make]
            if values[unit] != 1:
                continue
            values[unit] = 2
            for at in range(graph.inputs.start[unit], graph.inputs.start[unit + 1]):
                if not wanted[graph.inputs.items[at]]:
                    wanted[graph.inputs.items[at]], stack[size] = True, graph.inputs.items[at]
                    size += 1
    for unit in range(graph.units):
        values[unit] = values[unit] == 2
    give_back(search.pool, cython.address(blocks))
    return 0
