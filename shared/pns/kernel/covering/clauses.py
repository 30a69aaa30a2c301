"""Clauses A1, A3 and A4 as the root's rows. The maximal structure has dealt with A2."""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import INTERMEDIATE, PRODUCT, RAW, Search
from cython.cimports.pns.kernel.covering.rows import close_clause, open_row, push

LONGEST_USE_CLAUSE = cython.declare(cython.int, 64)
MOST_REPEATS = cython.declare(cython.int, 100)  # entries that a variable for the material would save


def number_materials(search: Search) -> int:
    """Give a variable to each material for which A3 would repeat the makers too often."""
    graph = cython.address(search.graph)
    graph.variable = ints(search.pool, cython.address(search.blocks), graph.materials, -1)
    search.variables = graph.units
    for material in range(graph.materials):
        makers = graph.makers.start[material + 1] - graph.makers.start[material]
        consumers = graph.consumers.start[material + 1] - graph.consumers.start[material]
        if graph.kinds[material] == RAW or graph.kinds[material] == PRODUCT:
            continue
        if (makers - 1.0) * (consumers - 1.0) >= MOST_REPEATS:
            graph.variable[material] = search.variables
            search.variables += 1
    return 0


def write_supply_clauses(search: Search) -> int:
    """A1 and A3. A product is made in any case, so its consumers need no clause."""
    graph = cython.address(search.graph)
    for material in range(graph.materials):
        needed = graph.variable[material]
        if graph.kinds[material] == RAW:
            continue
        if graph.kinds[material] == PRODUCT:
            _write_makers(search, material, -1)
            continue
        for at in range(graph.consumers.start[material], graph.consumers.start[material + 1]):
            if needed < 0:
                _write_makers(search, material, graph.consumers.items[at])
            else:
                _write_implication(search, graph.consumers.items[at], needed)
        if needed < 0:
            continue
        _write_makers(search, material, needed)
        if search.ranking:
            # With the variable tied to the units, a structure lies in one branch only.
            for at in range(graph.makers.start[material], graph.makers.start[material + 1]):
                _write_implication(search, graph.makers.items[at], needed)
    return 0


def write_use_clauses(search: Search) -> int:
    """A4. Long clauses are left to the path cuts; returns how many were."""
    graph = cython.address(search.graph)
    start, consumers = graph.consumers.start, graph.consumers.items
    blocks = cython.cast(cython.typeof(search.blocks), cython.NULL)
    pushed_for = ints(search.pool, cython.address(blocks), graph.units, -1)
    left_out = 0
    for unit in range(graph.units):
        length, ends_path = 0, False
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[out]
            length += start[material + 1] - start[material]
            ends_path = ends_path or graph.kinds[material] != INTERMEDIATE
        if ends_path:
            continue
        if length > LONGEST_USE_CLAUSE:
            left_out += 1
            continue
        open_row(search, length)
        pushed_for[unit] = unit  # a unit that feeds itself has no path by that
        for out in range(graph.outputs.start[unit], graph.outputs.start[unit + 1]):
            material = graph.outputs.items[out]
            for at in range(start[material], start[material + 1]):
                if pushed_for[consumers[at]] != unit:
                    pushed_for[consumers[at]] = unit
                    push(search, consumers[at])
        close_clause(search, unit)
    give_back(search.pool, cython.address(blocks))
    return left_out


def _write_makers(search: Search, material: int, trigger: int) -> int:
    makers = search.graph.makers
    open_row(search, makers.start[material + 1] - makers.start[material])
    for at in range(makers.start[material], makers.start[material + 1]):
        push(search, makers.items[at])
    close_clause(search, trigger)
    return 0


def _write_implication(search: Search, premise: int, conclusion: int) -> int:
    open_row(search, 1)
    push(search, conclusion)
    close_clause(search, premise)
    return 0
