"""Clauses A1, A3 and A4, and the exclusions, as the root's rows. The maximal structure has dealt with A2."""

import cython
from cython.cimports.pns.kernel.core.memory import give_back, ints
from cython.cimports.pns.kernel.covering.model import INTERMEDIATE, PRODUCT, RAW, Search
from cython.cimports.pns.kernel.covering.rows import close_clause, close_exclusion, open_row, push

LONGEST_USE_CLAUSE = cython.declare(cython.int, 64)


def write_clauses(search: Search, cyclic: bool) -> int:
    """Write the rows, and note in the search what kind of problem they are."""
    graph = cython.address(search.graph)
    write_supply_clauses(search)
    if search.ranking or search.has_negative or search.required:
        search.checks_paths = write_use_clauses(search) or cyclic or search.required != cython.NULL
    write_exclusions(search)
    for unit in range(graph.units if search.required else 0):
        if search.required[unit]:
            _write_implication(search, -1, unit)
    search.one_optimum = not search.ranking and not search.checks_paths
    search.covering = not search.checks_paths
    for i in range(search.new_rows.count):
        search.covering &= search.new_rows.rhs[i] == 1
    return 0


def write_exclusions(search: Search) -> int:
    members = search.graph.members
    for group in range(search.graph.exclusions):
        open_row(search, members.start[group + 1] - members.start[group])
        for at in range(members.start[group], members.start[group + 1]):
            push(search, members.items[at])
        close_exclusion(search)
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
            consumer = graph.consumers.items[at]
            if needed < 0 or _excludes_a_maker(search, consumer, material):
                _write_makers(search, material, consumer)
            if needed >= 0:
                _write_implication(search, consumer, needed)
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
    """A maker that the trigger excludes is left out, or half of each could supply the other."""
    makers = search.graph.makers
    open_row(search, makers.start[material + 1] - makers.start[material])
    for at in range(makers.start[material], makers.start[material + 1]):
        if not _exclude_each_other(search, trigger, makers.items[at]):
            push(search, makers.items[at])
    close_clause(search, trigger)
    return 0


def _excludes_a_maker(search: Search, unit: int, material: int) -> bool:
    groups, makers = search.graph.groups, search.graph.makers
    if (
        groups.start[unit] < groups.start[unit + 1]
        and makers.start[material + 1] - makers.start[material] < 64
    ):
        for at in range(makers.start[material], makers.start[material + 1]):
            if _exclude_each_other(search, unit, makers.items[at]):
                return True
    return False


def _exclude_each_other(search: Search, variable: int, unit: int) -> bool:
    groups = search.graph.groups
    if not 0 <= variable < search.graph.units or variable == unit:
        return False
    at, other = groups.start[variable], groups.start[unit]
    while at < groups.start[variable + 1] and other < groups.start[unit + 1]:
        if groups.items[at] == groups.items[other]:
            return True
        if groups.items[at] < groups.items[other]:
            at += 1
        else:
            other += 1
    return False


def _write_implication(search: Search, premise: int, conclusion: int) -> int:
    open_row(search, 1)
    push(search, conclusion)
    close_clause(search, premise)
    return 0
